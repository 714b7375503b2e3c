//! When the supervisor starts, stops and kills the kiosk. This knows no clock and no process.

use std::time::Duration;

/// How long a kiosk may take to its first report. A first start compiles shaders, and may read a large sky.
const START_LIMIT: Duration = Duration::from_secs(300);
/// A kiosk that has not reported for this long has hung.
const SILENCE_LIMIT: Duration = Duration::from_secs(30);
/// How long a kiosk may take to end when it is asked to, and to vanish when it is killed.
const STOP_LIMIT: Duration = Duration::from_secs(10);
/// The pause before a restart doubles from the first to the longest.
const FIRST_PAUSE: Duration = Duration::from_secs(2);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);
/// After a kiosk has worked for this long, the next pause is the first again.
const HEALTHY_AFTER: Duration = Duration::from_secs(120);
/// A longer gap between looks means that the computer slept, which is no fault of the kiosk's.
pub const LONGEST_STEP: Duration = Duration::from_secs(1);

/// What the supervisor sees of the kiosk at one look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kiosk {
    /// It is running, and its frame loop has turned since the last look.
    Reporting,
    /// It is running, and has not said so.
    Silent,
    /// It has ended because someone told it to.
    Quit,
    /// It has ended in any other way, or was never started.
    Gone,
}

/// What the supervisor is to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Start,
    /// Report the failure. `Start` follows after this pause.
    ReportFailure(Duration),
    AskToStop,
    /// Kill the kiosk, which has not answered for this long.
    Kill(Duration),
    Finish,
    /// End with an error, since not even killing has ended the kiosk.
    GiveUp,
}

#[derive(Clone, Copy)]
enum Phase {
    Pausing(Duration),
    Starting,
    Working { last_report: Duration },
    Stopping,
    Killed,
}

pub struct Policy {
    phase: Phase,
    time_in_phase: Duration,
    next_pause: Duration,
}

impl Policy {
    pub fn new() -> Self {
        Self { phase: Phase::Pausing(Duration::ZERO), time_in_phase: Duration::ZERO, next_pause: FIRST_PAUSE }
    }

    /// Takes one look, `elapsed` after the last. `must_stop` says that the supervisor was told to end.
    pub fn step(&mut self, elapsed: Duration, kiosk: Kiosk, must_stop: bool) -> Option<Action> {
        self.time_in_phase += elapsed.min(LONGEST_STEP);
        let time = self.time_in_phase;
        let (phase, action) = match (self.phase, kiosk) {
            (_, Kiosk::Quit) => return Some(Action::Finish),
            (_, Kiosk::Gone) if must_stop => return Some(Action::Finish),
            (Phase::Pausing(pause), _) if time >= pause => (Phase::Starting, Some(Action::Start)),
            (Phase::Pausing(_), _) => return None,
            (_, Kiosk::Gone) => {
                let pause = self.next_pause;
                self.next_pause = (2 * pause).min(LONGEST_PAUSE);
                (Phase::Pausing(pause), Some(Action::ReportFailure(pause)))
            }
            (Phase::Starting | Phase::Working { .. }, _) if must_stop => {
                (Phase::Stopping, Some(Action::AskToStop))
            }
            (Phase::Starting, Kiosk::Reporting) => (Phase::Working { last_report: Duration::ZERO }, None),
            (Phase::Working { .. }, Kiosk::Reporting) => {
                self.phase = Phase::Working { last_report: time };
                if time >= HEALTHY_AFTER {
                    self.next_pause = FIRST_PAUSE;
                }
                return None;
            }
            (Phase::Starting, _) if time >= START_LIMIT => (Phase::Killed, Some(Action::Kill(START_LIMIT))),
            (Phase::Working { last_report }, _) if time - last_report >= SILENCE_LIMIT => {
                (Phase::Killed, Some(Action::Kill(SILENCE_LIMIT)))
            }
            (Phase::Stopping, _) if time >= STOP_LIMIT => (Phase::Killed, Some(Action::Kill(STOP_LIMIT))),
            (Phase::Killed, _) if must_stop && time >= STOP_LIMIT => return Some(Action::GiveUp),
            _ => return None,
        };
        (self.phase, self.time_in_phase) = (phase, Duration::ZERO);
        action
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HOUR: u64 = 3600;

    fn seconds(count: u64) -> Duration {
        Duration::from_secs(count)
    }

    /// Looks once a simulated second, for at most `limit` seconds. Gives the first action, and its second.
    fn watch(policy: &mut Policy, kiosk: Kiosk, must_stop: bool, limit: u64) -> Option<(u64, Action)> {
        (1..=limit).find_map(|second| Some((second, policy.step(seconds(1), kiosk, must_stop)?)))
    }

    fn started() -> Policy {
        let mut policy = Policy::new();
        assert_eq!(policy.step(Duration::ZERO, Kiosk::Gone, false), Some(Action::Start));
        policy
    }

    fn working() -> Policy {
        let mut policy = started();
        assert_eq!(watch(&mut policy, Kiosk::Reporting, false, 10), None);
        policy
    }

    /// Lets the kiosk crash, and gives the seconds until it is started again.
    fn crash(policy: &mut Policy) -> u64 {
        let report = policy.step(seconds(1), Kiosk::Gone, false);
        let (pause, action) = watch(policy, Kiosk::Gone, false, HOUR).unwrap();
        assert_eq!((report, action), (Some(Action::ReportFailure(seconds(pause))), Action::Start));
        pause
    }

    #[test]
    fn restarts_slow_down_but_never_cease_and_are_quick_again_after_a_healthy_run() {
        let mut policy = started();
        let pauses: Vec<_> = (0..1000).map(|_| crash(&mut policy)).collect();
        assert_eq!(pauses[..6], [2, 4, 8, 16, 32, 60]);
        assert!(pauses[6..].iter().all(|&pause| pause == 60));
        assert_eq!(watch(&mut policy, Kiosk::Reporting, false, 20), None);
        assert_eq!(crash(&mut policy), 60);
        assert_eq!(watch(&mut policy, Kiosk::Reporting, false, 24 * HOUR), None);
        assert_eq!(crash(&mut policy), 2);
    }

    #[test]
    fn a_slow_start_is_allowed_for_but_not_an_endless_one() {
        let mut slow = started();
        assert_eq!(watch(&mut slow, Kiosk::Silent, false, 299), None);
        assert_eq!(watch(&mut slow, Kiosk::Reporting, false, HOUR), None);
        assert_eq!(
            watch(&mut started(), Kiosk::Silent, false, HOUR),
            Some((300, Action::Kill(seconds(300))))
        );
    }

    #[test]
    fn a_hung_kiosk_is_killed_once_and_restarted_only_when_it_is_gone() {
        let mut policy = working();
        for _ in 0..3 {
            assert_eq!(watch(&mut policy, Kiosk::Silent, false, 29), None);
            assert_eq!(watch(&mut policy, Kiosk::Reporting, false, 1), None);
        }
        assert_eq!(watch(&mut policy, Kiosk::Silent, false, HOUR), Some((30, Action::Kill(seconds(30)))));
        assert_eq!(watch(&mut policy, Kiosk::Silent, false, HOUR), None);
        assert_eq!(crash(&mut policy), 2);
    }

    #[test]
    fn a_computer_that_slept_has_not_hung() {
        assert_eq!(working().step(seconds(8 * HOUR), Kiosk::Silent, false), None);
    }

    #[test]
    fn a_deliberate_quit_is_final() {
        assert_eq!(working().step(seconds(1), Kiosk::Quit, false), Some(Action::Finish));
    }

    #[test]
    fn a_supervisor_that_must_stop_sees_the_kiosk_out_and_starts_no_other() {
        for mut policy in [started(), working()] {
            assert_eq!(watch(&mut policy, Kiosk::Silent, true, HOUR), Some((1, Action::AskToStop)));
            assert_eq!(
                watch(&mut policy, Kiosk::Reporting, true, HOUR),
                Some((10, Action::Kill(seconds(10))))
            );
            assert_eq!(watch(&mut policy, Kiosk::Silent, true, 5), None);
            assert_eq!(watch(&mut policy, Kiosk::Gone, true, HOUR), Some((1, Action::Finish)));
        }
        let mut pausing = working();
        pausing.step(seconds(1), Kiosk::Gone, false);
        assert_eq!(watch(&mut pausing, Kiosk::Gone, true, HOUR), Some((1, Action::Finish)));
    }

    #[test]
    fn a_kiosk_that_cannot_be_killed_does_not_hold_the_supervisor_for_ever() {
        let mut policy = working();
        let actions = [(); 3].map(|()| watch(&mut policy, Kiosk::Silent, true, HOUR).unwrap().1);
        assert_eq!(actions, [Action::AskToStop, Action::Kill(seconds(10)), Action::GiveUp]);
    }
}
