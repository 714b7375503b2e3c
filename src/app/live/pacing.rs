//! How much to draw, and how often to draw the mirror.

use anyhow::Result;

use crate::exhibit::{Governor, Level};
use crate::gpu::Gpu;
use crate::render::Heavens;
use crate::settings::Settings;

/// No processor holds a headset's rate, so software rendering aims at a rate that is merely usable.
const SOFTWARE_PERIOD: f64 = 1.0 / 12.0;
/// About as many as the naked eye sees. On a processor, the rest would take two thirds of each frame.
const SOFTWARE_STARS: u32 = 5000;
/// Sixty a second, less a little for a clock's jitter.
const MIRROR_INTERVAL: f64 = 0.98 / 60.0;
/// A frame that takes this many periods has missed its turn.
const LATE: f64 = 1.5;
/// For this long after a late frame the mirror takes one frame in so many, but never stands still for long.
const SPARING_SECONDS: f64 = 1.0;
const SPARING_FRAMES: u32 = 4;
const LONGEST_MIRROR_INTERVAL: f64 = 1.5;

/// The governor of one display.
pub struct Quality {
    governor: Governor,
    software: bool,
    last_gpu_ms: f64,
    budget_ms: f64,
}

impl Quality {
    /// Starts at the best level, or on a `software` device at the lowest.
    pub fn new(software: bool) -> Self {
        let governor = if software { Governor::at_lowest() } else { Governor::new() };
        Self { governor, software, last_gpu_ms: 0.0, budget_ms: 1e3 / 60.0 }
    }

    /// The level to draw at.
    pub fn level(&self, settings: &Settings) -> Level {
        if settings.quality.governor { self.governor.level() } else { Governor::new().level() }
    }

    /// The time that a frame may take.
    pub fn budget_ms(&self) -> f64 {
        self.budget_ms
    }

    /// Takes a frame's time on the device, the display's period, and the seconds since the last call.
    pub fn observe(&mut self, gpu_ms: f64, period: f64, dt: f64) {
        self.budget_ms = 1e3 * if self.software { period.max(SOFTWARE_PERIOD) } else { period };
        // Every other frame carries the mirror too, and those must also fit.
        let heavier = gpu_ms.max(std::mem::replace(&mut self.last_gpu_ms, gpu_ms));
        self.governor.observe(heavier, self.budget_ms, dt);
    }
}

/// `settings` without the effects that `level` cannot afford.
pub fn afforded(settings: &Settings, level: Level) -> Settings {
    let mut settings = settings.clone();
    settings.effects.bloom &= level.bloom;
    settings.effects.spikes &= level.spikes;
    settings.effects.trails &= level.trails;
    settings
}

/// The sky that `settings` name, with as many stars as `gpu` can afford unless they say how many.
pub fn afforded_heavens(settings: &Settings, gpu: &Gpu) -> Result<Heavens> {
    let mut settings = settings.clone();
    let thinned = gpu.is_software() && settings.quality.governor && settings.stars.limit == 0;
    if thinned {
        settings.stars.limit = SOFTWARE_STARS;
    }
    let heavens = Heavens::load(&settings, gpu)?;
    if thinned && heavens.star_count() == SOFTWARE_STARS as usize {
        tracing::info!(
            "software rendering shows the {SOFTWARE_STARS} brightest stars; set stars.limit for more"
        );
    }
    Ok(heavens)
}

/// Picks the headset's frames that also draw the mirror.
#[derive(Default)]
pub struct Cadence {
    seconds: f64,
    frames: u32,
    sparing_for: f64,
}

impl Cadence {
    /// Whether the mirror is due, in a frame that follows the last by `dt` where it should by `period`.
    pub fn is_due(&mut self, dt: f64, period: f64) -> bool {
        self.sparing_for = if dt > LATE * period { SPARING_SECONDS } else { self.sparing_for - dt };
        (self.seconds, self.frames) = (self.seconds + dt, self.frames + 1);
        let spared = self.sparing_for > 0.0 && self.frames < SPARING_FRAMES;
        let due = self.seconds >= if spared { LONGEST_MIRROR_INTERVAL } else { MIRROR_INTERVAL };
        if due {
            (self.seconds, self.frames) = (0.0, 0);
        }
        due
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mirror_keeps_under_sixty_a_second_and_yields_to_late_frames() {
        let drawn = |frames: u32, hertz: f64| {
            let mut cadence = Cadence::default();
            (0..frames).filter(|_| cadence.is_due(1.0 / f64::from(frames), 1.0 / hertz)).count()
        };
        assert_eq!([drawn(72, 72.0), drawn(90, 90.0), drawn(120, 120.0)], [36, 45, 60]);
        assert_eq!(drawn(44, 90.0), 11);
        assert!(Cadence::default().is_due(LONGEST_MIRROR_INTERVAL, 1.0 / 90.0));
    }

    #[test]
    fn frames_that_carry_the_mirror_must_fit_too() {
        let (mut quality, mut settings) = (Quality::new(false), Settings::default());
        [7.0, 12.0, 7.0, 12.0, 7.0].into_iter().for_each(|ms| quality.observe(ms, 1.0 / 90.0, 1.0 / 90.0));
        assert!(quality.level(&settings).scale < 1.0);
        settings.quality.governor = false;
        assert_eq!(quality.level(&settings).scale, 1.0);
    }
}
