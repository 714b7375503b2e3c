//! The wearer's head: where it is, what counts as straight ahead, and where the caption hangs.

use glam::{DQuat, DVec3, Vec2};

use super::gaze::Gaze;
use crate::flight::Calibration;
use crate::input::HeadPose;
use crate::maths::{shortest, smoothstep, uptake};

/// The caption is this many metres away, which eyes focus on easily in a headset.
const CAPTION_DISTANCE: f64 = 2.0;
/// Its width, in metres.
pub const CAPTION_WIDTH: f64 = 2.0;
/// Its middle is this many radians below the horizon, clear of the hole.
const CAPTION_DROP: f64 = 0.46;
/// A larger one is raised, so that all of it is in view.
const LARGER_CAPTION_DROP: f64 = 0.38;
/// A menu is higher: a level gaze rests on its title, and a nod reaches the names.
const MENU_DROP: f64 = 0.14;
/// The caption stays put until the head has turned this many radians from it, so that it can be read.
const CAPTION_STARTS_FOLLOWING: f64 = 0.45;
/// It then follows, with this time constant, until it is within this many radians.
const CAPTION_SECONDS: f64 = 0.5;
const CAPTION_STOPS_FOLLOWING: f64 = 0.02;
/// The caption follows the head's position this much more slowly than its turn, so that it does not sway.
const CAPTION_POSITION_SHARE: f64 = 0.25;
/// A headset has been put on once it has stayed within these metres and radians, about level, for this long.
const SETTLED_SHIFT: f64 = 0.04;
const SETTLED_TURN: f64 = 0.15;
const SETTLED_PITCH: f64 = 0.6;
const SETTLED_SECONDS: f64 = 0.7;

/// A still wearer who faces more than this many radians up or down has the whole scene tipped to suit.
const RECLINED_FROM: f64 = 0.25;

/// The sines of the tilts at which one starts to count, is full, and is a headset on its side: 14°, 26° and 55°.
const TILTS: (f64, f64, f64) = (0.24, 0.44, 0.82);

/// What hangs before the wearer.
#[derive(Clone, Copy)]
pub enum Card {
    Caption,
    LargerCaption,
    Menu,
}

/// What is known of the wearer's head.
#[derive(Default)]
pub struct HeadTracking {
    /// Where the room sits in the cabin.
    pub calibration: Calibration,
    /// The latest pose, while the headset is tracked.
    pub pose: Option<HeadPose>,
    /// Whether the wearer cannot move their head, so that the hole must be put wherever they face.
    pub is_still: bool,
    /// False from a request to recentre until there is a pose to do it with.
    centred: bool,
    /// While the headset is being put on: the pose that it has held, and for how many seconds.
    settling: Option<(HeadPose, f64)>,
    caption_yaw: f64,
    caption_origin: DVec3,
    caption_follows: bool,
}

impl HeadTracking {
    /// Puts the hole straight ahead of the head, in the next step that has a pose.
    pub fn recentre(&mut self) {
        self.centred = false;
    }

    /// Recentres now, and once more when the head has settled: a visit can begin as the headset is lifted.
    pub fn recentre_for_new_wearer(&mut self) {
        self.recentre();
        self.settling = Some((self.pose.unwrap_or_default(), 0.0));
    }

    /// Moves on by `dt` seconds.
    pub fn step(&mut self, dt: f64) {
        let Some(head) = self.pose else { return };
        let gaze = Gaze::of(head.orientation);
        if self.has_just_settled(dt, head) || !self.centred {
            self.calibration.recentre(head.orientation, head.position);
            if self.is_still && gaze.pitch.abs() > RECLINED_FROM {
                self.calibration.recline(gaze.pitch);
            }
            (self.caption_yaw, self.caption_origin, self.centred) = (gaze.yaw, head.position, true);
        }
        let (away, share) = (shortest(gaze.yaw - self.caption_yaw), uptake(dt, CAPTION_SECONDS));
        let allowed = if self.caption_follows { CAPTION_STOPS_FOLLOWING } else { CAPTION_STARTS_FOLLOWING };
        self.caption_follows = away.abs() > allowed;
        self.caption_yaw += f64::from(self.caption_follows) * share * away;
        self.caption_origin = self.caption_origin.lerp(head.position, CAPTION_POSITION_SHARE * share);
    }

    fn has_just_settled(&mut self, dt: f64, head: HeadPose) -> bool {
        let Some((held, seconds)) = self.settling else { return false };
        let steady = head.position.distance(held.position) < SETTLED_SHIFT
            && head.orientation.angle_between(held.orientation) < SETTLED_TURN
            && (self.is_still || Gaze::of(head.orientation).pitch.abs() < SETTLED_PITCH);
        self.settling = Some(if steady { (held, seconds + dt) } else { (head, 0.0) });
        self.settling.take_if(|(_, seconds)| *seconds >= SETTLED_SECONDS).is_some()
    }

    /// Whether the headset is still being put on.
    pub fn is_settling(&self) -> bool {
        self.settling.is_some()
    }

    /// How far the wearer leans to the right and toward the hole.
    pub fn lean(&self) -> Vec2 {
        let seated = self.pose.filter(|_| self.centred && self.settling.is_none());
        seated.map_or(Vec2::ZERO, |head| self.calibration.lean(head.orientation, head.position))
    }

    /// How far the wearer tilts their head to the right, from -1 to 1. A lean to the side tilts it too, and does not count.
    pub fn tilt(&self) -> f64 {
        let seated = self.pose.filter(|_| self.centred && self.settling.is_none() && self.lean().x == 0.0);
        let sine = seated.map_or(0.0, |head| -(head.orientation * DVec3::X).y);
        if sine.abs() < TILTS.2 { smoothstep(TILTS.0, TILTS.1, sine.abs()) * sine.signum() } else { 0.0 }
    }

    /// Where the wearer looks, in the cabin.
    pub fn gaze(&self) -> Option<Gaze> {
        Some(Gaze::of(DQuat::from_affine3(&self.calibration.cabin_from_local()) * self.pose?.orientation))
    }

    /// The caption's orientation and centre in LOCAL space, facing the wearer. None while there is no pose.
    pub fn caption_pose(&self, card: Card) -> Option<(DQuat, DVec3)> {
        let drop = match card {
            Card::Caption => CAPTION_DROP,
            Card::LargerCaption => LARGER_CAPTION_DROP,
            Card::Menu => MENU_DROP,
        };
        let orientation =
            Gaze { yaw: self.caption_yaw, pitch: self.calibration.pitch() - drop }.orientation();
        self.pose.map(|_| (orientation, self.caption_origin + orientation * DVec3::NEG_Z * CAPTION_DISTANCE))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hold(tracking: &mut HeadTracking, seconds: f64, yaw: f64, pitch: f64, height: f64) {
        let head = HeadPose { orientation: Gaze { yaw, pitch }.orientation(), position: DVec3::Y * height };
        for _ in 0..(seconds * 50.0) as u32 {
            tracking.pose = Some(head);
            tracking.step(0.02);
        }
    }

    #[test]
    fn the_caption_ignores_a_glance_and_follows_a_turn() {
        let mut tracking = HeadTracking::default();
        hold(&mut tracking, 1.0, 1.0, 0.0, 1.6);
        hold(&mut tracking, 5.0, 1.3, 0.0, 1.6);
        assert!((tracking.caption_yaw - 1.0).abs() < 1e-9);
        hold(&mut tracking, 5.0, 2.5, 0.0, 1.6);
        assert!((tracking.caption_yaw - 2.5).abs() <= CAPTION_STOPS_FOLLOWING);
        assert!((tracking.gaze().unwrap().yaw - 1.5).abs() < 1e-9);
    }

    #[test]
    fn a_visitor_is_centred_where_the_headset_settles_and_not_where_it_was_lifted() {
        let mut tracking = HeadTracking::default();
        hold(&mut tracking, 1.0, 2.0, -1.0, 0.9);
        tracking.recentre_for_new_wearer();
        hold(&mut tracking, 3.0, 2.0, -1.0, 1.1);
        hold(&mut tracking, 1.0, -0.5, 0.0, 1.6);
        assert!(tracking.gaze().unwrap().yaw.abs() < 1e-9 && tracking.lean() == Vec2::ZERO);
        hold(&mut tracking, 3.0, 0.5, 0.0, 1.6);
        assert!((tracking.gaze().unwrap().yaw - 1.0).abs() < 1e-9);
    }
}
