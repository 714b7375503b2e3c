//! Events: the steps in which a ray crosses the disc's plane, or ends.
//!
//! A step seldom has an event in more than one or two lanes. So events wait in a queue until they fill every lane,
//! and are then worked out together.

use pulp::Simd;

use super::dense_output::{Endpoint, Step};
use super::equations::{DISC_STATE, DRAG};
use super::packet::RayPacket;
use super::ray_record::RayRecord;
use crate::spacetime::kerr::geodesic::{N, U, U_RATE, vector};
use crate::spacetime::lanes::{Lanes, Real};
use crate::spacetime::{Escape, Path};

/// The paths of a batch of rays, as far as they are known.
pub struct Findings<const CROSSINGS: usize> {
    pub paths: Vec<Path<CROSSINGS>>,
    /// For each ray, how many of its crossings came before its end. A last step may hold one that came after it.
    pub true_crossings: Vec<usize>,
}

/// Steps that wait to be looked into, one in each lane.
pub struct EventQueue<S: Simd, const LEN: usize> {
    /// The rays before their steps.
    rays: RayPacket<S, LEN>,
    to: [Lanes<S>; LEN],
    count: usize,
}

impl<S: Simd, const LEN: usize> EventQueue<S, LEN> {
    /// An empty queue, for rays like those of a packet that is still `idle`.
    #[inline(always)]
    pub fn new(idle: RayPacket<S, LEN>) -> Self {
        Self { to: idle.y, rays: idle, count: 0 }
    }

    /// Adds the step of length `h` that takes one lane of `packet` to the state `to`.
    #[inline(always)]
    pub fn push(&mut self, packet: &mut RayPacket<S, LEN>, to: &[Lanes<S>; LEN], h: &Lanes<S>, lane: usize) {
        let (rays, slot) = (&mut self.rays, self.count);
        for (ours, its) in rays.constants().iter_mut().zip(&packet.constants()) {
            ours.set(slot, its.get(lane));
        }
        for (index, to) in to.iter().enumerate() {
            rays.y[index].set(slot, packet.y[index].get(lane));
            self.to[index].set(slot, to.get(lane));
        }
        rays.h.set(slot, h.get(lane));
        rays.records[slot] = packet.records[lane];
        self.count += 1;
    }

    /// Whether it is time to work out the events. At the end of a batch, any are enough.
    #[inline(always)]
    pub fn is_due(&self, is_last: bool) -> bool {
        self.count == Lanes::<S>::COUNT || is_last && self.count > 0
    }

    /// Empties the queue. Returns its steps, and the records of as many as there were.
    #[inline(always)]
    fn take(&mut self) -> (Step<'_, S, LEN>, &[RayRecord]) {
        let RayPacket { equations, y, h, records, .. } = &self.rays;
        let from = Endpoint { y: *y, rates: equations.rates(y) };
        let to = Endpoint { y: self.to, rates: equations.rates(&self.to) };
        (Step { from, to, h: *h, equations }, &records[..std::mem::take(&mut self.count)])
    }

    /// Records the crossing in each step, and empties the queue.
    #[inline(always)]
    pub fn record_crossings<const CROSSINGS: usize>(&mut self, findings: &mut Findings<CROSSINGS>) {
        let (step, records) = self.take();
        let t = step.time_of(N + 2, step.h.all(0.0));
        let mut y = step.at(t);
        y[DRAG] = step.drag_at(t);
        for (lane, record) in records.iter().enumerate() {
            if record.crossed < findings.true_crossings[record.ray] {
                findings.paths[record.ray].crossings[record.crossed] = record.crossing(&in_lane(&y, lane));
            }
        }
    }

    /// Records the end of the ray in each step, and the crossings that would follow it, and empties the queue.
    #[inline(always)]
    pub fn record_ends<const CROSSINGS: usize>(&mut self, findings: &mut Findings<CROSSINGS>) {
        let last_u = self.rays.last_u;
        let (step, records) = self.take();
        let (from, to, zero) = (&step.from.y, &step.to.y, last_u.all(0.0));
        let (escapes, sinks) = (to[U].below(zero.all(f64::MIN_POSITIVE)), last_u.below(to[U]));
        let passing = step.time_of(U, escapes.select(zero, last_u));
        // A dark ray that never got beyond `last_u` ends where it turns back, and one that is out of steps at once.
        let turning = (from[U_RATE] / (from[U_RATE] - to[U_RATE])).saturate();
        let end = (escapes | sinks & from[U].below(last_u)).select(passing, sinks.select(turning, zero));
        let y = step.at(end);

        for (lane, record) in records.iter().enumerate() {
            let (y, path, end) = (in_lane(&y, lane), &mut findings.paths[record.ray], end.get(lane));
            path.escape = Escape { n: vector(&y, N), drag: y[DRAG] };
            let crossed = record.crossed + usize::from(from[N + 2].get(lane) * y[N + 2] < 0.0);
            if LEN == DISC_STATE && crossed < CROSSINGS {
                findings.true_crossings[record.ray] = crossed;
                let drag_rate = |at: &Endpoint<S, LEN>| {
                    let rate = at.rates[DRAG].get(lane);
                    let (u, u_rate) = (at.y[U].get(lane), at.y[U_RATE].get(lane));
                    record.winding.map_or(rate, |winding| winding.unwound_drag(u, u_rate, rate))
                };
                let drag_rate = drag_rate(&step.from) * (1.0 - end) + drag_rate(&step.to) * end;
                record.extrapolate(&y, drag_rate, crossed, &mut path.crossings);
            }
        }
    }
}

#[inline(always)]
fn in_lane<S: Simd, const LEN: usize>(y: &[Lanes<S>; LEN], lane: usize) -> [f64; LEN] {
    std::array::from_fn(|index| y[index].get(lane))
}
