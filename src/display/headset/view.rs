//! Poses and fields of view, between OpenXR's types and ours.

use glam::{DQuat, DVec3, Quat, Vec3};
use openxr as xr;

/// Both eyes' views, if the runtime knows where the head is.
pub(super) fn tracked(flags: xr::ViewStateFlags, views: &[xr::View]) -> Option<[xr::View; 2]> {
    let valid = flags.contains(xr::ViewStateFlags::ORIENTATION_VALID | xr::ViewStateFlags::POSITION_VALID);
    <[xr::View; 2]>::try_from(views).ok().filter(|views| valid && views.iter().all(is_usable))
}

/// Some runtimes call a view valid before they have filled it in.
fn is_usable(view: &xr::View) -> bool {
    let [left, right, up, down] = tangents(view.fov);
    // A zero quaternion normalises to NaN.
    orientation(view.pose).is_finite() && position(view.pose).is_finite() && left < right && down < up
}

pub(super) fn orientation(pose: xr::Posef) -> DQuat {
    let xr::Quaternionf { x, y, z, w } = pose.orientation;
    let raw = Quat::from_xyzw(x, y, z, w).as_dquat();
    raw / raw.length()
}

pub(super) fn position(pose: xr::Posef) -> DVec3 {
    Vec3::new(pose.position.x, pose.position.y, pose.position.z).as_dvec3()
}

/// Left, right, up and down. No two need be alike.
pub(super) fn tangents(fov: xr::Fovf) -> [f64; 4] {
    [fov.angle_left, fov.angle_right, fov.angle_up, fov.angle_down].map(|angle| f64::from(angle).tan())
}

/// A pose that the runtime accepts, if these make one.
pub(super) fn pose(orientation: DQuat, position: DVec3) -> Option<xr::Posef> {
    let (turn, place) = ((orientation / orientation.length()).as_quat(), position.as_vec3());
    (turn.is_finite() && place.is_finite()).then_some(xr::Posef {
        orientation: xr::Quaternionf { x: turn.x, y: turn.y, z: turn.z, w: turn.w },
        position: xr::Vector3f { x: place.x, y: place.y, z: place.z },
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use xr::ViewStateFlags as Flags;

    fn quest_3() -> xr::View {
        let [angle_left, angle_right, angle_up, angle_down] = [-54.0, 40.0, 44.0, -55.0].map(f32::to_radians);
        xr::View {
            pose: xr::Posef::IDENTITY,
            fov: xr::Fovf { angle_left, angle_right, angle_up, angle_down },
        }
    }

    #[test]
    fn all_four_angles_are_kept() {
        for (tangent, expected) in tangents(quest_3().fov).into_iter().zip([-1.3764, 0.8391, 0.9657, -1.4281])
        {
            assert!((tangent - expected).abs() < 1e-4);
        }
    }

    #[test]
    fn nothing_is_tracked_without_both_flags_and_two_whole_views() {
        let (valid, good) = (Flags::ORIENTATION_VALID | Flags::POSITION_VALID, quest_3());
        assert!(tracked(valid, &[good, good]).is_some());
        assert!(tracked(Flags::ORIENTATION_VALID, &[good, good]).is_none());
        assert!(tracked(Flags::POSITION_VALID, &[good, good]).is_none());
        assert!(tracked(valid, &[good]).is_none());
        assert!(tracked(valid, &[good, xr::View { pose: Default::default(), ..good }]).is_none());
        assert!(tracked(valid, &[good, xr::View { fov: Default::default(), ..good }]).is_none());
    }

    #[test]
    fn a_canted_pose_comes_back_whole() {
        let (turn, place) =
            (DQuat::from_rotation_y(0.2) * DQuat::from_rotation_z(0.4), DVec3::new(0.03, 1.6, -0.2));
        let raw = pose(turn * 2.0, place).unwrap();
        assert!(orientation(raw).abs_diff_eq(turn, 1e-6) && position(raw).abs_diff_eq(place, 1e-6));
        assert!(pose(DQuat::NAN, place).is_none());
    }
}
