//! A spinning hole as a [`Spacetime`].

use std::f64::consts::FRAC_PI_2;

use glam::DVec3;

use super::{Pose, Ray, Station, Tracer, Velocity, shadow};
use crate::spacetime::{Crossing, DiscHit, DiscView, Look, Observer, Path, RayEnd, Reach, Sight, Spacetime};

impl Spacetime for Station {
    fn edge(&self, cos_chi: f64) -> f64 {
        shadow::edge(*self, cos_chi)
    }

    fn ends(&self) -> [RayEnd; 2] {
        [RayEnd::SKY, RayEnd::Dark]
    }

    fn is_on_equator(&self) -> bool {
        (self.inclination - FRAC_PI_2).abs() < 1e-12
    }

    fn trace<const CROSSINGS: usize>(
        &self,
        rays: &[(Look, RayEnd)],
        reach: Reach,
        tolerance: f64,
    ) -> Vec<Path<CROSSINGS>> {
        let start = Ray::fan(*self);
        let rays = Vec::from_iter(rays.iter().map(|&(look, end)| start(look, end)));
        Tracer { kerr: self.kerr(), reach, tolerance }.trace(&rays)
    }

    fn disc(&self) -> Option<DiscView> {
        let velocities = [Velocity::hover(*self), Velocity::orbit(*self, 1.0)].into_iter().flatten();
        let observers = velocities.map(|velocity| Observer::new(*self, velocity)).collect();
        Some(DiscView {
            inner_rim: self.kerr().innermost_stable_orbit(),
            camera_radius: self.radius,
            observers,
        })
    }

    fn disc_hit(&self, (look, end): (Look, RayEnd), order: usize, crossing: &Crossing) -> Option<DiscHit> {
        let (kerr, radius) = (self.kerr(), 1.0 / crossing.u);
        // Further in, no gas can circle.
        (radius > kerr.photon_orbit()).then(|| {
            let ray = Ray::new(*self, look, end);
            let (azimuth, delay) = crossing.azimuth_and_delay(kerr, &ray, order);
            let in_gas = kerr.orbital_dilation(radius)
                * (ray.energy - kerr.orbital_rate(radius) * ray.angular_momentum);
            DiscHit { radius, azimuth, delay, shift: 1.0 / in_gas, distance: crossing.distance() }
        })
    }
}

impl Pose {
    /// What this observer sees along `gazes`, with a disc between these `rims`.
    pub fn sights(&self, rims: Option<(f64, f64)>, gazes: &[DVec3]) -> Vec<Sight> {
        Sight::trace(self.station, (Observer::new(self.station, self.velocity), self.azimuth), rims, gazes)
    }
}
