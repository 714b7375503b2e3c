//! STL files, binary or text. They are made for printers, so +z is up and every face is flat.
//!
//! The `stl_io` crate is not used. A test shows that it drops the faces' colours, takes a binary file that starts with
//! `solid` for text, reads only the first of several solids, and gives no line with an error.

use anyhow::{Context, Result, ensure};
use glam::{DVec3, Vec3};

use super::material::UNPAINTED;
use super::polygon;
use super::statements::{decode, required_numbers, statements};
use crate::maths::linear_from_srgb;
use crate::objects::mesh::check_triangles;
use crate::objects::{Mesh, Vertex};

const HEADER_BYTES: usize = 80;
/// A normal and three corners, and two bytes that may hold a colour.
const FACE_BYTES: usize = 50;

pub fn read(bytes: &[u8], mesh: &mut Mesh) -> Result<()> {
    let (header, rest) = bytes.split_at(HEADER_BYTES.min(bytes.len()));
    let binary = rest.split_first_chunk().map(|(count, faces)| (u32::from_le_bytes(*count) as usize, faces));
    // Binary files often start with "solid" too, so their length decides first.
    let fits = binary.is_some_and(|(count, faces)| count > 0 && faces.len() / FACE_BYTES == count);
    let start = decode(&bytes[..bytes.len().min(1024)]).to_ascii_lowercase();
    let is_plain = |c: char| !c.is_control() || c.is_whitespace();
    // UTF-16 without a byte-order mark counts as text, so that it is refused as such.
    let letters = start.replace('\0', "");
    let is_text = letters.trim_start().starts_with("solid")
        && (letters.contains("vertex") || start.chars().all(is_plain));
    if !fits && is_text {
        return read_text(&decode(bytes), mesh);
    }
    let (count, faces) = binary.context("it is cut short; fetch or export it again")?;
    // Programs that write to a pipe cannot go back to fill the count in.
    let count = if count == 0 { faces.len() / FACE_BYTES } else { count };
    ensure!(
        count <= faces.len() / FACE_BYTES,
        "it is cut short or is not STL, as it holds {} of {count} triangles; fetch or export it again",
        faces.len() / FACE_BYTES
    );
    check_triangles(count)?;
    let usual_colour = header.windows(9).find_map(|it| it.strip_prefix(b"COLOR=")?.first_chunk().copied());
    for face in &faces.as_chunks::<FACE_BYTES>().0[..count] {
        let (floats, attribute) = face.as_chunks::<4>();
        let point = |first: usize| Vec3::from([0, 1, 2].map(|axis| f32::from_le_bytes(floats[first + axis])));
        let colour = face_colour(u16::from_le_bytes([attribute[0], attribute[1]]), usual_colour);
        add_triangle(mesh, [3, 6, 9].map(point), colour);
    }
    Ok(())
}

/// Magics names a colour for the whole file, and marks a face's own by a clear top bit, with red in the lowest five.
/// VisCAM and SolidView mark it by a set top bit, with blue lowest.
fn face_colour(bits: u16, usual: Option<[u8; 3]>) -> Vec3 {
    let parts = Vec3::from([0, 5, 10].map(|shift| f32::from(bits >> shift & 31))) / 31.0;
    let displayed = match (usual, bits >> 15 == 1) {
        // MeshLab writes this grey, and sets the top bit of every face though each has a colour.
        (Some([0x7f, 0x7f, 0x7f]), true) if parts != Vec3::ZERO => parts,
        (Some(usual), true) => Vec3::from(usual.map(f32::from)) / 255.0,
        // Programs that only pass the header on leave every face's bits at zero.
        (Some(usual), false) if bits == 0 => Vec3::from(usual.map(f32::from)) / 255.0,
        (Some(_), false) => parts,
        (None, true) => Vec3::new(parts.z, parts.y, parts.x),
        (None, false) => return UNPAINTED,
    };
    displayed.map(linear_from_srgb)
}

fn read_text(text: &str, mesh: &mut Mesh) -> Result<()> {
    let (mut corners, mut origin) = (Vec::new(), None);
    for statement in statements(text) {
        let ((keyword, rest), line) = (statement.keyword_and_rest(&["vertex", "endloop"])?, statement.line);
        if keyword.eq_ignore_ascii_case("vertex") {
            let point = DVec3::from(required_numbers(rest, 3).with_context(|| format!("line {line}"))?.0);
            corners.push(point - *origin.get_or_insert(point));
            check_triangles((mesh.triangles.len() + corners.len()).saturating_sub(2))?;
        } else if keyword.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("end")) {
            for triangle in
                polygon::triangles(&corners).with_context(|| format!("line {line}"))?.as_chunks().0
            {
                add_triangle(mesh, triangle.map(|place| corners[place as usize].as_vec3()), UNPAINTED);
            }
            corners.clear();
        }
    }
    ensure!(corners.is_empty(), "it is cut short in the middle of a face; fetch or export it again");
    Ok(())
}

fn add_triangle(mesh: &mut Mesh, corners: [Vec3; 3], colour: Vec3) {
    let first = mesh.vertices.len() as u32;
    mesh.triangles.push([first, first + 1, first + 2]);
    // A mesh has +y up.
    let upright = corners.map(|corner| Vec3::new(corner.x, corner.z, -corner.y));
    mesh.vertices.extend(upright.map(|position| Vertex { position, colour, ..Vertex::default() }));
}
