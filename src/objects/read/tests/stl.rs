use super::*;

const TEXT: &str = "solid part\n facet normal 0 -1 0\n  outer loop\n   vertex 0 0 0\n   vertex 2.0e+000 0 0\n   \
                    vertex 0 0 1\n  endloop\n endfacet\nendsolid part\n";

/// The triangle of `TEXT`.
fn binary(header: &[u8], count: u32, attribute: u16) -> Vec<u8> {
    let floats = [0f32, -1.0, 0.0, 0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 0.0, 1.0].map(f32::to_le_bytes);
    [
        header,
        &vec![b' '; 80 - header.len()],
        &count.to_le_bytes(),
        floats.as_flattened(),
        &attribute.to_le_bytes(),
    ]
    .concat()
}

#[test]
fn text_and_binary_files_give_one_upright_mesh() {
    let folder = Folder::new();
    let mesh = load(&folder.save("a.stl", TEXT));
    assert!(mesh.vertices[2].position.y > 0.4 && areas(&mesh).sum::<Vec3>().normalize() == Vec3::Z);
    for bytes in [
        format!("\u{feff}\r\n{}", TEXT.to_uppercase().replace('\n', "\r\n")).into_bytes(),
        TEXT.replace(" part", "").into_bytes(),
        binary(b"", 1, 0),
        binary(b"solid part", 1, 0),
        binary(b"solid part", 0, 0),
        [binary(b"solid part", 1, 0), vec![0; 100]].concat(),
    ] {
        assert_eq!(load(&folder.save("A.STL", bytes)), mesh);
    }
}

#[test]
fn a_face_has_its_colour_in_either_convention() {
    let colour =
        |header: &[u8], bits| load(&Folder::new().save("a.stl", binary(header, 1, bits))).vertices[0].colour;
    assert_eq!([colour(b"", 0x801f), colour(b"COLOR=\x7f\x7f\x7f", 0x801f)], [Vec3::Z, Vec3::X]);
    assert_eq!([0x001f, 0x8000].map(|bits| colour(b"COLOR=\0\xff\0\xff", bits)), [Vec3::X, Vec3::Y]);
}

#[test]
fn broken_files_are_refused_before_their_count_is_believed() {
    assert!(refusal("a.stl", binary(b"solid", u32::MAX, 0)).contains("holds 1 of 4294967295 triangles"));
    assert!(refusal("a.stl", &TEXT[..TEXT.find("endloop").unwrap()]).contains("cut short"));
    assert!(refusal("a.stl", TEXT.replace("0 0 1", "0 1")).contains("line 6"));
    assert!(
        refusal("a.stl", [binary(b"", 0, 0), vec![0; 50 * 250_000]].concat()).contains("limit is 250000")
    );
}

#[test]
fn only_the_numbers_need_be_decoded() {
    let folder = Folder::new();
    let named = windows_1252(&TEXT.replace("part", "pièce"));
    assert_eq!(load(&folder.save("a.stl", named)), load(&folder.save("a.stl", TEXT)));
    assert!(
        refusal("a.stl", windows_1252(&TEXT.replace("2.0", "–2.0")))
            .contains("line 5: the text is not UTF-8")
    );
    assert!(refusal("a.stl", utf16_without_a_mark(TEXT)).contains("line 1: the text is not UTF-8"));
}

/// When this fails, the crate may have become fit to replace our reader.
#[test]
fn the_stl_io_crate_misreads_ordinary_files() {
    let by_crate = |bytes: &[u8]| stl_io::read_stl(&mut Cursor::new(bytes));
    let count = |bytes: &[u8]| load(&Folder::new().save("a.stl", bytes)).triangles.len();
    assert_eq!(by_crate(&binary(b"", 1, 0x801f)).unwrap(), by_crate(&binary(b"", 1, 0)).unwrap());

    let two_solids = TEXT.repeat(2).into_bytes();
    assert_eq!((by_crate(&two_solids).unwrap().faces.len(), count(&two_solids)), (1, 2));
    for bytes in [binary(b"solid part\n", 1, 0), TEXT.replace(" part", "").into(), TEXT.to_uppercase().into()]
    {
        assert!(by_crate(&bytes).is_err() && count(&bytes) == 1);
    }
    assert!(!by_crate(TEXT.replace("0 0 1", "0 1").as_bytes()).unwrap_err().to_string().contains('6'));
}
