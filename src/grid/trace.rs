//! Traces the rays at given rows and columns of a station's chart.

use glam::{DVec4, Vec4};
use rayon::prelude::*;

use super::chart::{HALF, Spoke, share};
use super::{Axis, CROSSINGS, Grid, layers};
use crate::spacetime::{Crossing, Path, Reach, Shadow, Spacetime};

/// The tracer's error in one step, in radians: about the sky's tolerance. Less costs more steps a ray.
const STEP_TOLERANCE: f64 = 3e-5;
/// Nearer to the shadow's edge than this share of the way to a pole, the lens shrinks what it shows, errors too, and
/// rays are longest. So there the tolerance grows, as the root of the nearness and up to so many times.
const RING_SHARE: f64 = 0.01;
const MOST_LOOSENING: f64 = 8.0;
/// Rays in one job: enough to keep the SIMD lanes full, and few enough to share evenly among threads.
const BATCH: usize = 240;

pub struct GridTracer<S> {
    pub spacetime: S,
    pub reach: Reach,
    /// Whether the lower half is filled in as the upper one's mirror image.
    pub mirrored: bool,
}

impl<S: Spacetime> GridTracer<S> {
    /// The grid on these axes, and the chart's column at each of its knots. Only rays that `coarser` lacks
    /// are traced.
    pub fn fill(&self, coarser: Option<&Grid>, columns: Axis, rows: Axis) -> (Grid, Vec<Spoke>) {
        let shadow = Shadow::new(self.spacetime);
        let spokes: Vec<_> =
            columns.knots().iter().map(|&column| Spoke::new(&shadow, column.into())).collect();
        let [known_columns, known_rows] = shared_knots(&columns, &rows, coarser);
        let camera_u = self.spacetime.disc().map_or(0.0, |disc| 1.0 / disc.camera_radius as f32);

        let (width, layers) = (columns.len(), layers(self.reach));
        let traced_width =
            if self.mirrored { columns.knots().partition_point(|&c| usize::from(c) < HALF) } else { width };
        let mut values = vec![Vec4::ZERO; width * rows.len() * layers];
        let rows_each = BATCH.div_ceil(traced_width);
        // A band is a run of whole rows. Returns how many rays it traced.
        let fill_band = |(band, values): (usize, &mut [Vec4])| {
            let (mut rays, mut offsets) = (Vec::with_capacity(2 * BATCH), Vec::with_capacity(2 * BATCH));
            for (line, row) in values.chunks_mut(width * layers).zip(band * rows_each..) {
                for (column, ray_layers) in line.chunks_mut(layers).enumerate().take(traced_width) {
                    if let (Some(old), Some(c), Some(r)) = (coarser, known_columns[column], known_rows[row]) {
                        ray_layers.copy_from_slice(old.ray_at(c, r, layers));
                    } else {
                        rays.push(spokes[column].look(rows.texel(row)));
                        offsets.push(((row - band * rows_each) * width + column) * layers);
                    }
                }
            }
            let band_rows = (band * rows_each..rows.len()).take(rows_each);
            let widest_share = band_rows.map(|row| share(rows.texel(row))).fold(0.0, f64::max);
            let tolerance = STEP_TOLERANCE * (RING_SHARE / widest_share).sqrt().clamp(1.0, MOST_LOOSENING);
            let paths = self.spacetime.trace(&rays, self.reach, tolerance);
            for (path, offset) in paths.iter().zip(offsets) {
                store(path, &mut values[offset..offset + layers]);
            }
            if self.mirrored {
                values.chunks_mut(width * layers).for_each(|line| mirror(line, layers, camera_u));
            }
            rays.len()
        };
        let bands = values.par_chunks_mut(rows_each * width * layers).with_max_len(1).enumerate();
        let rays = bands.map(fill_band).sum::<usize>() + coarser.map_or(0, |grid| grid.rays);
        (Grid { columns, rows, values, rays }, spokes)
    }
}

/// Fills the lower half of a row from its upper half. A ray that sets off downward first crosses the
/// plane at the camera, and then where its mirror image does.
fn mirror(line: &mut [Vec4], layers: usize, camera_u: f32) {
    let (upper, lower) = line.split_at_mut(line.len() / 2);
    for (above, below) in upper.chunks(layers).zip(lower.chunks_mut(layers)) {
        below[0] = above[0] * Vec4::new(1.0, 1.0, -1.0, 1.0);
        if layers > 1 {
            below[1] = Vec4::X * camera_u;
            below[2..].copy_from_slice(&above[1..CROSSINGS]);
        }
    }
}

/// Each column's and each row's place in another grid, where it has one.
pub fn shared_knots(columns: &Axis, rows: &Axis, other: Option<&Grid>) -> [Vec<Option<usize>>; 2] {
    [(columns, other.map(|grid| &grid.columns)), (rows, other.map(|grid| &grid.rows))]
        .map(|(axis, old)| axis.knots().iter().map(|knot| old?.knots().binary_search(knot).ok()).collect())
}

/// Writes a ray's layers in the order that the shaders read.
fn store(path: &Path<CROSSINGS>, layers: &mut [Vec4]) {
    layers[0] = path.escape.n.extend(path.escape.drag).as_vec4();
    for (value, crossing) in layers[1..].iter_mut().zip(&path.crossings) {
        let Crossing { u, extra_azimuth, scaled_delay, scaled_distance } = *crossing;
        *value = DVec4::new(u, extra_azimuth, scaled_delay, scaled_distance).as_vec4();
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_2;

    use super::*;
    use crate::grid::chart::OUTER_ROWS;
    use crate::spacetime::Station;

    #[test]
    fn the_equator_takes_half_the_rays_and_gives_the_same_values() {
        let at = |inclination| Station { spin: 0.9, radius: 9.0, inclination };
        let (reach, on) = (Reach::Disc(20), at(FRAC_PI_2));
        let grid = Grid::trace(on, reach);
        assert_eq!(2 * grid.rays, grid.columns.len() * grid.rows.len());

        let unmirrored = GridTracer { spacetime: on, reach, mirrored: false };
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
}
