//! Keeping the window's full-screen state and its pointer as the settings ask.

use crate::app::live::state::World;
use crate::display::Window;
use crate::settings::Audience;

/// What the window was last told.
pub struct WindowMode {
    /// Whether to fill a monitor, and which.
    fullscreen: (bool, u32),
    pointer_visible: bool,
}

impl WindowMode {
    /// For a window that was opened with these settings.
    pub fn new(audience: &Audience) -> Self {
        Self { fullscreen: (audience.fullscreen, audience.monitor), pointer_visible: true }
    }

    /// Tells `window` whatever has changed.
    pub fn apply(&mut self, window: &Window, world: &World, has_headset: bool) {
        let Audience { fullscreen, monitor, .. } = world.show.base.audience;
        if std::mem::replace(&mut self.fullscreen, (fullscreen, monitor)) != self.fullscreen {
            window.set_fullscreen(fullscreen, monitor);
        }
        // A full screen beside a headset is only for watching, and a pointer would spoil it.
        let visible = !(fullscreen && has_headset) || world.operator.panel_open;
        if std::mem::replace(&mut self.pointer_visible, visible) != visible {
            window.set_pointer(visible);
        }
    }
}
