//! Drawing the gallery's scenes as a headset's eyes, and comparing two pictures of one.

use std::fs;

use anyhow::{Context, Result, ensure};
use image::{DynamicImage, RgbImage};
use tempfile::TempDir;

use crate::program::Program;

const SCENES: &str = include_str!("../../scripts/gallery-scenes");
/// A headset's horizontal field, as in the benchmark.
const FIELD: &str = "--set=camera.fov_deg=95";
/// Whole pictures would not fit in the kit, so one pixel in this many is kept along each side. Pixels are picked
/// and not averaged, so that noise shows in full. It is odd, so that they fall on every place in a tile.
const SAMPLE_STEP: u32 = 5;
/// A pixel is far off where a channel differs by more than this many of its 255 levels.
const FAR_OFF_LEVELS: u8 = 32;

pub struct Scene {
    pub name: &'static str,
    /// Settings, and options of `render`.
    words: Vec<&'static str>,
}

impl Scene {
    pub fn all() -> impl Iterator<Item = Self> {
        SCENES.lines().filter(|line| !line.starts_with('#')).filter_map(|line| {
            let mut words = line.split_whitespace();
            Some(Self { name: words.next()?, words: words.collect() })
        })
    }

    /// Both eyes, one above the other, in a file with this `extension`. A dome, a panorama and a film's frame have
    /// options of their own, and are not shaded as a headset's.
    fn draw(&self, program: &Program, eye_size: &str, extension: &str) -> Result<DynamicImage> {
        let folder = TempDir::new()?;
        let output = format!("--output={}/picture.{extension}", folder.path().display());
        let mut arguments = vec!["render", &output, "--stereo=top-bottom", "--size", eye_size];
        for word in &self.words {
            arguments.extend((!word.starts_with("--")).then_some("--set").into_iter().chain([*word]));
        }
        if !self.words.iter().any(|word| word.starts_with("--")) {
            arguments.extend(["--as-headset", FIELD]);
        }
        program.run(&arguments, "")?;
        // A film's frame has its number in its name.
        let mut files = fs::read_dir(&folder)?.flatten().map(|entry| entry.path());
        let picture = files.find(|path| path.extension().is_some_and(|own| own == extension));
        Ok(image::open(picture.context("render wrote no picture")?)?)
    }

    /// The kept pixels of the picture as it is shown.
    pub fn sample(&self, program: &Program, eye_size: &str) -> Result<RgbImage> {
        let whole = self.draw(program, eye_size, "png")?.into_rgb8();
        let (width, height) = (whole.width().div_ceil(SAMPLE_STEP), whole.height().div_ceil(SAMPLE_STEP));
        Ok(RgbImage::from_fn(width, height, |x, y| whole[(x * SAMPLE_STEP, y * SAMPLE_STEP)]))
    }

    /// How many of all the pixels have light that is infinite or not a number.
    pub fn count_not_finite(&self, program: &Program, eye_size: &str) -> Result<usize> {
        let light = self.draw(program, eye_size, "exr")?.into_rgb32f();
        Ok(light.pixels().filter(|pixel| !pixel.0.iter().all(|channel| channel.is_finite())).count())
    }
}

pub struct Difference {
    /// The peak signal-to-noise ratio.
    pub decibels: f64,
    pub far_off_pixels: usize,
}

impl Difference {
    pub fn between(a: &RgbImage, b: &RgbImage) -> Result<Self> {
        ensure!(a.dimensions() == b.dimensions(), "the kit's picture has another size; make the kit again");
        let gaps = Vec::from_iter(a.iter().zip(b.iter()).map(|(a, b)| a.abs_diff(*b)));
        let squares: f64 = gaps.iter().map(|&gap| (f64::from(gap) / 255.0).powi(2)).sum();
        Ok(Self {
            decibels: -10.0 * (squares / gaps.len() as f64).log10(),
            far_off_pixels: gaps
                .chunks(3)
                .filter(|pixel| pixel.iter().any(|&gap| gap > FAR_OFF_LEVELS))
                .count(),
        })
    }
}
