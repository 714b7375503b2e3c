//! The settings that a flight obeys, and the state in which they start it.

use crate::settings::{Motion, Settings};
use crate::spacetime::{Orbit, Spherical, Station, Velocity, Wormhole};

/// Nothing orbits a wormhole, so a flight round it is powered, at this share of light's speed far away. It is half as
/// fast at so many throat radii, so that the view turns gently in the throat too.
const WORMHOLE_SPEED: f64 = 0.2;
const HALF_SPEED_RADII: f64 = 8.0;

/// What a flight needs of the settings, in radians, and cheap to copy and compare.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plan {
    /// None for a black hole.
    pub world: Option<Spherical>,
    pub station: Station,
    /// The Boyer-Lindquist azimuth, or for a fall the ingoing one.
    pub azimuth: f64,
    pub motion: Motion,
    pub gravity: bool,
    pub time_scale: f64,
    pub orbit_speed: f64,
    pub speed: f64,
    pub tilt: f64,
    pub eccentricity: f64,
    pub vignette: bool,
    pub safe_radius: f64,
    /// Whether a new place is reached by a fade, and not by a flight.
    pub is_calm: bool,
}

impl Plan {
    pub fn of(settings: &Settings) -> Self {
        let Settings { camera, flight, .. } = settings;
        let inclination = camera.inclination_deg.to_radians();
        Self {
            world: settings.spherical(),
            station: Station { spin: settings.spin(), radius: camera.radius, inclination },
            azimuth: camera.azimuth_deg.to_radians(),
            motion: camera.motion,
            gravity: settings.lens.model.lens().bends_light,
            time_scale: flight.time_scale,
            orbit_speed: flight.orbit_speed,
            speed: flight.speed,
            tilt: flight.tilt_deg.to_radians(),
            eccentricity: flight.eccentricity,
            vignette: flight.vignette,
            safe_radius: settings.safe_radius(),
            is_calm: settings.access.calm,
        }
    }

    pub fn wormhole(&self) -> Option<Wormhole> {
        if let Some(Spherical::Wormhole(wormhole)) = self.world { Some(wormhole) } else { None }
    }

    /// Whether a station of the `other` plan means a place in this one's kind of world.
    pub fn has_kind_of(&self, other: &Self) -> bool {
        self.world.as_ref().map(std::mem::discriminant) == other.world.as_ref().map(std::mem::discriminant)
    }

    /// How far `station` is above the horizon. A wormhole has none.
    pub fn height(&self, station: Station) -> f64 {
        if self.wormhole().is_some() { f64::INFINITY } else { station.height() }
    }

    /// The velocity round the centre at this multiple of the usual speed, if one is possible at `station`.
    pub fn orbit_velocity(&self, station: Station, multiple: f64) -> Option<Velocity> {
        let Some(wormhole) = self.wormhole() else { return Velocity::orbit(station, multiple) };
        let radius = wormhole.radius_at(station.radius);
        let speed = WORMHOLE_SPEED * radius / (radius + HALF_SPEED_RADII * wormhole.throat_radius);
        Some(Velocity { phi: multiple * speed * station.inclination.sin(), ..Velocity::default() })
    }

    /// The planned azimuth as an ingoing one, at `station`.
    pub fn ingoing_azimuth(&self, station: Station) -> f64 {
        let leads = self.motion != Motion::Fall && station.height() > 0.0;
        self.azimuth + if leads { station.kerr().azimuth_lead(station.radius) } else { 0.0 }
    }

    /// The speed round the hole under power, as a multiple of the circular orbit's.
    pub fn orbit_speed(&self, motion: Motion) -> f64 {
        match motion {
            Motion::Hover | Motion::Fall | Motion::Plunge => 0.0,
            Motion::Orbit => self.orbit_speed,
            Motion::Circular | Motion::Inclined | Motion::Eccentric => 1.0,
        }
    }

    /// The geodesic that `motion` follows from `station`, or `None` for a powered motion.
    pub fn geodesic(&self, motion: Motion, station: Station) -> Option<Orbit> {
        match motion {
            Motion::Hover | Motion::Orbit => None,
            Motion::Fall => Some(Orbit::fall(station)),
            Motion::Circular => Some(Orbit::circular(station)),
            Motion::Inclined => Some(Orbit::inclined(station, self.tilt)),
            Motion::Eccentric => Some(Orbit::eccentric(station, self.eccentricity)),
            Motion::Plunge => Some(Orbit::plunge(station)),
        }
    }
}
