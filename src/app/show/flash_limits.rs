//! What keeps a live show from flashing harmfully, whatever its people do. The numbers are set so that the test in
//! `exhibit/flashes.rs` passes.

use std::collections::BTreeMap;

use glam::DVec3;

use super::ShowState;
use crate::flight::FADE_SECONDS;
use crate::maths::{shortest, smoothstep, uptake};
use crate::settings::{Key, Settings, keys};
use crate::spacetime::{Pose, Station};

/// The picture jumps no more often than this, so that five jumps in two seconds are the most.
const SECONDS_BETWEEN_JUMPS: f64 = 0.4;
/// A number that comes round again, as an angle does, glides only below this many turns a second.
const FASTEST_GLIDING_TURN: f64 = 0.1;

/// A distant clock's M in a second: the most with gas in sight, and with any other thing that moves.
const FASTEST_GAS: f64 = 15.0;
const FASTEST_BODIES: f64 = 30.0;
/// Close to the gas it is less: this times r^1.5, so that gas at the camera's radius turns by 6 degrees a second.
const GAS_TURN_RATE: f64 = 0.1;
const LEAST_TIME_RATE: f64 = 0.3;

/// The gas's streaks start to blur as they pass at the first of these radians a second, and at the second they have
/// only this share of their contrast.
const BLURRING_FLOW: [f64; 2] = [0.1, 0.25];
const LEAST_CONTRAST: f64 = 0.1;
/// Motion along them flickers less than motion across, and counts for this share.
const ALONG_STREAKS: f64 = 0.17;
/// Beyond this radius the gas is dimmer, and motion across them counts for less too.
const BRIGHT_WITHIN: f64 = 9.0;
/// The time constants with which they blur, and come back.
const BLUR_SECONDS: f64 = 0.12;
const SHARPEN_SECONDS: f64 = 1.0;
/// Gas fades as it comes near, so none that shows is nearer than this share of the camera's radius.
const NEAREST_GAS: f64 = 0.06;

/// Within this many M of a hole `flight.speed` is at most the second, or its images would race over each other.
const SLOWER_WITHIN: f64 = 50.0;
const FASTEST_CONTROLS: f64 = 2.0;
/// The same this high over its horizon, where the whole sky is gathered into a bright patch.
const SLOWEST_BELOW: f64 = 1.6;
const SLOWEST_CONTROLS: f64 = 0.4;

/// A beacon that would flash more often than this in a second shines steadily.
const FASTEST_BEACON: f64 = 2.5;

#[derive(Default)]
pub(super) struct FlashLimits {
    /// The seconds until the picture may jump again.
    wait: f64,
    /// For how long a change has been held back.
    held: f64,
    /// Which way each of the numbers that have last changed was going.
    glides: BTreeMap<&'static str, Vec<f64>>,
    /// From 0 for sharp streaks to 1.
    blur: f64,
    /// The distant clock's M in a second, in the last step.
    time_rate: f64,
}

impl FlashLimits {
    /// Whether the settings may go from `old` to `new` in this step. Numbers that keep moving the same way always may.
    pub fn admit(&mut self, dt: f64, old: &Settings, new: &Settings) -> bool {
        self.wait -= dt;
        let dt = dt + std::mem::take(&mut self.held);
        if old == new {
            return true;
        }
        let changed = old.keys_that_differ(new);
        let sudden = keys().filter(|key| key.is_sudden && changed.contains(&key.name));
        let ways = Vec::from_iter(sudden.map(|key| (key.name, ways_of_glide(key, dt, old, new))));
        if ways.iter().all(|(name, ways)| ways.is_some() && ways.as_ref() == self.glides.get(name)) {
            return true;
        }
        if self.wait > 0.0 {
            self.held = dt;
            return false;
        }
        self.wait = SECONDS_BETWEEN_JUMPS;
        self.glides = ways.into_iter().filter_map(|(name, ways)| Some((name, ways?))).collect();
        true
    }

    /// A cut's fade has its turn too.
    pub fn note_cut(&mut self) {
        self.wait = FADE_SECONDS + SECONDS_BETWEEN_JUMPS;
    }

    /// The most of a distant clock's time that may pass in a second, for a camera at this radius.
    pub fn most_time_rate(settings: &Settings, radius: f64) -> f64 {
        if settings.shows_telescope() {
            FASTEST_GAS
        } else if settings.shows_gas() {
            (GAS_TURN_RATE * radius.powf(1.5)).clamp(LEAST_TIME_RATE, FASTEST_GAS)
        } else if settings.has_objects() || settings.shows_torn_star() {
            FASTEST_BODIES
        } else {
            f64::INFINITY
        }
    }

    /// The most that `flight.speed` may be there.
    pub fn most_speed(settings: &Settings, station: Station) -> f64 {
        if !settings.is_hole() || station.radius >= SLOWER_WITHIN {
            return f64::INFINITY;
        }
        if station.height() < SLOWEST_BELOW { SLOWEST_CONTROLS } else { FASTEST_CONTROLS }
    }

    /// Takes a step of the camera's, `from` one pose `to` another.
    pub fn follow(&mut self, dt: f64, settings: &Settings, [from, to]: [Pose; 2]) {
        if dt <= 0.0 {
            return;
        }
        let (elapsed, station) = (to.time - from.time, to.station);
        self.time_rate = elapsed / dt;
        let (radius, (sin, cos)) = (station.radius, station.inclination.sin_cos());
        let nearest = (radius * sin).min(settings.disc.outer).max(station.kerr().innermost_stable_orbit());
        let gas_turn = elapsed / (nearest.powf(1.5) + station.spin);
        let along = radius * sin * shortest(to.azimuth - from.azimuth) - nearest * gas_turn;
        let across =
            (radius - from.station.radius).hypot(radius * (station.inclination - from.station.inclination));
        let distance =
            (radius * cos).hypot((radius * sin - settings.disc.outer).max(0.0)).max(NEAREST_GAS * radius);
        // A change of speed sweeps the whole view along, by about its rapidity.
        let rapidity = |Pose { velocity, .. }| {
            DVec3::new(velocity.rapidity, velocity.theta.asinh(), velocity.phi.asinh())
        };
        let swept = (across / distance).max(rapidity(to).distance(rapidity(from)));
        let angle = (swept * (BRIGHT_WITHIN / radius.max(BRIGHT_WITHIN)).powf(1.5))
            .hypot(ALONG_STREAKS * along / distance);
        // A jump sets the time back, and moves nothing past the eye.
        let flow = if elapsed >= 0.0 && settings.is_hole() { angle / dt } else { 0.0 };
        let goal = smoothstep(BLURRING_FLOW[0], BLURRING_FLOW[1], flow);
        self.blur +=
            (goal - self.blur) * uptake(dt, if goal > self.blur { BLUR_SECONDS } else { SHARPEN_SECONDS });
    }

    /// Blurs the gas that rushes by, and steadies the beacons that have been sped up.
    pub fn soften(&self, state: &mut ShowState) {
        let contrast = 1.0 - (1.0 - LEAST_CONTRAST) * self.blur;
        state.settings.disc.structure *= contrast;
        state.settings.flow.structure *= contrast;
        state.movers.steady_beacons(self.time_rate / FASTEST_BEACON);
    }
}

/// -1, 0 or 1 for each of the key's numbers. None unless the change could be a step of a glide.
fn ways_of_glide(key: &Key, dt: f64, old: &Settings, new: &Settings) -> Option<Vec<f64>> {
    let [old, new] = [old, new].map(|settings| key.numbers_in(&mut settings.clone()).to_vec());
    let turn = match key.name {
        "neutron_star.phase" => 1.0,
        _ if key.unit == "°" => 360.0,
        _ => f64::INFINITY,
    };
    let steps = old.iter().zip(&new).map(|(old, new)| new - old);
    let is_glide =
        !old.is_empty() && steps.clone().all(|step| step.abs() <= FASTEST_GLIDING_TURN * turn * dt);
    is_glide.then(|| steps.map(|step| if step == 0.0 { 0.0 } else { step.signum() }).collect())
}
