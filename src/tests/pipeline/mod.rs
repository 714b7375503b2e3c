//! The shipped shaders, run on a real Vulkan device and held against independent answers.

mod accuracy;
mod disc;
mod disc_height;
mod filters;
mod flashes;
mod flight;
mod glow;
pub mod harness;
mod materials;
mod objects;
mod present;
mod schwarzschild;
mod shadow;
mod spinning_objects;
mod stars;
mod teaching;
mod telescope;
mod validation;
mod worlds;
