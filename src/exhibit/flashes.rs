//! WCAG 2.2's thresholds for general and red flashes (success criterion 2.3.1), over the whole sphere of view.
//!
//! A flash is two opposing transitions. A picture fails if, within any 10 degrees of the view, more than 0.006
//! steradians flash more than three times in one second.

use std::f64::consts::{PI, TAU};

use glam::{Vec2, Vec3};
use image::RgbImage;

use crate::maths::linear_from_srgb;

/// The most that may flash within one field, in steradians. It is a quarter of the field.
const MOST_AREA: f64 = 0.006;
const FIELD_RADIUS: f64 = 5.0 * PI / 180.0;
/// Three flashes.
const MOST_TRANSITIONS: usize = 6;
/// A general transition changes the relative luminance by this much, and its darker side is below the second.
const LEAST_CHANGE: f32 = 0.1;
const DARKER_BELOW: f32 = 0.8;
/// A red one leads to or from a colour with this share of red, over this distance in the CIE 1976 diagram.
const SATURATED_RED: f32 = 0.8;
const LEAST_COLOUR_CHANGE: f32 = 0.2;
/// A screen's own black, as a share of its white. Without it black would have no colour, and dither would be red.
const SCREEN_BLACK: f32 = 0.001;

/// From linear sRGB to CIE X, Y and Z.
const TO_XYZ: [Vec3; 3] =
    [Vec3::new(0.4124, 0.3576, 0.1805), Vec3::new(0.2126, 0.7152, 0.0722), Vec3::new(0.0193, 0.1192, 0.9505)];

/// Takes the frames of a panorama in turn.
pub struct FlashTest {
    frames_per_second: u32,
    frame: u32,
    /// For each pixel, its luminance and its redness.
    pixels: Vec<[Swings; 2]>,
}

/// The worst field of one frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Flashing {
    /// What has flashed too often in the last second, as a share of the area that may.
    pub share_of_limit: f64,
    pub is_red: bool,
}

impl Flashing {
    pub fn fails(self) -> bool {
        self.share_of_limit > 1.0
    }
}

/// A pixel's luminance or its share of red, with its place in the CIE 1976 diagram.
#[derive(Clone, Copy)]
struct Light {
    level: f32,
    chromaticity: Vec2,
}

/// The peaks and valleys of one level over time.
#[derive(Clone, Copy, Default)]
struct Swings {
    /// The lowest and the highest since the last transition.
    extremes: Option<[Light; 2]>,
    last_rose: Option<bool>,
    /// The frames of the latest transitions, oldest first.
    transitions: [Option<u32>; MOST_TRANSITIONS + 1],
}

impl Swings {
    /// `is_transition` is given the lower light, and then the higher.
    fn follow(&mut self, frame: u32, now: Light, is_transition: fn(Light, Light) -> bool) {
        let [low, high] = self.extremes.get_or_insert([now; 2]);
        if now.level < low.level {
            *low = now;
        }
        if now.level > high.level {
            *high = now;
        }
        let rises = self.last_rose != Some(true) && is_transition(*low, now);
        if rises || self.last_rose != Some(false) && is_transition(now, *high) {
            (self.extremes, self.last_rose) = (Some([now; 2]), Some(rises));
            self.transitions.rotate_left(1);
            self.transitions[MOST_TRANSITIONS] = Some(frame);
        }
    }
}

impl FlashTest {
    pub fn new(frames_per_second: u32) -> Self {
        Self { frames_per_second, frame: 0, pixels: Vec::new() }
    }

    /// Adds the next frame: an equirectangular panorama in sRGB, of the same size as the others.
    pub fn add(&mut self, panorama: &RgbImage) -> Flashing {
        let linear: [f32; 256] = std::array::from_fn(|code| linear_from_srgb(code as f32 / 255.0));
        self.frame += 1;
        self.pixels.resize(panorama.pixels().len(), Default::default());
        for ([luminance, redness], pixel) in self.pixels.iter_mut().zip(panorama.pixels()) {
            let colour = Vec3::from(pixel.0.map(|code| linear[usize::from(code)])) + SCREEN_BLACK;
            let [x, y, z] = TO_XYZ.map(|row| row.dot(colour));
            let chromaticity = Vec2::new(4.0 * x, 9.0 * y) / (x + 15.0 * y + 3.0 * z);
            luminance.follow(self.frame, Light { level: y, chromaticity }, |low, high| {
                high.level - low.level >= LEAST_CHANGE && low.level < DARKER_BELOW
            });
            let level = colour.x / colour.element_sum();
            redness.follow(self.frame, Light { level, chromaticity }, |low, high| {
                high.level >= SATURATED_RED
                    && low.chromaticity.distance(high.chromaticity) > LEAST_COLOUR_CHANGE
            });
        }
        let [general, red] = [false, true].map(|is_red| {
            let is_too_often = |pixel: &[Swings; 2]| {
                pixel[usize::from(is_red)].transitions[0]
                    .is_some_and(|at| self.frame - at < self.frames_per_second)
            };
            let flashing = Vec::from_iter(self.pixels.iter().map(is_too_often));
            Flashing {
                share_of_limit: most_in_a_field(&flashing, panorama.width() as usize) / MOST_AREA,
                is_red,
            }
        });
        if red.share_of_limit > general.share_of_limit { red } else { general }
    }
}

/// The greatest solid angle that the `marked` pixels of a panorama cover within one field.
fn most_in_a_field(marked: &[bool], width: usize) -> f64 {
    let rows = Vec::from_iter(marked.chunks(width));
    let (row_angle, column_angle) = (PI / rows.len() as f64, TAU / width as f64);
    let from_pole = |row: usize| ((row as f64 + 0.5) * row_angle).sin_cos();
    let mut most = 0.0;
    for middle in 0..rows.len() {
        // The field round each pixel of the middle row.
        let mut areas = vec![0.0; width];
        let is_near = |row: &usize| row.abs_diff(middle) as f64 * row_angle < FIELD_RADIUS;
        for row in (0..rows.len()).filter(is_near).filter(|&row| rows[row].contains(&true)) {
            let ((middle_sin, middle_cos), (sin, cos)) = (from_pole(middle), from_pole(row));
            // By the spherical law of cosines.
            let reach =
                ((FIELD_RADIUS.cos() - middle_cos * cos) / (middle_sin * sin)).clamp(-1.0, 1.0).acos();
            let columns = ((2.0 * reach / column_angle).round() as usize).min(width);
            for column in (0..width).filter(|&column| rows[row][column]) {
                for offset in 0..columns {
                    areas[(column + width + offset - columns / 2) % width] += sin * row_angle * column_angle;
                }
            }
        }
        most = areas.into_iter().fold(most, f64::max);
    }
    most
}

#[cfg(test)]
mod tests {
    use glam::DVec3;
    use image::Rgb;

    use super::*;

    const BLACK_AND_WHITE: [[u8; 3]; 2] = [[0; 3], [255; 3]];

    /// The worst of two seconds in which a round patch alternates between two colours.
    fn strobe(hertz: f64, colours: [[u8; 3]; 2], centre: DVec3, radius_deg: f64) -> Flashing {
        let frames = colours.map(|colour| {
            RgbImage::from_fn(360, 180, |x, y| {
                let [(x, y), (sin, cos)] = [x, y].map(|at| (f64::from(at) + 0.5).to_radians().sin_cos());
                let is_inside =
                    DVec3::new(sin * y, sin * x, cos).angle_between(centre).to_degrees() < radius_deg;
                Rgb(if is_inside { colour } else { [0; 3] })
            })
        });
        let mut test = FlashTest::new(30);
        let all =
            (0..60).map(|frame| test.add(&frames[(2.0 * hertz * f64::from(frame) / 30.0) as usize % 2]));
        all.reduce(|worst, next| if next > worst { next } else { worst }).unwrap()
    }

    #[test]
    fn a_strobe_fails_above_three_flashes_a_second() {
        let fails =
            [1.0, 3.0, 3.5, 10.0, 15.0].map(|hertz| strobe(hertz, BLACK_AND_WHITE, DVec3::Y, 8.0).fails());
        assert_eq!(fails, [false, false, true, true, true]);
    }

    #[test]
    fn a_quarter_of_ten_degrees_is_the_limit_in_every_direction() {
        // Ahead, across the panorama's seam, high up, and on a pole.
        for centre in [DVec3::NEG_X, DVec3::X, DVec3::new(1.0, 1.0, 3.0), DVec3::Z] {
            let share = |radius| strobe(10.0, BLACK_AND_WHITE, centre, radius).share_of_limit;
            let [small, large, wider_than_the_field] = [2.0, 3.0, 7.0].map(share);
            // A cap's solid angle is 2π (1 - cos r): 0.0038, 0.0086 and 0.0239.
            assert!((small - 0.64).abs() < 0.08 && (large - 1.43).abs() < 0.2, "{centre}: {small}, {large}");
            assert!((wider_than_the_field - 3.98).abs() < 0.25, "{centre}: {wider_than_the_field}");
        }
    }

    #[test]
    fn a_change_counts_from_a_tenth_and_only_if_its_darker_side_is_dark_enough() {
        // Luminances of 0 and 0.091, 0 and 0.107, 0.78 and 1, and 0.82 and 1.
        let fails = [[0, 85], [0, 92], [229, 255], [234, 255]]
            .map(|levels| strobe(10.0, levels.map(|level| [level; 3]), DVec3::Y, 8.0).fails());
        assert_eq!(fails, [false, true, true, false]);
    }

    #[test]
    fn saturated_red_fails_with_no_change_of_luminance_and_green_does_not() {
        let red = strobe(10.0, [[255, 0, 0], [127; 3]], DVec3::Y, 8.0);
        assert!(red.fails() && red.is_red, "{red:?}");
        assert!(!strobe(10.0, [[0, 147, 0], [127; 3]], DVec3::Y, 8.0).fails());
        assert!(!strobe(10.0, [[1, 0, 0], [0; 3]], DVec3::Y, 8.0).fails());
    }
}
