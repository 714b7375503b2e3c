//! The picture that foveated views share: its images and lists, and the passes that shade it.

use std::sync::Arc;

use anyhow::Result;
use glam::UVec2;

use super::images::light_image;
use super::shared_layout::{Fovea, Level, SharedLayout};
use super::surface::Surface;
use super::tile_list::{ForegroundTiles, TileList, Workgroup};
use super::variant::{Shading, Variant};
use super::view::{TILE, tiles_of};
use super::{Sample, View, disc, sky};
use crate::gpu::{Binding, Buffer, Gpu, Image, PipelineRecipe, Recorder, bind};
use crate::shader;

/// A coarse pixel is filtered as if it were this share of its width, since enlarging the picture blurs it again.
const COARSE_FOOTPRINT: f32 = 0.7;
/// A headset's field may drift a little from frame to frame, and that must not make new images. So they have a tile or
/// two to spare, and are kept until they have more than this many.
const MOST_SPARE_TILES: u32 = 4;

/// The sky of one level, and its tiles that are to be shaded.
struct SkyLevel {
    image: Image,
    tiles: TileList,
}

impl SkyLevel {
    fn new(gpu: &Arc<Gpu>, size: UVec2) -> Result<Self> {
        let tiles = TileList::with_room(gpu, "shared sky tiles", tiles_of(size).element_product() as usize)?;
        Ok(Self { image: light_image(gpu, "shared sky", size)?, tiles })
    }

    fn suits(&self, level: Level) -> bool {
        let size = self.image.size();
        size == size.clamp(level.size, level.size + MOST_SPARE_TILES * TILE)
    }
}

pub(super) struct SharedPicture {
    coarse: SkyLevel,
    all_coarse_tiles: TileList,
    /// The coarse tiles that may show gas.
    foreground: ForegroundTiles,
    sharp: SkyLevel,
    sharp_marks: Buffer,
    /// All that stages may take, including what only they read and write.
    pub bindings: Vec<Binding>,
}

impl SharedPicture {
    /// Makes `picture` one that suits the `layout`, unless it is one, and gives the layout its sizes.
    pub fn fit(picture: &mut Option<Self>, recorder: &mut Recorder, layout: &mut SharedLayout) -> Result<()> {
        // The earlier one goes first, so that memory does not peak.
        picture.take_if(|own| !own.sharp.suits(layout.sharp) || !own.coarse.suits(layout.coarse));
        let own = match picture {
            Some(own) => own,
            None => {
                picture.insert(Self::new(recorder, layout.sharp.size + TILE, layout.coarse.size + 2 * TILE)?)
            }
        };
        (layout.sharp.size, layout.coarse.size) = (own.sharp.image.size(), own.coarse.image.size());
        Ok(())
    }

    fn new(recorder: &mut Recorder, sharp_size: UVec2, coarse_size: UVec2) -> Result<Self> {
        let (gpu, across) = (recorder.gpu(), tiles_of(coarse_size));
        let tiles = Vec::from_iter((0..across.y).flat_map(|y| (0..across.x).map(move |x| x | y << 16)));
        let (coarse, sharp) = (SkyLevel::new(gpu, coarse_size)?, SkyLevel::new(gpu, sharp_size)?);
        let sharp_marks =
            Buffer::on_device(gpu, "sharp marks", 4 * tiles_of(sharp_size).element_product() as usize)?;
        let layer = || light_image(gpu, "shared gas", coarse_size);
        let bindings = vec![
            bind::coarse_sky(&coarse.image),
            bind::coarse_sky_tiles(&coarse.tiles.buffer),
            bind::coarse_front(&layer()?),
            bind::coarse_back(&layer()?),
            bind::coarse_glow(&layer()?),
            bind::nearnesses(&layer()?),
            bind::contents(&Buffer::on_device(gpu, "coarse contents", 4 * tiles.len())?),
            bind::sharp_sky(&sharp.image),
            bind::sharp_sky_tiles(&sharp.tiles.buffer),
            bind::sharp_marks(&sharp_marks),
        ];
        let foreground = ForegroundTiles::new(gpu, tiles.len())?;
        let all_coarse_tiles = TileList::of(recorder, "coarse tiles", &tiles)?;
        Ok(Self { coarse, all_coarse_tiles, foreground, sharp, sharp_marks, bindings })
    }

    /// Empties the lists that a frame fills.
    pub fn clear(&self, recorder: &mut Recorder) {
        self.coarse.tiles.clear(recorder);
        self.foreground.clear(recorder);
        self.sharp.tiles.clear(recorder);
        recorder.zero(&self.sharp_marks);
    }

    /// The coarse level and the sharp one, for a frame with these foveated `views`.
    pub fn surfaces<'a>(
        &'a self,
        recorder: &mut Recorder,
        layout: &'a SharedLayout,
        frame: Variant,
        views: &[&View],
    ) -> Result<[Surface<'a>; 2]> {
        let coarse_tiles_read = layout.coarse_tiles_read(views);
        let fovea =
            recorder.stage(&[Fovea { coarse_tiles_read, ..layout.fovea_block(&layout.between_eyes) }])?;
        let mut surface = |sky: &'a SkyLevel, level, variant, footprint| -> Result<Surface<'a>> {
            let own = [
                bind::view_block(recorder.stage(&[layout.view_block(level)])?),
                bind::fovea_block(fovea.clone()),
                bind::light(&sky.image),
                // Stand-ins, since the picture has no stars.
                bind::heads(&self.sharp_marks),
                bind::splats(&self.sharp_marks),
                bind::links(&self.sharp_marks),
            ];
            Ok(Surface {
                view: &layout.between_eyes,
                variant,
                sample: Sample { footprint, ..Sample::WHOLE },
                tiles: sky.tiles.all(),
                foreground: &self.foreground,
                bindings: [&own[..], &self.foreground.bindings(), &self.bindings].concat(),
            })
        };
        let [coarse, sharp] = level_variants(frame);
        Ok([
            surface(&self.coarse, layout.coarse, coarse, COARSE_FOOTPRINT)?,
            surface(&self.sharp, layout.sharp, sharp, 1.0)?,
        ])
    }

    /// Lists the tiles of the `coarse` surface, and notes what each may show.
    pub fn list_coarse_tiles(&self, recorder: &mut Recorder, coarse: &Surface) -> Result<()> {
        let recipe = tiles_recipe(coarse.variant, coarse.view);
        coarse.dispatch(recorder, &recipe, &self.all_coarse_tiles.all(), Workgroup::Row)
    }
}

/// The coarse level's and the sharp one's. Stars and objects are each view's own.
fn level_variants(frame: Variant) -> [Variant; 2] {
    let sharp = Variant { stars: false, objects: false, depth: true, shading: Shading::Shared, ..frame };
    // The coarse pixels are too wide to show the steps of a sampler's weights.
    [Variant { fine_weights: false, follows_curves: false, ..sharp }, sharp]
}

fn tiles_recipe(coarse: Variant, view: &View) -> PipelineRecipe {
    disc::tiles_variant(coarse).recipe(shader!("layer_tiles.comp"), Some(view), &[])
}

/// Every pipeline that shading the picture takes.
pub(super) fn recipes(frame: Variant, layout: &SharedLayout) -> Vec<PipelineRecipe> {
    let ([coarse, sharp], view) = (level_variants(frame), &layout.between_eyes);
    let mut recipes = vec![tiles_recipe(coarse, view), sky::recipe(coarse, view), sky::recipe(sharp, view)];
    recipes.extend(disc::shading_recipes(coarse, view).filter(|_| frame.has_gas()));
    recipes
}
