//! The card on which a visitor chooses: a language, their access, or what comes next.

use egui::{Color32, Painter, Pos2, Rect, Stroke, StrokeKind, Vec2, pos2, vec2};

use super::text::Writer;
use super::theme::{ACCENT, BUTTON, CARD_BACKGROUND, RULE, SELECTED, TEXT};

/// The card's shape, which is that of the headset's caption.
const HEIGHT_PER_WIDTH: f32 = 1.0 / 3.0;
/// On a screen: its width, and how far its centre is below the picture's, as shares of the picture's width.
const SCREEN_WIDTH: f32 = 0.6;
const SCREEN_DROP: f32 = 0.06;

// The layout, in shares of the card's width and height. The buttons keep clear of the sides, since in a headset the
// card follows a head that turns as far as that.
const TITLE: Rect = Rect { min: pos2(0.1, 0.02), max: pos2(0.9, 0.24) };
const BUTTONS: Rect = Rect { min: pos2(0.1, 0.26), max: pos2(0.9, 0.96) };
const MOST_COLUMNS: usize = 4;
/// These two are shares of the card's width.
const FONT_SIZE: f32 = 1.0 / 27.0;
const GAP: f32 = 0.006;

/// What the card shows. Each text comes after the code of its language.
#[derive(Clone, Debug, PartialEq)]
pub struct Menu {
    pub title: (String, String),
    pub names: Vec<(String, String)>,
    /// For each name, whether it is ticked. None is a plain button.
    pub ticks: Vec<Option<bool>>,
    /// The button that is aimed at, or that one switch would now choose.
    pub lit: Option<usize>,
    /// Where the visitor aims, in shares of the card's width and height.
    pub aim: Option<Pos2>,
    /// How near a held aim is to choosing, from 0 to 1.
    pub progress: f32,
}

impl Menu {
    /// The index of the button at `aim`, among so many.
    pub fn button_at(aim: Pos2, count: usize) -> Option<usize> {
        (0..count).find(|&index| button(index, count).contains(aim))
    }

    /// The card's place on a screen's `picture`.
    pub fn room_on(picture: Rect) -> Rect {
        let width = picture.width();
        Rect::from_center_size(
            picture.center() + vec2(0.0, SCREEN_DROP * width),
            SCREEN_WIDTH * width * vec2(1.0, HEIGHT_PER_WIDTH),
        )
    }

    /// The aim of a mouse that is so many widths of the picture to the right of its centre, and below it.
    pub fn aim_of_pointer(pointer: Vec2) -> Pos2 {
        let room = Self::room_on(Rect::from_center_size(Pos2::ZERO, Vec2::splat(1.0)));
        ((pointer - room.min.to_vec2()) / room.size()).to_pos2()
    }

    /// The aim of a ray that meets the card's plane so many of its widths to the right of its centre, and above it.
    pub fn aim_of_hit(right: f32, up: f32) -> Pos2 {
        pos2(0.5 + right, 0.5 - up / HEIGHT_PER_WIDTH)
    }

    pub fn draw(&self, painter: &Painter, room: Rect) {
        let place = |at: Pos2| room.min + at.to_vec2() * room.size();
        let area = |shares: Rect| Rect::from_min_max(place(shares.min), place(shares.max));
        let (font_size, gap) = (FONT_SIZE * room.width(), GAP * room.width());
        let card = area(TITLE.union(BUTTONS)).expand(2.0 * gap).intersect(room);
        painter.rect_filled(card, 0.5 * font_size, CARD_BACKGROUND);
        Writer::new(painter, &self.title.0).write_in(&self.title.1, area(TITLE), font_size, ACCENT);

        for (index, (language, name)) in self.names.iter().enumerate() {
            let (face, corners) = (area(button(index, self.names.len())).shrink(gap), 0.3 * font_size);
            painter.rect_filled(face, corners, BUTTON);
            if self.lit == Some(index) {
                let filled = face.with_max_x(face.left() + self.progress * face.width());
                painter.with_clip_rect(filled).rect_filled(face, corners, SELECTED);
            }
            let (width, colour) = if self.lit == Some(index) { (0.1, ACCENT) } else { (0.05, RULE) };
            painter.rect_stroke(face, corners, Stroke::new(width * font_size, colour), StrokeKind::Inside);
            let mut for_name = face.shrink(gap);
            if let Some(is_ticked) = self.ticks[index] {
                let centre = for_name.left_center() + vec2(0.55 * font_size, 0.0);
                draw_tick_box(
                    painter,
                    Rect::from_center_size(centre, Vec2::splat(0.7 * font_size)),
                    is_ticked,
                );
                for_name.min.x += 1.1 * font_size;
            }
            Writer::new(painter, language).write_in(name, for_name, font_size, TEXT);
        }
        // The dot shows that it is the head that points, and not the eyes.
        if let Some(aim) = self.aim {
            painter.circle(
                place(aim),
                0.16 * font_size,
                ACCENT,
                Stroke::new(0.04 * font_size, Color32::BLACK),
            );
        }
    }
}

fn draw_tick_box(painter: &Painter, area: Rect, is_ticked: bool) {
    let (side, fill) = (area.width(), if is_ticked { ACCENT } else { Color32::BLACK });
    painter.rect(area, 0.15 * side, fill, Stroke::new(0.08 * side, TEXT), StrokeKind::Inside);
    if is_ticked {
        let points = [vec2(0.22, 0.52), vec2(0.43, 0.73), vec2(0.78, 0.28)].map(|at| area.min + at * side);
        painter.line(points.to_vec(), Stroke::new(0.14 * side, Color32::BLACK));
    }
}

/// One of `count` buttons, in shares of the card. The last row is centred.
fn button(index: usize, count: usize) -> Rect {
    let rows = count.div_ceil(MOST_COLUMNS);
    let columns = count.div_ceil(rows);
    let (row, column) = (index / columns, index % columns);
    let size = BUTTONS.size() / vec2(columns as f32, rows as f32);
    let indent = 0.5 * (columns - (count - row * columns).min(columns)) as f32;
    Rect::from_min_size(BUTTONS.min + size * vec2(column as f32 + indent, row as f32), size)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::MOST_OFFERED_LANGUAGES;

    #[test]
    fn every_count_of_buttons_fits_and_each_is_found_at_its_own_middle() {
        for count in 1..=MOST_OFFERED_LANGUAGES {
            for index in 0..count {
                assert!(BUTTONS.expand(1e-6).contains_rect(button(index, count)));
                assert_eq!(Menu::button_at(button(index, count).center(), count), Some(index));
            }
            assert_eq!(Menu::button_at(TITLE.center(), count), None);
        }
    }
}
