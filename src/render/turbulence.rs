//! The tiling pattern of the gas: streaks within streaks, drawn out along the orbit.

use anyhow::Result;
use glam::{IVec2, UVec2, Vec2};
use half::f16;
use rayon::prelude::*;

use crate::gpu::{Format, Image, Recorder, Rect, Shape};

/// `TURBULENCE_SIZE` of `shaders/gas.glsl`. Along x is once round the hole.
const SIZE: usize = 1024;
/// The cells of each octave, along the orbit and across it, and its amplitude.
const OCTAVES: [(i32, i32, f32); 6] =
    [(3, 6, 0.8), (6, 14, 1.0), (12, 31, 0.9), (27, 66, 0.7), (60, 135, 0.5), (140, 270, 0.3)];

/// Gradient noise that repeats after `cells`.
struct Octave {
    cells: IVec2,
    gradients: Vec<Vec2>,
}

impl Octave {
    fn new(x: i32, y: i32, random: &mut fastrand::Rng) -> Self {
        let gradients = (0..x * y).map(|_| Vec2::from_angle(std::f32::consts::TAU * random.f32())).collect();
        Self { cells: IVec2::new(x, y), gradients }
    }

    /// The noise at a point of the unit square, or less than one square outside it.
    fn at(&self, point: Vec2) -> f32 {
        let place = (point + 1.0) * self.cells.as_vec2();
        let cell = place.as_ivec2();
        let (within, low) = (place - cell.as_vec2(), cell % self.cells);
        let high = IVec2::select((low + 1).cmpeq(self.cells), IVec2::ZERO, low + 1);
        let corner = |x: i32, y: i32, offset: Vec2| {
            self.gradients[(y * self.cells.x + x) as usize].dot(within - offset)
        };
        let ease = within * within * within * (within * (within * 6.0 - 15.0) + 10.0);
        let mix = |a: f32, b: f32, t: f32| a + (b - a) * t;
        let near = mix(corner(low.x, low.y, Vec2::ZERO), corner(high.x, low.y, Vec2::X), ease.x);
        mix(near, mix(corner(low.x, high.y, Vec2::Y), corner(high.x, high.y, Vec2::ONE), ease.x), ease.y)
    }
}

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

pub fn upload(recorder: &mut Recorder) -> Result<Image> {
    let shape =
        Shape { levels: SIZE.ilog2() + 1, ..Shape::flat(Format::R16_SFLOAT, UVec2::splat(SIZE as u32)) };
    let (image, mut values) = (Image::texture(recorder.gpu(), "turbulence", shape)?, pattern());
    for level in 0..shape.levels {
        let (side, half) = (SIZE >> level, SIZE >> (level + 1));
        let texels: Vec<u16> = values.iter().map(|&value| f16::from_f32(value).to_bits()).collect();
        recorder.write_image(&image, level, Rect::whole(UVec2::splat(side as u32)), &texels)?;
        let mean = |i: usize| {
            [0, 1, side, side + 1]
                .map(|step| values[2 * (i / half * side + i % half) + step])
                .iter()
                .sum::<f32>()
        };
        values = (0..half * half).map(|i| 0.25 * mean(i)).collect();
    }
    Ok(image)
}
