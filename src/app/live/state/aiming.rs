//! How the visitor and the audience are turned in the cabin, where the visitor aims, and what they throw there.

use glam::{DQuat, DVec2, DVec3};

use super::visit::FlightControl;
use super::world::World;
use crate::app::visitor::{CabinThrow, EyePlacement};
use crate::app::{ShowState, aim};
use crate::exhibit::Phase;
use crate::input::{HeadPose, HeadsetInput, Input};
use crate::render::{Props, USUAL_PUPIL_DISTANCE};
use crate::settings::{Layout, Projection, Switch};
use crate::spacetime::LightPath;
use crate::ui::Action;

/// A throw is scaled from metres to M as if the eyes were at least this far apart.
const LEAST_THROWING_SCALE: f64 = 0.4;

impl World {
    pub fn eye_placement(&self) -> EyePlacement {
        EyePlacement {
            ahead: self.state.ahead(),
            calibration: self.show.visitor.head.calibration,
            eye_distance: self.state.eye_distance,
            over_disc: self.state.disc_rims().map(|_| self.state.pose.station),
        }
    }

    pub fn audience_orientation(&self) -> DQuat {
        self.state.ahead() * self.audience.gaze.orientation()
    }

    /// The props of `state`, with the visitor's own figures.
    pub fn props(&self, state: &ShowState) -> Props {
        let (placement, visitor) = (self.eye_placement(), &self.show.visitor);
        let mut props = state.props(placement.ahead, self.aim());
        // A headset that lies on its stand has no visitor in it.
        if let Some(head) = visitor.head.pose.filter(|_| self.phase() != Phase::Attract) {
            let has_beacons = state.settings.shows_beacons();
            props.figures.extend(visitor.thrower.figures(head, has_beacons, |pose| placement.in_cabin(pose)));
            props.head = placement.in_cabin(head).position;
        }
        props
    }

    /// The path of the light at the visitor's aim, if the audience is to see it.
    pub fn light_path(&self) -> Option<LightPath> {
        let ShowState { settings, pose, .. } = &self.state;
        (settings.teaching.light_path && settings.has_light_paths())
            .then(|| aim::light_path(settings, *pose, self.aim()))
    }

    /// The wearer's head, or with no wearer the audience's camera.
    fn viewer_orientation(&self) -> DQuat {
        let wearer = self.show.visitor.head.gaze().filter(|_| self.phase() != Phase::Attract);
        self.state.ahead() * wearer.unwrap_or(self.audience.gaze).orientation()
    }

    /// Only a single camera's picture can be pointed into.
    pub(super) fn takes_pointer(&self) -> bool {
        let audience = &self.state.settings.audience;
        audience.shown_projection() == Projection::Pinhole
            && matches!(audience.stereo, Layout::Mono | Layout::Anaglyph)
    }

    /// The direction of a point in the window.
    fn direction_at(&self, pointer: Option<DVec2>) -> Option<DVec3> {
        let field = self.state.settings.camera.fov_deg.to_radians();
        let tangents = pointer.filter(|_| self.takes_pointer())? * 2.0 * (0.5 * field).tan();
        Some(self.audience_orientation() * DVec3::new(tangents.x, -tangents.y, -1.0).normalize())
    }

    /// Where the visitor points with a controller or the mouse, or else looks.
    fn aim(&self) -> DVec3 {
        let hand = self.show.visitor.thrower.pointing();
        let by_hand = hand.map(|hand| self.eye_placement().in_cabin(hand).orientation * DVec3::NEG_Z);
        by_hand
            .or_else(|| self.direction_at(self.pointer))
            .unwrap_or(self.viewer_orientation() * DVec3::NEG_Z)
    }

    /// The head in the room, while a visitor wears the headset.
    pub(super) fn wearer(&self, input: &Input) -> Option<HeadPose> {
        let is_worn = input.headset.is_some_and(HeadsetInput::may_be_watched);
        self.show.visitor.head.pose.filter(|_| is_worn && self.phase() != Phase::Attract)
    }

    /// Follows the hands, the gaze and the mouse, and gives what they throw in this step.
    pub(super) fn follow_throws(
        &mut self,
        dt: f64,
        input: &Input,
        control: FlightControl,
    ) -> Vec<CabinThrow> {
        let (wearer, cabin_from_room) = (self.wearer(input), self.eye_placement().cabin_from_room());
        self.pointer = input.pointer.filter(|_| wearer.is_none() && !self.operator.panel_open);
        let (visitor, mut throws) = (&mut self.show.visitor, Vec::new());
        if let Some(hands) = if wearer.is_some() { input.hands } else { Some([None; 2]) } {
            let is_turning = input.controller_steering.turns != 0.0;
            throws = visitor.thrower.follow_hands(dt, hands, is_turning, wearer.unwrap_or_default().position);
            for throw in &mut throws {
                (throw.from, throw.direction) =
                    (cabin_from_room * throw.from, cabin_from_room * throw.direction);
            }
        }
        let gaze_may_throw = self.state.settings.shows_beacons()
            && visitor.menu.is_none()
            && match self.state.settings.beacons.gaze {
                Switch::Auto => {
                    !matches!(control, FlightControl::Sticks | FlightControl::OneSwitch)
                        && self.state.tour.is_none()
                }
                switch => switch == Switch::On,
            };
        let gazed = visitor.thrower.follow_gaze(dt, wearer.filter(|_| gaze_may_throw));
        if gazed || input.clicked || input.asks_for(Action::Throw) {
            throws.push(self.throw_by_head(input.pointer.filter(|_| input.clicked)));
        }
        throws
    }

    /// Toward the place that has been `clicked`, or else along the aim.
    pub(super) fn throw_by_head(&self, clicked: Option<DVec2>) -> CabinThrow {
        CabinThrow::by_head(
            self.viewer_orientation(),
            self.direction_at(clicked).unwrap_or_else(|| self.aim()),
        )
    }

    /// The direction of the hole, the star or the wormhole's mouth, in the axes of the viewer's head.
    pub(super) fn hole_from_head(&self) -> DVec3 {
        let ShowState { facing, pose, .. } = &self.state;
        self.viewer_orientation().inverse() * *facing * DVec3::NEG_Z * pose.station.radius.signum()
    }

    pub(super) fn throw_beacons(&mut self, throws: Vec<CabinThrow>) {
        // A beacon starts where the eyes see the hand, but never so near that it fills the view.
        let scale = self.state.eye_distance.max(LEAST_THROWING_SCALE) / USUAL_PUPIL_DISTANCE;
        let speed = self.state.settings.beacons.speed;
        for CabinThrow { from, direction, effort } in throws {
            self.show.throw(scale * from, direction, (effort * speed.atanh()).tanh());
        }
    }
}
