//! A view: one picture's projection, which gives each pixel a direction of gaze. An eye, the audience's
//! screen, a panorama and a dome are all views.

use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::Arc;

use glam::{DMat4, DQuat, DVec2, DVec3, UVec2, Vec2};

pub(super) use crate::spirv::glsl::View as ViewBlock;

/// The most views that one frame can have: two eyes, and two for the audience.
pub const MOST_VIEWS: usize = 4;
/// The distance between a visitor's eyes, in metres, where no headset measures it.
pub const USUAL_PUPIL_DISTANCE: f64 = 0.063;
/// The side of the square of pixels that one workgroup shades.
pub(super) const TILE: u32 = 8;
/// In a view narrower than this, in tangents, stars and halos keep their size in pixels and not their angle,
/// as in a telescope.
const NAKED_EYE_FIELD: f64 = 1.2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Optics {
    /// Tangents of the left, right, upper and lower edges; left and down are negative.
    Pinhole { tangents: [f64; 4] },
    /// The whole sphere, with straight ahead in the middle.
    Equirect,
    /// The hemisphere ahead, equidistant, in the circle that fits the picture.
    Fisheye,
}

impl Optics {
    /// A centred pinhole with square pixels and this horizontal field, in radians.
    pub fn pinhole(field: f64, size: UVec2) -> Self {
        let half = (0.5 * field).tan() * size.as_dvec2() / f64::from(size.x);
        Self::Pinhole { tangents: [-half.x, half.x, half.y, -half.y] }
    }
}

#[derive(Clone, Debug)]
pub struct View {
    pub optics: Optics,
    pub size: UVec2,
    /// From the view's axes to the cabin's. Both have x right, y up, and -z ahead.
    pub orientation: DQuat,
    /// The eye in the cabin, in M, from the point that the lens is traced at.
    pub eye: DVec3,
    /// Triangles, in a pinhole's tangents, outside which a headset shows nothing. Empty shows all.
    pub visible: Arc<[Vec2]>,
    /// Whether this is one of the wearer's eyes, which alone get the comfort vignette.
    pub worn: bool,
    /// Whether this is an audience's view that shows what the wearer sees, and so may share the eyes' shading.
    pub mirrors_wearer: bool,
}

/// How many tiles cover a picture, across and down.
pub(super) fn tiles_of(size: UVec2) -> UVec2 {
    (size + (TILE - 1)) / TILE
}

impl View {
    pub fn new(optics: Optics, size: UVec2, orientation: DQuat, eye: DVec3) -> Self {
        Self { optics, size, orientation, eye, visible: Arc::default(), worn: false, mirrors_wearer: false }
    }

    /// This view as an eye of a headset.
    pub fn in_headset(self) -> Self {
        Self { worn: true, ..self }.off_centre()
    }

    /// Exactly at the centre a view would need other pipelines. This one never is, so nothing is compiled as the guide
    /// brings the eyes together.
    pub(super) fn off_centre(self) -> Self {
        Self { eye: if self.eye == DVec3::ZERO { 1e-12 * DVec3::X } else { self.eye }, ..self }
    }

    /// This view as it is drawn beside a frame's `views`. A wearer's mirror moves as the head leans, since the shared
    /// picture's layers could not be shifted back so far. It does so whether it is foveated or not, so that it never
    /// jumps.
    pub(super) fn beside(&self, views: &[Self]) -> Self {
        match head_among(views).filter(|_| self.mirrors_wearer) {
            Some(head) => Self { eye: self.eye + head, ..self.clone() }.off_centre(),
            None => self.clone(),
        }
    }

    pub(super) fn is_pinhole(&self) -> bool {
        matches!(self.optics, Optics::Pinhole { .. })
    }

    /// The top left corner in the projection's own coordinates, and the way to the bottom right.
    pub(super) fn extent(&self) -> (DVec2, DVec2) {
        let centred = |half: DVec2| (half * DVec2::new(-1.0, 1.0), half * DVec2::new(2.0, -2.0));
        match self.optics {
            Optics::Pinhole { tangents: [left, right, up, down] } => {
                (DVec2::new(left, up), DVec2::new(right - left, down - up))
            }
            Optics::Equirect => centred(DVec2::new(PI, FRAC_PI_2)),
            Optics::Fisheye => centred(FRAC_PI_2 * self.size.as_dvec2() / f64::from(self.size.min_element())),
        }
    }

    /// The angle of a pixel in the middle of the view.
    pub fn pixel_angle(&self) -> f64 {
        self.extent().1.x / f64::from(self.size.x)
    }

    /// Where a gaze in the cabin lies, in shares of the view's width and height. None if that is behind a pinhole or
    /// outside a dome. It may lie beyond a pinhole's edges.
    pub fn place_of(&self, gaze: DVec3) -> Option<DVec2> {
        let (gaze, (corner, span)) = (self.orientation.inverse() * gaze.normalize(), self.extent());
        let projected = match self.optics {
            Optics::Pinhole { .. } => (gaze.z < -0.1).then(|| gaze.truncate() / -gaze.z)?,
            Optics::Equirect => DVec2::new(gaze.x.atan2(-gaze.z), gaze.y.clamp(-1.0, 1.0).asin()),
            Optics::Fisheye => (gaze.z <= 0.0)
                .then(|| gaze.truncate().normalize_or_zero() * gaze.angle_between(DVec3::NEG_Z))?,
        };
        Some((projected - corner) / span)
    }

    /// The factor, at most 1, by which the angular size of stars, spikes and bloom shrinks in a narrow view.
    pub(super) fn zoom(&self) -> f64 {
        (self.extent().1.x / NAKED_EYE_FIELD).min(1.0)
    }

    /// The axis of a cone in the cabin that holds the whole view, and its half-angle.
    pub(super) fn cone(&self) -> (DVec3, f64) {
        let (axis, angle) = match self.optics {
            Optics::Pinhole { tangents: [left, right, up, down] } => {
                let corners = [(left, up), (right, up), (left, down), (right, down)]
                    .map(|(x, y)| DVec3::new(x, y, -1.0).normalize());
                let axis = corners.iter().sum::<DVec3>().normalize();
                (axis, corners.iter().map(|corner| corner.angle_between(axis)).fold(0.0, f64::max))
            }
            Optics::Equirect => (DVec3::NEG_Z, PI),
            Optics::Fisheye => (DVec3::NEG_Z, FRAC_PI_2),
        };
        (self.orientation * axis, angle)
    }

    /// The inward normals in the cabin of a pinhole's four sides. Other views have no sides, and give zeros.
    pub(super) fn side_normals(&self) -> [DVec3; 4] {
        let Optics::Pinhole { tangents: [left, right, up, down] } = self.optics else {
            return [DVec3::ZERO; 4];
        };
        [[1.0, 0.0, left], [-1.0, 0.0, -right], [0.0, -1.0, -up], [0.0, 1.0, down]]
            .map(|normal| self.orientation * DVec3::from(normal).normalize())
    }

    pub(super) fn tiles(&self) -> UVec2 {
        tiles_of(self.size)
    }

    /// The tiles that can be seen, row by row, each as x | y << 16.
    pub(super) fn visible_tiles(&self) -> Vec<u32> {
        let (tiles, (corner, span)) = (self.tiles(), self.extent());
        let mut shown = vec![self.visible.is_empty(); tiles.element_product() as usize];
        let in_tiles =
            |point: Vec2| (point.as_dvec2() - corner) / span * self.size.as_dvec2() / f64::from(TILE);
        for triangle in self.visible.chunks_exact(3) {
            let [a, b, c] = [0, 1, 2].map(|i| in_tiles(triangle[i]));
            let turn = (b - a).perp_dot(c - a).signum();
            let (low, high) =
                ((a.min(b).min(c) - 1.0).as_uvec2(), (a.max(b).max(c) + 2.0).as_uvec2().min(tiles));
            for (x, y) in (low.y..high.y).flat_map(|y| (low.x..high.x).map(move |x| (x, y))) {
                let centre = UVec2::new(x, y).as_dvec2() + 0.5;
                // A tile counts if its centre is within 1.2 tiles of the triangle: half its diagonal, and a margin
                // for the compositor's last-moment reprojection.
                let near = |(from, to): (DVec2, DVec2)| {
                    turn * (to - from).perp_dot(centre - from) >= -1.2 * from.distance(to)
                };
                shown[(y * tiles.x + x) as usize] |= [(a, b), (b, c), (c, a)].into_iter().all(near);
            }
        }
        let in_circle = |tile: UVec2| {
            let centre = (tile.as_dvec2() + 0.5) * f64::from(TILE) - 0.5 * self.size.as_dvec2();
            self.optics != Optics::Fisheye || centre.length() < f64::from(self.size.min_element() / 2 + TILE)
        };
        let all = (0..tiles.y).flat_map(|y| (0..tiles.x).map(move |x| UVec2::new(x, y)));
        all.zip(shown)
            .filter(|&(tile, shown)| shown && in_circle(tile))
            .map(|(tile, _)| tile.x | tile.y << 16)
            .collect()
    }

    pub(super) fn block(&self) -> ViewBlock {
        let (corner, span) = self.extent();
        ViewBlock {
            cabin_from_view: DMat4::from_quat(self.orientation).as_mat4(),
            eye: self.eye.as_vec3(),
            zoom: self.zoom() as f32,
            corner: corner.as_vec2(),
            pitch: (span / self.size.as_dvec2()).as_vec2(),
            size: self.size,
            tiles: self.tiles(),
            coarseness: 1.0,
            ..ViewBlock::default()
        }
    }
}

/// The point between the wearer's eyes, if they are among these views.
pub(super) fn head_among(views: &[View]) -> Option<DVec3> {
    let eyes = || views.iter().filter(|view| view.worn).map(|view| view.eye);
    Some(eyes().next()?.midpoint(eyes().next_back()?))
}

/// The wearer's views, or with none all of them. The audience's join only some of a wearer's frames, so they must
/// decide nothing that the wearer sees.
pub(super) fn leading(views: &[View]) -> impl Iterator<Item = &View> {
    let has_wearer = views.iter().any(|view| view.worn);
    views.iter().filter(move |view| view.worn == has_wearer)
}

/// Puts at the front of `kept` one item that suits each of `views`, in their order, and makes those that it lacks.
///
/// The others stay behind them, up to [`MOST_VIEWS`] in all, and the one unused for longest goes first. So frames
/// for the eyes and frames for the window can take turns, and neither makes anything anew.
pub(super) fn assign_to_views<T>(
    kept: &mut Vec<T>,
    views: &[View],
    suits: impl Fn(&T, &View) -> bool,
    mut make: impl FnMut(&View) -> anyhow::Result<T>,
) -> anyhow::Result<()> {
    let mut take = |view| kept.iter().position(|item| suits(item, view)).map(|index| kept.remove(index));
    let found = Vec::from_iter(views.iter().map(&mut take));
    // Spares go before anything is made, so that memory does not peak.
    kept.truncate(MOST_VIEWS.saturating_sub(views.len()));
    for (index, (item, view)) in found.into_iter().zip(views).enumerate() {
        kept.insert(index, item.map_or_else(|| make(view), Ok)?);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn views_that_take_turns_keep_what_was_made_for_them() {
        let (mut kept, mut made) = (Vec::new(), 0);
        let mut frame = |widths: &[u32]| {
            let view =
                |&width| View::new(Optics::Equirect, UVec2::splat(width), DQuat::IDENTITY, DVec3::ZERO);
            let views = Vec::from_iter(widths.iter().map(view));
            let make = |view: &View| {
                made += 1;
                Ok(view.size.x)
            };
            assign_to_views(&mut kept, &views, |&width, view| width == view.size.x, make).unwrap();
            assert!(kept.starts_with(widths) && kept.len() <= MOST_VIEWS);
            made
        };
        let frames: [&[u32]; 7] = [&[9, 9, 3], &[5], &[9, 9], &[5], &[9, 9, 3], &[8, 8, 2], &[9]];
        assert_eq!(frames.map(&mut frame), [3, 4, 4, 4, 4, 7, 7]);
    }

    #[test]
    fn a_visibility_mask_keeps_every_tile_that_it_touches_and_drops_the_corners() {
        let size = UVec2::splat(800);
        let mut view = View::new(Optics::pinhole(FRAC_PI_2, size), size, DQuat::IDENTITY, DVec3::ZERO);
        assert_eq!(view.visible_tiles().len(), 100 * 100);
        view.visible = [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::X, Vec2::NEG_Y, Vec2::NEG_X].into();
        let tiles = view.visible_tiles();
        for (x, y) in (0..100u32).flat_map(|y| (0..100u32).map(move |x| (x, y))) {
            let from_centre = (f64::from(x) - 49.5).abs() + (f64::from(y) - 49.5).abs();
            let listed = tiles.binary_search(&(x | y << 16)).is_ok();
            assert!(if listed { from_centre < 53.0 } else { from_centre > 51.0 }, "tile {x}, {y}");
        }
    }
}
