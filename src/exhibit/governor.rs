//! Trades resolution and effects for frame rate.

use std::collections::VecDeque;

use super::elapsed;

/// How much to draw.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Level {
    /// A share of the highest resolution, along each side.
    pub scale: f64,
    /// Whether each effect is affordable. The settings still decide whether it is wanted.
    pub bloom: bool,
    pub spikes: bool,
    pub trails: bool,
}

/// The scale on each rung of the ladder, best first.
const SCALES: [f64; 11] = [1.0, 0.9, 0.8, 0.7, 0.62, 0.54, 0.47, 0.4, 0.34, 0.29, 0.25];
/// Shares of the budget. Between the two nothing changes, so noise alone cannot cause a change.
const DROP_ABOVE: f64 = 0.93;
const AIM_BELOW: f64 = 0.78;
/// Timestamps arrive some frames late, so the first few after a change describe the old level.
const STALE_FRAMES: u32 = 5;
/// The median of this many frames ignores a hitch of one or two.
const WINDOW: usize = 5;
/// Seconds of unbroken headroom before each step up.
const CLIMB_SECONDS: f64 = 3.0;
/// A climb that is undone sooner than this was a mistake, and the next try waits longer.
const PROBATION_SECONDS: f64 = 90.0;
const LONGEST_WAIT_SECONDS: f64 = 900.0;

fn level(rung: usize) -> Level {
    Level { scale: SCALES[rung], trails: rung < 3, spikes: rung < 5, bloom: rung < 8 }
}

/// A rough relative cost. Its errors are corrected by the next measurement.
fn cost(rung: usize) -> f64 {
    let Level { scale, bloom, spikes, trails } = level(rung);
    scale * scale * (1.0 + 0.1 * f64::from(bloom) + 0.04 * f64::from(spikes) + 0.04 * f64::from(trails))
}

/// Chooses a [`Level`] from measured GPU times: down at once, up one rung at a time.
#[derive(Clone, Debug, Default)]
pub struct Governor {
    rung: usize,
    stale_frames: u32,
    /// Recent frames' shares of the budget.
    loads: VecDeque<f64>,
    headroom_for: f64,
    /// Seconds on this rung, if it was reached by climbing.
    since_climb: Option<f64>,
    setback: Option<Setback>,
}

/// A rung that could not be held, and the headroom in seconds that is needed to try it or a better one.
#[derive(Clone, Copy, Debug)]
struct Setback {
    rung: usize,
    wait: f64,
}

impl Governor {
    /// Starts at full quality.
    pub fn new() -> Self {
        Self::default()
    }

    /// Starts at the lowest quality, for a device that is known to be slow.
    pub fn at_lowest() -> Self {
        Self { rung: SCALES.len() - 1, ..Self::default() }
    }

    /// The level at which to draw the next frame.
    pub fn level(&self) -> Level {
        level(self.rung)
    }

    /// Takes one frame's GPU time, the time that a frame may take, and the seconds since the last call.
    pub fn observe(&mut self, gpu_ms: f64, budget_ms: f64, dt: f64) {
        let Some(load) = self.median_load(gpu_ms / budget_ms) else { return };
        // A pause in rendering is no evidence of headroom.
        let dt = elapsed(dt).min(0.5);
        self.serve_probation(dt);
        let current = self.rung;
        let fits = |rung: usize| load * cost(rung) / cost(current) <= AIM_BELOW;
        let lowest = SCALES.len() - 1;
        if load > DROP_ABOVE && current < lowest {
            // Straight after a climb, the rung below is known to fit, whatever the cost model says.
            let just_climbed = self.since_climb.is_some_and(|seconds| seconds < 1.0);
            self.drop_to((current + 1..lowest).find(|&rung| just_climbed || fits(rung)).unwrap_or(lowest));
        } else if current > 0 && fits(current - 1) {
            self.headroom_for += dt;
            let setback = self.setback.filter(|setback| current - 1 <= setback.rung);
            if self.headroom_for >= setback.map_or(CLIMB_SECONDS, |setback| setback.wait) {
                self.move_to(current - 1, Some(0.0));
            }
        } else {
            self.headroom_for = 0.0;
        }
    }

    fn median_load(&mut self, load: f64) -> Option<f64> {
        if self.stale_frames > 0 || !load.is_finite() || load <= 0.0 {
            self.stale_frames = self.stale_frames.saturating_sub(1);
            return None;
        }
        if self.loads.len() == WINDOW {
            self.loads.pop_front();
        }
        self.loads.push_back(load);
        let mut sorted: [f64; WINDOW] = (*self.loads.make_contiguous()).try_into().ok()?;
        sorted.sort_by(f64::total_cmp);
        Some(sorted[WINDOW / 2])
    }

    fn serve_probation(&mut self, dt: f64) {
        self.since_climb = self.since_climb.map(|seconds| seconds + dt);
        if self.since_climb.take_if(|seconds| *seconds >= PROBATION_SECONDS).is_some() {
            self.setback.take_if(|setback| self.rung <= setback.rung);
        }
    }

    fn drop_to(&mut self, rung: usize) {
        if self.since_climb.is_some() {
            let last = self.setback.unwrap_or(Setback { rung: 0, wait: CLIMB_SECONDS });
            let wait = (5.0 * last.wait).min(LONGEST_WAIT_SECONDS);
            self.setback = Some(Setback { rung: self.rung.max(last.rung), wait });
        }
        self.move_to(rung, None);
    }

    fn move_to(&mut self, rung: usize, since_climb: Option<f64>) {
        *self =
            Self { rung, stale_frames: STALE_FRAMES, since_climb, setback: self.setback, ..Self::default() };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BUDGET: f64 = 11.1;
    const RATE: u32 = 90;

    /// Runs against `milliseconds(time, level)`, with noise, hitches and timestamps three frames late.
    /// Returns the time and the new level of each change, and the share of frames over budget.
    fn simulate(seconds: u32, milliseconds: impl Fn(f64, Level) -> f64) -> (Vec<(f64, Level)>, f64) {
        let (mut governor, mut random) = (Governor::new(), fastrand::Rng::with_seed(7));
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
        assert!(changes.windows(2).all(|pair| pair[1].0 - pair[0].0 >= CLIMB_SECONDS));
        assert_eq!(changes.last().unwrap().1, level(0));
    }

    #[test]
    fn misleading_costs_do_not_cause_hunting() {
        let dear_spikes = |_, level: Level| 10.0 * level.scale.powi(2) + 9.0 * f64::from(level.spikes);
        let swinging =
            |time: f64, level: Level| level.scale.powi(2) * if time % 30.0 < 15.0 { 30.0 } else { 12.0 };
        for (changes, late) in [simulate(1200, dear_spikes), simulate(1200, swinging)] {
            assert!(
                changes.iter().filter(|(time, _)| *time > 200.0).count() <= 2 && late < 0.01,
                "{changes:?}"
            );
        }
    }

    #[test]
    fn nonsense_is_ignored() {
        let mut governor = Governor::new();
        for (gpu_ms, budget_ms) in [(f64::NAN, BUDGET), (5.0, 0.0), (-1.0, BUDGET)].repeat(20) {
            governor.observe(gpu_ms, budget_ms, f64::NAN);
        }
        assert_eq!(governor.level(), level(0));
    }
}
