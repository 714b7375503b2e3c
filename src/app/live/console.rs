//! What the operator has open, and what a visitor may not do.

use crate::ui::Action;

const MESSAGE_SECONDS: f64 = 6.0;
/// In kiosk mode a panel that is left alone for this long closes, and so locks the keys again.
const UNATTENDED_SECONDS: f64 = 60.0;

/// The state of the operator's side of the screen.
#[derive(Default)]
pub struct Console {
    pub panel: bool,
    pub help: bool,
    /// What is wrong with the settings file, until it is mended.
    pub fault: Option<String>,
    message: Option<(String, f64)>,
    idle: f64,
}

impl Console {
    /// Whether the keys and the screen belong to visitors.
    pub fn is_locked(&self, kiosk: bool) -> bool {
        kiosk && !self.panel
    }

    /// Whether `action` may be done now.
    pub fn permits(&self, action: Action, kiosk: bool) -> bool {
        let harmless = [Action::Unlock, Action::Recentre, Action::Retreat, Action::NextChapter];
        !self.is_locked(kiosk) || harmless.contains(&action)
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
        self.idle = if touched || !self.panel { 0.0 } else { self.idle + dt };
        self.panel &= !kiosk || self.idle < UNATTENDED_SECONDS;
        self.help &= !self.is_locked(kiosk);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_kiosk_obeys_the_operator_only_while_the_panel_is_attended() {
        let mut console = Console::default();
        let guarded = [Action::Quit, Action::Back, Action::Save, Action::Panel, Action::Screenshot];
        assert!(
            guarded.iter().all(|&action| console.permits(action, false) && !console.permits(action, true))
        );
        assert!(console.permits(Action::Unlock, true));
        console.panel = true;
        console.step(UNATTENDED_SECONDS, true, true);
        assert!(console.permits(Action::Save, true));
        console.step(UNATTENDED_SECONDS, true, false);
        assert!(!console.permits(Action::Save, true));
    }
}
