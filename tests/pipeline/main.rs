//! The shipped shaders, run on a real Vulkan device and held against independent answers.

mod accuracy;
mod disc;
mod filters;
mod finish;
mod flight;
mod objects;
mod schwarzschild;
mod shadow;
mod stage;
mod stars;
