//! Precomputed light around a still hole: the tables of the `schwarzschild` lens, and those of objects.
//!
//! `docs/objects.md` gives the formulas. Both kinds are built on first use and then read from a cache.

mod cache;
mod course;
mod lens;
mod link;
mod links;

use glam::{DVec4, Vec4};
pub use lens::{LensRay, LensTables};
pub use link::Link;
pub use links::{LinkTables, Sheet};

/// The first of the four nodes around `place`, on an axis of `count`, and their cubic weights.
/// `shaders/cubic.glsl` is its twin.
fn stencil(place: f64, count: usize) -> (usize, DVec4) {
    let place = place.clamp(0.0, (count - 1) as f64);
    let first = (place as usize).clamp(1, count - 3) - 1;
    let [a, b, c, d] = [0.0, 1.0, 2.0, 3.0].map(|node| place - first as f64 - node);
    (first, DVec4::new(-b * c * d / 6.0, a * c * d / 2.0, -a * b * d / 2.0, a * b * c / 6.0))
}

/// The bicubic value at a fractional row and column of a table that is `width` wide.
fn bicubic(table: &[Vec4], width: usize, row: f64, column: f64) -> DVec4 {
    let ((top, down), (left, across)) = (stencil(row, table.len() / width), stencil(column, width));
    let term = |i: usize, j: usize| table[(top + i) * width + left + j].as_dvec4() * (down[i] * across[j]);
    (0..4).flat_map(|i| (0..4).map(move |j| term(i, j))).sum()
}
