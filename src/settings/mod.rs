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
mod watch;

pub use keys::range;
pub(crate) use keys::{Key, visit_keys};
pub use load::DEFAULT_TOML;
pub(crate) use load::Layers;
pub use save::write_atomically;
pub use schema::*;
pub(crate) use sheet::{Entry, Sheet, VERSION, nearest};
pub use watch::Watcher;
