//! Telling the faults that only a new process can mend, so that the program ends and is started again.

use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use anyhow::{Error, Result, bail, ensure};

/// How long the program tries by itself.
const PATIENCE: Duration = Duration::from_secs(60);
/// It also takes this many faults, since a display that sleeps shows no frames between two unrelated ones.
const FEWEST_FAULTS: u32 = 5;

/// Faults with no frame shown between them.
struct Outage {
    since: Instant,
    frames: u64,
    faults: u32,
    latest: String,
}

/// Gives up on faults that go on for too long.
#[derive(Default)]
pub struct Watchdog {
    outage: Option<Outage>,
    /// A thread that is stuck in the runtime. No new connection can be made until it ends.
    stuck: Option<(JoinHandle<()>, Instant)>,
}

impl Watchdog {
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

    /// Fails if there have been faults and not one frame.
    pub fn check_anything_was_shown(&self, frames: u64) -> Result<()> {
        let outage = self.outage.as_ref().filter(|_| frames == 0);
        outage.map_or(Ok(()), |outage| bail!("no frame could be shown: {}", outage.latest))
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
            let mut watchdog = Watchdog::default();
            let at = |fault| start + Duration::from_secs(10 * fault);
            (0..100)
                .take_while(|&fault| watchdog.fault(&error, fault * frames_between, at(fault)).is_ok())
                .count()
        };
        assert_eq!([survived(0), survived(1)], [6, 100]);
    }

    #[test]
    fn a_hung_runtime_ends_the_run_unless_it_lets_go() {
        let (start, (release, held)) = (Instant::now(), channel::<()>());
        let mut watchdog = Watchdog::default();
        watchdog.watch(thread::spawn(move || _ = held.recv()), start);
        assert!(watchdog.check_runtime(start + PATIENCE / 2).is_ok());
        assert!(watchdog.check_runtime(start + PATIENCE).is_err());
        drop(release);
        while watchdog.stuck.as_ref().is_some_and(|(thread, _)| !thread.is_finished()) {
            thread::yield_now();
        }
        assert!(watchdog.check_runtime(start + PATIENCE).is_ok());
    }
}
