//! The teaching views that are drawn over the sky: `shaders/sky/sky_marks.comp`.

use anyhow::Result;
use glam::Vec2;

use super::surface::Surface;
use super::tile_list::Workgroup;
use super::variant::Variant;
use super::{Scene, View, grid_reach};
use crate::gpu::{PipelineRecipe, Recorder};
use crate::grid::chart::{COLUMNS, HALF, ROWS};
use crate::grid::{Grid, GridCache, GridWeights};
use crate::shader;

pub fn shade(recorder: &mut Recorder, surface: &Surface) -> Result<()> {
    surface.dispatch(recorder, &recipe(surface.variant, surface.view), &surface.tiles, Workgroup::OneTile)
}

pub fn recipe(frame: Variant, view: &View) -> PipelineRecipe {
    Variant { lookup: frame.lookup, ..frame.plain() }.recipe(
        shader!("sky_marks.comp"),
        Some(view),
        &frame.marks,
    )
}

/// The shader's `Cells`, which are zeros unless the scene shows its grid.
pub fn cells(scene: &Scene, grids: &GridCache) -> Vec<Vec2> {
    let shown = scene.settings.teaching.grid.then(|| nearest_grid(scene, grids)).flatten();
    shown.map_or(vec![Vec2::ZERO; COLUMNS + ROWS], cells_of)
}

/// The grid that counts most in the frame's blend.
fn nearest_grid<'a>(scene: &Scene, grids: &'a GridCache) -> Option<&'a Grid> {
    let weights = GridWeights::at(scene.pose.station.northern());
    let &(node, _) = weights.parts().iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
    grids.get(node, grid_reach(scene.settings)?).map(|grid| &**grid)
}

/// For each column and then each row, the traced ones on either side of it, or zeros where there are none.
fn cells_of(grid: &Grid) -> Vec<Vec2> {
    let cell = |knots: &[u16], texel: usize| {
        let after = knots.partition_point(|&knot| usize::from(knot) <= texel);
        Some(Vec2::new((*knots.get(after.checked_sub(1)?)?).into(), (*knots.get(after)?).into()))
    };
    // On the equator only one half is traced, and the other is its mirror image.
    let column = |texel| {
        cell(grid.columns.knots(), texel)
            .or_else(|| Some(cell(grid.columns.knots(), texel % HALF)? + HALF as f32))
    };
    let rows = (0..ROWS).map(|texel| cell(grid.rows.knots(), texel));
    (0..COLUMNS).map(column).chain(rows).map(Option::unwrap_or_default).collect()
}
