//! The accretion disc: its textures, and the foreground passes that draw it.

use std::sync::LazyLock;

use anyhow::Result;
use glam::UVec2;

use super::disc_profile::{DiscProfile, PROFILE_SIZE};
use super::images::{fill, float_image};
use super::surface::Surface;
use super::tile_list::Workgroup;
use super::variant::{GasKinds, Shading, Variant};
use super::{Scene, View, clouds, turbulence};
use crate::gpu::{Binding, Format, Image, PipelineRecipe, Recorder, Sampling, bind};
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

    /// The profile stands in for a pattern that no frame has needed yet.
    pub fn bindings(&self) -> [Binding; 3] {
        let [turbulence, clouds] = [&self.turbulence, &self.clouds]
            .map(|pattern| pattern.as_ref().unwrap_or(&self.profile).sampled(Sampling::Tiled));
        [bind::disc_profile(&self.profile), bind::turbulence(turbulence), bind::cloud_texture(clouds)]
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
}

/// Lists which of a surface's tiles hold more than sky.
pub fn list_tiles(recorder: &mut Recorder, surface: &Surface) -> Result<()> {
    let recipe = tiles_recipe(surface.variant, surface.view);
    surface.dispatch(recorder, &recipe, &surface.tiles, Workgroup::Row)
}

/// Shades the foreground in the tiles that have been listed.
pub fn shade(recorder: &mut Recorder, surface: &Surface) -> Result<()> {
    let lists = [&surface.foreground.simple, &surface.foreground.ringed];
    let runs = Vec::from_iter(shading_recipes(surface.variant, surface.view).zip(lists));
    // The ringed tiles are the slowest, so they start first.
    let mut runs = runs.into_iter().rev();
    runs.try_for_each(|(recipe, list)| surface.dispatch(recorder, &recipe, &list.all(), Workgroup::OneTile))
}

/// Those that [`list_tiles`] and [`shade`] take, if the surface has any foreground.
pub fn recipes(surface: Variant, view: &View) -> impl Iterator<Item = PipelineRecipe> {
    shading_recipes(surface, view)
        .chain([tiles_recipe(surface, view)])
        .filter(move |_| surface.has_foreground())
}

fn tiles_recipe(surface: Variant, view: &View) -> PipelineRecipe {
    tiles_variant(surface).recipe(
        shader!("foreground_tiles.comp"),
        Some(view),
        &[surface.shading == Shading::Own],
    )
}

/// Only what `shaders/disc/may_show.glsl` and the objects' marks depend on.
pub fn tiles_variant(surface: Variant) -> Variant {
    let gas = GasKinds { hot_spots: false, colour_coded: false, ..surface.gas.marched() };
    Variant { disc: surface.disc, objects: surface.objects, gas, ..surface.plain() }
}

/// For the simple tiles, and with a disc for those that may show its later images.
pub fn shading_recipes(surface: Variant, view: &View) -> impl Iterator<Item = PipelineRecipe> {
    let variant = Variant { stars: false, polygon_filter: false, magnify_map: false, ..surface };
    let shader =
        if surface.shading == Shading::Shared { shader!("layers.comp") } else { shader!("foreground.comp") };
    let recipe = move |has_later_images| {
        variant.recipe(shader, Some(view), &[has_later_images, surface.shading == Shading::Own])
    };
    [false, true].into_iter().take(1 + usize::from(variant.disc)).map(recipe)
}
