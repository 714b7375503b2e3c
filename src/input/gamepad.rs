//! A gamepad, for a guide or a visitor at a screen. Its sticks and buttons mean what a headset's controllers' do.

use std::sync::{Arc, Mutex, Weak};
use std::thread;
use std::time::Duration;

use anyhow::Result;
use gilrs::{Axis, Button, EventType, Gilrs};

use super::{Controllers, Input};
use crate::display::Controls;
use crate::mutex::lock;
use crate::ui::Action;

/// How often its thread looks whether it is still wanted.
const LOOK_EVERY: Duration = Duration::from_secs(1);

/// All gamepads together. A thread of its own waits for their events, until this is dropped.
pub struct Gamepad {
    state: Arc<Mutex<PadState>>,
    sticks: Controllers,
}

#[derive(Default)]
struct PadState {
    controls: Controls,
    /// How far the left and the right trigger are pulled.
    triggers: [f32; 2],
    /// What has been pressed since the last frame. A tap can be shorter than a frame.
    actions: Vec<Action>,
}

impl Gamepad {
    pub fn start() -> Result<Self> {
        let state = Arc::default();
        let shared = Arc::downgrade(&state);
        thread::Builder::new().name("gamepad".into()).spawn(move || watch(&shared))?;
        Ok(Self { state, sticks: Controllers::default() })
    }

    /// Adds to `input` what it asks for. It counts as the keys do: it is no sign that the headset is worn.
    pub fn read_into(&mut self, input: &mut Input) {
        let mut state = lock(&self.state);
        let mut controls = state.controls;
        controls.left_stick.x =
            (controls.left_stick.x + state.triggers[1] - state.triggers[0]).clamp(-1.0, 1.0);
        let mut own = Input::default();
        self.sticks.read_into(&mut own, controls, false);
        input.keyboard_steering = input.keyboard_steering + own.controller_steering;
        input.keyboard_used |= own.controllers_used || !state.actions.is_empty();
        input.actions.append(&mut state.actions);
    }
}

impl PadState {
    fn follow(&mut self, event: EventType) {
        match event {
            EventType::AxisChanged(Axis::LeftStickX, value, _) => self.controls.left_stick.x = value,
            EventType::AxisChanged(Axis::LeftStickY, value, _) => self.controls.left_stick.y = value,
            EventType::AxisChanged(Axis::RightStickX, value, _) => self.controls.right_stick.x = value,
            EventType::AxisChanged(Axis::RightStickY, value, _) => self.controls.right_stick.y = value,
            EventType::ButtonChanged(Button::LeftTrigger2, value, _) => self.triggers[0] = value,
            EventType::ButtonChanged(Button::RightTrigger2, value, _) => self.triggers[1] = value,
            EventType::ButtonPressed(Button::South, _) => self.actions.push(Action::Recentre),
            EventType::ButtonPressed(Button::East, _) => self.actions.push(Action::Retreat),
            EventType::ButtonPressed(Button::West, _) => self.actions.push(Action::Throw),
            EventType::ButtonPressed(Button::North, _) => self.actions.push(Action::Switch),
            EventType::ButtonPressed(Button::Start, _) => self.actions.push(Action::NextChapter),
            // A stick that was pushed as its cable came out must not fly on.
            EventType::Disconnected => *self = Self::default(),
            _ => {}
        }
    }
}

fn watch(state: &Weak<Mutex<PadState>>) {
    let mut pads = match Gilrs::new() {
        Ok(pads) => pads,
        Err(error) => return tracing::warn!("no gamepad can be read ({error}); set remote.gamepad = false"),
    };
    loop {
        let event = pads.next_event_blocking(Some(LOOK_EVERY));
        let Some(state) = state.upgrade() else { return };
        if let Some(event) = event {
            lock(&state).follow(event.event);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sticks_fly_triggers_part_the_eyes_a_tap_acts_once_and_unplugging_stops_all() {
        let mut pad = Gamepad { state: Arc::default(), sticks: Controllers::default() };
        let code = Button::South.to_nec().unwrap();
        let mut after = |events: &[EventType]| {
            events.iter().for_each(|&event| pad.state.lock().unwrap().follow(event));
            let mut input = Input::default();
            pad.read_into(&mut input);
            let steering = input.keyboard_steering;
            (steering.command.inward, steering.eyes, input.actions, input.keyboard_used)
        };
        assert_eq!(after(&[EventType::AxisChanged(Axis::RightStickY, 0.1, code)]), (0.0, 0.0, vec![], false));
        let pushed = [
            EventType::AxisChanged(Axis::RightStickY, 1.0, code),
            EventType::ButtonChanged(Button::LeftTrigger2, 1.0, code),
            EventType::ButtonPressed(Button::East, code),
        ];
        assert_eq!(after(&pushed), (1.0, -1.0, vec![Action::Retreat], true));
        assert_eq!(after(&[]), (1.0, -1.0, vec![], true));
        assert_eq!(after(&[EventType::Disconnected]), (0.0, 0.0, vec![], false));
    }
}
