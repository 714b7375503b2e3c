//! The recent path of a body in free fall, as the points from which its light may still be on its way.
//!
//! Unlike the rest of this folder it is in Boyer-Lindquist azimuth and time, in which objects are placed. In that
//! time a falling body never reaches the horizon, and a path ends once it is too close to be seen.

use std::collections::VecDeque;

use glam::{DVec2, DVec3, DVec4};

use super::{Kerr, Orbit, Pose, Rates, Station, Velocity};
use crate::maths::smoothstep;

/// From one milestone to the next a body turns at most this many radians, and its height changes by about this share.
const STRIDE: f64 = 0.25;
/// A body fades out between these heights over the horizon, and between these radii. Its path ends at the second.
const NEAR_HEIGHTS: (f64, f64) = (1e-4, 1e-5);
const FAR_RADII: (f64, f64) = (1500.0, 2000.0);
/// The proper time in which a body that was thrown comes into view.
const APPEARING_TIME: f64 = 0.1;
/// A second image, or the end of a trail, is at most this much older than light that came straight past the hole.
const LONGEST_DETOUR: f64 = 120.0;
/// A path keeps this much more of its past than its camera can see, in case the camera flies far out.
const SPARE_PAST: f64 = 1000.0;

/// A place and a time.
#[derive(Clone, Copy, Debug)]
pub struct Event {
    pub station: Station,
    pub azimuth: f64,
    pub time: f64,
}

/// One point of a path. Rates are per unit of coordinate time.
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub struct Milestone {
    pub time: f64,
    /// From the hole, and its rate.
    pub direction: DVec3,
    pub turning: DVec3,
    /// The logarithm of the height over the horizon, and its rate.
    pub ln_height: f64,
    pub rising: f64,
    pub proper_time: f64,
    pub clock_rate: f64,
    /// From 0, where the body is not drawn, to 1.
    pub presence: f64,
    pub radius: f64,
    /// Light from a later retarded time, or a later advanced time, than the camera's cannot have reached it.
    retarded: f64,
    advanced: f64,
}

impl Milestone {
    /// r and the direction, read as if space were flat.
    pub fn position(&self) -> DVec3 {
        self.direction * self.radius
    }

    fn place_and_rates(&self) -> (DVec4, DVec4) {
        (self.direction.extend(self.ln_height), self.turning.extend(self.rising))
    }

    /// The direction and the logarithm of the height at `time` on a path, which is a cubic between milestones.
    /// Before the path begins and after it ends, the body stands at that end.
    pub fn place_on<'a>(path: impl IntoIterator<Item = &'a Self>, time: f64) -> Option<(DVec3, f64)> {
        let mut path = path.into_iter();
        let mut before = path.next()?;
        for after in path {
            if after.time > time {
                let span = after.time - before.time;
                let (t, [from, to]) =
                    (((time - before.time) / span).max(0.0), [before, after].map(Self::place_and_rates));
                let (s, chord) = (1.0 - t, to.0 - from.0);
                let place =
                    from.0 + t * chord + s * t * (s * (span * from.1 - chord) + t * (chord - span * to.1));
                return Some((place.truncate().normalize(), place.w));
            }
            before = after;
        }
        Some((before.direction, before.ln_height))
    }
}

/// A body's clock as a camera sees it.
#[derive(Clone, Copy, Debug)]
pub struct SeenClock {
    pub proper_time: f64,
    /// Its rate, per unit of the camera's coordinate time.
    pub rate: f64,
}

/// How fast a camera's clock runs, and how fast it goes round the hole.
pub struct ProperRates {
    /// Proper time over Boyer-Lindquist time. It is 0 inside the horizon.
    pub clock_rate: f64,
    /// Radians per unit of proper time.
    pub turning: f64,
}

impl ProperRates {
    pub fn of(camera: &Pose) -> Self {
        let (station, rates) = (camera.station, Orbit::thrown(camera.station, camera.velocity).rates());
        Self {
            clock_rate: if station.height() > 0.0 { clock_rate(station, &rates) } else { 0.0 },
            turning: rates.inclination.hypot(station.inclination.sin() * rates.azimuth),
        }
    }
}

/// Proper time over Boyer-Lindquist time: from the rate of the ingoing time, less that of its lead.
fn clock_rate(station: Station, rates: &Rates) -> f64 {
    let r = station.radius;
    1.0 / (rates.time - rates.radius * (2.0 * r / station.kerr().delta(r) - 2.0 / r))
}

/// A body being followed forward in time, or backward.
#[derive(Clone, Copy, Debug)]
pub(super) struct Body {
    pub orbit: Orbit,
    start: Event,
    proper_time: f64,
    /// 1 or -1.
    time_sign: f64,
}

impl Body {
    pub fn new(start: Event, orbit: Orbit) -> Self {
        Self { orbit, start, proper_time: 0.0, time_sign: 1.0 }
    }

    pub fn event(&self) -> Event {
        let (Pose { station, azimuth, time, .. }, from) = (self.orbit.pose(), self.start.station.radius);
        let (kerr, r) = (station.kerr(), station.radius);
        Event {
            station,
            azimuth: self.start.azimuth
                + self.time_sign * (azimuth - kerr.azimuth_lead(r) + kerr.azimuth_lead(from)),
            time: self.start.time + self.time_sign * (time - kerr.time_lead(r) + kerr.time_lead(from)),
        }
    }

    pub fn milestone(&self) -> Milestone {
        let (Event { station, azimuth, time }, rates) = (self.event(), self.orbit.rates());
        let (kerr, r, axes) = (station.kerr(), station.radius, station.axes(azimuth));
        let (height, delta) = (station.height(), kerr.delta(r));
        // From the rate of the ingoing azimuth, less that of its lead.
        let azimuth_rate = rates.azimuth - rates.radius * kerr.spin / delta;
        let clock_rate = clock_rate(station, &rates);
        let turning =
            DVec3::new(0.0, self.time_sign * rates.inclination, station.inclination.sin() * azimuth_rate);
        Milestone {
            time,
            direction: axes.x_axis,
            turning: axes * turning * clock_rate,
            ln_height: height.ln(),
            rising: self.time_sign * rates.radius * clock_rate / height,
            proper_time: self.proper_time,
            clock_rate,
            presence: smoothstep(NEAR_HEIGHTS.1, NEAR_HEIGHTS.0, height)
                * smoothstep(FAR_RADII.1, FAR_RADII.0, r),
            radius: r,
            retarded: time - kerr.tortoise(r),
            advanced: time + kerr.tortoise(r),
        }
    }

    pub fn advance(&mut self, proper_time: f64) -> Milestone {
        self.orbit.advance(proper_time);
        self.proper_time += self.time_sign * proper_time;
        self.milestone()
    }

    /// Moves on from `last`, which is where it is. None once the path has ended.
    pub fn next(&mut self, last: &Milestone) -> Option<Milestone> {
        let pace = last.turning.length().max(last.rising.abs()).max(last.radius.powf(-1.5));
        let next = (last.presence > 0.0).then(|| self.advance(STRIDE / pace * last.clock_rate))?;
        next.time.is_finite().then_some(next)
    }
}

/// A camera's past light cone: what it can have seen by now.
struct LightCone {
    advanced: f64,
    /// Infinite inside the horizon.
    retarded: f64,
    /// That of a camera which is no lower than 1 M over the horizon.
    retarded_outside: f64,
}

impl LightCone {
    fn of(camera: &Pose) -> Self {
        let (kerr, r) = (camera.station.kerr(), camera.station.radius);
        let (advanced, horizon) = (camera.advanced_time(), kerr.outer_horizon());
        let retarded_at = |r: f64| advanced - 2.0 * kerr.tortoise(r);
        Self {
            advanced,
            retarded: if r > horizon { retarded_at(r) } else { f64::INFINITY },
            retarded_outside: retarded_at(r.max(horizon + 1.0)),
        }
    }

    fn is_not_yet_seen(&self, milestone: &Milestone) -> bool {
        milestone.advanced > self.advanced || milestone.retarded > self.retarded
    }

    /// Whether its light passed the camera more than `spare` ago.
    fn is_past(&self, milestone: &Milestone, spare: f64) -> bool {
        milestone.retarded + 2.0 * milestone.radius + LONGEST_DETOUR + spare < self.retarded_outside
    }
}

#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Worldline {
    /// At the last milestone. None once the path has ended, and in a copy that was serialised, which is only drawn.
    #[serde(skip)]
    body: Option<Body>,
    /// Whether it keeps its radius, whatever the spin becomes.
    circles: bool,
    /// Never empty.
    milestones: VecDeque<Milestone>,
}

impl Worldline {
    fn new(start: Event, orbit: Orbit, circles: bool) -> Self {
        let body = Body::new(start, orbit);
        Self { body: Some(body), circles, milestones: VecDeque::from([body.milestone()]) }
    }

    /// A body that passes `start`, which is outside the horizon, with this velocity.
    pub fn falling(start: Event, velocity: Velocity) -> Self {
        Self::new(start, Orbit::thrown(start.station, velocity), false)
    }

    /// A body that keeps its radius, and passes `start` along a unit `heading` of (θ, φ) components.
    pub fn circling(start: Event, heading: DVec2) -> Self {
        Self::new(start, Orbit::circling(start.station, heading), true)
    }

    /// For a new path: the body comes into being at its start.
    pub fn appearing(mut self) -> Self {
        let first = &mut self.milestones[0];
        let proper_time = APPEARING_TIME.min(STRIDE * first.clock_rate / first.rising.abs().max(1e-9));
        first.presence = 0.0;
        self.milestones.extend(self.body.as_mut().map(|body| body.advance(proper_time)));
        self
    }

    /// For a new path: the body has always been on it. Adds as much of its past as `camera` can see.
    pub fn with_past(mut self, camera: &Pose) -> Self {
        let Some(ahead) = self.body else { return self };
        let (mut back, cone) =
            (Body { orbit: ahead.orbit.reversed(), time_sign: -1.0, ..ahead }, LightCone::of(camera));
        while !cone.is_past(&self.milestones[0], 0.0)
            && let Some(earlier) = back.next(&self.milestones[0])
        {
            self.milestones.push_front(earlier);
        }
        self
    }

    fn last(&self) -> &Milestone {
        &self.milestones[self.milestones.len() - 1]
    }

    /// Whether [`Self::follow`] has work to do.
    pub fn lags(&self, camera: &Pose) -> bool {
        self.body.is_some() && !LightCone::of(camera).is_not_yet_seen(self.last())
    }

    /// Follows the body for as far as `camera` can see, round a hole of the camera's spin.
    pub fn follow(&mut self, camera: &Pose) {
        self.change_spin(camera.station.kerr());
        let cone = LightCone::of(camera);
        while !cone.is_not_yet_seen(self.last()) {
            let last = *self.last();
            let Some(next) = self.body.as_mut().and_then(|body| body.next(&last)) else {
                self.body = None;
                break;
            };
            self.milestones.push_back(next);
            if cone.is_past(&self.milestones[1], SPARE_PAST) {
                self.milestones.pop_front();
            }
        }
    }

    /// The body goes on from its last milestone with the velocity that it has there.
    fn change_spin(&mut self, kerr: Kerr) {
        let height = self.last().ln_height.exp();
        let Some(body) = self.body.as_mut().filter(|known| known.start.station.kerr() != kerr) else {
            return;
        };
        let (event, velocity) = (body.event(), body.orbit.pose().velocity);
        let radius = if self.circles { event.station.radius } else { kerr.outer_horizon() + height };
        let station = Station { spin: kerr.spin, radius, ..event.station };
        body.start = Event { station, ..event };
        body.orbit = if self.circles {
            Orbit::circling(station, DVec2::new(velocity.theta, velocity.phi).normalize_or(DVec2::Y))
        } else {
            Orbit::thrown(station, velocity)
        };
    }

    /// The milestones round all the moments that `camera` may be seeing. There is at least one.
    pub fn in_sight(&self, camera: &Pose) -> impl Iterator<Item = &Milestone> {
        let (cone, last) = (LightCone::of(camera), self.milestones.len() - 1);
        let end =
            self.milestones.iter().position(|milestone| cone.is_not_yet_seen(milestone)).unwrap_or(last);
        let past = self.milestones.range(..=end).take_while(|milestone| cone.is_past(milestone, 0.0)).count();
        self.milestones.range(past.saturating_sub(1)..=end)
    }

    /// The body's clock in its first image, or none before that has appeared and after it has faded.
    ///
    /// The delay is exact along a radius. What a way round the hole adds is taken from flat space, so this is for the
    /// ear only.
    pub fn clock_seen_from(&self, camera: &Pose) -> Option<SeenClock> {
        let (cone, station) = (LightCone::of(camera), camera.station);
        let lead = station.kerr().azimuth_lead(station.radius.max(station.kerr().outer_horizon() + 0.1));
        let eye = station.axes(camera.azimuth - lead).x_axis * station.radius;
        // How long it is until the light of a milestone arrives.
        let wait = |point: &Milestone| {
            let detour = eye.distance(point.direction * point.radius) - (station.radius - point.radius).abs();
            (point.advanced - cone.advanced).max(point.retarded - cone.retarded) + detour
        };
        let next = self.milestones.partition_point(|point| wait(point) <= 0.0);
        let (before, after) = (self.milestones.get(next.checked_sub(1)?)?, self.milestones.get(next)?);
        let rate = (after.proper_time - before.proper_time) / (wait(after) - wait(before));
        Some(SeenClock { proper_time: before.proper_time - rate * wait(before), rate })
    }

    /// Whether the path has ended, and the last of its light has passed `camera`.
    pub fn is_over(&self, camera: &Pose) -> bool {
        self.body.is_none() && LightCone::of(camera).is_past(self.last(), 0.0)
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_2;

    use super::*;

    fn camera(spin: f64, time: f64) -> Pose {
        Pose {
            station: Station { spin, radius: 30.0, inclination: 1.0 },
            azimuth: 0.0,
            time,
            velocity: Velocity::FALL,
        }
    }

    fn on_equator(spin: f64, radius: f64) -> Event {
        Event { station: Station { spin, radius, inclination: FRAC_PI_2 }, azimuth: 0.4, time: 0.0 }
    }

    #[test]
    fn a_circling_body_keeps_keplers_rate_and_clock_in_its_past_and_its_future() {
        let (kerr, camera) = (Kerr { spin: 0.9 }, camera(0.9, 100.0));
        let mut path = Worldline::circling(on_equator(0.9, 5.0), DVec2::Y).with_past(&camera);
        path.follow(&camera);
        assert!(path.milestones[0].time < -40.0 && path.last().time > 50.0);
        for point in &path.milestones {
            let expected = DVec2::from_angle(0.4 + kerr.orbital_rate(5.0) * point.time).extend(0.0);
            assert!(point.direction.abs_diff_eq(expected, 1e-8), "{point:?}");
            assert!((point.time - point.proper_time * kerr.orbital_dilation(5.0)).abs() < 1e-7);
        }
    }

    /// A cycloid: r = R (1 + cos η)/2 and τ = √(R³/8) (η + sin η).
    #[test]
    fn a_body_let_go_from_rest_rose_and_falls_on_the_textbook_cycloid() {
        let (start, camera) = (on_equator(0.0, 10.0), camera(0.0, 300.0));
        let at_rest = Velocity::hover(start.station).unwrap();
        let mut path = Worldline::falling(start, at_rest).with_past(&Pose { time: 0.0, ..camera });
        path.follow(&camera);
        assert!(path.milestones.len() > 60 && path.last().presence == 0.0 && path.is_over(&camera));
        for point in &path.milestones {
            let eta = (point.radius / 5.0 - 1.0).min(1.0).acos();
            assert!((point.proper_time.abs() - 125f64.sqrt() * (eta + eta.sin())).abs() < 1e-5, "{point:?}");
        }
    }

    #[test]
    fn random_paths_have_rates_that_match_their_places_and_stay_short_as_the_spin_glides() {
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..40 {
            let spin = 0.999 * random.f64().sqrt();
            let station =
                Station { spin, radius: 2.1 + 30.0 * random.f64(), inclination: 3.1 * random.f64() };
            let velocity = DVec3::from([0; 3].map(|_| random.f64() - 0.5));
            let velocity = Velocity::hover(station).unwrap().boosted(station, velocity);
            let mut path = Worldline::falling(Event { station, azimuth: 1.0, time: 0.0 }, velocity);
            path = path.with_past(&camera(spin, 0.0));
            path.follow(&camera(spin, 200.0));
            for (a, b) in path.milestones.iter().zip(path.milestones.iter().skip(1)) {
                let span = b.time - a.time;
                let turned = b.direction - a.direction - 0.5 * span * (a.turning + b.turning);
                let risen = b.ln_height - a.ln_height - 0.5 * span * (a.rising + b.rising);
                assert!(span > 0.0 && turned.length() < 0.01 && risen.abs() < 0.01, "{a:?} {b:?}");
            }
            (1..100).for_each(|step| {
                path.follow(&camera(spin / f64::from(step), 200.0 + 30.0 * f64::from(step)))
            });
            assert!(
                path.milestones.len() < 3000
                    && path.milestones.iter().all(|point| point.ln_height.is_finite())
            );
        }
    }
}
