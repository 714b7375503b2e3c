//! Images are kept from frame to frame, and few are cleared. Nothing of an earlier frame may show, or hold memory.

use glam::Vec2;

use super::shared_picture::{draw, settings, views};
use crate::flight::Flight;
use crate::render::{Scene, View};
use crate::settings::Settings;
use crate::tests::pipeline::harness::TestRenderer;

fn still(settings: &Settings) -> Scene<'_> {
    Scene::still(settings, Flight::new(settings).pose())
}

#[test]
fn neither_objects_nor_the_halo_behind_a_mask_stay_for_the_next_frame() {
    let [plain, glaring] = ["", "camera.radius=14 disc.brightness=50"]
        .map(|case| settings(&format!("scene.preset=beads {case}")));
    let diamond =
        [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::X, Vec2::NEG_Y, Vec2::NEG_X].map(|corner| 0.7 * corner);
    let eye = [View { visible: diamond.into(), ..views(&plain, 200).remove(0) }];
    let mut offline = TestRenderer::in_the_dark();
    let [first, between, again] =
        [&plain, &glaring, &plain].map(|settings| draw(&mut offline, &still(settings), &eye));
    assert!(first != between && first == again);
}

#[test]
fn eyes_that_change_their_size_give_back_the_memory_of_the_old_one() {
    let (settings, mut offline) = (settings("disc.enabled=false"), TestRenderer::in_the_dark());
    let [before, large, after] = [64, 512, 64].map(|side| {
        draw(&mut offline, &still(&settings), &views(&settings, side)[..2]);
        offline.gpu.allocated_bytes()
    });
    assert!(large > before && after <= before, "{before}, {large}, {after}");
}
