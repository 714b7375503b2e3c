//! The samples that a pixel is shaded with.

use glam::Vec2;

/// Where in each pixel light is gathered.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub(super) jitter: Vec2,
    pub(super) footprint: f32,
}

impl Sample {
    /// One sample that stands for the whole pixel.
    pub const WHOLE: Self = Self { jitter: Vec2::splat(0.5), footprint: 1.0 };

    /// A square of `side` by `side` samples.
    pub fn square(side: u32) -> impl Iterator<Item = Self> {
        let footprint = 1.0 / side as f32;
        let at = move |i: u32| Self {
            jitter: (Vec2::new((i % side) as f32, (i / side) as f32) + 0.5) * footprint,
            footprint,
        };
        (0..side * side).map(at)
    }
}
