//! The live show's state. An `Input` goes into [`World::step`], and the displays then read the [`World`].
//!
//! Nothing here knows a device or a clock.

mod actions;
mod aiming;
mod audience;
mod operator;
#[cfg(test)]
mod tests;
mod visit;
mod words;
mod world;

pub use world::{Requests, World};
