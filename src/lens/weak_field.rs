//! The `weak-field` lens: Einstein's approximation, in which a straight ray is bent once, by 4M/b.
//!
//! `lens.wipe` can also lay it over a share of an exact lens, to show where the approximation fails.

use std::f64::consts::PI;

use super::description::{AtlasPass, AtlasRequest, AtlasStage};
use crate::grid::chart;
use crate::shader;
use crate::spacetime::{Station, Velocity};

/// The shadow fades out over this share of its radius, since the approximation has no true edge.
pub const SHADOW_SOFTNESS: f64 = 0.25;
/// Hovering takes an unbounded boost at the horizon, and is impossible inside. The boost stops at this.
const MOST_RAPIDITY: f64 = 3.0;

/// Fills those columns of the atlas to which the chart gives a soft edge. It runs after any other lens's pass.
pub const STAGE: AtlasStage = AtlasStage { shader: shader!("weak_field.comp"), describe: atlas_pass };

fn atlas_pass(request: &AtlasRequest) -> AtlasPass {
    let constants = [aberration(request.station) as f32, request.blend_distance as f32];
    AtlasPass { name: c"weak field", constants, table: None, starts: Vec::new() }
}

/// The chart's altitude of the shadow's edge. Light that would be bent by more than a right angle is dark.
pub fn shadow_edge(station: Station) -> f64 {
    chart::altitude(4.0 / (PI * station.radius * aberration(station)))
}

/// tan(α/2) of a direction for a hovering observer, over the same in the reference frame.
fn aberration(station: Station) -> f64 {
    Velocity::hover(station).map_or(f64::MAX, |hover| hover.rapidity).min(MOST_RAPIDITY).exp()
}
