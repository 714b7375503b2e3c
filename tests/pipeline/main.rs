//! The shipped shaders, run on a real Vulkan device and held against independent answers.

mod accuracy;
mod stage;
