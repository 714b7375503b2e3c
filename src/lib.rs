//! Light near a spinning black hole: the library behind the Kerrscope exhibit.
//!
//! | to | call | needs |
//! |---|---|---|
//! | find where light comes from | [`trace_rays`] | nothing |
//! | read a table of stars | [`read_catalog`] | nothing |
//! | make a picture | [`Still`] | a Vulkan 1.3 driver; a software one will do |
//!
//! Units are G = c = M = 1, so lengths and times are multiples of the hole's mass M, and a still hole's
//! horizon is at r = 2. The hole spins about +z. Coordinates are Boyer and Lindquist's.
//!
//! Einstein's deflection of light that passes far from the hole is 4M/b:
//!
//! ```
//! use kerrscope::{Motion, Viewpoint, trace_rays};
//!
//! // From r = 1000 on the +x axis, look past the hole on its right, at b = 200.
//! let viewpoint = Viewpoint { spin: 0.0, radius: 1000.0, inclination_deg: 90.0, motion: Motion::Hover };
//! let off_centre = f64::asin(200.0 / 1000.0);
//! let rays = trace_rays(&viewpoint, &[[-off_centre.cos(), 0.0, off_centre.sin()]])?;
//!
//! let [x, y, _] = rays[0].sky.expect("this ray escapes").direction;
//! let deflection = off_centre - y.atan2(-x);
//! assert!((deflection / (4.0 / 200.0) - 1.0).abs() < 0.02);
//! # anyhow::Ok(())
//! ```
//!
//! `examples/` has two whole programs. Errors are [`anyhow::Error`]s; print one with `{:#}` to get its cause
//! and its mend.
// The statistics are one long `json!`.
#![recursion_limit = "256"]

// Each module imports only from the groups below its own; docs/internals/architecture.md has the map.
mod cli;

mod library;

mod app;

mod input;

mod remote;

mod exhibit;
mod ui;

mod display;
mod render;

mod flight;
mod gpu;
mod objects;
mod sound;

mod settings;

mod lens;

mod grid;
mod tables;

mod sky;
mod spacetime;

mod files;
mod maths;
mod mutex;
mod platform;
mod spirv;
#[cfg(test)]
mod tests;

/// Runs the `kerrscope` program with this process's arguments.
pub use cli::main;
pub use library::{DiscCrossing, SkySource, Still, TracedRay, Viewpoint, read_catalog, trace_rays};
pub use settings::{Layout, Motion, Projection};
pub use sky::{Catalog, RaUnit, Star};
