//! The tiling pattern of the flat disc: streaks within streaks, drawn out along the orbit.

use std::sync::LazyLock;

use glam::Vec2;
use half::f16;
use rayon::prelude::*;

use super::noise::{Octave, Pattern};

/// `TURBULENCE_SIZE` of `shaders/disc/gas.glsl`. Along x is once round the hole.
const SIZE: usize = 1024;
/// The cells of each octave, along the orbit and across it, and its amplitude.
const OCTAVES: [(i32, i32, f32); 6] =
    [(3, 6, 0.8), (6, 14, 1.0), (12, 31, 0.9), (27, 66, 0.7), (60, 135, 0.5), (140, 270, 0.3)];

/// Mean 0 and variance 1.
fn pattern() -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(1916);
    let octaves = OCTAVES.map(|(x, y, amplitude)| (Octave::new(x, y, &mut random), amplitude));
    let texel = |index: usize| {
        let mut point = Vec2::new((index % SIZE) as f32, (index / SIZE) as f32) / SIZE as f32;
        // Each octave pushes the finer ones across the orbit, which curls them into eddies and hides their grid.
        let add = |sum: f32, (octave, amplitude): &(Octave, f32)| {
            let value = octave.at(point);
            point.y += 0.45 * value / octave.cells.y as f32;
            sum + amplitude * value
        };
        octaves.iter().fold(0.0, add)
    };
    let values: Vec<f32> = (0..SIZE * SIZE).into_par_iter().map(texel).collect();
    let mean_of =
        |part: &dyn Fn(f64) -> f64| values.iter().map(|&v| part(v.into())).sum::<f64>() / values.len() as f64;
    let mean = mean_of(&|v| v);
    let deviation = mean_of(&|v| (v - mean).powi(2)).sqrt();
    values.iter().map(|v| (v - mean as f32) / deviation as f32).collect()
}

/// Texels of `R16_SFLOAT`.
pub static PATTERN: LazyLock<Pattern<u16>> =
    LazyLock::new(|| Pattern::new(pattern(), |value| f16::from_f32(value).to_bits()));
