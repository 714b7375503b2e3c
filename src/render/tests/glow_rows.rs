//! Live frames, which march only some of the glow chart's rows, against frames that stand alone.

use super::shared_picture::{decibels, draw, settings, views};
use crate::flight::Flight;
use crate::render::Scene;
use crate::spacetime::Pose;
use crate::tests::pipeline::harness::TestRenderer;

#[test]
fn a_live_frame_keeps_most_of_the_last_ones_glow_unless_the_scene_has_jumped() {
    let settings = settings("scene.look=m87 effects.auto_exposure=false quality.foveation=off");
    let (mut offline, start) = (TestRenderer::in_the_dark(), Flight::new(&settings).pose());
    let views = &views(&settings, 256)[2..];
    let mut picture = |frame: f64, elapsed: Option<f64>| {
        // At 90 Hz and the usual pace.
        let pose = Pose { time: frame * 6.0 / 90.0, azimuth: frame * 5e-4, ..start };
        draw(&mut offline, &Scene { elapsed, ..Scene::still(&settings, pose) }, views).remove(0)
    };
    let [alone, after_jump] = [20.0, 400.0].map(|frame| picture(frame, None));
    let live = Vec::from_iter((0..=20).map(|frame| picture(frame.into(), Some(1.0 / 90.0))));
    // Rows that were never marched again would be as far off as the first frame.
    let [first, last] = [0, 20].map(|frame| decibels(&views[0], &live[frame], &alone, |_| true));
    assert!(first < 45.0 && last > 55.0 && live[20] != alone, "{first}, {last}");
    assert!(picture(400.0, Some(1.0 / 90.0)) == after_jump);
}
