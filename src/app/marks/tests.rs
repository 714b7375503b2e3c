//! Labels against the pixels that the shaders draw.

use glam::{UVec2, Vec2};

use super::*;
use crate::app::{OfflineRenderer, PictureSpec, Rig, Show};
use crate::display::Encoding;

const SIZE: UVec2 = UVec2::new(480, 360);

fn played(sets: &[&str], seconds: u32) -> ShowState {
    let dark = ["sky.map=none", "stars.catalog=none", "disc.enabled=false", "effects.bloom=false"];
    let sets = Vec::from_iter(dark.iter().chain(sets).map(ToString::to_string));
    let mut show = Show::new(Settings::load(None, &sets).unwrap()).unwrap();
    if show.base.teaching.label == Thing::Beacon {
        show.throw(DVec3::new(0.4, -0.7, -2.5), DVec3::new(0.3, 0.2, -1.0), 0.5);
    }
    (0..10 * seconds).for_each(|_| show.step(0.1, &Default::default(), 0.0, &|_, _| true));
    show.state()
}

/// The light of each pixel, and the pixel at which the label points.
fn drawn(renderer: &mut OfflineRenderer, state: &ShowState) -> (image::Rgb32FImage, Option<Vec2>) {
    let (rig, head) = (Rig::pinhole(&state.settings.camera, SIZE), state.ahead());
    renderer.renderer.set_props(state.props(head, head * DVec3::NEG_Z));
    let spec = PictureSpec { rig, head, supersample: 1, encoding: Encoding::Linear };
    let light = renderer.render_picture(state.scene().as_ref(), &spec).unwrap().0.into_rgb32f();
    let place = state.marks(None).into_iter().find_map(|(mark, _)| match mark {
        Mark::Label { place, .. } => rig.views(head, 0.0)[0].place_of(place),
        _ => None,
    });
    (light, place.map(|share| share.as_vec2() * SIZE.as_vec2()))
}

#[test]
fn a_label_stays_on_the_brightest_image_of_a_ball_a_beacon_and_a_star() {
    let cases: [(&[&str], u32); 5] = [
        (&["teaching.label=object", "objects=[{position=[-12, 3, 4], size=0.3}]"], 0),
        (&["teaching.label=object", "objects=[{position=[0, 9, 3], size=0.3, orbit=true}]"], 4),
        (&["teaching.label=object", "objects=[{position=[4, -9, 3], size=0.3, velocity=[0, 0.2, 0]}]"], 2),
        (&["teaching.label=beacon", "beacons.trails=false", "camera.inclination_deg=120"], 6),
        (&["teaching.label=torn-star", "torn_star.enabled=true", "camera.azimuth_deg=130"], 12),
    ];
    let mut renderer = OfflineRenderer::new().unwrap();
    for (sets, seconds) in cases {
        let (light, label) = drawn(&mut renderer, &played(sets, seconds));
        let label = label.unwrap_or_else(|| panic!("{sets:?} has no label"));
        let pixels =
            light.enumerate_pixels().map(|(x, y, pixel)| (UVec2::new(x, y).as_vec2() + 0.5, pixel.0[1]));
        let (near, far): (Vec<_>, Vec<_>) = pixels.partition(|(at, _)| at.distance(label) < 12.0);
        let flux = |pixels: &[(Vec2, f32)]| pixels.iter().map(|(_, light)| light).sum::<f32>();
        let middle = near.iter().map(|&(at, light)| at * light).sum::<Vec2>() / flux(&near);
        assert!(flux(&near) > flux(&far) && middle.distance(label) < 2.0, "{sets:?}: {middle} for {label}");
    }
}

/// The star's orbit is prograde, so its stream comes closer on the left.
#[test]
fn a_torn_star_surrounds_the_hole_and_is_bluer_where_it_approaches() {
    let mut renderer = OfflineRenderer::new().unwrap();
    let mut sides = |more: &str| {
        let sets = ["torn_star.enabled=true", "torn_star.age=590", "hole.spin=0.6", "camera.motion=hover"];
        let state = played(&[&sets[..], &["camera.inclination_deg=60", more]].concat(), 0);
        let (light, mut sums) = (drawn(&mut renderer, &state).0, [[glam::Vec3::ZERO; 2]; 2]);
        for (x, y, pixel) in light.enumerate_pixels() {
            sums[usize::from(x >= SIZE.x / 2)][usize::from(y >= SIZE.y / 2)] += glam::Vec3::from(pixel.0);
        }
        assert!(sums.as_flattened().iter().all(|sum| sum.is_finite()));
        sums
    };
    let torn = sides("hole.mass=sgr-a");
    let [left, right] = torn.map(|[top, bottom]| top + bottom);
    assert!(torn.as_flattened().iter().all(|quarter| quarter.x > 0.02 * (left + right).x), "{torn:?}");
    assert!(left.z / left.x > 1.5 * right.z / right.x, "{left} and {right}");
    assert_eq!(sides("torn_star.enabled=false"), [[glam::Vec3::ZERO; 2]; 2]);
}
