//! Star catalogues: the built-in one, and users' own in whatever form they were exported or typed.
//!
//! `form` tells a file's form. The readers in `text` and `described` cut it into rows of cells, and a `Table` makes
//! stars of those.

mod columns;
mod described;
mod form;
mod limits;
mod load;
mod names;
mod number;
mod photometry;
mod position;
mod ra_unit;
mod row;
mod stars;
mod table;
mod tally;
#[cfg(test)]
mod tests;
mod text;
mod units;

pub use limits::MAX_STARS;
pub use ra_unit::RaUnit;
pub use stars::{Catalog, Star};
#[cfg(test)]
pub(crate) use tests::TYPED_TABLES;
