//! Settings: the defaults, then a file, then `--set`, each checked where it is read.

mod access;
mod change;
mod check;
mod choices;
mod declarations;
mod declare;
mod describe;
mod document;
mod field;
mod hours;
mod keys;
mod live;
mod load;
mod look;
mod mass;
mod objects;
mod save;
mod secret;
mod suggest;
mod syntax;
#[cfg(test)]
mod tests;
mod torn_star;
mod version_1;
mod worlds;

pub use change::SettingsChange;
pub use check::FINEST_RIM;
#[cfg(test)]
pub use check::MOST_OFFERED_LANGUAGES;
pub use choices::*;
pub use declarations::*;
pub use declare::title;
pub use describe::{file_schema, schema_of_keys, settings_schema, table_schema};
pub use document::{Entry, Format, TomlDocument};
pub use field::Kind;
pub use keys::{Key, SETTINGS_FORMAT, TABLES, keys, range, visit_keys};
pub use live::LiveValues;
pub use load::{Layers, visit_look_first};
pub use mass::Mass;
pub use objects::Object;
pub use save::with_key_written;
pub use suggest::{advice, quoted_guess, suggestion};
pub use torn_star::SUN_RADIUS_KILOMETRES;

pub use crate::files::Source;
pub use crate::lens::LensModel;

/// Quick, repeatable property tests, for the parsers here and those built on them.
#[cfg(test)]
pub fn seeded_cases() -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config { cases: 128, rng_seed, failure_persistence: None, ..Default::default() }
}
