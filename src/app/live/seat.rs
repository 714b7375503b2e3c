//! The wearer's seat: where the head is, what counts as straight ahead, and where the caption hangs.

use glam::{DQuat, DVec3, Vec2};

use super::gaze::Gaze;
use crate::display::CaptionRequest;
use crate::flight::Wearer;
use crate::maths::{shortest, uptake};

/// The caption is this many metres away and wide, and its middle this many radians below the horizon.
const CAPTION_DISTANCE: f64 = 2.0;
const CAPTION_WIDTH: f64 = 2.0;
const CAPTION_DROP: f64 = 0.46;
/// The caption stays put until the head has turned this far from it, and then comes to within the second.
const CAPTION_LEASH: f64 = 0.45;
const CAPTION_ARRIVED: f64 = 0.02;
const CAPTION_SECONDS: f64 = 0.5;
/// A headset is on once it has stayed about level, within these metres and radians, for this long.
const SETTLED_SHIFT: f64 = 0.04;
const SETTLED_TURN: f64 = 0.15;
const SETTLED_PITCH: f64 = 0.6;
const SETTLED_SECONDS: f64 = 0.7;

/// A pose in LOCAL space, in metres.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Head {
    pub orientation: DQuat,
    pub position: DVec3,
}

impl Head {
    /// The head between two eyes, whose cants cancel.
    pub fn between([left, right]: [Self; 2]) -> Self {
        let orientation = left.orientation.slerp(right.orientation, 0.5);
        Self { orientation, position: left.position.midpoint(right.position) }
    }
}

/// One wearer's place.
#[derive(Default)]
pub struct Seat {
    pub wearer: Wearer,
    /// The latest pose, while the headset is tracked.
    head: Option<Head>,
    centred: bool,
    /// While the headset is being put on: the pose that it has held, and for how long.
    donning: Option<(Head, f64)>,
    caption_yaw: f64,
    caption_origin: DVec3,
    caption_follows: bool,
}

impl Seat {
    /// The latest pose, while the headset is tracked.
    pub fn head(&self) -> Option<Head> {
        self.head
    }

    /// Puts the hole straight ahead of the next tracked pose.
    pub fn recentre(&mut self) {
        self.centred = false;
    }

    /// Recentres now, and once more when the head has settled: a visit can begin as the headset is lifted.
    pub fn welcome(&mut self) {
        self.recentre();
        self.donning = Some((self.head.unwrap_or_default(), 0.0));
    }

    /// Takes the pose that a frame is drawn from, or the lack of one.
    pub fn track(&mut self, head: Option<Head>) {
        self.head = head;
        if let Some(head) = head.filter(|_| !self.centred) {
            self.wearer.recentre(head.orientation, head.position);
            (self.caption_yaw, self.caption_origin) = (Gaze::of(head.orientation).yaw, head.position);
            self.centred = true;
        }
    }

    /// Moves on by `dt` seconds.
    pub fn step(&mut self, dt: f64) {
        let Some(head) = self.head else { return };
        let gaze = Gaze::of(head.orientation);
        if let Some((held, seconds)) = self.donning {
            let steady = head.position.distance(held.position) < SETTLED_SHIFT
                && head.orientation.angle_between(held.orientation) < SETTLED_TURN
                && gaze.pitch.abs() < SETTLED_PITCH;
            self.donning = Some(if steady { (held, seconds + dt) } else { (head, 0.0) });
            self.centred &= self.donning.take_if(|(_, seconds)| *seconds >= SETTLED_SECONDS).is_none();
        }
        let (away, share) = (shortest(gaze.yaw - self.caption_yaw), uptake(dt, CAPTION_SECONDS));
        self.caption_follows =
            away.abs() > if self.caption_follows { CAPTION_ARRIVED } else { CAPTION_LEASH };
        self.caption_yaw += f64::from(self.caption_follows) * share * away;
        self.caption_origin = self.caption_origin.lerp(head.position, 0.25 * share);
    }

    /// How far the wearer leans to the right and toward the hole.
    pub fn lean(&self) -> Vec2 {
        let seated = self.head.filter(|_| self.centred && self.donning.is_none());
        seated.map_or(Vec2::ZERO, |head| self.wearer.lean(head.orientation, head.position))
    }

    /// Where the wearer looks, in the cabin.
    pub fn gaze(&self) -> Option<Gaze> {
        Some(Gaze::of(DQuat::from_affine3(&self.wearer.cabin_from_local()) * self.head?.orientation))
    }

    /// Where the caption hangs, facing the wearer.
    pub fn caption(&self, redraw: bool) -> CaptionRequest {
        let orientation = Gaze { yaw: self.caption_yaw, pitch: -CAPTION_DROP }.orientation();
        let position = self.caption_origin + orientation * DVec3::NEG_Z * CAPTION_DISTANCE;
        CaptionRequest::Show { orientation, position, width_metres: CAPTION_WIDTH, redraw }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hold(seat: &mut Seat, seconds: f64, yaw: f64, pitch: f64, height: f64) {
        let head = Head { orientation: Gaze { yaw, pitch }.orientation(), position: DVec3::Y * height };
        for _ in 0..(seconds * 50.0) as u32 {
            seat.step(0.02);
            seat.track(Some(head));
        }
    }

    #[test]
    fn the_caption_ignores_a_glance_and_follows_a_turn() {
        let mut seat = Seat::default();
        hold(&mut seat, 1.0, 1.0, 0.0, 1.6);
        hold(&mut seat, 5.0, 1.3, 0.0, 1.6);
        assert!((seat.caption_yaw - 1.0).abs() < 1e-9);
        hold(&mut seat, 5.0, 2.5, 0.0, 1.6);
        assert!((seat.caption_yaw - 2.5).abs() <= CAPTION_ARRIVED);
        assert!((seat.gaze().unwrap().yaw - 1.5).abs() < 1e-9);
    }

    #[test]
    fn a_visitor_is_centred_where_the_headset_settles_and_not_where_it_was_lifted() {
        let mut seat = Seat::default();
        hold(&mut seat, 1.0, 2.0, -1.0, 0.9);
        seat.welcome();
        hold(&mut seat, 3.0, 2.0, -1.0, 1.1);
        hold(&mut seat, 1.0, -0.5, 0.0, 1.6);
        assert!(seat.gaze().unwrap().yaw.abs() < 1e-9 && seat.lean() == Vec2::ZERO);
        hold(&mut seat, 3.0, 0.5, 0.0, 1.6);
        assert!((seat.gaze().unwrap().yaw - 1.0).abs() < 1e-9);
    }
}
