//! The accretion disc: its textures, and the foreground passes that draw it.

use std::sync::LazyLock;

use anyhow::Result;
use glam::UVec2;

use super::disc_profile::{DiscProfile, PROFILE_SIZE};
use super::images::{fill, float_image};
use super::meter::Meter;
use super::pass::PassContext;
use super::surface::Surface;
use super::tile_list::{ForegroundTiles, Workgroup};
use super::variant::{GasKinds, Variant};
use super::{Scene, View, clouds, turbulence};
use crate::gpu::{Binding, Format, Image, PipelineRecipe, Recorder};
use crate::shader;

/// Works out the gas's patterns now. Otherwise the first frame that shows one waits for that.
pub fn make_patterns() {
    LazyLock::force(&clouds::PATTERN);
    LazyLock::force(&turbulence::PATTERN);
}

pub struct Disc {
    profile: Image,
    /// What `profile` holds.
    profiled: Option<DiscProfile>,
    /// Uploaded when the flat disc is first drawn.
    turbulence: Option<Image>,
    /// Uploaded when gas with volume is first drawn.
    clouds: Option<Image>,
}

impl Disc {
    pub fn new(recorder: &mut Recorder) -> Result<Self> {
        Ok(Self {
            profile: float_image(recorder.gpu(), "disc profile", UVec2::new(PROFILE_SIZE as u32, 1), 1)?,
            profiled: None,
            turbulence: None,
            clouds: None,
        })
    }

    pub fn bindings(&self) -> [Binding<'_>; 3] {
        let [turbulence, clouds] =
            [&self.turbulence, &self.clouds].map(|pattern| pattern.as_ref().unwrap_or(&self.profile));
        [Binding::Sampled(5, &self.profile), Binding::Tiled(6, turbulence), Binding::Tiled(10, clouds)]
    }

    /// Works out the profile again if the spin or a rim has changed, and uploads a pattern that is newly needed.
    pub fn prepare(&mut self, recorder: &mut Recorder, scene: &Scene, variant: Variant) -> Result<()> {
        if let Some(profile) = DiscProfile::of(scene).filter(|&profile| self.profiled != Some(profile)) {
            fill(recorder, &self.profile, &profile.texels())?;
            self.profiled = Some(profile);
        }
        let is_flat = variant.disc && !variant.gas.disc_height && !variant.gas.colour_coded;
        if is_flat && self.turbulence.is_none() {
            self.turbulence = Some(turbulence::PATTERN.upload(recorder, "turbulence", Format::R16_SFLOAT)?);
        }
        if variant.gas.has_glow() && self.clouds.is_none() {
            self.clouds = Some(clouds::PATTERN.upload(recorder, "clouds", Format::R8G8B8A8_UNORM)?);
        }
        Ok(())
    }

    /// Lists which of a surface's tiles hold more than sky.
    pub fn list_tiles(recorder: &mut Recorder, context: &PassContext, surface: &Surface) -> Result<()> {
        let pipeline = context.pipelines.get(&tiles_recipe(surface.variant, surface.view()))?;
        let bindings = context.with([
            recorder.uniform(1, &surface.block)?,
            surface.foreground.simple.binding(1),
            surface.foreground.ringed.binding(2),
            Binding::Buffer(3, surface.buffers.object_marks.all()),
        ]);
        let tiles = &surface.tiles;
        tiles.dispatch(recorder, &pipeline, bindings, &tiles.pass(surface.sample), Workgroup::Row);
        Ok(())
    }

    /// Lays the glow, the disc and the objects over the sky, in the tiles that [`Self::list_tiles`] found.
    pub fn record(
        &self,
        recorder: &mut Recorder,
        context: &PassContext,
        surface: &Surface,
        meter: &Meter,
        objects: Option<[&Image; 2]>,
    ) -> Result<()> {
        let [object_colour, object_depth] = objects.unwrap_or([&self.profile; 2]);
        let own = [
            Binding::Buffer(2, meter.exposure.all()),
            Binding::Buffer(3, surface.buffers.object_marks.all()),
            Binding::Fetched(7, object_colour),
            Binding::Fetched(8, object_depth),
        ];
        let bindings = context.with(own.into_iter().chain(surface.bindings(recorder)?));
        let ForegroundTiles { simple, ringed } = surface.foreground;
        for (has_later_images, recipe) in shading_recipes(surface.variant, surface.view()) {
            let pipeline = context.pipelines.get(&recipe)?;
            let tiles = if has_later_images { ringed.all() } else { simple.all() };
            tiles.dispatch(
                recorder,
                &pipeline,
                bindings.clone(),
                &tiles.pass(surface.sample),
                Workgroup::OneTile,
            );
        }
        Ok(())
    }
}

pub fn tiles_recipe(surface: Variant, view: &View) -> PipelineRecipe {
    let gas = GasKinds { hot_spots: false, colour_coded: false, ..surface.gas.marched() };
    let variant = Variant { disc: surface.disc, objects: surface.objects, gas, ..surface.plain() };
    PipelineRecipe::compute(shader!("foreground_tiles.comp"), &variant.gas_constants(Some(view)))
}

/// Each with whether it is for the tiles that may show later images of the disc.
pub fn shading_recipes(surface: Variant, view: &View) -> impl Iterator<Item = (bool, PipelineRecipe)> {
    let variant = Variant { stars: false, polygon_filter: false, magnify_map: false, ..surface };
    let recipe = move |has_later_images: bool| {
        let constants = [variant.gas_constants(Some(view)), vec![has_later_images.into()]].concat();
        (has_later_images, PipelineRecipe::compute(shader!("foreground.comp"), &constants))
    };
    [true, false].into_iter().skip(usize::from(!variant.disc)).map(recipe)
}
