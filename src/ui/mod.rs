//! What is written over the picture: captions, the diagram and the operator's panel.
//!
//! Each part draws plain data with egui, and [`Overlay`] paints the result.

mod action;
mod caption_card;
mod credit_line;
mod diagram;
mod eye_diagram;
mod help;
mod keyboard;
mod marks;
mod menu;
mod overlay;
mod panel;
mod path_diagram;
mod picture;
mod remote_section;
mod setting_widget;
mod text;
mod theme;
mod world_diagrams;

pub use action::{ACTIONS, Action};
pub use caption_card::{CaptionCard, EyeGauge, WIDENING_ALL_ROUND};
pub use credit_line::draw_credits;
pub use diagram::Diagram;
pub use eye_diagram::EyeDiagram;
pub use help::{help, toast};
pub use keyboard::{Axis, Chord};
pub use marks::{DrawingSpace, Mark, PicturePlace, Viewpoint, draw_marks, drawing};
pub use menu::Menu;
pub use overlay::Overlay;
pub use panel::{Readings, panel};
pub use path_diagram::PathDiagram;
pub use picture::Picture;
pub use text::{Lettering, Writer, check_glyphs, font_files, font_folder, load_font_folder, open_fonts_for};
pub use world_diagrams::{PulseDiagram, WormholeDiagram};
