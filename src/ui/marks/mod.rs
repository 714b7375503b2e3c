//! Lines, words and pictures that stand among the scene, and are drawn over each view from its own eye.
//!
//! A *place* here is a gaze in the cabin, from between the eyes, times the distance in M at which stereo puts it.

mod drawings;
mod paint;
mod viewpoint;

use std::sync::Arc;

use egui::{Color32, Vec2};
use glam::DVec3;

use super::picture::Picture;
pub use drawings::{DrawingSpace, drawing};
pub use paint::draw_marks;
pub use viewpoint::Viewpoint;

/// Words are caption keys, or literal.
#[derive(Clone)]
pub enum Mark {
    Line {
        places: Vec<DVec3>,
        colour: Color32,
    },
    /// A ball of this radius in M, or of the `least` in font sizes if that is more.
    Dot {
        place: DVec3,
        radius: f64,
        least: f32,
        colour: Color32,
    },
    /// Small words, on this `side` of a place: x is right and y is down.
    Name {
        place: DVec3,
        side: Vec2,
        words: String,
        colour: Color32,
    },
    /// Words on a card, at the end of a line that leads from `place` away from `hole`. With a ring, that is the
    /// `outline`, or with no outline a small circle.
    Label {
        place: DVec3,
        hole: DVec3,
        ring: Option<Vec<DVec3>>,
        words: String,
    },
    /// `size` is its greatest height, as a share of a screen's.
    Picture {
        picture: Arc<Picture>,
        place: PicturePlace,
        size: f32,
        words: Option<String>,
    },
}

/// Where a picture stands.
#[derive(Clone, Copy)]
pub enum PicturePlace {
    /// -1 is left of the hole, 0 in front of it, and 1 to its right.
    Side(i8),
    /// Far to the left, where nothing else is written.
    Corner,
}
