//! Telling the faults that only a new process can mend, so that the program ends and is started again.

use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use anyhow::{Error, Result, ensure};

/// How long the program tries by itself.
const PATIENCE: Duration = Duration::from_secs(60);
/// Faults far apart, on a display that sleeps between them, are not yet a pattern.
const FEWEST_FAULTS: u32 = 5;

/// Faults with no frame shown between them.
struct Outage {
    since: Instant,
    frames: u64,
    faults: u32,
    latest: String,
}

#[derive(Default)]
pub struct Vitals {
    outage: Option<Outage>,
    /// A thread that is stuck in the runtime. No new connection can be made until it ends.
    stuck: Option<(JoinHandle<()>, Instant)>,
}

impl Vitals {
    /// Notes a fault of the display after so many `frames`, and fails if they have gone on too long.
    pub fn fault(&mut self, error: &Error, frames: u64, now: Instant) -> Result<()> {
        let earlier = self.outage.take().filter(|outage| outage.frames == frames);
        let (since, faults) = earlier.map_or((now, 1), |outage| (outage.since, outage.faults + 1));
        ensure!(
            now - since < PATIENCE || faults < FEWEST_FAULTS,
            "nothing could be shown for a minute; start Kerrscope again. The last fault: {error:#}"
        );
        self.outage = Some(Outage { since, frames, faults, latest: format!("{error:#}") });
        Ok(())
    }

    /// The latest fault, if no frame at all has been shown.
    pub fn fault_before_any_frame(&self, frames: u64) -> Option<&str> {
        self.outage.as_ref().filter(|_| frames == 0).map(|outage| outage.latest.as_str())
    }

    /// Watches a thread that the runtime has not let go.
    pub fn watch(&mut self, stuck: JoinHandle<()>, now: Instant) {
        self.stuck = Some((stuck, now));
    }

    /// Fails if the runtime has held that thread for too long.
    pub fn check_runtime(&mut self, now: Instant) -> Result<()> {
        self.stuck.take_if(|(thread, _)| thread.is_finished());
        ensure!(
            self.stuck.as_ref().is_none_or(|(_, since)| now - *since < PATIENCE),
            "the headset's software has hung; start it and Kerrscope again"
        );
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;
    use std::thread;

    use anyhow::anyhow;

    use super::*;

    #[test]
    fn faults_end_the_run_only_if_no_frame_comes_between_them() {
        let (start, error) = (Instant::now(), anyhow!("the device is lost"));
        let survived = |frames_between: u64| {
            let mut vitals = Vitals::default();
            let at = |fault| start + Duration::from_secs(10 * fault);
            (0..100)
                .take_while(|&fault| vitals.fault(&error, fault * frames_between, at(fault)).is_ok())
                .count()
        };
        assert_eq!([survived(0), survived(1)], [6, 100]);
    }

    #[test]
    fn a_hung_runtime_ends_the_run_unless_it_lets_go() {
        let (start, (release, held)) = (Instant::now(), channel::<()>());
        let mut vitals = Vitals::default();
        vitals.watch(thread::spawn(move || _ = held.recv()), start);
        assert!(vitals.check_runtime(start + PATIENCE / 2).is_ok());
        assert!(vitals.check_runtime(start + PATIENCE).is_err());
        drop(release);
        while vitals.stuck.as_ref().is_some_and(|(thread, _)| !thread.is_finished()) {
            thread::yield_now();
        }
        assert!(vitals.check_runtime(start + PATIENCE).is_ok());
    }
}
