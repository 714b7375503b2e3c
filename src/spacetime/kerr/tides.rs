//! A star that a hole's tides tear apart (docs/internals/physics.md).
//!
//! Its parts keep their places round its centre until that reaches the tidal radius. Each then falls freely from its own
//! place, with the centre's velocity. Azimuth and time are Boyer-Lindquist's, as in `worldline.rs`.

use std::f64::consts::FRAC_PI_2;

use glam::{DMat3, DVec3, Vec4Swizzles};

use super::worldline::{Body, Milestone};
use super::{Event, Kerr, Orbit, Station, Velocity};
use crate::maths::bisect;
use crate::spacetime::Observer;

/// No part of a whole star is put lower than this over the horizon.
const LEAST_HEIGHT: f64 = 1e-3;

/// A star on a close orbit. It starts on the equator, at azimuth 0 and time 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Encounter {
    pub kerr: Kerr,
    pub star_radius: f64,
    pub tidal_radius: f64,
    /// The radius at which it starts, moving across the radius.
    pub farthest: f64,
    /// Its speed there, as a share of the least that misses the hole.
    pub speed: f64,
    pub tilt: f64,
}

/// A star's path for as long as it is whole.
pub struct WholeStar {
    pub path: Vec<Milestone>,
    /// Its centre at the end of that, unless it is never torn.
    torn: Option<Body>,
    until: f64,
}

impl Encounter {
    /// Follows the star's centre to the tidal radius, into the hole, or `until` that time.
    pub fn follow(&self, until: f64) -> WholeStar {
        let station = Station { spin: self.kerr.spin, radius: self.farthest, inclination: FRAC_PI_2 };
        WholeStar::follow(Orbit::grazing(station, self.tilt, self.speed), self.tidal_radius, until)
    }
}

impl WholeStar {
    fn follow(orbit: Orbit, tidal_radius: f64, until: f64) -> Self {
        let start = Event { station: orbit.pose().station, azimuth: 0.0, time: 0.0 };
        let mut centre = Body::new(start, orbit.coarse());
        let (mut last, mut path) = (centre.milestone(), Vec::new());
        loop {
            path.push(last);
            let before = centre;
            let Some(next) = centre.next(&last).filter(|_| last.time < until) else {
                return Self { path, torn: None, until };
            };
            if next.radius < tidal_radius {
                let is_inside = |proper_time| before.clone().advance(proper_time).radius < tidal_radius;
                centre = before;
                path.push(centre.advance(bisect(0.0, next.proper_time - last.proper_time, is_inside).end));
                return Self { path, torn: Some(centre), until };
            }
            last = next;
        }
    }

    /// At the end of its path: its orbit's axis, the way that it moves, and the way along which its parts differ most in
    /// angular momentum.
    pub fn axes(&self) -> DMat3 {
        let last = self.path[self.path.len() - 1];
        let velocity = last.turning * last.radius + last.direction * last.rising * last.ln_height.exp();
        let (ahead, axis) =
            (velocity.normalize_or(DVec3::Y), last.direction.cross(velocity).normalize_or(DVec3::Z));
        DMat3::from_cols(axis, ahead, ahead.cross(axis))
    }

    /// The path of the part at `offset` from the star's centre. A star that is never torn is taken for a point.
    pub fn path_of_part(&self, offset: DVec3) -> Vec<Milestone> {
        let Some(mut part) = self.released(offset) else { return self.path.clone() };
        let horizon = part.event().station.kerr().outer_horizon();
        let moved = |centre: &Milestone| {
            let (mut moved, (direction, radius)) =
                (*centre, (centre.position() + offset).normalize_and_length());
            (moved.direction, moved.radius) = (direction, radius);
            moved.ln_height = (radius - horizon).max(LEAST_HEIGHT).ln();
            moved
        };
        let mut path = Vec::from_iter(self.path[..self.path.len() - 1].iter().map(moved));
        let is_unfinished = |last: &Milestone| last.time < self.until;
        path.extend(std::iter::successors(Some(part.milestone()), |last| {
            is_unfinished(last).then(|| part.next(last))?
        }));
        path
    }

    /// That part, as it sets out on its own. Hovering observers at both places measure the same velocity.
    fn released(&self, offset: DVec3) -> Option<Body> {
        let (centre, velocity) = self.torn.map(|body| (body.event(), body.orbit.pose().velocity))?;
        let frame = |velocity| Observer::new(centre.station, velocity).reference_from_rest;
        let seen = frame(Velocity::hover(centre.station)?).inverse() * frame(velocity).w_axis;
        let axes = centre.station.axes(centre.azimuth);
        let (direction, radius) = (axes.x_axis * centre.station.radius + offset).normalize_and_length();
        let (station, azimuth) = Station::toward(centre.station.spin, radius, direction);
        let local = station.axes(azimuth).transpose() * axes * seen.xyz() / seen.w;
        let orbit = Orbit::thrown(station, Velocity::hover(station)?.boosted(station, local));
        Some(Body::new(Event { station, azimuth, time: centre.time }, orbit.coarse()))
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec2;

    use super::*;

    /// Far from the hole, where Newton's answers hold: a star of radius 1 on a parabola that reaches half its tidal
    /// radius. The parts' energies are then within 1/r² of zero, and those of the inner half are below it.
    #[test]
    fn from_a_parabola_half_the_star_stays_bound_and_returns_as_time_to_the_minus_five_thirds() {
        const TIDAL_RADIUS: f64 = 100.0;
        const PARTS: usize = 40_000;
        let station = Station { spin: 0.0, radius: 150.0, inclination: FRAC_PI_2 };
        let (speed, across) = ((2.0 / station.radius).sqrt(), (50.0 / station.radius).sqrt());
        let velocity = speed * DVec3::new(-(1.0 - across * across).sqrt(), 0.0, across);
        let orbit = Orbit::thrown(station, Velocity::hover(station).unwrap().boosted(station, velocity));
        let star = WholeStar::follow(orbit, TIDAL_RADIUS, 1e9);
        assert!((star.path.last().unwrap().radius - TIDAL_RADIUS).abs() < 1e-9);

        let mut random = fastrand::Rng::with_seed(28);
        let cube = std::iter::repeat_with(|| DVec3::from_array([0; 3].map(|_| 2.0 * random.f64() - 1.0)));
        let parts =
            cube.filter(|offset| offset.length() < 1.0).take(PARTS).map(|it| star.released(it).unwrap());
        let bound = Vec::from_iter(parts.filter_map(|part| {
            let pose = part.orbit.pose();
            let energy = pose.station.momentum_at(pose.velocity).energy;
            (energy < 1.0).then(|| (part, std::f64::consts::TAU * (1.0 - energy * energy).powf(-1.5)))
        }));
        assert!((bound.len() as f64 / PARTS as f64 - 0.5).abs() < 0.01, "{}", bound.len());

        // The most bound part has the period of an orbit whose energy is -R/r².
        let (mut first, period) = *bound.iter().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
        let newton = std::f64::consts::TAU * (2.0 / TIDAL_RADIUS.powi(2)).powf(-1.5);
        assert!((period / newton - 1.0).abs() < 0.05, "{period} against {newton}");
        // Followed step by step, it does come back then.
        let left = first.event().time;
        let mut points = std::iter::repeat_with(|| first.advance(period / 2e4));
        points.find(|point| point.radius > 10.0 * TIDAL_RADIUS);
        let back = points.find(|point| point.radius < 2.0 * TIDAL_RADIUS).unwrap().time - left;
        assert!((back / period - 1.0).abs() < 0.002, "{back} against {period}");

        let rate = |periods: f64| {
            let span = periods * newton..4.0 * periods * newton;
            bound.iter().filter(|(_, period)| span.contains(period)).count() as f64 / periods
        };
        let slope = (rate(160.0) / rate(10.0)).ln() / 16f64.ln();
        assert!((slope + 5.0 / 3.0).abs() < 0.06, "{slope}");
    }

    fn sun_at(tidal_radius: f64, speed: f64) -> Encounter {
        let (kerr, star_radius) = (Kerr { spin: 0.6 }, tidal_radius / 162.0);
        Encounter { kerr, star_radius, tidal_radius, farthest: 26.0, speed, tilt: 0.35 }
    }

    #[test]
    fn a_star_is_whole_until_its_tidal_radius_and_then_wraps_round_the_hole() {
        let (encounter, until) = (sun_at(17.8, 1.003), 500.0);
        let star = encounter.follow(until);
        let rim = (0..200).map(|step| DVec2::from_angle(f64::from(step)).extend(0.0) * encounter.star_radius);
        let paths = Vec::from_iter(rim.map(|offset| star.path_of_part(offset)));
        let places = |time| paths.iter().map(move |path| Milestone::place_on(path, time).unwrap());
        let torn_at = star.path.last().unwrap().time;
        let centre = Milestone::place_on(&star.path, 0.9 * torn_at).unwrap().0;
        assert!(places(0.9 * torn_at).all(|(direction, _)| direction.distance(centre) < 0.007));
        let outside = places(until).filter(|&(_, ln_height)| ln_height > 0.0);
        let mut quarters =
            Vec::from_iter(outside.map(|(direction, _)| [direction.x > 0.0, direction.y > 0.0]));
        quarters.sort();
        quarters.dedup();
        assert_eq!(quarters.len(), 4);
    }

    #[test]
    fn a_star_whose_tidal_radius_is_inside_the_horizon_falls_in_whole() {
        let star = sun_at(0.14, 0.99).follow(900.0);
        let end = star.path.last().unwrap();
        assert!(star.torn.is_none() && end.presence == 0.0 && end.ln_height < -11.0);
    }

    #[test]
    fn long_steps_keep_to_the_exact_path_through_a_close_pass() {
        let station = Station { spin: 0.6, radius: 26.0, inclination: FRAC_PI_2 };
        let start = Event { station, azimuth: 0.0, time: 0.0 };
        let orbit = Orbit::grazing(station, 0.35, 1.003);
        let [exact, coarse] = [orbit, orbit.coarse()].map(|orbit| Body::new(start, orbit).advance(350.0));
        let miss = exact.position().distance(coarse.position());
        assert!(exact.radius > 10.0 && miss < 0.01, "{miss}");
    }
}
