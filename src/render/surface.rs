//! A surface: the images that the sky and the foreground are shaded into, and which of their tiles.

use anyhow::Result;

use super::tile_list::{ForegroundTiles, Tiles, Workgroup};
use super::variant::Variant;
use super::{Sample, View};
use crate::gpu::{Binding, PipelineRecipe, Recorder};

/// A plain view is a surface. So are each level of the shared picture, and a foveated view's own gas.
pub(super) struct Surface<'a> {
    pub view: &'a View,
    pub variant: Variant,
    pub sample: Sample,
    pub tiles: Tiles<'a>,
    pub foreground: &'a ForegroundTiles,
    pub bindings: Vec<Binding>,
}

impl Surface<'_> {
    /// Runs a stage over some of its tiles.
    pub fn dispatch(
        &self,
        recorder: &mut Recorder,
        recipe: &PipelineRecipe,
        tiles: &Tiles,
        workgroup: Workgroup,
    ) -> Result<()> {
        tiles.dispatch(recorder, recipe, &self.bindings, &tiles.pass(self.sample), workgroup)
    }
}
