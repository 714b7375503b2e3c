//! Grids in a file, so that a known tour needs no tracing. `docs/manual/formats.md` gives the layout.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use bytemuck::{Pod, Zeroable};

use super::chart::{COLUMN_PATCHES, OUTER_ROWS, ROW_PATCHES};
use super::trace::shared_knots;
use super::{Axis, Grid, Node, layers};
use crate::files::write_atomically;
use crate::spacetime::{Reach, Station};

const MAGIC: &[u8; 16] = b"kerrscope grids\n";
const VERSION: u32 = 1;

/// A grid, with what it was traced for.
pub type Baked = ((Node, Reach), Grid);

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Header {
    /// Spin, radius and inclination.
    station: [f64; 3],
    node: [u16; 3],
    /// The disc's radius, or 0 for the sky alone.
    reach: u16,
    columns: u16,
    rows: u16,
    rays: u32,
}

fn coordinates(node: Node) -> [f64; 3] {
    let station = node.station();
    [station.spin, station.radius, station.inclination]
}

/// Writes the file whole or not at all.
pub fn save(path: &Path, grids: &[Baked]) -> Result<()> {
    write_atomically(path, &encode(grids)).with_context(|| format!("cannot write {}", path.display()))
}

/// The grids of a file, or why they cannot be trusted.
pub fn load(path: &Path) -> Result<Vec<Baked>> {
    let grids = std::fs::read(path).map_err(Into::into).and_then(|bytes| decode(&bytes));
    grids.with_context(|| format!("{} cannot be used (make it anew with `kerrscope bake`)", path.display()))
}

fn encode(grids: &[Baked]) -> Vec<u8> {
    let mut bytes = [MAGIC.as_slice(), &VERSION.to_le_bytes()].concat();
    for &((node, reach), ref grid) in grids {
        let (columns, rows) = (grid.columns.knots(), grid.rows.knots());
        let header = Header {
            station: coordinates(node),
            node: node.0,
            reach: if let Reach::Disc(radius) = reach { radius } else { 0 },
            columns: columns.len() as u16,
            rows: rows.len() as u16,
            rays: grid.rays as u32,
        };
        bytes.extend(bytemuck::bytes_of(&header));
        bytes.extend_from_slice(bytemuck::cast_slice(&[columns, rows].concat()));
        bytes.extend_from_slice(bytemuck::cast_slice(&grid.values));
    }
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

fn take<T: Pod>(bytes: &mut &[u8], count: usize) -> Result<Vec<T>> {
    Ok(bytemuck::pod_collect_to_vec(bytes.split_off(..count * size_of::<T>()).context("it is cut short")?))
}

fn decode(bytes: &[u8]) -> Result<Vec<Baked>> {
    ensure!(bytes.starts_with(MAGIC), "it is not a file of grids");
    let (body, checksum) = bytes.split_last_chunk().context("it is cut short")?;
    let mut left = body.get(MAGIC.len()..).context("it is cut short")?;
    let version = take::<u32>(&mut left, 1)?[0];
    ensure!(version == VERSION, "it has format version {version}, and this program reads {VERSION}");
    ensure!(crc32fast::hash(body) == u32::from_le_bytes(*checksum), "it is damaged");

    let mut grids = Vec::new();
    while !left.is_empty() {
        let header = take::<Header>(&mut left, 1)?[0];
        let (node, reach) =
            (Node(header.node), if header.reach == 0 { Reach::SkyOnly } else { Reach::Disc(header.reach) });
        let in_place =
            || coordinates(node).iter().zip(header.station).all(|(ours, its)| (ours - its).abs() < 1e-9);
        ensure!(node.exists() && in_place(), "it is stale: its stations are not this program's");
        let columns =
            Axis::new(take(&mut left, header.columns.into())?, &COLUMN_PATCHES).context("it is damaged")?;
        let rows = Axis::new(take(&mut left, header.rows.into())?, &ROW_PATCHES).context("it is damaged")?;
        let row_patches = if reach == Reach::SkyOnly { 1 } else { 2 };
        ensure!(columns.patches().count() == 2 && rows.patches().count() == row_patches, "it is damaged");
        let values = take(&mut left, columns.len() * rows.len() * layers(reach))?;
        grids.push(((node, reach), Grid { columns, rows, values, rays: header.rays as usize }));
    }
    // One grid traced afresh shows whether the chart and the physics are still those that made the file.
    if let Some(((node, reach), grid)) = grids.last() {
        ensure!(
            grid.agrees_with(&Grid::trace(node.station(), *reach), node.station()),
            "it is stale: this program traces other rays"
        );
    }
    Ok(grids)
}

impl Grid {
    /// Whether nine in ten of the rays that both grids hold agree to a thousandth, in the sky and the disc that they
    /// show. Rays at the shadow's edge magnify rounding, so they cannot all be required to.
    fn agrees_with(&self, other: &Self, station: Station) -> bool {
        let on_disc = 0.05..station.kerr().innermost_stable_orbit().recip() as f32;
        let [columns, rows] = shared_knots(&self.columns, &self.rows, Some(other)).map(|axis| {
            Vec::from_iter(axis.into_iter().enumerate().filter_map(|(ours, its)| Some((ours, its?))))
        });
        let layers = self.layers();
        let same = |&(&(c0, c1), &(r0, r1)): &(&(usize, usize), &(usize, usize))| {
            let pairs = self.ray_at(c0, r0, layers).iter().zip(other.ray_at(c1, r1, layers)).enumerate();
            let is_shown =
                |layer, u| if layer == 0 { self.rows.texel(r0) < OUTER_ROWS } else { on_disc.contains(&u) };
            pairs
                .filter(|&(layer, (_, b))| is_shown(layer, b.x))
                .all(|(_, (a, b))| a.abs_diff_eq(*b, 1e-3 * b.length().max(1.0)))
        };
        let agreeing =
            columns.iter().flat_map(|column| rows.iter().map(move |row| (column, row))).filter(same).count();
        10 * agreeing >= 9 * columns.len() * rows.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn baked() -> Vec<Baked> {
        let keys = [(Node([3, 200, 5]), Reach::SkyOnly), (Node([50, 220, 20]), Reach::Disc(20))];
        keys.map(|(node, reach)| ((node, reach), Grid::trace(node.station(), reach))).into()
    }

    #[test]
    fn grids_come_back_whole() {
        assert_eq!(decode(&encode(&baked())).unwrap(), baked());
    }

    #[test]
    fn any_damage_is_detected() {
        let (bytes, mut random) = (encode(&baked()), fastrand::Rng::with_seed(9));
        for round in 0..200 {
            let (mut damaged, at) =
                (bytes.clone(), random.usize(..if round < 100 { 80 } else { bytes.len() }));
            damaged[at] ^= random.u8(1..);
            assert!(decode(&damaged).is_err() && decode(&bytes[..at]).is_err(), "at byte {at}");
        }
    }

    #[test]
    fn grids_of_other_physics_are_stale() {
        let mut grids = baked();
        grids[1].1.values.iter_mut().for_each(|value| *value *= 1.01);
        assert!(decode(&encode(&grids)).unwrap_err().to_string().contains("stale"));
    }
}
