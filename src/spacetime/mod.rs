//! The Kerr spacetime and light in it, in units G = c = M = 1. `docs/physics.md` derives the formulas.
//!
//! Azimuth and time are always the ingoing ones, which stay finite through the horizon. [`Kerr`] converts
//! them to Boyer-Lindquist's.

mod frame;
mod kerr;
mod lanes;
mod orbit;
mod ray;
mod shadow;
mod stepper;
mod tracer;

pub use frame::{Look, Momentum, Observer, Pose, Station, Velocity};
pub use kerr::Kerr;
pub use orbit::{Orbit, Rates};
pub use ray::{Crossing, Escape, Ray, Winding};
pub use shadow::{Fate, Shadow};
pub use tracer::{Path, Reach, Tracer};
