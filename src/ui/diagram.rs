//! The inset that shows the audience where the visitor is: from above, and from the side.

use std::f64::consts::TAU;

use egui::{Align2, Color32, Painter, Pos2, Rect, Shape, Stroke, Vec2, vec2};
use glam::{DVec2, DVec3, Vec3Swizzles};

use super::text::Lettering;
use super::theme::{ACCENT, BLUE, CARD_BACKGROUND, FAINT, TEXT};
use crate::spacetime::Kerr;

/// The corners of the polygon that outlines the ergosphere.
const OUTLINE_POINTS: u32 = 48;
/// The maps show at least this radius, in M, so that their scale stays fixed through most flights.
const MIN_MAP_RADIUS: f64 = 40.0;

/// The font size is the picture's height divided by this. A narrow picture counts as less high, so that the
/// inset does not cover too much of its width.
const LINES_PER_PICTURE: f32 = 52.0;
const MAX_HEIGHT_PER_WIDTH: f32 = 0.6;
const MIN_FONT_SIZE: f32 = 7.0;

// The layout, in multiples of the font size.
const CARD_SIZE: Vec2 = vec2(20.0, 12.6);
/// From the card's top left corner: the view from above, and the view from the side.
const MAP_CENTRES: [Vec2; 2] = [vec2(5.2, 6.3), vec2(14.8, 6.3)];
const MAP_RADIUS: f32 = 4.3;
const TITLE_ABOVE_CENTRE: f32 = 5.2;
const LEGEND_ABOVE_BOTTOM: f32 = 1.15;

pub(super) const GAS: Color32 = Color32::from_rgb(110, 70, 30);
const ERGOSPHERE: Color32 = Color32::from_rgb(30, 62, 104);

/// What the inset shows.
pub struct Diagram<'a> {
    pub kerr: Kerr,
    /// The radii of the disc's rims.
    pub disc: Option<(f64, f64)>,
    /// The recent path, which ends at the visitor. The hole spins about z.
    pub path: &'a [DVec3],
}

/// Places points round a centre. Radii are logarithmic, or the horizon would be a dot beside the orbit.
struct LogMap {
    centre: Pos2,
    /// Screen points for each unit of ln(1 + radius).
    points_per_log: f64,
}

impl LogMap {
    fn length(&self, radius: f64) -> f32 {
        (radius.ln_1p() * self.points_per_log) as f32
    }

    fn place(&self, at: DVec2) -> Pos2 {
        let direction = at.normalize_or_zero().as_vec2();
        self.centre + vec2(direction.x, -direction.y) * self.length(at.length())
    }
}

/// The inset's place in `picture`, and its font size.
pub(super) fn card_in(picture: Rect) -> (Rect, f32) {
    let height = picture.height().min(MAX_HEIGHT_PER_WIDTH * picture.width());
    let font_size = (height / LINES_PER_PICTURE).round().max(MIN_FONT_SIZE);
    (Align2::RIGHT_TOP.align_size_within_rect(CARD_SIZE * font_size, picture.shrink(font_size)), font_size)
}

impl Diagram<'_> {
    /// Draws the inset in the top right corner of `picture`.
    pub fn write(&self, lettering: Lettering, picture: Rect) {
        let (painter, (card, font_size)) = (lettering.painter, card_in(picture));
        painter.rect_filled(card, 0.6 * font_size, CARD_BACKGROUND);
        let radii = self.path.iter().map(|at| at.length()).chain(self.disc.map(|(_, outer)| outer));
        let points_per_log = f64::from(MAP_RADIUS * font_size) / radii.fold(MIN_MAP_RADIUS, f64::max).ln_1p();
        let [above, side] =
            MAP_CENTRES.map(|centre| LogMap { centre: card.min + centre * font_size, points_per_log });

        if let Some((inner, outer)) = self.disc {
            let (from, to) = (above.length(inner), above.length(outer));
            painter.circle_stroke(above.centre, from, Stroke::new(to - from, GAS));
            for direction in [DVec2::X, DVec2::NEG_X] {
                let ends = [inner, outer].map(|radius| side.place(direction * radius));
                painter.line_segment(ends, Stroke::new(0.22 * font_size, GAS));
            }
        }
        self.draw_hole(painter, &above, |_| self.kerr.ergosphere(TAU / 4.0));
        self.draw_hole(painter, &side, |from_pole| self.kerr.ergosphere(from_pole));
        self.draw_visitor(painter, font_size, |at| above.place(at.xy()));
        self.draw_visitor(painter, font_size, |at| side.place(DVec2::new(at.xy().length(), at.z)));
        Self::draw_labels(lettering, card, font_size, [&above, &side]);
    }

    /// Draws a title over each map, and the legend below them.
    fn draw_labels(lettering: Lettering, card: Rect, font_size: f32, [above, side]: [&LogMap; 2]) {
        for (map, title) in [(above, "diagram.above"), (side, "diagram.side")] {
            let place = map.centre - vec2(0.0, TITLE_ABOVE_CENTRE * font_size);
            lettering.write(title, font_size, (place, Align2::CENTER_CENTER), FAINT);
        }
        let legend = [("diagram.visitor", ACCENT), ("diagram.horizon", TEXT), ("diagram.ergosphere", BLUE)]
            .map(|(key, colour)| (lettering.lay_out(key, font_size, f32::INFINITY), colour));
        let gap = (card.width() - legend.iter().map(|(entry, _)| entry.size().x).sum::<f32>()) / 4.0;
        let mut place = card.left_bottom() + vec2(gap, -LEGEND_ABOVE_BOTTOM * font_size);
        for (entry, colour) in legend {
            entry.paint((place, Align2::LEFT_CENTER), colour, &|point| point);
            place.x += entry.size().x + gap;
        }
    }

    /// `ergosphere` gives its radius at an angle from the top of the map.
    fn draw_hole(&self, painter: &Painter, map: &LogMap, ergosphere: impl Fn(f64) -> f64) {
        let angles = (0..OUTLINE_POINTS).map(|point| TAU * f64::from(point) / f64::from(OUTLINE_POINTS));
        let outline = angles.map(|angle| map.place(DVec2::from(angle.sin_cos()) * ergosphere(angle)));
        painter.add(Shape::convex_polygon(outline.collect(), ERGOSPHERE, Stroke::new(1.0, BLUE)));
        painter.circle(
            map.centre,
            map.length(self.kerr.outer_horizon()),
            Color32::BLACK,
            Stroke::new(1.0, TEXT),
        );
    }

    /// Draws the path, fading with age, and a dot at its end.
    fn draw_visitor(&self, painter: &Painter, font_size: f32, place: impl Fn(DVec3) -> Pos2) {
        for (pair, index) in self.path.windows(2).zip(1u16..) {
            let colour = ACCENT.gamma_multiply(f32::from(index) / self.path.len() as f32);
            painter.line_segment([place(pair[0]), place(pair[1])], Stroke::new(0.1 * font_size, colour));
        }
        if let Some(&here) = self.path.last() {
            painter.circle(place(here), 0.3 * font_size, ACCENT, Stroke::new(1.0, Color32::BLACK));
        }
    }
}
