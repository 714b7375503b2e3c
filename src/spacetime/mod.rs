//! Spacetimes and light in them, in units G = c = M = 1.
//!
//! Each kind of world is a folder that implements [`Spacetime`]. The files at this level are what all worlds share, and
//! know none of them.

mod interface;
mod kerr;
mod lanes;
mod observer;
mod path;
mod runge_kutta;
mod shadow;
mod sight;
mod spherical;
#[cfg(test)]
pub mod tests;

pub use interface::{DiscView, Spacetime};
#[cfg(test)]
pub use kerr::Tracer;
pub use kerr::{
    Encounter, Event, Kerr, LightPath, Milestone, Orbit, PathEnd, Pose, ProperRates, Rates, Ray, SmoothFlow,
    Station, Velocity, Winding, Worldline,
};
pub use observer::{Look, Observer};
pub use path::{Crossing, DiscHit, Escape, Path, RayEnd, Reach};
pub use shadow::Shadow;
pub use sight::Sight;
pub use spherical::{LightCurve, NeutronStar, Spherical, SphericalPlace, Spots, Swept, Wormhole};
