//! The telescope's picture: the hole's radio light from Earth, blurred by the beam and magnified into each view.

use anyhow::Result;
use glam::{DVec2, UVec2};

use super::images::float_image;
use super::sample::Sample;
use super::variant::Variant;
use super::view_buffers::ViewBuffers;
use super::{Scene, View};
use crate::gpu::{Buffer, Groups, Image, PipelineRecipe, Recorder, Shader, bind};
use crate::settings::{LensModel, ScenePreset, Settings};
use crate::shader;
use crate::spacetime::{Pose, Station, Velocity};
pub(super) use crate::spirv::glsl::TelescopeAim;

/// The camera's radius. From here, the picture differs from that at infinity by about 0.1%.
const RADIUS: f64 = 1000.0;
/// `PATCH_TEXELS` of `shaders/telescope/sky_patch.glsl`.
const SIZE: UVec2 = UVec2::splat(256);
/// A Gaussian's full width at half maximum, in standard deviations.
const WIDTH_IN_DEVIATIONS: f64 = 2.354_82;
/// Those that make the blurred picture.
pub const STAGES: [Shader; 3] =
    [shader!("telescope_sample.comp"), shader!("telescope_blur.comp"), shader!("telescope_peak.comp")];

impl TelescopeAim {
    /// None unless the settings show the telescope's picture.
    pub fn of(settings: &Settings) -> Option<Self> {
        let from_earth = settings.hole.mass.as_seen_from_earth();
        // A hovering camera sees an impact parameter b at the angle b √(1 − 2/r) / r.
        let scale = (1.0 - 2.0 / RADIUS).sqrt() / (RADIUS * from_earth.microarcseconds_per_m);
        // In the cabin the spin axis points up.
        let turn = DVec2::from_angle(-from_earth.position_angle_deg.to_radians());
        settings.shows_telescope().then(|| Self {
            cabin_from_offset: (scale * turn).as_vec2(),
            beam: (settings.telescope.blur / WIDTH_IN_DEVIATIONS) as f32,
            scale_bar: settings.telescope.scale_bar.into(),
            ..Self::default()
        })
    }
}

/// `settings` with only what a radio telescope sees, and with no effect that would change its colours.
pub fn settings_from_earth(settings: &Settings) -> Settings {
    let mut settings = settings.clone();
    (settings.lens.model, settings.lens.wipe) = (LensModel::Kerr, 0.0);
    (settings.disc.enabled, settings.flow.enabled, settings.stars.brightness) = (false, true, 0.0);
    (settings.scene.preset, settings.objects) = (ScenePreset::None, Vec::new());
    (settings.beacons.enabled, settings.teaching) = (false, Settings::default().teaching);
    let effects = &mut settings.effects;
    (effects.bloom, effects.auto_exposure, effects.tone_mapping) = (false, false, false);
    settings
}

/// The same instant as `scene`, seen from the direction of Earth.
pub fn scene_from_earth<'a>(settings: &'a Settings, scene: &Scene) -> Scene<'a> {
    let inclination = settings.hole.mass.as_seen_from_earth().inclination_deg.to_radians();
    let station = Station { radius: RADIUS, inclination, ..scene.pose.station };
    let velocity = Velocity::hover(station).unwrap_or(Velocity::FALL);
    let pose = Pose { station, azimuth: 0.0, time: scene.pose.time, velocity };
    Scene { fade: scene.fade, ..Scene::still(settings, pose) }
}

pub struct Telescope {
    picture: Image,
    half_blurred: Image,
    /// The picture's brightest light.
    peak: Buffer,
}

impl Telescope {
    pub fn new(recorder: &mut Recorder) -> Result<Self> {
        Ok(Self {
            picture: float_image(recorder.gpu(), "telescope picture", SIZE, 1)?,
            half_blurred: float_image(recorder.gpu(), "half-blurred picture", SIZE, 1)?,
            peak: recorder.upload("telescope peak", &[1f32])?,
        })
    }

    /// Makes the blurred picture from the glow chart.
    pub fn observe(&self, recorder: &mut Recorder, aim: TelescopeAim) -> Result<()> {
        let (picture, half_blurred) = (&self.picture, &self.half_blurred);
        let [sample, blur, peak] = &STAGES.map(PipelineRecipe::plain);
        let steps = [
            (sample, half_blurred, picture, 0.0),
            (blur, picture, half_blurred, 0.0),
            (blur, half_blurred, picture, 1.0),
        ];
        for (stage, source, target, blurs_columns) in steps {
            let (bindings, aim) =
                ([bind::source(source), bind::target(target)], TelescopeAim { blurs_columns, ..aim });
            recorder.pass(c"telescope");
            recorder.dispatch(stage, &bindings, &aim, Groups::for_texels(SIZE))?;
        }
        recorder.pass(c"telescope");
        recorder.dispatch(peak, &[bind::picture(picture), bind::peak(&self.peak)], &aim, Groups::ONE)
    }

    /// Fills a view's light with the picture, for one sample of each pixel.
    pub fn show(
        &self,
        recorder: &mut Recorder,
        aim: TelescopeAim,
        buffers: &ViewBuffers,
        sample: Sample,
    ) -> Result<()> {
        let bindings = buffers.bindings(recorder, &[bind::picture(&self.picture), bind::peak(&self.peak)])?;
        let (view, aim) = (&buffers.view, TelescopeAim { jitter: sample.jitter, ..aim });
        recorder.pass(c"telescope");
        recorder.dispatch(&view_recipe(view), &bindings, &aim, Groups::for_texels(view.size))
    }
}

pub fn view_recipe(view: &View) -> PipelineRecipe {
    Variant::default().recipe(shader!("telescope_view.comp"), Some(view), &[])
}
