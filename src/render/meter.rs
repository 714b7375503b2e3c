//! The meter, which sets the exposure from the disc's light without leaving the device.

use anyhow::Result;
use glam::UVec3;

use super::{Scene, Shared};
use crate::gpu::{Binding, Buffer, Groups, Recorder};
use crate::maths::uptake;
use crate::shader;

/// The time in which exposure goes most of the way to a new level.
const ADAPTATION_SECONDS: f64 = 1.5;

pub struct Meter {
    /// The `Metered` of `shaders/exposure.glsl`.
    pub exposure: Buffer,
}

impl Meter {
    pub fn new(recorder: &mut Recorder) -> Result<Self> {
        Ok(Self { exposure: recorder.upload("exposure", &[1f32; 2])? })
    }

    pub fn record(&self, recorder: &mut Recorder, shared: &Shared, scene: &Scene) -> Result<()> {
        recorder.pass(c"meter");
        if shared.variant.disc && scene.settings.effects.auto_exposure {
            // In the dark there is nothing to ease, so a cut opens on its own exposure.
            let elapsed = scene.elapsed.filter(|_| scene.fade > 0.0);
            let adaptation = elapsed.map_or(1.0, |seconds| uptake(seconds, ADAPTATION_SECONDS)) as f32;
            let pipeline = shared.pipelines.compute(shader!("meter.comp"), &[])?;
            recorder.dispatch(
                &pipeline,
                &shared.with([Binding::Buffer(0, self.exposure.all())]),
                &adaptation,
                Groups::Count(UVec3::ONE),
            );
        } else {
            recorder.write_words(&self.exposure, &[1f32.to_bits(); 2]);
        }
        Ok(())
    }
}
