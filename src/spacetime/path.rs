//! What a ray of light meets when it is followed backward from the eye.

use glam::{DMat3, DVec3};

/// Where a ray's light comes from, if the disc is ignored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RayEnd {
    /// One of the world's skies, counted from our own.
    Sky(u8),
    Surface,
    /// No light comes this way.
    Dark,
}

impl RayEnd {
    /// Our own sky.
    pub const SKY: Self = Self::Sky(0);
}

/// Whether to find crossings of the disc's plane, and out to what radius they must be exact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Reach {
    SkyOnly,
    /// To this radius.
    Disc(u16),
}

/// What one ray met.
#[derive(Clone, Copy, Debug)]
pub struct Path<const CROSSINGS: usize> {
    /// Meaningless for a dark ray, as is `source_frequency`.
    pub escape: Escape,
    /// The light's frequency at infinity, or in the surface that it left.
    pub source_frequency: f64,
    /// The time since the light left a surface, by a distant clock.
    pub delay: Option<f64>,
    pub crossings: [Crossing; CROSSINGS],
}

/// Where on a sky or a surface a ray's light started.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Escape {
    /// The direction from the world's centre, before frame dragging.
    pub n: DVec3,
    /// The turn about +z that frame dragging adds. It is not wrapped, so it interpolates well.
    pub drag: f64,
}

impl Escape {
    /// The unit vector toward the source, with the camera at azimuth 0.
    pub fn direction(&self) -> DVec3 {
        DMat3::from_rotation_z(self.drag) * self.n.normalize()
    }
}

/// A crossing of the equatorial plane, in quantities that vary smoothly from ray to ray.
///
/// They are extrapolated past the ray's end, so that each rim of the disc is a smooth contour of `u`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Crossing {
    /// 1/r. It is negative if the ray left for the sky first.
    pub u: f64,
    /// Δφ, the azimuth offset: the azimuth, less that of the ray's line of nodes, π for each earlier crossing,
    /// and a dark ray's winding. It is zero around a still hole.
    pub extra_azimuth: f64,
    /// u (Δt − Eλ), the scaled excess delay. Δt is the light's travel time, less a dark ray's winding.
    pub scaled_delay: f64,
    /// uλ, the scaled affine distance. Unlike λ it stays finite at the sky.
    pub scaled_distance: f64,
}

impl Crossing {
    /// The affine distance in the reference frame.
    pub fn distance(&self) -> f64 {
        self.scaled_distance / self.u
    }
}

/// The gas at a crossing of the disc's plane, in ingoing azimuth and time.
#[derive(Clone, Copy, Debug)]
pub struct DiscHit {
    pub radius: f64,
    pub azimuth: f64,
    pub delay: f64,
    /// Frequency seen over frequency in the gas.
    pub shift: f64,
    pub distance: f64,
}

impl DiscHit {
    /// The first of `crossings` that lies between the disc's `rims`.
    pub fn first(rims: Option<(f64, f64)>, crossings: impl IntoIterator<Item = Self>) -> Option<Self> {
        /// A crossing nearer than this is the camera's own point.
        const OWN_POINT: f64 = 1e-4;
        let (inner, outer) = rims?;
        crossings.into_iter().find(|hit| (inner..=outer).contains(&hit.radius) && hit.distance > OWN_POINT)
    }
}
