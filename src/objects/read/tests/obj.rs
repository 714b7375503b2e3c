use glam::Vec2;
use proptest::prelude::*;

use super::*;
use crate::objects::{MOST_TRIANGLES, Transparency, Wrap};
use crate::settings::seeded_cases;

const CORNERS: &str = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n";

/// A square whose one material has these statements.
fn square(folder: &Folder, material: &str) -> (Mesh, Vec<String>) {
    folder.save("m.mtl", format!("newmtl a\n{material}\n"));
    read(&folder.save("m.obj", format!("mtllib m.mtl\n{CORNERS}usemtl a\nf 1/1 2/2 3/3 4/4\n"))).unwrap()
}

#[test]
fn a_mesh_is_centred_and_scaled_and_reads_the_same_however_it_was_written() {
    let (folder, plain) = (Folder::new(), "v 5 0 0\nv 7 0 0\nv 5 2 0\nv 5 0 2\nf 1 2 3\nf 1 2 4\n");
    let mesh = load(&folder.save("plain.obj", plain));
    assert!(mesh.triangles.len() == 2 && mesh.vertices[0].position.abs_diff_eq(-Vec3::ONE.normalize(), 1e-6));
    let windows = format!("\u{feff}{}\u{1a}", plain.replace('\n', "\r\n"));
    let spellings: [Vec<u8>; 7] = [
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.into(),
        plain.replace('\n', "\r").replace(' ', "\t").into(),
        "# C:\\models\\\nv 5 0 \\\r\n 0\nv 7,0 0 0 1\nv 5 2 0 # top\nv 5 0 2\nf 1 \\\n2 \\ \n3\nf 1 2 4#end"
            .into(),
        "v 5 0 0\nv 7 0 0\nv 5 2 0\nvn -1.#IND 0 0\nf -3//1 -2//1 -1//1\nf 1/0 2/0 4/0\nv 5 0 2".into(),
        "v 5 0 0\nv 7 0 0\nv 5 2 0\nv 5 0 2\ng\no a b\ns off\nf 1/1/1 2/2/2 3/3/3\nf 1// 2// 4//".into(),
        // Single precision cannot tell these places apart.
        "v 900000005 0 0\nv 900000007 0 0\nv 900000005 2 0\nv 900000005 0 2\nf 1 2 3\nf 1 2 4\n".into(),
    ];
    for (index, bytes) in spellings.into_iter().enumerate() {
        assert_eq!(load(&folder.save("RESAVED.OBJ", bytes)), mesh, "spelling {index}");
    }
}

#[test]
fn colours_are_read_as_one_value_or_three_and_up_to_255() {
    let folder = Folder::new();
    for (material, colour) in [
        ("Kd 0.8\nKs 0.5\nKa 0.1\nKe 0", [0.8; 3]),
        ("kd 1 0,5 0 # orange", [1.0, 0.5, 0.0]),
        ("Kd 255 51 0", [1.0, 0.2, 0.0]),
        ("Kd 0.8\nmap_Ka C:\\maps\\\nnewmtl lamp\nKd 3 3 3", [0.8; 3]),
    ] {
        let (mesh, notices) = square(&folder, material);
        assert!(mesh.vertices[0].colour.abs_diff_eq(colour.into(), 1e-6) && notices.is_empty(), "{material}");
    }
    let (mesh, notices) = square(&folder, "Kd 0 1 0\nKe 1 2");
    assert!(mesh.vertices[0].colour == Vec3::Y && notices[0].contains("m.mtl, line 3"), "{notices:?}");

    for painted in [
        "v 0 0 0 255 0 0\nv 1 0 0 0 51 0\nv 0 1 0 0 0 1",
        "v 0 0 0\nv 1 0 0\nv 0 1 0\n#MRGB ffff0000ff003300ff000001",
    ] {
        let mesh = load(&folder.save("a.obj", format!("{painted}\nf 1 2 3")));
        for (vertex, colour) in mesh.vertices.iter().zip([Vec3::X, 0.2 * Vec3::Y, Vec3::Z / 255.0]) {
            assert!(vertex.colour.abs_diff_eq(colour, 1e-6), "{painted}");
        }
    }
}

#[test]
fn a_black_surface_emits_its_own_colour() {
    let vertex = square(&Folder::new(), "Kd 0 0 0\nKe 4 2 0").0.vertices[0];
    assert!((vertex.glow * vertex.finish.emission_colour()).abs_diff_eq(Vec3::new(4.0, 2.0, 0.0), 0.02));
}

#[test]
fn a_self_lit_material_shines_with_its_picture() {
    let folder = Folder::new();
    folder.save("t.png", picture(RED, ImageFormat::Png));
    let [white, orange] =
        ["2 2 2", "1 0.5 0"].map(|light| square(&folder, &format!("Ke {light}\nmap_Kd t.png")).0.vertices[0]);
    assert_eq!((white.glow, white.texture, white.finish.emission), (2.0, 1, [0; 3]));
    assert_eq!(orange.finish.emission_texture, 1);
}

#[test]
fn a_face_without_texture_coordinates_leaves_the_others_textured() {
    let folder = Folder::new();
    folder.save("t.png", picture(RED, ImageFormat::Png));
    folder.save("m.mtl", "newmtl a\nKd 0 1 0\nmap_Kd t.png");
    let mesh =
        load(&folder.save("m.obj", format!("mtllib m.mtl\n{CORNERS}usemtl a\nf 1 2 3\nf 1/1 3/3 4/4")));
    let [bare, textured] = [0, 1].map(|face| mesh.vertices[mesh.triangles[face][1] as usize]);
    assert_eq!((bare.texture, bare.colour), (0, Vec3::Y));
    assert_eq!((textured.texture, textured.colour, textured.uv), (1, Vec3::ONE, Vec2::X));
}

#[test]
fn a_map_s_options_scale_move_and_clamp_it() {
    let folder = Folder::new();
    folder.save("2 b.png", picture(RED, ImageFormat::Png));
    for (map, top_right, wrap) in [
        ("-s 2 2 1 -o 0 0 0 2 b.png", [2.0, -1.0], Wrap::Repeat),
        ("-o 0.5 -blendu off -mm 0 1 -clamp on -bm 1 \"2 b.png\"", [1.5, 0.0], Wrap::Clamp),
        ("2 b.png -s 3 -o 0 0.25", [3.0, -0.25], Wrap::Repeat),
    ] {
        let (mesh, notices) = square(&folder, &format!("map_Kd {map}"));
        let corner = mesh.vertices[2];
        assert_eq!(
            (corner.texture, corner.uv, corner.finish.wrap),
            (1, top_right.into(), [wrap; 2]),
            "{notices:?}"
        );
    }
}

#[test]
fn a_texture_is_found_under_the_names_that_other_machines_give_it() {
    for (saved, named) in [
        ("t.png", r"D:\Work\Probe\t.png"),
        ("t.png", r"\\server\share\t.png"),
        ("t.png", "/Users/someone/Desktop/T.PNG"),
        ("my t.png", "\"my t.png\""),
        ("my t.png", "file:///C:/my%20t.png"),
        ("Textures/t.png", r".\textures\\t.png"),
        ("maps/hull/t.png", "t.png # the hull"),
        ("he\u{301}lice.png", "h\u{e9}lice.png"),
        ("t.png", "t.dds"),
    ] {
        let folder = Folder::new();
        folder.save(saved, picture(RED, ImageFormat::Png));
        let (mesh, notices) = square(&folder, &format!("map_Kd {named}"));
        assert!(notices.is_empty() && colour_of(&mesh, 1) == RED, "{named}: {notices:?}");
    }
    let folder = Folder::new();
    folder.save("dish/t.png", picture([0; 4], ImageFormat::Png));
    folder.save("hull/t.png", picture(RED, ImageFormat::Png));
    assert_eq!(colour_of(&square(&folder, r"map_Kd C:\probe\Hull\t.png").0, 1), RED);
}

#[test]
fn a_texture_may_have_any_common_format_under_any_name() {
    use ImageFormat::{Bmp, Gif, Png, Tga, Tiff, WebP};
    for format in [Png, Bmp, Tga, Tiff, WebP, Gif] {
        let folder = Folder::new();
        folder.save("t.jpg", picture(RED, format));
        assert_eq!(colour_of(&square(&folder, "map_Kd t.jpg").0, 1), RED, "{format:?}");
    }
}

#[test]
fn materials_are_found_under_the_names_that_other_machines_give_them() {
    let folder = Folder::new();
    folder.save("my m.mtl", "\u{feff}newmtl Green Paint\r\nKd 0 1 0\r\n");
    folder.save("other.mtl", "newmtl b");
    for (obj, line) in [
        ("a.obj", "\"my m.mtl\""),
        ("a.obj", "MY M.MTL"),
        ("a.obj", r"C:\Work\my m.mtl"),
        ("a.obj", "other.mtl \"my m.mtl\""),
        ("my m.obj", "before it was renamed.mtl"),
    ] {
        let path = folder.save(obj, format!("{CORNERS}usemtl Green Paint\nf 1 2 3\nmtllib {line}"));
        assert_eq!(load(&path).vertices[0].colour, Vec3::Y, "{line}");
    }
}

#[test]
fn what_is_missing_or_damaged_is_named_and_the_mesh_still_shows() {
    let folder = Folder::new();
    folder.save("download/another.obj", "");
    folder.save("download/maps/another.png", picture(RED, ImageFormat::Png));
    folder.save("cut.png", &picture(RED, ImageFormat::Png)[..40]);
    for (material, notice) in [
        ("map_Kd absent.png", "absent.png is not found"),
        ("map_Kd cut.png", "cut.png: it is damaged"),
        ("map_Kd another.png", "another.png is not found"),
        ("map_Bump b.png", "without its bump"),
    ] {
        let (mesh, notices) = square(&folder, &format!("Kd 0 1 0\n{material}"));
        assert_eq!((mesh.triangles.len(), mesh.vertices[0].colour), (2, Vec3::Y));
        assert!(notices.len() == 1 && notices[0].contains(notice), "{notices:?}");
    }
    let (_, notices) = read(&folder.save("a.obj", format!("mtllib absent.mtl\n{CORNERS}f 1 2 3"))).unwrap();
    assert!(notices[0].contains("absent.mtl"));
    let (_, notices) =
        read(&folder.save("a.obj", format!("mtllib m.mtl\n{CORNERS}usemtl hull\nf 1 2 3"))).unwrap();
    assert!(notices[0].contains("`hull` is in no MTL file"));
}

#[test]
fn opacity_comes_from_a_number_or_a_map() {
    let folder = Folder::new();
    folder.save("t.png", picture(RED, ImageFormat::Png));
    folder.save("mask.png", picture([100, 100, 100, 255], ImageFormat::Png));
    let transparency = |material| square(&folder, material).0.vertices[0].finish.transparency;
    assert_eq!([transparency("d 0.4"), transparency("Tr 0.6")], [Transparency::SeeThrough(102); 2]);
    assert_eq!(transparency("Tr 1"), Transparency::Painted);
    assert_eq!(colour_of(&square(&folder, "map_Kd t.png\nmap_d mask.png").0, 1), [255, 0, 0, 100]);
    assert_eq!(colour_of(&square(&folder, "map_Kd t.png\nmap_d t.png").0, 1), RED);
}

#[test]
fn broken_and_oversized_files_are_refused_with_the_place() {
    let huge = format!("{CORNERS}{}", "f 1 2 3 4\n".repeat(MOST_TRIANGLES / 2 + 1));
    for (text, reason) in [
        ("", "no triangles"),
        ("v 0 0 0\nv 1 x 0\n", "line 2: `1 x 0`"),
        ("v 0 0 0\nf 1 1 9\n", "line 2: vertex 9 is out of bounds"),
        ("v 0 0 0\nv nan 0 0\nv 0 1 0\nf 1 2 3\n", "not finite"),
        ("v 1 1 1\nf 1 1 1\n", "one point"),
        (&huge, "line 125009: there are at least 250001 triangles"),
    ] {
        let error = refusal("bad.obj", text);
        assert!(error.contains(reason), "{error}");
    }
}

#[test]
fn a_texture_over_the_limit_is_refused_from_its_header() {
    let (folder, mut wide) = (Folder::new(), picture(RED, ImageFormat::Bmp));
    wide[18..22].copy_from_slice(&9000u32.to_le_bytes());
    folder.save("wide.bmp", wide);
    folder.save("m.mtl", "newmtl a\nmap_Kd wide.bmp");
    let error =
        read(&folder.save("m.obj", format!("mtllib m.mtl\n{CORNERS}usemtl a\nf 1/1 2/2 3/3"))).unwrap_err();
    assert!(
        format!("{error:#}").contains("wide.bmp: it is too large; scale it down to at most 8192"),
        "{error:#}"
    );
}

#[test]
fn bytes_that_cannot_be_decoded_change_nothing_in_comments_and_matching_names() {
    let mtl = "# 20°\nnewmtl é\nKd 1 0 0 # rougeâtre\nnewmtl è\nKd 0 1 0\nmap_Ks été.png\nnewmtl à\nKd 0 0 1";
    let obj = format!("#©\nmtllib m.mtl\no Pièce\n{CORNERS}usemtl é\nf 1 2 3 # 90°\nusemtl à\nf 1 3 4");
    let (folder, plain) = (Folder::new(), Folder::new());
    folder.save("m.mtl", windows_1252(mtl));
    plain.save("m.mtl", mtl);
    let mesh = load(&folder.save("m.obj", windows_1252(&obj)));
    assert_eq!([mesh.vertices[0].colour, mesh.vertices[5].colour], [Vec3::X, Vec3::Z]);
    assert_eq!(mesh, load(&plain.save("m.obj", obj)));
}

#[test]
fn used_text_that_cannot_be_decoded_is_named_with_its_line() {
    for line in ["v –1 0 0", "v\u{a0}1 0 0", "\u{a0}v 1 0 0", "f 1\u{a0}2 3"] {
        let error = refusal("a.obj", windows_1252(&format!("{CORNERS}{line}\nf 1 2 3")));
        assert!(error.ends_with("line 9: the text is not UTF-8; save the file as UTF-8"), "{error}");
    }
    assert!(refusal("a.obj", utf16_without_a_mark(CORNERS)).contains("line 1: the text is not UTF-8"));

    let obj = |library: &str, name: &str| format!("mtllib {library}\n{CORNERS}usemtl {name}\nf 1/1 2/2 3/3");
    for (obj, mtl, place) in [
        (obj("m.mtl", "a").into(), windows_1252("newmtl a\nmap_Kd hélice.png"), "m.mtl, line 2"),
        (obj("m.mtl", "a").into(), windows_1252("newmtl a\nKd 1\u{a0}0 0"), "m.mtl, line 2"),
        (obj("m.mtl", "a").into(), utf16_without_a_mark("newmtl a"), "m.mtl, line 1"),
        (obj("m.mtl", "é").into(), windows_1252("\nnewmtl é"), "m.mtl, line 2"),
        (windows_1252(&obj("m.mtl", "é")), "newmtl é".into(), "a.obj, line 10"),
        (windows_1252(&obj("é.mtl", "a")), Vec::new(), "a.obj, line 1"),
    ] {
        let folder = Folder::new();
        folder.save("m.mtl", mtl);
        let (_, notices) = read(&folder.save("a.obj", obj)).unwrap();
        assert!(notices[0].contains(place) && notices[0].ends_with("save the file as UTF-8"), "{notices:?}");
    }
}

proptest! {
    #![proptest_config(seeded_cases())]

    /// Corners at even angles and any radii make a simple polygon, whose area has a closed form.
    #[test]
    fn a_concave_face_keeps_its_area_and_its_front(
        radii in prop::collection::vec(0.1f32..1.0, 4..20),
        turn in prop::array::uniform3(-3.0f32..3.0),
    ) {
        let (step, turn) = (std::f32::consts::TAU / radii.len() as f32, glam::Quat::from_scaled_axis(turn.into()));
        let corner = |index: usize| turn * (Vec2::from_angle(step * index as f32) * radii[index]).extend(0.0);
        let lines = (0..radii.len()).map(corner).map(|it| format!("v {} {} {}\n", it.x, it.y, it.z));
        let face = String::from_iter((1..=radii.len()).map(|number| format!(" {number}")));
        let mesh = load(&Folder::new().save("a.obj", format!("{}f{face}", String::from_iter(lines))));

        let widest = |points: Vec<Vec3>| points.iter().flat_map(|a| points.iter().map(|b| a.distance(*b))).fold(0.0, f32::max);
        let scale = widest(mesh.vertices.iter().map(|it| it.position).collect()) / widest((0..radii.len()).map(corner).collect());
        let area: f32 = (0..radii.len()).map(|i| 0.5 * radii[i] * radii[(i + 1) % radii.len()] * step.sin()).sum();
        let expected = area * scale * scale;
        prop_assert!((areas(&mesh).map(Vec3::length).sum::<f32>() / expected - 1.0).abs() < 1e-3);
        prop_assert!((areas(&mesh).sum::<Vec3>() / expected).abs_diff_eq(turn * Vec3::Z, 1e-3));
    }
}
