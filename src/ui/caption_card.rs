//! What visitors read: a caption, the eye-distance gauge and the clocks, on one dark card.

use std::f64::consts::PI;
use std::sync::Arc;

use egui::{Align2, Color32, Painter, Rect, Stroke, Vec2, pos2, vec2};

use super::text::{TextBlock, Writer};
use super::theme::{ACCENT, BLUE, CARD_BACKGROUND, FAINT, RULE, TEXT};
use crate::settings::Projection;

/// The font size as a fraction of the card's greatest width. It fits lines of about 45 characters.
const FONT_SIZE_PER_WIDTH: f32 = 1.0 / 23.0;
/// These five are multiples of the font size.
const MARGIN: f32 = 0.45;
const ROW_GAP: f32 = 0.3;
const GAUGE_SIZE: Vec2 = vec2(15.0, 0.6);
const READOUT_FONT_SIZE: f32 = 0.78;
const SECOND_FONT_SIZE: f32 = 0.85;
/// Text that does not fit shrinks, down to this many pixels.
const MIN_FONT_SIZE: f32 = 6.0;
/// The gauge's scale is linear below this many M, and logarithmic above.
const GAUGE_LINEAR_BELOW: f64 = 0.05;
/// Each attempt to fit the text multiplies the font size by this. Nearer to 1 fits closer, with more
/// attempts.
const SHRINK_FACTOR: f32 = 0.9;
/// A line that is too long is set smaller, down to this share of the usual size, before it is broken.
const LEAST_UNBROKEN_SIZE: f32 = 0.85;

/// On a dome, as fractions of its diameter: the card's greatest width, and its distance from the hole.
const DOME_WIDTH: f32 = 0.42;
const DOME_GAP: f32 = 0.143;
/// It is above a hole that is less than this many radians over the dome's front edge, and otherwise below.
const DOME_ABOVE_UNTIL: f64 = PI / 3.0;
/// In a panorama, in degrees: the card's greatest width, and how far below the horizon it begins. It then lies ahead,
/// under the hole, about where a headset has it.
const PANORAMA_WIDTH: f32 = 80.0;
const PANORAMA_TOP: f32 = 17.0;
/// On a flat picture the card's width is limited by both of the picture's sides.
const FLAT_WIDTH_PER_WIDTH: f32 = 0.92;
const FLAT_WIDTH_PER_HEIGHT: f32 = 0.8;
/// The space below the card, as a fraction of a flat picture's height.
const FLAT_BOTTOM_MARGIN: f32 = 0.04;
/// The card's greatest height, as a fraction of its greatest width.
const HEIGHT_PER_WIDTH: f32 = 0.4;
/// Where a card lies round its reader, one of twice the size is only this much wider.
pub const WIDENING_ALL_ROUND: f32 = 0.2;

/// The words to show. All are plain text: nothing in them is markup.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct CaptionCard {
    pub caption: Option<String>,
    pub gauge: Option<EyeGauge>,
    /// The lines at the bottom: the clocks, and any note on the picture.
    pub clocks: Option<String>,
    /// From 0 for the usual size, to 1 for twice that. Above 0 the card is solid.
    pub enlargement: f32,
}

/// The distance between the eyes.
#[derive(Clone, Debug, PartialEq)]
pub struct EyeGauge {
    /// In M, and where the scale ends.
    pub distance: f64,
    pub widest: f64,
    pub text: String,
    /// How to change it, or that it can go no further.
    pub note: Option<String>,
}

enum Row {
    Text(Arc<TextBlock>, Color32),
    /// As in [`EyeGauge`]: the distance, and the widest.
    Gauge([f64; 2]),
}

impl Row {
    fn size(&self, writer: &Writer, font_size: f32) -> Vec2 {
        match self {
            Self::Text(block, _) => writer.size_of(block),
            Self::Gauge(_) => GAUGE_SIZE * font_size,
        }
    }
}

/// The card again for the audience: the code of a second language, and the card in it.
pub type SecondCard<'a> = Option<(&'a str, &'a CaptionCard)>;

impl CaptionCard {
    /// Whether there is nothing to read.
    pub fn is_empty(&self) -> bool {
        self.caption.is_none() && self.gauge.is_none() && self.clocks.is_none()
    }

    /// The most room that a card of the usual size may take on `picture`, and the side of that which it keeps to. `tilt` is
    /// a dome's, in radians.
    fn room_on(picture: Rect, projection: Projection, tilt: f64) -> (Rect, Align2) {
        let (size, middle) = (picture.size(), picture.center());
        let (width, edge, anchor) = match projection {
            Projection::Fisheye => {
                let (side, hole) = (size.min_elem(), (0.5 - tilt / PI).clamp(-0.4, 0.4) as f32);
                let (gap, anchor) = if tilt < DOME_ABOVE_UNTIL {
                    (-DOME_GAP, Align2::CENTER_BOTTOM)
                } else {
                    (DOME_GAP, Align2::CENTER_TOP)
                };
                (DOME_WIDTH * side, middle.y + (hole + gap) * side, anchor)
            }
            Projection::Equirect => (
                PANORAMA_WIDTH / 360.0 * size.x,
                middle.y + PANORAMA_TOP / 180.0 * size.y,
                Align2::CENTER_TOP,
            ),
            Projection::Pinhole => {
                let width = (FLAT_WIDTH_PER_WIDTH * size.x).min(FLAT_WIDTH_PER_HEIGHT * size.y);
                (width, picture.bottom() - FLAT_BOTTOM_MARGIN * size.y, Align2::CENTER_BOTTOM)
            }
        };
        (anchor.anchor_size(pos2(middle.x, edge), vec2(width, HEIGHT_PER_WIDTH * width)), anchor)
    }

    /// Draws the card in its place on `picture`.
    pub fn write_on(
        &self,
        writer: &Writer,
        second: SecondCard,
        picture: Rect,
        projection: Projection,
        tilt: f64,
    ) {
        let (usual, anchor) = Self::room_on(picture, projection, tilt);
        let mut room = usual;
        if self.enlargement > 0.0 {
            // A dome and a panorama wrap round the reader, so there the lines break sooner than they grow.
            let widening = if projection == Projection::Pinhole { 1.0 } else { WIDENING_ALL_ROUND };
            let growth = vec2(1.0 + widening * self.enlargement, 1.0 + self.enlargement.sqrt());
            let size = (usual.size() * growth).min(picture.size() * FLAT_WIDTH_PER_WIDTH);
            room = anchor.align_size_within_rect(size, usual);
            room = room.translate(picture.clamp(room.min) - room.min + (picture.clamp(room.max) - room.max));
        }
        self.write(writer, second, room, anchor, usual.width());
    }

    /// Draws the card inside `room`, no larger than its words need. A full line of the usual size has `usual_width`.
    pub fn write(&self, writer: &Writer, second: SecondCard, room: Rect, anchor: Align2, usual_width: f32) {
        if self.is_empty() {
            return;
        }
        // Whole sizes keep the glyph cache small while a window is being resized.
        let mut font_size =
            (usual_width * FONT_SIZE_PER_WIDTH * (1.0 + self.enlargement)).floor().max(MIN_FONT_SIZE);
        let (rows, size) = loop {
            let rows = self.rows(writer, second, font_size, room.width() - 2.0 * MARGIN * font_size);
            let sizes = rows.iter().map(|row| row.size(writer, font_size));
            let stack = sizes.fold(vec2(0.0, -ROW_GAP * font_size), |stack, row| {
                vec2(stack.x.max(row.x), stack.y + ROW_GAP * font_size + row.y)
            });
            let size = stack + vec2(4.0, 2.0) * MARGIN * font_size;
            if size.y <= room.height() || font_size <= MIN_FONT_SIZE {
                break (rows, size.min(room.size()));
            }
            font_size = (SHRINK_FACTOR * font_size).floor();
        };
        let card = anchor.align_size_within_rect(size, room);
        let painter = writer.painter.with_clip_rect(room);
        let writer = Writer::new(&painter, writer.language);
        painter.rect_filled(
            card,
            0.4 * font_size,
            if self.enlargement > 0.0 { Color32::BLACK } else { CARD_BACKGROUND },
        );
        let mut top = card.center_top() + vec2(0.0, MARGIN * font_size);
        for row in rows {
            match &row {
                Row::Text(block, colour) => writer.paint(block, top, Align2::CENTER_TOP, *colour),
                Row::Gauge(distances) => draw_gauge(
                    &painter,
                    Align2::CENTER_TOP.anchor_size(top, GAUGE_SIZE * font_size),
                    *distances,
                ),
            }
            top.y += row.size(&writer, font_size).y + ROW_GAP * font_size;
        }
    }

    fn rows(&self, writer: &Writer, second: SecondCard, font_size: f32, width: f32) -> Vec<Row> {
        let text = |writer: &Writer, words: &str, size: f32, colour: Color32| {
            let fit = width / writer.size_of(&writer.lay_out(words, size * font_size, f32::INFINITY)).x;
            let size = if (LEAST_UNBROKEN_SIZE..1.0).contains(&fit) && self.enlargement == 0.0 {
                (size * font_size * fit - 0.5).floor()
            } else {
                size * font_size
            };
            // Large lines that must break anyway are run together, or each would leave a stub.
            let runs_on = self.enlargement > 0.0 && fit < 1.0 && Some(words) == self.caption.as_deref();
            Row::Text(
                writer.lay_out(&words.replace('\n', if runs_on { " " } else { "\n" }), size, width),
                colour,
            )
        };
        let in_both = |part: fn(&Self) -> Option<&String>, size: f32, colours: [Color32; 2]| {
            let again = second.and_then(|(language, card)| {
                Some((language, part(card).filter(|&it| Some(it) != part(self))?))
            });
            let again = again.map(|(language, words)| {
                text(&writer.in_language(language), words, SECOND_FONT_SIZE * size, colours[1])
            });
            part(self).map(|words| text(writer, words, size, colours[0])).into_iter().chain(again)
        };
        let mut rows = Vec::from_iter(in_both(|card| card.caption.as_ref(), 1.0, [TEXT, FAINT]));
        rows.extend(self.gauge.as_ref().map(|gauge| Row::Gauge([gauge.distance, gauge.widest])));
        rows.extend(in_both(|card| Some(&card.gauge.as_ref()?.text), READOUT_FONT_SIZE, [ACCENT, FAINT]));
        rows.extend(in_both(|card| card.gauge.as_ref()?.note.as_ref(), READOUT_FONT_SIZE, [TEXT, FAINT]));
        rows.extend(in_both(|card| card.clocks.as_ref(), READOUT_FONT_SIZE, [BLUE, FAINT]));
        rows
    }
}

/// Draws two eyes at this distance, on a scale that ends at the widest and has a mark at each power of ten.
fn draw_gauge(painter: &Painter, area: Rect, [distance, widest]: [f64; 2]) {
    let gauge_share = |distance: f64| {
        ((distance / GAUGE_LINEAR_BELOW).ln_1p() / (widest / GAUGE_LINEAR_BELOW).ln_1p()).min(1.0) as f32
    };
    let share = gauge_share(distance);
    let (height, centre) = (area.height(), area.center());
    let at = |share: f32| centre + vec2(0.5 * share * (area.width() - height), 0.0);
    painter.line_segment([at(-1.0), at(1.0)], Stroke::new(0.2 * height, RULE));
    for mark in [0.1, 1.0, 10.0, 100.0].map(gauge_share).into_iter().flat_map(|mark| [-mark, mark]) {
        painter.vline(at(mark).x, area.y_range().shrink(0.15 * height), Stroke::new(0.1 * height, RULE));
    }
    painter.line_segment([at(-share), at(share)], Stroke::new(0.2 * height, ACCENT));
    for eye in [at(-share), at(share)] {
        painter.circle_filled(eye, 0.5 * height, TEXT);
        painter.circle_filled(eye, 0.22 * height, Color32::BLACK);
    }
}

#[cfg(test)]
mod tests {
    use egui::Pos2;

    use super::*;

    fn in_a_pass(mut check: impl FnMut(&Painter)) {
        let mut output = egui::Context::default().run_pass(Default::default(), |context| {
            check(&context.layer_painter(egui::LayerId::background()));
        });
        output.textures_delta.clear();
    }

    #[test]
    fn in_a_panorama_the_card_is_ahead_and_not_underfoot() {
        // One point for each degree, with straight ahead at the origin.
        let (room, _) = CaptionCard::room_on(
            Rect::from_center_size(Pos2::ZERO, vec2(360.0, 180.0)),
            Projection::Equirect,
            0.0,
        );
        assert!(
            room.center().x == 0.0 && room.width() < 90.0 && room.top() > 10.0 && room.bottom() < 50.0,
            "{room}"
        );
    }

    #[test]
    fn a_long_caption_shrinks_to_fit_its_room() {
        let card = CaptionCard { caption: Some("<b>many</b> words ".repeat(40)), ..CaptionCard::default() };
        let room = Rect::from_min_size(Pos2::ZERO, vec2(1536.0, 512.0));
        in_a_pass(|painter| {
            card.write(&Writer::new(painter, ""), None, room, Align2::CENTER_TOP, room.width());
            let mut drawn = Rect::NOTHING;
            painter.for_each_shape(|shape| drawn |= shape.shape.visual_bounding_rect());
            assert!(room.expand(1.0).contains_rect(drawn) && drawn.height() > 300.0, "{drawn}");
        });
    }
}
