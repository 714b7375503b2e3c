//! Whether a view is foveated, where its sharp part lies, and how coarse the rest is.

use glam::{DVec2, DVec3};

use super::variant::Variant;
use super::{Optics, Props, Scene, View};
use crate::lens::Lookup;
use crate::settings::{FINEST_RIM, Foveation};
pub(super) use crate::spirv::glsl::Fovea;

/// The picture fades from sharp to coarse between these shares of `quality.fovea_deg`.
const FADE_SHARES: [f64; 2] = [0.74, 1.01];

impl Fovea {
    /// Whether a view is foveated. Only a wearer's eyes are, and only with the live filter and a lens from the atlas:
    /// the quality filter and the direct lens are asked for because they are exact in every pixel.
    pub fn is_for(scene: &Scene, variant: Variant, view: &View) -> bool {
        let is_exact = variant.polygon_filter || variant.lookup == Lookup::Direct || scene.supersample > 1;
        // The teaching marks are thin lines all over the sky, and the telescope has a picture of its own.
        let is_sharp_all_over = variant.has_marks() || variant.telescope;
        let is_eye = view.worn && matches!(view.optics, Optics::Pinhole { .. });
        is_eye && scene.settings.quality.foveation != Foveation::Off && !is_exact && !is_sharp_all_over
    }

    /// The fovea of a view, if it has one.
    pub fn of(scene: &Scene, variant: Variant, view: &View, props: &Props) -> Option<Self> {
        if !Self::is_for(scene, variant, view) {
            return None;
        }
        let quality = &scene.settings.quality;
        let tracked = props.gaze.filter(|_| quality.foveation == Foveation::Gaze);
        let (corner, span) = view.extent();
        let coarse_corner = corner.map(f64::atan);
        let coarse_span = (corner + span).map(f64::atan) - coarse_corner;
        let coarse_pixel = props.rim_coarseness.unwrap_or(FINEST_RIM) * span / view.size.as_dvec2();
        Some(Self {
            axis: tracked.unwrap_or(view.orientation * DVec3::NEG_Z).as_vec3(),
            sharp_angle: (FADE_SHARES[0] * quality.fovea_deg).to_radians() as f32,
            coarse_angle: (FADE_SHARES[1] * quality.fovea_deg).to_radians() as f32,
            pixel_angle: view.pixel_angle() as f32,
            coarse_size: (coarse_span / coarse_pixel).ceil().max(DVec2::ONE).as_vec2(),
            coarse_corner: coarse_corner.as_vec2(),
            coarse_span: coarse_span.as_vec2(),
            keeps_gas_sharp: props.rim_coarseness.is_none().into(),
            ..Self::default()
        })
    }
}
