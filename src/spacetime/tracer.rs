//! Traces many rays at once: one in each SIMD lane, refilled as it ends.

use std::f64::consts::PI;

use glam::{DVec2, DVec3, Vec3Swizzles};
use pulp::{Arch, Scalar, Simd, WithSimd};

use super::lanes::Lanes;
use super::stepper::{Constants, DISC_STATE, DISTANCE, DRAG, LAG, N, N_RATE, SKY_STATE, Stepper, U, U_RATE};
use super::{Crossing, Escape, Fate, Kerr, Ray, Winding};

/// Rays are scaled to turn about a radian per unit of time, so no step can hold two crossings.
const LONGEST_STEP: f64 = 1.2;
/// Only a ray on the shadow's very edge gets this far.
const MOST_STEPS: f64 = 200_000.0;
/// Beyond a ray's end, the `u` of its missing crossings levels off this far from the last real one.
const SKY_CONTINUATION: f64 = 0.25;
const DARK_CONTINUATION: f64 = 1.0;

/// How far out crossings matter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Reach {
    SkyOnly,
    /// To this radius.
    Disc(u16),
}

/// What one ray met.
#[derive(Clone, Copy, Debug)]
pub struct Path<const CROSSINGS: usize> {
    /// Meaningless for a dark ray.
    pub escape: Escape,
    pub crossings: [Crossing; CROSSINGS],
}

#[derive(Clone, Copy, Debug)]
pub struct Tracer {
    pub kerr: Kerr,
    pub reach: Reach,
    /// The error allowed in one step, in radians.
    pub tolerance: f64,
}

impl Tracer {
    /// Traces `rays` on this thread, with the widest SIMD that the processor has.
    pub fn trace<const CROSSINGS: usize>(&self, rays: &[Ray]) -> Vec<Path<CROSSINGS>> {
        self.trace_on(Arch::new(), rays)
    }

    fn trace_on<const CROSSINGS: usize>(&self, arch: Arch, rays: &[Ray]) -> Vec<Path<CROSSINGS>> {
        let blank = Path { escape: Escape::default(), crossings: [Crossing::default(); CROSSINGS] };
        let mut paths = vec![blank; rays.len()];
        let (tracer, found) = (self, paths.as_mut_slice());
        match self.reach {
            Reach::SkyOnly => arch.dispatch(Batch::<SKY_STATE, CROSSINGS> { tracer, rays, paths: found }),
            Reach::Disc(_) => arch.dispatch(Batch::<DISC_STATE, CROSSINGS> { tracer, rays, paths: found }),
        }
        paths
    }
}

/// A ray's state and rates at one instant.
#[derive(Clone, Copy)]
struct Instant<const LEN: usize> {
    y: [f64; LEN],
    rates: [f64; LEN],
}

impl<const LEN: usize> Instant<LEN> {
    #[inline(always)]
    fn of<S: Simd>(y: &[Lanes<S>; LEN], rates: &[Lanes<S>; LEN], lane: usize) -> Self {
        Self {
            y: std::array::from_fn(|i| y[i].get(lane)),
            rates: std::array::from_fn(|i| rates[i].get(lane)),
        }
    }
}

/// One step of one ray, as Hermite polynomials over 0 to 1.
struct Step<const LEN: usize> {
    from: Instant<LEN>,
    to: Instant<LEN>,
    h: f64,
    equations: Stepper<Scalar>,
}

impl<const LEN: usize> Step<LEN> {
    /// The quintic of u or a part of n, whose second derivatives the equations give.
    #[inline(always)]
    fn quintic(&self, place: usize) -> [f64; 6] {
        let terms = |at: &Instant<LEN>| {
            (at.y[place], at.rates[place] * self.h, 0.5 * at.rates[place + U_RATE] * self.h * self.h)
        };
        let ((p0, v0, a0), (p1, v1, a1)) = (terms(&self.from), terms(&self.to));
        let (p, v, a) = (p1 - p0 - v0 - a0, v1 - v0 - 2.0 * a0, a1 - a0);
        [p0, v0, a0, 10.0 * p - 4.0 * v + a, 7.0 * v - 15.0 * p - 2.0 * a, 6.0 * p - 3.0 * v + a]
    }

    /// When u, or a part of n, passes `level`.
    #[inline(always)]
    fn when(&self, place: usize, level: f64) -> f64 {
        let quintic = self.quintic(place);
        let mut t = (level - quintic[0]) / (self.to.y[place] - quintic[0]);
        for _ in 0..3 {
            let (value, slope) = horner(&quintic, t);
            // `max` and `min` also turn a NaN into a time within the step.
            t = 1f64.min(0f64.max(t - (value - level) / slope));
        }
        t
    }

    #[inline(always)]
    fn at(&self, t: f64) -> [f64; LEN] {
        let mut y = [0.0; LEN];
        for place in 0..U_RATE {
            let (value, slope) = horner(&self.quintic(place), t);
            (y[place], y[place + U_RATE]) = (value, slope / self.h);
        }
        for (place, value) in y.iter_mut().enumerate().skip(DRAG) {
            let rise = self.to.y[place] - self.from.y[place];
            let (v0, v1) = (self.from.rates[place] * self.h - rise, self.to.rates[place] * self.h - rise);
            *value = self.from.y[place] + t * (rise + (1.0 - t) * ((1.0 - t) * v0 - t * v1));
        }
        y
    }

    /// Frame dragging is steep near the horizon, where a cubic through the step's ends would miss it by far
    /// more than the step did. This is two-point Gauss quadrature from the nearer end.
    #[inline(always)]
    fn drag_at(&self, t: f64) -> f64 {
        const NODES: [f64; 2] = [0.211_324_865_405_187, 0.788_675_134_594_813];
        let (start, mut drag) = if t < 0.5 { (0.0, self.from.y[DRAG]) } else { (1.0, self.to.y[DRAG]) };
        let quintic = self.quintic(U);
        for node in NODES {
            let (u, slope) = horner(&quintic, start + node * (t - start));
            let mut y = [Lanes::splat(Scalar, 0.0); SKY_STATE];
            (y[U], y[U_RATE]) = (y[U].all(u), y[U].all(slope / self.h));
            drag += 0.5 * (t - start) * self.h * self.equations.rates(&y)[DRAG].get(0);
        }
        drag
    }
}

#[inline(always)]
fn horner(coefficients: &[f64; 6], t: f64) -> (f64, f64) {
    coefficients.iter().rev().fold((0.0, 0.0), |(value, slope), c| (value * t + c, slope * t + value))
}

/// The part of a lane's work that is not in step with the others: recording what its ray meets.
#[derive(Clone, Copy, Default)]
struct Log {
    /// The index of the ray, if the lane has one.
    ray: Option<usize>,
    crossed: usize,
    /// The ray was divided by this.
    scale: f64,
    inverse_energy_squared: f64,
    /// u'/u, the horizontal part of n × n', and the sign of n_z, all at the camera.
    first_growth: f64,
    first_tilt: DVec2,
    side: f64,
    dark: Option<Winding>,
}

impl Log {
    #[inline(always)]
    fn crossing(&self, y: &[f64]) -> Crossing {
        let tilt = vector(y, N).cross(vector(y, N_RATE)).xy();
        let precession = angle(self.first_tilt.perp_dot(tilt), self.first_tilt.dot(tilt));
        let (turn, wait) = self.dark.map_or((0.0, 0.0), |winding| winding.at(y[U]));
        let span = y[U] * self.span_slope(y) - self.inverse_energy_squared * y[U_RATE] / self.scale;
        Crossing { u: y[U], twist: y[DRAG] + precession - turn, lag: (y[LAG] - wait) * y[U], span }
    }

    #[inline(always)]
    fn span_slope(&self, y: &[f64]) -> f64 {
        (y[DISTANCE] + self.inverse_energy_squared * self.first_growth) / self.scale
    }

    /// Fills in the crossings that the ray did not live to make, along its tangent at the end.
    #[inline(always)]
    fn continue_past(&self, y: &[f64], twist_rate: f64, crossings: &mut [Crossing]) {
        let Some(missing) = crossings.get_mut(self.crossed..).filter(|missing| !missing.is_empty()) else {
            return;
        };
        let (last, turning) = (self.crossing(y), vector(y, N_RATE).length() + 1e-12);
        let (lag_slope, level) = if self.dark.is_some() {
            (last.lag / y[U], DARK_CONTINUATION)
        } else {
            (y[LAG], SKY_CONTINUATION)
        };
        let side = if self.crossed.is_multiple_of(2) { self.side } else { -self.side };
        let mut phase = (y[N + 2].abs() * turning).atan2(-side * y[N_RATE + 2]);
        for crossing in missing {
            let wait = phase / turning;
            let wait = wait / (1.0 + (y[U_RATE].powi(2) + 1e-6) * (wait / level).powi(2)).sqrt();
            let rise = if self.dark.is_some() { y[U_RATE].max(0.0) } else { y[U_RATE] } * wait;
            *crossing = Crossing {
                u: last.u + rise,
                twist: last.twist + twist_rate * wait,
                lag: last.lag + lag_slope * rise,
                span: last.span + self.span_slope(y) * rise,
            };
            phase += PI;
        }
    }
}

#[inline(always)]
fn vector(y: &[f64], place: usize) -> DVec3 {
    DVec3::from_slice(&y[place..])
}

/// `atan2`, with a short series for the small angles that are usual here.
#[inline(always)]
fn angle(sin: f64, cos: f64) -> f64 {
    if sin.abs() < 0.1 * cos {
        let (t, t2) = (sin / cos, (sin / cos).powi(2));
        t * (1.0 - t2 * (1.0 / 3.0 - t2 * (1.0 / 5.0 - t2 * (1.0 / 7.0 - t2 / 9.0))))
    } else {
        sin.atan2(cos)
    }
}

struct Batch<'a, const LEN: usize, const CROSSINGS: usize> {
    tracer: &'a Tracer,
    rays: &'a [Ray],
    paths: &'a mut [Path<CROSSINGS>],
}

/// The rays that are under way.
struct Flock<S: Simd, const LEN: usize> {
    stepper: Stepper<S>,
    y: [Lanes<S>; LEN],
    h: Lanes<S>,
    /// The `u` at which an inbound ray ends.
    last_u: Lanes<S>,
    steps: Lanes<S>,
    logs: [Log; 8],
}

impl<S: Simd, const LEN: usize> Flock<S, LEN> {
    #[inline(always)]
    fn launch(&mut self, lane: usize, index: usize, ray: &Ray, winding: Winding, first_step: f64) {
        let a = self.stepper.spin;
        let scale = (ray.carter + 9.0 * ray.energy.powi(2)).sqrt();
        let shrink = 1.0 / scale;
        let (energy, carter) = (ray.energy * shrink, ray.carter * shrink * shrink);
        let c = a * (a * energy - ray.angular_momentum * shrink);
        // A dark ray with little energy never gets far, so 1/u² is tame along it.
        let least_energy = if ray.fate == Fate::Dark { 0.1 } else { 0.005 };
        let inverse_energy_squared = if ray.energy > least_energy { energy.powi(-2) } else { 0.0 };
        let constants = &mut self.stepper.ray;
        constants.energy.set(lane, energy);
        constants.c.set(lane, c);
        constants.carter.set(lane, carter);
        constants.c2.set(lane, 2.0 * energy * c - carter);
        constants.c4.set(lane, c * c - a * a * carter);
        constants.inverse_energy_squared.set(lane, inverse_energy_squared);
        constants.u_weight.set(lane, 1.0 / energy.abs().max(0.3 * ray.u));

        let (n, m) = (ray.n, ray.n_rate * shrink);
        let y = [ray.u, n.x, n.y, n.z, ray.u_rate * shrink, m.x, m.y, m.z, 0.0, 0.0, 0.0];
        for (lanes, value) in self.y.iter_mut().zip(y) {
            lanes.set(lane, value);
        }
        self.h.set(lane, first_step);
        self.steps.set(lane, 0.0);
        self.last_u.set(lane, if ray.fate == Fate::Dark { winding.last_u } else { f64::MAX });
        self.logs[lane] = Log {
            ray: Some(index),
            crossed: 0,
            scale,
            inverse_energy_squared,
            first_growth: y[U_RATE] / ray.u,
            first_tilt: n.cross(m).xy(),
            side: n.z.signum(),
            dark: (ray.fate == Fate::Dark).then_some(winding),
        };
    }
}

impl<const LEN: usize, const CROSSINGS: usize> Batch<'_, LEN, CROSSINGS> {
    /// Whether a ray can meet anything. A dark one that cannot gets crossings inside the disc's rim.
    #[inline(always)]
    fn is_worth_tracing(&mut self, index: usize, last_u: f64) -> bool {
        let (ray, a) = (&self.rays[index], self.tracer.kerr.spin);
        if ray.fate == Fate::Sky || LEN == SKY_STATE {
            return ray.fate == Fate::Sky;
        }
        // Light whose P is negative on the horizon did not come in through ours.
        let horizon = self.tracer.kerr.outer_horizon();
        let from_beyond =
            ray.u * horizon >= 1.0 && 2.0 * horizon * ray.energy <= a * ray.angular_momentum + 1e-9;
        let lost = from_beyond || ray.u >= last_u && ray.u_rate >= 0.0;
        if lost {
            self.paths[index].crossings = [Crossing { u: ray.u, ..Crossing::default() }; CROSSINGS];
        }
        !lost
    }

    /// Records what a ray met in `step`, and whether it ended there.
    #[inline(always)]
    fn record(&mut self, log: &mut Log, step: &Step<LEN>, last_u: f64, worn_out: bool) -> bool {
        let Some(path) = log.ray.map(|index| &mut self.paths[index]) else { return false };
        let (from, to) = (&step.from.y, &step.to.y);
        let end = if to[U] <= 0.0 {
            Some(step.when(U, 0.0))
        } else if to[U] > last_u && to[U_RATE] > 0.0 {
            // A ray that never got beyond `last_u` ends where it turns back.
            let turn = (from[U_RATE] / (from[U_RATE] - to[U_RATE])).max(0.0);
            Some(if from[U] < last_u { step.when(U, last_u) } else { turn })
        } else {
            worn_out.then_some(1.0)
        };
        if LEN == DISC_STATE && log.crossed < CROSSINGS && from[N + 2] * to[N + 2] < 0.0 {
            let t = step.when(N + 2, 0.0);
            if end.is_none_or(|end| t <= end) {
                let mut y = step.at(t);
                y[DRAG] = step.drag_at(t);
                path.crossings[log.crossed] = log.crossing(&y);
                log.crossed += 1;
            }
        }
        let Some(end) = end else { return log.crossed == CROSSINGS && last_u < f64::MAX };
        let y = step.at(end);
        path.escape = Escape { n: vector(&y, N), drag: y[DRAG] };
        if LEN == DISC_STATE {
            let drag_rate = |at: &Instant<LEN>| {
                log.dark.map_or(at.rates[DRAG], |winding| {
                    winding.unwound_drag(at.y[U], at.y[U_RATE], at.rates[DRAG])
                })
            };
            log.continue_past(
                &y,
                drag_rate(&step.from) * (1.0 - end) + drag_rate(&step.to) * end,
                &mut path.crossings,
            );
        }
        true
    }
}

impl<const LEN: usize, const CROSSINGS: usize> WithSimd for Batch<'_, LEN, CROSSINGS> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let Tracer { kerr, reach, tolerance } = *self.tracer;
        let (zero, one) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 1.0));
        let least_u = if let Reach::Disc(outer) = reach { 0.7 / f64::from(outer) } else { 0.0 };
        let winding = Winding::new(kerr);
        let (last_u, first_step) = (winding.last_u, 3.0 * tolerance.powf(0.2));
        let ray = Constants {
            energy: one,
            c: zero,
            carter: zero,
            c2: zero,
            c4: zero,
            inverse_energy_squared: one,
            u_weight: one,
        };
        let stepper = Stepper { spin: kerr.spin, least_u, ray };
        let logs = [Log::default(); 8];
        let mut flock = Flock::<S, LEN> { stepper, y: [zero; LEN], h: zero, last_u: one, steps: zero, logs };
        let (mut waiting, mut idle) = (0..self.rays.len(), (1u32 << Lanes::<S>::COUNT) - 1);
        let mut rates = flock.y;

        loop {
            if idle != 0 && !waiting.is_empty() {
                while idle != 0 {
                    let Some(index) = waiting.find(|&index| self.is_worth_tracing(index, last_u)) else {
                        break;
                    };
                    flock.launch(
                        idle.trailing_zeros() as usize,
                        index,
                        &self.rays[index],
                        winding,
                        first_step,
                    );
                    idle &= idle - 1;
                }
                rates = flock.stepper.rates(&flock.y);
            }
            if idle.count_ones() as usize == Lanes::<S>::COUNT {
                return;
            }

            // Land just past the ray's end, where interpolating back to it costs no accuracy.
            let (u, w) = (flock.y[U], flock.y[U_RATE]);
            let left = zero.below(w).select(flock.last_u.min(one * 1e9) - u, u).abs() / (w.abs() + 1e-12);
            let h = flock.h.min(left * 1.05 + 1e-3);
            let (next, error) = flock.stepper.step(&flock.y, &rates, h);
            let next_rates = flock.stepper.rates(&next);
            flock.steps = flock.steps + 1.0;
            let worn_out = one.all(MOST_STEPS).below(flock.steps);
            let accepted = error.below(one * tolerance);

            let mut met = next[U].below(one * f64::MIN_POSITIVE);
            if LEN == DISC_STATE {
                let crossed = (flock.y[N + 2] * next[N + 2]).below(zero);
                met = met | crossed | (flock.last_u.below(next[U]) & zero.below(next[U_RATE]));
            }
            let met = (met & accepted | worn_out).select(one, zero);
            let mut events = (0..Lanes::<S>::COUNT)
                .fold(0, |bits, lane| bits | u32::from(met.get(lane) > 0.0) << lane)
                & !idle;
            while events != 0 {
                let lane = events.trailing_zeros() as usize;
                events &= events - 1;
                let from = Instant::of(&flock.y, &rates, lane);
                let worn_out = flock.steps.get(lane) > MOST_STEPS;
                let to = if worn_out { from } else { Instant::of(&next, &next_rates, lane) };
                let step = Step { from, to, h: h.get(lane), equations: flock.stepper.lane(lane) };
                if self.record(&mut flock.logs[lane], &step, flock.last_u.get(lane), worn_out) {
                    idle |= 1 << lane;
                    // An idle lane stands still, and so never wanders into slow subnormal numbers.
                    flock.logs[lane].ray = None;
                    flock.h.set(lane, 0.0);
                }
            }

            for place in 0..LEN {
                flock.y[place] = accepted.select(next[place], flock.y[place]);
                rates[place] = accepted.select(next_rates[place], rates[place]);
            }
            // A fourth root stands in for the fifth, which has no instruction. A NaN shrinks the step.
            let growth = (one * (0.55 * tolerance) / (error + 1e-30)).sqrt().sqrt();
            let growth = one.all(0.2).below(growth).select(growth.min(one * 3.0), one * 0.2);
            flock.h = (h.min(flock.h) * growth).min(one * LONGEST_STEP);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spacetime::{Look, Observer, Shadow, Station, Velocity};

    fn random_rays(station: Station, count: usize) -> Vec<Ray> {
        let mut random = fastrand::Rng::with_seed(7);
        let mut look = || Look((DVec3::new(random.f64(), random.f64(), random.f64()) - 0.5).normalize());
        (0..count)
            .map(|_| look())
            .map(|look| Ray::new(station, look, Shadow::new(station).fate(look)))
            .collect()
    }

    #[test]
    fn distant_light_bends_as_the_post_newtonian_series_says() {
        let station = Station { spin: 0.0, radius: 1e9, inclination: PI / 2.0 };
        let observer = Observer::new(station, Velocity::hover(station).unwrap());
        let b = 200.0;
        let gaze = DVec3::new(-1.0, 0.0, b / station.radius);
        let ray = Ray::new(station, observer.look(gaze).0, Fate::Sky);
        let tracer = Tracer { kerr: station.kerr(), reach: Reach::SkyOnly, tolerance: 1e-12 };
        let bend = gaze.z - tracer.trace::<0>(&[ray])[0].escape.direction().y.asin();
        let series = 4.0 / b + 15.0 * PI / (4.0 * b * b) + 128.0 / (3.0 * b.powi(3));
        assert!((bend - series).abs() < 2e-7, "{bend} against {series}");
    }

    #[test]
    fn simd_and_scalar_code_agree() {
        let station = Station { spin: 0.95, radius: 4.0, inclination: 1.2 };
        let (rays, tracer) = (
            random_rays(station, 203),
            Tracer { kerr: station.kerr(), reach: Reach::Disc(20), tolerance: 1e-10 },
        );
        for (wide, scalar) in tracer.trace::<3>(&rays).iter().zip(tracer.trace_on::<3>(Arch::Scalar, &rays)) {
            assert!(wide.escape.n.distance(scalar.escape.n) < 1e-7);
            assert!((wide.crossings[0].u - scalar.crossings[0].u).abs() < 1e-7);
        }
    }

    /// Tracing every ray as if it were dark shows which ones really are: the others end on the sky.
    #[test]
    fn analytic_capture_agrees_with_tracing_everywhere() {
        let mut random = fastrand::Rng::with_seed(3);
        for inclination in [0.0, PI, PI / 2.0, 0.3, 1.0, 2.0, 2.8].repeat(4) {
            let kerr = Kerr { spin: 0.9 * random.f64() };
            let station = Station {
                spin: kerr.spin,
                radius: 1.0 / Winding::new(kerr).last_u + 8.0 * random.f64().powi(2),
                inclination,
            };
            let rays = random_rays(station, 100);
            let tracer = Tracer { kerr, reach: Reach::Disc(20), tolerance: 1e-9 };
            for (ray, path) in rays.iter().zip(tracer.trace::<16>(&rays)) {
                assert_eq!(path.crossings[15].u < 0.0, ray.fate == Fate::Sky, "{station:?} {ray:?}");
            }
        }
    }
}
