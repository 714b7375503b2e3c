//! Files, whatever is in them: decoding text, surviving a reader's panic, writing safely, and noticing edits.

mod cache;
mod copy;
mod digest;
mod inputs;
mod panics;
mod picture;
mod source;
pub mod text;
mod watch;
mod write;

pub use cache::cache_folder;
pub use copy::{marked_copy, untouched_copy};
pub use digest::{digest, digest_of_file};
pub use inputs::Inputs;
#[cfg(test)]
pub use panics::READER_GAVE_UP;
pub use panics::{catch_panic, is_panic_caught};
pub use picture::decode_picture;
pub use source::Source;
pub use watch::FileWatcher;
pub use write::{
    cannot_write, check_writable, first_unused, folder_of, remove_unfinished, write_atomically,
    write_if_absent,
};
