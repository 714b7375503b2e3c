//! Specialisation constants, by which a pipeline holds only the code that its frame needs.

use glam::DVec3;

use super::{Optics, Scene, View, grid_reach};
use crate::gpu::{PipelineRecipe, Shader};
use crate::lens::Lookup;
use crate::settings::{Motion, SkyFilter};

/// A sampler interpolates with weights of 8 bits. Pixels smaller than this angle would show the steps, so for
/// them the shaders interpolate the atlas themselves.
const FINE_PIXEL: f64 = 4e-4;
/// From this spin up and inside this radius, the gas reaches nearly to the horizon, and a few texels of the atlas
/// can fill much of a view. Straight lines between them would miss by more than an arcminute. At any spin, the
/// aberration of a camera that circles there magnifies the texels behind it nearly as much.
const CURVED_FROM_SPIN: f64 = 0.98;
pub const CURVED_WITHIN: f64 = 2.0;
/// As in `shaders/common/gas_block.glsl`.
const NEARLY_EDGE_ON_COSINE: f64 = 0.11;

/// The specialisation constants of `shaders/common/scene.glsl`, apart from those that a view decides.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Variant {
    pub lookup: Lookup,
    pub stars: bool,
    pub disc: bool,
    pub objects: bool,
    pub polygon_filter: bool,
    pub magnify_map: bool,
    pub fine_weights: bool,
    /// Whether a lookup follows the curve between the atlas's texels, with five reads in place of one.
    pub follows_curves: bool,
    /// Whether a wearer's views keep each pixel's nearness.
    pub depth: bool,
    pub gas: GasKinds,
    pub shading: Shading,
    /// Whether the views show the telescope's picture, in place of sky and gas.
    pub telescope: bool,
    /// The teaching views that are drawn over the sky: rulings, streamlines and the grid.
    pub marks: [bool; 3],
}

/// What a surface is.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Shading {
    /// A view that is shaded in every pixel.
    #[default]
    Plain,
    /// A level of the shared picture.
    Shared,
    /// A foveated view's own gas and objects.
    Own,
}

/// The kinds of gas with volume that a frame shows: the constants of `shaders/common/gas_block.glsl`.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct GasKinds {
    pub disc_height: bool,
    pub flow: bool,
    pub jet: bool,
    pub hot_spots: bool,
    pub nearly_edge_on: bool,
    pub colour_coded: bool,
}

impl GasKinds {
    fn of(scene: &Scene) -> Self {
        let settings = scene.settings;
        let has_gravity = settings.can_hold_gas();
        let disc_height = scene.disc_rims().is_some() && settings.disc_has_height();
        let (flow, jet) = (has_gravity && settings.flow.enabled, has_gravity && settings.jet.enabled);
        let has_structure =
            disc_height && settings.disc.structure > 0.0 || flow && settings.flow.structure > 0.0;
        let hot_spots = has_structure && settings.hot_spots.count > 0;
        let nearly_edge_on =
            disc_height && scene.pose.station.inclination.cos().abs() < NEARLY_EDGE_ON_COSINE;
        Self {
            disc_height,
            flow,
            jet,
            hot_spots,
            nearly_edge_on,
            colour_coded: scene.disc_rims().is_some() && settings.teaching.disc_colours,
        }
    }

    /// Only what the glow chart depends on, so that its stages need fewer pipelines.
    pub fn marched(self) -> Self {
        Self { nearly_edge_on: false, hot_spots: self.hot_spots && self.flow, ..self }
    }

    /// Whether any of them is marched over the glow chart.
    pub fn has_glow(self) -> bool {
        self.disc_height || self.flow || self.jet
    }
}

impl Variant {
    pub fn new(scene: &Scene, views: &[View], stars: bool, objects: bool) -> Self {
        let (settings, teaching) = (scene.settings, &scene.settings.teaching);
        let lookup = scene.lookup();
        let follows_curves = lookup == Lookup::Atlas
            && settings.lens.wipe == 0.0
            && (scene.pose.station.spin >= CURVED_FROM_SPIN
                || matches!(settings.camera.motion, Motion::Orbit | Motion::Circular | Motion::Inclined))
            && scene.pose.station.radius < CURVED_WITHIN;
        Self {
            lookup,
            stars: stars && settings.stars.brightness > 0.0,
            disc: scene.disc_rims().is_some(),
            objects,
            polygon_filter: settings.sky.filter == SkyFilter::Quality,
            magnify_map: settings.effects.magnification && settings.can_hold_gas(),
            // Where texels are magnified enough for their curve to show, so are the steps of a sampler's weights.
            fine_weights: !lookup.is_spherical()
                && (settings.sky.filter == SkyFilter::Quality
                    || follows_curves
                    || views.iter().any(|view| view.pixel_angle() < FINE_PIXEL)),
            follows_curves,
            depth: settings.quality.submit_depth,
            gas: GasKinds::of(scene),
            shading: Shading::Plain,
            telescope: settings.shows_telescope(),
            marks: [
                teaching.ruled_sky,
                teaching.streamlines,
                teaching.grid && grid_reach(settings).is_some(),
            ]
            .map(|is_on| is_on && settings.is_hole()),
        }
    }

    pub fn has_marks(self) -> bool {
        self.marks.contains(&true)
    }

    pub fn has_gas(self) -> bool {
        self.disc || self.gas.has_glow()
    }

    pub fn has_foreground(self) -> bool {
        self.has_gas() || self.objects
    }

    /// This variant with every effect off, and with the atlas in place of a direct lookup. Stages that only
    /// search or sort take it, so that they are cheap and need few pipelines.
    pub fn plain(self) -> Self {
        Self {
            lookup: if self.lookup == Lookup::Direct { Lookup::Atlas } else { self.lookup },
            fine_weights: self.fine_weights,
            follows_curves: self.follows_curves,
            shading: self.shading,
            ..Self::default()
        }
    }

    /// The pipeline of `shader` for this variant, with the constants that are the stage's `own`. A stage that serves
    /// all views has no `view`.
    pub fn recipe(self, shader: Shader, view: Option<&View>, own: &[bool]) -> PipelineRecipe {
        let projection = match view.map(|view| view.optics) {
            _ if self.shading == Shading::Shared => 3,
            None | Some(Optics::Pinhole { .. }) => 0,
            Some(Optics::Equirect) => 1,
            Some(Optics::Fisheye) => 2,
        };
        let stereo = self.lookup != Lookup::None && view.is_some_and(|view| view.eye != DVec3::ZERO);
        let interpolation = u32::from(self.fine_weights) | u32::from(self.follows_curves) << 1;
        let depth = self.depth && view.is_some_and(|view| view.worn);
        let GasKinds { disc_height, flow, jet, hot_spots, nearly_edge_on, colour_coded } = self.gas;
        // In the order of their ids.
        let mut constants = vec![self.lookup as u32, projection];
        constants.extend([stereo, self.stars, self.disc, self.objects, self.polygon_filter].map(u32::from));
        constants.extend([self.magnify_map.into(), interpolation, depth.into()]);
        constants.extend([disc_height, flow, jet, hot_spots, nearly_edge_on, colour_coded].map(u32::from));
        constants.extend(own.iter().map(|&on| u32::from(on)));
        PipelineRecipe::specialised(shader, &constants)
    }

    /// For a stage that serves all views, and depends on nothing but the kinds of gas.
    pub fn gas_recipe(self, shader: Shader) -> PipelineRecipe {
        Self { disc: self.disc, gas: self.gas.marched(), ..Self::default() }.recipe(shader, None, &[])
    }
}
