//! Closed forms that depend on the spin and a radius alone.

/// A black hole of unit mass that spins about +z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Kerr {
    pub spin: f64,
}

impl Kerr {
    /// Δ = r² − 2r + a², which is zero on both horizons.
    pub fn delta(self, r: f64) -> f64 {
        r * (r - 2.0) + self.spin * self.spin
    }

    pub fn outer_horizon(self) -> f64 {
        1.0 + (1.0 - self.spin * self.spin).sqrt()
    }

    pub fn inner_horizon(self) -> f64 {
        2.0 - self.outer_horizon()
    }

    /// The radius inside which nothing can keep still against the distant stars.
    pub fn ergosphere(self, inclination: f64) -> f64 {
        1.0 + (1.0 - (self.spin * inclination.cos()).powi(2)).sqrt()
    }

    /// The prograde circular orbit of light: the limit of all circular orbits.
    pub fn photon_orbit(self) -> f64 {
        2.0 + 2.0 * ((-self.spin).acos() * 2.0 / 3.0).cos()
    }

    /// The innermost stable prograde orbit (Bardeen, Press and Teukolsky 1972).
    pub fn innermost_stable_orbit(self) -> f64 {
        let a = self.spin;
        let z1 = 1.0 + (1.0 - a * a).cbrt() * ((1.0 + a).cbrt() + (1.0 - a).cbrt());
        let z2 = (3.0 * a * a + z1 * z1).sqrt();
        3.0 + z2 - ((3.0 - z1).max(0.0) * (3.0 + z1 + 2.0 * z2)).sqrt()
    }

    /// Ω = dφ/dt on the prograde circular orbit.
    pub fn orbital_rate(self, r: f64) -> f64 {
        1.0 / (self.spin + r * r.sqrt())
    }

    /// dt/dτ on the prograde circular orbit.
    pub fn orbital_dilation(self, r: f64) -> f64 {
        let spin_term = self.spin / (r * r.sqrt());
        (1.0 + spin_term) / (1.0 - 3.0 / r + 2.0 * spin_term).sqrt()
    }

    /// The energy and the angular momentum of a body of unit mass on the prograde circular orbit.
    pub fn orbital_constants(self, r: f64) -> (f64, f64) {
        let (a, spin_term) = (self.spin, self.spin / (r * r.sqrt()));
        let norm = (1.0 - 3.0 / r + 2.0 * spin_term).sqrt();
        ((1.0 - 2.0 / r + spin_term) / norm, r.sqrt() * (1.0 - 2.0 * spin_term + (a / r).powi(2)) / norm)
    }

    /// Ingoing minus Boyer-Lindquist azimuth, outside the horizon. It is zero at infinity.
    pub fn azimuth_lead(self, r: f64) -> f64 {
        let (outer, inner) = (self.outer_horizon(), self.inner_horizon());
        self.spin / (outer - inner) * ((r - outer) / (r - inner)).ln()
    }

    /// Ingoing time, v − r − 2 ln r, minus Boyer-Lindquist time, outside the horizon. It is zero at infinity.
    pub fn time_lead(self, r: f64) -> f64 {
        let (outer, inner) = (self.outer_horizon(), self.inner_horizon());
        2.0 * (outer * (1.0 - outer / r).ln() - inner * (1.0 - inner / r).ln()) / (outer - inner)
    }

    /// The tortoise radius r*, outside the horizon: advanced time less Boyer-Lindquist time.
    pub fn tortoise(self, r: f64) -> f64 {
        r + 2.0 * r.ln() + self.time_lead(r)
    }

    /// The flux from a thin disc with no torque at `inner`, up to a constant (Page and Thorne 1974).
    pub fn disc_flux(self, inner: f64, r: f64) -> f64 {
        let a = self.spin;
        let (x, x0) = (r.max(inner).sqrt(), inner.sqrt());
        let roots = [-1.0, 1.0, 3.0].map(|k| 2.0 * ((a.acos() + k * std::f64::consts::PI) / 3.0).cos());
        let mut torque = x - x0 - 1.5 * a * (x / x0).ln();
        for (i, root) in roots.into_iter().enumerate() {
            // At spin 0 one root is zero too, and its term vanishes in the limit.
            if root.abs() > 1e-9 {
                let others = (root - roots[(i + 1) % 3]) * (root - roots[(i + 2) % 3]);
                torque -= 3.0 * (root - a).powi(2) / (root * others) * ((x - root) / (x0 - root)).ln();
            }
        }
        torque.max(0.0) / (x.powi(4) * (x.powi(3) - 3.0 * x + 2.0 * a))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn landmarks_match_the_textbook_values() {
        let (still, fast) = (Kerr { spin: 0.0 }, Kerr { spin: 0.998 });
        assert_eq!((still.outer_horizon(), still.inner_horizon()), (2.0, 0.0));
        assert!((still.photon_orbit() - 3.0).abs() < 1e-12);
        assert!((still.innermost_stable_orbit() - 6.0).abs() < 1e-12);
        assert!((fast.innermost_stable_orbit() - 1.237).abs() < 1e-3);
        assert!((still.orbital_dilation(6.0) - 2f64.sqrt()).abs() < 1e-12);
    }

    #[test]
    fn the_disc_is_hottest_where_page_and_thorne_put_it() {
        let kerr = Kerr { spin: 0.0 };
        let radii = (600..2000).map(|i| f64::from(i) / 100.0);
        let peak = radii.max_by(|a, b| kerr.disc_flux(6.0, *a).total_cmp(&kerr.disc_flux(6.0, *b)));
        assert_eq!(peak, Some(9.55));
    }

    /// All the binding energy of the innermost orbit is radiated.
    #[test]
    fn the_disc_radiates_the_binding_energy() {
        let kerr = Kerr { spin: 0.9 };
        let inner = kerr.innermost_stable_orbit();
        let energy = |r: f64| {
            let spin_term = kerr.spin / r.powf(1.5);
            (1.0 - 2.0 / r + spin_term) / (1.0 - 3.0 / r + 2.0 * spin_term).sqrt()
        };
        let step = 1e-3;
        let radii = (0..14_000).map(|i| inner * ((f64::from(i) + 0.5) * step).exp());
        let radiated: f64 = radii.map(|r| 1.5 * kerr.disc_flux(inner, r) * energy(r) * r * r * step).sum();
        assert!((radiated / (1.0 - energy(inner)) - 1.0).abs() < 1e-4, "{radiated}");
    }
}
