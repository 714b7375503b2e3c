//! Images are kept from frame to frame, and few are cleared. Nothing of an earlier frame may show, or hold memory.

use glam::{UVec2, Vec2};

use super::shared_picture::{draw, settings, views};
use crate::app::OfflineRenderer;
use crate::display::{Encoding, Readback};
use crate::flight::Flight;
use crate::gpu::{Image, Rect, Shape};
use crate::render::frame::{Frame, Lighting, Region, Submissions, Target, draw_frame};
use crate::render::{Scene, Tint, View};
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

#[test]
fn a_target_is_black_wherever_it_is_shown_and_no_lit_view_covers_it() {
    let (settings, mut offline) = (settings("lens.model=none"), TestRenderer::under_white());
    let (scene, views) = (still(&settings), &views(&settings, 100)[..1]);
    let OfflineRenderer { gpu, frames, renderer, grid_cache } = &mut *offline;
    let image =
        Image::attachment(gpu, "target", Shape::flat(Encoding::Display.format(), UVec2::splat(100))).unwrap();
    let mut lit_pixels = |lighting, view, area, shown| {
        let regions = vec![Region { view, area, tint: Tint::Full }];
        let whole = (Lighting::Shade(&scene, views, Submissions::One), Target::filled_by(0, &image));
        for (lighting, target) in
            [whole, (lighting, Target { regions, shown, ..Target::filled_by(0, &image) })]
        {
            draw_frame(
                frames,
                renderer,
                grid_cache,
                Frame { lighting, targets: vec![target], handoff: None },
            )
            .unwrap();
        }
        let read = frames.run(|recorder| Readback::record(recorder, &image, Encoding::Display));
        let picture = read.unwrap().picture().0.crop_imm(0, 0, 70, 60).into_rgb8();
        picture.pixels().filter(|pixel| pixel[1] > 0).count()
    };
    let (whole, corner) = (Rect::whole(UVec2::splat(100)), Rect::whole(UVec2::new(40, 30)));
    assert_eq!(lit_pixels(Lighting::Unchanged, 0, whole, None), 70 * 60);
    assert_eq!(lit_pixels(Lighting::Dark, 0, whole, None), 0);
    assert_eq!(lit_pixels(Lighting::Unchanged, 1, whole, None), 0);
    assert_eq!(lit_pixels(Lighting::Unchanged, 0, corner, Some(corner.size)), 40 * 30);
    assert_eq!(lit_pixels(Lighting::Unchanged, 0, Rect { corner: UVec2::splat(9), ..corner }, None), 40 * 30);
}
