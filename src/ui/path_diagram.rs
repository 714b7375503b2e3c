//! The card that shows the audience the true path of the light that the visitor looks at.
//!
//! It is drawn to scale, in the plane that holds the visitor, the hole and the ray's first step. Frame dragging
//! carries the ray a little out of that plane.

use std::f64::consts::TAU;

use egui::{Align2, Color32, Mesh, Painter, Pos2, Rect, Shape, Stroke, Vec2, vec2};
use glam::{DVec2, DVec3};

use super::diagram::{GAS, card_in};
use super::text::Lettering;
use super::theme::{ACCENT, CARD_BACKGROUND, FAINT, TEXT};
use crate::spacetime::{Kerr, LightPath, PathEnd};

// The layout, in multiples of the font size.
const CARD_HEIGHT: f32 = 12.6;
const GAP: f32 = 0.5;
/// In one language, and in two.
const TEXT_HEIGHTS: [f32; 2] = [2.0, 2.7];
/// From the card's top left corner.
const HOLE: Vec2 = vec2(12.6, 6.9);
/// The farthest that the visitor is drawn to the left of the hole.
const REACH: f32 = 11.4;

/// In a picture so small that the card would reach below this share of it, there is no card.
const LOWEST_SHARE: f32 = 0.7;
/// The radius that `REACH` stands for follows the visitor's, between these limits, in M.
const SCALES: (f64, f64) = (13.0, 40.0);
/// A first step that turns round the hole by less than this, in radians, may owe its direction to rounding.
const LEAST_TURN: f64 = 1e-12;
const DISC_SECTORS: u32 = 48;
const LIGHT: Color32 = Color32::from_rgb(255, 246, 200);
/// A dot runs along the path, the way that its light goes, once in this many seconds.
const PULSE_SECONDS: f64 = 2.0;

pub struct PathDiagram<'a> {
    pub kerr: Kerr,
    /// The radii of the disc's rims.
    pub disc: Option<(f64, f64)>,
    pub path: &'a LightPath,
}

impl PathDiagram<'_> {
    /// The caption key that says where the light comes from.
    fn source_key(&self) -> &'static str {
        match self.path.end {
            PathEnd::Sky => "path.sky",
            PathEnd::Disc => "path.disc",
            PathEnd::Hole => "path.hole",
        }
    }

    /// Draws the card under the diagram's, at the right of `picture`.
    pub fn write(&self, lettering: Lettering, picture: Rect) {
        let (painter, (above, font_size)) = (lettering.painter, card_in(picture));
        let corner = above.left_bottom() + vec2(0.0, GAP * font_size);
        let card = Rect::from_min_size(corner, vec2(above.width(), CARD_HEIGHT * font_size));
        if card.bottom() > picture.top() + LOWEST_SHARE * picture.height() {
            return;
        }
        painter.rect_filled(card, 0.6 * font_size, CARD_BACKGROUND);
        let inset = vec2(0.0, 0.5 * font_size);
        lettering.write("path.title", font_size, (card.center_top() + inset, Align2::CENTER_TOP), FAINT);
        lettering.write(
            self.source_key(),
            font_size,
            (card.center_bottom() - inset, Align2::CENTER_BOTTOM),
            LIGHT,
        );
        let text_height = TEXT_HEIGHTS[usize::from(lettering.languages.len() > 1)];
        let area = card.shrink2(vec2(GAP, text_height) * font_size);
        self.draw_map(&painter.with_clip_rect(area), card.min + HOLE * font_size, font_size);
    }

    fn draw_map(&self, painter: &Painter, hole: Pos2, font_size: f32) {
        let points = &self.path.points;
        let ([outward, across], radius) = (plane_of(self.path), points[0].length());
        let scale = f64::from(REACH * font_size) / radius.clamp(SCALES.0, SCALES.1);
        let place =
            |at: DVec3| hole - vec2((at.dot(outward) * scale) as f32, (at.dot(across) * scale) as f32);

        if let Some((inner, outer)) = self.disc {
            painter.add(annulus(
                |radius, angle| place((radius * DVec2::from_angle(angle)).extend(0.0)),
                inner,
                outer,
            ));
        }
        painter.circle(
            hole,
            (self.kerr.outer_horizon() * scale) as f32,
            Color32::BLACK,
            Stroke::new(1.0, TEXT),
        );
        let line = Vec::from_iter(points.iter().map(|&at| place(at)));
        if self.path.end == PathEnd::Hole {
            let dash = 0.3 * font_size;
            painter.extend(Shape::dashed_line(&line, Stroke::new(0.1 * font_size, FAINT), dash, dash));
        } else {
            let share = 1.0 - (painter.ctx().input(|input| input.time) / PULSE_SECONDS).fract();
            let seen = Vec::from_iter(line.iter().copied().filter(|&at| painter.clip_rect().contains(at)));
            if let Some(pulse) = along(&seen, share as f32) {
                painter.circle_filled(pulse, 0.25 * font_size, LIGHT);
            }
            painter.line(line, Stroke::new(0.12 * font_size, LIGHT));
        }
        painter.circle(place(points[0]), 0.3 * font_size, ACCENT, Stroke::new(1.0, Color32::BLACK));
    }
}

/// The card's axes: from the hole toward the visitor, and at right angles to that along the ray's first step.
fn plane_of(path: &LightPath) -> [DVec3; 2] {
    let outward = path.points[0].normalize();
    let normal = path.points.get(1).map_or(DVec3::ZERO, |next| next.normalize().cross(outward));
    // A ray straight toward the hole or away from it lies in every plane. It is drawn in that of the spin axis, with
    // north up. The visitor is at azimuth 0, so that plane's normal is y.
    let normal = if normal.length() > LEAST_TURN { normal } else { DVec3::Y };
    [outward, outward.cross(normal).normalize()]
}

/// The disc, as it looks from the side of the ray's plane. `place` takes a radius and an azimuth.
fn annulus(place: impl Fn(f64, f64) -> Pos2, inner: f64, outer: f64) -> Shape {
    let mut mesh = Mesh::default();
    let angles = (0..=DISC_SECTORS).map(|sector| TAU * f64::from(sector) / f64::from(DISC_SECTORS));
    for angle in angles.clone() {
        [inner, outer].into_iter().for_each(|radius| mesh.colored_vertex(place(radius, angle), GAS));
    }
    (0..2 * DISC_SECTORS).for_each(|corner| mesh.add_triangle(corner, corner + 1, corner + 2));
    // The outline keeps an edge-on disc in sight.
    let rim = Shape::line(angles.map(|angle| place(outer, angle)).collect(), Stroke::new(2.0, GAS));
    Shape::Vec(vec![Shape::mesh(mesh), rim])
}

/// The point at this share of a line's length.
fn along(line: &[Pos2], share: f32) -> Option<Pos2> {
    let parts = || line.windows(2).map(|pair| (pair[0], pair[1], pair[0].distance(pair[1])));
    let mut left = share * parts().map(|(.., length)| length).sum::<f32>();
    parts().find_map(|(from, to, length)| {
        left -= length;
        (left < 0.0).then(|| to.lerp(from, -left / length))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spacetime::{Pose, Station, Velocity};

    /// The path that a falling camera sees, and its points on the card: outward, and across.
    fn drawn(station: Station, gaze: DVec3) -> (PathEnd, Vec<DVec2>) {
        let camera = Pose { station, azimuth: 0.0, time: 0.0, velocity: Velocity::FALL };
        let path = LightPath::trace(&camera, gaze, Some((6.0, 20.0)));
        let [outward, across] = plane_of(&path);
        (path.end, path.points.iter().map(|at| DVec2::new(at.dot(outward), at.dot(across))).collect())
    }

    /// Round a still hole, and along the axis of a spinning one, such light keeps to the radius by symmetry.
    #[test]
    fn a_gaze_straight_at_the_hole_or_straight_away_is_drawn_along_the_radius() {
        let still = (0..=180).map(|degrees| (0.0, f64::from(degrees)));
        for (spin, degrees) in still.chain([(0.9, 0.0), (0.9, 180.0)]) {
            for (radius, rounding) in [(2.5, 0.0), (12.0, 0.0), (12.0, 1e-16), (12.0, -1e-16), (33.0, 0.0)] {
                let station = Station { spin, radius, inclination: degrees.to_radians() };
                for (way, source) in [(-1.0, PathEnd::Hole), (1.0, PathEnd::Sky)] {
                    let (end, line) = drawn(station, DVec3::new(way, rounding, rounding));
                    let is_radial = line.iter().all(|at| at.y.abs() < 1e-9)
                        && line.windows(2).all(|pair| (pair[1].x - pair[0].x) * way > 0.0);
                    assert!(end == source && is_radial, "{station:?}, {way}: {end:?}, {line:?}");
                    let (last, horizon) = (line[line.len() - 1].x, 1.0 + (1.0 - spin * spin).sqrt());
                    let is_whole = if way < 0.0 { (last - horizon).abs() < 1e-9 } else { last > 100.0 };
                    assert!(is_whole && (line[0].x - radius).abs() < 1e-9, "{station:?}, {way}: {last}");
                }
            }
        }
    }

    /// A still hole has no preferred direction, so only a gaze's angle from the hole can matter.
    #[test]
    fn round_a_still_hole_a_ray_is_drawn_the_same_from_the_poles_and_for_the_least_turn_of_the_gaze() {
        let at = |degrees: f64| Station { spin: 0.0, radius: 25.0, inclination: degrees.to_radians() };
        for turn in (2..18).map(|digits| 0.1f64.powi(digits)) {
            let expected = drawn(at(90.0), DVec3::new(-1.0, 0.0, turn)).1;
            for degrees in [0.0, 37.0, 82.0, 180.0] {
                let line = drawn(at(degrees), DVec3::new(-1.0, 0.6 * turn, -0.8 * turn)).1;
                let is_same = line.len() == expected.len()
                    && line.iter().zip(&expected).all(|(a, b)| a.distance(*b) < 1e-6);
                assert!(is_same, "{degrees}°, turned by {turn}: {line:?}");
            }
        }
    }
}
