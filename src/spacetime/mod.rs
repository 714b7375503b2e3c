//! Spacetimes and light in them, in units G = c = M = 1.
//!
//! Each world is a folder that implements [`Spacetime`]. The files at this level are what all worlds share, and
//! know none of them.

mod interface;
mod kerr;
mod lanes;
mod observer;
mod path;
mod runge_kutta;
mod shadow;
mod sight;
#[cfg(test)]
pub mod tests;

pub use interface::{DiscView, Spacetime};
pub use kerr::{
    Event, Kerr, LightPath, Orbit, PathEnd, Pose, ProperRates, Rates, Ray, SmoothFlow, Station, Tracer,
    Velocity, Winding, Worldline,
};
pub use observer::{Look, Observer};
pub use path::{Crossing, DiscHit, Escape, Path, RayEnd, Reach};
pub use shadow::Shadow;
pub use sight::Sight;

/// The two ends of a hole's rays.
#[expect(non_snake_case, non_upper_case_globals, reason = "callers use it as an enum")]
pub mod Fate {
    pub const Sky: super::RayEnd = super::RayEnd::SKY;
    pub const Dark: super::RayEnd = super::RayEnd::Dark;
}
