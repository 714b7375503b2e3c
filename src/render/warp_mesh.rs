//! Reads a warp mesh in Paul Bourke's format, which says where each part of a dome master goes in a projector's picture.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2};

use super::warp_formats::other_format;
use crate::files::text;

/// Real meshes have some thousands.
const MOST_NODES: usize = 1_000_000;
const MOST_FILE_BYTES: u64 = 128 << 20;
/// Enough to tell a file's format.
const PEEKED_BYTES: u64 = 4096;
/// Shapes that differ by less than this share count as one, as 1366x768 and 16:9 do.
const SHAPE_TOLERANCE: f32 = 0.01;

/// The `Node` of `shaders/present/warp.vert`.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub struct Node {
    /// In the projector's picture, from its centre, with y up. The picture is 2 high.
    pub place: Vec2,
    /// In the dome master, from 0 to 1, with v up.
    pub source: Vec2,
    pub brightness: f32,
}

impl Node {
    /// The format marks a node that is not to be drawn with a negative brightness, or a source outside the master.
    fn is_used(&self) -> bool {
        self.brightness >= 0.0 && self.source.min_element() >= 0.0 && self.source.max_element() <= 1.0
    }
}

#[derive(Debug, PartialEq)]
pub struct WarpMesh {
    pub nodes: Vec<Node>,
    /// Three for each triangle.
    pub indices: Vec<u32>,
}

impl WarpMesh {
    pub fn load(path: &Path) -> Result<Self> {
        let size = path.metadata().map_or(0, |about| about.len());
        let read = || {
            ensure!(
                size <= MOST_FILE_BYTES,
                "{} is far too large for a warp mesh; check its name",
                path.display()
            );
            Self::parse(&text::read(path)?).map_err(|error| anyhow!("{}, {error:#}", path.display()))
        };
        read().map_err(|error| {
            let mut start = Vec::new();
            // A pipe cannot be read twice.
            if path.is_file() {
                let _ = File::open(path).and_then(|file| file.take(PEEKED_BYTES).read_to_end(&mut start));
            }
            other_format(&start).map_or(error, |format| {
                anyhow!(
                    "{} is {format}; export the warp as a mesh in Paul Bourke's format, which is text and \
                     often ends in .data",
                    path.display()
                )
            })
        })
    }

    /// The width, for a height of 1, of the picture that the mesh was made for.
    fn width_per_height(&self) -> f32 {
        self.nodes.iter().fold(0.0, |most, node| node.place.x.abs().max(most))
    }

    /// The shape of that picture, such as `16:9`.
    pub fn shape(&self) -> String {
        shape_name(self.width_per_height())
    }

    /// What to tell the operator, if the mesh was made for another shape than that of one eye's `picture`.
    pub fn misfit(&self, picture: UVec2) -> Option<String> {
        let (own, given) = (self.width_per_height(), picture.x as f32 / picture.y.max(1) as f32);
        // A mesh that reaches no corner, as a round one does not, suits any picture that holds it.
        let is_at_corner =
            |node: &Node| (node.place.abs() / Vec2::new(own, 1.0)).min_element() > 1.0 - SHAPE_TOLERANCE;
        let outcome = if own > given * (1.0 + SHAPE_TOLERANCE) {
            "the dome's sides are cut off"
        } else if own < given * (1.0 - SHAPE_TOLERANCE) && self.nodes.iter().any(is_at_corner) {
            "the picture's sides stay black"
        } else {
            return None;
        };
        Some(format!(
            "the warp mesh is for a picture of {}, but this one is {}x{}, which is {}, so {outcome}; use a size \
             such as {:.0}x{}, or a mesh made for this projector",
            self.shape(),
            picture.x,
            picture.y,
            shape_name(given),
            own * picture.y as f32,
            picture.y
        ))
    }

    /// An error begins with its line.
    fn parse(text: &str) -> Result<Self> {
        let numbered = (1..).zip(text.lines().map(|line| line.split('#').next().unwrap_or_default().trim()));
        let mut lines = numbered.filter(|(_, line)| !line.is_empty());
        let mut next = |wanted: &str| {
            lines.next().with_context(|| {
                format!("line {}: the file ends before {wanted}; copy it again", text.lines().count().max(1))
            })
        };
        let (number, line) = next("the mesh's type")?;
        let is_polar = match numbers(
            number,
            line,
            "the type that opens a mesh in Paul Bourke's format, which is 2",
        )? {
            [2.0] => false,
            [1.0] => true,
            [other] => bail!(
                "line {number}: type {other} is not for a dome master; export a mesh of type 2, for fisheye pictures"
            ),
        };
        let (number, line) = next("the mesh's size")?;
        let size: [f32; 2] = numbers(number, line, "the mesh's size, such as 100 60")?;
        let is_sound = size.iter().all(|side| side.fract() == 0.0 && *side >= 2.0)
            && size[0] * size[1] <= MOST_NODES as f32;
        ensure!(
            is_sound,
            "line {number}: the size must be two whole numbers from 2 up, for {MOST_NODES} nodes at most"
        );
        let [across, down] = size.map(|side| side as usize);

        let mut nodes = Vec::new();
        while nodes.len() < across * down {
            let (number, line) = next(&format!("node {} of {across} by {down}", nodes.len() + 1))?;
            let [x, y, u, v, brightness] = numbers(number, line, "five numbers: x y u v brightness")?;
            nodes.push(Node { place: Vec2::new(x, y), source: Vec2::new(u, v), brightness });
        }
        if let Ok((extra, _)) = next("") {
            bail!(
                "line {extra}: there are more nodes than the {across} by {down} of line {number}; mend that size"
            );
        }
        // Some programs list the nodes row by row, and some column by column. Read wrongly, the mesh folds on itself.
        let run = if enclosed_area(&nodes, down) > enclosed_area(&nodes, across) { down } else { across };
        let indices = triangles(&nodes, run, is_polar);
        ensure!(
            !indices.is_empty(),
            "line {number}: no part of this mesh is drawn; u and v must be from 0 to 1, and brightness 0 or more"
        );
        Ok(Self { nodes, indices })
    }
}

fn shape_name(width_per_height: f32) -> String {
    let usual = [(1.0, 1.0), (5.0, 4.0), (4.0, 3.0), (3.0, 2.0), (16.0, 10.0), (16.0, 9.0), (2.0, 1.0)];
    let is_same = |(width, height): &(f32, f32)| {
        (width_per_height * height / width - 1.0).abs() < SHAPE_TOLERANCE / 2.0
    };
    let found = usual.into_iter().find(is_same);
    found.map_or_else(|| format!("{width_per_height:.2}:1"), |(width, height)| format!("{width}:{height}"))
}

fn numbers<const COUNT: usize>(number: usize, line: &str, wanted: &str) -> Result<[f32; COUNT]> {
    text::ensure_decoded(line).with_context(|| format!("line {number}"))?;
    let fields = line.split([' ', '\t', ',', ';']).filter(|field| !field.is_empty());
    let values: Option<Vec<f32>> = fields
        .take(COUNT + 1)
        .map(|field| field.parse().ok().filter(|value: &f32| value.is_finite()))
        .collect();
    let shown = || String::from_iter(line.chars().take(60));
    values.and_then(|values| values.try_into().ok()).with_context(|| {
        format!(
            "line {number}: {:?} should be {wanted}, with decimal points; mend it, or export the mesh again",
            shown()
        )
    })
}

/// Twice the area that the cells cover if `run` nodes make a row. Cells that are turned over count against the rest.
fn enclosed_area(nodes: &[Node], run: usize) -> f32 {
    let cell = |first: usize| {
        let [a, b, c, d] = [0, 1, run, run + 1].map(|offset| nodes[first + offset].place);
        (d - a).perp_dot(c - b)
    };
    (0..nodes.len() - run).filter(|first| (first + 1) % run != 0).map(cell).sum::<f32>().abs()
}

/// Two for each cell whose corners are all used. `run` nodes make a row.
fn triangles(nodes: &[Node], run: usize, is_polar: bool) -> Vec<u32> {
    let rows = nodes.len() / run;
    let at = |row: usize, column: usize| row % rows * run + column % run;
    // A polar mesh closes round its centre, along whichever way its two ends lie nearer to each other.
    let gap = |a: usize, b: usize| nodes[a].place.distance(nodes[b].place);
    let closes_rows = (0..rows).map(|row| gap(at(row, 0), at(row, run - 1))).sum::<f32>() / (rows as f32)
        < (0..run).map(|column| gap(at(0, column), at(rows - 1, column))).sum::<f32>() / run as f32;
    let mut indices = Vec::new();
    for row in 0..rows - usize::from(!is_polar || closes_rows) {
        for column in 0..run - usize::from(!is_polar || !closes_rows) {
            let corners =
                [at(row, column), at(row, column + 1), at(row + 1, column + 1), at(row + 1, column)];
            if corners.iter().all(|&corner| nodes[corner].is_used()) {
                indices.extend([0, 1, 2, 0, 2, 3].map(|corner| corners[corner] as u32));
            }
        }
    }
    indices
}

#[cfg(test)]
mod tests {
    use super::*;

    fn area(mesh: &WarpMesh) -> f32 {
        let triangle = |corners: &[u32]| {
            let [a, b, c] = [0, 1, 2].map(|corner| mesh.nodes[corners[corner] as usize].place);
            0.5 * (b - a).perp_dot(c - a).abs()
        };
        mesh.indices.chunks(3).map(triangle).sum()
    }

    fn grid(order: impl Iterator<Item = (u32, u32)>) -> String {
        format!(
            "2\n5 3\n{}",
            String::from_iter(
                order.map(|(x, y)| format!("{x} {y} 0.5 0.5 {}\n", if x + y == 0 { -1 } else { 1 }))
            )
        )
    }

    #[test]
    fn rows_or_columns_first_and_any_spacing_give_the_same_cells_less_the_unused() {
        let by_rows = grid((0..3).flat_map(|y| (0..5).map(move |x| (x, y))));
        let by_columns = grid((0..5).flat_map(|x| (0..3).map(move |y| (x, y))));
        for text in [by_rows.clone(), by_columns, by_rows.replace('\n', " \r\n\r\n").replace(' ', "\t")] {
            let mesh = WarpMesh::parse(&text).unwrap();
            assert_eq!((mesh.indices.len(), area(&mesh)), (7 * 6, 7.0));
        }
    }

    #[test]
    fn a_polar_mesh_closes_its_seam() {
        let node = |(radius, step): (u32, u32)| {
            let place = radius as f32 * Vec2::from_angle(step as f32 * std::f32::consts::TAU / 60.0);
            format!("{} {} 0.5 0.5 1\n", place.x, place.y)
        };
        let nodes =
            String::from_iter((0..3).flat_map(|radius| (0..60).map(move |step| (radius, step))).map(node));
        let drawn = area(&WarpMesh::parse(&format!("1\n60 3\n{nodes}")).unwrap());
        assert!((drawn / (4.0 * std::f32::consts::PI) - 0.998).abs() < 0.001, "{drawn}");
    }

    #[test]
    fn a_picture_of_another_shape_gets_a_notice_that_names_both() {
        let wide = "2\n2 2\n-1.77778 -1 0 0 1\n1.77778 -1 1 0 1\n-1.77778 1 0 1 1\n1.77778 1 1 1 1\n";
        let notice =
            |text: &str, width, height| WarpMesh::parse(text).unwrap().misfit(UVec2::new(width, height));
        assert_eq!([notice(wide, 1920, 1080), notice(wide, 1366, 768)], [None, None]);
        for (width, words) in
            [(128, ["16:9", "4:3", "cut off", "171x96"]), (224, ["16:9", "2.33:1", "black", "224x96"])]
        {
            let notice = notice(wide, width, 96).unwrap();
            assert!(words.iter().all(|word| notice.contains(word)), "{notice}");
        }
        let round = "2\n2 2\n-1 0 0 0 1\n0 -1 1 0 1\n0 1 0 1 1\n1 0 1 1 1\n";
        assert!(notice(round, 1920, 1080).is_none() && notice(round, 1080, 1920).is_some());
    }

    #[test]
    fn another_format_is_named() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let cases: [(&[u8], &str); 11] = [
            (b"PF\n1 1\n-1.0\n\0\0\0\0\0\0\x80\x3f\0\0\0\0", "PFM"),
            (b"PK\x03\x04\x14\0", "MPCDI"),
            (b"\x89PNG\r\n\x1a\n", "PNG"),
            (b"v/1\x01\x02\0\0\0channels", "OpenEXR"),
            (b"<?xml version='1.0'?>", "XML"),
            (b"# Blender\no Dome\nv 0 0 0\n", "OBJ"),
            (b"x;y;u;v;column;row\n0;0;0;0;0;0\n", "CSV"),
            (b"2 # a mesh that is cut short\n2 2\n", "line 2: the file ends"),
            (b"2 # 180\xb0\n2 2\n\x961 0 0 0 1\n", "line 3: the text is not UTF-8; save"),
            (b"2\0\n\x002\0 \x002\0", "line 1: the text is not UTF-8; save"),
            (b"\x01\0\0\0\x02", "binary data"),
        ];
        for (bytes, name) in cases {
            std::fs::write(&file, bytes).unwrap();
            let error = WarpMesh::load(file.path()).unwrap_err().to_string();
            assert!(error.starts_with(file.path().to_str().unwrap()) && error.contains(name), "{error}");
        }
    }

    #[test]
    fn a_broken_mesh_is_refused_with_its_line() {
        let good = "2\n2 2\n0 0 0 0 1\n1 0 1 0 1\n0 1 0 1 1\n1 1 1 1 1\n";
        for (from, to, expected) in [
            ("2\n2 2", "4\n2 2", "line 1: type 4"),
            ("2 2", "2 1e9", "line 2: the size"),
            ("1 0 1 0 1", "1 0 1 0", "line 4: \"1 0 1 0\" should be five numbers"),
            ("1 0 1 0 1", "1 0 nan 0 1", "line 4:"),
            ("1 0 1 0 1", "1 0 0,5 0 1", "line 4:"),
            ("1 1 1 1 1\n", "", "line 5: the file ends before node 4 of 2 by 2"),
            ("1 1 1 1 1\n", "1 1 1 1 1\n2 2 1 1 1", "line 7: there are more nodes"),
            ("1 1 1 1 1", "1 1 1 1 -1", "no part of this mesh"),
            (good, "", "line 1: the file ends"),
        ] {
            let error = format!("{:#}", WarpMesh::parse(&good.replacen(from, to, 1)).unwrap_err());
            assert!(error.contains(expected), "{error}");
        }
    }
}
