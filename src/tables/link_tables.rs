//! The object tables: links over the observer's radius, the source's radius and the swept angle.
//!
//! Sources nearer the hole than the observer have the inner table and the rest the outer, because the arrival
//! angle jumps by π where the two points meet. Both are graded exponentially toward that point. They hold
//! only what a link differs by from a straight chord, which has the same jump, so the rest is smooth.
//! `shaders/objects/objects.glsl` reads a [`LinkSlice`] as this file does.

use std::f64::consts::{PI, TAU};
use std::sync::{LazyLock, OnceLock};

use glam::{DVec4, Vec4};

use super::cache::TableSpec;
use super::cubic::{bicubic, stencil};
use super::link::{Link, RayFamily};
use crate::files::cache_folder;

/// Observer radii. More nodes on any axis cost memory and building time in proportion.
const OBSERVERS: usize = 48;
/// Source radii in each of the inner and the outer table.
const SOURCES: usize = 64;
const ANGLES: usize = 112;
const SLICE_TEXELS: usize = 2 * SOURCES * ANGLES;
/// Radii are spaced in the logarithm of their height over the horizon, ln(r − 2). These are its lowest and
/// highest for a source, and then for an observer.
const SOURCE_LOG_HEIGHTS: [f64; 2] = [-6.0, 8.3];
const OBSERVER_LOG_HEIGHTS: [f64; 2] = [-4.7, 7.0];
/// The last step between sources is e to this power times the first. More refines near the observer, and
/// coarsens far away.
const GRADING: f64 = 3.0;
/// A little more than a turn, so that a sprite on the axis has both its sides.
const WIDEST_ANGLE: f64 = TAU + 0.5;
/// Columns crowd within about these angles of 0 and of π. Less refines there, and leaves fewer for the rest.
const NEAR_ZERO: f64 = 0.04;
const NEAR_PI: f64 = 0.1;

const SPEC: TableSpec = TableSpec {
    name: "object",
    version: 1,
    parts: OBSERVERS * 2 * SOURCES,
    part_texels: ANGLES,
    build: build_row,
};

/// Angles are evenly spaced in this: closely near 0, and near π, where an Einstein ring forms.
fn spacing(angle: f64) -> f64 {
    (angle / NEAR_ZERO).asinh() + ((angle - PI) / NEAR_PI).asinh() + angle
}

fn column_of(angle: f64) -> f64 {
    (spacing(angle) - spacing(0.0)) / (spacing(WIDEST_ANGLE) - spacing(0.0)) * (ANGLES - 1) as f64
}

static COLUMN_ANGLES: LazyLock<[f64; ANGLES]> = LazyLock::new(|| {
    std::array::from_fn(|column| {
        let halve = |(low, high): (f64, f64), _| {
            let middle = 0.5 * (low + high);
            if column_of(middle) < column as f64 { (middle, high) } else { (low, middle) }
        };
        (0..50).fold((0.0, WIDEST_ANGLE), halve).0
    })
});

/// A rough link in closed form, as (arrival, departure, distance, delay). It is the straight line in
/// isotropic coordinates while the angle is small. Unlike a true chord, its length does not return to zero
/// after a turn.
fn chord(observer: f64, source: f64, angle: f64) -> DVec4 {
    let isotropic = |r: f64| 0.5 * (r - 1.0 + (r * (r - 2.0)).sqrt());
    let (near, far, t2) = (isotropic(observer), isotropic(source), 0.25 * angle * angle);
    let (gap, bulge) = (near - far, t2 * (near + far));
    let length = (gap * gap + 4.0 * near * far * t2 / (1.0 + t2)).sqrt();
    DVec4::new((far * angle).atan2(bulge + gap), (near * angle).atan2(bulge - gap), length, length)
}

fn build_row(row: usize, texels: &mut [Vec4]) {
    let [lowest, highest] = OBSERVER_LOG_HEIGHTS;
    let log_height = lowest + (highest - lowest) * (row / (2 * SOURCES)) as f64 / (OBSERVERS - 1) as f64;
    let share = (GRADING * (row % SOURCES) as f64 / (SOURCES - 1) as f64).exp_m1() / GRADING.exp_m1();
    // In the first row the source is at the observer's radius. A tiny offset keeps it on its own table's
    // side.
    let offset = (SOURCE_LOG_HEIGHTS[row / SOURCES % 2] - log_height) * share.max(1e-7);
    let (observer, source) = (2.0 + log_height.exp(), 2.0 + (log_height + offset).exp());

    let family = RayFamily::new(observer, source);
    let (mut parameters, mut slope) = ([0.0; 4], 1.0);
    for (column, (texel, &angle)) in texels.iter_mut().zip(&*COLUMN_ANGLES).enumerate() {
        let [a, b, c, d] = parameters;
        // The guess is the cubic through the last four answers.
        let guess = if column > 4 { 4.0 * (b + d) - 6.0 * c - a } else { d };
        let trial = family.find(angle, guess, slope);
        (parameters, slope) = ([b, c, d, trial.parameter], trial.slope);
        let (link, chord) = (trial.link, chord(observer, source, angle));
        let (distance, delay) = ((link.distance / chord.z).ln(), (link.delay / chord.w).ln());
        *texel = DVec4::new(link.arrival - chord.x, link.departure - chord.y, distance, delay).as_vec4();
    }
}

/// The inner and outer tables for every observer.
pub struct LinkTables {
    texels: Vec<Vec4>,
}

impl LinkTables {
    /// The least radius of an observer.
    pub const NEAREST: f64 = 2.01;

    /// The tables. The first call reads them from the cache, or builds them.
    pub fn get() -> &'static Self {
        static TABLES: OnceLock<LinkTables> = OnceLock::new();
        TABLES.get_or_init(|| Self { texels: SPEC.fetch(cache_folder().as_deref()) })
    }

    /// Interpolates the tables to an observer at `radius`, into `slice`, whose memory is reused.
    pub fn cut(&self, radius: f64, slice: &mut LinkSlice) {
        let [lowest, highest] = OBSERVER_LOG_HEIGHTS;
        let place = ((radius - 2.0).ln() - lowest) / (highest - lowest) * (OBSERVERS - 1) as f64;
        let (first, weights) = stencil(place, OBSERVERS);
        let (texels, weights) = (&self.texels[first * SLICE_TEXELS..], weights.as_vec4());
        slice.radius = radius;
        slice.texels.clear();
        slice.texels.extend(
            (0..SLICE_TEXELS)
                .map(|i| (0..4).map(|k| texels[k * SLICE_TEXELS + i] * weights[k]).sum::<Vec4>()),
        );
    }
}

/// The tables at one observer's radius, which all vertices of a frame share.
#[derive(Default)]
pub struct LinkSlice {
    pub radius: f64,
    /// The inner table and then the outer, each by source and then by angle.
    pub texels: Vec<Vec4>,
}

impl LinkSlice {
    /// The size of a filled slice's texels.
    pub const BYTES: usize = SLICE_TEXELS * size_of::<Vec4>();

    /// What [`Link::solve`] would give. [`LinkTables::cut`] must have filled the slice.
    pub fn link(&self, source: f64, angle: f64) -> Link {
        let source = source.clamp(2.0 + SOURCE_LOG_HEIGHTS[0].exp(), 2.0 + SOURCE_LOG_HEIGHTS[1].exp());
        let (log_height, side) = ((self.radius - 2.0).ln(), usize::from(source > self.radius));
        let share = ((source - 2.0).ln() - log_height) / (SOURCE_LOG_HEIGHTS[side] - log_height);
        let row = (share * GRADING.exp_m1()).ln_1p() / GRADING * (SOURCES - 1) as f64;
        let table = &self.texels[side * SLICE_TEXELS / 2..][..SLICE_TEXELS / 2];
        let (residual, chord) =
            (bicubic(table, ANGLES, row, column_of(angle)), chord(self.radius, source, angle));
        Link {
            arrival: chord.x + residual.x,
            departure: chord.y + residual.y,
            distance: chord.z * residual.z.exp(),
            delay: chord.w * residual.w.exp(),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Instant;

    use super::*;

    #[test]
    fn the_tables_are_built_in_time_and_meet_solved_rays_at_100_000_points() {
        let start = Instant::now();
        let tables = LinkTables { texels: SPEC.fetch(None) };
        let seconds = start.elapsed().as_secs_f64();
        assert!(tables.texels.iter().all(|texel| texel.is_finite()));

        let (mut random, mut slice) = (fastrand::Rng::with_seed(11), LinkSlice::default());
        let (mut worst, mut squares) = (DVec4::ZERO, DVec4::ZERO);
        for point in 0..100_000 {
            let mut radius = || 2.0 + 0.01 * 99_800f64.powf(random.f64());
            if point % 100 == 0 {
                tables.cut(radius(), &mut slice);
            }
            let (mut source, mut angle) = (radius(), TAU * random.f64());
            // A tenth of the points crowd around the observer, where the paper's errors are largest.
            if point % 10 == 0 {
                let nearness = 1e-4f64.powf(random.f64());
                source = 2.0 + (slice.radius - 2.0) * (1.0 + nearness * (random.f64() - 0.5));
                angle = nearness * random.f64();
            }
            let (read, solved) = (slice.link(source, angle), Link::solve(slice.radius, source, angle));
            let miss = DVec4::new(
                (read.arrival - solved.arrival).to_degrees(),
                (read.departure - solved.departure).to_degrees(),
                read.distance / solved.distance - 1.0,
                read.delay / solved.delay - 1.0,
            );
            (worst, squares) = (worst.max(miss.abs()), squares + miss * miss);
        }
        let deviation = (squares / 1e5).powf(0.5);
        println!(
            "built in {seconds:.2} s; (arrival, departure, distance, delay) {worst:?}, rms {deviation:?}"
        );
        assert!(worst.x < 0.1 && deviation.x < 0.005, "arrival: {} at most, {} rms", worst.x, deviation.x);
        assert!(worst.y < 0.1 && worst.z < 5e-3 && worst.w < 5e-3, "{worst}");
        assert!(seconds < 10.0, "built in {seconds} s");
    }
}
