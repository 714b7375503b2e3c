//! What the keys do.

use super::action::{ACTIONS, Action};

/// A control that acts for as long as its key is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Inward,
    Orbit,
    Incline,
    Eyes,
}

/// The keys that push each axis up and down.
pub(super) const AXES: [([&str; 2], Axis, &str); 4] = [
    (["W, Up", "S, Down"], Axis::Inward, "Fly in / out"),
    (["D, Right", "A, Left"], Axis::Orbit, "Speed to the right / left"),
    (["R, PageUp", "F, PageDown"], Axis::Incline, "Climb / sink"),
    (["E", "Q"], Axis::Eyes, "Eyes apart / together"),
];

/// A key with its modifiers, by name: `W`, `Up`, `Ctrl+Shift+O`.
pub struct Chord(String);

impl Chord {
    /// Shift counts only together with Ctrl, so that it does not get in the way of flying.
    pub fn new(key: &str, ctrl: bool, shift: bool) -> Self {
        let modifiers = match (ctrl, shift) {
            (true, true) => "Ctrl+Shift+",
            (true, false) => "Ctrl+",
            (false, _) => "",
        };
        Self(format!("{modifiers}{}", key.trim_start_matches("Arrow")))
    }

    fn is_among(&self, keys: &str) -> bool {
        keys.split(", ").any(|key| key.eq_ignore_ascii_case(&self.0))
    }

    /// What pressing it does.
    pub fn action(&self) -> Option<Action> {
        ACTIONS
            .iter()
            .find(|known| known.keys.is_some_and(|keys| self.is_among(keys)))
            .map(|known| known.action)
    }

    /// The axis that holding it pushes, and which way.
    pub fn push(&self) -> Option<(Axis, f64)> {
        AXES.iter().find_map(|&(keys, axis, _)| {
            keys.into_iter()
                .zip([1.0, -1.0])
                .find(|(keys, _)| self.is_among(keys))
                .map(|(_, way)| (axis, way))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn modifiers_tell_shortcuts_from_flight() {
        let both = |chord: Chord| (chord.action(), chord.push());
        assert_eq!(both(Chord::new("s", true, false)), (Some(Action::Save), None));
        assert_eq!(both(Chord::new("S", false, true)), (None, Some((Axis::Inward, -1.0))));
        assert_eq!(both(Chord::new("ArrowRight", false, false)), (None, Some((Axis::Orbit, 1.0))));
        assert_eq!(both(Chord::new("O", true, true)), (Some(Action::Unlock), None));
    }

    #[test]
    fn every_key_has_one_use_and_is_in_the_manual() {
        let manual = include_str!("../../docs/manual/controls.md");
        let all =
            ACTIONS.iter().filter_map(|known| known.keys).chain(AXES.iter().flat_map(|(keys, ..)| *keys));
        let mut seen = std::collections::HashSet::new();
        for key in all.flat_map(|keys| keys.split(", ")) {
            assert!(seen.insert(key) && manual.contains(&format!("`{key}`")), "{key}");
        }
    }
}
