//! The deflection and inverse-radius tables that `shaders/schwarzschild.comp` reads.
//!
//! Each line of the tables is one ray, from the sky to its end: its apsis, or deep inside the hole. The first
//! half of a line is the deflection table, (ψ, G, S) evenly in s. The second is the inverse-radius table,
//! (u, w, G, S) evenly in ψ. Rays that turn come first, evenly in ln(uₐ/(1/3 − uₐ)); the rest follow, evenly
//! in ln ε. Winding near capture is linear in both.

use std::ops::Range;
use std::sync::OnceLock;

use bytemuck::{Pod, Zeroable};
use glam::{DVec3, DVec4, Vec4};

use super::cache::{self, Recipe};
use super::course::{CRITICAL, Course, SPHERE, dip};
use crate::spacetime::{Fate, Kerr, Ray, Winding};

/// `LINES` and `STEPS` of the shader: the rays of each kind, and the nodes along one.
const LINES: usize = 256;
const STEPS: usize = 256;
const TURNING: Range<f64> = -6.5..13.0;
const PLUNGING: Range<f64> = -29.0..27.0;
/// A plunging ray is followed to this u, which is beyond the end of any fall.
const DEEPEST: f64 = 10.0;

const RECIPE: Recipe =
    Recipe { name: "schwarzschild", version: 1, parts: 2 * LINES, part_texels: 2 * STEPS, build: build_line };

/// The tables of the `schwarzschild` lens.
pub struct LensTables {
    /// Line after line.
    pub texels: Vec<Vec4>,
}

impl LensTables {
    /// The tables. The first call reads them from the cache, or builds them.
    pub fn get() -> &'static Self {
        static TABLES: OnceLock<LensTables> = OnceLock::new();
        TABLES.get_or_init(|| Self { texels: RECIPE.fetch(cache::folder().as_deref()) })
    }
}

/// The s of a line's two ends.
fn ends(course: &Course) -> Range<f64> {
    course.place(0.0, course.e * course.e)..if course.turns { 0.0 } else { course.place(DEEPEST, 0.0) }
}

fn lerp(range: &Range<f64>, t: f64) -> f64 {
    range.start + t * (range.end - range.start)
}

fn share(range: &Range<f64>, value: f64) -> f64 {
    ((value - range.start) / (range.end - range.start)).clamp(0.0, 1.0)
}

fn build_line(line: usize, texels: &mut [Vec4]) {
    let t = (line % LINES) as f64 / (LINES - 1) as f64;
    let excess = if line < LINES {
        -dip(SPHERE / (1.0 + (-lerp(&TURNING, t)).exp()))
    } else {
        lerp(&PLUNGING, t).exp()
    };
    let course = Course::new(excess, false);
    let (ends, last) = (ends(&course), (STEPS - 1) as f64);
    let (deflection, inverse_radius) = texels.split_at_mut(STEPS);

    let (mut s, mut sums) = (ends.start, DVec3::ZERO);
    for (step, texel) in deflection.iter_mut().enumerate() {
        let next = lerp(&ends, step as f64 / last);
        (s, sums) = (next, sums + course.sums(s, next));
        *texel = sums.extend(0.0).as_vec4();
    }

    let whole = sums.x;
    (s, sums) = (ends.start, DVec3::ZERO);
    for (step, texel) in inverse_radius.iter_mut().enumerate() {
        for _ in 0..3 {
            let next = s + (whole * step as f64 / last - sums.x) / course.at(s).rate;
            (s, sums) = (next, sums + course.sums(s, next));
        }
        let point = course.at(s);
        *texel = DVec4::new(point.u, point.w, sums.y, sums.z).as_vec4();
    }
}

/// Where a ray stands in the tables: the `Start` of the shader, which explains each member.
///
/// Near capture the mappings need more digits than a shader has, so the host works them out.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
pub struct LensRay {
    kind: u32,
    line: f32,
    step: f32,
    last_step: f32,
    u: f32,
    w: f32,
    e: f32,
    angular_momentum: f32,
}

impl LensRay {
    const LOST: u32 = 0;
    const TURNS: u32 = 1;
    const PLUNGES: u32 = 2;

    /// The place of `ray`, which starts near a still hole.
    pub fn new(ray: &Ray) -> Self {
        let last_u = Winding::new(Kerr { spin: 0.0 }).last_u;
        // A dark ray that starts this deep never gets out as far as the disc.
        if ray.fate == Fate::Dark && ray.u >= last_u {
            return Self { kind: Self::LOST, u: ray.u as f32, ..Self::default() };
        }
        let angular_momentum = ray.carter.sqrt().max(ray.energy * (-0.5 * PLUNGING.end).exp());
        let (e, w) = (ray.energy / angular_momentum, ray.u_rate / angular_momentum);
        let excess = e * e - CRITICAL;
        let course = Course::new(excess, false);
        let line = if course.turns {
            share(&TURNING, (-SPHERE / course.scale - 1.0).ln())
        } else {
            share(&PLUNGING, excess.ln())
        };
        let step =
            |u, w_squared| (share(&ends(&course), course.place(u, w_squared)) * (STEPS - 1) as f64) as f32;
        Self {
            kind: if course.turns { Self::TURNS } else { Self::PLUNGES },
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
