//! The `schwarzschild` lens: a still hole, from precomputed tables, with no tracing.

use super::description::{AtlasPass, AtlasRequest, AtlasStage, GridUse, LensSpec, Lookup, WeakFieldShare};
use crate::grid::chart::{ROWS, Spoke};
use crate::shader;
use crate::spacetime::{Ray, Shadow, Station};
use crate::tables::{LensRay, LensTables};

pub const LENS: LensSpec = LensSpec {
    panel_label: Some("Still hole"),
    bends_light: true,
    has_spin: false,
    is_exact: true,
    shows_objects: true,
    lookup: Lookup::Atlas,
    grids: GridUse::Never,
    weak_field_share: WeakFieldShare::Wipe,
    atlas_pass: Some(AtlasStage { shader: shader!("schwarzschild.comp"), describe: atlas_pass }),
    load_tables: Some(|| _ = LensTables::get()),
};

/// Crossings are followed out to the disc's outer radius over this. The margin lets a filter that reaches
/// past the rim still read true values.
const RIM_MARGIN: f64 = 0.7;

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
        table: Some(&LensTables::get().texels),
        starts: bytemuck::bytes_of(&starts).to_vec(),
    }
}
