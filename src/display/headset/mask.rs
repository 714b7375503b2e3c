//! The part of each eye's image that the lens shows.

use glam::Vec2;
use openxr as xr;

use super::STEREO;

/// The visible mesh of `eye` as a triangle list in tangent space; empty where the runtime does not know it.
pub(super) fn visible_triangles(session: &xr::Session<xr::Vulkan>, eye: usize) -> Vec<Vec2> {
    if session.instance().exts().khr_visibility_mask.is_none() {
        return Vec::new();
    }
    let kind = xr::VisibilityMaskTypeKHR::VISIBLE_TRIANGLE_MESH;
    let mask = session.get_visibility_mask_khr(STEREO, eye as u32, kind);
    mask.ok().and_then(|mask| unindexed(&mask)).unwrap_or_default()
}

/// Whether the mesh lies within a view of these `tangents`. One that does not was made for another field of
/// view, as Monado's is when a headset's field changes, and would hide what should be seen.
pub(super) fn fits(triangles: &[Vec2], tangents: [f64; 4]) -> bool {
    const SLACK: f32 = 0.02;
    let [left, right, up, down] = tangents.map(|tangent| tangent as f32);
    let (low, high) = (Vec2::new(left, down) - SLACK, Vec2::new(right, up) + SLACK);
    triangles.iter().all(|&corner| corner.cmpge(low).all() && corner.cmple(high).all())
}

/// A faulty mesh is dropped whole, since part of one would leave holes in the picture.
fn unindexed(mask: &xr::VisibilityMask) -> Option<Vec<Vec2>> {
    let corner = |&index: &u32| {
        mask.vertices.get(index as usize).map(|v| Vec2::new(v.x, v.y)).filter(|corner| corner.is_finite())
    };
    mask.indices.len().is_multiple_of(3).then(|| mask.indices.iter().map(corner).collect())?
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mesh(indices: &[u32]) -> Option<Vec<Vec2>> {
        let vertices =
            [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (f32::NAN, 0.0)].map(|(x, y)| xr::Vector2f { x, y });
        unindexed(&xr::VisibilityMask { vertices: vertices.to_vec(), indices: indices.to_vec() })
    }

    #[test]
    fn indices_are_resolved() {
        assert_eq!(mesh(&[2, 0, 1]), Some(vec![Vec2::Y, Vec2::ZERO, Vec2::X]));
    }

    #[test]
    fn a_mesh_for_another_field_of_view_does_not_fit() {
        let triangle = [Vec2::new(-0.92, -0.99), Vec2::new(0.92, -0.99), Vec2::new(0.0, 0.99)];
        assert!(fits(&triangle, [-0.92, 0.92, 0.99, -0.99]));
        assert!(!fits(&triangle, [-1.38, 0.84, 0.97, -1.43]));
    }

    #[test]
    fn a_faulty_mesh_is_dropped() {
        assert_eq!([mesh(&[0, 1]), mesh(&[0, 1, 9]), mesh(&[0, 1, 3])], [None, None, None]);
    }
}
