//! What the tests share: validated renderers, plain settings, and ways to measure a picture.

use std::ops::{Deref, DerefMut};
use std::sync::Mutex;

use crate::app::{OfflineRenderer, PictureSpec, Rig};
use crate::display::Encoding;
use crate::flight::Flight;
use crate::render::{Scene, SkyAssets};
use crate::settings::{Layout, Settings};
use crate::sky::{MapFrame, SkyMap, Star, frames, luminance};
use crate::spacetime::Pose;
use glam::{DVec2, DVec3, UVec2};

use super::validation::{MessageCheck, validated_renderer};

/// Settings with nothing that would blur a measurement, and then `sets`.
pub fn settings(sets: &[&str]) -> Settings {
    let plain = [
        "hole.spin=0",
        "camera.motion=hover",
        "camera.radius=20",
        "camera.inclination_deg=90",
        "camera.azimuth_deg=0",
        "camera.fov_deg=60",
        "sky.orientation_deg=[0,0,0]",
        "disc.enabled=false",
        "effects.bloom=false",
        "effects.spikes=false",
    ];
    let sets: Vec<String> = plain.iter().chain(sets).map(ToString::to_string).collect();
    Settings::load(None, &sets).unwrap()
}

pub fn scene(settings: &Settings) -> Scene<'_> {
    Scene::still(settings, Flight::new(settings).pose())
}

/// Renderers that no test is using. They are kept for the pipelines that they have compiled.
static IDLE: Mutex<Vec<OfflineRenderer>> = Mutex::new(Vec::new());

/// A renderer for one test. Dropping it fails the test if Vulkan's validation layer has reported anything meanwhile.
pub struct TestRenderer(Option<OfflineRenderer>, MessageCheck);

impl Deref for TestRenderer {
    type Target = OfflineRenderer;

    fn deref(&self) -> &OfflineRenderer {
        self.0.as_ref().unwrap()
    }
}

impl DerefMut for TestRenderer {
    fn deref_mut(&mut self) -> &mut OfflineRenderer {
        self.0.as_mut().unwrap()
    }
}

impl TestRenderer {
    pub fn under(map: SkyMap, stars: &[Star]) -> Self {
        let idle = IDLE.lock().unwrap().pop();
        let mut renderer = Self(Some(idle.unwrap_or_else(validated_renderer)), MessageCheck::start());
        renderer.set_sky(&SkyAssets::new(map, stars)).unwrap();
        renderer
    }

    /// With the sky that `settings` name.
    pub fn open(settings: &Settings) -> Self {
        let mut renderer = Self::in_the_dark();
        let sky = SkyAssets::load(settings, &renderer.gpu).unwrap();
        renderer.set_sky(&sky).unwrap();
        renderer
    }

    pub fn in_the_dark() -> Self {
        Self::under(SkyMap::black(), &[])
    }

    pub fn under_white() -> Self {
        Self::under(SkyMap::from_fn(64, 32, MapFrame::Equatorial, |_| [1.0; 3]), &[])
    }

    /// Linear light through a square pinhole.
    pub fn light(&mut self, settings: &Settings, side: u32) -> LinearPicture {
        self.light_of(&scene(settings), Rig::pinhole(&settings.camera, UVec2::splat(side)), 1)
    }

    /// The same at another `time`.
    pub fn light_at(&mut self, time: f64, settings: &Settings, side: u32) -> LinearPicture {
        let scene = Scene { pose: Pose { time, ..scene(settings).pose }, ..scene(settings) };
        self.light_of(&scene, Rig::pinhole(&settings.camera, UVec2::splat(side)), 1)
    }

    /// The left and right eyes' linear light through square pinholes.
    pub fn pair(&mut self, settings: &Settings, side: u32) -> [LinearPicture; 2] {
        let rig = Rig { layout: Layout::TopBottom, ..Rig::pinhole(&settings.camera, UVec2::splat(side)) };
        self.light_of(&scene(settings), rig, 1).halves()
    }

    pub fn light_of(&mut self, scene: &Scene, rig: Rig, supersample: u32) -> LinearPicture {
        let spec = PictureSpec {
            rig,
            head: Rig::aim(&scene.settings.camera),
            supersample,
            encoding: Encoding::Linear,
        };
        LinearPicture::of(self.render_picture(Some(scene), &spec).unwrap().0)
    }
}

impl Drop for TestRenderer {
    fn drop(&mut self) {
        self.1.assert_silent();
        if !std::thread::panicking() {
            IDLE.lock().unwrap().extend(self.0.take());
        }
    }
}

/// A picture in linear light.
#[derive(Clone, PartialEq)]
pub struct LinearPicture {
    pub size: UVec2,
    pub pixels: Vec<DVec3>,
}

impl LinearPicture {
    pub fn of(picture: image::DynamicImage) -> Self {
        let picture = picture.into_rgb32f();
        let pixels: Vec<DVec3> = picture.pixels().map(|pixel| glam::Vec3::from(pixel.0).as_dvec3()).collect();
        assert!(pixels.iter().all(|pixel| pixel.is_finite()), "a pixel is not a number");
        Self { size: picture.dimensions().into(), pixels }
    }

    /// The upper half and the lower.
    pub fn halves(&self) -> [Self; 2] {
        let (upper, lower) = self.pixels.split_at(self.pixels.len() / 2);
        [upper, lower].map(|pixels| Self { size: self.size / UVec2::new(1, 2), pixels: pixels.to_vec() })
    }

    pub fn at(&self, x: u32, y: u32) -> DVec3 {
        self.pixels[(y * self.size.x + x) as usize]
    }

    /// Each pixel's centre and luminance.
    pub fn luminances(&self) -> impl Iterator<Item = (DVec2, f64)> + Clone {
        let centre = |i: u32| UVec2::new(i % self.size.x, i / self.size.x).as_dvec2() + 0.5;
        self.pixels.iter().zip(0..).map(move |(&pixel, i)| (centre(i), luminance(pixel)))
    }

    /// The sum of the pixels' luminances.
    pub fn total(&self) -> f64 {
        self.luminances().map(|(_, light)| light).sum()
    }

    /// The luminance at a place, interpolated between the pixels' centres.
    pub fn between_pixels(&self, place: DVec2) -> f64 {
        let (corner, t) = ((place - 0.5).as_uvec2(), (place - 0.5).fract());
        let row = |y: u32| self.at(corner.x, y).lerp(self.at(corner.x + 1, y), t.x);
        luminance(row(corner.y).lerp(row(corner.y + 1), t.y))
    }

    /// The centroid and the sum of `weight` over the pixels within `radius` of `near`.
    pub fn blob(&self, near: DVec2, radius: f64, weight: impl Fn(DVec2, f64) -> f64) -> (DVec2, f64) {
        let inside = self.luminances().filter(|(pixel, _)| pixel.distance(near) < radius);
        let add = |(moment, sum), (pixel, value)| {
            (moment + pixel * weight(pixel, value), sum + weight(pixel, value))
        };
        let (moment, sum): (DVec2, f64) = inside.fold((DVec2::ZERO, 0.0), add);
        (moment / sum, sum)
    }
}

/// A square pinhole that looks along -r.
#[derive(Clone, Copy)]
pub struct Pinhole {
    pub centre: DVec2,
    /// In pixels.
    pub focal_length: f64,
}

impl Pinhole {
    pub fn new(settings: &Settings, side: u32) -> Self {
        let half = f64::from(side) / 2.0;
        Self {
            centre: DVec2::splat(half),
            focal_length: half / (settings.camera.fov_deg.to_radians() / 2.0).tan(),
        }
    }

    /// The gaze through a pixel, as (r, θ, φ) components.
    pub fn gaze(&self, pixel: DVec2) -> DVec3 {
        let tangents = (pixel - self.centre) / self.focal_length;
        DVec3::new(-1.0, tangents.y, tangents.x).normalize()
    }

    pub fn pixel(&self, gaze: DVec3) -> DVec2 {
        self.centre + DVec2::new(gaze.z, gaze.y) * (self.focal_length / -gaze.x)
    }

    pub fn solid_angle(&self, pixel: DVec2) -> f64 {
        -self.gaze(pixel).x.powi(3) / self.focal_length.powi(2)
    }
}

/// A star as white as the Sun.
pub fn star(toward: DVec3, mag: f32) -> Star {
    let (ra_deg, dec_deg) = frames::angles_deg(toward);
    Star { ra_deg, dec_deg, mag, bv: Some(0.65) }
}

/// The value that this share of `values` do not exceed.
pub fn percentile(mut values: Vec<f64>, share: f64) -> f64 {
    assert!(!values.is_empty(), "nothing was measured");
    values.sort_by(f64::total_cmp);
    values[(share * (values.len() as f64 - 1.0)) as usize]
}

#[test]
#[should_panic(expected = "nothing was measured")]
fn an_empty_list_has_no_percentile() {
    percentile(Vec::new(), 0.99);
}
