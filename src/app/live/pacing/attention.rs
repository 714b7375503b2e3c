//! Whether someone looks at the headset's pictures. No one signal says so on every runtime.

/// What the headset's presence sensor says.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Sensor {
    #[default]
    YesOrNothing,
    /// It has never said yes. Some say no for a whole session, and others have had no wearer yet.
    UnprovenNo,
    No,
}

/// What the runtime and the tracking say. The default is no headset.
#[derive(Clone, Copy, Debug, Default)]
pub struct Attention {
    pub is_focused: bool,
    /// Focused, or under a system menu. Some runtimes also leave an unworn headset in this state.
    pub is_visible: bool,
    pub sensor: Sensor,
    pub head_moves: bool,
}

impl Attention {
    /// Whether it is taken to be worn. A moving head overrules the runtime.
    pub fn is_watched(self) -> bool {
        self.head_moves || self.runtime_says_worn()
    }

    /// Whether a wearer who keeps still may be behind a system menu, or unnoticed by the sensor.
    pub fn may_be_watched(self) -> bool {
        self.is_visible && self.sensor != Sensor::No
    }

    /// How many times the usual patience a session gets that wants no pictures, before its link counts as lost.
    /// None if it may rightly want none.
    ///
    /// Where only a moving head tells of a wearer, that must outlast one knock against the stand. If the runtime
    /// rules a wearer out, the headset is more likely being carried or cleaned.
    pub fn patience_without_pictures(self) -> Option<f64> {
        if self.runtime_says_worn() {
            Some(1.0)
        } else {
            self.head_moves.then_some(if self.may_be_watched() { 2.0 } else { 10.0 })
        }
    }

    fn runtime_says_worn(self) -> bool {
        self.is_focused && self.sensor == Sensor::YesOrNothing
    }
}
