//! The wormhole of James, von Tunzelmann, Franklin and Thorne (2015, American Journal of Physics 83, 486).
//!
//! Its radial coordinate is the signed distance l from its middle. Our own sky lies at l = +∞.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, PI};

use super::flare::{Flare, FlareRay};
use super::ray::Heading;

/// A cylinder with a flare at each end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wormhole {
    pub throat_radius: f64,
    pub half_length: f64,
    pub lensing_mass: f64,
}

impl Flare for Wormhole {
    fn throat_radius(self) -> f64 {
        self.throat_radius
    }

    fn bend_length(self) -> f64 {
        FRAC_PI_2 * self.lensing_mass
    }

    fn rise_and_slope(self, distance: f64) -> (f64, f64) {
        let x = distance / self.bend_length();
        let angle = x.atan();
        (self.lensing_mass * (x * angle - 0.5 * (x * x).ln_1p()), FRAC_2_PI * angle)
    }
}

impl Wormhole {
    /// The paper's lensing width over its lensing mass.
    pub const WIDTH_PER_MASS: f64 = 1.42953;

    fn shape_at(self, l: f64) -> (f64, f64) {
        self.rise_and_slope((l.abs() - self.half_length).max(0.0))
    }

    /// The circumference at l, over 2π.
    pub fn radius_at(self, l: f64) -> f64 {
        self.throat_radius + self.shape_at(l).0
    }

    /// dr/dl.
    pub fn slope_at(self, l: f64) -> f64 {
        self.shape_at(l).1.copysign(l)
    }

    /// The distance within which a flight moves evenly, and beyond which it moves by ratios.
    pub fn size(self) -> f64 {
        self.throat_radius + self.half_length
    }

    /// The coordinate in which a steady flight looks steady: even in the throat, and logarithmic far from it.
    pub fn flight_coordinate(self, l: f64) -> f64 {
        (l / self.size()).asinh()
    }

    /// The l that has this [`Self::flight_coordinate`].
    pub fn distance_at(self, flight_coordinate: f64) -> f64 {
        self.size() * flight_coordinate.sinh()
    }

    /// The angle from −l within which the far sky shows. It passes a right angle in the throat.
    pub(super) fn edge(self, l: f64) -> f64 {
        let mouth = (self.throat_radius / self.radius_at(l)).asin();
        if l < 0.0 { PI - mouth } else { mouth }
    }

    pub(super) fn swept(self, l: f64, Heading { outward, across }: Heading, tolerance: f64) -> f64 {
        // The two sides are alike, so from here on outward is away from the middle.
        let (outward, distance) = (outward * 1f64.copysign(l), l.abs() - self.half_length);
        let (rise, throat) = (self.shape_at(l).0, self.throat_radius);
        let impact = (throat + rise) * across;
        let clearance = (throat + rise) * outward * outward / (1.0 + across) - rise;
        // The ray that circles the throat for ever is taken for its neighbour.
        let clearance = clearance.abs().max(1e-24 * throat).copysign(clearance);
        let ray = FlareRay::new(self, impact, clearance, tolerance);
        let per_length = impact / (throat * (clearance.abs() * (throat + impact)).sqrt());
        if distance <= 0.0 {
            return per_length * (self.half_length - l.abs().copysign(outward)) + ray.whole_sweep();
        }
        let beyond = ray.sweep_beyond(distance, across.atan2(outward.abs()));
        if outward >= 0.0 {
            return beyond;
        }
        let in_throat = if clearance > 0.0 { 2.0 * self.half_length * per_length } else { 0.0 };
        2.0 * ray.whole_sweep() - beyond + in_throat
    }
}
