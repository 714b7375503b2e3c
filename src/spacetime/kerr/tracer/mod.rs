//! Traces many rays at once: one in each SIMD lane, refilled as it ends.

mod dense_output;
mod equations;
mod events;
mod packet;
mod ray_record;

use pulp::{Arch, Simd, WithSimd};

use super::geodesic::{N, U, U_RATE};
use super::{Kerr, Ray, Winding};
use crate::spacetime::lanes::{Lanes, Real};
use crate::spacetime::{Crossing, Escape, Path, RayEnd, Reach};
use equations::{DISC_STATE, SKY_STATE};
use events::{EventQueue, Findings};
use packet::RayPacket;

/// Rays are scaled to turn about a radian per unit of time, so no step can hold two crossings.
const LONGEST_STEP: f64 = 1.2;
/// Only a ray on the shadow's very edge gets this far.
const MOST_STEPS: f64 = 200_000.0;
/// Each step aims at this share of the tolerance. More gives longer steps, and more that must be retried.
const TARGET_ERROR: f64 = 0.55;
/// The most that a step shrinks, and grows, from the one before.
const LEAST_GROWTH: f64 = 0.2;
const MOST_GROWTH: f64 = 3.0;
/// Delay is exact for `u` down to this share of the outer rim's, so that interpolation at the rim is too.
const EXACT_DELAY_SHARE: f64 = 0.7;

/// Follows rays backward from the eye.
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
        match self.reach {
            Reach::SkyOnly => arch.dispatch(Batch::<SKY_STATE, CROSSINGS> { tracer: self, rays }),
            Reach::Disc(_) => arch.dispatch(Batch::<DISC_STATE, CROSSINGS> { tracer: self, rays }),
        }
    }
}

/// One call of [`Tracer::trace`], as work that `pulp` runs with the best instructions.
struct Batch<'a, const LEN: usize, const CROSSINGS: usize> {
    tracer: &'a Tracer,
    rays: &'a [Ray],
}

impl<const LEN: usize, const CROSSINGS: usize> Batch<'_, LEN, CROSSINGS> {
    /// Whether a ray can meet anything. A dark one that cannot gets crossings inside the disc's rim.
    #[inline(always)]
    fn is_worth_tracing(&self, ray: &Ray, last_u: f64, path: &mut Path<CROSSINGS>) -> bool {
        if ray.fate != RayEnd::Dark || LEN == SKY_STATE {
            return ray.fate != RayEnd::Dark;
        }
        let lost = ray.u >= last_u && (ray.u_rate >= 0.0 || ray.is_from_beyond_horizon(self.tracer.kerr));
        if lost {
            path.crossings = [Crossing { u: ray.u, ..Crossing::default() }; CROSSINGS];
        }
        !lost
    }
}

impl<const LEN: usize, const CROSSINGS: usize> WithSimd for Batch<'_, LEN, CROSSINGS> {
    type Output = Vec<Path<CROSSINGS>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let (Tracer { kerr, reach, tolerance }, rays) = (*self.tracer, self.rays);
        let least_u = if let Reach::Disc(outer) = reach { EXACT_DELAY_SHARE / f64::from(outer) } else { 0.0 };
        let (winding, first_step) = (Winding::new(kerr), 3.0 * tolerance.powf(0.2));
        let blank = |ray: &Ray| Path {
            escape: Escape::default(),
            source_frequency: ray.energy,
            delay: None,
            crossings: [Crossing::default(); CROSSINGS],
        };
        let mut findings =
            Findings { paths: rays.iter().map(blank).collect(), true_crossings: vec![CROSSINGS; rays.len()] };
        let mut packet = RayPacket::<S, LEN>::new(simd, kerr.spin, least_u);
        let (mut crossings, mut ends) = (EventQueue::new(packet), EventQueue::new(packet));
        // Sets of lanes have a bit for each.
        let all_lanes = (1u32 << Lanes::<S>::COUNT) - 1;
        let (mut waiting, mut idle) = (0..rays.len(), all_lanes);

        loop {
            while idle != 0
                && let Some(index) = waiting.next()
            {
                if self.is_worth_tracing(&rays[index], winding.last_u, &mut findings.paths[index]) {
                    packet.launch(idle.trailing_zeros() as usize, index, &rays[index], winding, first_step);
                    idle &= idle - 1;
                }
            }
            let is_last = idle == all_lanes;
            let Attempt { next, h, crossed, ended } = Attempt::at(&mut packet, tolerance);

            let mut events = (crossed | ended) & !idle;
            loop {
                if crossings.is_due(is_last) {
                    crossings.record_crossings(&mut findings);
                }
                if ends.is_due(is_last) {
                    ends.record_ends(&mut findings);
                }
                if events == 0 {
                    break;
                }
                let (lane, bit) = (events.trailing_zeros() as usize, events & events.wrapping_neg());
                events ^= bit;
                let crosses = crossed & bit != 0 && packet.records[lane].crossed < CROSSINGS;
                if crosses {
                    crossings.push(&mut packet, &next, &h, lane);
                }
                if ended & bit != 0 {
                    ends.push(&mut packet, &next, &h, lane);
                }
                let record = &mut packet.records[lane];
                record.crossed += usize::from(crosses);
                if ended & bit != 0 || record.is_dark && record.crossed == CROSSINGS {
                    idle |= bit;
                    // An idle lane stands still, and so never wanders into slow subnormal numbers.
                    packet.h.set(lane, 0.0);
                }
            }
            if is_last {
                return findings.paths;
            }
            packet.y = next;
        }
    }
}

/// A step that each ray of a packet has tried.
struct Attempt<S: Simd, const LEN: usize> {
    /// The state after the step, or the one before it where its error is too large.
    next: [Lanes<S>; LEN],
    h: Lanes<S>,
    /// A bit for each lane whose step crosses the disc's plane, and for each whose ray ends.
    crossed: u32,
    ended: u32,
}

impl<S: Simd, const LEN: usize> Attempt<S, LEN> {
    /// Tries a step from the packet's state, and chooses the length of the one after it.
    #[inline(always)]
    fn at(packet: &mut RayPacket<S, LEN>, tolerance: f64) -> Self {
        let (u, w, last_u) = (packet.y[U], packet.y[U_RATE], packet.last_u);
        let zero = u.all(0.0);
        // Land just past the ray's end, where interpolating back to it costs no accuracy.
        let left = w.if_positive(last_u.min(u.all(1e9)) - u, u).abs() / (w.abs() + 1e-12);
        let h = packet.h.min(left * 1.05 + 1e-3);
        let (mut next, error) = packet.equations.step(&packet.y, h);
        let accepted = error.below(u.all(tolerance));
        packet.h = next_step_length(h, error, tolerance);
        packet.steps = packet.steps + 1.0;
        for (next, y) in next.iter_mut().zip(&packet.y) {
            *next = accepted.select(*next, *y);
        }

        let mut arrives = next[U].below(u.all(f64::MIN_POSITIVE));
        let mut crossed = 0;
        if LEN == DISC_STATE {
            arrives = arrives | last_u.below(next[U]) & zero.below(next[U_RATE]);
            crossed = (packet.y[N + 2] * next[N + 2]).below(zero).to_bits();
        }
        let ended = (arrives & accepted | u.all(MOST_STEPS).below(packet.steps)).to_bits();
        Self { next, h, crossed, ended }
    }
}

/// The length of the step that follows one of length `h` with this `error`.
#[inline(always)]
fn next_step_length<S: Simd>(h: Lanes<S>, error: Lanes<S>, tolerance: f64) -> Lanes<S> {
    // A fourth root stands in for the fifth, which has no instruction. A NaN shrinks the step.
    let growth = (h.all(TARGET_ERROR * tolerance) / (error + 1e-30)).sqrt().sqrt();
    let least = h.all(LEAST_GROWTH);
    let growth = least.below(growth).select(growth.min(h.all(MOST_GROWTH)), least);
    (h * growth).min(h.all(LONGEST_STEP))
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use glam::DVec3;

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
        let ray = Ray::new(station, observer.look(gaze).0, RayEnd::SKY);
        let tracer = Tracer { kerr: station.kerr(), reach: Reach::SkyOnly, tolerance: 1e-12 };
        let deflection = gaze.z - tracer.trace::<0>(&[ray])[0].escape.direction().y.asin();
        let series = 4.0 / b + 15.0 * PI / (4.0 * b * b) + 128.0 / (3.0 * b.powi(3));
        assert!((deflection - series).abs() < 2e-7, "{deflection} against {series}");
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
                assert_eq!(path.crossings[15].u < 0.0, ray.fate == RayEnd::SKY, "{station:?} {ray:?}");
            }
        }
    }
}
