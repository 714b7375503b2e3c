//! The `schwarzschild` lens: a still hole, from precomputed tables, with no tracing.

use super::description::{AtlasPass, AtlasRequest, AtlasStage};
use crate::grid::chart::{ROWS, Spoke};
use crate::shader;
use crate::spacetime::{Ray, Shadow, Station};
use crate::tables::{LENS_TABLES, LensRay};

/// Crossings are followed out to the disc's outer radius over this. The margin lets a filter that reaches
/// past the rim still read true values.
const RIM_MARGIN: f64 = 0.7;

pub const STAGE: AtlasStage = AtlasStage { shader: shader!("schwarzschild.comp"), describe: atlas_pass };

fn atlas_pass(request: &AtlasRequest) -> AtlasPass {
    // With no spin, every column of the chart holds the same rays, so one column's starts serve them all.
    let station = Station { spin: 0.0, ..request.station };
    let (column, launch) = (Spoke::new(&Shadow::new(station), 0), Ray::fan(station));
    let starts: [LensRay; ROWS] = std::array::from_fn(|row| {
        let (look, fate) = column.look(row);
        LensRay::new(&launch(look, fate))
    });
    AtlasPass {
        name: c"schwarzschild",
        constants: [(RIM_MARGIN / request.disc_outer) as f32, 0.0],
        table: Some(&LENS_TABLES),
        starts: bytemuck::bytes_of(&starts).to_vec(),
    }
}
