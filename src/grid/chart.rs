//! The chart of all directions, fitted to the shadow. `shaders/atlas/chart.glsl` is its inverse.
//!
//! A column is an angle χ around the shadow. A row is a share x of the way from the shadow's edge to the
//! point opposite, or to the centre. So the edge is a row of its own at any resolution, and blending two
//! grids texel by texel aligns their shadows.
//!
//! The chart has four patches, which no spline crosses: above and below the plane χ = 0, π, where an
//! edge-on disc's crossings change order, and outside and inside the edge.
//!
//! The shader repeats the constants below. A change to any of them makes baked grids stale.

use std::ops::Range;
use std::sync::LazyLock;

use glam::{DVec2, DVec3};

use crate::maths::bisect;
use crate::spacetime::{Look, RayEnd, Shadow, Spacetime};

/// Columns in each half. More columns and rows make the shaders' linear interpolation more exact, and cost
/// memory and blending time in proportion. They add few rays, since only knots are traced.
pub const HALF: usize = 256;
pub const COLUMNS: usize = 2 * HALF;
/// Rows outside the edge. They come first.
pub const OUTER_ROWS: usize = 320;
/// Rows inside the edge. They show only the disc in front of the shadow, so fewer are enough.
const INNER_ROWS: usize = 160;
pub const ROWS: usize = OUTER_ROWS + INNER_ROWS;
pub const COLUMN_PATCHES: [Range<usize>; 2] = [0..HALF, HALF..COLUMNS];
pub const ROW_PATCHES: [Range<usize>; 2] = [0..OUTER_ROWS, OUTER_ROWS..ROWS];

/// The rows stop this share short of the edge, where light winds for ever, and of the poles. Less reaches
/// rings of higher order, but takes rows from the rest, and nears the rounding of a shader's `f32`.
const MARGIN: f64 = 2e-6;

/// The weight of x in [`row_spacing`]. More moves rows from the photon rings to the open sky.
const LINEAR_WEIGHT: f64 = 14.0;
/// The weight of √(1 − x) in [`row_spacing`]. More moves rows toward the pole, where all columns meet.
const POLE_WEIGHT: f64 = 6.0;

/// Shaders interpolate linearly between texels. That errs by up to 1/8 of the second difference, always to
/// the same side of a curve. So each texel holds its value less about half of that, which centres the error
/// on zero and halves it.
pub(super) const CHORD_CORRECTION: f64 = 1.0 / 15.0;

/// Keeps each half's first and last columns just off the plane χ = 0, π, and on their own side of it.
const OFF_PLANE: f64 = 1e-8;

/// The altitude of the shadow's edge in each column of a half, corrected for linear interpolation.
pub fn edges(shadow: &Shadow<impl Spacetime>) -> Vec<f64> {
    corrected_for_chords((0..HALF).map(|column| Spoke::new(shadow, column).edge).collect())
}

/// The share x of each row, corrected for linear interpolation.
pub fn shares() -> Vec<f64> {
    ROW_PATCHES.into_iter().flat_map(|rows| corrected_for_chords(rows.map(share).collect())).collect()
}

/// Applies [`CHORD_CORRECTION`] to all values but the two ends.
fn corrected_for_chords(exact: Vec<f64>) -> Vec<f64> {
    let inner =
        exact.windows(3).map(|value| value[1] - CHORD_CORRECTION * (value[0] - 2.0 * value[1] + value[2]));
    [exact[0]].into_iter().chain(inner).chain([exact[exact.len() - 1]]).collect()
}

/// (cos χ, sin χ) of a column, where tan(χ/2) = s²/(1 − s)² and s runs evenly from 0 to 1 across a half. So
/// columns crowd toward the plane χ = 0, π, where an edge-on disc is a sliver.
pub fn around(column: usize) -> DVec2 {
    let s = (column % HALF) as f64 / (HALF - 1) as f64;
    let half_angle = DVec2::new((1.0 - s).powi(2), s * s).max(DVec2::splat(OFF_PLANE)).normalize();
    half_angle.rotate(half_angle) * DVec2::new(1.0, if column < HALF { 1.0 } else { -1.0 })
}

/// Rows are evenly spaced in this function of the share x. Each term rules in one region: ln x at the edge,
/// where the deflection grows as ln x and so becomes almost linear in the row; x in the open sky; and √(1 −
/// x) at the pole.
fn row_spacing(x: f64) -> f64 {
    x.ln() + LINEAR_WEIGHT * x - POLE_WEIGHT * (1.0 - x).sqrt()
}

/// A row's share x of the way from the edge: the inverse of [`row_spacing`], by bisection.
pub(super) fn share(row: usize) -> f64 {
    static SHARES: LazyLock<Vec<f64>> = LazyLock::new(|| {
        let (first, last) = (row_spacing(MARGIN), row_spacing(1.0 - MARGIN));
        let solve =
            |t: f64| bisect(MARGIN, 1.0 - MARGIN, |x| row_spacing(x) >= first + t * (last - first)).start;
        ROW_PATCHES
            .iter()
            .flat_map(|rows| (0..rows.len()).map(|i| solve(i as f64 / (rows.len() - 1) as f64)))
            .collect()
    });
    SHARES[row]
}

/// The *altitude* t/(1 + t) of a direction with t = tan(α/2). Like α it runs from the shadow's centre to
/// the point opposite, here from 0 to 1, but a shader finds it with no arctangent.
pub fn altitude(tan_half_angle: f64) -> f64 {
    tan_half_angle / (1.0 + tan_half_angle)
}

/// One column of one station's chart: the directions at one angle χ, from the shadow's centre to the point
/// opposite.
#[derive(Clone, Copy, Debug)]
pub struct Spoke {
    /// (cos χ, sin χ).
    pub around: DVec2,
    /// The altitude of the shadow's edge.
    pub edge: f64,
    /// Where rays end outside the edge, and inside it.
    ends: [RayEnd; 2],
}

impl Spoke {
    pub fn new(shadow: &Shadow<impl Spacetime>, column: usize) -> Self {
        let around = around(column);
        Self { around, edge: altitude(shadow.edge(around.x)), ends: shadow.0.ends() }
    }

    /// Where the ray of this column's texel in `row` ends.
    #[inline]
    pub fn end(&self, row: usize) -> RayEnd {
        self.ends[usize::from(row >= OUTER_ROWS)]
    }

    /// The direction of this column's texel in `row`, and where its ray ends.
    #[inline]
    pub fn look(&self, row: usize) -> (Look, RayEnd) {
        let y = self.edge + share(row) * if row < OUTER_ROWS { 1.0 - self.edge } else { -self.edge };
        let scale = 1.0 / (y * y + (1.0 - y).powi(2));
        let (cos, sin) = ((1.0 - 2.0 * y) * scale, 2.0 * y * (1.0 - y) * scale);
        let look = Look(DVec3::new(-cos, -sin * self.around.y, sin * self.around.x));
        (look, self.end(row))
    }
}
