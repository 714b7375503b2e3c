//! Settings: the defaults, then a file, then `--set`, each checked where it is read.

mod check;
mod field;
mod keys;
mod load;
mod mass;
mod objects;
mod save;
mod schema;
mod sheet;
mod syntax;
#[cfg(test)]
mod tests;
mod watch;

pub use keys::range;
pub(crate) use keys::{Key, visit_keys};
pub use load::DEFAULT_TOML;
pub(crate) use load::Layers;
pub use save::write_atomically;
pub use schema::*;
pub(crate) use sheet::{Entry, Sheet, VERSION, nearest};
pub use watch::Watcher;

/// Quick, repeatable property tests, for the parsers here and those built on them.
#[cfg(test)]
pub(crate) fn seeded_cases() -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config { cases: 128, rng_seed, failure_persistence: None, ..Default::default() }
}
