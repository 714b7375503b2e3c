//! Beacons, measured in the pictures that are drawn of them.

use std::f64::consts::FRAC_PI_2;

use glam::{DQuat, DVec2, DVec3, UVec2};

use crate::app::{PictureSpec, Rig};
use crate::display::Encoding;
use crate::flight::Flight;
use crate::maths::shortest;
use crate::objects::{Movers, Throw};
use crate::render::{Props, Scene};
use crate::settings::Settings;
use crate::spacetime::{Kerr, Pose, Station, Velocity};
use crate::tests::pipeline::harness::TestRenderer;

const SIDE: u32 = 160;

/// A camera that hovers at r = 12, and one beacon.
struct Watch {
    offline: TestRenderer,
    settings: Settings,
    movers: Movers,
}

/// The light in a picture.
struct Sighting {
    /// In pixels from the middle, with y up.
    centre: DVec2,
    sum: DVec3,
}

impl Watch {
    /// The beacon is let go at time 0 by someone who hovers at r = 6, with `velocity` in their frame.
    fn new(sets: &[&str], thrower_inclination: f64, velocity: DVec3) -> Self {
        let plain = [
            "camera.motion=hover",
            "camera.radius=12",
            "camera.fov_deg=50",
            "disc.enabled=false",
            "effects.bloom=false",
            "beacons.trails=false",
            "sky.filter=fast",
        ];
        let settings =
            Settings::load(None, &Vec::from_iter(plain.iter().chain(sets).map(ToString::to_string))).unwrap();
        let station = Station { spin: settings.spin(), radius: 6.0, inclination: thrower_inclination };
        let thrower = Pose { station, azimuth: 0.0, time: 0.0, velocity: Velocity::hover(station).unwrap() };
        let mut movers = Movers::default();
        movers.throw(&settings, &thrower, Throw { from: DVec3::ZERO, velocity });
        Self { offline: TestRenderer::in_the_dark(), settings, movers }
    }

    /// `time` must not go back. Only the light within `radius` pixels of the middle counts.
    fn at(&mut self, time: f64, radius: f64) -> Sighting {
        let pose = Pose { time, ..Flight::new(&self.settings).pose() };
        self.movers.follow(&self.settings, &pose);
        self.offline.renderer.set_props(Props { movers: Some(self.movers.clone()), ..Props::default() });
        let rig = Rig::pinhole(&self.settings.camera, UVec2::splat(SIDE));
        let spec = PictureSpec { rig, head: DQuat::IDENTITY, supersample: 1, encoding: Encoding::Linear };
        let picture = self
            .offline
            .render_picture(Some(&Scene::still(&self.settings, pose)), &spec)
            .unwrap()
            .0
            .into_rgb32f();
        let (mut moment, mut sum) = (DVec2::ZERO, DVec3::ZERO);
        for (x, y, pixel) in picture.enumerate_pixels() {
            let place = (UVec2::new(x, SIDE - 1 - y).as_dvec2() + 0.5) - 0.5 * f64::from(SIDE);
            let light = glam::Vec3::from(pixel.0).as_dvec3() * f64::from(place.length() < radius);
            (moment, sum) = (moment + place * light.x, sum + light);
        }
        Sighting { centre: moment / sum.x, sum }
    }
}

/// A beacon's brightness is drawn as the square root of its shift, and its colour stops changing at a deep red.
#[test]
fn a_beacon_dropped_into_a_still_hole_reddens_with_an_e_folding_time_of_4_m() {
    // Its clock is so slow that it does not flash again.
    let sets = ["hole.spin=0", "camera.inclination_deg=90", "flight.time_scale=22"];
    let mut watch = Watch::new(&sets, FRAC_PI_2, DVec3::ZERO);
    let [early, middle, late, last] = [14.0, 38.0, 56.0, 62.0].map(|time| watch.at(time, 30.0).sum);
    assert!(
        early.z > early.x && middle.x > 2.0 * middle.z && late.x > 8.0 * late.y,
        "{early} {middle} {late}"
    );
    let e_folding_time = 6.0 / (2.0 * (late.x / last.x).ln());
    println!("e-folding time {e_folding_time:.3} M");
    assert!((e_folding_time / 4.0 - 1.0).abs() < 0.02, "{e_folding_time}");
    assert_eq!(watch.at(120.0, 80.0).sum, DVec3::ZERO);
}

#[test]
fn a_beacon_with_no_angular_momentum_ends_up_circling_with_the_horizon() {
    for (spin, from, to) in [(0.9, 68.0, 80.0), (0.999, 180.0, 204.0)] {
        let mut watch =
            Watch::new(&[&format!("hole.spin={spin}"), "camera.inclination_deg=0"], 0.9, DVec3::ZERO);
        let times = (0..=6).map(|step| from + (to - from) * f64::from(step) / 6.0);
        let angles = Vec::from_iter(times.map(|time| watch.at(time, 45.0).centre.to_angle()));
        let rate = angles.windows(2).map(|pair| shortest(pair[1] - pair[0])).sum::<f64>() / (to - from);
        let horizon_rate = spin / (2.0 * Kerr { spin }.outer_horizon());
        println!("spin {spin}: {rate:.4} against {horizon_rate:.4}");
        assert!((rate / horizon_rate - 1.0).abs() < 0.02, "{rate} against {horizon_rate}");
    }
}

/// On the circular orbit at r = 6, seen from the pole, a second of its own takes √2 of the camera's coordinate time.
#[test]
fn a_beacon_flashes_once_a_second_by_its_own_clock_and_leaves_a_trail_behind_it() {
    let sets = ["hole.spin=0", "camera.inclination_deg=0", "camera.fov_deg=100", "flight.time_scale=3"];
    let mut watch = Watch::new(&sets, FRAC_PI_2, 0.5 * DVec3::Z);
    let period = 3.0 * 2f64.sqrt();
    let levels =
        Vec::from_iter((0..12).map(|step| watch.at(40.0 + period * f64::from(step) / 6.0, 80.0).sum.z));
    let (least, most) =
        levels.iter().fold((f64::MAX, 0.0), |(least, most), &level| (level.min(least), level.max(most)));
    assert!(most > 3.0 * least, "{levels:?}");
    assert!((0..6).all(|step| (levels[step + 6] / levels[step] - 1.0).abs() < 0.1), "{levels:?}");

    let bare = watch.at(60.0, 80.0);
    watch.settings.beacons.trails = true;
    let trailed = watch.at(60.0, 80.0);
    let trail = trailed.centre * trailed.sum.x - bare.centre * bare.sum.x;
    assert!((-1.2..-0.2).contains(&bare.centre.angle_to(trail)), "{} {trail}", bare.centre);
}
