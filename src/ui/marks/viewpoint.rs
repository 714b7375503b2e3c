//! Where places in the cabin lie on one view's picture.

use egui::{Pos2, Rect, Vec2, vec2};
use glam::{DQuat, DVec3};

use crate::render::{Optics, View};

/// The font size on a screen, as a share of its height, where a narrow screen counts as less high.
const FLAT_FONT: f32 = 1.0 / 34.0;
const MOST_HEIGHT_PER_WIDTH: f32 = 0.75;
/// The same in radians: in a headset, and on a dome or in a panorama.
const WORN_FONT: f64 = 0.034;
const WIDE_FONT: f64 = 0.045;
const LEAST_FONT: f32 = 7.0;

#[derive(Clone, Copy)]
pub struct Viewpoint<'a> {
    pub view: &'a View,
    /// Where the view is shown, in points.
    pub area: Rect,
    /// The turn of a head that looks straight ahead.
    pub ahead: DQuat,
    /// How near the comfort limit lets anything seem, in M.
    pub least_distance: f64,
    /// A wearer's eye among the things in the room, in metres.
    pub eye_in_room: DVec3,
}

/// A flat board that faces the viewer. It takes offsets in points from its middle to the picture.
pub(super) struct Billboard<'a> {
    viewpoint: Viewpoint<'a>,
    pub middle: Pos2,
    /// Its middle, and a step of one point to the right and down. None on a screen, to which it is parallel.
    axes: Option<[DVec3; 3]>,
    is_in_room: bool,
}

impl<'a> Viewpoint<'a> {
    /// Whether the picture is looked at as a whole, as on a screen.
    pub(super) fn is_flat(&self) -> bool {
        matches!(self.view.optics, Optics::Pinhole { .. }) && !self.view.worn
    }

    pub(super) fn points_per_radian(&self) -> f64 {
        f64::from(self.area.width()) / f64::from(self.view.size.x) / self.view.pixel_angle()
    }

    pub(super) fn font_size(&self) -> f32 {
        let size = if self.is_flat() {
            FLAT_FONT * self.area.height().min(MOST_HEIGHT_PER_WIDTH * self.area.width())
        } else {
            (self.points_per_radian() * if self.view.worn { WORN_FONT } else { WIDE_FONT }) as f32
        };
        size.round().max(LEAST_FONT)
    }

    /// Where this eye sees a place, as `shaders/common/stereo.glsl` has it.
    pub(super) fn point(&self, place: DVec3) -> Option<Pos2> {
        let ((gaze, distance), view) = (place.normalize_and_length(), self.view);
        let eye = match view.optics {
            Optics::Equirect => {
                gaze.cross(view.orientation * DVec3::Y) * view.eye.dot(view.orientation * DVec3::X)
            }
            _ => view.eye,
        };
        let shift = eye * (distance.powi(4) + self.least_distance.powi(4)).powf(-0.25);
        let along = gaze.dot(shift);
        self.point_along(
            gaze * (along + (1.0 - shift.length_squared() + along * along).max(0.0).sqrt()) - shift,
        )
    }

    fn point_along(&self, gaze: DVec3) -> Option<Pos2> {
        let share = self.view.place_of(gaze).filter(|share| share.is_finite())?.as_vec2();
        Some(self.area.lerp_inside(vec2(share.x, share.y)))
    }

    /// Whether a line between two points would cross a panorama's seam, and so the whole picture.
    pub(super) fn is_torn(&self, from: Pos2, to: Pos2) -> bool {
        self.view.optics == Optics::Equirect && (from.x - to.x).abs() > 0.5 * self.area.width()
    }

    /// The directions of right and down, for one who looks at `place` with an upright head.
    pub(super) fn axes_at(&self, place: DVec3) -> [DVec3; 2] {
        let right = place.cross(self.ahead * DVec3::Y).normalize_or(self.ahead * DVec3::X);
        [right, place.normalize().cross(right)]
    }

    /// The billboard round a place. With `is_in_room`, that is in metres.
    pub(super) fn billboard_at(&self, place: DVec3, is_in_room: bool) -> Option<Billboard<'a>> {
        let [right, down] = self.axes_at(place).map(|axis| axis * place.length() / self.points_per_radian());
        let axes = (!self.is_flat()).then_some([place, right, down]);
        let billboard = Billboard { viewpoint: *self, middle: Pos2::ZERO, axes, is_in_room };
        Some(Billboard { middle: billboard.point_of(place)?, ..billboard })
    }

    /// The billboard round a point of a screen.
    pub(super) fn flat_billboard(&self, middle: Pos2) -> Billboard<'a> {
        Billboard { viewpoint: *self, middle, axes: None, is_in_room: false }
    }
}

impl Billboard<'_> {
    fn point_of(&self, place: DVec3) -> Option<Pos2> {
        let viewpoint = &self.viewpoint;
        if self.is_in_room {
            viewpoint.point_along(place - viewpoint.eye_in_room)
        } else {
            viewpoint.point(place)
        }
    }

    fn try_point(&self, offset: Vec2) -> Option<Pos2> {
        let Some([middle, right, down]) = self.axes else { return Some(self.middle + offset) };
        let point = self.point_of(middle + right * f64::from(offset.x) + down * f64::from(offset.y))?;
        (!self.viewpoint.is_torn(self.middle, point)).then_some(point)
    }

    /// Whether all of this part of it can be drawn.
    pub fn holds(&self, part: Rect) -> bool {
        let corners = [part.left_top(), part.right_top(), part.left_bottom(), part.right_bottom()];
        corners.into_iter().all(|corner| self.try_point(corner.to_vec2()).is_some())
    }

    /// Where a point of the billboard lies on the picture.
    pub fn point(&self, on_board: Pos2) -> Pos2 {
        self.try_point(on_board.to_vec2()).unwrap_or(self.middle)
    }
}
