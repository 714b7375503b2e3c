//! A flight and a fake grid worker, with the checks that every frame must pass.

use std::f64::consts::PI;

use glam::{DQuat, DVec3};

use super::worker::FakeGridWorker;
use crate::flight::{Command, Flight};
use crate::settings::{Motion, Settings};
use crate::spacetime::{Pose, Station};

pub const DT: f64 = 1.0 / 90.0;
/// Grids a second from a worker that is never behind.
pub const INSTANT: f64 = 1e6;

pub fn settings(motion: Motion, spin: f64, radius: f64, inclination_deg: f64) -> Settings {
    let mut settings = Settings::default();
    settings.flight.safe_radius = 28.0;
    settings.hole.spin = spin;
    settings.camera.motion = motion;
    settings.camera.radius = radius;
    settings.camera.inclination_deg = inclination_deg;
    settings
}

pub struct Harness {
    pub settings: Settings,
    pub flight: Flight,
    worker: FakeGridWorker,
}

impl Harness {
    pub fn new(settings: Settings, grids_a_second: f64) -> Self {
        let flight = Flight::new(&settings);
        Self { settings, worker: FakeGridWorker::new(grids_a_second, flight.pose().station), flight }
    }

    pub fn station(&self) -> Station {
        self.flight.pose().station
    }

    /// How the view is turned in space.
    fn attitude(&self) -> DQuat {
        let Pose { station, azimuth, .. } = self.flight.pose();
        let roll = if self.flight.upside_down() { PI } else { 0.0 };
        DQuat::from_rotation_z(azimuth)
            * DQuat::from_rotation_y(station.inclination)
            * DQuat::from_rotation_z(roll)
    }

    /// One frame. Returns the view's angular velocity, and the rate of ln r.
    pub fn frame(&mut self, command: Command) -> (DVec3, f64) {
        let (attitude, radius, fade) = (self.attitude(), self.station().radius, self.flight.fade());
        self.flight.follow(&self.settings);
        self.worker.work(DT, &self.flight.wanted());
        self.flight.step(DT, &command, &|station| self.worker.ready(station));

        let (flight, Pose { station, azimuth, time, velocity }) = (&self.flight, self.flight.pose());
        let clocks = flight.clocks().wearer + flight.clocks().distant.unwrap_or(0.0);
        assert!((azimuth + time + velocity.rapidity + velocity.theta + velocity.phi + clocks).is_finite());
        assert!(self.worker.ready(station), "{flight:?}");
        assert!((0.0..=PI).contains(&station.inclination) && (0.0..=0.999).contains(&station.spin));
        assert!(station.radius > station.kerr().inner_horizon() && station.radius < 1000.001);
        assert!(station.height() > 0.0 || !matches!(flight.motion(), Motion::Hover | Motion::Orbit));
        assert_eq!(flight.clocks().distant.is_some(), station.height() > 0.0);
        assert!((flight.fade() - fade).abs() < 3.1 * DT && (0.0..=1.0).contains(&flight.vignette()));

        let turn = self.attitude() * attitude.inverse();
        (2.0 * turn.xyz() * turn.w.signum() / DT, (station.radius / radius).ln() / DT)
    }

    pub fn hold(&mut self, seconds: f64, command: Command) {
        for _ in 0..(seconds / DT).round() as usize {
            self.frame(command);
        }
    }

    /// Idles until `done`, which must be within `max` seconds. Returns the seconds taken.
    pub fn until(&mut self, max: f64, done: impl Fn(&Flight) -> bool) -> f64 {
        let mut seconds = 0.0;
        while !done(&self.flight) {
            self.frame(Command::default());
            seconds += DT;
            assert!(seconds < max, "{:?}", self.flight);
        }
        seconds
    }
}
