//! Chooses a grid's rows and columns: start coarse, and add more wherever the spline's error is too large.

use super::chart::{COLUMN_PATCHES, ROW_PATCHES};
use super::error_estimate::{Direction, ErrorEstimate};
use super::trace::GridTracer;
use super::{Axis, Grid};
use crate::spacetime::{RayEnd, Reach, Spacetime};

/// Intervals along each patch at the start. Fewer saves rays in a smooth view, but a feature that lies wholly
/// between two knots is never found.
const FIRST_INTERVALS: usize = 20;
/// The last interval of a patch that is not dark starts in this many pieces. Its rows crowd together at the pole,
/// where even a tiny error would show in a star's brightness.
const POLE_PIECES: usize = 7;
/// Bounds the time for one grid. An interval starts at most 16 texels wide, so three rounds can reach 1.
const MOST_ROUNDS: usize = 4;

impl Grid {
    /// Traces the grid of a place on or above the equator, on the current rayon pool.
    pub fn trace(spacetime: impl Spacetime, reach: Reach) -> Self {
        let tracer = GridTracer { spacetime, reach, mirrored: spacetime.is_on_equator() };
        let (mut grid, mut spokes) =
            tracer.fill(None, Axis::even(&COLUMN_PATCHES, FIRST_INTERVALS), first_rows(spacetime, reach));
        let mut coarser = None;
        for _ in 0..MOST_ROUNDS {
            let estimate = ErrorEstimate::new(spacetime, reach, &grid, &spokes, coarser.as_ref());
            let (mut column_pieces, row_pieces) =
                rayon::join(|| estimate.pieces(Direction::Around), || estimate.pieces(Direction::Outward));
            if tracer.mirrored {
                let (upper, lower) = column_pieces.split_at_mut(grid.columns.len() / 2);
                lower.copy_from_slice(upper);
            }
            let (columns, rows) = (grid.columns.split(&column_pieces), grid.rows.split(&row_pieces));
            if (&columns, &rows) == (&grid.columns, &grid.rows) {
                break;
            }
            (grid, spokes) = tracer.fill(Some(coarser.insert(grid)), columns, rows);
        }
        grid
    }
}

/// The rows of the first round. Without a disc there is nothing to trace inside a dark shadow.
fn first_rows(spacetime: impl Spacetime, reach: Reach) -> Axis {
    let is_lit_inside = spacetime.ends()[1] != RayEnd::Dark;
    let patches = if reach != Reach::SkyOnly || is_lit_inside { &ROW_PATCHES[..] } else { &ROW_PATCHES[..1] };
    let rows = Axis::even(patches, FIRST_INTERVALS);
    let mut pieces = vec![1; rows.len()];
    for patch in rows.patches().take(if is_lit_inside { 2 } else { 1 }) {
        pieces[patch.end - 2] = POLE_PIECES;
    }
    rows.split(&pieces)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_2;

    use glam::Vec4;

    use super::*;
    use crate::grid::chart::{CHORD_CORRECTION, OUTER_ROWS, ROWS, Spoke};
    use crate::spacetime::tests::Ball;
    use crate::spacetime::{Shadow, Station};

    #[test]
    fn another_worlds_grid_holds_its_sky_and_what_lies_inside_its_edge() {
        for (inclination, end) in [(1.0, RayEnd::Surface), (FRAC_PI_2, RayEnd::Sky(1))] {
            let ball = Ball { distance: 3.0, inclination, end };
            let grid = Grid::trace(ball, Reach::SkyOnly);
            let stencils = grid.rows.stencils();
            assert_eq!(stencils.len(), ROWS);
            for (column, &texel) in grid.columns.knots().iter().enumerate() {
                let spoke = Spoke::new(&Shadow::new(ball), texel.into());
                let exact = |row: usize| ball.closed_form(spoke.look(row).0);
                let traced = |knot: usize| grid.ray_at(column, knot, 1)[0];
                for (knot, row) in grid.rows.knots().iter().map(|&row| usize::from(row)).enumerate() {
                    assert_eq!(spoke.look(row).1, exact(row).0);
                    assert!(traced(knot).truncate().as_dvec3().distance(exact(row).1) < 1e-6, "row {row}");
                }
                for (row, stencil) in stencils.iter().enumerate() {
                    let terms = stencil.weights.iter().zip(stencil.first as usize..);
                    let spline: Vec4 = terms.map(|(weight, knot)| *weight * traced(knot)).sum();
                    let is_end = [0, OUTER_ROWS - 1, OUTER_ROWS, ROWS - 1].contains(&row);
                    let [before, after] = if is_end { [row, row] } else { [row - 1, row + 1] };
                    let bend = exact(before).1 - 2.0 * exact(row).1 + exact(after).1;
                    let miss = spline.truncate().as_dvec3().distance(exact(row).1 - CHORD_CORRECTION * bend);
                    // As the viewer sees it, against the limit for a hole's sky.
                    let next = if row + 1 == OUTER_ROWS || row + 1 == ROWS { row - 1 } else { row + 1 };
                    let turn = spoke.look(row).0.0.distance(spoke.look(next).0.0);
                    let stretch = exact(row).1.distance(exact(next).1) / turn;
                    let arcminutes = 60.0 * (miss / stretch).to_degrees();
                    assert!(arcminutes < 0.5, "row {row} misses by {arcminutes}′");
                }
            }
        }
    }

    #[test]
    fn refinement_follows_the_need() {
        let rays =
            |spin, radius| Grid::trace(Station { spin, radius, inclination: 1.4 }, Reach::Disc(20)).rays;
        assert!(rays(0.999, 2.0) > 2 * rays(0.0, 30.0));
    }
}
