//! What the show does with a direction in the cabin: it throws a beacon that way, or finds the light from there.

use glam::{DQuat, DVec3};

use crate::objects::{Figure, Throw};
use crate::render::{Scene, cabin_from_rest};
use crate::settings::Settings;
use crate::spacetime::{LightPath, Pose};

/// Where the model of the hole stands, in metres from a head that looks straight ahead.
const MODEL_PLACE: DVec3 = DVec3::new(-0.4, -0.24, -0.95);
/// Where a throw by no hand starts, in M from a camera that looks straight ahead.
pub(super) const UNHANDED_START: DVec3 = DVec3::new(0.4, -0.75, -2.5);

/// `from` is in M, and `speed` is a share of light's.
pub(super) fn throw_in_cabin(from: DVec3, direction: DVec3, speed: f64) -> Throw {
    let rest_from_cabin = cabin_from_rest().transpose();
    Throw { from: rest_from_cabin * from, velocity: rest_from_cabin * direction.normalize_or_zero() * speed }
}

/// The path of the light that a camera sees along `gaze`.
pub fn light_path(settings: &Settings, pose: Pose, gaze: DVec3) -> LightPath {
    LightPath::trace(&pose, cabin_from_rest().transpose() * gaze, Scene::still(settings, pose).disc_rims())
}

/// The model of the hole, if the settings show it, for a head at the origin that faces `ahead`.
pub(super) fn model(settings: &Settings, pose: Pose, ahead: DQuat, gaze: DVec3) -> Option<Figure> {
    (settings.teaching.model && settings.has_light_paths()).then(|| {
        let (disc, path) = (Scene::still(settings, pose).disc_rims(), light_path(settings, pose, gaze));
        Figure::model(pose.station.kerr(), disc, &path, ahead, ahead * MODEL_PLACE)
    })
}
