//! Visitors' text, in any script.
//!
//! egui cannot order text from right to left, so cosmic-text shapes these words, and egui only paints their glyphs.

mod atlas;
mod fonts;
mod lettering;
mod shaper;
mod shared_shaper;
mod writer;

pub use fonts::{font_files, font_folder};
pub use lettering::Lettering;
pub(super) use lettering::Phrase;
pub(super) use shaper::TextBlock;
pub use shaper::check_glyphs;
pub(super) use shared_shaper::font_for_egui;
pub use shared_shaper::{load_font_folder, open_fonts_for};
pub use writer::Writer;
