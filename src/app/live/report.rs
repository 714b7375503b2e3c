//! The JSON that `--stats` writes.

use serde_json::{Value, json};

use super::state::Snapshot;
use super::stats::Stats;
use crate::exhibit::Phase;
use crate::grid::GridCache;

/// The run so far, as `docs/operators.md` describes it.
pub fn report(snapshot: &Snapshot, grids: &GridCache, stats: &Stats) -> Value {
    let show = snapshot.show;
    let station = show.flight.pose().station;
    let phase = match snapshot.phase {
        Phase::Attract => "attract",
        Phase::Visit => "visit",
        Phase::Countdown { .. } => "countdown",
    };
    json!({
        "runtime": stats.runtime,
        "device": stats.device,
        "seconds": stats.started.elapsed().as_secs_f64(),
        "first_frame_seconds": stats.first_frame.map(|at| (at - stats.started).as_secs_f64()),
        "headset_frames": stats.headset_frames,
        "mirror_frames": stats.mirror_frames,
        "missed_frames": stats.missed_frames,
        "frames_with_gaze": stats.frames_with_gaze,
        "sessions_started": stats.sessions_started,
        "devices_opened": stats.devices_opened,
        "grids_traced": grids.traced(),
        "frames_blocked_on_grid": stats.frames_blocked_on_grid,
        "frames_held_for_pipelines": stats.frames_held_for_pipelines,
        "headset_is_watched": stats.headset_is_watched,
        "pipelines_compiled_live": stats.pipelines_compiled_live,
        "frame_cpu_ms": stats.cpu_ms.median(),
        "frame_gpu_ms": stats.gpu_ms.median(),
        "frame_p99_ms": stats.frame_times().interval.percentile(0.99),
        "frame_gpu_p99_ms": stats.frame_times().gpu.percentile(0.99),
        "headset_display_seconds": stats.headset_clocks.map(|(display, _)| display),
        "headset_world_seconds": stats.headset_clocks.map(|(_, world)| world),
        "quality_scale": stats.scale,
        "gpu_allocations_after_warm_up": stats.allocations_after_warm_up,
        "grid_cache_bytes": grids.cached_bytes(),
        "radius": station.radius,
        "inclination_deg": station.inclination.to_degrees(),
        "eye_distance": show.eyes.get(),
        "spin": station.spin,
        "beacons": show.beacons().len(),
        "language": show.language(),
        "choosing_language": snapshot.words.menu.is_some(),
        "sound_device": stats.sound_device,
        "remote_address": stats.remote_address,
        "osc_address": stats.osc_address,
        "visits": snapshot.visits,
        "phase": phase,
        "chapter": show.chapter().map(|chapter| chapter + 1),
        "caption": snapshot.words.card.caption,
        "second_caption": snapshot.words.second_caption,
        "credits": snapshot.words.credits,
        "panel_open": snapshot.operator.panel_open,
        "settings_fault": snapshot.operator.settings_fault,
    })
}
