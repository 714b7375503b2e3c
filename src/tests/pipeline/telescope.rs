//! The view from Earth, against what the Event Horizon Telescope measured.

use std::f64::consts::TAU;

use crate::settings::Settings;
use glam::DVec2;

use super::harness::{LinearPicture, Pinhole, TestRenderer, settings};

const SIDE: u32 = 400;
const TIMES: [f64; 6] = [0.0, 150.0, 300.0, 450.0, 600.0, 750.0];
/// The offset in microarcseconds that the picture shows 45 degrees from straight ahead.
const MAGNIFIED_REACH: f64 = 120.0;

/// A linear picture, which is read at offsets in microarcseconds toward the west and the north.
struct Observation(LinearPicture, Pinhole);

impl Observation {
    /// The gas flickers, so this is the mean of pictures at several times, as a night's observing is.
    fn of(look: &str, sets: &[&str]) -> Self {
        let look = [format!("scene.look={look}")];
        let Settings { hole, flow, jet, hot_spots, .. } = Settings::load(None, &look).unwrap();
        let plain =
            settings(&[&["telescope.enabled=true", "camera.fov_deg=90", "sky.filter=fast"], sets].concat());
        let settings = Settings { hole, flow, jet, hot_spots, ..plain };
        let mut renderer = TestRenderer::under_white();
        let [mut mean, others @ ..] = TIMES.map(|time| renderer.light_at(time, &settings, SIDE));
        for (i, pixel) in mean.pixels.iter_mut().enumerate() {
            *pixel = others.iter().fold(*pixel, |sum, other| sum + other.pixels[i]) / TIMES.len() as f64;
        }
        Self(mean, Pinhole::new(&settings, SIDE))
    }

    fn at(&self, offset: DVec2) -> f64 {
        let tangents = offset * DVec2::new(1.0, -1.0) / MAGNIFIED_REACH;
        self.0.between_pixels(self.1.centre + tangents * self.1.focal_length)
    }

    /// The brightest point in each of 72 directions from the hole.
    fn ridge(&self) -> Vec<DVec2> {
        let brightest = |turn: i32| {
            let outward = DVec2::from_angle(TAU * f64::from(turn) / 72.0);
            let points = (0..450).map(|step| outward * 0.1 * f64::from(step));
            points.max_by(|&a, &b| self.at(a).total_cmp(&self.at(b))).unwrap()
        };
        (0..72).map(brightest).collect()
    }

    /// Twice the ridge's mean distance from its own centre, as in the Event Horizon Telescope's 2019 paper IV.
    fn ring_diameter(&self) -> f64 {
        let ridge = self.ridge();
        let centre = ridge.iter().sum::<DVec2>() / ridge.len() as f64;
        2.0 * ridge.iter().map(|point| point.distance(centre)).sum::<f64>() / ridge.len() as f64
    }
}

#[test]
fn the_sharp_rings_have_their_measured_diameters() {
    for (look, measured) in [("m87", 42.0), ("sgr-a", 52.0)] {
        let diameter = Observation::of(look, &["telescope.blur=0"]).ring_diameter();
        println!("{look}: {diameter:.1} microarcseconds");
        assert!((diameter - measured).abs() <= 3.0);
    }
}

#[test]
fn blurred_m87_is_a_ring_with_a_dark_centre_that_is_brighter_in_the_south() {
    let picture = Observation::of("m87", &[]);
    let ridge = Vec::from_iter(picture.ridge().into_iter().map(|point| (point, picture.at(point))));
    let mean = |side: f64| {
        let half =
            Vec::from_iter(ridge.iter().filter(|(point, _)| point.y * side > 0.0).map(|(_, light)| light));
        half.iter().copied().sum::<f64>() / half.len() as f64
    };
    let (north, south, centre) = (mean(1.0), mean(-1.0), picture.at(DVec2::ZERO));
    println!("south over north {:.2}, centre over ring {:.2}", south / north, 2.0 * centre / (north + south));
    assert!(south > 1.2 * north && centre < 0.7 * north);
}

#[test]
fn the_beam_keeps_the_light_and_spreads_it_by_its_own_width() {
    // The light and its variance along one axis, in square microarcseconds.
    let moments = |blur: &str| {
        let Observation(light, pinhole) = Observation::of("m87", &[blur, "telescope.scale_bar=false"]);
        let (centre, total) = light.blob(pinhole.centre, 1e3, |_, light| light);
        let spread: f64 =
            light.luminances().map(|(pixel, light)| light * pixel.distance_squared(centre)).sum();
        (total, 0.5 * spread / total * (MAGNIFIED_REACH / pinhole.focal_length).powi(2))
    };
    let (sharp, blurred) = (moments("telescope.blur=0"), moments("telescope.blur=20"));
    let width = (8.0 * 2f64.ln() * (blurred.1 - sharp.1)).sqrt();
    println!(
        "the beam is {width:.2} microarcseconds wide, and keeps {:.3} of the light",
        blurred.0 / sharp.0
    );
    assert!((width - 20.0).abs() < 1.0 && (blurred.0 / sharp.0 - 1.0).abs() < 0.03);
}

#[test]
fn the_scale_bar_is_fifty_microarcseconds_long() {
    let [with, without] =
        ["telescope.scale_bar=true", "telescope.scale_bar=false"].map(|bar| Observation::of("m87", &[bar]));
    let places = (0..1150).map(|step| DVec2::new(0.1 * f64::from(step), -40.0));
    let length = 0.1 * places.filter(|&place| with.at(place) > without.at(place) + 0.1).count() as f64;
    assert!((length - 50.0).abs() < 1.5, "{length}");
}
