//! A scene as the shaders read it: one uniform block.

use std::f64::consts::TAU;

use glam::{DMat4, DVec3, DVec4, Vec2};

use super::black_body::black_body;
use super::disc_profile::DiscProfile;
use super::rows_in_use::RowsInUse;
use super::scene::{catalog_from_hole, mirror};
use super::sky::Sky;
use super::{Scene, cabin_from_rest};
use crate::grid::chart::altitude;
use crate::spacetime::{Spacetime, Winding};
pub(super) use crate::spirv::glsl::Scene as SceneBlock;

/// `GAS_PERIOD` of `shaders/disc/bands.glsl`.
const GAS_PERIOD: f64 = 262_144.0;
/// Light that circles the hole once or twice has come about this much farther than the hole.
const RING_DETOUR: f64 = 22.0;
/// Radiance times solid angle for a star of magnitude 0, where the Milky Way's bulge has radiance 1.
const STAR_FLUX: f64 = 4.5e-4;
/// The σ of a star's image: about a headset's pixel.
const STAR_SPREAD: f64 = 6e-4;
/// The magnitude of a star that adds one step to a black pixel, at the usual brightness and exposure.
const FAINTEST: f64 = 11.5;
/// The share of a bright star's light that goes into its spikes. More makes them longer and the core dimmer.
const SPIKE_SHARE: f32 = 0.16;
/// The rims that the block holds when there is no disc. Nothing is drawn with them; they keep 1/r finite.
const UNUSED_RIMS: (f64, f64) = (6.0, 20.0);
/// The radiance of the disc's hottest gas, before any shift.
const DISC_RADIANCE: f64 = 9.0;

impl SceneBlock {
    pub fn new(scene: &Scene, sky: &Sky) -> Self {
        let Scene { settings, pose, .. } = *scene;
        let (station, effects, disc) = (pose.station.northern(), &settings.effects, &settings.disc);
        let (sin, cos) = station.inclination.sin_cos();
        let reference_from_cabin = DMat4::from_diagonal(DVec4::new(1.0, mirror(pose.station), 1.0, 1.0))
            * scene.observer().reference_from_rest
            * DMat4::from_mat3(cabin_from_rest().transpose());
        let catalog_from_hole = catalog_from_hole(scene);
        let (inner, outer) =
            DiscProfile::of(scene).map_or(UNUSED_RIMS, |disc| (disc.innermost(), disc.outer));
        let disc_normal = cabin_from_rest() * DVec3::new(cos, -sin * mirror(pose.station), 0.0);
        let peak_luminance = crate::sky::luminance(black_body(disc.temperature.ln()));
        let when = |on: bool, value: f64| if on { value as f32 } else { 0.0 };
        let (last_outer_rows, last_inner_rows) = RowsInUse::ALL.for_block();
        Self {
            last_outer_rows,
            last_inner_rows,
            reference_from_cabin: reference_from_cabin.as_mat4(),
            cabin_from_reference: reference_from_cabin.inverse().as_mat4(),
            map_from_hole: DMat4::from_mat3(sky.map.map_from_equatorial() * catalog_from_hole).as_mat4(),
            catalog_from_hole: DMat4::from_mat3(catalog_from_hole).as_mat4(),
            radial_nearnesses: scene
                .spherical
                .map_or(Vec2::ZERO, |place| place.radial_nearnesses().as_vec2()),
            edge: scene.spherical.map_or(0.0, |place| altitude(place.edge(1.0)) as f32),
            energy: scene
                .spherical
                .map_or(station.covector(|p| p.energy), |place| DVec4::W * place.lapse())
                .as_vec4(),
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
            least_distance: scene.least_distance() as f32,
            sweep: when(effects.trails, scene.sweep),
            map_brightness: (settings.sky.brightness * sky.brightness) as f32,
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
            ..Self::default()
        }
    }
}
