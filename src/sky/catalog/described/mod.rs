//! The forms that describe their own columns, so that nothing has to be guessed from the look of a line.

mod binary;
pub mod fits;
pub mod json;
pub mod votable;
mod votable_binary;
