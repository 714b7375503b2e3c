//! The latest views of the headset and of the window.
//!
//! Not every frame has both, but a new scene must become ready for both at once, or it would come and go.

use glam::{DQuat, UVec2};

use super::framing::{PixelBudget, framing};
use crate::render::{Optics, View};
use crate::settings::Settings;

/// Until a display has had a frame, its views are taken to be like these.
const USUAL_EYE_FIELD: f64 = 1.7;
const USUAL_WINDOW_SIZE: UVec2 = UVec2::new(1280, 720);

#[derive(Default)]
pub struct KnownViews {
    eyes: Vec<View>,
    audience: Vec<View>,
    /// Whether the eyes had depth images.
    pub has_depth: bool,
}

impl KnownViews {
    /// A guess, for a session with eyes of this size, if any, and perhaps a window.
    pub fn expected(settings: &Settings, eye_size: Option<UVec2>, has_depth: bool, has_window: bool) -> Self {
        let eye = |size| {
            View::new(Optics::pinhole(USUAL_EYE_FIELD, size), size, DQuat::IDENTITY, Default::default())
                .in_headset()
        };
        let (rig, _) = framing(settings, USUAL_WINDOW_SIZE, PixelBudget::Share(1.0));
        let mut audience = rig.views(DQuat::IDENTITY, settings.stereo.eye_distance);
        audience.retain(|_| has_window);
        Self { eyes: eye_size.map(eye).into_iter().collect(), audience, has_depth }
    }

    /// Takes a frame's views, and whether its eyes have depth images.
    pub fn note(&mut self, views: &[View], has_depth: bool) {
        let (eyes, audience): (Vec<View>, Vec<View>) = views.iter().cloned().partition(|view| view.worn);
        if !eyes.is_empty() {
            (self.eyes, self.has_depth) = (eyes, has_depth);
        }
        if !audience.is_empty() {
            self.audience = audience;
        }
    }

    pub fn all(&self) -> Vec<View> {
        [&self.eyes[..], &self.audience].concat()
    }

    pub fn has_eyes(&self) -> bool {
        !self.eyes.is_empty()
    }
}
