//! When to draw, for which display, and how much. `docs/internals/rendering.md` gives the rules and the reasons.
//!
//! It is all plain logic. Times are seconds on a clock that the caller supplies, so tests simulate one.

mod attention;
mod mirror_cadence;
mod pacer;
mod quality;
mod refresh_rate;
#[cfg(test)]
mod simulation;
#[cfg(test)]
mod tests;
mod world_clock;

pub use attention::{Attention, Sensor};
pub use pacer::{FIRST_STUCK_SECONDS, FrameOffer, Host, IDLE_PERIOD, Pacer, Turn, WindowResult};
pub use world_clock::WorldClock;
