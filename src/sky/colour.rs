//! The colour and brightness of hot bodies, in linear sRGB.

use std::sync::LazyLock;

use glam::{DMat3, DVec3};

/// hc/k, in nanometre kelvins.
const SECOND_RADIATION_CONSTANT: f64 = 1.438_776_877e7;

const RGB_FROM_XYZ: DMat3 = DMat3::from_cols(
    DVec3::new(3.240_969_9, -0.969_243_6, 0.055_630_1),
    DVec3::new(-1.537_383_2, 1.875_967_5, -0.203_977_0),
    DVec3::new(-0.498_610_8, 0.041_555_1, 1.056_971_5),
);

/// Wavelengths in nanometres, with the observer's response to each.
static OBSERVER: LazyLock<Vec<(f64, DVec3)>> =
    LazyLock::new(|| (380..=780).step_by(5).map(f64::from).map(|nm| (nm, observer(nm))).collect());

static LUMINANCE_AT_6500_K: LazyLock<f64> = LazyLock::new(|| luminance(RGB_FROM_XYZ * planck_xyz(6500.0)));

/// The temperature, in kelvins, of the black body with this B-V colour index (Ballesteros 2012).
///
/// The index is clamped to -0.4..2.5, about 21,700 K to 2,700 K: redder stars owe their index to dust
/// or carbon bands, not to being cooler. NaN gives the Sun's colour.
pub fn temperature_from_bv(bv: f64) -> f64 {
    let scaled = 0.92 * if bv.is_nan() { 0.65 } else { bv.clamp(-0.4, 2.5) };
    4600.0 * (1.0 / (scaled + 1.7) + 1.0 / (scaled + 0.62))
}

/// The radiance of a black body in linear sRGB, with a luminance of 1 at 6500 K.
///
/// No channel is negative. Temperatures are clamped to 100..1e12 K, so the result is always finite.
pub fn black_body(kelvin: f64) -> DVec3 {
    let kelvin = if kelvin > 100.0 { kelvin.min(1e12) } else { 100.0 };
    let mut xyz = planck_xyz(kelvin);
    // The fit's X lobe dies away faster than its Y lobe in the far red, where a cold body has all its
    // light, and would turn that light green. The true ratio there is at its greatest, 2.77.
    if kelvin < 1000.0 {
        let warm = planck_xyz(1000.0);
        let ratio = warm.x / warm.y;
        xyz.x = xyz.y * (ratio + (2.77 - ratio) * (1.0 - kelvin / 1000.0));
    }
    let rgb = RGB_FROM_XYZ * xyz / *LUMINANCE_AT_6500_K;
    let clipped = rgb.max(DVec3::ZERO);
    clipped * (luminance(rgb) / luminance(clipped))
}

/// The luminance (CIE Y) of a linear sRGB colour.
pub fn luminance(rgb: DVec3) -> f64 {
    rgb.dot(DVec3::new(0.212_639, 0.715_169, 0.072_192))
}

fn planck_xyz(kelvin: f64) -> DVec3 {
    let radiance = |nm: f64| (1000.0 / nm).powi(5) / (SECOND_RADIATION_CONSTANT / (nm * kelvin)).exp_m1();
    OBSERVER.iter().map(|&(nm, response)| response * radiance(nm)).sum()
}

/// The CIE 1931 2-degree observer, by the multi-lobe fit of Wyman, Sloan and Shirley, "Simple Analytic
/// Approximations to the CIE XYZ Color Matching Functions", JCGT 2(2), 2013.
fn observer(nm: f64) -> DVec3 {
    let lobe = |peak: f64, below: f64, above: f64| {
        (-0.5 * ((nm - peak) / if nm < peak { below } else { above }).powi(2)).exp()
    };
    DVec3::new(
        1.056 * lobe(599.8, 37.9, 31.0) + 0.362 * lobe(442.0, 16.0, 26.7) - 0.065 * lobe(501.1, 20.4, 26.2),
        0.821 * lobe(568.8, 46.9, 40.5) + 0.286 * lobe(530.9, 16.3, 31.1),
        1.217 * lobe(437.0, 11.8, 36.0) + 0.681 * lobe(459.0, 26.0, 13.8),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chromaticities_lie_on_the_planckian_locus() {
        for (kelvin, x, y) in [(2856.0, 0.4476, 0.4074), (6500.0, 0.3135, 0.3237), (1e8, 0.2399, 0.2342)] {
            let xyz = RGB_FROM_XYZ.inverse() * black_body(kelvin);
            let found = xyz / xyz.element_sum();
            assert!((found.x - x).abs() < 0.003 && (found.y - y).abs() < 0.003, "{kelvin} K: {found}");
        }
        assert!((luminance(black_body(6500.0)) - 1.0).abs() < 1e-12);
    }

    #[test]
    fn hotter_is_brighter_and_cold_is_red() {
        let mut previous = 0.0;
        for step in 0..=270 {
            let kelvin = 300.0 * 1.05_f64.powi(step);
            let rgb = black_body(kelvin);
            assert!(rgb.is_finite() && rgb.min_element() >= 0.0 && luminance(rgb) > previous, "{kelvin} K");
            assert!(kelvin > 1500.0 || rgb.y < 0.2 * rgb.x, "{kelvin} K: {rgb}");
            previous = luminance(rgb);
        }
        assert!(
            [f64::NAN, -1.0, 0.0, f64::INFINITY].into_iter().all(|kelvin| black_body(kelvin).is_finite())
        );
    }

    #[test]
    fn colour_index_gives_temperature() {
        assert!((temperature_from_bv(0.65) - 5778.0).abs() < 20.0);
        assert_eq!(temperature_from_bv(5.46), temperature_from_bv(2.5));
        assert_eq!(temperature_from_bv(-3.0), temperature_from_bv(-0.4));
    }
}
