//! The images and lists that one view is shaded in.

use std::sync::Arc;

use anyhow::Result;
use glam::UVec2;

use super::foveated_buffers::FoveatedBuffers;
use super::images::{half_image, light_image};
use super::tile_list::{ForegroundTiles, TileList};
use super::{Optics, View};
use crate::gpu::{Binding, Buffer, Gpu, Image, Recorder, bind};

/// Sizes in `shaders/stars/splat.glsl`.
const SPLAT_BYTES: usize = 32;
const LINK_BYTES: usize = 8;
/// Room in the lists of splats: most images touch a tile or two, and the few bright ones touch many.
const LINKS_PER_IMAGE: usize = 2;
const LINKS_PER_TILE: usize = 8;

/// The premultiplied colour of a view's objects, and their nearness.
#[derive(Clone)]
pub(super) struct ObjectLayer {
    pub colour: Image,
    pub nearness: Image,
}

pub(super) struct ViewBuffers {
    pub view: View,
    /// Linear light.
    pub light: Image,
    /// The running mean of a supersampled still.
    pub mean: Option<Image>,
    /// The bloom pyramid, largest first.
    pub bloom: Vec<Image>,
    /// The first link of each tile's list of splats.
    pub heads: Buffer,
    /// The tiles that can be seen.
    pub tiles: TileList,
    pub foreground: ForegroundTiles,
    /// The `ObjectMarks` of `shaders/objects/object_tiles.glsl`.
    pub object_marks: Buffer,
    /// Kept while there may be objects, unless the view is an eye that is foveated.
    pub object_layer: Option<ObjectLayer>,
    /// Made when the view is first foveated, and kept, since an audience's view changes back and forth.
    foveated: Option<FoveatedBuffers>,
    is_foveated: bool,
    /// All that its stages may take, including what only they read and write.
    resources: Vec<Binding>,
}

impl ViewBuffers {
    /// `star_images` is the most that a frame can have.
    pub fn new(recorder: &mut Recorder, view: &View, bloom: Vec<Image>, star_images: usize) -> Result<Self> {
        let (gpu, all_tiles) = (recorder.gpu(), view.tiles().element_product() as usize);
        let light = light_image(gpu, "light", view.size)?;
        // Tiles that cannot be seen are never shaded, but bloom reads them.
        recorder.clear(&light);
        let heads = Buffer::on_device(gpu, "star list heads", 4 * (1 + all_tiles).next_multiple_of(4))?;
        let link_bytes = (LINKS_PER_IMAGE * star_images + LINKS_PER_TILE * all_tiles) * LINK_BYTES;
        let object_marks = Buffer::on_device(gpu, "object marks", 4 * (1 + all_tiles))?;
        let foreground = ForegroundTiles::new(gpu, all_tiles)?;
        let mut resources = vec![
            bind::light(&light),
            bind::bloom(&bloom[0]),
            bind::heads(&heads),
            bind::splats(&Buffer::on_device(gpu, "star splats", star_images * SPLAT_BYTES)?),
            bind::links(&Buffer::on_device(gpu, "star links", link_bytes.min(gpu.max_buffer_bytes()))?),
            bind::object_marks(&object_marks),
            // Stand-ins, for while the view is not foveated.
            bind::cover(&half_image(gpu, "no cover", UVec2::ONE)?),
            bind::points(&heads),
            bind::point_counts(&heads),
        ];
        resources.extend(foreground.bindings());
        let (tiles, view) = (TileList::of(recorder, "visible tiles", &view.visible_tiles())?, view.clone());
        Ok(Self {
            view,
            light,
            mean: None,
            bloom,
            heads,
            tiles,
            foreground,
            object_marks,
            object_layer: None,
            foveated: None,
            is_foveated: false,
            resources,
        })
    }

    /// Readies these buffers for a frame's `view`, which they must suit.
    pub fn serve(&mut self, gpu: &Arc<Gpu>, view: View, is_foveated: bool, star_images: usize) -> Result<()> {
        if is_foveated && self.foveated.is_none() {
            self.foveated = Some(FoveatedBuffers::new(gpu, &view, star_images)?);
        }
        (self.view, self.is_foveated) = (view, is_foveated);
        Ok(())
    }

    /// None unless the view is foveated in this frame.
    pub fn foveated(&self) -> Option<&FoveatedBuffers> {
        self.foveated.as_ref().filter(|_| self.is_foveated)
    }

    /// Where this frame's objects go. A foveated view's light and cover hold nothing yet, so they serve.
    pub fn objects(&self) -> Option<ObjectLayer> {
        let in_place =
            |own: &FoveatedBuffers| ObjectLayer { colour: self.light.clone(), nearness: own.cover.clone() };
        self.foveated().map(in_place).or_else(|| self.object_layer.clone())
    }

    /// Whether these buffers can serve this view too.
    pub fn suits(&self, view: &View) -> bool {
        let own = &self.view;
        let same_mask = Arc::ptr_eq(&own.visible, &view.visible) || own.visible == view.visible;
        let same_optics = match (own.optics, view.optics) {
            // A field may drift a little from frame to frame; the mask's margin allows for that.
            (Optics::Pinhole { tangents: a }, Optics::Pinhole { tangents: b }) => {
                view.visible.is_empty() || a.iter().zip(b).all(|(a, b)| (a - b).abs() < 2e-3)
            }
            (a, b) => a == b,
        };
        own.size == view.size && same_mask && same_optics
    }

    /// A pass's `own` bindings, and then the view's.
    pub fn bindings(&self, recorder: &mut Recorder, own: &[Binding]) -> Result<Vec<Binding>> {
        let block = [bind::view_block(recorder.stage(&[self.view.block()])?)];
        let foveated = self.foveated().map_or(Vec::new(), FoveatedBuffers::bindings);
        let objects = self.object_layer.as_ref().map_or(Vec::new(), |ObjectLayer { colour, nearness }| {
            vec![bind::object_colour(colour), bind::object_nearnesses(nearness)]
        });
        Ok([own, &block, &foveated, &objects, &self.resources].concat())
    }
}
