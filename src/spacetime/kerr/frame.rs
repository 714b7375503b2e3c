//! Places, and the frames of observers there.
//!
//! Each place has one *reference frame*: Carter's, boosted inward so that it stays regular through the
//! horizon. Its ±r axes are the principal null directions, so the shadow always surrounds −r. Grids are
//! traced in it.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::{DMat3, DMat4, DVec3, DVec4, Vec4Swizzles};

use super::Kerr;
use crate::spacetime::observer::{Observer, boost};

/// An orbiting observer's top speed. Near the hole, the circular orbit's rate would be faster than light.
const MAX_ORBITAL_SPEED: f64 = 0.995;

/// The hole's spin a and a place (r, θ), without its azimuth: all that a grid depends on.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Station {
    pub spin: f64,
    pub radius: f64,
    /// The angle from the spin axis, 0 to π.
    pub inclination: f64,
}

/// A four-momentum in the quantities that separate the geodesic equations. Rates are in Mino time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Momentum {
    /// E, the energy at infinity.
    pub energy: f64,
    /// dr/dτ.
    pub radial: f64,
    /// dθ/dτ.
    pub polar: f64,
    /// L / sin θ, which is finite on the axis.
    pub azimuthal: f64,
}

impl Station {
    pub fn kerr(self) -> Kerr {
        Kerr { spin: self.spin }
    }

    /// r − r₊, which is negative inside the outer horizon.
    pub fn height(self) -> f64 {
        self.radius - self.kerr().outer_horizon()
    }

    /// Whether the station lies below the equator.
    pub fn is_southern(self) -> bool {
        self.inclination > FRAC_PI_2
    }

    /// The station, or its mirror image above the equator.
    pub fn northern(self) -> Self {
        Self { inclination: self.inclination.min(PI - self.inclination), ..self }
    }

    /// The station in this `direction` from the hole, and its azimuth.
    pub fn toward(spin: f64, radius: f64, direction: DVec3) -> (Self, f64) {
        let inclination = direction.truncate().length().atan2(direction.z);
        (Self { spin, radius, inclination }, direction.y.atan2(direction.x))
    }

    /// The directions of r, θ and φ at this `azimuth`, as columns in the hole's axes.
    pub fn axes(self, azimuth: f64) -> DMat3 {
        let (sin, cos) = self.inclination.sin_cos();
        DMat3::from_rotation_z(azimuth)
            * DMat3::from_cols(DVec3::new(sin, 0.0, cos), DVec3::new(cos, 0.0, -sin), DVec3::Y)
    }

    /// Σ = r² + a² cos² θ.
    pub fn sigma(self) -> f64 {
        self.radius.powi(2) + (self.spin * self.inclination.cos()).powi(2)
    }

    /// The scale of the ingoing null direction that fixes the reference frame's radial boost.
    pub(super) fn ingoing_scale(self) -> f64 {
        self.radius.hypot(self.spin) + (2.0 * self.radius).sqrt()
    }

    /// The metric function A = (r² + a²)² − a²Δ sin² θ, which is Σ g_φφ / sin² θ.
    fn metric_a(self) -> f64 {
        let (r, a) = (self.radius, self.spin);
        (r * r + a * a).powi(2) - (a * self.inclination.sin()).powi(2) * self.kerr().delta(r)
    }

    /// The momentum that has components `p` in the reference frame. It is linear in `p`.
    pub fn momentum(self, p: DVec4) -> Momentum {
        let (sigma, ingoing_scale) = (self.sigma(), self.ingoing_scale());
        let (rho, a_sin) = (sigma.sqrt(), self.spin * self.inclination.sin());
        let ingoing = ingoing_scale * rho * (p.w - p.x);
        let outgoing = self.kerr().delta(self.radius) * rho * (p.w + p.x) / ingoing_scale;
        let energy = (0.5 * (ingoing + outgoing) + a_sin * rho * p.z) / sigma;
        Momentum {
            energy,
            radial: 0.5 * (outgoing - ingoing),
            polar: rho * p.y,
            azimuthal: rho * p.z + a_sin * energy,
        }
    }

    /// The momentum of a body of unit mass.
    pub fn momentum_at(self, velocity: Velocity) -> Momentum {
        self.momentum(Observer::new(self, velocity).reference_from_rest.w_axis)
    }

    /// The covector that takes `part` of a momentum from its components in the reference frame.
    pub fn covector(self, part: impl Fn(Momentum) -> f64) -> DVec4 {
        DVec4::from_array(DVec4::AXES.map(|axis| part(self.momentum(axis))))
    }

    /// The four-velocity, in the reference frame, of a body of unit mass with this momentum.
    ///
    /// Of the two null components we take the ingoing one, and the other from the norm: that stays exact
    /// for a body that falls through the horizon.
    pub fn four_velocity(self, momentum: Momentum) -> DVec4 {
        let (sigma, a_sin) = (self.sigma(), self.spin * self.inclination.sin());
        let rho = sigma.sqrt();
        let across = momentum.azimuthal - a_sin * momentum.energy;
        let ingoing =
            (momentum.energy * sigma - a_sin * across - momentum.radial) / (self.ingoing_scale() * rho);
        let (theta, phi) = (momentum.polar / rho, across / rho);
        let outgoing = (1.0 + theta * theta + phi * phi) / ingoing;
        DVec4::new(0.5 * (outgoing - ingoing), theta, phi, 0.5 * (outgoing + ingoing))
    }

    /// The frame of a body dropped from rest at infinity, as columns in the reference frame.
    pub fn falling_frame(self) -> DMat4 {
        let drift = -self.spin * self.inclination.sin() / self.sigma().sqrt();
        let time = DVec4::new(0.0, 0.0, drift, drift.hypot(1.0));
        let phi = unit(self.covector(|p| p.azimuthal) * DVec4::new(1.0, 1.0, 1.0, -1.0));
        DMat4::from_cols(unit(DVec4::X - phi * phi.x), DVec4::Y, phi, time)
    }
}

fn dot(a: DVec4, b: DVec4) -> f64 {
    a.xyz().dot(b.xyz()) - a.w * b.w
}

fn unit(spacelike: DVec4) -> DVec4 {
    spacelike / dot(spacelike, spacelike).sqrt()
}

/// An observer's motion against the falling frame: a boost along r, then one across it.
///
/// Every value is a possible motion at every station, so motions blend by blending the parts.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Velocity {
    /// Outward rapidity.
    pub rapidity: f64,
    /// Proper velocity along θ.
    pub theta: f64,
    /// Proper velocity along φ.
    pub phi: f64,
}

impl Velocity {
    /// Dropped from rest at infinity, with no angular momentum.
    pub const FALL: Self = Self { rapidity: 0.0, theta: 0.0, phi: 0.0 };

    /// The zero-angular-momentum observer. There is none at or inside the horizon.
    pub fn hover(station: Station) -> Option<Self> {
        let r = station.radius;
        let speed = (2.0 * r * (r * r + station.spin.powi(2)) / station.metric_a()).sqrt();
        (station.height() > 0.0 && speed < 1.0).then(|| Self { rapidity: speed.atanh(), ..Self::FALL })
    }

    /// The hovering observer, boosted along φ by `share` of the speed that gives the circular orbit's rate.
    pub fn orbit(station: Station, share: f64) -> Option<Self> {
        let hover = Self::hover(station)?;
        let (kerr, r, metric_a) = (station.kerr(), station.radius, station.metric_a());
        let omega = 2.0 * station.spin * r / metric_a;
        let speed_per_rate = metric_a * station.inclination.sin() / (station.sigma() * kerr.delta(r).sqrt());
        let speed = (share * (kerr.orbital_rate(r) - omega) * speed_per_rate)
            .clamp(-MAX_ORBITAL_SPEED, MAX_ORBITAL_SPEED);
        Some(Self { phi: speed / (1.0 - speed * speed).sqrt(), ..hover })
    }

    /// The motion whose four-velocity in the reference frame is `u`.
    pub fn of(station: Station, u: DVec4) -> Self {
        let frame = station.falling_frame();
        let (theta, phi) = (dot(u, frame.y_axis), dot(u, frame.z_axis));
        let rapidity = (dot(u, frame.x_axis) / (1.0 + theta * theta + phi * phi).sqrt()).asinh();
        Self { rapidity, theta, phi }
    }

    /// The motion of a body that has `velocity` in this motion's rest frame: (r, θ, φ) parts, below 1 in length.
    pub fn boosted(self, station: Station, velocity: DVec3) -> Self {
        let in_rest_frame = velocity.extend(1.0) / (1.0 - velocity.length_squared()).sqrt();
        Self::of(station, Observer::new(station, self).reference_from_rest * in_rest_frame)
    }

    pub fn lerp(self, other: Self, t: f64) -> Self {
        let mix = |a: f64, b: f64| a + (b - a) * t;
        Self {
            rapidity: mix(self.rapidity, other.rapidity),
            theta: mix(self.theta, other.theta),
            phi: mix(self.phi, other.phi),
        }
    }
}

impl Observer {
    pub fn new(station: Station, velocity: Velocity) -> Self {
        let radial = boost(DVec3::X * velocity.rapidity.sinh());
        let across = boost(DVec3::new(0.0, velocity.theta, velocity.phi));
        Self { reference_from_rest: station.falling_frame() * radial * across }
    }
}

/// Where and when an observer is, and how it moves.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Pose {
    pub station: Station,
    /// Ingoing azimuth.
    pub azimuth: f64,
    /// Ingoing time.
    pub time: f64,
    pub velocity: Velocity,
}

impl Pose {
    /// The time that stays the same along light that falls straight in.
    pub fn advanced_time(&self) -> f64 {
        self.time + self.station.radius + 2.0 * self.station.radius.ln()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stations() -> impl Iterator<Item = Station> {
        let mut random = fastrand::Rng::with_seed(1);
        (0..200).map(move |_| {
            let spin = 0.999 * random.f64();
            let radius = Kerr { spin }.inner_horizon() + 0.05 + 30.0 * random.f64().powi(3);
            Station { spin, radius, inclination: PI * random.f64() }
        })
    }

    #[test]
    fn every_frame_is_orthonormal_and_gives_its_velocity_back() {
        let velocity = Velocity { rapidity: 0.7, theta: -0.4, phi: 1.3 };
        for station in stations() {
            let frame = Observer::new(station, velocity).reference_from_rest;
            let metric = DMat4::from_diagonal(DVec4::new(1.0, 1.0, 1.0, -1.0));
            assert!((frame.transpose() * metric * frame).abs_diff_eq(metric, 1e-9), "{station:?}");
            let back = Velocity::of(station, station.four_velocity(station.momentum(frame.w_axis)));
            let miss = DVec3::new(back.rapidity - 0.7, back.theta + 0.4, back.phi - 1.3);
            assert!(miss.length() < 1e-8, "{station:?}");
        }
    }

    #[test]
    fn named_observers_have_their_constants_of_motion() {
        for station in stations() {
            let momentum =
                |velocity| station.momentum(Observer::new(station, velocity).reference_from_rest.w_axis);
            let fall = momentum(Velocity::FALL);
            assert!((fall.energy - 1.0).abs() < 1e-9 && fall.azimuthal.abs() < 1e-9);
            match Velocity::hover(station).map(momentum) {
                Some(hover) => assert!(hover.radial.abs() < 1e-8 && hover.azimuthal.abs() < 1e-8),
                None => assert!(station.radius <= station.kerr().outer_horizon()),
            }
        }
        let station = Station { spin: 0.0, radius: 6.0, inclination: FRAC_PI_2 };
        let orbit = Observer::new(station, Velocity::orbit(station, 1.0).unwrap());
        let orbit = station.momentum(orbit.reference_from_rest.w_axis);
        assert!(
            (orbit.energy.powi(2) - 8.0 / 9.0).abs() < 1e-12
                && (orbit.azimuthal.powi(2) - 12.0).abs() < 1e-12
        );
    }
}
