//! The inset that shows the audience where the visitor is: from above, and from the side.

use std::f64::consts::TAU;

use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, vec2};
use glam::{DVec2, DVec3, Vec3Swizzles};

use super::theme::{ACCENT, BACKING, COOL, FAINT, INK};
use crate::spacetime::Kerr;

const OUTLINE_POINTS: u32 = 48;
/// The map reaches at least this far, so that its scale holds still through most flights.
const LEAST_REACH: f64 = 40.0;
const GAS: Color32 = Color32::from_rgb(110, 70, 30);
const ERGOSPHERE: Color32 = Color32::from_rgb(30, 62, 104);

/// What the inset shows.
pub struct Diagram<'a> {
    pub kerr: Kerr,
    /// The radii of the disc's rims.
    pub disc: Option<(f64, f64)>,
    /// The recent path, which ends at the visitor. The hole spins about z.
    pub path: &'a [DVec3],
    /// The words for: from above, from the side, the visitor, the horizon and the ergosphere.
    pub labels: [&'a str; 5],
}

/// Places points round a centre. Radii are logarithmic, or the horizon would be a dot beside the orbit.
struct Map {
    centre: Pos2,
    points_per_log: f64,
}

impl Map {
    fn length(&self, radius: f64) -> f32 {
        (radius.ln_1p() * self.points_per_log) as f32
    }

    fn place(&self, at: DVec2) -> Pos2 {
        let way = at.normalize_or_zero().as_vec2();
        self.centre + vec2(way.x, -way.y) * self.length(at.length())
    }
}

impl Diagram<'_> {
    /// Draws the inset in the top right corner of `picture`.
    pub fn draw(&self, painter: &Painter, picture: Rect) {
        let letter = (picture.height().min(0.6 * picture.width()) / 52.0).round().max(7.0);
        let card =
            Align2::RIGHT_TOP.align_size_within_rect(vec2(20.0, 12.6) * letter, picture.shrink(letter));
        painter.rect_filled(card, 0.6 * letter, BACKING);
        let reach = self.path.iter().map(|at| at.length()).chain(self.disc.map(|(_, outer)| outer));
        let points_per_log = f64::from(4.3 * letter) / reach.fold(LEAST_REACH, f64::max).ln_1p();
        let [above, side] =
            [5.2, 14.8].map(|x| Map { centre: card.min + vec2(x, 6.3) * letter, points_per_log });

        if let Some((inner, outer)) = self.disc {
            let (from, to) = (above.length(inner), above.length(outer));
            painter.circle_stroke(above.centre, from, Stroke::new(to - from, GAS));
            for way in [DVec2::X, DVec2::NEG_X] {
                let ends = [inner, outer].map(|radius| side.place(way * radius));
                painter.line_segment(ends, Stroke::new(0.22 * letter, GAS));
            }
        }
        self.hole(painter, &above, |_| self.kerr.ergosphere(TAU / 4.0));
        self.hole(painter, &side, |from_pole| self.kerr.ergosphere(from_pole));
        self.visitor(painter, letter, |at| above.place(at.xy()));
        self.visitor(painter, letter, |at| side.place(DVec2::new(at.xy().length(), at.z)));

        let font = FontId::proportional(letter);
        let [from_above, from_side, visitor, horizon, ergosphere] = self.labels;
        for (map, title) in [(&above, from_above), (&side, from_side)] {
            painter.text(
                map.centre - vec2(0.0, 5.9 * letter),
                Align2::CENTER_TOP,
                title,
                font.clone(),
                FAINT,
            );
        }
        let keys = [(visitor, ACCENT), (horizon, INK), (ergosphere, COOL)]
            .map(|(words, colour)| painter.layout_no_wrap(words.to_owned(), font.clone(), colour));
        let gap = (card.width() - keys.iter().map(|key| key.size().x).sum::<f32>()) / 4.0;
        let mut corner = card.left_bottom() + vec2(gap, -1.7 * letter);
        for key in keys {
            painter.galley(corner, key.clone(), INK);
            corner.x += key.size().x + gap;
        }
    }

    /// `ergosphere` gives its radius at an angle from the top of the map.
    fn hole(&self, painter: &Painter, map: &Map, ergosphere: impl Fn(f64) -> f64) {
        let angles = (0..OUTLINE_POINTS).map(|point| TAU * f64::from(point) / f64::from(OUTLINE_POINTS));
        let outline = angles.map(|angle| map.place(DVec2::from(angle.sin_cos()) * ergosphere(angle)));
        painter.add(Shape::convex_polygon(outline.collect(), ERGOSPHERE, Stroke::new(1.0, COOL)));
        painter.circle(
            map.centre,
            map.length(self.kerr.outer_horizon()),
            Color32::BLACK,
            Stroke::new(1.0, INK),
        );
    }

    fn visitor(&self, painter: &Painter, letter: f32, place: impl Fn(DVec3) -> Pos2) {
        for (pair, newness) in self.path.windows(2).zip(1u16..) {
            let colour = ACCENT.gamma_multiply(f32::from(newness) / self.path.len() as f32);
            painter.line_segment([place(pair[0]), place(pair[1])], Stroke::new(0.1 * letter, colour));
        }
        if let Some(&here) = self.path.last() {
            painter.circle(place(here), 0.3 * letter, ACCENT, Stroke::new(1.0, Color32::BLACK));
        }
    }
}
