//! The audience's camera, and the path that their diagram shows.

use glam::{DVec2, DVec3, UVec2};

use super::gaze::Gaze;
use crate::app::Rig;
use crate::gpu::Rect;
use crate::maths::uptake;
use crate::settings::{Layout, Projection, Settings};
use crate::spacetime::Pose;

/// Long enough to take out a head's tremor, and short enough to show what the wearer is talking about.
const SMOOTHING_SECONDS: f64 = 0.35;
/// A view is never made narrower than this many pixels to save time.
const LEAST_WIDTH: f64 = 720.0;
const PATH_POINTS: usize = 160;
/// The path gets a new point after this share of its distance from the hole.
const PATH_STRIDE: f64 = 0.035;

/// What the audience sees from.
#[derive(Default)]
pub struct Audience {
    gaze: Gaze,
    /// Where the mouse has turned the independent camera.
    own: Gaze,
    path: Vec<DVec3>,
}

impl Audience {
    /// Follows the `wearer`, or with none the mouse, which has dragged the sky by these radians.
    pub fn look(&mut self, dt: f64, wearer: Option<Gaze>, dragged: DVec2) {
        if wearer.is_none() {
            [self.own, self.gaze] = [self.own, self.gaze].map(|gaze| gaze.turned(dragged.x, dragged.y));
        }
        self.gaze = self.gaze.toward(wearer.unwrap_or(self.own), uptake(dt, SMOOTHING_SECONDS));
    }

    /// Turns the independent camera back to the hole.
    pub fn recentre(&mut self) {
        self.own = Gaze::default();
    }

    /// Where the camera looks, in the cabin.
    pub fn gaze(&self) -> Gaze {
        self.gaze
    }

    /// Extends the path to `pose`. With none, the picture is dark for a jump, and the path starts afresh.
    pub fn travel(&mut self, pose: Option<Pose>) {
        let Some(Pose { station, azimuth, .. }) = pose else { return self.path.clear() };
        let (sin, cos) = station.inclination.sin_cos();
        let here = station.radius * (DVec2::from_angle(azimuth) * sin).extend(cos);
        if matches!(self.path[..], [.., before, _] if before.distance(here) < PATH_STRIDE * station.radius) {
            self.path.pop();
        } else if self.path.len() == PATH_POINTS {
            self.path.remove(0);
        }
        self.path.push(here);
    }

    /// The recent path, ending at the present place.
    pub fn path(&self) -> &[DVec3] {
        &self.path
    }
}

/// How many pixels the audience's views may have.
#[derive(Clone, Copy)]
pub enum Allowance {
    /// This share of the window's, along each side.
    Share(f64),
    /// This many in all.
    Pixels(f64),
}

/// The rig for a window of `size`, and the part of the window that it fills.
pub fn framing(settings: &Settings, size: UVec2, allowance: Allowance) -> (Rig, Rect) {
    let (layout, projection) = (settings.audience.stereo, settings.audience.projection);
    let arrangement = Rig::arrangement(layout);
    let mut panel = (size / arrangement).max(UVec2::ONE);
    panel = match projection {
        Projection::Pinhole => panel,
        Projection::Equirect => panel.min(UVec2::new(2 * panel.y, panel.x.div_ceil(2))),
        Projection::Fisheye => UVec2::splat(panel.min_element()),
    };
    let filled = panel * arrangement;
    let views = if layout == Layout::Mono { 1.0 } else { 2.0 };
    let share = match allowance {
        Allowance::Share(share) => share,
        Allowance::Pixels(pixels) => (pixels / (views * panel.as_dvec2().element_product())).sqrt().min(1.0),
    };
    let share = share.max((LEAST_WIDTH / f64::from(filled.x)).min(1.0));
    let view = (panel.as_dvec2() * share).round().as_uvec2().max(UVec2::ONE);
    let rig = Rig { layout, projection, ..Rig::pinhole(&settings.camera, view) };
    (rig, Rect { corner: size.saturating_sub(filled) / 2, size: filled })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::flight::Flight;

    const SCREEN: UVec2 = UVec2::new(1920, 1080);

    #[test]
    fn the_view_keeps_to_its_allowance_but_stays_sharp() {
        let size = |window, allowance| framing(&Settings::default(), window, allowance).0.size.to_array();
        assert_eq!(size(SCREEN, Allowance::Pixels(1280.0 * 720.0)), [1280, 720]);
        assert_eq!(size(SCREEN, Allowance::Pixels(1e8)), [1920, 1080]);
        assert_eq!(size(SCREEN, Allowance::Pixels(1e3)), [720, 405]);
        assert_eq!(size(UVec2::new(400, 1), Allowance::Share(0.25)), [400, 1]);
    }

    #[test]
    fn a_panorama_keeps_its_shape_in_any_window() {
        let mut settings = Settings::default();
        (settings.audience.projection, settings.audience.stereo) = (Projection::Equirect, Layout::TopBottom);
        let (rig, area) = framing(&settings, SCREEN, Allowance::Share(1.0));
        assert_eq!(rig.size, UVec2::new(1080, 540));
        assert_eq!(area, Rect { corner: UVec2::new(420, 0), size: UVec2::splat(1080) });
    }

    #[test]
    fn a_shaking_head_is_calmed_and_a_turn_is_followed() {
        let mut audience = Audience::default();
        for frame in 0..180 {
            let yaw = 0.1 * (f64::from(frame) * 0.35).cos();
            audience.look(1.0 / 90.0, Some(Gaze { yaw, pitch: 0.0 }), DVec2::ONE);
            assert!(audience.gaze().yaw.abs() < 0.02);
        }
        audience.look(3.0, Some(Gaze { yaw: 1.0, pitch: 0.0 }), DVec2::ZERO);
        assert!((audience.gaze().yaw - 1.0).abs() < 1e-3);
    }

    #[test]
    fn the_path_stays_bounded() {
        let (mut audience, pose) = (Audience::default(), Flight::new(&Settings::default()).pose());
        (0..10_000).for_each(|step| audience.travel(Some(Pose { azimuth: 0.01 * f64::from(step), ..pose })));
        assert_eq!(audience.path().len(), PATH_POINTS);
    }
}
