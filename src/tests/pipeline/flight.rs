//! The flight, the real worker and the renderer together.

use crate::app::{Rig, Show};
use crate::flight::Command;
use crate::grid::GridCache;
use crate::render::grid_reach;
use crate::settings::Motion;
use glam::UVec2;

use super::harness::{TestRenderer, settings};

/// The worker gets to finish one station's grids every few frames, so it is always behind, however fast
/// this machine is.
#[test]
fn a_random_flight_of_ten_thousand_frames_never_waits_and_keeps_its_memory() {
    let start = settings(&[
        "hole.spin=0.9",
        "disc.enabled=true",
        "sky.filter=fast",
        "flight.speed=3",
        "flight.time_scale=40",
    ]);
    let (mut show, reach) = (Show::new(start.clone()).unwrap(), grid_reach(&start).unwrap());
    let (mut grids, mut random) = (GridCache::in_foreground().unwrap(), fastrand::Rng::with_seed(4));
    let (mut renderer, mut command) = (TestRenderer::under_white(), Command::default());
    let (mut nearest, mut farthest, mut most_bytes) = (f64::MAX, 0f64, 0);
    grids.wait_for(show.flight.pose().station, reach).unwrap();
    for frame in 0..10_000 {
        if frame % 250 == 0 {
            let mut axis = || 2.0 * random.f64() - 1.0;
            // Out to the limit, in to the horizon, about at random, and at last through it.
            let inward = [-1.0, 1.0, 1.0, axis(), 0.0][frame / 2000];
            command = Command { inward, orbit: axis(), incline: axis().powi(3), retreat: false };
            if frame < 8000 {
                show.base.hole.spin = (show.base.hole.spin + 0.1 * axis()).clamp(0.0, 0.999);
            }
        }
        if frame == 8000 {
            (show.base.camera.motion, show.base.camera.radius) = (Motion::Fall, 5.0);
            show.reset();
        }
        show.step(1.0 / 90.0, &command, 0.0, &|station, reach| grids.is_ready(station, reach));
        let wanted = show.wanted();
        if let Some(&(station, reach)) =
            wanted.iter().find(|&&(station, reach)| frame % 4 == 0 && !grids.is_ready(station, reach))
        {
            grids.wait_for(station, reach).unwrap();
        }
        grids.want(
            wanted.into_iter().filter(|&(station, reach)| grids.is_ready(station, reach)).collect::<Vec<_>>(),
        );

        let state = show.state();
        let Some(scene) = state.scene() else { continue };
        let station = scene.pose.station;
        assert!(grids.is_ready(station, reach), "frame {frame} would wait at {station:?}");
        (nearest, farthest) =
            (nearest.min(station.radius / station.kerr().outer_horizon()), farthest.max(station.radius));
        most_bytes = most_bytes.max(grids.cached_bytes());
        if frame % 250 == 0 {
            // `light_of` refuses any pixel that is not a number.
            let rig = Rig {
                projection: crate::settings::Projection::Equirect,
                ..Rig::pinhole(&start.camera, UVec2::new(64, 32))
            };
            assert!(renderer.light_of(&scene, rig, 1).luminances().all(|(_, light)| light >= 0.0));
        }
    }
    println!(
        "{} grids, r/r+ down to {nearest:.2}, r up to {farthest:.0}, {} MB cached at most",
        grids.traced(),
        most_bytes >> 20
    );
    assert!(nearest < 1.0 && farthest > 500.0 && most_bytes < 128 << 20);
}
