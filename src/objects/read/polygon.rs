//! Cuts a face into triangles, whether it is convex or not.

use anyhow::{Result, ensure};
use glam::{DVec2, DVec3};

/// The most corners of a concave face. Cutting one can take time that grows with their square.
const MOST_CONCAVE_CORNERS: usize = 5_000;

/// The triangles of the face with these `corners`, as places in that list.
pub fn triangles(corners: &[DVec3]) -> Result<Vec<u32>> {
    let count = corners.len();
    let fan = || Vec::from_iter((2..count as u32).flat_map(|last| [0, last - 1, last]));
    if count <= 3 {
        return Ok(fan());
    }
    let from_first = |index: usize| corners[index] - corners[0];
    let area: DVec3 = (2..count).map(|last| from_first(last - 1).cross(from_first(last))).sum();
    let Some(normal) = area.try_normalize() else { return Ok(fan()) };
    // Seen along its normal, the face runs anticlockwise.
    let across = normal.any_orthonormal_vector();
    let flatten =
        |index| DVec2::new(from_first(index).dot(across), from_first(index).dot(normal.cross(across)));
    let flat = Vec::from_iter((0..count).map(flatten));
    let turns_left = |index: usize| {
        let [a, b, c] = [0, 1, 2].map(|step| flat[(index + step) % count]);
        (b - a).perp_dot(c - b) > 0.0
    };
    if (0..count).all(turns_left) {
        return Ok(fan());
    }
    ensure!(
        count <= MOST_CONCAVE_CORNERS,
        "a concave face has {count} corners, and the limit is {MOST_CONCAVE_CORNERS}; export it as triangles"
    );
    let mut triangles = Vec::new();
    earcut::Earcut::new().earcut(flat.iter().map(|point| point.to_array()), &[], &mut triangles);
    Ok(triangles)
}
