//! The card that shows the audience what the eye distance is.
//!
//! Its upper part is a map to scale, with both lines of sight. Its lower part enlarges the eyes, over a row of familiar
//! things.

use egui::{Align2, Color32, Painter, Pos2, Rect, Stroke, Vec2, vec2};

use super::diagram::{GAS, card_in};
use super::text::Lettering;
use super::theme::{ACCENT, BLUE, CARD_BACKGROUND, FAINT, RULE, TEXT};
use crate::settings::SUN_RADIUS_KILOMETRES;

// The layout, in multiples of the font size, and down from the card's top.
const FONT_GAIN: f32 = 1.2;
const CARD_SIZE: Vec2 = vec2(18.0, 26.0);
const TITLE: f32 = 1.3;
const MAP_TOP: f32 = 2.5;
const CENTRE: f32 = 4.4;
const SMALL_EYES: f32 = 15.0;
const LARGE_EYES: f32 = 19.0;
const ROW: f32 = 22.2;
const ROW_NAME: f32 = 24.7;
/// The row spans the widest distance.
const ROW_SIZE: Vec2 = vec2(15.0, 2.8);
const EYE_RADIUS: f32 = 0.8;

const EYE_COLOURS: [Color32; 2] = [Color32::from_rgb(255, 120, 150), Color32::from_rgb(90, 220, 230)];

/// Something round whose size people know: its caption key, its width in kilometres, its colour, and whether it is solid.
type Familiar = (&'static str, f64, Color32, bool);
const FAMILIAR: [Familiar; 6] = [
    ("drawing.stadium", 0.25, Color32::from_rgb(90, 180, 100), true),
    ("drawing.city", 20.0, FAINT, true),
    ("drawing.earth", 12_742.0, BLUE, true),
    ("drawing.sun", 2.0 * SUN_RADIUS_KILOMETRES, Color32::from_rgb(255, 214, 90), true),
    ("drawing.earth_orbit", 2.992e8, BLUE, false),
    ("drawing.neptune_orbit", 9.0e9, BLUE, false),
];
/// The thing is chosen so that about this many fill the row, and no more than the second are drawn.
const USUAL_COUNT: f64 = 10.0;
const MOST_COUNT: i16 = 120;

/// Lengths are in M.
pub struct EyeDiagram {
    pub eye_distance: f64,
    pub widest: f64,
    /// From the eyes to the world's centre.
    pub distance: f64,
    /// The radius of the horizon, the star or the throat.
    pub radius: f64,
    /// The radii of the disc's rims.
    pub disc: Option<(f64, f64)>,
    pub kilometres_per_m: f64,
    /// Which eye's picture the screen shows, from -1 for the left to 1 for the right.
    pub shown_eye: f64,
}

impl EyeDiagram {
    /// Draws it in the top right corner of `picture`.
    pub fn write(&self, lettering: Lettering, picture: Rect) {
        let (corner, font_size) = card_in(picture);
        let font_size = (FONT_GAIN * font_size).round();
        let card = Align2::RIGHT_TOP.align_size_within_rect(CARD_SIZE * font_size, corner);
        let (painter, at) = (lettering.painter, |x: f32, y: f32| card.center_top() + vec2(x, y) * font_size);
        painter.rect_filled(card, 0.6 * font_size, CARD_BACKGROUND);
        lettering.write("diagram.eyes", font_size, (at(0.0, TITLE), Align2::CENTER_CENTER), TEXT);

        let span = self.widest.max(self.eye_distance);
        let on_map = |length: f64| (length / self.distance) as f32 * (SMALL_EYES - CENTRE);
        let in_row = |length: f64| (length / span) as f32 * ROW_SIZE.x;
        let map = painter.with_clip_rect(Rect::from_min_max(at(-8.5, MAP_TOP), at(8.5, SMALL_EYES + 0.5)));
        if let Some((inner, outer)) = self.disc {
            let stroke = Stroke::new(on_map(outer - inner) * font_size, GAS.gamma_multiply(0.7));
            map.circle_stroke(at(0.0, CENTRE), on_map(inner) * font_size, stroke);
        }
        map.circle(at(0.0, CENTRE), on_map(self.radius) * font_size, Color32::BLACK, Stroke::new(1.0, TEXT));

        for ((side, colour), name) in
            [-1.0, 1.0].into_iter().zip(EYE_COLOURS).zip(["diagram.left", "diagram.right"])
        {
            let [small, large] =
                [on_map(self.eye_distance), in_row(self.eye_distance)].map(|it| 0.5 * side * it);
            let shown = (side * self.shown_eye as f32).max(0.0);
            map.line_segment(
                [at(small, SMALL_EYES), at(0.0, CENTRE)],
                Stroke::new((0.08 + 0.1 * shown) * font_size, colour),
            );
            map.circle_filled(at(small, SMALL_EYES), 0.25 * font_size, colour);
            let enlarging =
                [at(small.clamp(-8.0, 8.0), SMALL_EYES + 0.4), at(large, LARGE_EYES - EYE_RADIUS)];
            painter.line_segment(enlarging, Stroke::new(1.0, RULE));
            painter.vline(at(large, 0.0).x, at(0.0, LARGE_EYES).y..=at(0.0, ROW).y, Stroke::new(1.0, colour));
            draw_eye(painter, at(large, LARGE_EYES), EYE_RADIUS * font_size, colour, shown);
            let (place, anchor) = (
                at(side * 8.2, SMALL_EYES + 1.0),
                if side < 0.0 { Align2::LEFT_CENTER } else { Align2::RIGHT_CENTER },
            );
            lettering.write(name, font_size, (place, anchor), colour.gamma_multiply(0.55 + 0.45 * shown));
        }

        let (name, kilometres, colour, is_solid) = familiar(span * self.kilometres_per_m);
        let row = painter.with_clip_rect(Rect::from_center_size(at(0.0, ROW), ROW_SIZE * font_size));
        let width = in_row(kilometres / self.kilometres_per_m);
        for x in (-MOST_COUNT / 2..=MOST_COUNT / 2).map(|count| f32::from(count) * width) {
            let is_between = x.abs() <= 0.5 * in_row(self.eye_distance);
            let colour = colour.gamma_multiply(if is_between { 1.0 } else { 0.3 });
            let (fill, stroke) = if is_solid {
                (colour, Stroke::NONE)
            } else {
                (Color32::TRANSPARENT, Stroke::new(1.5, colour))
            };
            row.circle(at(x, ROW), (0.5 * width * font_size).max(1.0), fill, stroke);
        }
        lettering.write(name, font_size, (at(0.0, ROW_NAME), Align2::CENTER_CENTER), ACCENT);
    }
}

/// The thing that best measures so many kilometres.
fn familiar(kilometres: f64) -> Familiar {
    let misfit = |thing: &Familiar| (kilometres / thing.1 / USUAL_COUNT).ln().abs();
    FAMILIAR.into_iter().min_by(|a, b| misfit(a).total_cmp(&misfit(b))).unwrap_or(FAMILIAR[0])
}

/// An eye that looks up the card. `shown`, from 0 to 1, lights a ring round it.
fn draw_eye(painter: &Painter, centre: Pos2, radius: f32, colour: Color32, shown: f32) {
    painter.circle_filled(centre, 1.35 * radius, colour.gamma_multiply(0.6 * shown));
    painter.circle_filled(centre, radius, TEXT);
    painter.circle_filled(centre - vec2(0.0, 0.35 * radius), 0.58 * radius, colour);
    painter.circle_filled(centre - vec2(0.0, 0.45 * radius), 0.3 * radius, Color32::BLACK);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::Settings;

    #[test]
    fn each_ready_made_world_is_measured_by_something_of_which_a_few_fill_the_row() {
        for (look, expected) in
            [("golden", "sun"), ("m87", "neptune_orbit"), ("wormhole", "stadium"), ("psr-j0030", "stadium")]
        {
            let settings = Settings::load(None, &[format!("scene.look={look}")]).unwrap();
            let kilometres =
                settings.widest_eyes(settings.camera.radius) * settings.unit().kilometres_per_m();
            let (name, width, ..) = familiar(kilometres);
            assert!(
                name == format!("drawing.{expected}") && (1.0..30.0).contains(&(kilometres / width)),
                "{look}"
            );
        }
    }
}
