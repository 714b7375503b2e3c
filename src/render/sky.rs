//! The sky pass, and the map that it reads.

use std::f64::consts::PI;
use std::sync::Arc;

use anyhow::Result;
use glam::UVec2;

use super::View;
use super::images::{fill, float_image};
use super::surface::Surface;
use super::tile_list::Workgroup;
use super::variant::{GasKinds, Variant};
use crate::gpu::{Binding, Format, Image, PipelineRecipe, Recorder, Rect, Sampling, Shape, bind};
use crate::shader;
use crate::sky::SkyMap;

/// Column sums take 16 bytes a texel, so they are made from the first level that is no wider than this.
const WIDEST_SUMS: u32 = 4096;

pub struct Sky {
    pub map: Arc<SkyMap>,
    pub brightness: f64,
    pub image: Image,
    /// Made when the quality filter is first used.
    column_sums: Option<Image>,
}

impl Sky {
    pub fn new(recorder: &mut Recorder, map: Arc<SkyMap>, brightness: f64) -> Result<Self> {
        let size = |level: usize| UVec2::new(map.levels[level].width, map.levels[level].height);
        let shape =
            Shape { levels: map.levels.len() as u32, ..Shape::flat(Format::E5B9G9R9_UFLOAT_PACK32, size(0)) };
        let image = Image::texture(recorder.gpu(), "sky map", shape)?;
        for (index, level) in map.levels.iter().enumerate() {
            recorder.write_image(&image, index as u32, Rect::whole(size(index)), &level.texels)?;
        }
        Ok(Self { map, brightness, image, column_sums: None })
    }

    pub fn texel_angle(&self) -> f64 {
        PI / f64::from(self.image.size().y)
    }

    pub fn prepare(&mut self, recorder: &mut Recorder, variant: Variant) -> Result<()> {
        if variant.polygon_filter && !variant.lookup.is_spherical() && self.column_sums.is_none() {
            let fits = |level: &crate::sky::MapLevel| level.width.max(level.height) <= WIDEST_SUMS;
            let index = self.map.levels.iter().position(fits).unwrap_or_default();
            let size = UVec2::new(self.map.levels[index].width, self.map.levels[index].height + 1);
            let sums = float_image(recorder.gpu(), "column sums", size, 1)?;
            fill(recorder, &sums, &self.map.column_sums(index))?;
            self.column_sums = Some(sums);
        }
        Ok(())
    }

    pub fn bindings(&self) -> [Binding; 2] {
        let sums = self.column_sums.as_ref().unwrap_or(&self.image);
        [bind::map(self.image.sampled(Sampling::Wrapped)), bind::column_sums(sums)]
    }
}

pub fn shade(recorder: &mut Recorder, surface: &Surface) -> Result<()> {
    surface.dispatch(recorder, &recipe(surface.variant, surface.view), &surface.tiles, Workgroup::OneTile)
}

/// The sky is the same with any foreground, and so is its pipeline.
pub fn recipe(surface: Variant, view: &View) -> PipelineRecipe {
    let variant = Variant { disc: false, objects: false, gas: GasKinds::default(), ..surface };
    let shader =
        if surface.lookup.is_spherical() { shader!("spherical_sky.comp") } else { shader!("sky.comp") };
    variant.recipe(shader, Some(view), &[])
}
