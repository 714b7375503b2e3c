//! The live show's state. An `Input` goes into [`World::step`], and the displays then read the [`World`].
//!
//! Nothing here knows a device or a clock.

#[cfg(test)]
mod access_tests;
mod actions;
mod aiming;
mod audience;
mod day;
mod hours_and_visits;
mod menus;
mod operator;
#[cfg(test)]
mod tests;
mod visit;
mod words;
mod world;

pub use world::{Requests, World};
