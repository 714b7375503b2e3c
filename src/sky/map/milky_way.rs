//! Turns the embedded Gaia picture, which is grainy and has a grey background, into a night sky.

use glam::Vec3A;
use image::{ImageFormat, RgbImage};

use super::level::fit;
use super::{MapLevel, pyramid};
use crate::maths::smoothstep;

const JPEG: &[u8] = include_bytes!("../../../assets/gaia-edr3-sky.jpg");

/// The 8-bit codes that become no light and a light of 1.
const BLACK: f32 = 10.0;
const WHITE: f32 = 248.0;

/// Between them the light is the sum of two powers, each with its colour at white. The gentle one keeps
/// a cool glow away from the plane; the steep one sets the warm star clouds off from the dust.
const GLOW: (f32, Vec3A) = (1.7, Vec3A::new(0.040, 0.064, 0.145));
const CLOUDS: (f32, Vec3A) = (4.0, Vec3A::new(1.04, 0.93, 0.9));

/// The steep curve exaggerates colour, so it is drawn this far toward a cool grey.
const DESATURATION: f32 = 0.35;
const GREY: Vec3A = Vec3A::new(0.92, 0.97, 1.16);

/// In the bulge the picture's red is clipped, then its green, and its blue hardly at all. Between these codes of
/// red, a pixel takes on the ratios of codes that are found just outside the clipped patch.
const CLIPPING: (f64, f64) = (205.0, 245.0);
const BULGE_RATIOS: Vec3A = Vec3A::new(1.0, 0.925, 0.83);
/// The highest code that this can give, and some to spare.
const CODES: usize = 320;
/// From the first code of red to the second, desaturation falls by this share, so the core keeps its warmth.
const CORE: (f64, f64) = (170.0, 260.0);
const CORE_WARMTH: f32 = 0.55;
/// Between these codes the light is raised by up to this gain, so that the core rises to a pale peak.
const PEAK: (f64, f64) = (235.0, 310.0);
const PEAK_GAIN: Vec3A = Vec3A::new(2.0, 2.4, 2.7);

/// Smoothing leaves codes with this many steps to each of the picture's own.
const STEPS: usize = 16;

pub fn load(max_width: u32) -> MapLevel {
    let picture = image::load_from_memory_with_format(JPEG, ImageFormat::Jpeg)
        .expect("the embedded map is valid")
        .into_rgb8();
    let curve: [[f32; 3]; CODES * STEPS] = std::array::from_fn(|step| {
        let level = (step as f32 / STEPS as f32 - BLACK).max(0.0) / (WHITE - BLACK);
        (level.powf(GLOW.0) * GLOW.1 + level.powf(CLOUDS.0) * CLOUDS.1).into()
    });
    let light_of = |codes: Vec3A| {
        let light = |channel: usize| curve[(codes[channel] * STEPS as f32) as u32 as usize][channel];
        Vec3A::new(light(0), light(1), light(2))
    };
    pyramid::resample(picture.dimensions(), fit(picture.dimensions(), max_width), |y, row| {
        for (out, pixel) in row.iter_mut().zip(smoothed_row(&picture, y).as_chunks::<3>().0) {
            let codes = Vec3A::from(pixel.map(f32::from)) / 256.0;
            // Nearly all of the sky is too dim for any of the bulge's corrections.
            *out = if f64::from(codes.x) < CORE.0 {
                desaturated(light_of(codes), DESATURATION)
            } else {
                let codes = unclipped(codes);
                let warmth = CORE_WARMTH * smoothstep(CORE.0, CORE.1, codes.x.into()) as f32;
                let peak = smoothstep(PEAK.0, PEAK.1, codes.x.into()) as f32;
                desaturated(light_of(codes), DESATURATION * (1.0 - warmth)) * Vec3A::ONE.lerp(PEAK_GAIN, peak)
            };
        }
    })
}

fn desaturated(colour: Vec3A, share: f32) -> Vec3A {
    colour.lerp(GREY * colour.element_sum() / 3.0, share)
}

/// The codes that a pixel would have had if the picture had not been clipped.
fn unclipped(codes: Vec3A) -> Vec3A {
    let clipped = smoothstep(CLIPPING.0, CLIPPING.1, codes.x.into()) as f32;
    // Whichever channel is least clipped tells the brightness.
    codes.lerp((codes / BULGE_RATIOS).max_element() * BULGE_RATIOS, clipped)
}

/// A row under a 5x5 binomial filter, in 256ths of a code. The grain has to go before the curve, which
/// would turn each speck into a false star that lensing then smears into an arc.
fn smoothed_row(picture: &RgbImage, y: usize) -> Vec<u16> {
    let stride = 3 * picture.width() as usize;
    let rows = [0, 1, 2, 3, 4].map(|tap| {
        let source_y = (y + tap).saturating_sub(2).min(picture.height() as usize - 1);
        &picture.as_raw()[source_y * stride..][..stride]
    });
    let down = binomial(rows);
    let wrapped = [&down[stride - 6..], &down, &down[..6]].concat();
    binomial([0, 1, 2, 3, 4].map(|tap| &wrapped[3 * tap..][..stride]))
}

fn binomial<T: Copy + Into<u16>>([a, b, c, d, e]: [&[T]; 5]) -> Vec<u16> {
    let taps = a.iter().zip(b).zip(c).zip(d).zip(e);
    // Two passes reach 255 * 256 at most. Overflow checks would only keep the loop from vectorising.
    taps.map(|((((&a, &b), &c), &d), &e)| {
        let near = b.into().wrapping_add(d.into()).wrapping_mul(4);
        a.into().wrapping_add(e.into()).wrapping_add(near).wrapping_add(c.into().wrapping_mul(6))
    })
    .collect()
}
