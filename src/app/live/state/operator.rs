//! What the operator has open, and what a visitor may not do.

use crate::ui::{ACTIONS, Action};

/// How long a message stays on the screen.
const MESSAGE_SECONDS: f64 = 6.0;
/// In kiosk mode a panel that is left alone for this long closes, and so locks the keys again.
const UNATTENDED_SECONDS: f64 = 60.0;

/// The state of the operator's side of the screen.
#[derive(Default)]
pub struct OperatorView {
    pub panel_open: bool,
    pub help_open: bool,
    /// What is wrong with the settings file, until it is mended.
    pub settings_fault: Option<String>,
    /// With the seconds that it has left.
    message: Option<(String, f64)>,
    idle_seconds: f64,
}

impl OperatorView {
    /// Whether the keys and the screen belong to visitors.
    pub fn is_locked(&self, kiosk: bool) -> bool {
        kiosk && !self.panel_open
    }

    /// Whether `action` may be done now.
    pub fn permits(&self, action: Action, kiosk: bool) -> bool {
        !self.is_locked(kiosk) || ACTIONS.iter().any(|known| known.action == action && known.is_for_visitors)
    }

    /// Shows `message` for a while.
    pub fn say(&mut self, message: String) {
        self.message = Some((message, MESSAGE_SECONDS));
    }

    /// The message on show.
    pub fn message(&self) -> Option<&str> {
        self.message.as_ref().map(|(message, _)| message.as_str())
    }

    /// Moves on by `dt` seconds, in which the mouse or the keys were `touched` or not.
    pub fn step(&mut self, dt: f64, kiosk: bool, touched: bool) {
        self.message.take_if(|(_, left)| {
            *left -= dt;
            *left <= 0.0
        });
        self.idle_seconds = if touched || !self.panel_open { 0.0 } else { self.idle_seconds + dt };
        self.panel_open &= !kiosk || self.idle_seconds < UNATTENDED_SECONDS;
        self.help_open &= !self.is_locked(kiosk);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_kiosk_obeys_the_operator_only_while_the_panel_is_attended() {
        let mut operator = OperatorView::default();
        let guarded = [Action::Quit, Action::Back, Action::Save, Action::Panel, Action::Screenshot];
        assert!(
            guarded.iter().all(|&action| operator.permits(action, false) && !operator.permits(action, true))
        );
        assert!(operator.permits(Action::Unlock, true));
        operator.panel_open = true;
        operator.step(UNATTENDED_SECONDS, true, true);
        assert!(operator.permits(Action::Save, true));
        operator.step(UNATTENDED_SECONDS, true, false);
        assert!(!operator.permits(Action::Save, true));
    }
}
