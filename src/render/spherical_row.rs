//! The lens of a wormhole or a neutron star. Every column of their chart holds the same rays, so one row of rays on
//! each side of the edge is the whole grid. `shaders/spherical/row.glsl` reads it.
//!
//! It is so quick to trace that a frame traces its own, whenever the camera's radius or the world has changed.

use glam::{DMat4, DVec3, DVec4, UVec2, Vec4};

use crate::grid::chart::altitude;
use crate::spacetime::{Look, Spacetime, SphericalPlace, Swept};

/// On each side. The error falls as their fourth power, and each costs a ray.
const INTERVALS: usize = 80;
/// The rays are evenly spaced in ln(e^(k share) − 1), with this k. More moves them from the rings to the open sky.
const EVEN_WEIGHT: f64 = 8.0;
/// That spacing at the first ray, which stops two millionths of the way short of the edge.
const FIRST_SPACING: f64 = -11.0;
/// In radians: 0.0003 arcminute.
const TOLERANCE: f64 = 1e-7;

pub const ROW_SIZE: UVec2 = UVec2::new(INTERVALS as u32, 3);

/// The texels of `row_cubics`.
pub fn trace_row(place: SphericalPlace) -> Vec<Vec4> {
    let (edge, last_spacing) = (altitude(place.edge(1.0)), EVEN_WEIGHT.exp_m1().ln());
    let rays_toward = |pole: f64, end| {
        Vec::from_iter((0..=INTERVALS).map(|index| {
            let spacing = FIRST_SPACING + (last_spacing - FIRST_SPACING) * index as f64 / INTERVALS as f64;
            let y = edge + (pole - edge) * spacing.exp().ln_1p() / EVEN_WEIGHT;
            let look = DVec3::new(2.0 * y - 1.0, 0.0, 2.0 * y * (1.0 - y)).normalize();
            place.swept((Look(look), end), TOLERANCE)
        }))
    };
    let [outside, inside] = place.ends();
    let (outside, inside) = (rays_toward(1.0, outside), rays_toward(0.0, inside));
    let angle = |ray: &Swept| ray.angle;
    [cubics(&outside, angle), cubics(&inside, angle), cubics(&inside, |ray| ray.lag)].concat()
}

/// For each interval, the coefficients of the cubic through the four nearest rays, in the way across it from 0 to 1.
fn cubics(rays: &[Swept], value: fn(&Swept) -> f64) -> Vec<Vec4> {
    let from_values = [0.0, -1.0, -2.0].map(|start: f64| {
        let powers = |node: f64| DVec4::new(1.0, node, node * node, node.powi(3));
        DMat4::from_cols_array_2d(&[0.0, 1.0, 2.0, 3.0].map(|step| powers(start + step).to_array()))
            .transpose()
            .inverse()
    });
    let cubic = |interval: usize| {
        let first = interval.saturating_sub(1).min(INTERVALS - 3);
        let values = DVec4::from_array(std::array::from_fn(|step| value(&rays[first + step])));
        (from_values[interval - first] * values).as_vec4()
    };
    (0..INTERVALS).map(cubic).collect()
}
