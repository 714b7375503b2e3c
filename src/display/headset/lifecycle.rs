//! What the runtime's events mean for a session. No call to OpenXR is made here.

use openxr::SessionState as State;

/// Where a session stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Status {
    /// The runtime wants no frames now, as when the headset sleeps. Keep polling.
    #[default]
    Idle,
    /// The runtime wants frames.
    Running,
    /// The wearer or the runtime has asked the program to end.
    Exiting,
    /// The headset or the runtime is gone. Drop the session and its device, and connect again.
    Lost,
}

/// The call to the runtime that a change of state requires.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum RequiredCall {
    Begin,
    End,
}

#[derive(Default)]
pub(super) struct Lifecycle {
    pub status: Status,
    pub focused: bool,
    pub visible: bool,
    pub sessions_started: u64,
    presence: Option<bool>,
    pub sensor_has_spoken: bool,
    /// The display time, in nanoseconds, from which poses are in a new reference space.
    recentres_at: Option<i64>,
    recentred: bool,
}

impl Lifecycle {
    pub(super) fn enter(&mut self, state: State) -> Option<RequiredCall> {
        if self.is_over() {
            return None;
        }
        self.focused = state == State::FOCUSED;
        self.visible = self.focused || state == State::VISIBLE;
        let (status, call) = match (state, self.status) {
            (State::READY, Status::Idle) => (Status::Running, Some(RequiredCall::Begin)),
            (State::STOPPING, Status::Running) => (Status::Idle, Some(RequiredCall::End)),
            (State::EXITING, _) => (Status::Exiting, None),
            (State::LOSS_PENDING, _) => (Status::Lost, None),
            (_, status) => (status, None),
        };
        self.status = status;
        self.sessions_started += u64::from(call == Some(RequiredCall::Begin));
        call
    }

    /// A runtime that goes away after asking us to exit has still asked.
    pub(super) fn lose(&mut self) {
        if !self.is_over() {
            (self.status, self.focused, self.visible) = (Status::Lost, false, false);
        }
    }

    pub(super) fn is_over(&self) -> bool {
        matches!(self.status, Status::Exiting | Status::Lost)
    }

    /// Some sensors say no for a whole session, so one is believed only after it has once said yes.
    pub(super) fn set_presence(&mut self, present: bool) {
        self.presence = (present || self.presence.is_some()).then_some(present);
        self.sensor_has_spoken = true;
    }

    /// The sensor reports only while the session runs, so its last word is not trusted after that.
    pub(super) fn user_present(&self) -> Option<bool> {
        self.presence.map(|present| present && self.status == Status::Running)
    }

    pub(super) fn announce_recentring(&mut self, at_nanos: i64) {
        self.recentres_at = Some(at_nanos);
    }

    pub(super) fn note_display_time(&mut self, display_nanos: i64) {
        self.recentred |= self.recentres_at.take_if(|at| *at <= display_nanos).is_some();
    }

    pub(super) fn take_recentred(&mut self) -> bool {
        std::mem::take(&mut self.recentred)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PUTTING_ON: [State; 5] =
        [State::IDLE, State::READY, State::SYNCHRONIZED, State::VISIBLE, State::FOCUSED];
    const TAKING_OFF: [State; 4] = [State::VISIBLE, State::SYNCHRONIZED, State::STOPPING, State::IDLE];

    fn play(lifecycle: &mut Lifecycle, states: &[State]) -> Vec<RequiredCall> {
        states.iter().filter_map(|&state| lifecycle.enter(state)).collect()
    }

    #[test]
    fn a_session_begins_again_for_every_wearer() {
        let mut lifecycle = Lifecycle::default();
        for wearer in 1..=3 {
            assert_eq!(play(&mut lifecycle, &PUTTING_ON), [RequiredCall::Begin]);
            assert_eq!(
                (lifecycle.status, lifecycle.focused, lifecycle.sessions_started),
                (Status::Running, true, wearer)
            );
            assert_eq!(play(&mut lifecycle, &TAKING_OFF), [RequiredCall::End]);
            assert_eq!((lifecycle.status, lifecycle.focused), (Status::Idle, false));
        }
    }

    #[test]
    fn loss_and_exit_are_final() {
        for (state, status) in [(State::LOSS_PENDING, Status::Lost), (State::EXITING, Status::Exiting)] {
            let mut lifecycle = Lifecycle::default();
            play(&mut lifecycle, &PUTTING_ON);
            lifecycle.enter(state);
            lifecycle.lose();
            assert_eq!(play(&mut lifecycle, &PUTTING_ON), []);
            assert_eq!((lifecycle.status, lifecycle.focused), (status, false));
        }
    }

    #[test]
    fn presence_is_unknown_until_a_sensor_says_yes_and_ends_with_the_session() {
        let mut lifecycle = Lifecycle::default();
        play(&mut lifecycle, &PUTTING_ON);
        assert_eq!(lifecycle.user_present(), None);
        lifecycle.set_presence(false);
        assert_eq!(lifecycle.user_present(), None);
        lifecycle.set_presence(true);
        lifecycle.set_presence(false);
        assert_eq!(lifecycle.user_present(), Some(false));
        lifecycle.set_presence(true);
        assert_eq!(lifecycle.user_present(), Some(true));
        play(&mut lifecycle, &TAKING_OFF);
        assert_eq!(lifecycle.user_present(), Some(false));
    }

    #[test]
    fn recentring_is_reported_once_when_it_takes_effect() {
        let mut lifecycle = Lifecycle::default();
        lifecycle.announce_recentring(100);
        let seen = [90, 101, 112].map(|time| {
            lifecycle.note_display_time(time);
            lifecycle.take_recentred()
        });
        assert_eq!(seen, [false, true, false]);
    }
}
