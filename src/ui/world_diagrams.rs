//! The audience's inset beside a wormhole, and beside a neutron star.

use egui::{Align2, Color32, Rect, Shape, Stroke, Vec2, pos2, vec2};

use super::diagram::card_in;
use super::text::Lettering;
use super::theme::{ACCENT, BLUE, CARD_BACKGROUND, FAINT, RULE};
use crate::spacetime::Wormhole;

/// The room round a drawing for its labels, in multiples of the font size.
const MARGIN: Vec2 = vec2(1.0, 2.4);
const LINE_POINTS: u16 = 160;
/// The light curve's trace spans this many turns of the star.
const TURNS_SHOWN: f64 = 2.0;
/// The wormhole is drawn out to this many times its size, unless the visitor is farther away.
const SIZES_SHOWN: f64 = 3.5;
const RINGS_EACH_SIDE: i8 = 6;
const FAR_SIDE: Color32 = Color32::from_rgb(236, 120, 200);

/// Draws the card, and gives the room for its drawing and its font size.
fn open_card(lettering: Lettering, picture: Rect) -> (Rect, f32) {
    let (card, font_size) = card_in(picture);
    lettering.painter.rect_filled(card, 0.6 * font_size, CARD_BACKGROUND);
    (card.shrink2(MARGIN * font_size), font_size)
}

/// A neutron star's light curve, which a pen draws as the star turns.
pub struct PulseDiagram<'a> {
    /// In turns.
    pub phase: f64,
    /// How many turns have been seen.
    pub turns: f64,
    /// The flux at a phase, from 0 to 1.
    pub flux_at: &'a dyn Fn(f64) -> f64,
}

impl PulseDiagram<'_> {
    pub fn write(&self, lettering: Lettering, picture: Rect) {
        let (painter, (room, font_size)) = (lettering.painter, open_card(lettering, picture));
        let rule = Stroke::new(1.0, RULE);
        painter.hline(room.x_range(), room.bottom(), rule);
        painter.vline(room.center().x, room.y_range(), rule);
        let at = |age: f64| {
            let phase = self.phase - age;
            room.lerp_inside(vec2(
                (phase / TURNS_SHOWN).rem_euclid(1.0) as f32,
                1.0 - (self.flux_at)(phase) as f32,
            ))
        };
        let ages =
            (0..=LINE_POINTS).map(|point| 0.92 * TURNS_SHOWN * f64::from(point) / f64::from(LINE_POINTS));
        let trace = Vec::from_iter(ages.take_while(|&age| age <= self.turns).map(at));
        // The pen goes back to the left at the end of each sweep.
        for (pair, index) in trace.windows(2).zip(0u16..).filter(|(pair, _)| pair[1].x < pair[0].x) {
            let colour = BLUE.gamma_multiply(1.0 - 0.85 * f32::from(index) / f32::from(LINE_POINTS));
            painter.line_segment([pair[0], pair[1]], Stroke::new(0.16 * font_size, colour));
        }
        painter.circle_filled(at(0.0), 0.3 * font_size, Color32::WHITE);

        lettering.write(
            "diagram.light_curve",
            font_size,
            (room.center_top() - vec2(0.0, 0.7 * font_size), Align2::CENTER_BOTTOM),
            FAINT,
        );
        let below = room.lerp_inside(vec2(0.25, 1.0)) + vec2(0.0, 0.5 * font_size);
        lettering.write("diagram.one_turn", font_size, (below, Align2::CENTER_TOP), FAINT);
    }
}

/// A wormhole as a tube between two funnels, with the visitor on the way through.
pub struct WormholeDiagram {
    pub wormhole: Wormhole,
    /// The visitor's l.
    pub place: f64,
}

impl WormholeDiagram {
    pub fn write(&self, lettering: Lettering, picture: Rect) {
        let (painter, (room, font_size)) = (lettering.painter, open_card(lettering, picture));
        let (wormhole, room) = (self.wormhole, room.shrink2(vec2(1.2 * font_size, 0.0)));
        let reach = (SIZES_SHOWN * wormhole.size()).max(1.1 * self.place.abs());
        // Home is on the left, so that the way through reads forward. `up` runs from -1 to 1 across the tube.
        let at = |l: f64, up: f32| {
            let height = (wormhole.radius_at(l) / wormhole.radius_at(reach)) as f32;
            room.center() - 0.5 * room.size() * vec2((l / reach) as f32, up * height)
        };
        for (side, colour) in [(1.0, BLUE), (-1.0, FAR_SIDE)] {
            for ring in 1..=RINGS_EACH_SIDE {
                let l = side * reach * (f64::from(ring) - 0.5) / (f64::from(RINGS_EACH_SIDE) - 0.5);
                let half_height = at(l, 0.0).y - at(l, 1.0).y;
                let stroke = Stroke::new(1.0, colour.gamma_multiply(0.45));
                painter.add(Shape::ellipse_stroke(at(l, 0.0), vec2(0.25, 1.0) * half_height, stroke));
            }
            for up in [-1.0, 1.0] {
                let along =
                    (0..=LINE_POINTS).map(|point| side * reach * f64::from(point) / f64::from(LINE_POINTS));
                painter.line(along.map(|l| at(l, up)).collect(), Stroke::new(0.1 * font_size, colour));
            }
        }
        painter.circle(at(self.place, 0.0), 0.35 * font_size, ACCENT, Stroke::new(1.0, Color32::BLACK));
        let above = room.top() - 0.5 * font_size;
        lettering.write(
            "diagram.home",
            font_size,
            (pos2(room.left() - font_size, above), Align2::LEFT_BOTTOM),
            BLUE,
        );
        lettering.write(
            "diagram.far_side",
            font_size,
            (pos2(room.right() + font_size, above), Align2::RIGHT_BOTTOM),
            FAR_SIDE,
        );
        let below = room.center_bottom() + vec2(0.0, 0.5 * font_size);
        lettering.write("diagram.visitor", font_size, (below, Align2::CENTER_TOP), ACCENT);
    }
}
