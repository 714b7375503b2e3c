//! The glowing parts that a torn star is drawn as.
//!
//! They lie in *strands*: rows through the star, along the way that tides will draw it out most.

use glam::DVec2;

use crate::maths::smoothstep;
use crate::spacetime::{Encounter, Milestone};

pub const STRANDS: usize = 18;
/// As in `shaders/traced/draw_debris.comp`.
const STRAND_PARTS: usize = 128;
pub const PARTS: usize = STRANDS * STRAND_PARTS;
/// The time, in M, after which the star starts again.
pub const LIFETIME: f64 = 900.0;
/// It fades in and out over this much of that.
const FADE_TIME: f64 = 30.0;
/// The paths go on for this much longer, since light from the near side is newer than that from the middle.
const SPARE_TIME: f64 = 120.0;
const GOLDEN_ANGLE: f64 = 2.399_963;

/// Every part's path, strand by strand.
pub fn paths(encounter: &Encounter) -> impl Iterator<Item = Vec<Milestone>> {
    let (star, radius) = (encounter.follow(LIFETIME + SPARE_TIME), encounter.star_radius);
    let axes = star.axes();
    (0..PARTS).map(move |part| {
        let [strand, place] = [part / STRAND_PARTS, part % STRAND_PARTS].map(|index| index as f64 + 0.5);
        // The strands pierce the star's middle plane as a sunflower's seeds lie.
        let across = DVec2::from_angle(GOLDEN_ANGLE * strand) * (strand / STRANDS as f64).sqrt();
        let along = (2.0 * place / STRAND_PARTS as f64 - 1.0) * (1.0 - across.length_squared()).sqrt();
        star.path_of_part(axes * across.extend(along) * radius)
    })
}

/// When the star's present run began, and how much of it shows, from 0 to 1.
#[derive(Clone, Copy)]
pub struct StarRun {
    pub start: f64,
    pub presence: f64,
}

impl StarRun {
    /// For a camera that sees the middle of the scene as it was at `time`, of a star that first set out at `start`.
    pub fn at(time: f64, start: f64) -> Self {
        let runs = ((time - start) / LIFETIME).floor().max(0.0);
        let start = start + runs * LIFETIME;
        let fade_in = if runs > 0.0 { smoothstep(0.0, FADE_TIME, time - start) } else { 1.0 };
        Self { start, presence: fade_in * smoothstep(LIFETIME, LIFETIME - FADE_TIME, time - start) }
    }
}
