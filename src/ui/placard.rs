//! What visitors read: a caption, the eye-distance gauge and the clocks, on one dark card.

use std::sync::Arc;

use egui::text::LayoutJob;
use egui::{Align, Align2, Color32, FontId, Galley, Painter, Pos2, Rect, Stroke, pos2, vec2};

use super::theme::{ACCENT, BACKING, COOL, INK, RULE};
use crate::settings::range;

/// Letters are this share of the card's greatest width, which suits lines of about 45.
const LETTER_SHARE: f32 = 1.0 / 23.0;
/// Lengths in letters.
const MARGIN: f32 = 0.45;
const GAP: f32 = 0.3;
const BAR: egui::Vec2 = vec2(15.0, 0.6);
const READOUT_SIZE: f32 = 0.78;
/// Text that does not fit shrinks, down to this many pixels.
const SMALLEST_LETTER: f32 = 6.0;
/// The gauge's scale is even below this many M, and logarithmic above.
const GAUGE_KNEE: f64 = 0.05;

/// The words to show. All are plain text: nothing in them is markup.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Placard {
    pub caption: Option<String>,
    pub gauge: Option<Gauge>,
    pub clocks: Option<String>,
}

/// The distance between the eyes.
#[derive(Clone, Debug, PartialEq)]
pub struct Gauge {
    /// In M.
    pub distance: f64,
    pub text: String,
}

enum Row {
    Text(Arc<Galley>),
    /// How far the gauge is filled, from 0 to 1.
    Bar(f32),
}

impl Row {
    fn size(&self, letter: f32) -> egui::Vec2 {
        match self {
            Self::Text(galley) => galley.size(),
            Self::Bar(_) => BAR * letter,
        }
    }
}

impl Placard {
    /// Whether there is nothing to read.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Draws the card along the bottom of `picture`, or if that is a `round` dome, above the hole.
    pub fn draw_on_picture(&self, painter: &Painter, picture: Rect, round: bool) {
        let (side, height) = (picture.size().min_elem(), picture.height());
        let (width, foot) = if round {
            (0.42 * side, picture.center().y + 0.19 * side)
        } else {
            ((0.92 * picture.width()).min(0.8 * height), picture.bottom() - 0.04 * height)
        };
        let room =
            Align2::CENTER_BOTTOM.anchor_size(pos2(picture.center().x, foot), vec2(width, 0.4 * width));
        self.draw(painter, room, Align2::CENTER_BOTTOM);
    }

    /// Draws the card inside `room`, no larger than its words need.
    pub fn draw(&self, painter: &Painter, room: Rect, anchor: Align2) {
        if self.is_empty() {
            return;
        }
        // Whole sizes keep the glyph cache small while a window is being resized.
        let mut letter = (room.width() * LETTER_SHARE).floor().max(SMALLEST_LETTER);
        let (rows, size) = loop {
            let rows = self.rows(painter, letter, room.width() - 2.0 * MARGIN * letter);
            let sizes = rows.iter().map(|row| row.size(letter));
            let stack = sizes.fold(vec2(0.0, -GAP * letter), |stack, row| {
                vec2(stack.x.max(row.x), stack.y + GAP * letter + row.y)
            });
            let size = stack + vec2(4.0, 2.0) * MARGIN * letter;
            if size.y <= room.height() || letter <= SMALLEST_LETTER {
                break (rows, size.min(room.size()));
            }
            letter = (0.9 * letter).floor();
        };
        let card = anchor.align_size_within_rect(size, room);
        let painter = painter.with_clip_rect(room);
        painter.rect_filled(card, 0.4 * letter, BACKING);
        let mut top = card.center_top() + vec2(0.0, MARGIN * letter);
        for row in rows {
            match &row {
                Row::Text(galley) => embolden(&painter, top, galley, letter),
                Row::Bar(share) => bar(&painter, Align2::CENTER_TOP.anchor_size(top, BAR * letter), *share),
            }
            top.y += row.size(letter).y + GAP * letter;
        }
    }

    fn rows(&self, painter: &Painter, letter: f32, width: f32) -> Vec<Row> {
        let text = |words: &str, size: f32, colour: Color32| {
            let font = FontId::proportional((size * letter).round());
            let job = LayoutJob::simple(words.to_owned(), font, colour, width);
            Row::Text(painter.layout_job(LayoutJob { halign: Align::Center, ..job }))
        };
        let mut rows = Vec::from_iter(self.caption.as_deref().map(|words| text(words, 1.0, INK)));
        if let Some(gauge) = &self.gauge {
            rows.extend([Row::Bar(gauge_share(gauge.distance)), text(&gauge.text, READOUT_SIZE, ACCENT)]);
        }
        rows.extend(self.clocks.as_deref().map(|words| text(words, READOUT_SIZE, COOL)));
        rows
    }
}

/// The font's strokes are thin, and would shimmer once a headset has resampled them.
fn embolden(painter: &Painter, top: Pos2, galley: &Arc<Galley>, letter: f32) {
    let pixel = painter.pixels_per_point().recip();
    let spread = (letter / pixel / 28.0).floor() as i32;
    for (x, y) in (0..=spread).flat_map(|x| (0..=spread).map(move |y| (x, y))) {
        painter.galley(top + vec2(x as f32, y as f32) * pixel, galley.clone(), INK);
    }
}

fn gauge_share(distance: f64) -> f32 {
    let most = range("stereo.eye_distance").map_or(distance, |range| *range.end());
    ((distance / GAUGE_KNEE).ln_1p() / (most / GAUGE_KNEE).ln_1p()) as f32
}

/// A pair of eyes that part along a scale, which has a mark at each power of ten.
fn bar(painter: &Painter, area: Rect, share: f32) {
    let (height, centre) = (area.height(), area.center());
    let at = |share: f32| centre + vec2(0.5 * share * (area.width() - height), 0.0);
    painter.line_segment([at(-1.0), at(1.0)], Stroke::new(0.2 * height, RULE));
    for mark in [0.1, 1.0, 10.0, 100.0].map(gauge_share).into_iter().flat_map(|mark| [-mark, mark]) {
        painter.vline(at(mark).x, area.y_range().shrink(0.15 * height), Stroke::new(0.1 * height, RULE));
    }
    painter.line_segment([at(-share), at(share)], Stroke::new(0.2 * height, ACCENT));
    for eye in [at(-share), at(share)] {
        painter.circle_filled(eye, 0.5 * height, INK);
        painter.circle_filled(eye, 0.22 * height, Color32::BLACK);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exhibit::SHIPPED_CAPTIONS;

    fn in_a_pass(mut check: impl FnMut(&Painter)) {
        let mut output = egui::Context::default().run_pass(Default::default(), |context| {
            check(&context.layer_painter(egui::LayerId::background()));
        });
        output.textures_delta.clear();
    }

    #[test]
    fn the_font_has_every_letter_of_the_shipped_languages() {
        in_a_pass(|painter| {
            for letter in SHIPPED_CAPTIONS.iter().flat_map(|(_, text)| text.chars()).filter(|c| !c.is_ascii())
            {
                let font = FontId::proportional(20.0);
                assert!(painter.fonts_mut(|fonts| fonts.has_glyph(&font, letter)), "{letter}");
            }
        });
    }

    #[test]
    fn a_long_caption_shrinks_to_fit_its_room() {
        let placard = Placard { caption: Some("<b>many</b> words ".repeat(40)), ..Placard::default() };
        let room = Rect::from_min_size(Pos2::ZERO, vec2(1536.0, 512.0));
        in_a_pass(|painter| {
            placard.draw(painter, room, Align2::CENTER_TOP);
            let mut drawn = Rect::NOTHING;
            painter.for_each_shape(|shape| drawn |= shape.shape.visual_bounding_rect());
            assert!(room.expand(1.0).contains_rect(drawn) && drawn.height() > 300.0, "{drawn}");
        });
    }
}
