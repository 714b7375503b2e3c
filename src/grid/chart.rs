//! The chart of all directions, fitted to the shadow. `shaders/chart.glsl` is its inverse.
//!
//! A column is an angle χ around the shadow. A row is a share x of the way from the shadow's edge to the
//! point opposite, or to the centre. So the edge is a row of its own at any resolution, and blending two
//! grids texel by texel aligns their shadows.
//!
//! The chart has four patches, which no spline crosses: above and below the plane χ = 0, π, where an
//! edge-on disc's crossings change order, and outside and inside the edge.

use std::ops::Range;
use std::sync::LazyLock;

use glam::{DVec2, DVec3};

use crate::spacetime::{Fate, Look, Shadow};

/// Columns in each half.
pub const HALF: usize = 256;
pub const COLUMNS: usize = 2 * HALF;
/// Rows outside the edge. They come first.
pub const OUTER_ROWS: usize = 320;
pub const ROWS: usize = OUTER_ROWS + 160;
pub const COLUMN_PATCHES: [Range<usize>; 2] = [0..HALF, HALF..COLUMNS];
pub const ROW_PATCHES: [Range<usize>; 2] = [0..OUTER_ROWS, OUTER_ROWS..ROWS];

/// The rows stop this short of the edge, where light winds for ever, and of the poles.
const MARGIN: f64 = 2e-6;

/// Shaders read between texels along chords, which all lie to one side of a curve. So each texel holds its
/// value less this share of its second difference, which halves that error.
pub(super) const LEAN: f64 = 1.0 / 15.0;

/// The altitude of the shadow's edge in each column of a half, for shaders to read between.
pub fn edges(shadow: &Shadow) -> Vec<f64> {
    leaning((0..HALF).map(|column| Spoke::new(shadow, column).edge).collect())
}

/// The share x of each row, for shaders to read between.
pub fn shares() -> Vec<f64> {
    ROW_PATCHES.into_iter().flat_map(|rows| leaning(rows.map(share).collect())).collect()
}

fn leaning(exact: Vec<f64>) -> Vec<f64> {
    let inner = exact.windows(3).map(|value| value[1] - LEAN * (value[0] - 2.0 * value[1] + value[2]));
    [exact[0]].into_iter().chain(inner).chain([exact[exact.len() - 1]]).collect()
}

/// (cos χ, sin χ) of a column. Columns crowd toward the plane, where an edge-on disc is a sliver.
pub fn around(column: usize) -> DVec2 {
    let s = (column % HALF) as f64 / (HALF - 1) as f64;
    let half_angle = DVec2::new((1.0 - s).powi(2), s * s).max(DVec2::splat(1e-8)).normalize();
    half_angle.rotate(half_angle) * DVec2::new(1.0, if column < HALF { 1.0 } else { -1.0 })
}

/// The rows are evenly spaced in this. Near the edge light winds as ln x, so there it is almost linear.
fn spacing(x: f64) -> f64 {
    x.ln() + 14.0 * x - 6.0 * (1.0 - x).sqrt()
}

/// A row's share x of the way from the edge.
fn share(row: usize) -> f64 {
    static SHARES: LazyLock<Vec<f64>> = LazyLock::new(|| {
        let (first, last) = (spacing(MARGIN), spacing(1.0 - MARGIN));
        let solve = |t: f64| {
            let halve = |(low, high): (f64, f64), _| {
                let middle = 0.5 * (low + high);
                if spacing(middle) < first + t * (last - first) { (middle, high) } else { (low, middle) }
            };
            (0..60).fold((MARGIN, 1.0 - MARGIN), halve).0
        };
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

/// A column of one station's chart.
#[derive(Clone, Copy, Debug)]
pub struct Spoke {
    pub around: DVec2,
    /// The altitude of the shadow's edge.
    pub edge: f64,
}

impl Spoke {
    pub fn new(shadow: &Shadow, column: usize) -> Self {
        let around = around(column);
        Self { around, edge: altitude(shadow.edge(around.x)) }
    }

    #[inline]
    pub fn altitude(&self, row: usize) -> f64 {
        self.edge + share(row) * if row < OUTER_ROWS { 1.0 - self.edge } else { -self.edge }
    }

    #[inline]
    pub fn look(&self, row: usize) -> (Look, Fate) {
        let y = self.altitude(row);
        let scale = 1.0 / (y * y + (1.0 - y).powi(2));
        let (cos, sin) = ((1.0 - 2.0 * y) * scale, 2.0 * y * (1.0 - y) * scale);
        let look = Look(DVec3::new(-cos, -sin * self.around.y, sin * self.around.x));
        (look, if row < OUTER_ROWS { Fate::Sky } else { Fate::Dark })
    }
}
