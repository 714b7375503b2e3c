//! Lensing grids: what every direction shows from one station, traced once and reused by every view.

mod axis;
pub mod bake;
mod cache;
pub mod chart;
mod error_estimate;
mod lattice;
mod refine;
mod trace;

pub use axis::Axis;
pub use cache::{BakedGrids, GridCache};
pub use lattice::{GridWeights, MOST_BLENDED, Node};

use glam::Vec4;

use crate::spacetime::Reach;

/// How many crossings of the disc's plane a grid holds for each ray.
pub const CROSSINGS: usize = 4;

/// The traced rays of one station, at the crossings of adaptively chosen rows and columns of the chart.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    pub columns: Axis,
    pub rows: Axis,
    /// By row, then column, then layer. Layer 0 is an `Escape`; each later one is a `Crossing`.
    pub values: Vec<Vec4>,
    /// How many rays were traced to make it.
    pub rays: usize,
}

/// The sky, and the disc's crossings if there is a disc.
pub fn layers(reach: Reach) -> usize {
    if reach == Reach::SkyOnly { 1 } else { 1 + CROSSINGS }
}

impl Grid {
    pub fn layers(&self) -> usize {
        self.values.len() / (self.columns.len() * self.rows.len())
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.values.as_slice())
    }

    /// The layers of the ray at two knots.
    fn ray_at(&self, column: usize, row: usize, layers: usize) -> &[Vec4] {
        &self.values[(row * self.columns.len() + column) * layers..][..layers]
    }
}
