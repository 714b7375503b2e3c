//! All that has happened outside the show since its last step.

use glam::DVec2;

use super::{HeadPose, Steering};
use crate::display::Hand;
use crate::exhibit::LocalTime;
use crate::remote::Command;
use crate::settings::SettingsChange;
use crate::ui::Action;

/// The input for one step. The default is that nothing has happened, and that there is no headset.
#[derive(Default)]
pub struct Input {
    pub now: LocalTime,
    /// What the keys, the mouse's wheel and a gamepad ask for.
    pub keyboard_steering: Steering,
    /// How far the mouse has dragged the view, to the right and down, in widths of the window.
    pub drag: DVec2,
    /// Whether anyone has used the keys or the mouse.
    pub keyboard_used: bool,
    /// Where the mouse points, to the right of the window's centre and down from it, in widths of the window.
    pub pointer: Option<DVec2>,
    /// Whether it has clicked on the picture, with no drag.
    pub clicked: bool,
    /// The left and the right controller. None in a step for which the headset has no new poses.
    pub hands: Option<[Option<Hand>; 2]>,
    pub controller_steering: Steering,
    /// Whether a controller is being worked, which shows that someone is there.
    pub controllers_used: bool,
    pub headset: Option<HeadsetInput>,
    /// What keys, buttons and the panel have asked for, in order.
    pub actions: Vec<Action>,
    /// What the operator has changed on the panel, in order.
    pub settings_changes: Vec<SettingsChange>,
    /// What tablets and show control have asked for, in order. A kiosk's lock does not apply to these.
    pub remote_commands: Vec<Command>,
}

impl Input {
    /// Whether a key, a button or a remote asks for `action`.
    pub fn asks_for(&self, action: Action) -> bool {
        let is_asked = |command: &Command| matches!(command, Command::Act(asked) if *asked == action);
        self.actions.contains(&action) || self.remote_commands.iter().any(is_asked)
    }
}

/// What a headset says of its wearer.
#[derive(Clone, Copy, Default)]
pub struct HeadsetInput {
    /// None while the head is not tracked, or the runtime wants no pictures.
    pub head: Option<HeadPose>,
    /// Whether `head` is measured from a new origin, as in a new session or after the runtime has recentred.
    pub origin_moved: bool,
    pub has_controllers: bool,
    /// Whether the wearer sees our frames, with no system menu in front of them.
    pub focused: bool,
    /// What the proximity sensor says, where there is one.
    pub user_present: Option<bool>,
}

impl HeadsetInput {
    /// Whether someone may be looking at our frames: they are shown, and no sensor says that nobody is there.
    pub fn may_be_watched(self) -> bool {
        self.focused && self.user_present != Some(false)
    }
}
