//! Estimates how far a grid's spline is from the true rays, without tracing any more.
//!
//! An error counts as the angle that the viewer sees: the error in a value, divided by the *stretch*, which
//! is how fast that value changes for each radian of gaze. A smaller tolerance costs more rays.

use glam::{DVec4, Vec4, Vec4Swizzles};
use rayon::prelude::*;

use super::axis::{WINDOW, WindowWeights};
use super::chart::{OUTER_ROWS, Spoke};
use super::lattice::CLOSE_WITHIN;
use super::trace::shared_knots;
use super::{Axis, CROSSINGS, Grid, layers};
use crate::spacetime::{DiscView, RayEnd, Reach, Spacetime};

/// The error allowed on the sky, in radians: 0.12 arcminute.
const SKY_TOLERANCE: f32 = 3.5e-5;
/// The error allowed on the disc: 0.45 arcminute.
const DISC_TOLERANCE: f32 = 1.3e-4;
/// An observer's speed past the reference frame magnifies some directions, and their errors. On the disc, each ray is
/// judged as a hovering or an orbiting observer sees it, magnified at most this many times.
const MOST_MAGNIFICATION: f32 = 10.0;
/// Further out than this they magnify less than twice, which the tolerance leaves room for.
const MAGNIFIED_WITHIN: f64 = 12.0;
/// The magnification that is always allowed for between rows inside the shadow, which fills more of a hovering
/// observer's view than of the reference frame's.
const DARK_MAGNIFICATION: f32 = 3.25;
/// Close to the hole, where flights are fast in every direction, all rays are allowed this much more.
const CLOSE_MAGNIFICATION: f32 = 10.0 / 3.0;
/// Inside this radius, rays that run along the disc's plane can change almost in a step. A fourth difference takes a
/// step between two knots for an error of 1/128 of its height, which is far too little. So an estimate counts double
/// when it is this share of the change between the knots, and at most so many times.
const STEPS_WITHIN: f64 = 4.5;
const STEP_SHARE: f32 = 0.005;
const MOST_STEP_WEIGHT: f32 = 4.0;
/// By layer, the relative error allowed in the radius across a ring. However thin a ring looks, its radius
/// sets its colour.
const RADIUS_TOLERANCE: [f32; 1 + CROSSINGS] = [f32::MAX, 0.003, 0.003, 0.005, 0.03];
/// The most pieces that one round cuts an interval into. A coarse estimate may ask for more than is needed.
const MOST_PIECES: usize = 3;
/// How much a relative error in delay or distance counts, against one in radius or a radian of azimuth.
const TIMING_WEIGHT: f32 = 0.03;
/// Gas nearer the camera than this share of its own radius is judged as if it were that far. Without the
/// bound, the weights would diverge where the camera skims the disc.
const LEAST_SCALED_DISTANCE: f32 = 0.02;
/// The share of the stretch along the other axis that is taken to hide an error. Only the part of an error
/// that points that way is hidden. More saves rays, and lets larger errors pass.
const SIDEWAYS_SHARE: f32 = 0.2;

/// The axis whose intervals are judged.
#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    /// From column to column, around the shadow.
    Around,
    /// From row to row, away from the shadow's edge.
    Outward,
}

/// The space between one knot and the next. It crosses every *line*: every row if it lies between columns,
/// and every column if it lies between rows.
struct Interval {
    direction: Direction,
    knot: usize,
    /// Weights that give two estimates of the spline's error, from the knots around each end.
    windows: [WindowWeights; 2],
}

/// The estimate for one round of refinement.
pub struct ErrorEstimate<'a> {
    grid: &'a Grid,
    layers: usize,
    spokes: &'a [Spoke],
    /// The range of `u` in which a crossing lies on the disc.
    rims: (f32, f32),
    /// For each of the usual observers, the covector that takes the frequency seen from a photon.
    observers: Vec<DVec4>,
    /// The least magnification that is allowed for on the disc, and the most that those observers have.
    magnifications: (f32, f32),
    most_step_weight: f32,
    /// Which columns, and which rows, the round before did not have.
    new: [Vec<bool>; 2],
}

impl<'a> ErrorEstimate<'a> {
    pub fn new(
        spacetime: impl Spacetime,
        reach: Reach,
        grid: &'a Grid,
        spokes: &'a [Spoke],
        coarser: Option<&Grid>,
    ) -> Self {
        let no_disc =
            DiscView { inner_rim: f64::INFINITY, camera_radius: f64::INFINITY, observers: Vec::new() };
        let DiscView { inner_rim, camera_radius, observers } = spacetime.disc().unwrap_or(no_disc);
        let outer = if let Reach::Disc(outer) = reach { f64::from(outer) } else { 0.0 };
        let rims = (outer.recip() as f32, inner_rim.recip() as f32);
        let new = shared_knots(&grid.columns, &grid.rows, coarser)
            .map(|axis| axis.iter().map(Option::is_none).collect());
        let observers = observers.iter().filter(|_| camera_radius < MAGNIFIED_WITHIN);
        let observers =
            Vec::from_iter(observers.map(|it| it.reference_from_rest.w_axis * DVec4::NEG_ONE.with_w(1.0)));
        let most = observers.iter().map(|it| it.w + it.xyz().length()).fold(1.0, f64::max) as f32;
        let least = if camera_radius < CLOSE_WITHIN { CLOSE_MAGNIFICATION } else { 1.0 };
        let magnifications = (least, most.min(MOST_MAGNIFICATION));
        let most_step_weight = if camera_radius < STEPS_WITHIN { MOST_STEP_WEIGHT } else { 1.0 };
        Self { grid, layers: layers(reach), spokes, rims, observers, magnifications, most_step_weight, new }
    }

    /// Into how many pieces to cut the interval after each knot.
    pub fn pieces(&self, direction: Direction) -> Vec<usize> {
        let axis = if direction == Direction::Around { &self.grid.columns } else { &self.grid.rows };
        let pieces = |knot: usize| {
            let patch = axis.patches().find(|patch| patch.contains(&knot) && patch.contains(&(knot + 1)));
            let divisible = patch.filter(|_| axis.texel(knot + 1) - axis.texel(knot) > 1);
            let interval = |patch| Interval { direction, knot, windows: axis.error_weights(&patch, knot) };
            let error_ratio = divisible.map_or(1.0, |patch| self.error_ratio(&interval(patch)));
            // The error falls as the fourth power of the width.
            (error_ratio.sqrt().sqrt().ceil() as usize).min(MOST_PIECES)
        };
        (0..axis.len()).into_par_iter().with_max_len(4).map(pieces).collect()
    }

    /// The worst error in an interval, over its tolerance; 1 if it is within that.
    fn error_ratio(&self, interval: &Interval) -> f32 {
        let [new_columns, new_rows] = &self.new;
        let (new_knots, new_lines) = match interval.direction {
            Direction::Around => (new_columns, new_rows),
            Direction::Outward => (new_rows, new_columns),
        };
        // An old line whose windows hold no new ray has passed in the round before.
        let [(first, _), (last, _)] = interval.windows;
        let has_new_knot = new_knots[first..last + WINDOW].contains(&true);
        let lines = (0..new_lines.len()).filter(|&line| has_new_knot || new_lines[line]);
        lines.fold(1.0, |worst, line| self.worst_on_line(interval, line, worst))
    }

    /// The larger of `worst` and each layer's error over its tolerance, where `line` crosses the interval.
    #[inline]
    fn worst_on_line(&self, interval: &Interval, line: usize, mut worst: f32) -> f32 {
        let Interval { direction, knot, .. } = *interval;
        let (grid, layers) = (self.grid, self.layers);
        let row_stride = grid.columns.len() * layers;
        let (from, to, stride, line_stride) = match direction {
            Direction::Around => ((knot, line), (knot + 1, line), layers, row_stride),
            Direction::Outward => ((line, knot), (line, knot + 1), row_stride, layers),
        };
        let is_dark = direction == Direction::Outward && grid.rows.texel(knot) >= OUTER_ROWS;
        let least_magnification = self.magnifications.0 * if is_dark { DARK_MAGNIFICATION } else { 1.0 };
        let disc_tolerance = |magnification: f32| DISC_TOLERANCE / magnification.max(least_magnification);
        let least_disc_tolerance = disc_tolerance(self.magnifications.1) / self.most_step_weight;

        for (layer, radius_tolerance) in RADIUS_TOLERANCE[..layers].iter().enumerate() {
            let values = &grid.values[line * line_stride + layer..];
            let (here, next) = (values[knot * stride], values[(knot + 1) * stride]);
            // Rays that have left for the sky make no later crossing either.
            if layer > 0 && here.x.max(next.x) < 0.0 {
                break;
            }
            let Some((weights, least_stretch)) = self.layer_weights(layer, from.1, here, next) else {
                continue;
            };
            let a = weights * weighted_sum(&interval.windows[0], values, stride);
            let b = weights * weighted_sum(&interval.windows[1], values, stride);
            if direction == Direction::Outward {
                worst = worst.max(a.x.abs().max(b.x.abs()) / radius_tolerance);
            }
            let least_tolerance = if layer == 0 { SKY_TOLERANCE } else { least_disc_tolerance };
            let squared_error = a.length_squared().max(b.length_squared());
            // Most errors would pass with no stretch at all.
            if squared_error <= (worst * least_stretch * least_tolerance).powi(2) {
                continue;
            }
            let (error, width) = (squared_error.sqrt(), self.angle_between(from, to));
            let stretch = (displacement(layer, weights * (next - here)) / width).max(least_stretch);
            if error <= worst * stretch * least_tolerance {
                continue;
            }
            let error = if layer == 0 {
                error / SKY_TOLERANCE
            } else {
                let step_weight = 1.0 + (error / (STEP_SHARE * stretch * width)).powi(2);
                error * step_weight.min(self.most_step_weight) / disc_tolerance(self.magnification(from))
            };
            // The sideways stretch is slow to find, and matters only if this error would be the worst.
            if error > worst * stretch {
                let sideways = self.sideways_stretch(direction, from, layer, weights);
                worst = worst.max(error / stretch.max(sideways));
            }
        }
        worst
    }

    /// Weights that make errors in a layer's four values comparable, and the least stretch to assume. None
    /// where the layer shows nothing between the two knots: the end of a dark ray, or a crossing off the disc.
    #[inline]
    fn layer_weights(&self, layer: usize, row: usize, from: Vec4, to: Vec4) -> Option<(Vec4, f32)> {
        if layer == 0 {
            return (self.spokes[0].end(self.grid.rows.texel(row)) != RayEnd::Dark)
                .then_some((Vec4::ONE, 1.0));
        }
        let (low, high) = (from.x.min(to.x), from.x.max(to.x));
        (high > self.rims.0 && low < self.rims.1).then(|| {
            let scaled_distance = from.w.max(to.w).max(LEAST_SCALED_DISTANCE);
            let timing = TIMING_WEIGHT / scaled_distance;
            let radius = 1.0 / (0.5 * (low + high)).max(self.rims.0);
            (Vec4::new(radius, 1.0, timing, timing), scaled_distance.min(1.0))
        })
    }

    /// The most that an observer's aberration magnifies angles at a ray, which is a column and a row.
    fn magnification(&self, (column, row): (usize, usize)) -> f32 {
        let photon = (-self.spokes[column].look(self.grid.rows.texel(row)).0.0).extend(1.0);
        let least_frequency = self.observers.iter().map(|it| it.dot(photon)).fold(1.0, f64::min);
        (least_frequency.recip() as f32).min(MOST_MAGNIFICATION)
    }

    /// The angle between the gazes of two rays, each a column and a row.
    #[inline(always)]
    fn angle_between(&self, from: (usize, usize), to: (usize, usize)) -> f32 {
        let look = |(column, row): (usize, usize)| self.spokes[column].look(self.grid.rows.texel(row)).0.0;
        (look(from).distance_squared(look(to)) as f32).sqrt().max(1e-9)
    }

    /// How much of an error along `direction` is hidden by the stretch along the other axis.
    fn sideways_stretch(
        &self,
        direction: Direction,
        ray: (usize, usize),
        layer: usize,
        weights: Vec4,
    ) -> f32 {
        let (grid, (column, row)) = (self.grid, ray);
        let neighbour = |axis: &Axis, knot: usize| {
            if axis.patches().any(|p| p.end == knot + 1) { knot - 1 } else { knot + 1 }
        };
        // A star shows any error plainly. On the disc, an error between columns is hidden in full.
        let (other, share) = match direction {
            Direction::Around => {
                ((column, neighbour(&grid.rows, row)), if layer == 0 { SIDEWAYS_SHARE } else { 1.0 })
            }
            Direction::Outward => ((neighbour(&grid.columns, column), row), SIDEWAYS_SHARE),
        };
        let value = |(column, row)| grid.ray_at(column, row, self.layers)[layer];
        share * displacement(layer, weights * (value(other) - value(ray))) / self.angle_between(ray, other)
    }
}

/// The weighted sum over a window of knots, whose values are `stride` apart.
#[inline]
fn weighted_sum((first, weights): &WindowWeights, values: &[Vec4], stride: usize) -> Vec4 {
    let values = &values[first * stride..=(first + WINDOW - 1) * stride];
    let term = |i: usize| values[i * stride] * weights[i];
    // In pairs, so that the processor need not wait for each addition in turn.
    (term(0) + term(1)) + (term(2) + term(3)) + term(4)
}

/// How far a weighted difference moves the point on the sky, or on the disc.
#[inline]
fn displacement(layer: usize, difference: Vec4) -> f32 {
    if layer == 0 { difference.length() } else { difference.xy().length() }
}
