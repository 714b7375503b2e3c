//! The teaching views that are drawn over the sky: `shaders/sky/sky_marks.comp`.

use std::ops::Range;

use anyhow::Result;
use glam::Vec2;

use super::mark_kinds::MarkKinds;
use super::pass::PassContext;
use super::sample::Sample;
use super::tile_list::Workgroup;
use super::view_buffers::ViewBuffers;
use super::{Scene, grid_reach};
use crate::gpu::{Binding, Recorder};
use crate::grid::chart::{COLUMNS, HALF, ROWS};
use crate::grid::{Grid, GridCache, GridWeights};

pub struct SkyMarks {
    kinds: MarkKinds,
    /// The shader's `cells`, if the grid is shown.
    cells: Option<Vec<Vec2>>,
}

impl SkyMarks {
    /// None if the scene shows none of them.
    pub fn of(scene: &Scene, grids: &GridCache) -> Option<Self> {
        let kinds = MarkKinds::of(scene)?;
        let cells = kinds.grid.then(|| nearest_grid(scene, grids).map(cells)).flatten();
        Some(Self { kinds, cells })
    }

    /// Draws over the sky in a `share` of each view's tiles.
    pub fn record(
        &self,
        recorder: &mut Recorder,
        context: &PassContext,
        views: &[ViewBuffers],
        sample: Sample,
        share: &Range<f64>,
    ) -> Result<()> {
        let cells = recorder.stage(self.cells.as_deref().unwrap_or(&[Vec2::ZERO; COLUMNS + ROWS]))?;
        recorder.pass(c"sky marks");
        for buffers in views {
            let pipeline = context.pipelines.get(&self.kinds.recipe(context.variant, &buffers.view))?;
            let own = [
                buffers.binding(recorder)?,
                Binding::Storage(0, &buffers.light),
                Binding::Buffer(2, cells.clone()),
            ];
            let tiles = buffers.tiles.share(share);
            tiles.dispatch(recorder, &pipeline, context.with(own), &tiles.pass(sample), Workgroup::OneTile);
        }
        Ok(())
    }
}

/// The grid that counts most in the frame's blend.
fn nearest_grid<'a>(scene: &Scene, grids: &'a GridCache) -> Option<&'a Grid> {
    let weights = GridWeights::at(scene.pose.station.northern());
    let &(node, _) = weights.parts().iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
    grids.get(node, grid_reach(scene.settings)?).map(|grid| &**grid)
}

/// For each column and then each row, the traced ones on either side of it, or zeros where there are none.
fn cells(grid: &Grid) -> Vec<Vec2> {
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
