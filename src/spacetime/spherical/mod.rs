//! The worlds whose lens is the same in every direction round their centre: a wormhole and a neutron star.
//!
//! A ray there stays in one plane through the centre, so one number tells where it ends: the angle that it *sweeps*
//! round the centre. `docs/internals/worlds.md` derives the formulas.

mod flare;
mod light_curve;
mod neutron_star;
mod place;
mod quadrature;
mod ray;
#[cfg(test)]
mod tests;
mod wormhole;

pub use light_curve::{LightCurve, Spots};
pub use neutron_star::NeutronStar;
pub use place::{Spherical, SphericalPlace};
pub use ray::Swept;
pub use wormhole::Wormhole;
