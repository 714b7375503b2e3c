//! The worlds whose lens is the same in every direction round their centre: a wormhole and a neutron star.
//!
//! A ray there stays in one plane through the centre, so one number tells where it ends: the angle that it *sweeps*
//! round the centre. `docs/internals/worlds.md` derives the formulas.

mod flare;
mod light_curve;
mod neutron_star;
mod place;
mod quadrature;
#[cfg(test)]
mod tests;
mod wormhole;

pub use light_curve::{LightCurve, Spots};
pub use neutron_star::NeutronStar;
pub use place::SphericalPlace;
pub use wormhole::Wormhole;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spherical {
    Wormhole(Wormhole),
    NeutronStar(NeutronStar),
}

/// A direction of gaze within its ray's plane, as a unit vector in the frame of an observer at rest.
#[derive(Clone, Copy, Debug)]
struct Heading {
    outward: f64,
    /// Never negative.
    across: f64,
}

/// What a ray does between the eye and its end.
#[derive(Clone, Copy, Debug, Default)]
pub struct Swept {
    /// Round the centre. It is not wrapped.
    pub angle: f64,
    /// How much longer than a radial ray it took from a surface. It is 0 for a sky.
    pub lag: f64,
}
