//! The renderer: a lens, then light for each view, then a display's pixels.
//!
//! `frame::draw_frame` draws every frame, live or offline. Each pass has a file here, and its shaders have a
//! folder in `shaders/`.

mod atlas;
mod black_body;
mod bloom;
mod clouds;
mod disc;
mod disc_profile;
mod far_sky;
mod figures;
mod foveated_buffers;
mod foveation;
pub mod frame;
mod frame_recipes;
mod gas_block;
mod glow;
mod images;
mod meter;
mod noise;
mod objects;
mod present;
mod probe;
mod props;
mod ray_result;
mod renderer;
mod rows_in_use;
mod sample;
mod scene;
mod scene_block;
mod shared_layout;
mod shared_picture;
mod sky;
mod sky_assets;
mod sky_marks;
mod spherical;
mod spherical_row;
mod star_buffer;
mod stars;
mod surface;
mod telescope;
#[cfg(test)]
mod tests;
mod tile_list;
mod turbulence;
mod variant;
mod view;
mod view_buffers;
mod warp;
mod warp_formats;
mod warp_mesh;

pub use disc::make_patterns;
pub use present::{DepthRange, Tint, present_recipes};
pub use props::Props;
pub use ray_result::{RayResult, trace_glow};
pub use renderer::Renderer;
pub use sample::Sample;
pub use scene::{Scene, cabin_from_rest, grid_reach, sky_from_hole};
pub use sky_assets::SkyAssets;
pub use spherical_row::trace_row;
pub use variant::CURVED_WITHIN;
pub use view::{MOST_VIEWS, Optics, USUAL_PUPIL_DISTANCE, View};
pub use warp::{Warp, WarpedPicture};
pub use warp_mesh::WarpMesh;
