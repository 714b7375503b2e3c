//! Where the wearer looks, in a headset that tracks eyes (`XR_EXT_eye_gaze_interaction`).

use glam::DQuat;
use openxr as xr;

use super::view;

const PROFILE: &str = "/interaction_profiles/ext/eye_gaze_interaction";
const POSE: &str = "/user/eyes_ext/input/gaze_ext/pose";

pub(super) struct GazeAction {
    space: xr::Space,
    _action: xr::Action<xr::Posef>,
}

impl GazeAction {
    /// Adds the action to a `set` that is not attached yet. None if the runtime refuses it.
    pub fn new(session: &xr::Session<xr::Vulkan>, set: &xr::ActionSet) -> Option<Self> {
        let instance = session.instance();
        let bind = || -> xr::Result<Self> {
            let action = set.create_action("gaze", "Where the eyes look", &[])?;
            let binding = xr::Binding::new(&action, instance.string_to_path(POSE)?);
            instance.suggest_interaction_profile_bindings(instance.string_to_path(PROFILE)?, &[binding])?;
            let space = action.create_space(session, xr::Path::NULL, xr::Posef::IDENTITY)?;
            Ok(Self { space, _action: action })
        };
        bind().inspect_err(|error| tracing::debug!("the runtime refuses to track the eyes: {error}")).ok()
    }

    /// The turn in `local` space that takes -z to the gaze at `time`, as of the last sync.
    ///
    /// None with no tracker, in a blink, or while the tracker is unsure. The picture needs no gaze, so an error
    /// counts as none too.
    pub fn read(&self, local: &xr::Space, time: xr::Time) -> Option<DQuat> {
        let location = self.space.locate(local, time).ok()?;
        // A runtime sets only the first of these for a gaze that it does not trust.
        let trusted = xr::SpaceLocationFlags::ORIENTATION_VALID | xr::SpaceLocationFlags::ORIENTATION_TRACKED;
        location
            .location_flags
            .contains(trusted)
            .then(|| view::orientation(location.pose))
            .filter(|turn| turn.is_finite())
    }
}
