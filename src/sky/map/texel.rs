//! Vulkan's `E5B9G9R9_UFLOAT_PACK32`: three 9-bit mantissas, red lowest, under one 5-bit exponent.

use glam::Vec3A;

const LARGEST: f32 = 65408.0;

/// Packs linear light. NaN and negative values become 0, and values above 65408 become that.
#[inline]
pub fn pack(rgb: [f32; 3]) -> u32 {
    let [r, g, b] = rgb.map(representable);
    // Adding half a mantissa step first lets a value that rounds up to 512 take the next exponent.
    let largest = r.to_bits().max(g.to_bits()).max(b.to_bits()).wrapping_add(1 << 14);
    let exponent = (largest >> 23).saturating_sub(111);
    // Beside a number 2^23 steps large, the addition itself rounds a value into the lowest bits.
    let anchor = f32::from_bits(exponent.wrapping_add(126) << 23);
    let mantissa = |value: f32| (value + anchor).to_bits() & 511;
    exponent << 27 | mantissa(b) << 18 | mantissa(g) << 9 | mantissa(r)
}

/// The linear light in a packed texel.
#[inline]
pub fn unpack(texel: u32) -> [f32; 3] {
    let step = f32::from_bits(((texel >> 27) + 103) << 23);
    [texel & 511, texel >> 9 & 511, texel >> 18 & 511].map(|mantissa| mantissa as f32 * step)
}

/// [`unpack`], for arithmetic.
#[inline]
pub fn light(texel: u32) -> Vec3A {
    Vec3A::from_array(unpack(texel))
}

/// The nearest value in a texel's range, taking NaN for 0.
#[inline]
pub fn representable(value: f32) -> f32 {
    let positive = if value > 0.0 { value } else { 0.0 };
    if positive < LARGEST { positive } else { LARGEST }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bits_are_laid_out_as_vulkan_says() {
        assert_eq!(pack([1.0, 0.5, 0.25]), 16 << 27 | 64 << 18 | 128 << 9 | 256);
        assert_eq!(pack([f32::INFINITY; 3]), u32::MAX);
        assert_eq!(pack([f32::NAN, -1.0, -0.0]), 0);
        assert_eq!(unpack(pack([0.9999, 0.0, 0.0])), [1.0, 0.0, 0.0]);
    }

    #[test]
    fn packing_errs_by_half_a_step_at_most() {
        for step in 0..30_000 {
            let value = 1e-8 * 1.00098_f32.powi(step);
            let rgb = Vec3A::new(0.3 * value, value, 0.01 * value);
            let error = (light(pack(rgb.into())) - rgb).abs().max_element();
            assert!(error <= value / 511.0 + 3e-8, "{value}");
        }
    }
}
