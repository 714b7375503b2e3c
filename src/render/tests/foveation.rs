//! A foveated eye against the same picture with every pixel shaded alike.

use glam::{DQuat, DVec2, DVec3, UVec2};
use image::Rgb32FImage;

use crate::app::offline::Viewer;
use crate::app::{OfflineRenderer, PictureSpec, Rig};
use crate::display::Encoding;
use crate::flight::Flight;
use crate::objects::{Capsule, Figure};
use crate::render::{Props, Scene, SkyAssets};
use crate::settings::{Foveation, Settings};
use crate::sky::{SkyMap, Star};
use crate::tests::pipeline::harness::TestRenderer;

const FIELD_DEG: f64 = 95.0;

fn settings(sets: &[&str]) -> Settings {
    let sets = Vec::from_iter(["effects.dither=false"].iter().chain(sets).map(ToString::to_string));
    let mut settings = Settings::load(None, &sets).unwrap();
    settings.camera.fov_deg = FIELD_DEG;
    settings
}

/// One eye's picture.
struct Eye(Rgb32FImage);

impl Eye {
    fn draw(
        offline: &mut OfflineRenderer,
        settings: &Settings,
        side: u32,
        encoding: Encoding,
        props: Props,
    ) -> Self {
        let rig = Rig::pinhole(&settings.camera, UVec2::splat(side));
        let spec = PictureSpec { rig, head: Rig::aim(&settings.camera), supersample: 1, encoding };
        // A slow orbit, so that stars have the short trails that they have live.
        let scene = Scene { sweep: 1e-3, ..Scene::still(settings, Flight::new(settings).pose()) };
        offline.renderer.set_props(props);
        let picture = offline.render_for(Viewer::Wearer, Some(&scene), &spec, &mut [], None);
        Self(picture.unwrap().0.into_rgb32f())
    }

    /// The foveated picture, and the unfoveated one.
    fn pair(
        offline: &mut OfflineRenderer,
        settings: &Settings,
        side: u32,
        encoding: Encoding,
        props: Props,
    ) -> [Self; 2] {
        let mut alike = settings.clone();
        alike.quality.foveation = Foveation::Off;
        [settings, &alike].map(|settings| Self::draw(offline, settings, side, encoding, props.clone()))
    }

    /// Each pixel's gaze in the view's axes, and its colour.
    fn pixels(&self) -> impl Iterator<Item = (DVec3, DVec3)> {
        let half = f64::from(self.0.width()) / 2.0;
        self.0.enumerate_pixels().map(move |(x, y, colour)| {
            let tangents =
                ((UVec2::new(x, y).as_dvec2() + 0.5) / half - 1.0) * (FIELD_DEG / 2.0).to_radians().tan();
            (
                (tangents * DVec2::new(1.0, -1.0)).extend(-1.0).normalize(),
                glam::Vec3::from(colour.0).as_dvec3(),
            )
        })
    }

    /// The flux that passes a `window`, which gives each gaze a weight.
    fn flux(&self, window: impl Fn(DVec3) -> f64) -> f64 {
        self.pixels().map(|(gaze, colour)| window(gaze) * colour.element_sum() * -gaze.z.powi(3)).sum()
    }
}

/// The peak signal-to-noise ratio between two pictures, over the gazes that `counts` accepts.
fn decibels([a, b]: &[Eye; 2], counts: impl Fn(DVec3) -> bool) -> f64 {
    let pairs = a.pixels().zip(b.pixels()).filter(|((gaze, _), _)| counts(*gaze));
    let errors = Vec::from_iter(pairs.map(|((_, a), (_, b))| a.distance_squared(b) / 3.0));
    assert!(errors.len() > 100);
    -10.0 * (errors.iter().sum::<f64>() / errors.len() as f64).log10()
}

fn within(degrees: f64, axis: DVec3) -> impl Fn(DVec3) -> bool {
    move |gaze| gaze.dot(axis) >= degrees.to_radians().cos()
}

fn coarsest() -> Props {
    Props { rim_coarseness: Some(4.0), ..Props::default() }
}

#[test]
fn an_eye_is_within_42_decibels_in_its_middle_and_38_outside() {
    let mut offline = TestRenderer::open(&settings(&[]));
    for sets in [&[][..], &["camera.yaw_deg=25"], &["camera.radius=12"]] {
        let pair = Eye::pair(&mut offline, &settings(sets), 1024, Encoding::Display, Props::default());
        let is_middle = within(20.0, DVec3::NEG_Z);
        let (middle, outside) = (decibels(&pair, &is_middle), decibels(&pair, |gaze| !is_middle(gaze)));
        println!("{sets:?}: {middle:.1} dB in the middle, {outside:.1} dB outside");
        assert!(middle >= 42.0 && (38.0..50.0).contains(&outside), "{sets:?}: {middle}, {outside}");
    }
}

#[test]
fn the_sharp_part_goes_where_the_eyes_look_unless_the_settings_hold_it_to_the_lens() {
    let mut settings = settings(&["lens.model=none", "effects.bloom=false", "stars.catalog=none"]);
    let mut offline = TestRenderer::open(&settings);
    let gaze = DQuat::from_rotation_y(0.55) * DVec3::NEG_Z;
    for (foveation, sharp, coarse) in
        [(Foveation::Gaze, gaze, DVec3::NEG_Z), (Foveation::Lens, DVec3::NEG_Z, gaze)]
    {
        settings.quality.foveation = foveation;
        let pair = Eye::pair(
            &mut offline,
            &settings,
            256,
            Encoding::Display,
            Props { gaze: Some(gaze), ..coarsest() },
        );
        let [sharp, coarse] = [sharp, coarse].map(|axis| decibels(&pair, within(8.0, axis)));
        assert!(sharp > 70.0 && coarse < 50.0, "{foveation:?}: {sharp}, {coarse}");
    }
}

#[test]
fn at_the_coarsest_rim_the_shadows_edge_and_its_rings_keep_every_pixel() {
    let sets = [
        "hole.spin=0",
        "camera.motion=hover",
        "camera.radius=40",
        "camera.inclination_deg=20",
        "camera.yaw_deg=35",
    ];
    let settings =
        settings(&[&sets[..], &["disc.thickness=0", "effects.bloom=false", "stars.catalog=none"]].concat());
    let mut offline = TestRenderer::open(&settings);
    let pair = Eye::pair(&mut offline, &settings, 768, Encoding::Display, coarsest());
    let hole = Rig::aim(&settings.camera).inverse() * DVec3::NEG_Z;
    let edge = ((27.0 * (1.0 - 2.0 / 40.0_f64)).sqrt() / 40.0).asin().to_degrees();
    let ring =
        |from: f64, to: f64| move |gaze| within(edge + to, hole)(gaze) && !within(edge + from, hole)(gaze);
    let (at_edge, beyond) = (decibels(&pair, ring(-0.8, 0.8)), decibels(&pair, ring(4.0, 8.0)));
    assert!(at_edge > 70.0 && beyond < 50.0, "{at_edge}, {beyond}");
}

#[test]
fn stars_in_the_rim_keep_their_sharpness_and_flux_however_crowded() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut star = |spread: f64| Star {
        ra_deg: spread * 360.0 * random.f64(),
        dec_deg: spread * (2.0 * random.f64() - 1.0).asin().to_degrees(),
        mag: 2.0 + 6.0 * random.f32(),
        bv: Some(random.f32()),
    };
    // A cluster has more stars in a tile than it has room for points.
    let stars = Vec::from_iter((0..3000).map(|index| star(if index < 400 { 0.01 } else { 1.0 })));
    let mut offline = TestRenderer::in_the_dark();
    offline.set_sky(&SkyAssets::new(SkyMap::black(), &stars)).unwrap();
    for yaw in [30, 150, 270] {
        let yaw = format!("camera.yaw_deg={yaw}");
        let settings =
            settings(&["disc.enabled=false", "effects.bloom=false", "sky.orientation_deg=[0,0,0]", &yaw]);
        let [foveated, alike] = Eye::pair(&mut offline, &settings, 384, Encoding::Linear, coarsest());
        let ratio = foveated.flux(|_| 1.0) / alike.flux(|_| 1.0);
        let difference: f64 =
            foveated.pixels().zip(alike.pixels()).map(|((_, a), (_, b))| a.distance(b)).sum();
        let misplaced = difference / alike.pixels().map(|(_, colour)| colour.length()).sum::<f64>();
        assert!((ratio - 1.0).abs() < 0.005 && misplaced < 0.03, "{yaw}: {ratio}, {misplaced}");
    }
}

/// Small patches of sky and gas are followed while the head turns them out of the fovea, and on through the rim.
#[test]
fn a_patch_keeps_its_light_as_the_head_turns() {
    let mut settings = settings(&["effects.bloom=false"]);
    let mut offline = TestRenderer::open(&settings);
    let patches = [(-0.2, 0.0), (-0.25, 0.2), (-0.1, -0.3), (0.1, 0.15)]
        .map(|(x, y)| DVec3::new(x, y, -1.0).normalize());
    let fluxes = (0..12).map(|step| {
        settings.camera.yaw_deg = -1.87 * f64::from(step);
        let (eye, head) = (
            Eye::draw(&mut offline, &settings, 512, Encoding::Linear, coarsest()),
            Rig::aim(&settings.camera),
        );
        patches.map(|patch| eye.flux(|gaze| (-0.5 * ((head * gaze).distance(patch) / 0.03).powi(2)).exp()))
    });
    let fluxes = Vec::from_iter(fluxes);
    for pair in fluxes.windows(2) {
        let changes = [0, 1, 2, 3].map(|patch| pair[1][patch] / pair[0][patch] - 1.0);
        println!("{changes:.4?}");
        assert!(changes.iter().all(|change| change.abs() < 0.03), "{changes:?}");
    }
}

#[test]
fn a_figure_hides_the_halo_of_the_gas_behind_it_as_in_a_plain_view() {
    let (settings, mut offline) = (settings(&["camera.radius=14"]), TestRenderer::in_the_dark());
    let centre = Rig::aim(&settings.camera) * DVec3::new(-0.4, 0.0, -1.0);
    let figure = Figure(vec![Capsule { ends: [centre; 2], radius: 0.25, colour: DVec3::ZERO, opacity: 1.0 }]);
    let props = Props { figures: vec![figure], ..Props::default() };
    let on_ball = |gaze: DVec3| f64::from(gaze.angle_between(DVec3::new(-0.4, 0.0, -1.0)) < 0.15);
    let [foveated, plain] =
        Eye::pair(&mut offline, &settings, 254, Encoding::Linear, props).map(|eye| eye.flux(on_ball));
    let bare = Eye::draw(&mut offline, &settings, 254, Encoding::Linear, Props::default()).flux(on_ball);
    assert!(plain < 0.04 * bare && (foveated / plain - 1.0).abs() < 0.05, "{foveated}, {plain}, {bare}");
}
