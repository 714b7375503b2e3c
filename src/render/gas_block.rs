//! The gas with volume as the shaders read it: one uniform block.

use glam::Vec2;

use super::disc_profile::DiscProfile;
use super::scene::mirror;
use super::variant::Variant;
use super::view::leading;
use super::{Scene, View};
use crate::maths::smoothstep;
use crate::settings::SkyFilter;
pub(super) use crate::spirv::glsl::Gas as GasBlock;

/// `CLOCK_PERIOD` and `KNOT_PERIOD` of `shaders/common/gas_block.glsl`.
const CLOCK_PERIOD: f64 = 8192.0;
const KNOT_PERIOD: f64 = 512.0;
/// The flow's radiance is this times its glow over its scale, and the jet's is this times its glow.
const FLOW_RADIANCE: f64 = 4.0;
const JET_RADIANCE: f64 = 0.4;
/// Beyond this many times its scale, the flow's density is less than 4 × 10⁻⁶.
const FLOW_REACH_IN_SCALES: f64 = 5.0;
/// As in `shaders/disc/hot_spots.glsl`.
const SPOT_SPACING: f64 = 1.5;
/// The disc's height would be zero at this share of the least radius that has gas.
const ROOT_SHARE: f64 = 0.7;

/// The glow chart's rows for a headset, whose pixels span about this angle. Coarser views get fewer.
const HEADSET_ROWS: f64 = 256.0;
const HEADSET_PIXEL: f64 = 1.06e-3;
const FEWEST_ROWS: f64 = 64.0;
/// Pictures in files get this many.
const QUALITY_ROWS: f64 = 512.0;
/// The disc's haze is smoother than radio gas, so in a foveated frame it gets this share of the rows.
const LIVE_HAZE_DETAIL: f64 = 0.625;
/// A flow that is flatter than this has sharp rims, and gets twice the rows.
const SHEET_FLATNESS: f64 = 9.0;
const COLUMNS_PER_ROW: f32 = 1.5;
/// With a disc, columns are this much denser at its plane, and as much sparser at the poles.
const DISC_CROWDING: f64 = 0.6;

impl GasBlock {
    /// `is_for_the_eye` is false where radio light must stay linear. `is_foveated` is whether any view is.
    pub fn new(
        scene: &Scene,
        variant: Variant,
        views: &[View],
        is_for_the_eye: bool,
        is_foveated: bool,
    ) -> Self {
        let (Scene { settings, pose, .. }, kinds) = (*scene, variant.gas);
        let (flow, jet, spots, kerr) =
            (&settings.flow, &settings.jet, &settings.hot_spots, pose.station.kerr());
        let (stable_orbit, disc) = (kerr.innermost_stable_orbit(), DiscProfile::of(scene));
        let (stable_energy, stable_momentum) = kerr.orbital_constants(stable_orbit);
        let when = |on: bool, value: f64| if on { value } else { 0.0 };

        let inner_rim = disc.map_or(stable_orbit, |disc| disc.inner);
        let first_orbit = spots.radius.max(inner_rim);
        let reach = when(kinds.disc_height, settings.disc.outer)
            .max(when(kinds.flow, FLOW_REACH_IN_SCALES * flow.scale))
            .max(when(kinds.flow && kinds.hot_spots, first_orbit * SPOT_SPACING.powi(spots.count as i32)))
            .max(when(kinds.jet, jet.length));
        let is_sheet = kinds.flow && flow.flatness > SHEET_FLATNESS;
        let is_live_haze = !kinds.flow && !kinds.jet && is_foveated;
        let detail = if is_sheet {
            2.0
        } else if is_live_haze {
            LIVE_HAZE_DETAIL
        } else {
            1.0
        };
        let rows = (chart_rows(scene, views) * detail).min(QUALITY_ROWS) as f32;
        Self {
            thickness: settings.disc.thickness as f32,
            root_radius: disc.map_or(0.0, |disc| ROOT_SHARE * disc.innermost()) as f32,
            stable_u: stable_orbit.recip() as f32,
            stable_energy: stable_energy as f32,
            stable_momentum: stable_momentum as f32,
            mirror: mirror(pose.station) as f32,
            clock: pose.time.rem_euclid(CLOCK_PERIOD) as f32,
            spot_brightness: spots.brightness as f32,
            flow_scale: flow.scale as f32,
            flatness: flow.flatness as f32,
            rotation: flow.rotation as f32,
            spectral_index: flow.spectral_index as f32,
            absorption: flow.absorption as f32,
            flow_structure: flow.structure as f32,
            flow_brightness: (FLOW_RADIANCE * flow.brightness / flow.scale) as f32,
            for_the_eye: is_for_the_eye.into(),
            jet_speed: jet.speed as f32,
            jet_length: jet.length as f32,
            jet_knots: jet.knots as f32,
            jet_brightness: (JET_RADIANCE * jet.brightness) as f32,
            jet_travel: (jet.speed * pose.time).rem_euclid(KNOT_PERIOD) as f32,
            reach: reach as f32,
            top_altitude: top_altitude(reach, pose.station.radius) as f32,
            // The nearer the camera, the more of its view the shadow takes.
            inner_share: (0.33 + 0.12 * smoothstep(0.0, 0.5, pose.station.radius.recip())) as f32,
            chart_size: Vec2::new(COLUMNS_PER_ROW * rows, rows),
            column_crowding: when(kinds.disc_height && !kinds.jet, DISC_CROWDING) as f32,
            inner_rim: inner_rim as f32,
            first_spot_orbit: first_orbit as f32,
            spot_count: spots.count as f32,
            unused: glam::Vec2::ZERO,
        }
    }
}

/// The glow chart's rows, in proportion to the finest leading view. With no view, they are a headset's.
fn chart_rows(scene: &Scene, views: &[View]) -> f64 {
    let Some(finest) = leading(views).map(View::pixel_angle).reduce(f64::min) else { return HEADSET_ROWS };
    if scene.settings.sky.filter == SkyFilter::Quality {
        return QUALITY_ROWS;
    }
    // Whole workgroups, and sizes so far apart that a small change of resolution seldom moves the texels.
    ((HEADSET_ROWS * HEADSET_PIXEL / finest / 32.0).round() * 32.0).clamp(FEWEST_ROWS, HEADSET_ROWS)
}

/// An altitude above which no ray from a camera at `radius` comes within `reach` of the hole.
fn top_altitude(reach: f64, radius: f64) -> f64 {
    // Gravity draws in rays that are aimed about 1 M wider, and the shadow itself is up to 7 M wide.
    let sine = (reach + 2.0).max(10.0) / radius;
    let half_tangent = (0.5 * sine.min(1.0).asin()).tan();
    let cone = half_tangent / (1.0 + half_tangent);
    // As the camera nears the gas, the chart opens smoothly to the whole sphere.
    cone + (1.0 - cone) * smoothstep(0.6, 1.0, sine)
}
