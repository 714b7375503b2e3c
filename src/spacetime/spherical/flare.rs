//! The angle that light sweeps in a wormhole's *flare*: the part that widens from the throat to flat space.

use std::f64::consts::FRAC_PI_2;

use super::quadrature::integral;

/// The shape of a flare. Its radius must be a convex function of the distance from the throat's end.
pub trait Flare: Copy {
    fn throat_radius(self) -> f64;

    /// About the distance within which the wall turns from the throat's direction to flat space's.
    fn bend_length(self) -> f64;

    /// How far the radius at this distance exceeds the throat's, and its slope.
    fn rise_and_slope(self, distance: f64) -> (f64, f64);
}

/// A ray in a flare.
///
/// Its *deepest* point is where it turns back, or else the throat's end. The distance is `scale` times cosh t for a ray
/// that turns, and times sinh t for one that passes. That makes its deflection a smooth integral over t from 0, however
/// close it comes to winding for ever.
pub struct FlareRay<F> {
    flare: F,
    /// The impact parameter b.
    impact: f64,
    /// The throat's radius less b. A ray turns back if this is negative.
    clearance: f64,
    scale: f64,
    slope_at_turn: f64,
    tolerance: f64,
}

impl<F: Flare> FlareRay<F> {
    /// `clearance` is given apart from `impact`, since their difference would lose its digits.
    pub fn new(flare: F, impact: f64, clearance: f64, tolerance: f64) -> Self {
        let parabolic = (2.0 * clearance.abs() * flare.bend_length()).sqrt();
        let (mut scale, mut slope_at_turn) = (parabolic.min(flare.bend_length()), 0.0);
        if clearance < 0.0 {
            // Newton's method, which cannot fail on a convex function.
            scale = parabolic - clearance;
            for _ in 0..40 {
                let (rise, slope) = flare.rise_and_slope(scale);
                let change = (rise + clearance) / slope;
                (scale, slope_at_turn) = (scale - change, slope);
                if change.abs() < 1e-9 * scale {
                    break;
                }
            }
        }
        Self { flare, impact, clearance, scale, slope_at_turn, tolerance }
    }

    fn turns(&self) -> bool {
        self.clearance < 0.0
    }

    /// The angle swept from the deepest point to the sky.
    pub fn whole_sweep(&self) -> f64 {
        let along = (self.clearance * (self.flare.throat_radius() + self.impact)).sqrt();
        let from_radius = if self.turns() { FRAC_PI_2 } else { self.impact.atan2(along) };
        from_radius + self.deflection_after(0.0, 0.0)
    }

    /// The angle swept on the way out from `distance`, where the ray makes the angle `from_radius` with the radius.
    pub fn sweep_beyond(&self, distance: f64, from_radius: f64) -> f64 {
        let ratio = distance / self.scale;
        let start = if self.turns() { ratio.max(1.0).acosh() } else { ratio.asinh() };
        from_radius + self.deflection_after(start, distance)
    }

    /// What the ray sweeps beyond t = `start`, which is at `distance`, less what it would in flat space.
    fn deflection_after(&self, start: f64, distance: f64) -> f64 {
        let Self { flare, impact, clearance, scale, slope_at_turn, tolerance } = *self;
        // What is left beyond a distance d is about b times the bend's length, over d².
        let far = 10.0 * (distance + scale + impact) + (impact * flare.bend_length() / tolerance).sqrt();
        let rate = |t: f64| {
            let grown = t.exp();
            let (cosh, sinh) = (0.5 * (grown + grown.recip()), 0.5 * (grown - grown.recip()));
            let (distance, speed) = if self.turns() { (cosh, sinh) } else { (sinh, cosh) };
            let (rise, slope) = flare.rise_and_slope(scale * distance);
            let radius = flare.throat_radius() + rise;
            // Next to the turn r − b is lost in rounding, but by convexity it is no less than its tangent.
            let room = (rise + clearance).max(slope_at_turn * scale * sinh * sinh / (cosh + 1.0) + 1e-300);
            (1.0 - slope) * impact * scale * speed / (radius * (room * (radius + impact)).sqrt())
        };
        // The rule's error goes about as the twelfth power of a panel's width.
        integral(start..(2.0 * far / scale).ln(), 7.0 * tolerance.powf(1.0 / 12.0), rate)
    }
}
