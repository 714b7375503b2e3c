//! Tracing a grid: start coarse, and add rows and columns wherever the spline would miss.

use std::f64::consts::FRAC_PI_2;

use glam::{Vec4, Vec4Swizzles};
use rayon::prelude::*;

use super::axis::{Gauge, WINDOW};
use super::chart::{COLUMN_PATCHES, HALF, OUTER_ROWS, ROW_PATCHES, Spoke};
use super::{Axis, CROSSINGS, Grid, layers};
use crate::spacetime::{Path, Ray, Reach, Shadow, Station, Tracer};

/// The error allowed in the viewer's eye, in radians: an eighth of an arcminute for the sky.
const SKY_TOLERANCE: f32 = 3.5e-5;
const DISC_TOLERANCE: f32 = 1.3e-4;
/// Rows into the shadow need less: it fills more of a hovering observer's view than of the reference frame's.
const DARK_TOLERANCE: f32 = 4e-5;
/// By layer, the share by which the radius may miss across a ring: a thin one still needs its true colour.
const RADIUS_TOLERANCE: [f32; 1 + CROSSINGS] = [f32::MAX, 0.003, 0.003, 0.005, 0.03];
const STEP_TOLERANCE: f64 = 3e-5;
const FIRST_CELLS: usize = 20;
const MOST_ROUNDS: usize = 4;
/// Enough rays to keep the lanes full, and few enough to share out evenly.
const BATCH: usize = 160;

impl Grid {
    /// Traces the grid of a station on or above the equator, on the current rayon pool.
    pub fn trace(station: Station, reach: Reach) -> Self {
        let survey = Survey::new(station, reach);
        let row_patches = &ROW_PATCHES[..if reach == Reach::SkyOnly { 1 } else { 2 }];
        let (columns, rows) =
            (Axis::even(&COLUMN_PATCHES, FIRST_CELLS), Axis::even(row_patches, FIRST_CELLS));
        // Rows crowd together opposite the shadow, where a tiny error would still show in a star's brightness.
        let rows = rows.split(
            &(0..rows.len()).map(|knot| if knot + 1 == FIRST_CELLS { 7 } else { 1 }).collect::<Vec<_>>(),
        );
        let (mut grid, mut spokes) = survey.fill(None, columns, rows);
        let mut coarser = None;
        for _ in 0..MOST_ROUNDS {
            let judge = Judge::new(&survey, &grid, &spokes, coarser.as_ref());
            let (mut across, along) =
                rayon::join(|| judge.pieces(Direction::Around), || judge.pieces(Direction::Outward));
            if survey.mirrored {
                let (upper, lower) = across.split_at_mut(grid.columns.len() / 2);
                lower.copy_from_slice(upper);
            }
            let (columns, rows) = (grid.columns.split(&across), grid.rows.split(&along));
            if (&columns, &rows) == (&grid.columns, &grid.rows) {
                break;
            }
            (grid, spokes) = survey.fill(Some(coarser.insert(grid)), columns, rows);
        }
        grid
    }
}

struct Survey {
    station: Station,
    tracer: Tracer,
    layers: usize,
    /// On the equator the lower half is the upper one's mirror image.
    mirrored: bool,
}

impl Survey {
    fn new(station: Station, reach: Reach) -> Self {
        let tracer = Tracer { kerr: station.kerr(), reach, tolerance: STEP_TOLERANCE };
        Self {
            station,
            tracer,
            layers: layers(reach),
            mirrored: (station.inclination - FRAC_PI_2).abs() < 1e-12,
        }
    }

    /// The grid on these axes, tracing only what `coarser` lacks.
    fn fill(&self, coarser: Option<&Grid>, columns: Axis, rows: Axis) -> (Grid, Vec<Spoke>) {
        let (shadow, start) = (Shadow::new(self.station), Ray::fan(self.station));
        let spokes: Vec<_> =
            columns.knots().iter().map(|&column| Spoke::new(&shadow, column.into())).collect();
        let [known_columns, known_rows] = known(&columns, &rows, coarser);

        let (width, layers) = (columns.len(), self.layers);
        let traced_width =
            if self.mirrored { columns.knots().partition_point(|&c| usize::from(c) < HALF) } else { width };
        let mut values = vec![Vec4::ZERO; width * rows.len() * layers];
        let rows_each = BATCH.div_ceil(traced_width);
        let fill_band = |(band, values): (usize, &mut [Vec4])| {
            let (mut rays, mut places) = (Vec::with_capacity(2 * BATCH), Vec::with_capacity(2 * BATCH));
            for (line, row) in values.chunks_mut(width * layers).zip(band * rows_each..) {
                for (column, node) in line.chunks_mut(layers).enumerate().take(traced_width) {
                    if let (Some(old), Some(c), Some(r)) = (coarser, known_columns[column], known_rows[row]) {
                        node.copy_from_slice(old.node(c, r, layers));
                    } else {
                        let (look, fate) = spokes[column].look(rows.texel(row));
                        rays.push(start(look, fate));
                        places.push(((row - band * rows_each) * width + column) * layers);
                    }
                }
            }
            for (path, place) in self.tracer.trace::<CROSSINGS>(&rays).iter().zip(places) {
                store(path, &mut values[place..place + layers]);
            }
            if self.mirrored {
                values.chunks_mut(width * layers).for_each(|line| self.mirror(line));
            }
            rays.len()
        };
        let bands = values.par_chunks_mut(rows_each * width * layers).with_max_len(1).enumerate();
        let rays = bands.map(fill_band).sum::<usize>() + coarser.map_or(0, |grid| grid.rays);
        (Grid { columns, rows, values, rays }, spokes)
    }

    /// A ray that sets off downward first crosses the plane at the camera, then as its mirror image does.
    fn mirror(&self, line: &mut [Vec4]) {
        let (upper, lower) = line.split_at_mut(line.len() / 2);
        for (above, below) in upper.chunks(self.layers).zip(lower.chunks_mut(self.layers)) {
            below[0] = above[0] * Vec4::new(1.0, 1.0, -1.0, 1.0);
            if self.layers > 1 {
                below[1] = Vec4::X / self.station.radius as f32;
                below[2..].copy_from_slice(&above[1..CROSSINGS]);
            }
        }
    }
}

/// Each column's and each row's place in a coarser grid, where it has one.
fn known(columns: &Axis, rows: &Axis, coarser: Option<&Grid>) -> [Vec<Option<usize>>; 2] {
    [(columns, coarser.map(|grid| &grid.columns)), (rows, coarser.map(|grid| &grid.rows))]
        .map(|(axis, old)| axis.knots().iter().map(|knot| old?.knots().binary_search(knot).ok()).collect())
}

fn store(path: &Path<CROSSINGS>, node: &mut [Vec4]) {
    node[0] = path.escape.n.extend(path.escape.drag).as_vec4();
    for (value, crossing) in node[1..].iter_mut().zip(&path.crossings) {
        *value = glam::DVec4::new(crossing.u, crossing.twist, crossing.lag, crossing.span).as_vec4();
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Around,
    Outward,
}

/// Estimates the spline's error from the rays already traced, as an angle in the viewer's eye.
struct Judge<'a> {
    grid: &'a Grid,
    layers: usize,
    spokes: &'a [Spoke],
    /// The range of `u` in which a crossing lies on the disc.
    rims: (f32, f32),
    /// Which columns, and which rows, the round before did not have.
    new: [Vec<bool>; 2],
}

impl<'a> Judge<'a> {
    fn new(survey: &Survey, grid: &'a Grid, spokes: &'a [Spoke], coarser: Option<&Grid>) -> Self {
        let outer = if let Reach::Disc(outer) = survey.tracer.reach { f64::from(outer) } else { 0.0 };
        let rims = (outer.recip() as f32, survey.station.kerr().innermost_stable_orbit().recip() as f32);
        let new =
            known(&grid.columns, &grid.rows, coarser).map(|axis| axis.iter().map(Option::is_none).collect());
        Self { grid, layers: survey.layers, spokes, rims, new }
    }

    /// Into how many pieces to cut the interval after each knot.
    fn pieces(&self, direction: Direction) -> Vec<usize> {
        let axis = if direction == Direction::Around { &self.grid.columns } else { &self.grid.rows };
        let pieces = |knot: usize| {
            let patch = axis.patches().find(|patch| patch.contains(&knot) && patch.contains(&(knot + 1)));
            let divisible = patch.filter(|_| axis.texel(knot + 1) - axis.texel(knot) > 1);
            let excess =
                divisible.map_or(1.0, |patch| self.excess(direction, knot, axis.error_gauges(&patch, knot)));
            // The error falls as the fourth power of the width.
            (excess.sqrt().sqrt().ceil() as usize).min(3)
        };
        (0..axis.len()).into_par_iter().with_max_len(4).map(pieces).collect()
    }

    /// The worst error in the interval after `knot`, over its tolerance; 1 if it is within that.
    fn excess(&self, direction: Direction, knot: usize, gauges: [Gauge; 2]) -> f32 {
        let (grid, layers) = (self.grid, self.layers);
        let row_stride = grid.columns.len() * layers;
        let [new_columns, new_rows] = &self.new;
        let (is_new, lines, stride, line_stride) = match direction {
            Direction::Around => (new_columns, new_rows, layers, row_stride),
            Direction::Outward => (new_rows, new_columns, row_stride, layers),
        };
        let is_dark = direction == Direction::Outward && grid.rows.texel(knot) >= OUTER_ROWS;
        let disc_tolerance = if is_dark { DARK_TOLERANCE } else { DISC_TOLERANCE };
        let mut worst = 1f32;
        // What passed in the round before, and has no new ray in its windows, passes again.
        let any_new = is_new[gauges[0].0..gauges[1].0 + WINDOW].contains(&true);
        for line in (0..lines.len()).filter(|&line| any_new || lines[line]) {
            let place =
                |knot: usize| if direction == Direction::Around { (knot, line) } else { (line, knot) };
            let (column, row) = place(knot);
            let width = self.gap((column, row), place(knot + 1));
            for (layer, radius_tolerance) in RADIUS_TOLERANCE[..layers].iter().enumerate() {
                let values = &grid.values[line * line_stride + layer..];
                let (here, next) = (values[knot * stride], values[(knot + 1) * stride]);
                let Some((weights, least_stretch)) = self.measure(layer, row, here, next) else {
                    continue;
                };
                let mut misses = [Vec4::ZERO; 2];
                for (miss, (first, gauge)) in misses.iter_mut().zip(&gauges) {
                    for (i, weight) in gauge.iter().enumerate() {
                        *miss += values[(first + i) * stride] * weight;
                    }
                }
                let (a, b) = (weights * misses[0], weights * misses[1]);
                if direction == Direction::Outward {
                    worst = worst.max(a.x.abs().max(b.x.abs()) / radius_tolerance);
                }
                let tolerance = if layer == 0 { SKY_TOLERANCE } else { disc_tolerance };
                let miss = a.length_squared().max(b.length_squared()).sqrt() / tolerance;
                // An error is smaller in the eye by as much as the layer changes for each radian of gaze.
                let stretch = (change(layer, weights * (next - here)) / width).max(least_stretch);
                if miss > worst * stretch {
                    let sideways = self.sideways_stretch(direction, (column, row), layer, weights);
                    worst = worst.max(miss / stretch.max(sideways));
                }
            }
        }
        worst
    }

    /// How to weigh a layer's four values between two knots, and the least that they change for each radian
    /// of gaze. None where the layer shows nothing.
    #[inline]
    fn measure(&self, layer: usize, row: usize, from: Vec4, to: Vec4) -> Option<(Vec4, f32)> {
        if layer == 0 {
            return (self.grid.rows.texel(row) < OUTER_ROWS).then_some((Vec4::ONE, 1.0));
        }
        let (low, high) = (from.x.min(to.x), from.x.max(to.x));
        (high > self.rims.0 && low < self.rims.1).then(|| {
            let span = from.w.max(to.w).max(0.02);
            let radius = 1.0 / (0.5 * (low + high)).max(self.rims.0);
            (Vec4::new(radius, 1.0, 0.03 / span, 0.03 / span), span.min(1.0))
        })
    }

    /// The angle between the gazes of two nodes, each a column and a row.
    #[inline]
    fn gap(&self, from: (usize, usize), to: (usize, usize)) -> f32 {
        let look = |(column, row): (usize, usize)| self.spokes[column].look(self.grid.rows.texel(row)).0.0;
        (look(from).distance_squared(look(to)) as f32).sqrt().max(1e-9)
    }

    /// How much of an error along `direction` is hidden by the stretch along the other axis.
    fn sideways_stretch(
        &self,
        direction: Direction,
        node: (usize, usize),
        layer: usize,
        weights: Vec4,
    ) -> f32 {
        let (grid, (column, row)) = (self.grid, node);
        let neighbour = |axis: &Axis, knot: usize| {
            if axis.patches().any(|p| p.end == knot + 1) { knot - 1 } else { knot + 1 }
        };
        // Only the part of the error that points that way is hidden, and a star shows the rest plainly.
        let (other, share) = match direction {
            Direction::Around => ((column, neighbour(&grid.rows, row)), if layer == 0 { 0.2 } else { 1.0 }),
            Direction::Outward => ((neighbour(&grid.columns, column), row), 0.2),
        };
        let value = |(column, row)| grid.node(column, row, self.layers)[layer];
        share * change(layer, weights * (value(other) - value(node))) / self.gap(node, other)
    }
}

/// How far a weighted difference moves a layer's source.
#[inline]
fn change(layer: usize, difference: Vec4) -> f32 {
    if layer == 0 { difference.length() } else { difference.xy().length() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_equator_takes_half_the_rays_and_gives_the_same_values() {
        let at = |inclination| Station { spin: 0.9, radius: 9.0, inclination };
        let (reach, on) = (Reach::Disc(20), at(FRAC_PI_2));
        let grid = Grid::trace(on, reach);
        assert_eq!(2 * grid.rays, grid.columns.len() * grid.rows.len());

        let unmirrored = Survey { mirrored: false, ..Survey::new(on, reach) };
        let (whole, _) = unmirrored.fill(None, grid.columns.clone(), grid.rows.clone());
        let on_disc = |value: &Vec4| (0.05..0.4).contains(&value.x);
        for (index, (a, b)) in grid.values.iter().zip(&whole.values).enumerate() {
            let far_from_edge =
                (64..OUTER_ROWS).contains(&grid.rows.texel(index / (grid.layers() * grid.columns.len())));
            if far_from_edge && (index % grid.layers() == 0 || on_disc(a)) {
                assert!(a.abs_diff_eq(*b, 2e-3 * a.length().max(1.0)), "value {index}: {a} against {b}");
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
