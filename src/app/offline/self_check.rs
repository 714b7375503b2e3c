//! Holding a device's shaders against the CPU tracer, to show whether a new GPU or driver draws the truth.

use std::f64::consts::{PI, TAU};

use anyhow::Result;
use glam::{DMat2, DQuat, DVec2, DVec3, UVec2, Vec3};
use serde::Serialize;

use super::{OfflineRenderer, PictureSpec};
use crate::app::Rig;
use crate::display::Encoding;
use crate::flight::Flight;
use crate::render::{RayResult, Scene, SkyAssets};
use crate::settings::Settings;
use crate::sky::{MapFrame, SkyMap};

/// The opening view, a close orbit of the fastest hole, and a fall.
const CAMERAS: [[&str; 4]; 3] = [
    ["hole.spin=0.9", "camera.radius=28", "camera.inclination_deg=83", "camera.motion=orbit"],
    ["hole.spin=0.999", "camera.radius=5", "camera.inclination_deg=80", "camera.motion=orbit"],
    ["hole.spin=0.6", "camera.radius=8", "camera.inclination_deg=50", "camera.motion=fall"],
];
/// Nothing that the tracer does not know of, and the filter that a headset uses.
const PLAIN: [&str; 8] = [
    "camera.fov_deg=70",
    "sky.orientation_deg=[0,0,0]",
    "sky.filter=fast",
    "effects.bloom=false",
    "effects.redshift=false",
    "effects.magnification=false",
    "disc.structure=0",
    "disc.thickness=0",
];
const GAZES_PER_CAMERA: usize = 1500;
const PICTURE_SIDE: u32 = 128;
const ARCMINUTES_PER_RADIAN: f64 = 60.0 * 180.0 / PI;
/// The turn of a gaze, in radians, by which the lens's stretch is measured.
const NUDGE: f64 = 1e-7;
/// Where neighbouring pixels show points of the sky further apart than this, in radians, a pixel is rightly a
/// blur, and no single ray gives its colour.
const BLURRED_BEYOND: f64 = 0.1;
/// The disc counts as drawn in a pixel of a black sky that has more light than this.
const FAINTEST_GAS: f32 = 1e-6;

/// The limits that the project's own tests hold the lookup to, in arcminutes, and those of the picture.
const SKY_LIMIT: f64 = 0.5;
const DISC_LIMIT: f64 = 1.0;
const WRONG_SHARE_LIMIT: f64 = 0.005;
const LEAST_PICTURE_DB: f64 = 45.0;

/// How far a device is from the tracer. A figure is NaN, or null in JSON, if there was nothing to compare.
#[derive(Debug, Serialize)]
pub struct SelfCheck {
    pub rays: usize,
    /// The share of rays that end on the wrong thing.
    pub wrong_ray_share: f64,
    /// The errors in the viewer's eye that 99% of rays stay within.
    pub sky_p99_arcminutes: f64,
    pub disc_p99_arcminutes: f64,
    /// The peak signal-to-noise ratio of a picture of a lensed test sky.
    pub sky_picture_db: f64,
    /// In a picture of the disc, the share of pixels that are wrongly lit or wrongly dark, outlines apart.
    pub wrong_disc_pixel_share: f64,
}

impl SelfCheck {
    /// Measures `renderer`, and leaves it with another sky.
    pub fn run(renderer: &mut OfflineRenderer) -> Result<Self> {
        let mut errors = LookupErrors::default();
        for camera in CAMERAS {
            errors.measure(renderer, &settings(camera)?)?;
        }
        let rays = CAMERAS.len() * GAZES_PER_CAMERA;
        Ok(Self {
            rays,
            wrong_ray_share: errors.wrong as f64 / rays as f64,
            sky_p99_arcminutes: percentile_99(errors.sky),
            disc_p99_arcminutes: percentile_99(errors.disc),
            sky_picture_db: sky_picture_db(renderer, settings(CAMERAS[0])?)?,
            wrong_disc_pixel_share: wrong_disc_pixel_share(renderer, &settings(CAMERAS[0])?)?,
        })
    }

    pub fn passes(&self) -> bool {
        self.sky_p99_arcminutes <= SKY_LIMIT
            && self.disc_p99_arcminutes <= DISC_LIMIT
            && self.wrong_ray_share <= WRONG_SHARE_LIMIT
            && self.sky_picture_db >= LEAST_PICTURE_DB
            && self.wrong_disc_pixel_share <= WRONG_SHARE_LIMIT
    }
}

fn settings(camera: [&str; 4]) -> Result<Settings> {
    Settings::load(None, &Vec::from_iter(camera.into_iter().chain(PLAIN).map(String::from)))
}

fn scene(settings: &Settings) -> Scene<'_> {
    Scene::still(settings, Flight::new(settings).pose())
}

fn percentile_99(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get(values.len() * 99 / 100).copied().unwrap_or(f64::NAN)
}

/// In arcminutes, as the viewer would see them.
#[derive(Default)]
struct LookupErrors {
    sky: Vec<f64>,
    disc: Vec<f64>,
    wrong: usize,
}

impl LookupErrors {
    fn measure(&mut self, renderer: &mut OfflineRenderer, settings: &Settings) -> Result<()> {
        let (scene, mut random) = (scene(settings), fastrand::Rng::with_seed(1));
        // Evenly in the angle from the hole, which crowds them where the lens is strong.
        let gaze = |_| {
            let (sin, cos) = (PI * random.f64()).sin_cos();
            let around = DVec2::from_angle(TAU * random.f64()) * sin;
            DVec3::new(-cos, around.x, around.y)
        };
        let gazes = Vec::from_iter((0..GAZES_PER_CAMERA).map(gaze));
        let on_sky = |result: &RayResult| result.sky.map(|(direction, _)| direction);
        let on_disc = |result: &RayResult| {
            result.disc.map(|hit| (DVec2::from_angle(hit.azimuth) * hit.radius).extend(0.0))
        };
        for (&gaze, found) in gazes.iter().zip(renderer.probe(&scene, &gazes)?) {
            let (x, y) = gaze.any_orthonormal_pair();
            let exact = RayResult::trace(&scene, &[gaze, gaze + x * NUDGE, gaze + y * NUDGE]);
            if (found.sky.is_some(), found.disc.is_some())
                != (exact[0].sky.is_some(), exact[0].disc.is_some())
            {
                self.wrong += 1;
                continue;
            }
            self.sky.extend(error_in_eye(&found, &exact, on_sky, 1.0));
            self.disc.extend(error_in_eye(&found, &exact, on_disc, 0.0));
        }
        Ok(())
    }
}

/// The miss between two places, over the most that the place moves for each radian of gaze, which counts as at
/// least `least_stretch`. `exact` holds the true result and those of two nudged gazes.
fn error_in_eye(
    found: &RayResult,
    exact: &[RayResult],
    place: impl Fn(&RayResult) -> Option<DVec3>,
    least_stretch: f64,
) -> Option<f64> {
    let truth = place(&exact[0])?;
    let [a, b] = [place(&exact[1])?, place(&exact[2])?].map(|nudged| (nudged - truth) / NUDGE);
    // The larger singular value of the Jacobian, from the larger eigenvalue of its Gram matrix.
    let gram = DMat2::from_cols_array(&[a.dot(a), a.dot(b), a.dot(b), b.dot(b)]);
    let half_trace = 0.5 * (a.dot(a) + b.dot(b));
    let stretch = (half_trace + (half_trace.powi(2) - gram.determinant()).max(0.0).sqrt()).sqrt();
    Some(ARCMINUTES_PER_RADIAN * place(found)?.distance(truth) / stretch.max(least_stretch))
}

/// A pixel's light from the device, with the tracer's results there and for its eight neighbours.
struct Pixel {
    light: Vec3,
    traced: RayResult,
    neighbours: [RayResult; 8],
}

/// Renders and traces the same picture. The outermost pixels, which lack neighbours, are left out.
fn picture(renderer: &mut OfflineRenderer, settings: &Settings, map: SkyMap) -> Result<Vec<Pixel>> {
    let (scene, side) = (scene(settings), PICTURE_SIDE);
    let rig = Rig::pinhole(&settings.camera, UVec2::splat(side));
    renderer.set_sky(&SkyAssets::new(map, &[]))?;
    let spec = PictureSpec { rig, head: DQuat::IDENTITY, supersample: 1, encoding: Encoding::Linear };
    let rendered = renderer.render_picture(Some(&scene), &spec)?.0.into_rgb32f();
    let gaze = |index: u32| {
        let centre = UVec2::new(index % side, index / side).as_dvec2() + 0.5;
        let tangents = (2.0 * centre / f64::from(side) - 1.0) * (0.5 * rig.field).tan();
        DVec3::new(-1.0, tangents.y, tangents.x).normalize()
    };
    let traced = RayResult::trace(&scene, &Vec::from_iter((0..side * side).map(gaze)));
    let at = |x: u32, y: u32| traced[(y * side + x) as usize];
    let pixel = |(x, y): (u32, u32)| Pixel {
        light: rendered[(x, y)].0.into(),
        traced: at(x, y),
        neighbours: [0, 1, 2, 3, 5, 6, 7, 8].map(|place| at(x + place % 3 - 1, y + place / 3 - 1)),
    };
    Ok((1..side - 1).flat_map(|y| (1..side - 1).map(move |x| (x, y))).map(pixel).collect())
}

/// The test sky's colour gives its direction, so a pixel that looks the wrong way has the wrong colour.
fn test_sky(direction: DVec3) -> Vec3 {
    (0.5 + 0.5 * direction).as_vec3()
}

fn sky_picture_db(renderer: &mut OfflineRenderer, mut settings: Settings) -> Result<f64> {
    settings.disc.enabled = false;
    let map = SkyMap::from_fn(512, 256, MapFrame::Equatorial, |direction| test_sky(direction).into());
    let squared_error = |pixel: &Pixel| {
        let source = pixel.traced.sky.map(|(direction, _)| direction);
        let is_alike = |neighbour: &RayResult| match (source, neighbour.sky) {
            (Some(here), Some((there, _))) => here.distance(there) < BLURRED_BEYOND,
            (here, there) => here.is_none() && there.is_none(),
        };
        let expected = source.map_or(Vec3::ZERO, test_sky);
        pixel.neighbours.iter().all(is_alike).then(|| f64::from(pixel.light.distance_squared(expected)) / 3.0)
    };
    let errors = Vec::from_iter(picture(renderer, &settings, map)?.iter().filter_map(squared_error));
    Ok(-10.0 * (errors.iter().sum::<f64>() / errors.len() as f64).log10())
}

fn wrong_disc_pixel_share(renderer: &mut OfflineRenderer, settings: &Settings) -> Result<f64> {
    let is_wrong = |pixel: &Pixel| {
        let has_gas = pixel.traced.disc.is_some();
        let is_off_outline = pixel.neighbours.iter().all(|neighbour| neighbour.disc.is_some() == has_gas);
        is_off_outline
            .then(|| !pixel.light.is_finite() || has_gas != (pixel.light.max_element() > FAINTEST_GAS))
    };
    let verdicts = Vec::from_iter(picture(renderer, settings, SkyMap::black())?.iter().filter_map(is_wrong));
    Ok(verdicts.iter().filter(|&&wrong| wrong).count() as f64 / verdicts.len() as f64)
}
