//! A second world, whose answers have closed forms. It shows that [`Spacetime`] asks for nothing that only Kerr has.

use std::f64::consts::FRAC_PI_2;

use glam::{DMat3, DVec3, Vec3Swizzles};

use super::observer::boost;
use super::*;

/// A ball in flat space. Its light has half the frequency at the camera, as if it had climbed out of a well.
#[derive(Clone, Copy)]
pub struct Ball {
    /// The camera's distance from the centre, in radii of the ball.
    pub distance: f64,
    pub inclination: f64,
    /// A surface, or a window on another sky.
    pub end: RayEnd,
}

impl Ball {
    /// The directions of r, θ and φ at the camera.
    fn axes(&self) -> DMat3 {
        let (sin, cos) = self.inclination.sin_cos();
        DMat3::from_cols(DVec3::new(sin, 0.0, cos), DVec3::new(cos, 0.0, -sin), DVec3::Y)
    }

    /// Where a straight line along `look` first meets the ball, or else where it points.
    pub fn closed_form(&self, Look(look): Look) -> (RayEnd, DVec3) {
        let (camera, way) = (self.axes().x_axis * self.distance, self.axes() * look);
        let half_chord_squared = 1.0 - camera.reject_from(way).length_squared();
        if half_chord_squared < 0.0 || look.x > 0.0 {
            return (RayEnd::SKY, way);
        }
        (self.end, camera.reject_from(way) - way * half_chord_squared.sqrt())
    }

    /// The angle round the centre that a ray sweeps until u = 1/r is `last_u`, from u'' = −b²u in Mino time.
    fn swept_angle(&self, look: DVec3, last_u: f64) -> f64 {
        let b = self.distance * look.yz().length();
        let (mut y, longest) = ([1.0 / self.distance, -look.x, 0.0], 0.02 / (1.0 + b));
        loop {
            let [u, rate, angle] = y;
            let left = (last_u - u) / rate;
            let h = if (rate > 0.0) == (last_u > 0.0) { left.min(longest) } else { longest };
            if h.abs() < 1e-12 {
                return angle;
            }
            (y, _) = runge_kutta::step(&y, h, |&[u, rate, _]| [rate, -b * b * u, b]);
        }
    }
}

impl Spacetime for Ball {
    fn edge(&self, _: f64) -> f64 {
        (0.5 * self.distance.recip().asin()).tan()
    }

    fn ends(&self) -> [RayEnd; 2] {
        [RayEnd::SKY, self.end]
    }

    fn is_on_equator(&self) -> bool {
        self.inclination == FRAC_PI_2
    }

    fn trace<const CROSSINGS: usize>(
        &self,
        rays: &[(Look, RayEnd)],
        _: Reach,
        _: f64,
    ) -> Vec<Path<CROSSINGS>> {
        let path = |&(Look(look), end): &(Look, RayEnd)| {
            let (last_u, source_frequency) = if end == RayEnd::SKY { (0.0, 1.0) } else { (1.0, 2.0) };
            let (sin, cos) = self.swept_angle(look, last_u).sin_cos();
            let n = self.axes() * (DVec3::X * cos + look.with_x(0.0).normalize_or_zero() * sin);
            let crossings = [Crossing::default(); CROSSINGS];
            Path { escape: Escape { n, drag: 0.0 }, source_frequency, delay: None, crossings }
        };
        rays.iter().map(path).collect()
    }
}

#[test]
fn a_moving_observer_sees_a_surface_or_a_second_sky_where_straight_lines_put_it() {
    let mut random = fastrand::Rng::with_seed(4);
    let gazes = Vec::from_iter((0..500).map(|_| DVec3::from([0; 3].map(|_| random.f64() - 0.5)).normalize()));
    // At 0.6 c toward the ball.
    let (observer, azimuth) = (Observer { reference_from_rest: boost(DVec3::NEG_X * 0.75) }, 2.0);
    for end in [RayEnd::Surface, RayEnd::Sky(1)] {
        let ball = Ball { distance: 1.2, inclination: 1.0, end };
        let sights = Sight::trace(ball, (observer, azimuth), Some((2.0, 20.0)), &gazes);
        for (gaze, sight) in gazes.iter().zip(&sights) {
            let doppler = 0.8 / (1.0 + 0.6 * gaze.x);
            let look = (*gaze * doppler).with_x((gaze.x + 0.6) / (1.0 + 0.6 * gaze.x));
            let ((expected_end, place), (direction, shift)) =
                (ball.closed_form(Look(look)), sight.source.unwrap());
            assert!(sight.end == expected_end && sight.disc.is_none(), "{gaze}: {sight:?}");
            assert!(direction.distance(DMat3::from_rotation_z(azimuth) * place) < 1e-9, "{gaze}: {sight:?}");
            assert!((shift / doppler - if sight.end == end { 0.5 } else { 1.0 }).abs() < 1e-12);
        }
        assert!(sights.iter().filter(|sight| sight.end == end).count() > 10);
    }
}
