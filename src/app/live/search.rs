//! Looking for a headset in the background, and pausing between attempts that fail.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread;
use std::time::Duration;

use anyhow::Result;

use crate::display::{Runtime, Seeker};

const RETRY: Duration = Duration::from_secs(2);
const SHORTEST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(15);
/// A device that lasted this long was sound, and its loss starts the pauses afresh.
const SOUND_AFTER: Duration = Duration::from_secs(30);

/// A thread that tries the runtime until it has a headset.
pub struct Search {
    answers: Receiver<Result<Runtime>>,
    /// Dropping this calls the search off.
    wanted: Option<Sender<()>>,
}

impl Search {
    /// Starts after `pause`.
    pub fn start(mut pause: Duration) -> Result<Self> {
        let ((answer, answers), (wanted, called_off)) = (channel(), channel());
        thread::Builder::new().name("headset search".into()).spawn(move || {
            let (mut seeker, mut last_reason) = (Seeker::default(), String::new());
            while called_off.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                match seeker.connect() {
                    Ok(runtime) => return drop(answer.send(Ok(runtime))),
                    Err(error) if error.to_string() != last_reason => {
                        last_reason = error.to_string();
                        let _ = answer.send(Err(error));
                    }
                    Err(_) => {}
                }
                pause = RETRY;
            }
        })?;
        Ok(Self { answers, wanted: Some(wanted) })
    }

    /// The runtime, or a new reason why there is none, if either comes within `patience`.
    pub fn answer(&self, patience: Duration) -> Option<Result<Runtime>> {
        self.answers.recv_timeout(patience).ok()
    }
}

impl Drop for Search {
    /// A runtime's library can crash if the process ends during a call to it, so an attempt may finish.
    fn drop(&mut self) {
        self.wanted = None;
        while self.answer(RETRY).is_some() {}
    }
}

/// Pauses that double while failures follow each other closely.
#[derive(Default)]
pub struct BackOff(Duration);

impl BackOff {
    /// The pause after the failure of something that had `lasted` so long.
    pub fn after(&mut self, lasted: Duration) -> Duration {
        let doubled = if lasted < SOUND_AFTER { 2 * self.0 } else { Duration::ZERO };
        self.0 = doubled.clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
        self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pauses_grow_to_a_limit_and_start_again_after_a_good_spell() {
        let mut back_off = BackOff::default();
        let pauses: Vec<_> = (0..100).map(|_| back_off.after(Duration::ZERO)).collect();
        assert_eq!([pauses[0], pauses[1], pauses[99]], [SHORTEST_PAUSE, 2 * SHORTEST_PAUSE, LONGEST_PAUSE]);
        assert_eq!(back_off.after(SOUND_AFTER), SHORTEST_PAUSE);
    }
}
