//! What lies at infinity: star catalogues, maps of the diffuse sky, and the colour of starlight.

mod catalog;
pub mod colour;
pub mod frames;
pub mod imagined;
mod index;
mod map;

pub use catalog::{Catalog, RaUnit, Star};
pub use colour::{black_body, luminance, temperature_from_bv};
pub use index::StarIndex;
pub use map::{MapFrame, MapLevel, SkyMap};

#[cfg(test)]
pub(crate) use catalog::TYPED_TABLES;
