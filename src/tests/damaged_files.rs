//! Feeds each reader damaged copies of sound files. It must give a sound result or an error that names the file.
//!
//! The seeds are fixed. `KERRSCOPE_FUZZ=1000` tries a thousand times as many copies.

use std::io::Read;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use anyhow::Result;

use super::damage::damaged;
use super::{Folder, data, files_of_other_programs};
use crate::exhibit::{Captions, Tour, read_counts};
use crate::files::READER_GAVE_UP;
use crate::objects::{MOST_TRIANGLES, Mesh};
use crate::render::WarpMesh;
use crate::settings::Settings;
use crate::sky::{Catalog, MapFrame, SkyMap};

/// Saves damaged copies of `original` under this `name`, and has `read` read each.
fn fuzz(folder: &Folder, name: &str, original: &[u8], copies: u64, read: impl Fn(&Path) -> Result<()>) {
    read(&folder.save(name, original)).unwrap();
    let factor: u64 = std::env::var("KERRSCOPE_FUZZ").map_or(1, |factor| factor.parse().unwrap());
    for seed in 0..copies * factor {
        let path = folder.save(name, damaged(original, &mut fastrand::Rng::with_seed(seed)));
        let fault = match catch_unwind(AssertUnwindSafe(|| read(&path))) {
            Err(_) => "a panic".to_owned(),
            Ok(Err(error)) if format!("{error:#}").contains(READER_GAVE_UP) => format!("{error:#}"),
            Ok(_) => continue,
        };
        let kept = std::env::temp_dir().join(format!("kerrscope-fuzz-{seed}-{}", name.replace('/', "-")));
        std::fs::copy(path, &kept).unwrap();
        panic!("{} gives {fault}", kept.display());
    }
    folder.save(name, original);
}

/// Passes an error on, and checks that it names the file.
fn naming<T>(path: &Path, outcome: Result<T>) -> Result<T> {
    outcome.inspect_err(|error| assert!(format!("{error:#}").contains(path.to_str().unwrap()), "{error:#}"))
}

fn name_of(path: &Path) -> &str {
    path.file_name().unwrap().to_str().unwrap()
}

fn read_mesh(path: &Path) -> Result<()> {
    let mesh = naming(path, Mesh::load(path))?;
    assert!(mesh.triangles.len() <= MOST_TRIANGLES);
    assert!(mesh.triangles.iter().flatten().all(|&index| (index as usize) < mesh.vertices.len()));
    for vertex in &mesh.vertices {
        assert!(vertex.position.length() < 1.001 && vertex.normal.is_finite() && vertex.uv.is_finite());
        assert!(vertex.texture.max(vertex.finish.emission_texture.into()) as usize <= mesh.textures.len());
    }
    Ok(())
}

#[test]
fn gltf_files() {
    for file in files_of_other_programs("models") {
        // A texture takes far longer than all the rest, so the materials lose theirs.
        let mut glb = std::fs::read(&file).unwrap();
        let key = glb.windows(16).position(|window| window == b"baseColorTexture").unwrap();
        glb[key] = b'_';
        let (folder, length) = (Folder::new(), u32::from_le_bytes(glb[12..16].try_into().unwrap()) as usize);
        fuzz(&folder, name_of(&file), &glb, 150, read_mesh);

        // Apart from its binary part, the JSON can change its length and still be read.
        folder.save("data.bin", &glb[28 + length..]);
        let mut json: serde_json::Value = serde_json::from_slice(&glb[20..20 + length]).unwrap();
        json["buffers"][0]["uri"] = "data.bin".into();
        fuzz(&folder, "apart.gltf", json.to_string().as_bytes(), 150, read_mesh);
    }
}

#[test]
fn obj_mtl_and_stl_files() {
    let obj = "mtllib a.mtl\nv 0 0 0 255 0 0\nv 2 0 0\nv 2 2 0\nv 1 0.5 0\nv 0 2 1\nvt 0 1\nvn 0 0 1\n#MRGB ff102030\n\
               usemtl x\nf 1/1/1 2/1/1 3/1/1 \\\n 4/1/1 5/1/1\nusemtl y\nf -1//1 -2//1 -3//1\nl 1 2\n";
    let mtl = "newmtl x\nKd 0.5\nKe 1 2 3\nd -halo 0.5\nmap_Kd -s 2 2 1 -o 1 -clamp on \"a b.png\"\nnewmtl y\nTr 0.2\n";
    let folder = Folder::new();
    folder.save("a.mtl", mtl);
    fuzz(&folder, "a.obj", obj.as_bytes(), 500, read_mesh);
    fuzz(&folder, "a.mtl", mtl.as_bytes(), 500, |path| read_mesh(&path.with_extension("obj")));

    let text = "solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\n";
    fuzz(&folder, "text.stl", text.as_bytes(), 200, read_mesh);
    let floats = (0..12).flat_map(|index| (index as f32).sqrt().to_le_bytes());
    let binary =
        Vec::from_iter(b"COLOR=12".repeat(10).into_iter().chain([1, 0, 0, 0]).chain(floats).chain([7, 7]));
    fuzz(&folder, "binary.stl", &binary, 200, read_mesh);
}

#[test]
fn star_tables() {
    let read = |path: &Path| {
        for star in naming(path, Catalog::load(path, None))?.stars {
            assert!(
                (0.0..360.0).contains(&star.ra_deg) && star.dec_deg.abs() <= 90.0 && star.mag.is_finite()
            );
        }
        Ok(())
    };
    let folder = Folder::new();
    for file in files_of_other_programs("stars") {
        let (stored, mut unpacked) = (std::fs::read(&file).unwrap(), Vec::new());
        let is_gzipped = flate2::read::GzDecoder::new(&stored[..]).read_to_end(&mut unpacked).is_ok();
        fuzz(&folder, name_of(&file), if is_gzipped { &unpacked } else { &stored }, 200, read);
    }
    for text in crate::sky::TYPED_TABLES {
        fuzz(&folder, "typed.txt", text.as_bytes(), 100, read);
    }
}

#[test]
fn sky_maps() {
    for file in files_of_other_programs("maps") {
        fuzz(&Folder::new(), name_of(&file), &std::fs::read(&file).unwrap(), 20, |path| {
            // These decoders are others' work, so a panic in one is allowed once it has become an error.
            let outcome = naming(path, SkyMap::load(path, MapFrame::Galactic, 64));
            outcome.map(drop).map_err(|_| anyhow::anyhow!("it is refused"))
        });
    }
}

#[test]
fn an_exhibit_s_own_files() {
    let folder = Folder::new();
    let names = ["kerrscope.toml", "tour.toml", "captions/en.toml", "records/visits.toml"];
    let originals =
        names.map(|name| std::fs::read_to_string(data("release-0.1.0/exhibit").join(name)).unwrap());
    // Damage to a comment would test little.
    let originals =
        originals.map(|text| String::from_iter(text.split_inclusive('\n').filter(|it| !it.starts_with('#'))));
    let paths = Vec::from_iter(names.iter().zip(&originals).map(|(name, text)| folder.save(name, text)));
    let settings = Settings::load(Some(&paths[0]), &[]).unwrap();
    fuzz(&folder, names[0], originals[0].as_bytes(), 60, |path| Settings::load(Some(path), &[]).map(drop));
    fuzz(&folder, names[1], originals[1].as_bytes(), 60, |_| Tour::load(&settings).map(drop));
    fuzz(&folder, names[2], originals[2].as_bytes(), 10, |_| Captions::load(&settings).map(drop));
    fuzz(&folder, names[3], originals[3].as_bytes(), 100, |path| {
        read_counts(path.parent().unwrap()).map(drop)
    });
    let warp = "2\n2 2\n-1 -1 0 0 1\n1 -1 1 0 0.5\n-1 1 0 1 1\n1 1 1 1 1\n";
    fuzz(&folder, "warp.data", warp.as_bytes(), 300, |path| naming(path, WarpMesh::load(path)).map(drop));
}
