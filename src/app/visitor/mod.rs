//! What is one visitor's own: their head, their hands and their choices. None of it is in the show's state.

mod eye_placement;
mod gaze;
mod head_tracking;
mod menu_item;
mod open_menu;
mod thrower;

pub use eye_placement::EyePlacement;
pub use gaze::Gaze;
use head_tracking::HeadTracking;
pub use head_tracking::{CAPTION_WIDTH, Card};
pub use menu_item::MenuItem;
pub use open_menu::{Chosen, MenuAim, OpenMenu, Topic, aim_on_card};
pub use thrower::CabinThrow;
use thrower::Thrower;

#[derive(Default)]
pub struct Visitor {
    pub head: HeadTracking,
    pub thrower: Thrower,
    /// In place of `tour.language`. No save keeps it.
    pub language: Option<String>,
    /// While this is open, the tour waits.
    pub menu: Option<OpenMenu>,
}

impl Visitor {
    /// Forgets all but where the headset is, and so recentres on that.
    pub fn end_visit(&mut self) {
        let left = std::mem::take(self);
        self.head.pose = left.head.pose;
    }
}
