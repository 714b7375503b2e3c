//! Tests that need the renderer's private parts. `tests/pipeline` has the rest.

mod bad_pixels;
mod beacons;
mod block_layout;
mod depth;
mod foveation;
mod recipes;
