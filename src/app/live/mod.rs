//! The live show, in a headset and in a window.
//!
//! In each turn of `frame_loop`, the devices give one `Input`, the `World` in `state` takes one step, and
//! `output` draws it. `pacing` says when, and for which display. `recovery` replaces the displays
//! whenever one comes, goes or fails.

mod back_off;
mod expected_texts;
mod file_writer;
mod frame_loop;
mod guide;
mod options;
mod output;
mod pacing;
mod recovery;
mod reload;
mod report;
mod state;
mod stats;

pub use file_writer::unused_name;
pub use frame_loop::run;
pub use options::{Display, Options, Outcome};
