//! The JSON that `--stats` writes, and the parts of it that the API's state repeats.

use serde_json::{Value, json};

use super::state::World;
use super::stats::Stats;
use crate::app::visitor::Topic;
use crate::exhibit::Phase;
use crate::grid::GridCache;

/// The run so far, as the manual describes it.
pub fn report(world: &World, grids: &GridCache, stats: &Stats) -> Value {
    let rest = json!({
        "first_frame_seconds": stats.first_frame_seconds,
        "frames_with_gaze": stats.frames_with_gaze,
        "sessions_started": stats.sessions_started,
        "devices_opened": stats.devices_opened,
        "grids_traced": grids.traced(),
        "frames_blocked_on_grid": stats.frames_blocked_on_grid,
        "frames_held_for_pipelines": stats.frames_held_for_pipelines,
        "headset_is_watched": stats.headset_is_watched,
        "pipelines_compiled_live": stats.pipelines_compiled_live,
        "frame_cpu_ms": stats.cpu_ms.median(),
        "frame_p99_ms": stats.frame_times().interval.percentile(0.99),
        "frame_gpu_p99_ms": stats.frame_times().gpu.percentile(0.99),
        "headset_display_seconds": stats.headset_clocks.map(|(display, _)| display),
        "headset_world_seconds": stats.headset_clocks.map(|(_, world)| world),
        "gpu_allocations_after_warm_up": stats.allocations_after_warm_up,
        "grid_cache_bytes": grids.cached_bytes(),
        "remote_address": stats.remote_address,
        "osc_address": stats.osc_address,
        "visits": world.visits,
        "second_caption": world.words.second_card.caption,
        "credits": world.words.credits,
        "panel_open": world.operator.panel_open,
    });
    let parts = [show_figures(world), health_figures(world, stats), rest];
    parts.iter().filter_map(Value::as_object).flat_map(Clone::clone).collect()
}

pub fn show_figures(world: &World) -> Value {
    let (state, station) = (&world.state, world.state.pose.station);
    let menu = world.menu_topic().filter(|_| world.words.menu.is_some());
    let phase = match world.phase() {
        Phase::Attract => "attract",
        Phase::Visit => "visit",
        Phase::Countdown { .. } => "countdown",
    };
    json!({
        "eye_distance": state.eye_distance,
        "radius": station.radius,
        "inclination_deg": station.inclination.to_degrees(),
        "spin": station.spin,
        "beacons": state.movers.beacons().len(),
        "language": world.show.language(),
        "choosing_language": menu == Some(Topic::Language),
    "menu": menu,
    "paused": state.is_paused,
    "open": world.is_open(),
        "phase": phase,
        "chapter": world.show.chapter().map(|chapter| chapter + 1),
        "tour_seconds": world.show.tour_seconds(),
        "question": world.show.question(),
        "caption": world.words.card.caption,
    })
}

pub fn health_figures(world: &World, stats: &Stats) -> Value {
    json!({
        "seconds": stats.seconds(),
        "runtime": stats.runtime,
        "device": stats.device,
        "sound_device": stats.sound_device,
        "headset_frames": stats.headset_frames,
        "mirror_frames": stats.mirror_frames,
        "missed_frames": stats.missed_frames,
        "frame_gpu_ms": stats.gpu_ms.median(),
        "quality_scale": stats.scale.unwrap_or(1.0),
        "settings_fault": world.operator.settings_fault,
    })
}
