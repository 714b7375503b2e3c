//! Precomputed light around a still hole: the tables of the `schwarzschild` lens, and those of objects.
//!
//! `docs/still-hole.md` gives the formulas. Both kinds are built on first use and then read from a cache.

mod cache;
mod cubic;
mod geodesic;
mod lens;
mod link;
mod link_tables;

pub use lens::{LensRay, LensTables};
pub use link_tables::{LinkSlice, LinkTables};
