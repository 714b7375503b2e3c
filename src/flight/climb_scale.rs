//! The coordinate in which powered flight climbs, so that a steady stick looks like a steady approach in any world.

use crate::spacetime::{Spherical, Station, Wormhole};

/// The upper limit of `camera.radius`.
const MAX_RADIUS: f64 = 1000.0;
/// How near to the horizon or the surface the controls can fly, in M.
const MIN_HEIGHT: f64 = 0.02;

#[derive(Clone, Copy)]
pub enum ClimbScale {
    /// The logarithm of the height above this radius.
    Above(f64),
    /// [`Wormhole::flight_coordinate`].
    Through(Wormhole),
}

impl ClimbScale {
    pub fn of(world: Option<Spherical>, station: Station) -> Self {
        match world {
            None => Self::Above(station.kerr().outer_horizon()),
            Some(Spherical::NeutronStar(star)) => Self::Above(star.radius),
            Some(Spherical::Wormhole(wormhole)) => Self::Through(wormhole),
        }
    }

    /// The least radius that the controls reach.
    pub fn lowest(self) -> f64 {
        match self {
            Self::Above(floor) => floor + MIN_HEIGHT,
            Self::Through(_) => -MAX_RADIUS,
        }
    }

    pub fn coordinate(self, radius: f64) -> f64 {
        match self {
            Self::Above(floor) => (radius - floor).ln(),
            Self::Through(wormhole) => wormhole.flight_coordinate(radius),
        }
    }

    /// The lowest coordinate that the controls reach, and the highest.
    pub fn ends(self) -> (f64, f64) {
        let top = self.coordinate(MAX_RADIUS);
        (if let Self::Above(_) = self { MIN_HEIGHT.ln() } else { -top }, top)
    }

    /// The radius after climbing from `radius` to the coordinate `to`. It is exactly the same if the coordinate is.
    pub fn climbed(self, radius: f64, to: f64) -> f64 {
        let from = self.coordinate(radius);
        let change = match self {
            Self::Above(floor) => (radius - floor) * (to - from).exp_m1(),
            Self::Through(wormhole) => wormhole.distance_at(to) - wormhole.distance_at(from),
        };
        (radius + change).clamp(-MAX_RADIUS, MAX_RADIUS)
    }
}
