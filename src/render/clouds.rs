//! The tiling pattern of gas that has volume: billows, bright filaments, wisps and dark lanes.
//!
//! Each is worked out in full here, and not from one noise in the shader, so that the mip levels average the
//! finished pattern. Then distant gas is as bright as near gas.

use std::sync::LazyLock;

use glam::{DVec4, Vec2, Vec4, Vec4Swizzles};
use rayon::prelude::*;

use super::noise::{Octave, Pattern};

/// `CLOUD_TEXTURE_SIZE` of `shaders/disc/clouds.glsl`. The orbit runs along x.
const SIZE: usize = 1024;
/// The cells of each octave, along the orbit and across it.
const CELLS: [(i32, i32); 7] = [(4, 5), (8, 11), (17, 23), (35, 47), (71, 97), (140, 190), (280, 370)];
/// How far each octave pushes the finer ones, in its own cells. That curls them into eddies.
const CURL: f32 = 0.5;
/// A texel's codes span this range of each pattern. The billows' mean is in its middle.
const RANGE: f32 = 8.0;

/// Billows, filaments, wisps and lanes at a point, before they are scaled.
fn patterns_at(octaves: &[[Octave; 2]], mut point: Vec2) -> Vec4 {
    let (mut billows, mut ridges, mut amplitude, mut parent_ridge) = (Vec2::ZERO, Vec2::ZERO, 1.0, Vec2::ONE);
    for [first, second] in octaves {
        let noise = Vec2::new(first.at(point), second.at(point));
        point += CURL * noise.perp() / first.cells.as_vec2();
        billows += amplitude * noise;
        // A ridge runs where the noise changes sign. Finer ridges gather along the coarser ones.
        let ridge = 1.0 / (1.0 + 60.0 * noise * noise);
        ridges += amplitude.sqrt() * ridge * parent_ridge;
        parent_ridge = 0.5 * parent_ridge + 0.9 * ridge * parent_ridge.min(Vec2::ONE);
        amplitude *= 0.72;
    }
    let above = |value: f32, threshold: f32| (value - threshold).max(0.0);
    let wisps = above(billows.y, 0.02) * ridges.y * ridges.y;
    let lanes = above(-0.8 * billows.x - 0.6 * billows.y, 0.0).powf(1.5);
    Vec4::new(billows.x, ridges.x * ridges.x, wisps, lanes)
}

/// The billows have mean 0 and variance 1, and the others have mean 1.
fn patterns() -> Vec<Vec4> {
    let mut random = fastrand::Rng::with_seed(1963);
    let octaves = CELLS.map(|(x, y)| [(); 2].map(|()| Octave::new(x, y, &mut random)));
    let point = |index: usize| Vec2::new((index % SIZE) as f32, (index / SIZE) as f32) / SIZE as f32;
    let mut values: Vec<Vec4> =
        (0..SIZE * SIZE).into_par_iter().map(|i| patterns_at(&octaves, point(i))).collect();
    let mean = mean_of(values.iter().copied());
    let deviation = mean_of(values.iter().map(|value| (value - mean) * (value - mean))).x.sqrt();
    // The highest peaks are rounded off to fit the range, which lowers the mean a little.
    values.par_iter_mut().for_each(|value| {
        let fitted = (*value / mean / RANGE).yzw().map(f32::tanh) * RANGE;
        *value = Vec4::from(((value.x - mean.x) / deviation, fitted));
    });
    let fitted_mean = mean_of(values.iter().copied()).with_x(1.0);
    values.into_iter().map(|value| value / fitted_mean).collect()
}

fn mean_of(values: impl ExactSizeIterator<Item = Vec4>) -> Vec4 {
    let count = values.len() as f64;
    (values.map(|value| value.as_dvec4()).sum::<DVec4>() / count).as_vec4()
}

/// Texels of `R8G8B8A8_UNORM`.
pub static PATTERN: LazyLock<Pattern<[u8; 4]>> = LazyLock::new(|| {
    let encode =
        |value: Vec4| (value / RANGE + 0.5 * Vec4::X).to_array().map(|share| (255.0 * share + 0.5) as u8);
    Pattern::new(patterns(), encode)
});
