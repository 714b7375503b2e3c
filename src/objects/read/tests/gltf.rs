use base64::Engine;
use glam::Vec2;
use serde_json::{Value, json};

use super::*;
use crate::files::catch_panic;
use crate::objects::{MOST_TEXTURES, Transparency, Vertex, Wrap};
use crate::tests::{data, files_of_other_programs};

/// A glTF file that a test builds up. It starts as one triangle in the plane z = 0, which faces +z.
#[derive(Clone)]
struct File {
    json: Value,
    bytes: Vec<u8>,
}

fn push(list: &mut Value, entry: Value) -> usize {
    let list = list.as_array_mut().unwrap();
    list.push(entry);
    list.len() - 1
}

impl File {
    fn new() -> Self {
        let json = json!({
            "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "material": 0}]}],
            "materials": [{}], "textures": [], "images": [], "accessors": [], "bufferViews": [], "buffers": [{}],
        });
        let mut file = Self { json, bytes: Vec::new() };
        file.floats("VEC3", &[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]);
        file.floats("VEC2", &[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]);
        file
    }

    fn view(&mut self, bytes: &[u8]) -> usize {
        let view = json!({"buffer": 0, "byteOffset": self.bytes.len(), "byteLength": bytes.len()});
        self.bytes.extend(bytes);
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
        push(&mut self.json["bufferViews"], view)
    }

    fn accessor(&mut self, shape: &str, component: u32, count: usize, bytes: &[u8]) -> usize {
        let accessor = json!({"bufferView": self.view(bytes), "componentType": component, "count": count, "type": shape});
        push(&mut self.json["accessors"], accessor)
    }

    fn floats<const N: usize>(&mut self, shape: &str, elements: &[[f32; N]]) -> usize {
        self.accessor(shape, 5126, elements.len(), bytemuck::cast_slice(elements.as_flattened()))
    }

    fn texture(&mut self, colour: [u8; 4]) -> usize {
        let image = json!({"bufferView": self.view(&picture(colour, ImageFormat::Png))});
        let texture = json!({"source": push(&mut self.json["images"], image)});
        push(&mut self.json["textures"], texture)
    }

    /// A copy with `value` at this path, whose last step is a key and may be new.
    fn with(&self, path: &str, value: Value) -> Self {
        let (mut copy, (parent, last)) = (self.clone(), path.rsplit_once('/').unwrap());
        copy.json.pointer_mut(parent).unwrap()[last] = value;
        copy
    }

    fn with_material(&self, material: Value) -> Self {
        self.with("/materials", json!([material]))
    }

    fn glb(&self) -> Vec<u8> {
        let chunk = |kind: &[u8], data: &[u8], pad: u8| {
            let length = data.len().next_multiple_of(4);
            [&(length as u32).to_le_bytes(), kind, data, &vec![pad; length - data.len()]].concat()
        };
        let body = [chunk(b"JSON", self.json.to_string().as_bytes(), b' '), chunk(b"BIN\0", &self.bytes, 0)]
            .concat();
        [b"glTF\x02\0\0\0".as_slice(), &(12 + body.len() as u32).to_le_bytes(), &body].concat()
    }

    fn load(&self) -> Mesh {
        load(&Folder::new().save("a.glb", self.glb()))
    }

    fn read(&self) -> (Mesh, Vec<String>) {
        read(&Folder::new().save("a.glb", self.glb())).unwrap()
    }
}

const PRIMITIVE: &str = "/meshes/0/primitives/0";

/// Checks that the mesh is the triangle with these corners, but for its place and size.
fn assert_triangle(mesh: &Mesh, corners: [[f32; 3]; 3]) {
    let sides = |[a, b, c]: [Vec3; 3]| [b - a, c - a].map(|side| side / (b - a).length());
    let found = sides(std::array::from_fn(|index| mesh.vertices[index].position));
    let expected = sides(corners.map(Vec3::from));
    assert!(found[0].abs_diff_eq(expected[0], 1e-5) && found[1].abs_diff_eq(expected[1], 1e-5), "{found:?}");
}

/// Optimisers reorder and round, so each triangle is matched with the nearest of the plain model's.
#[test]
fn what_the_optimisers_write_is_the_model_that_they_were_given() {
    let plain = load(&data("readers/models/plain.glb"));
    let middles = |mesh: &Mesh| {
        let mean =
            |corners: [Vertex; 3], part: fn(&Vertex) -> Vec3| corners.iter().map(part).sum::<Vec3>() / 3.0;
        let parts: [fn(&Vertex) -> Vec3; 4] =
            [|it| it.position, |it| it.normal, |it| it.colour, |it| it.uv.extend(0.0)];
        let corners =
            mesh.triangles.iter().map(|triangle| triangle.map(|index| mesh.vertices[index as usize]));
        Vec::from_iter(
            corners.zip(areas(mesh)).map(|(corners, area)| (parts.map(|part| mean(corners, part)), area)),
        )
    };
    let expected = middles(&plain);
    for file in files_of_other_programs("models") {
        let mesh = load(&file);
        assert!(mesh.triangles.len() == 250 && mesh.textures == plain.textures, "{file:?}");
        for (parts, area) in middles(&mesh) {
            let distance = |other: &&([Vec3; 4], Vec3)| other.0[0].distance(parts[0]);
            let nearest = expected.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap();
            for (part, tolerance) in [1e-3, 0.02, 0.01, 1e-3].into_iter().enumerate() {
                assert!(
                    parts[part].abs_diff_eq(nearest.0[part], tolerance),
                    "{file:?}: {parts:?}, {nearest:?}"
                );
            }
            assert!(area.dot(nearest.1) > 0.0, "{file:?}");
        }
    }
}

#[test]
fn buffers_may_be_inside_embedded_or_beside_the_file() {
    let (folder, file) = (Folder::new(), File::new());
    folder.save("the data.bin", &file.bytes);
    let digits = base64::engine::general_purpose::STANDARD.encode(&file.bytes);
    for uri in ["the%20data.bin".to_owned(), format!("data:application/octet-stream;base64,{digits}")] {
        let json = file.with("/buffers/0/uri", uri.into()).json;
        assert_eq!(load(&folder.save("a.gltf", format!("\u{feff}{json}"))), file.load());
    }
    assert_eq!(file.with("/scenes", json!([])).load(), file.load());
    assert_eq!(file.with("/accessors/0/count", json!(3.0)).load(), file.load());
}

#[test]
fn nodes_and_instances_place_a_mesh_and_a_mirror_keeps_its_front() {
    let quarter_turn = json!([0, 0, 0.5f64.sqrt(), 0.5f64.sqrt()]);
    let nodes = json!([{"children": [1], "rotation": quarter_turn, "translation": [6e9, 0, 0]}, {"mesh": 0, "scale": [8, 6, 1]}]);
    assert_triangle(&File::new().with("/nodes", nodes).load(), [[0.0; 3], [0.0, 8.0, 0.0], [-6.0, 0.0, 0.0]]);
    assert!(areas(&File::new().with("/nodes/0/scale", json!([-1, 1, 1])).load()).all(|area| area.z > 0.0));

    let mut file = File::new();
    let attributes =
        json!({"TRANSLATION": file.floats("VEC3", &[[0.0; 3], [2.0, 0.0, 0.0], [0.0, 0.0, 4.0]])});
    let mesh = file
        .with("/nodes/0/extensions", json!({"EXT_mesh_gpu_instancing": {"attributes": attributes}}))
        .load();
    let firsts = Mesh { vertices: mesh.vertices.iter().step_by(3).copied().collect(), ..Mesh::default() };
    assert_triangle(&firsts, [[0.0; 3], [2.0, 0.0, 0.0], [0.0, 0.0, 4.0]]);
}

#[test]
fn strips_and_fans_face_one_way() {
    for (mode, order) in [(5, [0, 1, 2, 3]), (6, [0, 1, 3, 2])] {
        let mut file = File::new();
        let corners = file.floats("VEC3", &[[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [1.0, 1.0, 0.0]]);
        let indices = file.accessor("SCALAR", 5121, 4, &order);
        let primitive = json!({"attributes": {"POSITION": corners}, "indices": indices, "mode": mode});
        let mesh = file.with("/meshes/0/primitives", json!([primitive])).load();
        assert!(mesh.triangles.len() == 2 && areas(&mesh).all(|area| (area.z - 1.0).abs() < 1e-5));
    }
}

#[test]
fn sparse_accessors_morph_weights_and_skins_shape_the_mesh() {
    let mut file = File::new();
    let (indices, values) = (file.view(&[2, 0]), file.view(bytemuck::cast_slice(&[0f32, 3.0, 0.0])));
    let sparse = json!({"count": 1, "indices": {"bufferView": indices, "componentType": 5123}, "values": {"bufferView": values}});
    let tall = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 3.0, 0.0]];
    assert_triangle(&file.with("/accessors/0/sparse", sparse.clone()).load(), tall);

    let target = push(
        &mut file.json["accessors"],
        json!({"componentType": 5126, "count": 3, "type": "VEC3", "sparse": sparse}),
    );
    let morphed = file.with(&format!("{PRIMITIVE}/targets"), json!([{"POSITION": target}]));
    assert_triangle(&morphed.with("/meshes/0/weights", json!([2.0 / 3.0])).load(), tall);

    // The third corner hangs half on a joint that has risen by 4 since the mesh was bound to it.
    let joints = file.accessor("VEC4", 5121, 3, &[0, 1, 0, 0].repeat(3));
    let weights = file.floats("VEC4", &[[1.0, 0.0, 0.0, 0.0], [1.0, 0.0, 0.0, 0.0], [0.5, 0.5, 0.0, 0.0]]);
    let unbind = [Vec3::ZERO, Vec3::NEG_Y].map(|by| glam::Mat4::from_translation(by).to_cols_array());
    file.json["skins"] = json!([{"joints": [1, 2], "inverseBindMatrices": file.floats("MAT4", &unbind)}]);
    file.json["nodes"] =
        json!([{"mesh": 0, "skin": 0, "scale": [9, 1, 1]}, {"children": [2]}, {"translation": [0, 5, 0]}]);
    let attributes = json!({"POSITION": 0, "JOINTS_0": joints, "WEIGHTS_0": weights});
    let skinned =
        file.with(&format!("{PRIMITIVE}/attributes"), attributes).with("/scenes/0/nodes", json!([0, 1]));
    assert_triangle(&skinned.load(), tall);
    assert!(areas(&skinned.with("/nodes/1/scale", json!([-1, 1, 1])).load()).all(|area| area.z > 0.0));
}

#[test]
fn a_texture_is_transformed_wrapped_and_read_through_its_own_coordinates() {
    let mut file = File::new();
    let (texture, second) = (file.texture(RED), file.floats("VEC2", &[[0.0, 0.0], [2.0, 0.0], [0.0, 2.0]]));
    let transform = json!({"offset": [0.5, 0.25], "rotation": std::f32::consts::FRAC_PI_2, "scale": [1, 3], "texCoord": 1});
    let used = json!({"index": texture, "extensions": {"KHR_texture_transform": transform}});
    let mesh = file
        .with_material(
            json!({"pbrMetallicRoughness": {"baseColorTexture": used, "baseColorFactor": [0.5, 1, 1, 1]}}),
        )
        .with(&format!("{PRIMITIVE}/attributes/TEXCOORD_1"), second.into())
        .with("/samplers", json!([{"wrapS": 33071, "wrapT": 33648}]))
        .with("/textures/0/sampler", 0.into())
        .load();
    // A quarter turn anticlockwise takes u up the picture, and v to its right.
    for (vertex, uv) in mesh.vertices.iter().zip([[0.5, 0.25], [0.5, -1.75], [6.5, 0.25]]) {
        assert!(vertex.uv.abs_diff_eq(Vec2::from(uv), 1e-5), "{vertex:?}");
        assert_eq!((vertex.colour.x, vertex.finish.wrap), (0.5, [Wrap::Clamp, Wrap::Mirror]));
    }
    assert_eq!(colour_of(&mesh, 1), RED);
}

#[test]
fn materials_may_be_unlit_emissive_glossy_or_cut_out() {
    let mut file = File::new();
    let used = json!({"index": file.texture([255, 0, 0, 100])});
    let mesh_of = |material| file.with_material(material).load();
    let vertex_of = |material| mesh_of(material).vertices[0];

    let unlit = vertex_of(json!({"emissiveFactor": [1, 0, 0], "extensions": {"KHR_materials_unlit": {}}}));
    assert_eq!((unlit.glow, unlit.finish.emission, unlit.finish.is_one_sided), (1.0, [0; 3], true));

    let strength = json!({"KHR_materials_emissive_strength": {"emissiveStrength": 8}});
    let mesh =
        mesh_of(json!({"emissiveFactor": [0, 0.5, 0], "emissiveTexture": used, "extensions": strength}));
    let (vertex, finish) = (mesh.vertices[0], mesh.vertices[0].finish);
    assert_eq!((vertex.texture, vertex.glow * finish.emission_colour()), (0, 4.0 * Vec3::Y));
    assert_eq!(colour_of(&mesh, finish.emission_texture.into()), RED);

    let glossy = |values| vertex_of(json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": values}}));
    let painted = glossy(json!({"diffuseFactor": [0, 1, 0, 1], "diffuseTexture": used}));
    assert_eq!((painted.colour, painted.texture), (Vec3::Y, 1));
    assert_eq!(glossy(json!({"diffuseFactor": [0, 0, 0, 1], "specularFactor": [1, 0, 0]})).colour, Vec3::X);

    for (mode, transparency, alpha) in [
        ("OPAQUE", Transparency::Painted, 255),
        ("MASK", Transparency::CutOut(51), 100),
        ("BLEND", Transparency::SeeThrough(128), 100),
    ] {
        let colour = json!({"baseColorTexture": used, "baseColorFactor": [1, 1, 1, 0.5]});
        let mesh = mesh_of(json!({"alphaMode": mode, "alphaCutoff": 0.1, "pbrMetallicRoughness": colour}));
        assert_eq!((mesh.vertices[0].finish.transparency, colour_of(&mesh, 1)[3]), (transparency, alpha));
    }
}

#[test]
fn emissive_textures_give_way_at_the_limit_on_textures() {
    let mut file = File::new();
    let textures = Vec::from_iter(
        (0..=MOST_TEXTURES).map(|index| json!({"index": file.texture([index as u8, 0, 0, 255])})),
    );
    let mut materials =
        Vec::from_iter(textures.iter().map(|it| json!({"pbrMetallicRoughness": {"baseColorTexture": it}})));
    let primitives =
        (0..materials.len()).map(|index| json!({"attributes": {"POSITION": 0}, "material": index}));
    let file = file.with("/meshes/0/primitives", primitives.collect());
    assert!(
        refusal("a.glb", file.with("/materials", json!(materials)).glb()).contains("more than 32 textures")
    );

    materials[0] = json!({"emissiveTexture": textures[0], "emissiveFactor": [1, 1, 1]});
    let (mesh, notices) = file.with("/materials", json!(materials)).read();
    assert_eq!((mesh.textures.len(), mesh.vertices[0].glow), (MOST_TEXTURES, 0.0));
    assert!(notices[0].contains("emissive textures beyond the limit"));
}

#[test]
fn what_is_not_drawn_is_named_in_one_line() {
    let used =
        json!(["KHR_materials_clearcoat", "KHR_texture_basisu", "KHR_xmp_json_ld", "KHR_materials_unlit"]);
    let file = File::new().with("/extensionsUsed", used).with("/animations", json!([{}]));
    let (_, notices) = file.with_material(json!({"normalTexture": {"index": 0}})).read();
    assert_eq!(notices, ["it is shown without its KHR_materials_clearcoat, animation, normal maps"]);
    let error = refusal("a.glb", file.with("/extensionsRequired", json!(["KHR_texture_basisu"])).glb());
    assert!(error.ends_with(
        "it needs KHR_texture_basisu, which is not read; export it with PNG, JPEG or WebP textures"
    ));

    let textured =
        File::new().with_material(json!({"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}));
    let (mesh, notices) = textured
        .with("/textures", json!([{"source": 0}]))
        .with("/images", json!([{"uri": "absent.png"}]))
        .read();
    assert!(mesh.triangles.len() == 1 && notices[0].contains("absent.png: it is not found"));
}

#[test]
fn broken_and_oversized_files_are_refused_before_memory_is_taken() {
    let mut file = File::new();
    let indices = file.accessor("SCALAR", 5121, 3, &[0, 1, 7]);
    let endless = push(
        &mut file.json["accessors"],
        json!({"componentType": 5126, "count": 1u64 << 40, "type": "VEC3"}),
    );
    let meshopt = |count: u64, stride: u32| json!({"EXT_meshopt_compression": {"buffer": 0, "byteLength": 36, "byteStride": stride, "count": count, "mode": "ATTRIBUTES"}});
    let in_primitive = |key: &str| format!("{PRIMITIVE}/{key}");
    for (path, value, reason) in [
        ("/accessors/0/count", json!(4), "overruns"),
        ("/accessors/0/count", json!("3"), "line 1, column"),
        ("/accessors/1/count", json!(2), "fewer entries"),
        ("/accessors/0/type", json!("VEC2"), "wrong type"),
        ("/bufferViews/0/byteOffset", json!(u64::MAX), "runs past the end"),
        ("/nodes/0/children", json!([0]), "loop"),
        (&in_primitive("indices"), json!(indices), "names vertex 7"),
        (&in_primitive("attributes/POSITION"), json!(77), "accessor 77 is named, but is not there"),
        (&in_primitive("attributes/POSITION"), json!(endless), "limit is 250000"),
        (
            "/nodes/0/extensions",
            json!({"EXT_mesh_gpu_instancing": {"attributes": {"SCALE": endless}}}),
            "limit is 250000",
        ),
        ("/bufferViews/0/extensions", meshopt(1 << 40, 12), "limit of 512 MiB"),
        ("/bufferViews/0/extensions", meshopt(3, 12), "meshopt data are damaged"),
        ("/bufferViews/0/extensions", meshopt(3, 1000), "meshopt data are damaged"),
        (
            &in_primitive("extensions"),
            json!({"KHR_draco_mesh_compression": {"bufferView": 0, "attributes": {}}}),
            "Draco data are damaged",
        ),
    ] {
        let error = refusal("bad.glb", file.with(path, value).glb());
        assert!(error.contains(reason), "{error}");
    }
    assert!(refusal("cut.glb", &file.glb()[..200]).contains("cut short"));
    assert!(refusal("cut.glb", b"glTF\x02\0\0\0\x04\0\0\0").contains("cut short"));
    assert!(refusal("old.glb", b"glTF\x01\0\0\0").contains("it is glTF 1"));

    let error = refusal("packed.glb", std::fs::read(data("readers/draco-over-the-limit.glb")).unwrap());
    assert!(error.contains("its Draco data unpack to too much, as the limit is 250000"), "{error}");
}

#[test]
fn only_the_names_of_files_need_be_decoded() {
    let (folder, file) = (Folder::new(), File::new().with("/nodes/0/name", json!("hélice")));
    folder.save("a.bin", &file.bytes);
    let text = |uri: &str| format!("{:#}", file.with("/buffers/0/uri", uri.into()).json);
    assert_eq!(load(&folder.save("a.gltf", windows_1252(&text("a.bin")))), file.load());
    let line = 1 + text("é.bin").lines().position(|line| line.contains("é.bin")).unwrap();
    assert!(
        refusal("a.gltf", windows_1252(&text("é.bin")))
            .contains(&format!("line {line}: the text is not UTF-8"))
    );
    assert!(refusal("a.gltf", utf16_without_a_mark(&text("a.bin"))).ends_with("save the file as UTF-8"));
}

/// When this fails, more of the crate may have become fit to use.
#[test]
fn the_gltf_crate_s_own_document_misreads_ordinary_files() {
    let unchecked = |file: &File| ::gltf::Gltf::from_slice_without_validation(&file.glb());
    for name in ["draco", "meshopt", "webp"] {
        let bytes = std::fs::read(data(&format!("readers/models/{name}.glb"))).unwrap();
        assert!(::gltf::Gltf::from_slice(&bytes).is_err(), "{name}");
    }
    let wrong = unchecked(&File::new().with("/nodes/0/mesh", json!(7))).unwrap();
    assert!(catch_panic(|| Ok(wrong.nodes().next().unwrap().mesh().is_some())).is_err());

    let pointer = json!([{"samplers": [], "channels": [{"sampler": 0, "target": {"path": "pointer"}}]}]);
    for (path, value) in [("/scenes", json!([{"nodes": [0]}, {"name": "empty"}])), ("/animations", pointer)] {
        let file = File::new().with(path, value);
        assert!(unchecked(&file).is_err() && file.read().0 == File::new().load(), "{path}");
    }

    let tiles = |x: f64| {
        let nodes =
            json!([{"mesh": 0, "translation": [x, 0, 0]}, {"mesh": 0, "translation": [x + 0.125, 0, 0]}]);
        File::new().with("/nodes", nodes).with("/scenes/0/nodes", json!([0, 1]))
    };
    let places =
        Vec::from_iter(unchecked(&tiles(6e6)).unwrap().nodes().map(|node| node.transform().matrix()));
    assert!(places[0] == places[1] && tiles(6e6).load() == tiles(0.0).load());

    let mut file = File::new();
    let indices = file.accessor("SCALAR", 5121, 0, &[]);
    let empty = json!({"attributes": {"POSITION": 0}, "indices": indices});
    push(&mut file.json["meshes"][0]["primitives"], empty);
    let document = unchecked(&file).unwrap();
    let elements = || {
        ::gltf::accessor::Iter::<u8>::new(document.accessors().nth(indices).unwrap(), |_| Some(&file.bytes))
    };
    assert!(!cfg!(debug_assertions) || catch_panic(|| Ok(elements().is_some())).is_err());
    assert_eq!(file.load(), File::new().load());
}
