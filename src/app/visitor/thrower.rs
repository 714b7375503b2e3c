//! How the visitor points and throws: with a controller, the mouse, a key or a held gaze.

use glam::{DQuat, DVec3};

use crate::display::Hand;
use crate::input::HeadPose;
use crate::maths::uptake;
use crate::objects::Figure;

/// A gaze throws when it has stayed within these radians for these seconds. The ring shows for the last of them.
const GAZE_WOBBLE: f64 = 0.04;
const GAZE_SECONDS: f64 = 3.0;
const RING_SECONDS: f64 = 1.5;
/// No head is quite still. One that sways by less than this, in radians, is a headset that has been put down.
const LEAST_SWAY: f64 = 0.002;
/// It throws again only after it has turned away by this much, so that watching a beacon throws no more.
const GAZE_REARMS: f64 = 0.3;
/// A hand that moves faster than this, in metres a second, throws the way that it moves, and not the way that
/// it points. At the second speed it throws as fast as `beacons.speed`.
const LEAST_SWING: f64 = 1.0;
const USUAL_SWING: f64 = 2.5;
/// A hand's velocity is smoothed over this many seconds.
const SWING_SECONDS: f64 = 0.04;
/// A controller counts as pointing for this long after it has last turned by these radians, or thrown.
const POINTING_SECONDS: f64 = 4.0;
const POINTING_TURN: f64 = 0.05;
/// A throw by the head starts here, in metres from it: a little below the gaze, so that its trail can be seen.
const BEFORE_THE_HEAD: DVec3 = DVec3::new(0.06, -0.12, -0.4);

/// A throw in the cabin's axes. [`Thrower::follow_hands`] gives it in the room's, to be turned.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CabinThrow {
    /// In metres from the head.
    pub from: DVec3,
    pub direction: DVec3,
    /// As a multiple of the usual rapidity.
    pub effort: f64,
}

impl CabinThrow {
    /// The throw of a head that has this orientation, along `direction`.
    pub fn by_head(orientation: DQuat, direction: DVec3) -> Self {
        Self { from: orientation * BEFORE_THE_HEAD, direction, effort: 1.0 }
    }
}

#[derive(Clone, Copy, Default)]
struct TrackedHand {
    hand: Hand,
    velocity: DVec3,
    /// Whether a stick has been worked since the trigger was pulled, which makes that pull no throw.
    has_steered: bool,
    /// Its orientation when it last counted as turning, and the seconds since.
    rested: (DQuat, f64),
}

/// All poses are in the room: OpenXR's LOCAL space.
#[derive(Default)]
pub struct Thrower {
    hands: [Option<TrackedHand>; 2],
    /// Where the gaze has rested, and for how many seconds.
    held: (DVec3, f64),
    /// Whether it has swayed as a living head does, since it came to rest.
    has_swayed: bool,
    /// Where it last threw, until it has turned away.
    last_throw: Option<DVec3>,
}

impl Thrower {
    /// Follows the controllers. A trigger that is let go throws, unless `is_steering` made it a snap turn.
    pub fn follow_hands(
        &mut self,
        dt: f64,
        hands: [Option<Hand>; 2],
        is_steering: bool,
        head: DVec3,
    ) -> Vec<CabinThrow> {
        let mut throws = Vec::new();
        for (tracked, hand) in self.hands.iter_mut().zip(hands) {
            let Some((before, hand)) = tracked.zip(hand) else {
                let rested = |hand: Hand| (hand.orientation, POINTING_SECONDS);
                *tracked =
                    hand.map(|hand| TrackedHand { hand, rested: rested(hand), ..TrackedHand::default() });
                continue;
            };
            let moved = (hand.position - before.hand.position) / dt.max(1e-3);
            let velocity = before.velocity.lerp(moved, uptake(dt, SWING_SECONDS));
            if before.hand.trigger && !hand.trigger && !before.has_steered {
                let (direction, effort) = match velocity.length() {
                    speed if speed > LEAST_SWING => (velocity / speed, (speed / USUAL_SWING).min(2.0)),
                    _ => (hand.orientation * DVec3::NEG_Z, 1.0),
                };
                throws.push(CabinThrow { from: hand.position - head, direction, effort });
            }
            let is_busy = hand.trigger || hand.orientation.angle_between(before.rested.0) > POINTING_TURN;
            let rested =
                if is_busy { (hand.orientation, 0.0) } else { (before.rested.0, before.rested.1 + dt) };
            let has_steered = hand.trigger && (before.has_steered || is_steering);
            *tracked = Some(TrackedHand { hand, velocity, has_steered, rested });
        }
        throws
    }

    /// Follows the head, or none while its gaze may not throw. Says whether it throws now.
    pub fn follow_gaze(&mut self, dt: f64, head: Option<HeadPose>) -> bool {
        let Some(gaze) = head.map(|head| head.orientation * DVec3::NEG_Z) else {
            self.held.1 = 0.0;
            return false;
        };
        self.last_throw.take_if(|last| last.angle_between(gaze) > GAZE_REARMS);
        let is_held = self.last_throw.is_none() && gaze.distance(self.held.0) < GAZE_WOBBLE;
        self.has_swayed = is_held && (self.has_swayed || gaze.distance(self.held.0) > LEAST_SWAY);
        self.held =
            if is_held { (self.held.0, self.held.1 + dt * f64::from(self.has_swayed)) } else { (gaze, 0.0) };
        let throws = self.held.1 >= GAZE_SECONDS;
        if throws {
            (self.last_throw, self.held.1) = (Some(gaze), 0.0);
        }
        throws
    }

    /// The pose of a controller that has been used lately. The right hand comes first.
    pub fn pointing(&self) -> Option<HeadPose> {
        let busy = self.hands.iter().rev().flatten().find(|tracked| tracked.rested.1 < POINTING_SECONDS);
        busy.map(|tracked| HeadPose {
            orientation: tracked.hand.orientation,
            position: tracked.hand.position,
        })
    }

    /// The controllers and the gaze's ring. `in_cabin` takes a pose in the room to the figures' space.
    pub fn figures(
        &self,
        head: HeadPose,
        has_beacons: bool,
        in_cabin: impl Fn(HeadPose) -> HeadPose,
    ) -> Vec<Figure> {
        let controller =
            |&TrackedHand { hand: Hand { orientation, position, trigger }, has_steered, .. }| {
                let HeadPose { orientation, position } = in_cabin(HeadPose { orientation, position });
                Figure::controller(orientation, position, has_beacons, trigger && !has_steered)
            };
        let (progress, head) = (1.0 - (GAZE_SECONDS - self.held.1) / RING_SECONDS, in_cabin(head));
        let ring = (progress > 0.0).then(|| Figure::gaze_ring(head.orientation, head.position, progress));
        ring.into_iter().chain(self.hands.iter().flatten().map(controller)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const DT: f64 = 1.0 / 90.0;

    /// The throws of a right hand that holds its trigger for half a second, and moves at `velocity`.
    fn pull_and_release(velocity: DVec3, steers: bool) -> Vec<CabinThrow> {
        let mut thrower = Thrower::default();
        let step = |frame: u32| {
            let position = velocity * DT * f64::from(frame);
            let hand = Hand { orientation: DQuat::IDENTITY, position, trigger: (5..50).contains(&frame) };
            thrower.follow_hands(DT, [None, Some(hand)], steers && frame == 20, DVec3::ZERO)
        };
        (0..60).flat_map(step).collect()
    }

    #[test]
    fn a_trigger_throws_once_where_the_hand_points_or_swings_but_not_after_a_snap_turn() {
        let [pointed] = pull_and_release(0.3 * DVec3::X, false)[..] else { panic!("not one throw") };
        assert_eq!((pointed.direction, pointed.effort), (DVec3::NEG_Z, 1.0));
        let [swung] = pull_and_release(4.0 * DVec3::X, false)[..] else { panic!("not one throw") };
        assert!(swung.direction.abs_diff_eq(DVec3::X, 1e-9) && (swung.effort - 1.6).abs() < 1e-3);
        assert!(pull_and_release(DVec3::ZERO, true).is_empty());
    }

    #[test]
    fn a_gaze_throws_once_for_each_place_that_it_rests_on() {
        let mut thrower = Thrower::default();
        let mut throws_in = |seconds: f64, yaw: &dyn Fn(f64) -> f64| {
            let head =
                |time| HeadPose { orientation: DQuat::from_rotation_y(yaw(time)), position: DVec3::ZERO };
            let times = (0..(seconds / DT) as u32).map(|frame| DT * f64::from(frame));
            times.filter(|&time| thrower.follow_gaze(DT, Some(head(time)))).count()
        };
        assert_eq!(throws_in(10.0, &|time| 0.1 * time), 0);
        assert_eq!(throws_in(20.0, &|time| 0.01 * (9.0 * time).sin()), 1);
        assert_eq!(throws_in(5.0, &|time| 0.1 + 0.002 * time), 0);
        assert_eq!(throws_in(5.0, &|_| 1.0), 0);
        assert_eq!(throws_in(5.0, &|time| 0.5 + 0.002 * time), 1);
    }
}
