//! What lies at infinity: star catalogues, maps of the diffuse sky, and the colour of starlight.

mod catalog;
pub mod colour;
pub mod frames;
mod index;
mod map;

pub use catalog::{Catalog, MAX_STARS, RaUnit, Star};
pub use colour::{black_body, luminance, temperature_from_bv};
pub use frames::galactic_from_equatorial;
pub use index::{StarIndex, Tier};
pub use map::{MAX_MAP_SIDE, MapFrame, MapLevel, SkyMap, pack, unpack};

pub use crate::deprecated::sky::*;
#[cfg(test)]
pub(crate) use catalog::TYPED_TABLES;
