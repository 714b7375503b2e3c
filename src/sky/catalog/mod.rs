//! Star catalogues: the built-in one, and users' own in whatever form they were exported or typed.
//!
//! `form` tells a file's form. The readers in `text` and `described` cut it into rows of cells, and a `Collector`
//! makes stars of those.

mod collector;
mod columns;
mod described;
mod form;
mod names;
mod number;
mod photometry;
mod position;
mod row;
mod stars;
mod tally;
#[cfg(test)]
mod tests;
mod text;
mod units;

pub use stars::{Catalog, RaUnit, Star};
#[cfg(test)]
pub(crate) use tests::TYPED_TABLES;
