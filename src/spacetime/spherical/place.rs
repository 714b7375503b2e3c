//! A place in a spherical world, as a [`Spacetime`]. Its reference frame is that of an observer at rest.

use std::f64::consts::FRAC_PI_2;

use glam::{DMat3, DVec2, DVec3, Vec3Swizzles};

use super::ray::{Heading, Swept};
use super::{NeutronStar, Wormhole};
use crate::spacetime::{Crossing, Escape, Look, Observer, Path, RayEnd, Reach, Spacetime, Station, Velocity};

/// A ray this close to a radial one, in radians, stands for it where a slope is needed.
const NEARLY_RADIAL: f64 = 1e-5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spherical {
    Wormhole(Wormhole),
    NeutronStar(NeutronStar),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SphericalPlace {
    pub world: Spherical,
    /// In a wormhole, the signed distance l.
    pub radius: f64,
    pub inclination: f64,
}

impl SphericalPlace {
    /// A camera that a growing star has overtaken stands on its surface.
    pub fn new(world: Spherical, Station { mut radius, inclination, .. }: Station) -> Self {
        if let Spherical::NeutronStar(star) = world {
            radius = radius.max(star.radius * (1.0 + 1e-9));
        }
        Self { world, radius, inclination }
    }

    pub fn star(self) -> Option<NeutronStar> {
        if let Spherical::NeutronStar(star) = self.world { Some(star) } else { None }
    }

    /// The circumference here, over 2π.
    pub fn areal_radius(self) -> f64 {
        match self.world {
            Spherical::Wormhole(wormhole) => wormhole.radius_at(self.radius),
            Spherical::NeutronStar(_) => self.radius,
        }
    }

    /// The rate of a clock at rest here, over a distant one's.
    pub fn lapse(self) -> f64 {
        self.star().map_or(1.0, |star| star.lapse(self.radius))
    }

    /// The station of a still hole that has the same axes and the same kind of velocities.
    pub fn station(self) -> Station {
        Station { spin: 0.0, radius: self.areal_radius(), inclination: self.inclination }
    }

    /// A velocity counts from rest in a wormhole, and near a star from the falling frame, as near a still hole.
    pub fn observer(self, velocity: Velocity) -> Observer {
        let at_rest = self.star().and_then(|_| Velocity::hover(self.station())).unwrap_or_default();
        Observer::new(self.station(), Velocity { rapidity: velocity.rapidity - at_rest.rapidity, ..velocity })
    }

    /// The angle from −r of the mouth's rim, or of the star's outline.
    pub fn edge_angle(self) -> f64 {
        match self.world {
            Spherical::Wormhole(wormhole) => wormhole.edge(self.radius),
            Spherical::NeutronStar(star) => star.edge(self.radius),
        }
    }

    /// Follows the ray along a look back to its `end`.
    pub fn swept(self, (Look(look), end): (Look, RayEnd), tolerance: f64) -> Swept {
        let heading = Heading { outward: look.x, across: look.yz().length() };
        match self.world {
            Spherical::Wormhole(wormhole) => {
                Swept { angle: wormhole.swept(self.radius, heading, tolerance), lag: 0.0 }
            }
            Spherical::NeutronStar(star) => {
                star.swept(self.radius, heading, end == RayEnd::Surface, tolerance)
            }
        }
    }

    /// One over the distance at which two eyes see what lies straight along +r, and along −r.
    ///
    /// A step to the side turns the radius by the step over r. The gaze must make up for that, and for the turn of the
    /// local axes.
    pub fn radial_nearnesses(self) -> DVec2 {
        let slope = match self.world {
            Spherical::Wormhole(wormhole) => wormhole.slope_at(self.radius),
            Spherical::NeutronStar(_) => self.lapse(),
        };
        let nearness = |way: f64, end| {
            let (sin, cos) = NEARLY_RADIAL.sin_cos();
            let swept = self.swept((Look(DVec3::new(way * cos, sin, 0.0)), end), 1e-10).angle;
            ((NEARLY_RADIAL / swept.max(1e-12) - way * slope) / self.areal_radius()).max(0.0)
        };
        let [outside, inside] = self.ends();
        DVec2::new(nearness(1.0, outside), nearness(-1.0, inside))
    }

    fn path<const CROSSINGS: usize>(
        self,
        axes: DMat3,
        ray: (Look, RayEnd),
        tolerance: f64,
    ) -> Path<CROSSINGS> {
        let (Swept { angle, lag }, (Look(look), end)) = (self.swept(ray, tolerance), ray);
        let n = axes * (DVec3::X * angle.cos() + look.with_x(0.0).normalize_or_zero() * angle.sin());
        let surface = self.star().filter(|_| end == RayEnd::Surface);
        let angular_momentum = -look.z * self.radius * self.inclination.sin() / self.lapse();
        Path {
            escape: Escape { n, drag: 0.0 },
            source_frequency: self.lapse()
                / surface.map_or(1.0, |star| star.surface_shift(n.z, angular_momentum)),
            delay: surface.map(|star| star.radial_delay(self.radius) + lag),
            crossings: [Crossing::default(); CROSSINGS],
        }
    }
}

impl Spacetime for SphericalPlace {
    fn edge(&self, _: f64) -> f64 {
        (0.5 * self.edge_angle()).tan()
    }

    fn ends(&self) -> [RayEnd; 2] {
        [RayEnd::SKY, if self.star().is_some() { RayEnd::Surface } else { RayEnd::Sky(1) }]
    }

    fn is_on_equator(&self) -> bool {
        self.inclination == FRAC_PI_2
    }

    fn trace<const CROSSINGS: usize>(
        &self,
        rays: &[(Look, RayEnd)],
        _: Reach,
        tolerance: f64,
    ) -> Vec<Path<CROSSINGS>> {
        let axes = self.station().axes(0.0);
        rays.iter().map(|&ray| self.path(axes, ray, tolerance)).collect()
    }
}
