use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::DVec3;

use super::*;
use crate::settings::{Object, Settings};
use crate::tests::Folder;

const TETRAHEDRON: &str = "v 5 0 0\nv 7 0 0\nv 5 2 0\nv 5 0 2\nf 1 2 3\nf 1 2 4\nf 1 3 4\nf 2 3 4\n";

fn showing(meshes: &[PathBuf]) -> Settings {
    let object = |path: &PathBuf| Object {
        position: [9.0, 0.0, 0.0],
        size: 1.0,
        mesh: Some(path.clone()),
        colour: None,
        orbit: false,
        velocity: None,
    };
    Settings { objects: meshes.iter().map(object).collect(), ..Settings::load(None, &[]).unwrap() }
}

#[test]
fn refining_keeps_a_closed_mesh_closed_and_within_its_allowance() {
    for (spare, longest) in [(30_000, 0.1), (100, 1.0)] {
        let mut mesh = Mesh::load(&Folder::new().save("a.obj", TETRAHEDRON)).unwrap();
        mesh.refine(spare);
        assert!(mesh.triangles.len() <= 4 + spare);
        let mut uses = HashMap::new();
        for (a, b) in mesh.triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]) {
            assert!(
                mesh.vertices[a as usize].position.distance(mesh.vertices[b as usize].position) <= longest
            );
            *uses.entry((a.min(b), a.max(b))).or_insert(0) += 1;
        }
        assert!(uses.values().all(|&count| count == 2));
    }
}

#[test]
fn every_preset_has_one_mesh_that_stays_clear_of_the_photon_sphere() {
    for preset in ["beads", "plate", "probe"] {
        let settings =
            Settings::load(None, &["hole.spin=0".into(), format!("scene.preset={preset}")]).unwrap();
        let mesh = presets::mesh(settings.scene.preset).unwrap().unwrap();
        let solids: Vec<Body> = bodies(&settings).filter(|body| body.solid).collect();
        let [body] = solids[..] else { panic!("{preset} has {} solid bodies", solids.len()) };
        let place =
            |vertex: &Vertex| body.position + body.orientation * vertex.position.as_dvec3() * body.size;
        assert!(mesh.vertices.iter().all(|vertex| place(vertex).length() > 3.0), "{preset}");
    }
}

#[test]
fn an_orbit_is_a_prograde_circle_at_kepler_s_rate() {
    for position in [[9.0, 0.0, 0.0], [4.0, -7.0, 4.0], [0.0, 0.0, 9.0]] {
        let mut settings = showing(&[PathBuf::new()]);
        (settings.objects[0].position, settings.objects[0].orbit) = (position, true);
        let (body, start) = (bodies(&settings).next().unwrap(), DVec3::from(position));
        assert!((body.turn(27.0 * std::f64::consts::PI) * start).abs_diff_eq(-start, 1e-9));
        assert!(body.spin().z >= 0.0);
    }
    let too_near = ["hole.spin=0".into(), "objects=[{position=[2.9,0,0],size=0.1,orbit=true}]".into()];
    assert!(format!("{:#}", Settings::load(None, &too_near).unwrap_err()).contains("faster than light"));
}

#[test]
fn a_live_cache_never_fails_a_frame_and_loads_each_scene_once() {
    let (folder, cache) = (Folder::new(), MeshCache::default());
    let (sound, broken) = (folder.save("a.obj", TETRAHEDRON), showing(&[folder.save("b.obj", "")]));
    assert!(cache.mesh_set(&broken).is_err() && cache.load(&broken).is_err());

    cache.never_wait();
    let settings = showing(&[sound.clone(), sound]);
    assert!(cache.mesh_set(&broken).unwrap().is_none() && cache.mesh_set(&settings).unwrap().is_none());
    let start = Instant::now();
    let set = loop {
        match cache.mesh_set(&settings).unwrap() {
            Some(set) => break set,
            None => std::thread::sleep(Duration::from_millis(10)),
        }
        assert!(start.elapsed().as_secs() < 60, "the meshes never came");
    };
    assert_eq!(set.vertices.last().unwrap().body, 1);
    assert!(Arc::ptr_eq(&set, &cache.mesh_set(&settings).unwrap().unwrap()));
    assert!(cache.mesh_set(&broken).unwrap().is_none());
}
