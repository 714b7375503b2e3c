//! What the controllers mean.

use glam::Vec2;

use super::{Input, Steering};
use crate::display::Controls;
use crate::flight::Command;
use crate::ui::Action;

/// A stick that has seen much use rests up to this far from its centre.
const DEAD_ZONE: f64 = 0.2;
/// A snap turn fires beyond the first deflection, and can fire again once back within the second.
const SNAP_AT: f32 = 0.7;
const SNAP_REARMS: f32 = 0.3;

/// Remembers enough of the controllers to act once for each press.
#[derive(Default)]
pub struct Controllers {
    before: Controls,
    /// Whether a stick is still deflected from its last snap turn.
    snapped: bool,
}

impl Controllers {
    /// Adds to `input` what the controllers ask for. With `can_snap`, a held grip or trigger turns the sticks'
    /// sideways flicks into snap turns.
    pub fn read_into(&mut self, input: &mut Input, now: Controls, can_snap: bool) {
        input.controller_steering = self.read(now, can_snap, &mut input.actions);
        let tilt = Vec2::max(now.left_stick.abs(), now.right_stick.abs()).max_element();
        input.controllers_used =
            f64::from(tilt) > DEAD_ZONE || now.primary || now.secondary || now.stick_click || now.trigger;
    }

    /// Reads the sticks, and adds what newly pressed buttons ask for to `actions`.
    fn read(&mut self, now: Controls, can_snap: bool, actions: &mut Vec<Action>) -> Steering {
        let before = std::mem::replace(&mut self.before, now);
        let [left, right] = [now.left_stick, now.right_stick].map(|stick| stick.to_array().map(eased));
        // A thumb that steers hard also clicks the stick, or the trackpad.
        let centred = now.left_stick.length().max(now.right_stick.length()) < SNAP_REARMS;
        let presses = [
            (now.primary && !before.primary, Action::Recentre),
            (now.secondary && !before.secondary, Action::Retreat),
            (now.stick_click && !before.stick_click && centred, Action::NextChapter),
        ];
        actions.extend(presses.into_iter().filter(|(pressed, _)| *pressed).map(|(_, action)| action));

        let sideways = now.left_stick.x + now.right_stick.x;
        self.snapped &= sideways.abs() > SNAP_REARMS;
        let turning = can_snap && (now.trigger || now.left_grip || now.right_grip);
        let snaps = turning && !self.snapped && sideways.abs() > SNAP_AT;
        self.snapped |= snaps;
        let share = f64::from(!turning && !self.snapped);
        Steering {
            command: Command { inward: right[1], orbit: share * right[0], incline: left[1], retreat: false },
            eyes: share * left[0],
            turns: if snaps { -f64::from(sideways.signum()) } else { 0.0 },
        }
    }
}

/// Each axis has its own dead zone, so that a push a little askew does one thing only.
fn eased(deflection: f32) -> f64 {
    let beyond = ((f64::from(deflection).abs() - DEAD_ZONE) / (1.0 - DEAD_ZONE)).max(0.0);
    (0.5 * beyond * (1.0 + beyond)).copysign(deflection.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sticks(left: [f32; 2], right: [f32; 2]) -> Controls {
        Controls { active: true, left_stick: left.into(), right_stick: right.into(), ..Controls::default() }
    }

    #[test]
    fn each_stick_axis_does_one_thing_and_drift_does_nothing() {
        let read = |left, right| Controllers::default().read(sticks(left, right), true, &mut Vec::new());
        assert_eq!(read([0.15, -0.19], [-0.1, 0.1]), Steering::default());
        let Steering { command, eyes, .. } = read([-1.0, 0.1], [0.1, 1.0]);
        assert_eq!((command, eyes), (Command { inward: 1.0, ..Command::default() }, -1.0));
        let Steering { command, eyes, .. } = read([0.0, -1.0], [1.0, 0.0]);
        assert_eq!((command, eyes), (Command { orbit: 1.0, incline: -1.0, ..Command::default() }, 0.0));
    }

    #[test]
    fn a_grip_turns_each_flick_into_one_snap_and_no_flight() {
        let mut controllers = Controllers::default();
        let flicks = [(1.0, true), (1.0, true), (0.9, false), (0.0, true), (-1.0, true)];
        let turns = flicks.map(|(x, right_grip)| {
            let steering =
                controllers.read(Controls { right_grip, ..sticks([0.0; 2], [x, 0.0]) }, true, &mut vec![]);
            assert_eq!(steering.command, Command::default());
            steering.turns
        });
        assert_eq!(turns, [-1.0, 0.0, 0.0, 0.0, 1.0]);
    }

    #[test]
    fn a_held_button_acts_once() {
        let (mut controllers, mut actions) = (Controllers::default(), Vec::new());
        for _ in 0..3 {
            let held = Controls { secondary: true, stick_click: true, ..sticks([0.0; 2], [0.0, 1.0]) };
            controllers.read(held, true, &mut actions);
        }
        assert_eq!(actions, [Action::Retreat]);
    }
}
