//! Tiling noise, and its way to the device as a texture with mip levels.

use std::f32::consts::TAU;
use std::iter::Sum;
use std::ops::Mul;

use anyhow::Result;
use bytemuck::Pod;
use glam::{IVec2, UVec2, Vec2, Vec4};

use crate::gpu::{Format, Image, Recorder, Rect, Shape};

/// Gradient noise that repeats after `cells`.
pub struct Octave {
    pub cells: IVec2,
    /// For each cell, the x and the y of the gradients at its four corners, row by row.
    corners: Vec<[Vec4; 2]>,
}

impl Octave {
    pub fn new(x: i32, y: i32, random: &mut fastrand::Rng) -> Self {
        let gradients = Vec::from_iter((0..x * y).map(|_| Vec2::from_angle(TAU * random.f32())));
        let corners_of = |cell: i32| {
            let four = [(0, 0), (1, 0), (0, 1), (1, 1)]
                .map(|(right, down)| gradients[((cell / x + down) % y * x + (cell + right) % x) as usize]);
            [0, 1].map(|axis| Vec4::from(four.map(|gradient| gradient[axis])))
        };
        Self { cells: IVec2::new(x, y), corners: (0..x * y).map(corners_of).collect() }
    }

    /// The noise at a point of the unit square, or less than one square outside it.
    #[inline]
    pub fn at(&self, point: Vec2) -> f32 {
        let place = (point + 1.0) * self.cells.as_vec2();
        let cell = place.as_ivec2();
        let within = place - cell.as_vec2();
        // This is the remainder of a division, at a fraction of its cost.
        let wrapped =
            |cell: i32, count: i32| cell - count * (i32::from(cell >= count) + i32::from(cell >= 2 * count));
        let (column, row) = (wrapped(cell.x, self.cells.x), wrapped(cell.y, self.cells.y));
        let [along_x, along_y] = self.corners[(row * self.cells.x + column) as usize];
        let values = along_x * (within.x - Vec4::new(0.0, 1.0, 0.0, 1.0))
            + along_y * (within.y - Vec4::new(0.0, 0.0, 1.0, 1.0));
        let ease = within * within * within * (within * (within * 6.0 - 15.0) + 10.0);
        let mix = |a: f32, b: f32, t: f32| a + (b - a) * t;
        mix(mix(values.x, values.y, ease.x), mix(values.z, values.w, ease.x), ease.y)
    }
}

/// A square texture with its mip levels, largest first.
pub struct Pattern<T> {
    levels: Vec<Vec<T>>,
}

impl<T: Pod> Pattern<T> {
    /// From a square of `values`, whose side is a power of two. `encode` turns a value into a texel.
    pub fn new<V: Copy + Sum + Mul<f32, Output = V>>(values: Vec<V>, encode: impl Fn(V) -> T) -> Self {
        let halved = |values: &Vec<V>| {
            let side = values.len().isqrt();
            let half = side / 2;
            let sum = |i: usize| -> V {
                [0, 1, side, side + 1]
                    .map(|step| values[2 * (i / half * side + i % half) + step])
                    .into_iter()
                    .sum()
            };
            (half > 0).then(|| (0..half * half).map(|i| sum(i) * 0.25).collect())
        };
        let levels = std::iter::successors(Some(values), halved);
        Self { levels: levels.map(|values| values.into_iter().map(&encode).collect()).collect() }
    }

    pub fn upload(&self, recorder: &mut Recorder, name: &str, format: Format) -> Result<Image> {
        let size = |texels: &[T]| UVec2::splat(texels.len().isqrt() as u32);
        let shape = Shape { levels: self.levels.len() as u32, ..Shape::flat(format, size(&self.levels[0])) };
        let image = Image::texture(recorder.gpu(), name, shape)?;
        for (texels, level) in self.levels.iter().zip(0..) {
            recorder.write_image(&image, level, Rect::whole(size(texels)), texels)?;
        }
        Ok(image)
    }
}
