//! What the keys and the panel's buttons ask for.

/// One thing to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Shows or hides the panel.
    Panel,
    /// The same, in a way that also works in kiosk mode.
    Unlock,
    Help,
    /// Closes whatever is open, or else quits.
    Back,
    Quit,
    /// Starts or stops the tour.
    Tour,
    NextChapter,
    PreviousChapter,
    /// Plays the tour from this chapter, counted from 0.
    Chapter(usize),
    Language,
    Recentre,
    Retreat,
    Reset,
    /// Returns to the opening view, without what a remote has changed of it.
    OpeningView,
    /// Makes what a remote has changed outlast the visit.
    Keep,
    Gravity,
    Disc,
    Clocks,
    Stereo,
    Fullscreen,
    Screenshot,
    Save,
    /// Looks for a headset now.
    FindHeadset,
    /// Throws a beacon where the visitor looks or points.
    Throw,
    /// Silences the sound, or brings it back.
    Mute,
}

/// A control that acts for as long as its key is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Inward,
    Orbit,
    Incline,
    Eyes,
}

/// Each shortcut's keys as [`Chord`] names them, and what the help says of it.
pub(super) const SHORTCUTS: [(&str, Action, &str); 22] = [
    ("Tab", Action::Panel, "Operator's panel"),
    ("Ctrl+Shift+O", Action::Unlock, "The panel, in kiosk mode too"),
    ("F1, H", Action::Help, "This help"),
    ("Space", Action::Tour, "Start or stop the tour"),
    ("N", Action::NextChapter, "Next chapter"),
    ("B", Action::PreviousChapter, "Chapter before"),
    ("L", Action::Language, "Next language"),
    ("M", Action::Mute, "Sound off and on"),
    ("C", Action::Recentre, "Recentre the view"),
    ("Backspace", Action::Retreat, "Back to safety"),
    ("Home", Action::Reset, "Reset to the opening view"),
    ("T", Action::Throw, "Throw a beacon"),
    ("G", Action::Gravity, "Gravity off and on"),
    ("O", Action::Disc, "Disc off and on"),
    ("K", Action::Clocks, "Clocks"),
    ("X", Action::Stereo, "Next stereo layout"),
    ("F5", Action::FindHeadset, "Look for a headset now, or reconnect it"),
    ("F11", Action::Fullscreen, "Full screen"),
    ("F12, P", Action::Screenshot, "Screenshot"),
    ("Ctrl+S", Action::Save, "Save the settings"),
    ("Escape", Action::Back, "Close the help or the panel, or quit"),
    ("Ctrl+Q", Action::Quit, "Quit"),
];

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
        SHORTCUTS.iter().find(|(keys, ..)| self.is_among(keys)).map(|&(_, action, _)| action)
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
        let manual = include_str!("../../docs/controls.md");
        let all = SHORTCUTS.iter().map(|(keys, ..)| *keys).chain(AXES.iter().flat_map(|(keys, ..)| *keys));
        let mut seen = std::collections::HashSet::new();
        for key in all.flat_map(|keys| keys.split(", ")) {
            assert!(seen.insert(key) && manual.contains(&format!("`{key}`")), "{key}");
        }
    }
}
