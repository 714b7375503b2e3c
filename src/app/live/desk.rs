//! What the mouse and the keyboard mean.

use glam::DVec2;
use winit::event::{KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::{Key, ModifiersState, NamedKey, PhysicalKey};

use super::hands::Steering;
use crate::flight::Command;
use crate::ui::{Action, Axis, Chord};

/// A notch of the wheel flies for this long, and a spin of it for no longer than the second.
const NOTCH_SECONDS: f64 = 0.2;
const LONGEST_ROLL: f64 = 1.0;
const PIXELS_A_NOTCH: f64 = 50.0;

/// The state of the mouse and the keys.
#[derive(Default)]
pub struct Desk {
    modifiers: ModifiersState,
    /// By the key's place, since its letter can change while it is held.
    held: Vec<(PhysicalKey, Axis, f64)>,
    pointer: Option<DVec2>,
    dragging: bool,
    dragged: DVec2,
    /// Seconds of flight that the wheel has asked for; negative is outward.
    rolled: f64,
    touched: bool,
}

impl Desk {
    /// Takes in an event. Of one that the panel has `claimed`, only a release counts.
    pub fn handle(&mut self, event: &WindowEvent, claimed: bool) -> Option<Action> {
        match *event {
            WindowEvent::ModifiersChanged(modifiers) => self.modifiers = modifiers.state(),
            WindowEvent::Focused(false) => (self.held, self.dragging) = (Vec::new(), false),
            WindowEvent::KeyboardInput { ref event, is_synthetic, .. } => {
                return self.key(event, claimed || is_synthetic);
            }
            WindowEvent::MouseInput { state, button: MouseButton::Left, .. } => {
                self.dragging = state.is_pressed() && !claimed;
                self.touched = true;
            }
            WindowEvent::CursorMoved { position, .. } => self.point_at(DVec2::new(position.x, position.y)),
            WindowEvent::MouseWheel { delta, .. } if !claimed => self.roll(match delta {
                MouseScrollDelta::LineDelta(_, notches) => notches.into(),
                MouseScrollDelta::PixelDelta(pixels) => pixels.y / PIXELS_A_NOTCH,
            }),
            WindowEvent::Touch(_) => self.touched = true,
            WindowEvent::CloseRequested => return Some(Action::Quit),
            _ => {}
        }
        None
    }

    fn key(&mut self, event: &KeyEvent, ignored: bool) -> Option<Action> {
        // The operator's chords are no sign of a visitor.
        let is_modifier = matches!(event.logical_key, Key::Named(NamedKey::Control | NamedKey::Shift));
        self.touched |= event.state.is_pressed() && !is_modifier && !self.modifiers.control_key();
        if !event.state.is_pressed() {
            self.held.retain(|(key, ..)| *key != event.physical_key);
        }
        if !event.state.is_pressed() || event.repeat || ignored || self.modifiers.alt_key() {
            return None;
        }
        let name = match &event.logical_key {
            Key::Character(letter) => letter.to_string(),
            Key::Named(key) => format!("{key:?}"),
            _ => return None,
        };
        let chord = Chord::new(&name, self.modifiers.control_key(), self.modifiers.shift_key());
        self.held.extend(chord.push().map(|(axis, way)| (event.physical_key, axis, way)));
        chord.action()
    }

    /// A window that opens under a resting pointer hears of it, and that is nobody's touch.
    fn point_at(&mut self, place: DVec2) {
        let moved = self.pointer.replace(place).map_or(DVec2::ZERO, |before| place - before);
        self.touched |= moved != DVec2::ZERO;
        self.dragged += moved * f64::from(self.dragging);
    }

    fn roll(&mut self, notches: f64) {
        self.rolled = (self.rolled + notches * NOTCH_SECONDS).clamp(-LONGEST_ROLL, LONGEST_ROLL);
        self.touched = true;
    }

    /// What the keys and the wheel ask for in the next `dt` seconds.
    pub fn steer(&mut self, dt: f64) -> Steering {
        let pushed = |axis| self.held.iter().filter(|held| held.1 == axis).map(|held| held.2).sum::<f64>();
        let [inward, orbit, incline, eyes] =
            [Axis::Inward, Axis::Orbit, Axis::Incline, Axis::Eyes].map(pushed);
        let spent = self.rolled.clamp(-dt, dt);
        self.rolled -= spent;
        let inward = inward + if dt > 0.0 { spent / dt } else { 0.0 };
        Steering { command: Command { inward, orbit, incline, retreat: false }, eyes, turns: 0.0 }
    }

    /// The pixels dragged since the last call.
    pub fn take_drag(&mut self) -> DVec2 {
        std::mem::take(&mut self.dragged)
    }

    /// Whether anyone has used the mouse or the keys since the last call.
    pub fn take_touched(&mut self) -> bool {
        std::mem::take(&mut self.touched) || !self.held.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_notch_of_the_wheel_flies_as_far_at_any_frame_rate() {
        for dt in [0.004, 0.03, 0.5] {
            let mut desk = Desk::default();
            desk.roll(-1.0);
            let flown: f64 = (0..100).map(|_| dt * desk.steer(dt).command.inward).sum();
            assert!((flown + NOTCH_SECONDS).abs() < 1e-9);
            assert_eq!(desk.steer(dt), Steering::default());
        }
    }

    #[test]
    fn a_resting_pointer_is_no_visitor_and_only_a_drag_looks_around() {
        let mut desk = Desk::default();
        desk.point_at(DVec2::ONE);
        assert!(!desk.take_touched());
        desk.point_at(DVec2::ZERO);
        assert_eq!((desk.take_touched(), desk.take_drag()), (true, DVec2::ZERO));
        desk.dragging = true;
        desk.point_at(DVec2::X);
        assert_eq!(desk.take_drag(), DVec2::X);
    }
}
