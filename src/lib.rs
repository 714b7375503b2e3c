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

// The program's own modules. Each imports only from the groups below its own; docs/architecture.md has the
// map. They are public for the program, its tests and earlier callers, and are left out of the documentation.
#[doc(hidden)]
pub mod cli;

mod library;

#[doc(hidden)]
pub mod app;

mod input;

mod remote;

#[doc(hidden)]
pub mod exhibit;
#[doc(hidden)]
pub mod ui;

#[doc(hidden)]
pub mod display;
#[doc(hidden)]
pub mod render;

#[doc(hidden)]
pub mod flight;
#[doc(hidden)]
pub mod gpu;
#[doc(hidden)]
pub mod objects;
mod sound;

#[doc(hidden)]
pub mod settings;

mod lens;

#[doc(hidden)]
pub mod grid;
#[doc(hidden)]
pub mod tables;

#[doc(hidden)]
pub mod sky;
#[doc(hidden)]
pub mod spacetime;

mod files;
mod maths;
mod platform;
mod spirv;
#[cfg(test)]
mod tests;

mod deprecated;

#[doc(hidden)]
#[allow(deprecated)]
pub use deprecated::text;
pub use library::{DiscCrossing, SkySource, Still, TracedRay, Viewpoint, read_catalog, trace_rays};
#[doc(inline)]
pub use settings::{Layout, Motion, Projection};
#[doc(inline)]
pub use sky::{Catalog, RaUnit, Star};
