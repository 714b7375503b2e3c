//! What is written over the picture: captions, the diagram and the operator's panel.
//!
//! Each part draws plain data with egui, and [`Overlay`] paints the result.

mod action;
mod diagram;
mod help;
mod overlay;
mod panel;
mod placard;
mod theme;

pub use action::{Action, Axis, Chord};
pub use diagram::Diagram;
pub use help::{help, toast};
pub use overlay::Overlay;
pub use panel::{Readings, panel};
pub use placard::{Gauge, Placard};
