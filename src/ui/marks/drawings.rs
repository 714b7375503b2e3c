//! The drawings of `teaching.drawing`. They stand in flat space round the hole, so no gravity bends their lines.

use std::f64::consts::TAU;

use egui::{Color32, Vec2, vec2};
use glam::{DMat3, DQuat, DVec2, DVec3};

use super::Mark;
use crate::maths::bisect;
use crate::settings::{Drawing, SUN_RADIUS_KILOMETRES};
use crate::ui::theme::{ACCENT, ALARM, BLUE, FAINT, POINTER, TEXT};

const AU_KILOMETRES: f64 = 1.495_978_707e8;
const SUN: Color32 = Color32::from_rgb(255, 224, 120);
const CIRCLE_PARTS: u32 = 96;

/// Where a drawing lies.
pub struct DrawingSpace {
    /// The turn that has the hole straight ahead, and the hole's distance in M.
    pub facing: DQuat,
    pub distance: f64,
    /// From the hole's axes, with the camera at azimuth 0, to those of a cabin that faces it.
    pub cabin_from_hole: DMat3,
    pub horizon: f64,
    pub kilometres_per_m: f64,
}

impl DrawingSpace {
    /// The place of a point on a board that faces the camera, in M to the right of the hole and above it.
    fn upright(&self, point: DVec2) -> DVec3 {
        self.facing * point.extend(-self.distance)
    }

    /// The place of a point in the plane of the hole's equator.
    fn level(&self, point: DVec2) -> DVec3 {
        self.facing * (self.cabin_from_hole * point.extend(0.0) - DVec3::Z * self.distance)
    }
}

/// The marks of a drawing that has shown for so many seconds.
pub fn drawing(drawing: Drawing, space: &DrawingSpace, seconds: f64) -> Vec<Mark> {
    match drawing {
        Drawing::None => Vec::new(),
        Drawing::SolarSystem => solar_system(space, seconds),
        Drawing::S2 => s2(space, seconds),
        Drawing::Flashes => flashes(space, seconds),
    }
}

/// The closed curve that `place` gives for the points of the unit circle.
fn closed(colour: Color32, place: impl Fn(DVec2) -> DVec3) -> Mark {
    let angles = (0..=CIRCLE_PARTS).map(|part| TAU * f64::from(part) / f64::from(CIRCLE_PARTS));
    Mark::Line { places: angles.map(|angle| place(DVec2::from_angle(angle))).collect(), colour }
}

fn dot(place: DVec3, least: f32, colour: Color32) -> Mark {
    Mark::Dot { place, radius: 0.0, least, colour }
}

fn name(place: DVec3, side: Vec2, words: impl Into<String>, colour: Color32) -> Mark {
    Mark::Name { place, side, words: words.into(), colour }
}

/// Each planet's key, its mean distance from the Sun in astronomical units, and its colour.
const PLANETS: [(&str, f64, Color32); 8] = [
    ("drawing.mercury", 0.387, Color32::from_rgb(200, 190, 180)),
    ("drawing.venus", 0.723, Color32::from_rgb(245, 215, 150)),
    ("drawing.earth", 1.0, BLUE),
    ("drawing.mars", 1.524, ALARM),
    ("drawing.jupiter", 5.203, Color32::from_rgb(230, 180, 130)),
    ("drawing.saturn", 9.537, Color32::from_rgb(235, 220, 160)),
    ("drawing.uranus", 19.19, Color32::from_rgb(160, 225, 230)),
    ("drawing.neptune", 30.07, BLUE),
];
/// Orbits are drawn between these shares of the hole's distance, and all but the outermost are named above the third.
const ORBITS_SHOWN: (f64, f64) = (0.006, 0.8);
const ORBITS_NAMED: f64 = 0.1;
/// The outermost planet goes round in this many seconds.
const SLOWEST_YEAR: f64 = 50.0;

/// The planets' orbits as circles, with the Sun in the hole's place.
fn solar_system(space: &DrawingSpace, seconds: f64) -> Vec<Mark> {
    let orbits = PLANETS.map(|(key, au, colour)| (key, au * AU_KILOMETRES / space.kilometres_per_m, colour));
    let is_shown = |radius: f64| (ORBITS_SHOWN.0..ORBITS_SHOWN.1).contains(&(radius / space.distance));
    let shown = Vec::from_iter(orbits.into_iter().filter(|&(_, radius, _)| is_shown(radius)));
    let (sun, outermost) = (space.level(DVec2::ZERO), shown.last().map_or(0.0, |&(_, radius, _)| radius));
    let mut marks = vec![closed(FAINT, |point| space.upright(space.horizon * point))];
    for (index, (key, radius, colour)) in shown.into_iter().enumerate() {
        let angle =
            2.0 + 2.1 * index as f64 + TAU * seconds / SLOWEST_YEAR * (outermost / radius).powf(1.5).min(4.0);
        let planet = space.level(radius * DVec2::from_angle(angle));
        marks.extend([
            closed(colour.gamma_multiply(0.8), |point| space.level(radius * point)),
            dot(planet, 0.16, colour),
        ]);
        if radius > ORBITS_NAMED * space.distance {
            let outward = (space.facing.inverse() * planet).truncate().normalize().as_vec2();
            marks.push(name(planet, vec2(outward.x, -outward.y), key, colour));
        } else if radius == outermost {
            marks.push(name(space.level(-radius * DVec2::X), Vec2::UP, key, colour));
        }
    }
    marks.push(Mark::Dot {
        place: sun,
        radius: SUN_RADIUS_KILOMETRES / space.kilometres_per_m,
        least: 0.04,
        colour: SUN,
    });
    marks.push(if outermost > space.horizon {
        name(space.upright(DVec2::NEG_Y * space.horizon), Vec2::DOWN * 0.4, "drawing.sun", SUN)
    } else {
        name(space.upright(DVec2::Y * space.horizon), Vec2::UP, "diagram.horizon", FAINT)
    });
    marks
}

/// The orbit of S2, from the GRAVITY Collaboration (2020): its semi-major axis in milliarcseconds, its eccentricity, its
/// period and the year of a pericentre, and its inclination, node and pericentre in degrees.
const S2_AXIS: f64 = 124.95;
const S2_ECCENTRICITY: f64 = 0.8845;
const S2_PERIOD: f64 = 16.05;
const S2_PERICENTRE: f64 = 2018.38;
const S2_ANGLES: [f64; 3] = [134.7, 228.2, 66.3];
/// The milliarcseconds that an astronomical unit spans at the galaxy's centre.
const AU_AT_CENTRE: f64 = 1e3 / 8277.0;
/// The chart's radians for each milliarcsecond, and the milliarcseconds north of the hole that lie straight ahead.
const CHART_SCALE: f64 = 0.0037;
const CHART_MIDDLE: f64 = 68.0;
/// A year passes in each second, from the first of these to the second. It starts again after the third, in seconds.
const YEARS: (f64, f64) = (2002.33, 2019.5);
const CHART_SECONDS: f64 = 30.0;

/// S2's eccentric anomaly in this year, counted from its pericentre of 2002.
fn s2_anomaly(year: f64) -> f64 {
    let mean = TAU * ((year - S2_PERICENTRE) / S2_PERIOD + 1.0);
    bisect(0.0, 2.0 * TAU, |anomaly| anomaly - S2_ECCENTRICITY * anomaly.sin() > mean).end
}

/// Its offset from the hole in this year, in milliarcseconds to the west and to the north.
fn s2_on_sky(year: f64) -> DVec2 {
    s2_at(s2_anomaly(year))
}

/// The same at an eccentric anomaly.
fn s2_at(anomaly: f64) -> DVec2 {
    let ([inclination, node, pericentre], (sin, cos)) = (S2_ANGLES.map(f64::to_radians), anomaly.sin_cos());
    let in_orbit = S2_AXIS * DVec2::new(cos - S2_ECCENTRICITY, (1.0 - S2_ECCENTRICITY.powi(2)).sqrt() * sin);
    let tilted = DVec2::from_angle(pericentre).rotate(in_orbit) * DVec2::new(1.0, inclination.cos());
    let [north, east] = DVec2::from_angle(node).rotate(tilted).to_array();
    DVec2::new(-east, north)
}

/// A chart with north up and east to the left.
fn s2(space: &DrawingSpace, seconds: f64) -> Vec<Mark> {
    let place =
        |offset: DVec2| space.upright((offset - DVec2::Y * CHART_MIDDLE) * CHART_SCALE * space.distance);
    let now = (YEARS.0 + seconds % CHART_SECONDS).min(YEARS.1);
    let mut marks = vec![closed(FAINT.gamma_multiply(0.5), |point| place(s2_at(point.to_angle())))];
    let reached = s2_anomaly(now);
    let trail =
        (0..=CIRCLE_PARTS).map(|part| place(s2_at(reached * f64::from(part) / f64::from(CIRCLE_PARTS))));
    marks.push(Mark::Line { places: trail.collect(), colour: POINTER });
    let middle = s2_at(0.0).midpoint(s2_at(0.5 * TAU));
    for year in (YEARS.0.ceil() as u32..=(now as u32).min(S2_PERICENTRE as u32)).map(f64::from) {
        let offset = s2_on_sky(year);
        marks.push(dot(place(offset), 0.14, TEXT));
        let outward = ((offset - middle) * DVec2::new(3.0, -1.0)).normalize().as_vec2();
        marks.extend(
            (year % 2.0 == 0.0)
                .then(|| name(place(offset), vec2(outward.x, outward.y), year.to_string(), TEXT)),
        );
    }
    let (star, neptune) = (place(s2_at(reached)), DVec2::new(-125.0, 40.0));
    for arm in [DVec2::ONE, DVec2::new(1.0, -1.0)] {
        marks.push(Mark::Line { places: vec![place(-2.2 * arm), place(2.2 * arm)], colour: ACCENT });
    }
    marks.extend([
        name(place(DVec2::new(-26.0, -8.0)), Vec2::LEFT, "drawing.sgr_a", ACCENT),
        Mark::Line {
            places: vec![place(DVec2::new(-26.0, -8.0)), place(DVec2::new(-4.0, -1.2))],
            colour: ACCENT.gamma_multiply(0.6),
        },
        closed(BLUE, |point| place(neptune + PLANETS[7].1 * AU_AT_CENTRE * point)),
        name(place(neptune - 4.0 * DVec2::Y), Vec2::DOWN, "drawing.neptune_orbit", BLUE),
        dot(star, 0.6, POINTER.gamma_multiply(0.25)),
        dot(star, 0.3, Color32::WHITE),
        name(place(DVec2::new(150.0, 60.0)), Vec2::ZERO, format!("S2: {}", now.floor()), POINTER),
    ]);
    marks
}

/// The radii at which lamps flash, in M, with their number and colour.
const LAMPS: [(f64, u32, Color32); 3] = [(3.7, 8, BLUE), (2.0, 8, ACCENT), (1.15, 4, ALARM)];
/// Each flash is followed for this many M, in so many steps, and that takes so many seconds.
const FLASH_TIME: f64 = 0.42;
const FLASH_STEPS: u32 = 6;
const FLASH_SECONDS: f64 = 3.0;

/// Where light that sets out from `lamp` along `heading` is after a `time`.
///
/// It moves at light's speed through space that falls inward at the speed of escape (Hamilton and Lisle 2008). That is
/// exact along a radius. The turning of other rays is left out.
fn light_from(lamp: DVec2, heading: DVec2, time: f64) -> DVec2 {
    (0..FLASH_STEPS).fold(lamp, |at, _| {
        let r = at.length().max(0.1);
        at + (heading - at / r * (2.0 / r).sqrt()) * time / f64::from(FLASH_STEPS)
    })
}

/// Flashes of light round a still hole. Outside the horizon a part of each gets away, and inside none does.
fn flashes(space: &DrawingSpace, seconds: f64) -> Vec<Mark> {
    let share = (seconds / FLASH_SECONDS).fract();
    let (time, opacity) = (FLASH_TIME * (1.6 * share).min(1.0), (8.0 * (1.0 - share)).min(1.0) as f32);
    let mut marks = vec![closed(TEXT, |point| space.upright(2.0 * point))];
    for (radius, count, colour) in LAMPS {
        for lamp in (0..count)
            .map(|lamp| radius * DVec2::from_angle(TAU * (f64::from(lamp) + 0.5) / f64::from(count)))
        {
            marks.push(closed(colour.gamma_multiply(opacity), |heading| {
                space.upright(light_from(lamp, heading, time))
            }));
            marks.push(dot(space.upright(lamp), 0.13, colour));
        }
    }
    marks.push(name(space.upright(2.0 * DVec2::Y), Vec2::UP * 0.5, "diagram.horizon", TEXT));
    marks.push(name(space.upright(DVec2::ZERO), Vec2::ZERO, "?", TEXT));
    marks
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Published charts have the star about 180 mas north of the hole at its farthest, and going clockwise.
    #[test]
    fn s2_goes_clockwise_and_passes_the_hole_in_2018() {
        let (near, far) = (s2_on_sky(2018.38), s2_on_sky(2010.36));
        assert!(near.y < 0.0 && near.length() < 120.0 * AU_AT_CENTRE, "{near}");
        assert!((170.0..185.0).contains(&far.y) && far.x.abs() < 40.0, "{far}");
        assert!(s2_on_sky(2010.0).perp_dot(s2_on_sky(2011.0)) < 0.0);
        assert!(s2_on_sky(2002.33).distance(near) < 0.1);
        let swept = |year: f64| s2_on_sky(year).perp_dot(s2_on_sky(year + 1e-4));
        assert!((swept(2018.4) / swept(2009.0) - 1.0).abs() < 1e-3);
    }

    #[test]
    fn outgoing_light_escapes_from_outside_the_horizon_stands_on_it_and_falls_inside() {
        let gain = |radius: f64| light_from(radius * DVec2::X, DVec2::X, FLASH_TIME).x - radius;
        assert!(gain(LAMPS[0].0) > 0.1 && gain(LAMPS[1].0).abs() < 1e-12 && gain(LAMPS[2].0) < -0.1);
    }
}
