//! Precomputed light around a still hole: the tables of the `schwarzschild` lens.
//!
//! They are built on first use, and then read from a cache.

mod cache;
mod geodesic;
mod lens;

pub use lens::{LENS_TABLES, LensRay};
