//! The small print that names the sources of the sky and the voice.

use egui::{Align2, Rect, Vec2, vec2};

use super::text::Writer;
use super::theme::{CARD_BACKGROUND, FAINT};
use crate::settings::Projection;

/// The font size is the picture's height divided by this, and a panorama's, which is seen a part at a time, by twice this.
const LINES_PER_PICTURE: f32 = 56.0;
const MIN_FONT_SIZE: f32 = 7.0;
/// On a dome it lies this share of the diameter below the centre: low at the front, under the hole.
const DOME_DROP: f32 = 0.45;
/// In a panorama it lies ahead, this share of the height above the horizon.
const PANORAMA_RISE: f32 = 0.22;

/// Draws `credits` out of the way of the hole, the caption and the diagram.
pub fn draw_credits(writer: &Writer, credits: &str, picture: Rect, projection: Projection) {
    let lines = LINES_PER_PICTURE * if projection == Projection::Pinhole { 1.0 } else { 2.0 };
    let font_size = (picture.size().min_elem() / lines).max(MIN_FONT_SIZE);
    let (anchor, place) = match projection {
        Projection::Pinhole => (Align2::LEFT_TOP, picture.min + Vec2::splat(font_size)),
        Projection::Fisheye => {
            (Align2::CENTER_CENTER, picture.center() + vec2(0.0, DOME_DROP * picture.height()))
        }
        Projection::Equirect => {
            (Align2::CENTER_CENTER, picture.center() - vec2(0.0, PANORAMA_RISE * picture.height()))
        }
    };
    let (block, margin) =
        (writer.lay_out(credits, font_size, 0.6 * picture.width()), vec2(0.7, 0.4) * font_size);
    let card = anchor.anchor_size(place, writer.size_of(&block) + 2.0 * margin);
    writer.painter.rect_filled(card, 0.5 * font_size, CARD_BACKGROUND);
    writer.paint(&block, card.center(), Align2::CENTER_CENTER, FAINT);
}
