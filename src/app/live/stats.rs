//! What a run counts and measures, for `--stats` and the panel.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::world::World;
use crate::exhibit::Phase;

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

/// Counts over the whole run.
pub struct Tally {
    pub started: Instant,
    pub first_frame: Option<Instant>,
    /// The last runtime that gave a session.
    pub runtime: Option<String>,
    pub device: Option<String>,
    pub devices_opened: u64,
    pub sessions_started: u64,
    pub headset_frames: u64,
    pub mirror_frames: u64,
    pub frames_blocked_on_grid: u64,
    pub allocations_after_warm_up: u64,
    pub visits: u64,
    /// The governor's share of the full resolution.
    pub scale: f64,
    pub cpu_ms: Recent,
    pub gpu_ms: Recent,
    /// The frame thread's own work since the last frame, with no waits and no calls to the runtime.
    work: Duration,
}

impl Tally {
    /// Nothing counted, for a program that `started` then.
    pub fn new(started: Instant) -> Self {
        Self {
            started,
            first_frame: None,
            runtime: None,
            device: None,
            devices_opened: 0,
            sessions_started: 0,
            headset_frames: 0,
            mirror_frames: 0,
            frames_blocked_on_grid: 0,
            allocations_after_warm_up: 0,
            visits: 0,
            scale: 1.0,
            cpu_ms: Recent::default(),
            gpu_ms: Recent::default(),
            work: Duration::ZERO,
        }
    }

    /// The frames shown on all displays.
    pub fn frames(&self) -> u64 {
        self.headset_frames + self.mirror_frames
    }

    /// Adds to the work of the frame under way.
    pub fn work(&mut self, time: Duration) {
        self.work += time;
    }

    /// Ends a frame. `gpu_ms` is that of the latest one to have finished.
    pub fn end_frame(&mut self, gpu_ms: f64) {
        self.first_frame.get_or_insert_with(Instant::now);
        self.cpu_ms.push(1e3 * std::mem::take(&mut self.work).as_secs_f64());
        self.gpu_ms.push(gpu_ms);
    }
}

/// The run so far, as `docs/operators.md` describes it.
pub fn report(world: &World) -> Value {
    let World { tally, show, .. } = world;
    let station = show.flight.pose().station;
    let phase = match world.visit.phase() {
        Phase::Attract => "attract",
        Phase::Visit => "visit",
        Phase::Countdown { .. } => "countdown",
    };
    json!({
        "runtime": tally.runtime,
        "device": tally.device,
        "seconds": tally.started.elapsed().as_secs_f64(),
        "first_frame_seconds": tally.first_frame.map(|at| (at - tally.started).as_secs_f64()),
        "headset_frames": tally.headset_frames,
        "mirror_frames": tally.mirror_frames,
        "sessions_started": tally.sessions_started,
        "devices_opened": tally.devices_opened,
        "grids_traced": world.supply.traced(),
        "frames_blocked_on_grid": tally.frames_blocked_on_grid,
        "frame_cpu_ms": tally.cpu_ms.median(),
        "frame_gpu_ms": tally.gpu_ms.median(),
        "quality_scale": tally.scale,
        "gpu_allocations_after_warm_up": tally.allocations_after_warm_up,
        "grid_cache_bytes": world.supply.cached_bytes(),
        "radius": station.radius,
        "inclination_deg": station.inclination.to_degrees(),
        "eye_distance": show.eyes.get(),
        "spin": station.spin,
        "language": show.base.tour.language,
        "visits": tally.visits,
        "phase": phase,
        "chapter": show.playing().map(|(_, moment)| moment.chapter + 1),
        "caption": world.placard.caption,
        "panel_open": world.console.panel,
        "settings_fault": world.console.fault,
    })
}
