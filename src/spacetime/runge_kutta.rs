//! The integrator: Cash and Karp's Runge-Kutta method, for any state, of one number or of SIMD lanes.

use super::lanes::Real;

/// The state after a step of length `h` from `y`, to fifth order, and how far the fourth order differs from that.
#[inline(always)]
pub fn step<T: Real, const LEN: usize>(
    y: &[T; LEN],
    h: T,
    rates: impl Fn(&[T; LEN]) -> [T; LEN],
) -> ([T; LEN], [T; LEN]) {
    let k1 = rates(y);
    let k2 = rates(&advance(y, h, [(1.0 / 5.0, &k1)]));
    let k3 = rates(&advance(y, h, [(3.0 / 40.0, &k1), (9.0 / 40.0, &k2)]));
    let k4 = rates(&advance(y, h, [(3.0 / 10.0, &k1), (-9.0 / 10.0, &k2), (6.0 / 5.0, &k3)]));
    let fifth = [(-11.0 / 54.0, &k1), (5.0 / 2.0, &k2), (-70.0 / 27.0, &k3), (35.0 / 27.0, &k4)];
    let k5 = rates(&advance(y, h, fifth));
    let sixth = [
        (1631.0 / 55296.0, &k1),
        (175.0 / 512.0, &k2),
        (575.0 / 13824.0, &k3),
        (44275.0 / 110592.0, &k4),
        (253.0 / 4096.0, &k5),
    ];
    let k6 = rates(&advance(y, h, sixth));
    let next = advance(
        y,
        h,
        [(37.0 / 378.0, &k1), (250.0 / 621.0, &k3), (125.0 / 594.0, &k4), (512.0 / 1771.0, &k6)],
    );
    let fifth_less_fourth = [
        (37.0 / 378.0 - 2825.0 / 27648.0, &k1),
        (250.0 / 621.0 - 18575.0 / 48384.0, &k3),
        (125.0 / 594.0 - 13525.0 / 55296.0, &k4),
        (-277.0 / 14336.0, &k5),
        (512.0 / 1771.0 - 0.25, &k6),
    ];
    (next, advance(&[h.all(0.0); LEN], h, fifth_less_fourth))
}

#[inline(always)]
fn advance<T: Real, const LEN: usize, const TERMS: usize>(
    y: &[T; LEN],
    h: T,
    terms: [(f64, &[T; LEN]); TERMS],
) -> [T; LEN] {
    let mut sum = *y;
    for (weight, rates) in terms {
        let step = h * weight;
        for index in 0..LEN {
            sum[index] = step.mul_add(rates[index], sum[index]);
        }
    }
    sum
}
