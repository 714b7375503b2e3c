//! The time that a display's frame may take, and the governor that keeps to it.

use crate::exhibit::{Governor, QualityLevel};
use crate::settings::Settings;

/// No processor holds a headset's rate, so software rendering aims at a rate that is merely usable.
const SOFTWARE_PERIOD: f64 = 1.0 / 12.0;
/// The share of a headset's period that is ours. The compositor needs the rest of the GPU's time.
const HEADSET_SHARE: f64 = 0.85;
/// Our share while frames keep being missed. Some runtimes need more than the usual rest, and only missed
/// frames show it. Below this load the GPU is not the cause, so a lower share would only blur the picture.
const SHARE_WHILE_MISSING: f64 = 0.6;
/// Frames are being missed from when this many of the last 64 came late, until no more than the second number
/// did. A single hitch, however long, is one late frame.
const MISSING_STARTS: u32 = 6;
const MISSING_ENDS: u32 = 1;

/// The governor of one display.
#[derive(Default)]
pub struct DisplayQuality {
    governor: Governor,
    software: bool,
    last_gpu_ms: f64,
    budget_ms: f64,
    /// One bit for each of the last 64 frames, set if it came late.
    late_frames: u64,
    is_missing_frames: bool,
}

impl DisplayQuality {
    pub fn new(governor: Governor, software: bool) -> Self {
        Self { governor, software, budget_ms: 1e3 / 60.0, ..Self::default() }
    }

    /// As [`Governor::rim_coarseness`], unless the governor is off.
    pub fn rim_coarseness(&self, settings: &Settings) -> Option<f64> {
        self.governor.rim_coarseness().filter(|_| settings.quality.governor)
    }

    /// The level to draw at.
    pub fn level(&self, settings: &Settings) -> QualityLevel {
        if settings.quality.governor { self.governor.level() } else { Governor::default().level() }
    }

    /// The time that a frame may take.
    pub fn budget_ms(&self) -> f64 {
        self.budget_ms
    }

    /// The latest frame's time on the device.
    pub fn last_gpu_ms(&self) -> f64 {
        self.last_gpu_ms
    }

    /// Whether the last frame was so quick, for a headset of this period, that it cannot have been missed.
    pub fn is_quick_for(&self, period: f64) -> bool {
        self.last_gpu_ms <= 1e3 * SHARE_WHILE_MISSING * period
    }

    /// Takes a headset frame's time on the device, and whether it was shown later than its turn.
    pub fn observe_headset(&mut self, gpu_ms: f64, was_late: bool, period: f64, dt: f64) {
        self.late_frames = self.late_frames << 1 | u64::from(was_late);
        let late = self.late_frames.count_ones();
        self.is_missing_frames =
            if self.is_missing_frames { late > MISSING_ENDS } else { late >= MISSING_STARTS };
        self.observe(
            gpu_ms,
            period * if self.is_missing_frames { SHARE_WHILE_MISSING } else { HEADSET_SHARE },
            dt,
        );
    }

    /// Takes a frame's time on the device, the seconds that it may take, and the seconds since the last call.
    pub fn observe(&mut self, gpu_ms: f64, allowed: f64, dt: f64) {
        self.budget_ms = 1e3 * if self.software { allowed.max(SOFTWARE_PERIOD) } else { allowed };
        // Every other frame carries the mirror too, and those must also fit.
        let heavier = gpu_ms.max(std::mem::replace(&mut self.last_gpu_ms, gpu_ms));
        self.governor.observe(heavier, self.budget_ms, dt);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frames_that_carry_the_mirror_must_fit_too() {
        let (mut quality, mut settings) =
            (DisplayQuality::new(Governor::for_window(false), false), Settings::default());
        [7.0, 12.0, 7.0, 12.0, 7.0].into_iter().for_each(|ms| quality.observe(ms, 1.0 / 90.0, 1.0 / 90.0));
        assert!(quality.level(&settings).scale < 1.0);
        settings.quality.governor = false;
        assert_eq!(quality.level(&settings).scale, 1.0);
    }
}
