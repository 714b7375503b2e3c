//! Names the formats that people may take for a warp mesh in Paul Bourke's.

/// By their first bytes, or their first word.
const OTHER_FORMATS: [(&str, &str); 12] = [
    ("PF\n", "a PFM warp map, as MPCDI uses"),
    ("Pf\n", "a PFM warp map, as MPCDI uses"),
    ("PK\x03\x04", "a zip archive, such as an MPCDI file"),
    ("v/1\x01", "an OpenEXR picture"),
    ("vwf", "a VIOSO warp file"),
    ("OPENMESH", "a Scalable Display mesh"),
    ("ply\n", "a PLY model"),
    ("glTF", "a glTF model"),
    ("<", "XML, as MPCDI and mapping programs use"),
    ("{", "JSON"),
    ("[", "JSON or INI text"),
    ("version https://git-lfs", "a Git LFS pointer"),
];

/// What a file that is no such mesh is, from its `start`. None for other text.
pub fn other_format(start: &[u8]) -> Option<String> {
    let text = crate::files::text::decode(start);
    let words = || text.lines().filter_map(|line| line.split_whitespace().next());
    let first_line = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'));
    let fields =
        first_line.unwrap_or_default().split([' ', '\t', ',', ';']).filter(|field| !field.is_empty());
    let has_mark = |mark: &str| text.trim_start().starts_with(mark);
    if let Some((_, name)) = OTHER_FORMATS.iter().find(|(mark, _)| has_mark(mark)) {
        Some(name.to_string())
    } else if let Some(kind) = infer::get(start) {
        Some(format!("a file in the {} format", kind.extension().to_uppercase()))
    } else if text.contains('\0') {
        // Zeros that stand alone are UTF-16, which the mesh's own error names.
        text.contains("\0\0").then(|| "binary data".into())
    } else if words().any(|word| ["v", "vt", "mtllib"].contains(&word)) {
        Some("a Wavefront OBJ model".into())
    } else {
        (fields.take_while(|field| !field.starts_with('#')).count() >= 4)
            .then(|| "a table of points, such as CSV, with no type and size above it".into())
    }
}
