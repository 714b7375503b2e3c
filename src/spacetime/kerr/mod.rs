//! The Kerr spacetime, with light and falling bodies in it. `docs/internals/physics.md` derives the formulas.
//!
//! Azimuth and time are always the ingoing ones, which stay finite through the horizon. [`Kerr`] converts
//! them to Boyer-Lindquist's.

mod flow;
mod frame;
mod geodesic;
mod hole;
mod light_path;
mod orbit;
mod ray;
mod shadow;
mod sighting;
mod tides;
mod tracer;
mod world;
mod worldline;

pub use flow::SmoothFlow;
pub use frame::{Momentum, Pose, Station, Velocity};
pub use hole::Kerr;
pub use light_path::{LightPath, PathEnd};
pub use orbit::{Orbit, Rates};
pub use ray::{Ray, Winding};
pub use tides::Encounter;
pub use tracer::Tracer;
pub use worldline::{Event, Milestone, ProperRates, Worldline};
