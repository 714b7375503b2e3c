//! The renderer: a lens, then light for each view, then a display's pixels.
//!
//! A frame is [`Renderer::light`], which runs the compute passes of all its views together, and then one
//! [`Renderer::present`] for each place that a view is shown.

mod atlas;
#[cfg(test)]
mod blocks;
mod bloom;
mod disc;
mod heavens;
mod meter;
mod objects;
mod palette;
mod plate;
mod present;
mod probe;
mod scene;
mod schwarzschild;
mod sighting;
mod sky;
mod stars;
mod turbulence;
mod view;

use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;
use bytemuck::Pod;
use glam::{UVec2, Vec2};
pub use heavens::Heavens;
pub use plate::Sample;
pub use present::Tint;
pub use scene::{Scene, cabin_from_rest, grid_reach, sky_from_hole};
pub use sighting::{DiscHit, Sighting};
pub use view::{Optics, View};

use self::atlas::Atlas;
use self::disc::Disc;
use self::meter::Meter;
use self::objects::Objects;
use self::plate::Plate;
use self::scene::{SceneBlock, Variant};
use self::sky::Sky;
use self::stars::Stars;
use crate::gpu::{Binding, Format, Gpu, Groups, Image, Pipelines, Recorder, Rect, Shape};
use crate::grid::Supply;
use crate::objects::Store;
use crate::settings::LensModel;
use crate::shader;

/// The most views that one frame can have: two eyes, and two for the audience.
pub const MOST_VIEWS: usize = 4;
const DIRECT_DISPATCH_PIXELS: u32 = 1 << 21;

pub struct Renderer {
    pipelines: Pipelines,
    atlas: Atlas,
    sky: Sky,
    stars: Stars,
    disc: Disc,
    meter: Meter,
    objects: Objects,
    palette: Image,
    /// Kept from frame to frame by the view's place in the list, also while a frame leaves a view out.
    plates: Vec<Plate>,
    frame: Frame,
}

/// What the passes need to know of the frame under way.
#[derive(Default)]
struct Frame {
    block: SceneBlock,
    variant: Variant,
    views: usize,
    finish: present::Finish,
}

/// What a pass is given: the pipelines, and the bindings that all stages of a frame share.
struct Shared<'a> {
    pipelines: &'a Pipelines,
    variant: Variant,
    bindings: Vec<Binding<'a>>,
}

impl<'a> Shared<'a> {
    fn with(&self, own: impl IntoIterator<Item = Binding<'a>>) -> Vec<Binding<'a>> {
        self.bindings.iter().cloned().chain(own).collect()
    }
}

impl Renderer {
    /// A renderer with an empty sky.
    pub fn new(recorder: &mut Recorder) -> Result<Self> {
        recorder.pass(c"upload");
        let (gpu, empty) = (recorder.gpu(), Heavens::empty());
        Ok(Self {
            pipelines: Pipelines::new(gpu),
            atlas: Atlas::new(recorder)?,
            sky: Sky::new(recorder, &empty)?,
            stars: Stars::new(recorder, &empty)?,
            disc: Disc::new(recorder)?,
            meter: Meter::new(recorder)?,
            objects: Objects::default(),
            palette: palette::upload(recorder)?,
            plates: Vec::new(),
            frame: Frame::default(),
        })
    }

    /// Uploads a sky map and its stars.
    pub fn set_heavens(&mut self, recorder: &mut Recorder, heavens: &Heavens) -> Result<()> {
        recorder.pass(c"upload");
        (self.sky, self.stars) = (Sky::new(recorder, heavens)?, Stars::new(recorder, heavens)?);
        self.plates.clear();
        Ok(())
    }

    /// Where this renderer gets its meshes. A clone can load and check them on another thread.
    pub fn objects(&self) -> &Store {
        &self.objects.store
    }

    /// Lights all of a frame's views. `supply` must be ready at the scene's station.
    pub fn light(
        &mut self,
        recorder: &mut Recorder,
        scene: &Scene,
        views: &[View],
        supply: &Supply,
    ) -> Result<()> {
        self.prepare(recorder, scene, views, supply)?;
        // A driver can interrupt a frame between dispatches, and only the direct lens makes long ones.
        let most =
            if scene.settings.lens.model == LensModel::Direct { DIRECT_DISPATCH_PIXELS } else { u32::MAX };
        shares(views, most).try_for_each(|share| self.shade(recorder, Sample::WHOLE, share))?;
        self.bloom(recorder)
    }

    /// The first part of [`Self::light`]: all that comes before the pixels, and is shared by the views.
    pub fn prepare(
        &mut self,
        recorder: &mut Recorder,
        scene: &Scene,
        views: &[View],
        supply: &Supply,
    ) -> Result<()> {
        assert!(views.len() <= MOST_VIEWS);
        let objects = self.objects.prepare(recorder, &self.pipelines, scene, views)?;
        let variant = Variant::new(scene, views, self.stars.count() > 0, objects);
        let block = SceneBlock::new(scene, &self.sky);
        self.frame = Frame { block, variant, views: views.len(), finish: present::Finish::new(scene) };

        recorder.pass(c"upload");
        for (index, view) in views.iter().enumerate() {
            match self.plates.get_mut(index) {
                Some(plate) if plate.suits(view) => plate.view = view.clone(),
                Some(plate) => *plate = Plate::new(recorder, view, &self.stars)?,
                None => self.plates.push(Plate::new(recorder, view, &self.stars)?),
            }
        }
        self.sky.prepare(recorder, variant)?;
        self.disc.prepare(recorder, scene)?;
        self.atlas.fill(recorder, &self.pipelines, scene, &block, supply)?;

        let shared = self.shared(recorder)?;
        self.stars.record(recorder, &shared, self.lit_plates(), scene)?;
        self.meter.record(recorder, &shared, scene)
    }

    /// The second part: one sample of a share of each view's tiles. A large still takes many calls, each in
    /// a frame of its own, so that no driver's watchdog fires.
    pub fn shade(&self, recorder: &mut Recorder, sample: Sample, share: Range<f64>) -> Result<()> {
        let (shared, plates) = (self.shared(recorder)?, self.lit_plates());
        if share.start == 0.0 {
            self.objects.record(recorder, &shared, plates, sample)?;
        }
        let busy = shared.variant.has_foreground();
        if busy {
            recorder.pass(c"disc tiles");
            plates.iter().for_each(|plate| plate.forget_foreground(recorder));
        }
        recorder.pass(c"sky");
        plates.iter().try_for_each(|plate| self.sky.record(recorder, &shared, plate, sample, &share))?;
        if busy {
            recorder.pass(c"disc tiles");
            plates.iter().try_for_each(|plate| Disc::list_tiles(recorder, &shared, plate, &share))?;
            recorder.pass(c"disc");
            for (index, plate) in plates.iter().enumerate() {
                self.disc.record(
                    recorder,
                    &shared,
                    plate,
                    &self.meter,
                    self.objects.layers.images(index),
                    sample,
                )?;
            }
        }
        Ok(())
    }

    /// Folds the sample just shaded into the mean of the `earlier` ones, and makes that the views' light.
    pub fn accumulate(&mut self, recorder: &mut Recorder, earlier: u32) -> Result<()> {
        let pipeline = self.pipelines.compute(shader!("accumulate.comp"), &[])?;
        recorder.pass(c"accumulate");
        for plate in &mut self.plates[..self.frame.views] {
            let size = plate.view.size;
            let mean = match &plate.mean {
                Some(mean) => mean,
                None => plate.mean.insert(float_image(recorder.gpu(), "mean light", size, 1)?),
            };
            let bindings = [Binding::Storage(0, &plate.light), Binding::Storage(1, mean)];
            recorder.dispatch(&pipeline, &bindings, &(1.0 / (earlier + 1) as f32), texel_groups(size));
        }
        Ok(())
    }

    /// The last part.
    pub fn bloom(&self, recorder: &mut Recorder) -> Result<()> {
        if self.frame.finish.has_bloom() {
            bloom::record(recorder, &self.pipelines, self.lit_plates())
        } else {
            Ok(())
        }
    }

    fn lit_plates(&self) -> &[Plate] {
        &self.plates[..self.frame.views]
    }

    fn shared(&self, recorder: &mut Recorder) -> Result<Shared<'_>> {
        let mut bindings = vec![recorder.uniform(0, &self.frame.block)?, Binding::Sampled(4, &self.palette)];
        bindings.extend(self.atlas.bindings().into_iter().chain(self.disc.bindings()));
        Ok(Shared { pipelines: &self.pipelines, variant: self.frame.variant, bindings })
    }
}

/// Cuts the shading of `views` into equal shares of at most so many pixels, for [`Renderer::shade`].
pub fn shares(views: &[View], most_pixels: u32) -> impl Iterator<Item = Range<f64>> + use<> {
    let count = views.iter().map(|view| view.size.element_product()).sum::<u32>().div_ceil(most_pixels);
    (0..count).map(move |share| f64::from(share) / f64::from(count)..f64::from(share + 1) / f64::from(count))
}

/// One thread a texel, for stages whose groups are 8 by 8.
fn texel_groups(size: UVec2) -> Groups {
    Groups::covering(size, UVec2::splat(8))
}

/// An image of four `f32` a texel.
fn float_image(gpu: &Arc<Gpu>, name: &str, size: UVec2, layers: usize) -> Result<Image> {
    Image::storage(
        gpu,
        name,
        Shape { layers: layers as u32, ..Shape::flat(Format::R32G32B32A32_SFLOAT, size) },
    )
}

/// Fills the first level of `image`.
fn fill<T: Pod>(recorder: &mut Recorder, image: &Image, texels: &[T]) -> Result<()> {
    recorder.write_image(image, 0, Rect::whole(image.size()), texels)
}

/// The push constants of a stage that has none.
const NO_CONSTANTS: &[Vec2; 0] = &[];
