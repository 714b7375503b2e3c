//! What height adds to the disc: a band from edge on, plunging gas, parallax and fine detail.

use crate::app::Rig;
use crate::settings::{Projection, Settings};
use crate::sky::luminance;
use glam::{DVec2, UVec2};

use super::harness::{LinearPicture, Pinhole, TestRenderer, scene, settings};

fn with_disc(sets: &[&str]) -> Settings {
    settings(&[&["disc.enabled=true", "camera.radius=30", "sky.filter=fast"], sets].concat())
}

#[test]
fn from_edge_on_it_is_a_band_whose_width_follows_its_thickness() {
    let mut renderer = TestRenderer::in_the_dark();
    // In front of the shadow, nothing but the near side can shine. A thicker haze is less opaque along the plane,
    // so its band grows a little less than in proportion.
    let [flat, usual, double] = [0.0, 0.03, 0.06].map(|thickness| {
        let mut settings = with_disc(&["disc.structure=0", "camera.fov_deg=14"]);
        settings.disc.thickness = thickness;
        let light = renderer.light(&settings, 200);
        let column = Vec::from_iter((0..200).map(|y| luminance(light.at(100, y))));
        column.iter().filter(|&&light| light > 1e-3 && light > 0.5 * column[99]).count() as f64
    });
    assert!(
        flat == 0.0 && usual > 10.0 && (1.5..2.1).contains(&(double / usual)),
        "{flat}, {usual}, {double}"
    );
}

#[test]
fn gas_inside_the_last_stable_orbit_fades_toward_the_horizon() {
    let face_on = ["camera.inclination_deg=0", "camera.fov_deg=40", "disc.structure=0"];
    let (thick, flat) = (with_disc(&face_on), with_disc(&[&face_on[..], &["disc.thickness=0"]].concat()));
    let (mut renderer, pinhole) = (TestRenderer::in_the_dark(), Pinhole::new(&thick, 300));
    // Light from radius r in the plane arrives with an impact parameter of about r + 1.
    let place = |r: f64| pinhole.centre + DVec2::X * pinhole.focal_length * (r + 1.0) / 30.0;
    let [thick, flat] = [thick, flat].map(|settings| {
        let light = renderer.light(&settings, 300);
        [5.7, 5.3, 4.9, 2.5].map(|r| light.between_pixels(place(r)))
    });
    assert!(flat == [0.0; 4] && thick.is_sorted_by(|outer, inner| outer > inner), "{flat:?}, {thick:?}");
    assert!(thick[0] > 0.01 && thick[3] < 0.01 * thick[0], "{thick:?}");
}

/// The mean difference of ln(light) between neighbouring rows.
fn roughness(light: &LinearPicture) -> f64 {
    let logs = Vec::from_iter(light.luminances().map(|(_, light)| light.ln()));
    logs.iter().zip(&logs[light.size.x as usize..]).map(|(a, b)| (a - b).abs()).sum::<f64>()
        / logs.len() as f64
}

#[test]
fn finer_detail_keeps_coming_under_magnification() {
    let mut renderer = TestRenderer::in_the_dark();
    let [thick, flat] = ["disc.thickness=0.04", "disc.thickness=0"].map(|thickness| {
        let [wide, close] = [12.0, 0.75].map(|field| {
            let mut settings = with_disc(&[
                thickness,
                "camera.radius=12",
                "camera.inclination_deg=70",
                "camera.pitch_deg=-45",
            ]);
            settings.camera.fov_deg = field;
            roughness(&renderer.light(&settings, 128))
        });
        close / wide
    });
    println!(
        "at 16 times the magnification, {thick:.2} of the roughness is left; of the flat disc's, {flat:.2}"
    );
    assert!(thick > 0.3 && thick > 2.0 * flat);
}

#[test]
fn no_seam_shows_where_finer_detail_sets_in() {
    // Turning a panorama by one pixel gives each pixel other neighbours in its quad, and changes nothing else.
    let (mut renderer, size) = (TestRenderer::in_the_dark(), UVec2::new(720, 360));
    let [straight, turned] = ["camera.yaw_deg=0", "camera.yaw_deg=0.5"].map(|yaw| {
        let settings = with_disc(&["camera.radius=12", "camera.inclination_deg=82", yaw]);
        let rig = Rig { projection: Projection::Equirect, ..Rig::pinhole(&settings.camera, size) };
        renderer.light_of(&scene(&settings), rig, 1)
    });
    let change = |(x, y)| (luminance(turned.at(x + 1, y)) / luminance(straight.at(x, y))).ln().abs();
    let below = (0..size.x - 1).flat_map(|x| (3 * size.y / 4..size.y).map(move |y| (x, y)));
    let worst = below.map(change).fold(0.0, f64::max);
    println!("the light of a pixel changes by at most {worst:.3} of itself");
    assert!(worst < 0.1);
}
