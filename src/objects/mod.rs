//! Solid things near a still hole: their meshes, the shipped scenes, and where each stands.
//!
//! Shapes and places are kept apart. A [`Cast`] holds the shapes and is slow to make; [`bodies`] are the
//! places, and are read from the settings in every frame.

mod body;
mod cast;
mod gltf;
mod mesh;
mod obj;
mod presets;
mod shapes;
#[cfg(test)]
mod tests;
mod texture;

pub use body::{Body, bodies};
pub use cast::{Cast, Store};
pub use mesh::{MOST_TRIANGLES, Mesh, Vertex};
pub use texture::{MOST_TEXTURES, Texture};
