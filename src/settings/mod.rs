//! Settings: the defaults, then a file, then `--set`, each checked where it is read.

mod change;
mod check;
mod document;
mod exhibit_schema;
mod field;
mod keys;
mod live;
mod load;
mod look;
mod mass;
mod objects;
mod save;
mod schema;
mod secret;
mod syntax;
#[cfg(test)]
mod tests;

pub use change::SettingsChange;
pub use document::{Entry, TomlDocument, VERSION, nearest};
pub use keys::range;
pub use keys::{Key, visit_keys};
pub use live::LiveValues;
pub use load::{Layers, visit_look_first};
use look::LOOK_KEY;
pub use schema::*;

/// Quick, repeatable property tests, for the parsers here and those built on them.
#[cfg(test)]
pub fn seeded_cases() -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config { cases: 128, rng_seed, failure_persistence: None, ..Default::default() }
}
