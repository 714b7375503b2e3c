//! Things in the room with the visitor: the model of the hole, the controllers, and the ring that a held gaze fills.
//!
//! They are in metres, in the cabin's axes, and no gravity bends their light.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DMat3, DQuat, DVec3};

use crate::spacetime::{Kerr, LightPath, PathEnd};

/// The radius of the model's dark globe, in M and in metres.
const GLOBE: f64 = 9.0;
const GLOBE_METRES: f64 = 0.14;
/// The disc and the path are drawn out to this radius, in M.
const MODEL_REACH: f64 = 21.0;
/// The model is turned so that the visitor's place in it is on the left, and tipped to show its top.
const MODEL_TURN: f64 = -2.7;
const MODEL_TIP: f64 = 0.3;
/// The straight parts in a whole circle.
const CIRCLE_PARTS: u32 = 48;

// Linear light. They match the audience's diagram.
const WHITE: DVec3 = DVec3::new(0.8, 0.8, 0.8);
const AMBER: DVec3 = DVec3::new(1.6, 0.75, 0.15);
const BLUE: DVec3 = DVec3::new(0.08, 0.3, 0.9);
const GREEN: DVec3 = DVec3::new(0.15, 0.8, 0.35);
const GAS: DVec3 = DVec3::new(0.35, 0.14, 0.03);
const LIGHT: DVec3 = DVec3::new(2.6, 2.4, 1.7);
const BEACON: DVec3 = DVec3::new(2.0, 3.0, 6.0);
const GRIP: DVec3 = DVec3::new(0.015, 0.05, 0.2);
const PAD: DVec3 = DVec3::new(0.06, 0.13, 0.3);

/// A rod with round ends, or a ball if both ends are one point.
#[derive(Clone, Copy, Debug)]
pub struct Capsule {
    pub ends: [DVec3; 2],
    pub radius: f64,
    pub colour: DVec3,
    pub opacity: f64,
}

/// Capsules that lie close together.
#[derive(Clone, Debug, Default)]
pub struct Figure(pub Vec<Capsule>);

impl Figure {
    fn rod(&mut self, from: DVec3, to: DVec3, radius: f64, colour: DVec3) {
        self.0.push(Capsule { ends: [from, to], radius, colour, opacity: 1.0 });
    }

    fn ball(&mut self, centre: DVec3, radius: f64, colour: DVec3, opacity: f64) {
        self.0.push(Capsule { ends: [centre; 2], radius, colour, opacity });
    }

    /// The curve that `point` draws as its angle runs from 0 to `angle`.
    fn arc(&mut self, angle: f64, radius: f64, colour: DVec3, point: impl Fn(f64) -> DVec3) {
        let parts = (angle / TAU * f64::from(CIRCLE_PARTS)).ceil();
        for part in (0..parts as u32).map(f64::from) {
            self.rod(point(angle * part / parts), point(angle * (part + 1.0) / parts), radius, colour);
        }
    }

    fn placed(mut self, orientation: DQuat, position: DVec3, scale: f64) -> Self {
        for capsule in &mut self.0 {
            capsule.ends = capsule.ends.map(|end| position + orientation * end * scale);
            capsule.radius *= scale;
        }
        self
    }

    /// The hole to scale, with its ergosphere, its two photon orbits round the equator, the disc's rims, and
    /// the path of one ray. It stands at `position`, upright for a visitor who faces along `ahead`.
    pub fn model(
        kerr: Kerr,
        disc: Option<(f64, f64)>,
        path: &LightPath,
        ahead: DQuat,
        position: DVec3,
    ) -> Self {
        let mut model = Self::default();
        let circle = |radius: f64| move |angle: f64| DMat3::from_rotation_z(angle) * DVec3::X * radius;
        // A dark globe behind it all sets the thin lines off from the sky.
        model.ball(DVec3::ZERO, GLOBE, DVec3::new(0.004, 0.006, 0.012), 0.93);
        model.ball(DVec3::ZERO, kerr.outer_horizon(), DVec3::ZERO, 1.0);
        model.arc(TAU, 0.035, WHITE, circle(kerr.outer_horizon() + 0.04));
        for way in [-1.0, 1.0] {
            model.rod(DVec3::Z * way * (kerr.outer_horizon() + 0.1), DVec3::Z * way * 4.5, 0.035, WHITE);
            model.arc(TAU, 0.04, GREEN, circle(Kerr { spin: way * kerr.spin }.photon_orbit()));
        }
        for meridian in (0..8).map(|eighth| DMat3::from_rotation_z(TAU * f64::from(eighth) / 8.0)) {
            let point =
                |angle: f64| DMat3::from_rotation_y(angle) * DVec3::Z * (kerr.ergosphere(angle) + 0.03);
            model.arc(PI, 0.03, BLUE, |angle| meridian * point(angle));
        }
        for rim in disc.into_iter().flat_map(<[f64; 2]>::from).filter(|&rim| rim < MODEL_REACH) {
            model.arc(TAU, 0.06, GAS, circle(rim));
        }
        model.add_path(path);
        let upright = DQuat::from_rotation_x(MODEL_TIP - FRAC_PI_2) * DQuat::from_rotation_z(MODEL_TURN);
        model.placed(ahead * upright, position, GLOBE_METRES / GLOBE)
    }

    /// The part of a path that the model holds. A ball marks the visitor, or the way to the visitor.
    fn add_path(&mut self, LightPath { points, end }: &LightPath) {
        let is_within = |point: &DVec3| point.length() < MODEL_REACH;
        for pair in points.windows(2).filter(|pair| pair.iter().any(is_within)) {
            let [from, to] = [pair[0], pair[1]].map(|point| point.clamp_length_max(MODEL_REACH));
            self.rod(from, to, 0.09, if *end == PathEnd::Hole { 0.15 * LIGHT } else { LIGHT });
        }
        let entry = points.iter().position(is_within).map_or(0, |index| index.saturating_sub(1));
        self.ball(points[entry].clamp_length_max(MODEL_REACH), 0.35, AMBER, 1.0);
        if let Some(&source) = points.last().filter(|last| *end == PathEnd::Disc && is_within(last)) {
            self.ball(source, 0.25, LIGHT, 1.0);
        }
    }

    /// A controller that aims along -z, with a beacon at its tip if it has one to throw.
    pub fn controller(orientation: DQuat, position: DVec3, has_beacon: bool, is_held: bool) -> Self {
        let mut controller = Self::default();
        let at = |x: f64, y: f64, z: f64| DVec3::new(x, y, z) / 1000.0;
        let along_grip = |share: f64| at(0.0, -30.0, 56.0).lerp(at(0.0, -72.0, 100.0), share);
        controller.rod(along_grip(0.0), along_grip(1.0), 0.019, GRIP);
        controller.rod(
            along_grip(0.2) + at(0.0, 12.0, 12.0),
            along_grip(0.9) + at(0.0, 12.0, 12.0),
            0.003,
            AMBER,
        );
        // The head is a flat pad, with a stick and two buttons on top and the trigger under its front.
        for x in [-13.0, 0.0, 13.0] {
            controller.rod(at(x, -12.0, 30.0), at(x, -15.0, 52.0), 0.013, PAD);
        }
        controller.rod(at(-8.0, 2.0, 33.0), at(-8.0, 11.0, 33.0), 0.003, GRIP);
        controller.ball(at(-8.0, 13.0, 33.0), 0.0075, DVec3::ZERO, 1.0);
        controller.ball(at(11.0, 2.0, 33.0), 0.0045, GREEN, 1.0);
        controller.ball(at(7.0, 1.0, 47.0), 0.0045, AMBER, 1.0);
        let pulled = if is_held { 8.0 } else { 0.0 };
        controller.rod(at(0.0, -22.0, 22.0), at(0.0, -42.0, 24.0 + pulled), 0.006, AMBER);
        controller.arc(TAU, 0.0025, AMBER, |angle| {
            at(0.0, 0.0, 4.0) + DMat3::from_rotation_z(angle) * DVec3::X * 0.025
        });
        if has_beacon {
            let (radius, gain) = if is_held { (0.016, 2.0) } else { (0.008, 0.5) };
            controller.ball(DVec3::ZERO, radius, gain * BEACON, 1.0);
        }
        for dash in (0..if is_held { 8 } else { 3 }).map(f64::from) {
            let from = DVec3::NEG_Z * (0.05 + 0.06 * dash);
            controller.rod(from, from + DVec3::NEG_Z * 0.03, 0.001, 0.5 * WHITE);
        }
        controller.placed(orientation, position, 1.0)
    }

    /// A ring ahead of a head, which is closed when `progress` reaches 1.
    pub fn gaze_ring(orientation: DQuat, position: DVec3, progress: f64) -> Self {
        let mut ring = Self::default();
        let point = |angle: f64| DMat3::from_rotation_z(-angle) * DVec3::new(0.0, 0.045, -2.0);
        ring.arc(TAU * progress, 0.004, 0.4 * BEACON, point);
        ring.placed(orientation, position, 1.0)
    }
}
