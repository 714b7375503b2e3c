//! Which rows of the atlas each crossing needs.
//!
//! Only light that passes close to the shadow's edge crosses the disc's plane three or four times. So for each
//! crossing there is a row, on each side of the edge, beyond which every ray has ended before it. The rows past that
//! are not blended, and a lookup there reads that last row.

use std::ops::Range;

use glam::{UVec2, Vec4};

use crate::grid::chart::{OUTER_ROWS, ROWS};
use crate::grid::{CROSSINGS, Grid};

/// The test of `is_past_the_end` in `shaders/disc/gas.glsl`, and `PAST_END_MARGIN` there.
const OUTER_RIM_SHARE: f32 = -0.5;
const PAST_END_MARGIN: f32 = 0.06;
/// A lookup reads up to two rows beyond its own.
const ROWS_READ_BEYOND: u32 = 2;

/// For each traced row of a grid: its row in the chart, and for each crossing the u that is furthest from ending.
/// That is the greatest u outside the edge, and the least inside.
#[derive(Default)]
pub struct RowExtremes(Vec<(u32, [f32; CROSSINGS])>);

impl RowExtremes {
    pub fn of(grid: &Grid) -> Self {
        let rows = grid.values.chunks_exact(grid.columns.knots().len() * grid.layers());
        Self(Vec::from_iter(grid.rows.knots().iter().zip(rows).map(|(&row, values)| {
            let pick = if usize::from(row) < OUTER_ROWS { f32::max } else { f32::min };
            let extreme = |order: usize| {
                values
                    .iter()
                    .skip(1 + order)
                    .step_by(grid.layers())
                    .map(|it| it.x)
                    .reduce(pick)
                    .unwrap_or_default()
            };
            (row.into(), std::array::from_fn(extreme))
        })))
    }

    /// The last row of a `patch` that is needed. The spline overshoots between knots, so that is the second traced row
    /// from which on all rays have ended.
    fn last_row(&self, patch: Range<u32>, has_ended: impl Fn(&[f32; CROSSINGS]) -> bool) -> u32 {
        let rows = self.0.iter().rev().filter(|(row, _)| patch.contains(row));
        let (mut first_ended, mut second_ended) = (patch.end - 1, patch.end - 1);
        for &(row, _) in rows.take_while(|(_, extremes)| has_ended(extremes)) {
            (first_ended, second_ended) = (row, first_ended);
        }
        second_ended
    }
}

/// For each crossing, the last row that a lookup reads: in x outside the edge, and in y inside.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RowsInUse([UVec2; CROSSINGS]);

impl RowsInUse {
    pub const ALL: Self = Self([UVec2::new(OUTER_ROWS as u32 - 1, ROWS as u32 - 1); CROSSINGS]);

    /// The rows that a blend of these `grids` needs, where the gas ends at `outer_u` and dark rays at `last_u`.
    pub fn of<'a>(grids: impl Iterator<Item = &'a RowExtremes> + Clone, outer_u: f32, last_u: f32) -> Self {
        let edge = OUTER_ROWS as u32;
        Self(std::array::from_fn(|order| {
            let last_rows = grids.clone().map(|grid| {
                let outside = grid.last_row(0..edge, |u| u[order] < OUTER_RIM_SHARE * outer_u);
                UVec2::new(outside, grid.last_row(edge..ROWS as u32, |u| u[order] > last_u + PAST_END_MARGIN))
            });
            // The first crossing gives depth and tiles to rays that have ended too.
            last_rows.reduce(UVec2::max).filter(|_| order > 0).unwrap_or(Self::ALL.0[order])
        }))
    }

    /// The rows of one crossing that must be filled, outside the edge and inside.
    pub fn filled(&self, order: usize) -> [Range<u32>; 2] {
        let ends = (self.0[order] + ROWS_READ_BEYOND).min(Self::ALL.0[order]) + 1;
        [0..ends.x, OUTER_ROWS as u32..ends.y]
    }

    /// The `last_outer_rows` and `last_inner_rows` of the scene's block.
    pub fn for_block(&self) -> (Vec4, Vec4) {
        (self.0.map(|rows| rows.x as f32).into(), self.0.map(|rows| rows.y as f32).into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spacetime::{Reach, Station};

    #[test]
    fn later_crossings_need_fewer_rows_and_every_ray_beyond_them_has_ended() {
        let (outer_u, last_u) = (1.0 / 20.0, 0.69);
        let station = Station { spin: 0.9, radius: 33.0, inclination: 82f64.to_radians() };
        let grid = Grid::trace(station, Reach::Disc(20));
        let rows = RowsInUse::of([&RowExtremes::of(&grid)].into_iter(), outer_u, last_u);
        assert!(rows.0.is_sorted_by(|a, b| a.x > b.x && a.y >= b.y) && rows.0[3].x < 100, "{rows:?}");
        for (index, ray) in grid.values.chunks_exact(grid.layers()).enumerate() {
            let row = u32::from(grid.rows.knots()[index / grid.columns.knots().len()]);
            for order in
                (0..CROSSINGS).filter(|&order| !rows.filled(order).iter().any(|it| it.contains(&row)))
            {
                assert!(!(0.0..last_u).contains(&ray[1 + order].x), "row {row}, crossing {order}");
            }
        }
    }
}
