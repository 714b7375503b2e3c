//! Control from outside: the guide's page with its JSON API, and OSC.
//!
//! Their threads turn what arrives into [`Request`]s, which the frame thread takes from a [`Remote`]. They can do no
//! more than a [`Command`] can say, and nothing here reads or changes the show.

mod address;
mod api;
mod command;
mod connections;
mod handle;
mod http;
mod osc;
mod osc_packet;
mod pages;
mod rate;
mod request;
mod token;

pub use command::Command;
pub use handle::Remote;
pub use request::{Answer, Question, Request};
pub use token::TOKEN_FILE;
