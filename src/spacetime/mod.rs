//! The Kerr spacetime and light in it, in units G = c = M = 1. `docs/physics.md` derives the formulas.
//!
//! Azimuth and time are always the ingoing ones, which stay finite through the horizon. [`Kerr`] converts
//! them to Boyer-Lindquist's.

mod dense_output;
mod events;
mod flow;
mod frame;
mod kerr;
mod lanes;
mod light_path;
mod orbit;
mod packet;
mod ray;
mod ray_record;
mod runge_kutta;
mod shadow;
mod stepper;
mod tracer;
mod worldline;

pub use flow::SmoothFlow;
pub use frame::{Look, Momentum, Observer, Pose, Station, Velocity};
pub use kerr::Kerr;
pub use light_path::{LightPath, PathEnd};
pub use orbit::{Orbit, Rates};
pub use ray::{Crossing, Escape, Path, Ray, Winding};
pub use shadow::{Fate, Shadow};
pub use tracer::{Reach, Tracer};
pub use worldline::{Event, ProperRates, Worldline};
