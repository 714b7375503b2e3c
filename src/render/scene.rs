//! One instant to be drawn, and its form for the shaders.

use std::f64::consts::TAU;

use bytemuck::{Pod, Zeroable};
use glam::{DMat3, DMat4, DVec3, DVec4, EulerRot, Mat4, Vec4};

use super::sky::Sky;
use super::{Optics, View};
use crate::settings::{LensModel, Settings, SkyFilter, Source};
use crate::spacetime::{Observer, Pose, Reach, Station, Velocity, Winding};

/// `GAS_PERIOD` of `shaders/gas.glsl`.
const GAS_PERIOD: f64 = 262_144.0;
/// Light that circles the hole once or twice has come about this much farther than the hole.
const RING_DETOUR: f64 = 22.0;
/// Radiance times solid angle for a star of magnitude 0, where the Milky Way's bulge has radiance 1.
const STAR_FLUX: f64 = 4.5e-4;
/// The σ of a star's image: about a headset's pixel.
const STAR_SPREAD: f64 = 6e-4;
/// The magnitude of a star that adds one step to a black pixel, at the usual brightness and exposure.
const FAINTEST: f64 = 11.5;
const SPIKE_SHARE: f32 = 0.16;
/// The radiance of the disc's hottest gas, before any shift.
const DISC_RADIANCE: f64 = 9.0;

/// Pixels smaller than this angle would show the steps of a sampler's weights.
const FINE_PIXEL: f64 = 4e-4;

/// All that a frame shows, apart from its views.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub settings: &'a Settings,
    pub pose: Pose,
    /// In M. With the comfort limit it sets how near anything may seem.
    pub eye_distance: f64,
    /// The azimuth that the camera turns while the shutter is open.
    pub sweep: f64,
    /// Seconds since the last frame, for exposure to adapt in. None makes the frame stand alone.
    pub elapsed: Option<f64>,
    /// Samples along each side of a pixel.
    pub supersample: u32,
    /// 1 for the full picture, 0 for black.
    pub fade: f64,
    pub vignette: f64,
}

impl<'a> Scene<'a> {
    /// A frame that stands alone.
    pub fn still(settings: &'a Settings, pose: Pose) -> Self {
        let eye_distance = settings.stereo.eye_distance;
        Self {
            settings,
            pose,
            eye_distance,
            sweep: 0.0,
            elapsed: None,
            supersample: 1,
            fade: 1.0,
            vignette: 0.0,
        }
    }

    /// The radii of the disc's rims, if there is a disc. With gravity off nothing holds one.
    pub fn disc_rims(&self) -> Option<(f64, f64)> {
        let disc = &self.settings.disc;
        let inner = disc.inner.max(self.pose.station.kerr().innermost_stable_orbit());
        (has_disc(self.settings) && inner < disc.outer).then_some((inner, disc.outer))
    }

    /// How far away the shadow stands: r for a hovering observer, and as aberration shrinks it for others.
    fn hole_distance(&self) -> f64 {
        let hover = Velocity::hover(self.pose.station).map_or(f64::MAX, |hover| hover.rapidity);
        self.pose.station.radius * (hover - self.pose.velocity.rapidity).clamp(-1.0, 1.0).exp()
    }
}

fn has_disc(settings: &Settings) -> bool {
    settings.disc.enabled && settings.lens.model != LensModel::None
}

/// Which grids these settings draw from, if any.
pub fn grid_reach(settings: &Settings) -> Option<Reach> {
    // The direct lens still finds stars and meters light in the atlas.
    let reads_atlas =
        settings.disc.enabled || settings.stars.catalog != Source::None || settings.effects.magnification;
    let traced =
        settings.lens.model == LensModel::Kerr || settings.lens.model == LensModel::Direct && reads_atlas;
    // A few sizes serve every disc, so that a moving rim seldom needs new grids.
    let radius = 20 * ((settings.disc.outer / 20.0).ceil() as u16).next_power_of_two();
    traced.then_some(if settings.disc.enabled { Reach::Disc(radius) } else { Reach::SkyOnly })
}

/// From (r, θ, φ) components in the observer's rest frame to the cabin's axes: right, up and back.
pub fn cabin_from_rest() -> DMat3 {
    DMat3::from_cols(DVec3::Z, DVec3::NEG_Y, DVec3::X)
}

/// Shaders see the camera at azimuth 0 and above the equator. This undoes both.
pub fn sky_from_hole(pose: &Pose) -> DMat3 {
    DMat3::from_rotation_z(pose.azimuth) * DMat3::from_diagonal(DVec3::new(1.0, 1.0, mirror(pose.station)))
}

fn mirror(station: Station) -> f64 {
    if station.is_southern() { -1.0 } else { 1.0 }
}

/// The `Scene` block of `shaders/scene.glsl`, which explains each member.
#[repr(C)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub(super) struct SceneBlock {
    pub reference_from_cabin: Mat4,
    pub cabin_from_reference: Mat4,
    pub map_from_hole: Mat4,
    pub catalog_from_hole: Mat4,
    pub energy: Vec4,
    pub radial: Vec4,
    pub polar: Vec4,
    pub azimuthal: Vec4,
    pub disc_slope: Vec4,
    pub spin: f32,
    pub radius: f32,
    pub sin_inclination: f32,
    pub cos_inclination: f32,
    pub hole_nearness: f32,
    pub ring_nearness: f32,
    pub least_distance: f32,
    pub sweep: f32,
    pub map_brightness: f32,
    pub map_texel: f32,
    pub redshift: f32,
    pub star_flux: f32,
    pub inner_u: f32,
    pub outer_u: f32,
    pub last_u: f32,
    pub ln_peak_temperature: f32,
    pub beaming: f32,
    pub disc_brightness: f32,
    pub structure: f32,
    pub turns: f32,
    pub time: u32,
    pub star_spread: f32,
    pub spike_share: f32,
    pub faintest: f32,
}

impl SceneBlock {
    pub fn new(scene: &Scene, sky: &Sky) -> Self {
        let Scene { settings, pose, .. } = *scene;
        let (station, effects, disc) = (pose.station.northern(), &settings.effects, &settings.disc);
        let (sin, cos) = station.inclination.sin_cos();
        let reference_from_rest = match settings.lens.model {
            LensModel::None => DMat4::IDENTITY,
            _ => Observer::new(pose.station, pose.velocity).reference_from_rest,
        };
        let reference_from_cabin = DMat4::from_diagonal(DVec4::new(1.0, mirror(pose.station), 1.0, 1.0))
            * reference_from_rest
            * DMat4::from_mat3(cabin_from_rest().transpose());
        let [z, y, x] = settings.sky.orientation_deg.map(f64::to_radians);
        let catalog_from_hole = DMat3::from_euler(EulerRot::XYZ, x, y, z).transpose() * sky_from_hole(&pose);
        let (inner, outer) = scene.disc_rims().unwrap_or((6.0, 20.0));
        let disc_normal = cabin_from_rest() * DVec3::new(cos, -sin * mirror(pose.station), 0.0);
        let peak_luminance = crate::sky::luminance(super::palette::black_body(disc.temperature.ln()));
        let when = |on: bool, value: f64| if on { value as f32 } else { 0.0 };
        Self {
            reference_from_cabin: reference_from_cabin.as_mat4(),
            cabin_from_reference: reference_from_cabin.inverse().as_mat4(),
            map_from_hole: DMat4::from_mat3(sky.map_from_equatorial() * catalog_from_hole).as_mat4(),
            catalog_from_hole: DMat4::from_mat3(catalog_from_hole).as_mat4(),
            energy: station.covector(|p| p.energy).as_vec4(),
            radial: station.covector(|p| p.radial).as_vec4(),
            polar: station.covector(|p| p.polar).as_vec4(),
            azimuthal: station.covector(|p| p.azimuthal).as_vec4(),
            disc_slope: (disc_normal / (station.radius * cos).max(1e-3)).extend(0.0).as_vec4(),
            spin: station.spin as f32,
            radius: station.radius as f32,
            sin_inclination: sin as f32,
            cos_inclination: cos.max(1e-20) as f32,
            hole_nearness: scene.hole_distance().recip() as f32,
            ring_nearness: (scene.hole_distance() + RING_DETOUR).recip() as f32,
            least_distance: (scene.eye_distance / settings.stereo.comfort_deg.to_radians()) as f32,
            sweep: when(effects.trails, scene.sweep),
            map_brightness: (settings.sky.brightness * sky.brightness()) as f32,
            map_texel: sky.texel_angle() as f32,
            redshift: when(effects.redshift, 1.0),
            star_flux: (STAR_FLUX * settings.stars.brightness) as f32,
            inner_u: inner.recip() as f32,
            outer_u: outer.recip() as f32,
            last_u: Winding::new(station.kerr()).last_u as f32,
            ln_peak_temperature: disc.temperature.ln() as f32,
            beaming: disc.beaming as f32,
            disc_brightness: (DISC_RADIANCE * disc.brightness / peak_luminance) as f32,
            structure: disc.structure as f32,
            turns: (pose.azimuth / TAU).rem_euclid(1.0) as f32,
            time: ((pose.time / GAS_PERIOD).rem_euclid(1.0) * 2f64.powi(32)) as u32,
            star_spread: when(effects.star_spread, STAR_SPREAD),
            spike_share: when(effects.spikes, SPIKE_SHARE.into()),
            faintest: (FAINTEST
                + 2.5 * (settings.stars.brightness * effects.exposure.exp2()).max(1.0).log10())
                as f32,
        }
    }
}

/// How a stage asks the lens: the `LENS_` constants of `shaders/scene.glsl`.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Lookup {
    #[default]
    Atlas,
    Direct,
    None,
}

/// The specialisation constants of `shaders/scene.glsl`, apart from those that a view decides.
#[derive(Clone, Copy, Default)]
pub(super) struct Variant {
    pub lookup: Lookup,
    pub stars: bool,
    pub disc: bool,
    pub objects: bool,
    pub polygon_filter: bool,
    pub magnify_map: bool,
    pub fine_weights: bool,
}

impl Variant {
    pub fn new(scene: &Scene, views: &[View], stars: bool, objects: bool) -> Self {
        let settings = scene.settings;
        let lookup = match settings.lens.model {
            LensModel::Direct => Lookup::Direct,
            LensModel::None => Lookup::None,
            _ => Lookup::Atlas,
        };
        Self {
            lookup,
            stars: stars && settings.stars.brightness > 0.0,
            disc: scene.disc_rims().is_some(),
            objects,
            polygon_filter: settings.sky.filter == SkyFilter::Quality,
            magnify_map: settings.effects.magnification && lookup != Lookup::None,
            fine_weights: settings.sky.filter == SkyFilter::Quality
                || views.iter().any(|view| view.pixel_angle() < FINE_PIXEL),
        }
    }

    pub fn has_foreground(self) -> bool {
        self.disc || self.objects
    }

    /// For a stage that reads the atlas whatever the lens, and minds no effect.
    pub fn plain(self) -> Self {
        Self {
            lookup: if self.lookup == Lookup::None { Lookup::None } else { Lookup::Atlas },
            fine_weights: self.fine_weights,
            ..Self::default()
        }
    }

    pub fn constants(self, view: Option<&View>) -> [u32; 9] {
        let projection = match view.map(|view| view.optics) {
            None | Some(Optics::Pinhole { .. }) => 0,
            Some(Optics::Equirect) => 1,
            Some(Optics::Fisheye) => 2,
        };
        let stereo = self.lookup != Lookup::None && view.is_some_and(|view| view.eye != DVec3::ZERO);
        let [stereo, stars, disc, objects, polygons, magnify, fine] = [
            stereo,
            self.stars,
            self.disc,
            self.objects,
            self.polygon_filter,
            self.magnify_map,
            self.fine_weights,
        ]
        .map(u32::from);
        [self.lookup as u32, projection, stereo, stars, disc, objects, polygons, magnify, fine]
    }
}
