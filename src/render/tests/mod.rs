//! Tests that need the renderer's private parts. `src/tests/pipeline` has the rest.

mod bad_pixels;
mod beacons;
mod depth;
mod earlier_frames;
mod foveation;
mod glow_rows;
mod recipes;
mod shared_picture;
