//! The deflection and inverse-radius tables that `shaders/lens/schwarzschild.comp` reads.
//!
//! Each line of the tables is one ray, from the sky to its end: its apsis, or deep inside the hole. The first
//! half of a line is the deflection table, (ψ, G, S) evenly in s. The second is the inverse-radius table,
//! (u, w, G, S) evenly in ψ. Rays that turn come first, evenly in ln(uₐ/(1/3 − uₐ)); the rest follow, evenly
//! in ln ε. Winding near capture is linear in both.

use std::ops::Range;
use std::sync::LazyLock;

use glam::{DVec3, DVec4, Vec4};

use super::cache::TableSpec;
use super::geodesic::{CRITICAL_E_SQUARED, PHOTON_SPHERE_U, PlanarGeodesic, below_peak};
use crate::files::cache_folder;
use crate::spacetime::{Kerr, Ray, RayEnd, Winding};
pub use crate::spirv::glsl::Start as LensRay;

/// `LINES` and `STEPS` of the shader: the rays of each kind, and the nodes along one.
const LINES: usize = 256;
const STEPS: usize = 256;
/// The range of ln(uₐ/(1/3 − uₐ)): from an apsis at r = 2000 to one within 1e-5 of the photon sphere. A wider
/// range spreads the same lines more thinly.
const TURNING_RANGE: Range<f64> = -6.5..13.0;
/// The range of ln ε: from a ray that barely passes the photon sphere to one that is all but radial.
const PLUNGING_RANGE: Range<f64> = -29.0..27.0;
/// A plunging ray is followed to this u, which is beyond the end of any fall.
const DEEPEST: f64 = 10.0;

const SPEC: TableSpec = TableSpec {
    name: "schwarzschild",
    version: 1,
    parts: 2 * LINES,
    part_texels: 2 * STEPS,
    build: build_line,
};

/// The tables, line after line. Their first use reads them from the cache, or builds them.
pub static LENS_TABLES: LazyLock<Vec<Vec4>> = LazyLock::new(|| SPEC.fetch(cache_folder().as_deref()));

/// The s of a line's two ends.
fn ends(geodesic: &PlanarGeodesic) -> Range<f64> {
    geodesic.s_at(0.0, geodesic.e * geodesic.e)..if geodesic.turns {
        0.0
    } else {
        geodesic.s_at(DEEPEST, 0.0)
    }
}

fn lerp(range: &Range<f64>, t: f64) -> f64 {
    range.start + t * (range.end - range.start)
}

fn share(range: &Range<f64>, value: f64) -> f64 {
    ((value - range.start) / (range.end - range.start)).clamp(0.0, 1.0)
}

fn build_line(line: usize, texels: &mut [Vec4]) {
    let t = (line % LINES) as f64 / (LINES - 1) as f64;
    let epsilon = if line < LINES {
        -below_peak(PHOTON_SPHERE_U / (1.0 + (-lerp(&TURNING_RANGE, t)).exp()))
    } else {
        lerp(&PLUNGING_RANGE, t).exp()
    };
    let geodesic = PlanarGeodesic::new(epsilon);
    let (ends, last) = (ends(&geodesic), (STEPS - 1) as f64);
    let (deflection, inverse_radius) = texels.split_at_mut(STEPS);

    let (mut s, mut integrals) = (ends.start, DVec3::ZERO);
    for (step, texel) in deflection.iter_mut().enumerate() {
        let next = lerp(&ends, step as f64 / last);
        (s, integrals) = (next, integrals + geodesic.integrals(s, next));
        *texel = integrals.extend(0.0).as_vec4();
    }

    let total_angle = integrals.x;
    (s, integrals) = (ends.start, DVec3::ZERO);
    for (step, texel) in inverse_radius.iter_mut().enumerate() {
        // Newton's method for the s at this step's angle.
        for _ in 0..3 {
            let next = s + (total_angle * step as f64 / last - integrals.x) / geodesic.at(s).rate;
            (s, integrals) = (next, integrals + geodesic.integrals(s, next));
        }
        let point = geodesic.at(s);
        *texel = DVec4::new(point.u, point.w, integrals.y, integrals.z).as_vec4();
    }
}

impl LensRay {
    const LOST: u32 = 0;
    const TURNS: u32 = 1;
    const PLUNGES: u32 = 2;

    /// The place of `ray`, which starts near a still hole. Near capture the mappings need more digits than a shader
    /// has, so the host works them out.
    pub fn new(ray: &Ray) -> Self {
        let last_u = Winding::new(Kerr { spin: 0.0 }).last_u;
        // A dark ray that starts this deep never gets out as far as the disc.
        if ray.fate == RayEnd::Dark && ray.u >= last_u {
            return Self { kind: Self::LOST, u: ray.u as f32, ..Self::default() };
        }
        let angular_momentum = ray.carter.sqrt().max(ray.energy * (-0.5 * PLUNGING_RANGE.end).exp());
        let (e, w) = (ray.energy / angular_momentum, ray.u_rate / angular_momentum);
        let epsilon = e * e - CRITICAL_E_SQUARED;
        let geodesic = PlanarGeodesic::new(epsilon);
        let line = if geodesic.turns {
            share(&TURNING_RANGE, (-PHOTON_SPHERE_U / geodesic.scale - 1.0).ln())
        } else {
            share(&PLUNGING_RANGE, epsilon.ln())
        };
        let step =
            |u, w_squared| (share(&ends(&geodesic), geodesic.s_at(u, w_squared)) * (STEPS - 1) as f64) as f32;
        Self {
            kind: if geodesic.turns { Self::TURNS } else { Self::PLUNGES },
            line: (line * (LINES - 1) as f64) as f32,
            step: step(ray.u, w * w),
            last_step: step(last_u, 0.0),
            u: ray.u as f32,
            w: w as f32,
            e: e as f32,
            angular_momentum: angular_momentum as f32,
        }
    }
}
