//! The coordinate in which powered flight climbs, so that a steady stick looks like a steady approach in any world.

use crate::spacetime::{Spherical, Station};

/// The upper limit of `camera.radius`.
const MAX_RADIUS: f64 = 1000.0;
/// How near to the horizon or the surface the controls can fly, in M.
const MIN_HEIGHT: f64 = 0.02;

#[derive(Clone, Copy)]
pub enum Ladder {
    /// The logarithm of the height above this radius.
    Above(f64),
    /// The inverse hyperbolic sine of a wormhole's distance l, in this unit. It is even in the throat.
    Through(f64),
}

impl Ladder {
    pub fn of(world: Option<Spherical>, station: Station) -> Self {
        match world {
            None => Self::Above(station.kerr().outer_horizon()),
            Some(Spherical::NeutronStar(star)) => Self::Above(star.radius),
            Some(Spherical::Wormhole(wormhole)) => Self::Through(wormhole.size()),
        }
    }

    /// The least radius that the controls reach.
    pub fn lowest(self) -> f64 {
        match self {
            Self::Above(floor) => floor + MIN_HEIGHT,
            Self::Through(_) => -MAX_RADIUS,
        }
    }

    pub fn rung(self, radius: f64) -> f64 {
        match self {
            Self::Above(floor) => (radius - floor).ln(),
            Self::Through(unit) => (radius / unit).asinh(),
        }
    }

    /// The lowest rung that the controls reach, and the highest.
    pub fn ends(self) -> (f64, f64) {
        let top = self.rung(MAX_RADIUS);
        (if let Self::Above(_) = self { MIN_HEIGHT.ln() } else { -top }, top)
    }

    /// The radius after climbing from `radius` to `rung`. It is exactly the same if the rung is.
    pub fn climbed(self, radius: f64, rung: f64) -> f64 {
        let change = match self {
            Self::Above(floor) => (radius - floor) * (rung - self.rung(radius)).exp_m1(),
            Self::Through(unit) => unit * (rung.sinh() - self.rung(radius).sinh()),
        };
        (radius + change).clamp(-MAX_RADIUS, MAX_RADIUS)
    }
}
