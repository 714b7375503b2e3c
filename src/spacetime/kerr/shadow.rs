//! The shadow's edge, from the spherical orbits of light.
//!
//! In a station's reference frame the shadow is star-shaped about −r and depends on cos χ alone, inside the horizon too.

use super::{Kerr, Station};

/// tan(α/2) on the edge.
pub fn edge(station: Station, cos_chi: f64) -> f64 {
    let (kerr, r, (sin, cos)) = (station.kerr(), station.radius, station.inclination.sin_cos());
    let (a_sin_cos_chi, a_cos_squared) = (kerr.spin * sin * cos_chi, (kerr.spin * cos).powi(2));
    let orbit = photon_orbit(kerr, a_sin_cos_chi, a_cos_squared);
    // With Carter's K = 1, a double root of the radial potential P² − Δ at `orbit` fixes the energy.
    let energy = (orbit - 1.0) / (2.0 * orbit * kerr.delta(orbit).sqrt());
    let p = energy * (r * r + a_cos_squared) + a_sin_cos_chi;
    let speed = (p * p - kerr.delta(r)).max(0.0).sqrt();
    let ingoing = if r > orbit { kerr.delta(r) / (p + speed) } else { p + speed };
    ingoing / station.ingoing_scale()
}

/// The radius of the spherical orbit that the edge's light left, by Newton's method within a bracket.
fn photon_orbit(kerr: Kerr, a_sin_cos_chi: f64, a_cos_squared: f64) -> f64 {
    // No spherical orbit of light lies beyond r = 4. The first guess is exact for a still hole, and
    // affects only the number of steps.
    let (mut low, mut high) = (kerr.outer_horizon(), 4.5);
    let mut r = (3.0 + 1.1 * a_sin_cos_chi - 0.4 * kerr.spin.powi(2)).max(low + 0.01);
    for _ in 0..60 {
        let (delta, spread) = (kerr.delta(r), r + a_cos_squared / r);
        let root = delta.sqrt();
        let residual = 0.5 * (r - 1.0) * spread + a_sin_cos_chi * root - delta;
        let slope = 0.5 * spread + (r - 1.0) * (a_sin_cos_chi / root - 1.5 - 0.5 * a_cos_squared / (r * r));
        let next = r - residual / slope;
        if (next - r).abs() < 1e-9 {
            return next;
        }
        (low, high) = if residual > 0.0 { (r, high) } else { (low, r) };
        r = if low < next && next < high { next } else { 0.5 * (low + high) };
    }
    r
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;
    use crate::spacetime::{Look, Observer, Velocity};

    fn radius_deg(station: Station, velocity: Velocity) -> f64 {
        let alpha = 2.0 * edge(station, 1.0).atan();
        let gaze = Observer::new(station, velocity).gaze(Look(DVec3::new(-alpha.cos(), 0.0, alpha.sin())));
        gaze.angle_between(DVec3::NEG_X).to_degrees()
    }

    #[test]
    fn a_still_hole_has_the_shadow_of_the_closed_forms() {
        let at = |radius| Station { spin: 0.0, radius, inclination: 1.0 };
        let hovering = |radius| radius_deg(at(radius), Velocity::hover(at(radius)).unwrap());
        assert!((hovering(20.0) - 14.269).abs() < 5e-4);
        assert!((hovering(3.0) - 90.0).abs() < 1e-5);
        assert!((radius_deg(at(2.0), Velocity::FALL) - 42.1).abs() < 0.01);
    }
}
