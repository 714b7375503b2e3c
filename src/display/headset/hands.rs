//! Where each controller is, and whether its own trigger is pulled.

use glam::{DQuat, DVec3};
use openxr as xr;

use super::view;

/// A controller whose place is known.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Hand {
    /// Its tip in LOCAL space, in metres. It aims along -z.
    pub orientation: DQuat,
    pub position: DVec3,
    pub trigger: bool,
}

/// The actions of one hand.
pub(super) struct HandActions {
    pub aim: xr::Action<xr::Posef>,
    pub throw: xr::Action<bool>,
    space: xr::Space,
}

impl HandActions {
    /// `hand` is `left` or `right`.
    pub fn new(session: &xr::Session<xr::Vulkan>, set: &xr::ActionSet, hand: &str) -> xr::Result<Self> {
        let aim = set.create_action(&format!("{hand}_aim"), &format!("Point with the {hand} hand"), &[])?;
        let throw =
            set.create_action(&format!("{hand}_throw"), &format!("Throw with the {hand} hand"), &[])?;
        Ok(Self { space: aim.create_space(session, xr::Path::NULL, xr::Posef::IDENTITY)?, aim, throw })
    }

    /// The hand in `local` space at `time`, as of the last sync. None while it is off or its place is not known.
    pub fn read(
        &self,
        session: &xr::Session<xr::Vulkan>,
        local: &xr::Space,
        time: xr::Time,
    ) -> xr::Result<Option<Hand>> {
        let (location, trigger) =
            (self.space.locate(local, time)?, self.throw.state(session, xr::Path::NULL)?);
        let valid = xr::SpaceLocationFlags::ORIENTATION_VALID | xr::SpaceLocationFlags::POSITION_VALID;
        let hand = Hand {
            orientation: view::orientation(location.pose),
            position: view::position(location.pose),
            trigger: trigger.is_active && trigger.current_state,
        };
        let is_usable = hand.orientation.is_finite() && hand.position.is_finite();
        Ok((location.location_flags.contains(valid) && is_usable).then_some(hand))
    }
}
