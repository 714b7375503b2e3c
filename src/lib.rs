//! Kerrscope: orbit a spinning black hole in a headset, with light bent as general relativity says.
//!
//! Each module imports only from the lines below its own:
//!
//! ```text
//! cli                the commands
//! app                the frame loop, stills and films; joins the rest
//! exhibit, ui        tour, kiosk and governor; captions and panels
//! display            headset, window and file
//! render             the lens, each view's light, and tone mapping: one file a stage
//! gpu                the thin safe layer over Vulkan
//! objects            meshes, presets and their places
//! tables             precomputed light around a still hole
//! flight, grid       where the observer is; charts, refinement and the background worker
//! spacetime, sky     metric, frames and geodesics; catalogues, maps and colour
//! settings, text, maths
//! ```

pub mod app;
pub mod cli;
pub mod display;
pub mod exhibit;
pub mod flight;
pub mod gpu;
pub mod grid;
mod maths;
pub mod objects;
pub mod render;
pub mod settings;
pub mod sky;
pub mod spacetime;
pub mod tables;
pub mod text;
pub mod ui;
