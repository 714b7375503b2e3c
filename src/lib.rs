//! Kerrscope: orbit a spinning black hole in a headset.

pub mod gpu;
pub mod spacetime;
