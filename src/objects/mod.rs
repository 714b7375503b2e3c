//! Solid things near the hole: their meshes, the shipped scenes, and where each is.
//!
//! Shapes and places are kept apart. The [`MeshCache`] holds the shapes, which are slow to make; [`bodies`] are the
//! places, and are read from the settings in every frame. `Movers` follow those that move, and the beacons.

mod body;
pub mod debris;
mod figures;
mod finish;
mod galaxy;
mod mesh;
mod mesh_set;
mod movers;
mod presets;
mod read;
mod shapes;
#[cfg(test)]
mod tests;
mod texture;

pub use body::Body;
pub use figures::{Capsule, Figure};
pub use finish::{Finish, Transparency, Wrap};
pub use mesh::{MOST_TRIANGLES, Mesh, Vertex};
pub use mesh_set::MeshCache;
pub use movers::{Beacon, MOST_BEACONS, Movers, Throw};
pub use presets::bodies;
pub use texture::{MOST_TEXTURES, Texture};
