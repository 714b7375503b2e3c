//! Trades resolution and effects for frame rate.
//!
//! There is a fixed list of quality levels, numbered from 0, the best. The load is a frame's GPU time as a
//! fraction of the time that it may take. A high load lowers the quality at once, by as many levels as
//! needed. A low load raises it by one level after a wait. If a raise soon has to be undone, the next attempt
//! waits longer, so that the quality does not keep going up and down.

use std::collections::VecDeque;

use super::time_step::valid_dt;
use crate::settings::FINEST_RIM;

/// How much to draw.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct QualityLevel {
    /// A fraction of the highest resolution, along each side.
    pub scale: f64,
    /// Whether each effect is affordable. The settings still decide whether it is wanted.
    pub bloom: bool,
    pub spikes: bool,
    /// Those of stars, and those of beacons, whose points take most of the beacons' rays.
    pub trails: bool,
    /// Tracing a mesh costs the same at any resolution, and leaving out its second image halves that.
    pub second_mesh_images: bool,
}

/// The scale at each level, best first. The first levels change only the rim of a foveated view: its bright gas
/// turns coarse, and then all of it coarser. From there, each level has 19% to 28% fewer pixels than the one before.
const SCALES: [f64; 13] = [1.0, 1.0, 1.0, 0.9, 0.8, 0.7, 0.62, 0.54, 0.47, 0.4, 0.34, 0.29, 0.25];
const LOWEST_LEVEL: usize = SCALES.len() - 1;
/// The width of a coarse pixel at the first levels, in central pixels of the full resolution. Later levels keep the
/// last, for as long as that is coarser than their own finest.
const RIM_WIDTHS: [f64; 3] = [FINEST_RIM, FINEST_RIM, 4.0];
/// The best level of a display that is not foveated.
const LAST_RIM_LEVEL: usize = RIM_WIDTHS.len() - 1;
/// The first level that goes without each effect.
const NO_TRAILS_FROM: usize = 5;
const NO_SPIKES_FROM: usize = 7;
const NO_SECOND_MESH_IMAGES_FROM: usize = 7;
const NO_BLOOM_FROM: usize = 10;
/// In a foveated frame: the estimated cost of sharp gas in the rim, and the coarse picture's share at its finest.
const SHARP_GAS_COST: f64 = 0.15;
const RIM_COST: f64 = 0.15;
/// Each effect's estimated cost, as a fraction of a frame without effects.
const BLOOM_COST: f64 = 0.1;
const SPIKES_COST: f64 = 0.04;
const TRAILS_COST: f64 = 0.04;

/// A load above this lowers the quality. Nearer to 1 keeps more quality, and risks more late frames.
const MAX_LOAD: f64 = 0.93;
/// A new level must be predicted to have at most this load. The gap up to [`MAX_LOAD`] leaves some of the GPU
/// unused, so that noise alone cannot cause a change.
const TARGET_LOAD: f64 = 0.78;
/// Timestamps arrive some frames late, so this many after a change are ignored: they describe the old level.
const STALE_FRAMES: u32 = 5;
/// The load is the median of this many frames. It ignores one or two slow frames; more would react later.
const MEDIAN_FRAMES: usize = 5;
/// One frame counts as no longer than this, since a pause in rendering is no evidence of headroom.
const MAX_FRAME_SECONDS: f64 = 0.5;

/// Seconds of unbroken headroom before each raise. Shorter recovers sooner, and changes the picture more
/// often.
const RAISE_AFTER_SECONDS: f64 = 3.0;
/// An overload this soon after a raise is blamed on the raise, so only that one level is given up.
const JUST_RAISED_SECONDS: f64 = 1.0;
/// A raise that lasts this long has succeeded. One that is undone sooner has failed.
const RAISE_TRIAL_SECONDS: f64 = 90.0;
/// Each failed raise multiplies the wait for the next by this, up to the maximum. Longer waits mean fewer
/// late frames from failed attempts, and a later return to a better level.
const BACKOFF_FACTOR: f64 = 5.0;
const MAX_BACKOFF_SECONDS: f64 = 900.0;

fn quality_at(level: usize) -> QualityLevel {
    QualityLevel {
        scale: SCALES[level],
        trails: level < NO_TRAILS_FROM,
        spikes: level < NO_SPIKES_FROM,
        second_mesh_images: level < NO_SECOND_MESH_IMAGES_FROM,
        bloom: level < NO_BLOOM_FROM,
    }
}

fn rim_coarseness_at(level: usize) -> f64 {
    (RIM_WIDTHS[level.min(LAST_RIM_LEVEL)] * SCALES[level]).max(FINEST_RIM)
}

/// A rough relative cost of a frame. Its errors are corrected by the next measurement.
fn estimated_cost(level: usize, is_foveated: bool) -> f64 {
    let QualityLevel { scale, bloom, spikes, trails, .. } = quality_at(level);
    let with_effects = 1.0
        + BLOOM_COST * f64::from(bloom)
        + SPIKES_COST * f64::from(spikes)
        + TRAILS_COST * f64::from(trails);
    let rim_saving = if is_foveated { 1.0 - (FINEST_RIM / rim_coarseness_at(level)).powi(2) } else { 0.0 };
    let with_gas = 1.0 + SHARP_GAS_COST * f64::from(level == 0);
    scale * scale * with_effects * with_gas * (1.0 - RIM_COST * rim_saving)
}

/// Chooses a [`QualityLevel`] from measured GPU times: down at once, up one level at a time.
#[derive(Clone, Debug, Default)]
pub struct Governor {
    is_foveated: bool,
    /// An index into [`SCALES`], so a higher number is a lower quality.
    level: usize,
    /// How many more measurements to ignore.
    stale_frames: u32,
    recent_loads: VecDeque<f64>,
    /// For how long the next better level has been predicted to fit.
    headroom_seconds: f64,
    /// Set by a raise, and cleared once that has succeeded or failed.
    seconds_since_raise: Option<f64>,
    backoff: Option<Backoff>,
}

/// The longer wait that follows a failed raise.
#[derive(Clone, Copy, Debug)]
struct Backoff {
    /// The level that could not be held. The wait applies to it and to all better ones.
    level: usize,
    /// Takes the place of [`RAISE_AFTER_SECONDS`].
    wait_seconds: f64,
}

impl Governor {
    /// Starts at full quality, or on a device that is known to be slow at the lowest.
    pub fn for_window(is_slow: bool) -> Self {
        Self { level: if is_slow { LOWEST_LEVEL } else { LAST_RIM_LEVEL }, ..Self::default() }
    }

    /// The same for foveated views. It coarsens their rim before it lowers their resolution.
    pub fn for_headset(is_slow: bool) -> Self {
        Self { is_foveated: true, level: if is_slow { LOWEST_LEVEL } else { 0 }, ..Self::default() }
    }

    /// How many times the central pixel's angle a coarse pixel of a foveated view is to span. None at the
    /// best level, which also keeps bright gas sharp.
    pub fn rim_coarseness(&self) -> Option<f64> {
        (self.level > 0).then(|| rim_coarseness_at(self.level))
    }

    /// The level at which to draw the next frame.
    pub fn level(&self) -> QualityLevel {
        quality_at(self.level)
    }

    /// Takes one frame's GPU time, the time that a frame may take, and the seconds since the last call.
    pub fn observe(&mut self, gpu_ms: f64, budget_ms: f64, dt: f64) {
        let Some(load) = self.median_load(gpu_ms / budget_ms) else { return };
        let dt = valid_dt(dt).min(MAX_FRAME_SECONDS);
        self.advance_raise_trial(dt);
        let (current, best) = (self.level, if self.is_foveated { 0 } else { LAST_RIM_LEVEL });
        let cost = |level: usize| estimated_cost(level, self.is_foveated);
        let fits = |level: usize| load * cost(level) / cost(current) <= TARGET_LOAD;
        if load > MAX_LOAD && current < LOWEST_LEVEL {
            // Straight after a raise, the previous level is known to fit, whatever the estimate says.
            let just_raised = self.seconds_since_raise.is_some_and(|seconds| seconds < JUST_RAISED_SECONDS);
            let best_that_fits = (current + 1..LOWEST_LEVEL).find(|&level| just_raised || fits(level));
            self.lower_to(best_that_fits.unwrap_or(LOWEST_LEVEL));
        } else if current > best && fits(current - 1) {
            self.headroom_seconds += dt;
            if self.headroom_seconds >= self.wait_before_raising_to(current - 1) {
                self.change_level(current - 1);
                self.seconds_since_raise = Some(0.0);
            }
        } else {
            self.headroom_seconds = 0.0;
        }
    }

    /// Adds a measurement, unless it is stale or invalid. Returns the median once there are enough.
    fn median_load(&mut self, load: f64) -> Option<f64> {
        if self.stale_frames > 0 || !load.is_finite() || load <= 0.0 {
            self.stale_frames = self.stale_frames.saturating_sub(1);
            return None;
        }
        if self.recent_loads.len() == MEDIAN_FRAMES {
            self.recent_loads.pop_front();
        }
        self.recent_loads.push_back(load);
        let mut sorted: [f64; MEDIAN_FRAMES] = (*self.recent_loads.make_contiguous()).try_into().ok()?;
        sorted.sort_by(f64::total_cmp);
        Some(sorted[MEDIAN_FRAMES / 2])
    }

    fn wait_before_raising_to(&self, level: usize) -> f64 {
        match self.backoff {
            Some(backoff) if level <= backoff.level => backoff.wait_seconds,
            _ => RAISE_AFTER_SECONDS,
        }
    }

    /// Times the latest raise. Success at the level that failed before, or at a better one, ends the backoff.
    fn advance_raise_trial(&mut self, dt: f64) {
        let Some(seconds) = &mut self.seconds_since_raise else { return };
        *seconds += dt;
        if *seconds >= RAISE_TRIAL_SECONDS {
            self.seconds_since_raise = None;
            self.backoff.take_if(|backoff| self.level <= backoff.level);
        }
    }

    fn lower_to(&mut self, level: usize) {
        let raise_failed = self.seconds_since_raise.is_some();
        if raise_failed {
            let last = self.backoff.unwrap_or(Backoff { level: 0, wait_seconds: RAISE_AFTER_SECONDS });
            let wait_seconds = (BACKOFF_FACTOR * last.wait_seconds).min(MAX_BACKOFF_SECONDS);
            self.backoff = Some(Backoff { level: self.level.max(last.level), wait_seconds });
        }
        self.change_level(level);
    }

    /// Forgets all that was measured at the old level.
    fn change_level(&mut self, level: usize) {
        let Self { is_foveated, backoff, .. } = *self;
        *self = Self { is_foveated, level, stale_frames: STALE_FRAMES, backoff, ..Self::default() };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BUDGET: f64 = 11.1;
    const RATE: u32 = 90;

    /// Runs against `milliseconds(time, level)`, with noise, hitches and timestamps three frames late.
    /// Returns the time and the new level of each change, and the share of frames over budget.
    fn simulate(
        seconds: u32,
        milliseconds: impl Fn(f64, QualityLevel) -> f64,
    ) -> (Vec<(f64, QualityLevel)>, f64) {
        let (mut governor, mut random) = (Governor::for_window(false), fastrand::Rng::with_seed(7));
        let (mut in_flight, mut changes, mut late) = (VecDeque::from([0.0; 3]), Vec::new(), 0);
        for frame in 0..seconds * RATE {
            let (time, level) = (f64::from(frame) / f64::from(RATE), governor.level());
            let hitch = if random.u32(..500) == 0 { 3.0 } else { 1.0 };
            let taken = milliseconds(time, level) * (0.9 + 0.2 * random.f64()) * hitch;
            late += u32::from(taken > BUDGET);
            in_flight.push_back(taken);
            governor.observe(in_flight.pop_front().unwrap(), BUDGET, 1.0 / f64::from(RATE));
            if governor.level() != level {
                changes.push((time, governor.level()));
            }
        }
        (changes, f64::from(late) / f64::from(seconds * RATE))
    }

    #[test]
    fn a_steady_load_settles_and_stays() {
        for full in [3.0, 8.0, 9.0, 10.0, 12.0, 17.0, 25.0, 40.0, 70.0, 110.0] {
            let (changes, late) = simulate(200, |_, level| 1.0 + full * level.scale.powi(2));
            assert!(changes.len() <= 3 && late < 0.01, "{full} ms: {changes:?}, {late} late");
            assert!(
                changes.windows(2).all(|pair| pair[1].1.scale < pair[0].1.scale),
                "{full} ms: {changes:?}"
            );
        }
    }

    #[test]
    fn overload_drops_in_one_step_and_recovery_is_slow() {
        let (changes, _) =
            simulate(60, |time, level| level.scale.powi(2) * if time < 10.0 { 900.0 } else { 5.0 });
        assert!(changes[0].0 < 0.1 && changes[0].1.scale == 0.25);
        assert!(changes.windows(2).all(|pair| pair[1].0 - pair[0].0 >= RAISE_AFTER_SECONDS));
        assert_eq!(changes.last().unwrap().1, quality_at(0));
    }

    #[test]
    fn misleading_costs_do_not_cause_oscillation() {
        let costly_spikes =
            |_, level: QualityLevel| 10.0 * level.scale.powi(2) + 9.0 * f64::from(level.spikes);
        let swinging = |time: f64, level: QualityLevel| {
            level.scale.powi(2) * if time % 30.0 < 15.0 { 30.0 } else { 12.0 }
        };
        for (changes, late) in [simulate(1200, costly_spikes), simulate(1200, swinging)] {
            assert!(
                changes.iter().filter(|(time, _)| *time > 200.0).count() <= 2 && late < 0.01,
                "{changes:?}"
            );
        }
    }

    #[test]
    fn a_foveated_view_loses_its_rim_before_its_centre_and_regains_it_last() {
        let mut governor = Governor::for_headset(false);
        // Returns the scale and the rim's coarseness after a minute of frames that would take `full` ms at the best.
        let mut settle = |full: f64| {
            for _ in 0..60 * RATE {
                let rim = governor.rim_coarseness().map_or(0.35, |rim| 0.2 * (FINEST_RIM / rim).powi(2));
                governor.observe(
                    full * governor.level().scale.powi(2) * (0.65 + rim),
                    BUDGET,
                    1.0 / f64::from(RATE),
                );
            }
            (governor.level().scale, governor.rim_coarseness())
        };
        assert_eq!(settle(9.0), (1.0, None));
        assert_eq!(settle(10.5), (1.0, Some(FINEST_RIM)));
        let (scale, rim) = settle(20.0);
        assert!(scale < 0.9 && (rim.unwrap() / scale - 4.0).abs() < 1e-9, "{scale}, {rim:?}");
        assert_eq!(settle(11.3), (1.0, Some(4.0)));
        assert_eq!(settle(6.0), (1.0, None));
    }

    #[test]
    fn nonsense_is_ignored() {
        let mut governor = Governor::for_window(false);
        for (gpu_ms, budget_ms) in [(f64::NAN, BUDGET), (5.0, 0.0), (-1.0, BUDGET)].repeat(20) {
            governor.observe(gpu_ms, budget_ms, f64::NAN);
        }
        assert_eq!(governor.level(), quality_at(0));
    }
}
