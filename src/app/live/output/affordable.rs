//! The sky, less what the device cannot afford.

use anyhow::Result;

use crate::gpu::Gpu;
use crate::render::SkyAssets;
use crate::settings::Settings;

/// About as many as the naked eye sees. On a processor, the rest would take two thirds of each frame.
const SOFTWARE_STARS: u32 = 5000;

/// The sky that `settings` name, with as many stars as `gpu` can afford unless they say how many.
pub fn affordable_sky(settings: &Settings, gpu: &Gpu) -> Result<SkyAssets> {
    let mut settings = settings.clone();
    let thinned = gpu.is_software() && settings.quality.governor && settings.stars.limit == 0;
    if thinned {
        settings.stars.limit = SOFTWARE_STARS;
    }
    let sky = SkyAssets::load(&settings, gpu)?;
    if thinned && sky.star_count() == SOFTWARE_STARS as usize {
        tracing::info!(
            "software rendering shows the {SOFTWARE_STARS} brightest stars; set stars.limit for more"
        );
    }
    Ok(sky)
}
