//! What a mesh's material does to its picture.

use std::path::Path;

use crate::settings::{Object, Settings};
use glam::DVec3;
use image::{Rgba, RgbaImage};
use serde_json::{Value, json};

use super::harness::{LinearPicture, TestRenderer, settings};

const SIDE: u32 = 96;

/// A square that faces +z, whose texture coordinates run from -1 to 2, so that it spans three tiles each way. Its
/// texture is red on the left, and green and clear on the right.
fn square(folder: &Path, name: &str, material: Value, wrap: u32, facing: f32) -> Object {
    let texel = |x, _| Rgba(if x < 8 { [255, 0, 0, 255] } else { [0, 255, 0, 0] });
    RgbaImage::from_fn(16, 16, texel).save(folder.join("halves.png")).unwrap();
    let corners = [[-1f32, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
    let vertices = corners.map(|[x, y]| [facing * x, y, 0.0, 0.5 + 1.5 * x, 0.5 - 1.5 * y]);
    std::fs::write(folder.join(format!("{name}.bin")), bytemuck::cast_slice(&vertices)).unwrap();
    let accessor = |offset, shape| json!({"bufferView": 0, "byteOffset": offset, "componentType": 5126, "count": 4, "type": shape});
    let document = json!({
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "mode": 5, "material": 0}]}],
        "materials": [material],
        "textures": [{"source": 0, "sampler": 0}],
        "samplers": [{"wrapS": wrap}],
        "images": [{"uri": "halves.png"}],
        "accessors": [accessor(0, "VEC3"), accessor(12, "VEC2")],
        "bufferViews": [{"buffer": 0, "byteLength": 80, "byteStride": 20}],
        "buffers": [{"uri": format!("{name}.bin")}],
    });
    let path = folder.join(format!("{name}.gltf"));
    std::fs::write(&path, document.to_string()).unwrap();
    Object {
        position: [196.0, 0.0, 0.0],
        size: 2f64.sqrt(),
        mesh: Some(path),
        colour: None,
        orbit: false,
        velocity: None,
    }
}

fn unlit(more: Value) -> Value {
    let mut material = json!({"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}, "extensions": {"KHR_materials_unlit": {}}});
    material.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    material
}

/// The light in the middle of each sixth of the square, from left to right. The square just fills the view, and the
/// row passes above the shadow.
fn sixths(renderer: &mut TestRenderer, object: Object) -> [DVec3; 6] {
    let settings =
        Settings { objects: vec![object], ..settings(&["camera.radius=200", "camera.fov_deg=28"]) };
    let light = renderer.light(&settings, SIDE);
    std::array::from_fn(|sixth| light.at((2 * sixth as u32 + 1) * SIDE / 12, SIDE / 6))
}

/// `R` or `G` for the stronger channel, and `w` where all are about the sky's 1.
fn letters(sixths: [DVec3; 6]) -> String {
    let letter = |it: DVec3| {
        if it.min_element() > 0.9 {
            'w'
        } else if it.x > it.y {
            'R'
        } else {
            'G'
        }
    };
    sixths.into_iter().map(letter).collect()
}

#[test]
fn a_texture_repeats_clamps_mirrors_and_cuts_holes() {
    let (folder, mut renderer) = (tempfile::tempdir().unwrap(), TestRenderer::under_white());
    for (name, more, wrap, expected) in [
        ("repeat", json!({}), 10497, "RGRGRG"),
        ("clamp", json!({}), 33071, "RRRGGG"),
        ("mirror", json!({}), 33648, "GRRGGR"),
        ("cut", json!({"alphaMode": "MASK"}), 10497, "RwRwRw"),
    ] {
        let sixths = sixths(&mut renderer, square(folder.path(), name, unlit(more), wrap, 1.0));
        assert_eq!(letters(sixths), expected, "{name}: {sixths:?}");
        // An unlit red is pure, so nothing of the texture's far edge or of the sky has leaked in.
        let red = if name == "clamp" { sixths[0] } else { sixths[2] };
        assert!(red.abs_diff_eq(DVec3::X, 0.03), "{name}: {red}");
    }
}

#[test]
fn a_see_through_surface_shares_its_pixels_with_the_sky() {
    let (folder, mut renderer) = (tempfile::tempdir().unwrap(), TestRenderer::under_white());
    let material =
        unlit(json!({"alphaMode": "BLEND", "pbrMetallicRoughness": {"baseColorFactor": [1, 0, 0, 0.75]}}));
    let light = sixths(&mut renderer, square(folder.path(), "glass", material, 0, 1.0))[2];
    assert!(light.abs_diff_eq(DVec3::new(1.0, 0.25, 0.25), 0.03), "{light}");
}

#[test]
fn emitted_light_adds_to_reflected_light_and_takes_the_object_s_tint() {
    let (folder, mut renderer) = (tempfile::tempdir().unwrap(), TestRenderer::in_the_dark());
    let mut light = |name, material, colour| {
        sixths(&mut renderer, Object { colour, ..square(folder.path(), name, material, 10497, 1.0) })
    };
    let tint = Some([1.0, 0.5, 1.0]);
    let plain = light("plain", json!({}), tint);
    let emissive =
        light("emissive", json!({"emissiveFactor": [0.5, 1, 1], "emissiveTexture": {"index": 0}}), tint);
    for (sixth, added) in [(2, 0.5 * DVec3::X), (3, 0.5 * DVec3::Y)] {
        assert!(
            plain[sixth].x > 0.5 && (emissive[sixth] - plain[sixth]).abs_diff_eq(added, 0.02),
            "{emissive:?}"
        );
    }
}

/// A square that stands across the line of sight shows its front in its first image. Behind the hole it shows its
/// front in its second image too, which is mirrored.
#[test]
fn a_one_sided_surface_shows_in_both_images_from_its_front_and_in_neither_from_behind() {
    let (folder, mut renderer) = (tempfile::tempdir().unwrap(), TestRenderer::in_the_dark());
    let white = json!({"extensions": {"KHR_materials_unlit": {}}});
    let two_sided = json!({"doubleSided": true, "extensions": {"KHR_materials_unlit": {}}});
    let squares = [("front", white.clone(), 1.0), ("back", white, -1.0), ("both", two_sided, -1.0)];
    let squares = squares.map(|(name, material, facing)| square(folder.path(), name, material, 0, facing));
    for sets in [
        ["hole.spin=0", "camera.inclination_deg=80"],
        ["hole.spin=0.7", "camera.inclination_deg=80"],
        ["hole.spin=0.7", "camera.inclination_deg=100"],
        ["hole.spin=0", "camera.inclination_deg=100"],
    ] {
        let [front, back, both] = squares.clone().map(|square| {
            let objects = vec![Object { position: [-14.0, 6.0, 0.0], size: 3.0, ..square }];
            let sets = [&sets[..], &["camera.fov_deg=90"]].concat();
            let light: LinearPicture = renderer.light(&Settings { objects, ..settings(&sets) }, 2 * SIDE);
            [false, true].map(|is_right| {
                let half = light.luminances().filter(|(pixel, _)| (pixel.x > f64::from(SIDE)) == is_right);
                half.map(|(_, value)| value).sum::<f64>()
            })
        });
        for image in 0..2 {
            let is_whole = (front[image] / both[image] - 1.0).abs() < 0.05;
            assert!(
                both[image] > 1.0 && is_whole && back[image] < 0.02 * both[image],
                "{sets:?}: {front:?} {back:?} {both:?}"
            );
        }
    }
}
