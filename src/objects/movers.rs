//! The paths of all that moves: orbiting and falling objects, and beacons.

use std::collections::VecDeque;
use std::sync::Arc;

use glam::{DVec3, Vec3Swizzles};

use super::debris::StarRun;
use super::{Body, bodies};
use crate::settings::Settings;
use crate::spacetime::{Event, Observer, Pose, Station, Velocity, Worldline};

/// The most beacons at once. Another takes the place of the oldest.
pub const MOST_BEACONS: usize = 32;
/// Nothing can be thrown from lower than this over the horizon.
const LEAST_THROWING_HEIGHT: f64 = 0.05;
/// A beacon starts no farther from the camera than this share of the camera's height, where space is nearly flat.
const MOST_REACH: f64 = 0.15;
/// While the show's time is slower than this, in M a second, beacons flash as if it were not.
const LEAST_TIME_SCALE: f64 = 0.1;

/// A throw, in the camera's rest frame: (r, θ, φ) components.
#[derive(Clone, Copy, Debug)]
pub struct Throw {
    /// Where the camera sees the beacon start, in M.
    pub from: DVec3,
    /// As a share of the speed of light.
    pub velocity: DVec3,
}

#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub struct Beacon {
    /// Counts the throws.
    pub number: u64,
    pub path: Arc<Worldline>,
    /// Its proper time from one flash to the next: what a second was when it was thrown.
    pub period: f64,
}

/// What an object's path depends on. Resizing or recolouring the object keeps its path.
#[derive(Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
struct Start {
    /// Its place among [`bodies`].
    index: usize,
    position: DVec3,
    /// None for an orbit.
    velocity: Option<[f64; 3]>,
}

/// A clone is cheap, and shares the paths.
#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
pub struct Movers {
    objects: Vec<(Start, Arc<Worldline>)>,
    /// Oldest first.
    beacons: VecDeque<Beacon>,
    thrown: u64,
    /// What [`seen_time`] was when the torn star was switched on.
    star_start: Option<f64>,
    /// The camera's time at the last step.
    time: f64,
}

impl Movers {
    /// The objects of `settings`, as a camera finds them if they set out at time 0.
    pub fn since_time_zero(settings: &Settings, camera: &Pose) -> Self {
        let mut movers = Self::default();
        movers.follow(settings, &Pose { time: 0.0, ..*camera });
        movers.follow(settings, camera);
        movers
    }

    /// Brings every path up to what `camera` can see. An object that is new in `settings` sets out now.
    pub fn follow(&mut self, settings: &Settings, camera: &Pose) {
        // A jump starts the camera's time afresh.
        if camera.time < self.time {
            *self = Self::default();
        }
        self.time = camera.time;
        self.take_up_objects(settings, camera);
        self.star_start = settings.torn_star.enabled.then(|| self.star_start.unwrap_or(seen_time(camera)));
        self.beacons.retain(|beacon| settings.beacons.enabled && !beacon.path.is_over(camera));
        let objects = self.objects.iter_mut().map(|(_, path)| path);
        for path in objects.chain(self.beacons.iter_mut().map(|beacon| &mut beacon.path)) {
            if path.lags(camera) {
                Arc::make_mut(path).follow(camera);
            }
        }
    }

    fn take_up_objects(&mut self, settings: &Settings, camera: &Pose) {
        let known = std::mem::take(&mut self.objects);
        // Of a preset's bodies, only the first can move.
        for (index, body) in bodies(settings).take(settings.objects.len() + 1).enumerate() {
            let velocity = settings.objects.get(index).and_then(|object| object.velocity);
            let start = Start { index, position: body.position, velocity };
            if body.orbits || velocity.is_some() {
                let same = known.iter().find(|(other, _)| *other == start).map(|(_, path)| path.clone());
                self.objects
                    .push((start, same.unwrap_or_else(|| Arc::new(set_out(&body, velocity, camera)))));
            }
        }
    }

    /// Throws a beacon from a camera, unless that is in or on the horizon.
    pub fn throw(&mut self, settings: &Settings, camera: &Pose, throw: Throw) {
        let Some(start) = start_of_throw(camera, throw.from) else { return };
        let mut path =
            Worldline::falling(start, camera.velocity.boosted(camera.station, throw.velocity)).appearing();
        path.follow(camera);
        if self.beacons.len() == MOST_BEACONS {
            self.beacons.pop_front();
        }
        let period = settings.flight.time_scale.max(LEAST_TIME_SCALE);
        self.thrown += 1;
        self.beacons.push_back(Beacon { number: self.thrown, path: Arc::new(path), period });
    }

    /// Stops the flashing of those whose period is shorter than this.
    pub fn steady_beacons(&mut self, shortest_period: f64) {
        self.beacons.iter_mut().filter(|it| it.period < shortest_period).for_each(|it| it.period = f64::MAX);
    }

    pub fn clear_beacons(&mut self) {
        self.beacons.clear();
    }

    pub fn beacons(&self) -> &VecDeque<Beacon> {
        &self.beacons
    }

    /// None unless the settings show a torn star.
    pub fn star_run(&self, settings: &Settings, camera: &Pose) -> Option<StarRun> {
        let start = self.star_start.filter(|_| settings.shows_torn_star())?;
        Some(StarRun::at(seen_time(camera), start - settings.torn_star.age))
    }

    /// The path of the body at this place among [`bodies`], if it moves.
    pub fn path_of(&self, index: usize) -> Option<&Worldline> {
        self.objects.iter().find(|(start, _)| start.index == index).map(|(_, path)| &**path)
    }
}

/// About the time at which the light that a camera sees has passed the hole.
fn seen_time(camera: &Pose) -> f64 {
    camera.time - camera.station.radius
}

/// The path of a body that sets out at the camera's time: with this velocity, or else on its orbit.
fn set_out(body: &Body, velocity: Option<[f64; 3]>, camera: &Pose) -> Worldline {
    let (position, kerr) = (body.turn(camera.time) * body.position, camera.station.kerr());
    // The settings allow no object inside their hole, but the flight's hole may still be spinning up to that one.
    let radius = position.length().max(kerr.outer_horizon() + 1e-3);
    let (station, azimuth) = Station::toward(kerr.spin, radius, position);
    let (start, local) = (Event { station, azimuth, time: camera.time }, station.axes(azimuth).transpose());
    let path = match velocity {
        Some(velocity) => {
            let hover = Velocity::hover(station).unwrap_or(Velocity::FALL);
            Worldline::falling(start, hover.boosted(station, local * DVec3::from(velocity)))
        }
        None => Worldline::circling(start, (local * body.spin().cross(position)).yz().normalize()),
    };
    path.with_past(camera)
}

/// The event that a camera sees at `offset` from itself, with space taken as flat over that distance.
fn start_of_throw(camera: &Pose, offset: DVec3) -> Option<Event> {
    let (station, kerr, r) = (camera.station, camera.station.kerr(), camera.station.radius);
    let height = r - kerr.outer_horizon();
    let hover = Velocity::hover(station).filter(|_| height > LEAST_THROWING_HEIGHT)?;
    let frame = |velocity| Observer::new(station, velocity).reference_from_rest;
    let seen = frame(hover).inverse() * frame(camera.velocity) * offset.extend(-offset.length());
    let seen = seen * (MOST_REACH * height / seen.w.abs()).min(1.0);

    let lapse = (kerr.delta(r) / station.sigma()).sqrt();
    let direction = station.axes(camera.azimuth - kerr.azimuth_lead(r)) * DVec3::new(r, seen.y, seen.z);
    let (station, azimuth) = Station::toward(kerr.spin, r + lapse * seen.x, direction);
    Some(Event { station, azimuth, time: camera.time - kerr.time_lead(r) + seen.w / lapse })
}

#[cfg(test)]
mod tests {
    use super::*;

    const INWARD: Throw = Throw { from: DVec3::NEG_X, velocity: DVec3::new(-0.6, 0.0, 0.0) };

    fn camera(radius: f64, time: f64) -> Pose {
        Pose {
            station: Station { spin: 0.8, radius, inclination: 1.4 },
            azimuth: 0.0,
            time,
            velocity: Velocity::FALL,
        }
    }

    #[test]
    fn the_oldest_beacon_gives_way_and_those_that_fell_in_are_forgotten() {
        let (mut settings, mut movers) = (Settings::default(), Movers::default());
        for number in 1..=40 {
            settings.flight.time_scale = number.into();
            movers.throw(&settings, &camera(20.0, 0.0), INWARD);
        }
        let periods = Vec::from_iter(movers.beacons().iter().map(|beacon| beacon.period));
        assert_eq!(periods, Vec::from_iter((9..=40).map(f64::from)));
        for (time, left) in [(80.0, MOST_BEACONS), (400.0, 0)] {
            (0..2).for_each(|_| movers.follow(&settings, &camera(20.0, time)));
            assert_eq!(movers.beacons().len(), left);
        }
    }

    #[test]
    fn nothing_is_thrown_inside_the_horizon_and_a_jump_clears_what_was() {
        let (settings, mut movers) = (Settings::default(), Movers::default());
        movers.follow(&settings, &camera(20.0, 5.0));
        for radius in [1.0, 1.6, 1.7, 20.0] {
            movers.throw(&settings, &camera(radius, 5.0), INWARD);
        }
        assert_eq!(movers.beacons().len(), 2);
        movers.follow(&settings, &camera(20.0, 0.0));
        assert!(movers.beacons().is_empty());
    }
}
