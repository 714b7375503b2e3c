//! What a run counts and measures, for `--stats` and the panel.

use std::collections::VecDeque;
use std::net::SocketAddr;
use std::time::{Duration, Instant};

/// Medians are of this many frames, so that ten hours take no more memory than ten seconds.
const RECENT_FRAMES: usize = 240;

/// The latest values of a measurement.
#[derive(Default)]
pub struct Recent(VecDeque<f64>);

impl Recent {
    fn push(&mut self, value: f64) {
        if self.0.len() == RECENT_FRAMES {
            self.0.pop_front();
        }
        self.0.push_back(value);
    }

    /// Oldest first.
    pub fn values(&self) -> Vec<f64> {
        self.0.iter().copied().collect()
    }

    /// None before the first value.
    pub fn median(&self) -> Option<f64> {
        let mut values = self.values();
        values.sort_by(f64::total_cmp);
        values.get(values.len() / 2).copied()
    }
}

/// Times over the whole run, counted in bins that are each 1% wider than the last, so memory never grows.
pub struct Histogram(Vec<u64>);

impl Histogram {
    const SHORTEST_MS: f64 = 0.01;
    const GROWTH: f64 = 1.01;
    /// Enough to reach 80 seconds.
    const BINS: usize = 1600;

    fn add(&mut self, ms: f64) {
        let bin = (ms / Self::SHORTEST_MS).log(Self::GROWTH).ceil() as usize;
        self.0[bin.min(Self::BINS - 1)] += 1;
    }

    /// A time that this `share` of those counted do not exceed, at most 1% too high. None before the first.
    pub fn percentile(&self, share: f64) -> Option<f64> {
        let (wanted, mut seen) = ((share * self.0.iter().sum::<u64>() as f64).ceil().max(1.0) as u64, 0);
        let reaches_it = |count: &u64| {
            seen += count;
            seen >= wanted
        };
        self.0.iter().position(reaches_it).map(|bin| Self::SHORTEST_MS * Self::GROWTH.powi(bin as i32))
    }
}

impl Default for Histogram {
    fn default() -> Self {
        Self(vec![0; Self::BINS])
    }
}

/// The times of one kind of frame.
#[derive(Default)]
pub struct FrameTimes {
    /// Since the frame before.
    pub interval: Histogram,
    pub gpu: Histogram,
}

struct StartTime(Instant);

impl Default for StartTime {
    fn default() -> Self {
        Self(Instant::now())
    }
}

/// Counts over the whole run, which begins when they are made.
#[derive(Default)]
pub struct Stats {
    started: StartTime,
    pub first_frame_seconds: Option<f64>,
    /// The last runtime that gave a session.
    pub runtime: Option<String>,
    pub device: Option<String>,
    /// The sound device that is playing.
    pub sound_device: Option<String>,
    /// Where the guide's page is served, and where OSC is heard.
    pub remote_address: Option<SocketAddr>,
    pub osc_address: Option<SocketAddr>,
    pub devices_opened: u64,
    pub sessions_started: u64,
    pub headset_frames: u64,
    pub mirror_frames: u64,
    /// Refreshes of a worn headset that had no new frame.
    pub missed_frames: u64,
    /// The headset's frames whose sharp part followed the wearer's eyes.
    pub frames_with_gaze: u64,
    pub frames_blocked_on_grid: u64,
    /// Frames that showed an earlier scene, or none, while pipelines were compiled.
    pub frames_held_for_pipelines: u64,
    /// Whether the pacer takes the headset to be worn now.
    pub headset_is_watched: bool,
    /// Pipelines that a frame waited for, in a session with a headset.
    pub pipelines_compiled_live: u64,
    pub allocations_after_warm_up: u64,
    /// The governor's share of the full resolution, once there has been a frame.
    pub scale: Option<f64>,
    pub cpu_ms: Recent,
    pub gpu_ms: Recent,
    /// Kept apart, since a day of the window's frames would hide the headset's.
    headset_times: FrameTimes,
    window_times: FrameTimes,
    /// The latest headset frame's predicted display time, and the world's time in that frame, in seconds.
    pub headset_clocks: Option<(f64, f64)>,
    world_seconds: f64,
    last_frame_seconds: Option<f64>,
    /// The frame thread's own work since the last frame, with no waits and no calls to the runtime.
    work: Duration,
}

impl Stats {
    /// How long the run has lasted.
    pub fn seconds(&self) -> f64 {
        self.started.0.elapsed().as_secs_f64()
    }

    /// The frames shown on all displays.
    pub fn frames(&self) -> u64 {
        self.headset_frames + self.mirror_frames
    }

    /// The times of the headset's frames, or if it has had none, of the window's.
    pub fn frame_times(&self) -> &FrameTimes {
        if self.headset_frames > 0 { &self.headset_times } else { &self.window_times }
    }

    /// Counts a step of the world. A step for the headset has a display time.
    pub fn count_step(&mut self, dt: f64, display_ns: Option<i64>) {
        self.world_seconds += dt;
        if let Some(display_ns) = display_ns {
            self.headset_clocks = Some((display_ns as f64 * 1e-9, self.world_seconds));
        }
    }

    /// Adds to the work of the frame under way.
    pub fn add_work(&mut self, time: Duration) {
        self.work += time;
    }

    /// Ends a frame. `gpu_ms` is that of the latest one to have finished.
    pub fn end_frame(&mut self, has_eyes: bool, gpu_ms: f64) {
        let now = self.seconds();
        let times = if has_eyes { &mut self.headset_times } else { &mut self.window_times };
        self.first_frame_seconds.get_or_insert(now);
        if let Some(before) = self.last_frame_seconds.replace(now) {
            times.interval.add(1e3 * (now - before));
        }
        times.gpu.add(gpu_ms);
        self.cpu_ms.push(1e3 * std::mem::take(&mut self.work).as_secs_f64());
        self.gpu_ms.push(gpu_ms);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_percentile_is_within_a_hundredth_above_the_true_one() {
        let mut times = Histogram::default();
        assert_eq!(times.percentile(0.99), None);
        (1..=996).for_each(|tenths| times.add(0.1 * f64::from(tenths)));
        [0.0, -1.0, f64::NAN, 1e12].into_iter().for_each(|ms| times.add(ms));
        assert!((98.7..=98.7 * 1.01).contains(&times.percentile(0.99).unwrap()));
    }
}
