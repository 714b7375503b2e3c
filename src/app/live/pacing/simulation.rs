//! For tests: a simulated clock, runtime and GPU, with the pacer running on them.

use std::collections::VecDeque;

use anyhow::Result;

use super::{
    Attention, FIRST_STUCK_SECONDS, FrameOffer, Host, Pacer, Sensor, Turn, WindowResult, WorldClock,
};
use crate::settings::Settings;

pub const MONITOR_HZ: f64 = 60.0;
/// The frame thread's own work for a frame, in seconds.
pub const CPU_SECONDS: f64 = 0.0005;
/// The window's cost on the GPU, as a share of the eyes'.
pub const MIRROR_COST: f64 = 0.2;
/// Runtimes count display time from long before the program started.
pub const DISPLAY_EPOCH: f64 = 1000.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Behaviour {
    Worn,
    /// Gives a frame after this many seconds.
    Resting(f64),
    /// The same, in a runtime that never says that the wearer has gone.
    RestingFocused(f64),
    /// Goes on as if worn, but is not focused.
    Unfocused,
    /// The same, and blocks for a tenth of a second in every submission.
    UnfocusedSlowToSubmit,
    /// Blocks in the same way, and stays focused.
    FocusedSlowToSubmit,
    /// Answers at once, wants no pictures, and steps display time by a nanosecond.
    Unpaced,
    /// Stays focused, and wants no pictures.
    Latched,
    /// The same, without focus.
    LatchedUnfocused,
    /// Stays focused, and never answers.
    Hung,
    Stopped,
}

/// A machine and its runtime. A test changes the first fields between runs.
pub struct Machine {
    pub hertz: f64,
    pub behaviour: Behaviour,
    /// The eyes' cost at full quality, as a share of the period at the starting rate.
    pub load: f64,
    /// The share of each period that the compositor takes of the GPU.
    pub compositor: f64,
    /// The most that the frame thread wakes late, in seconds.
    pub jitter: f64,
    /// Whether the runtime is set to half rate.
    pub forces_half_rate: bool,
    /// Whether the runtime reports a doubled period while at half rate.
    pub reports_half_rate: bool,
    /// Whether it also tells the display's own rate.
    pub tells_refresh_rate: bool,
    pub sensor: Sensor,
    pub head_moves: bool,
    /// The chance that the window has no image free.
    pub refusals: f64,

    pub first_period: f64,
    pub now: f64,
    pub random: fastrand::Rng,
    /// The answer to the request under way, and when it comes.
    pub pending: Option<(f64, FrameOffer)>,
    pub last_vsync: f64,
    pub last_display_ns: i64,
    pub gpu_free_at: f64,
    /// Frames in a row that did not fit their period. Three lock the runtime to half rate for two seconds.
    pub overruns: u32,
    pub half_rate_until: f64,
    pub requests: u32,
}

impl Machine {
    pub fn is_at_half_rate(&self) -> bool {
        self.forces_half_rate || self.now < self.half_rate_until
    }

    /// Gives the GPU a frame of the eyes that takes `seconds`.
    pub fn submit_eyes(&mut self, seconds: f64) {
        if matches!(self.behaviour, Behaviour::UnfocusedSlowToSubmit | Behaviour::FocusedSlowToSubmit) {
            self.now += 0.1;
        }
        let busy = seconds + self.compositor / self.hertz;
        self.gpu_free_at = self.gpu_free_at.max(self.now) + busy;
        self.overruns = if busy > 1.0 / self.hertz { self.overruns + 1 } else { 0 };
        if self.overruns >= 3 {
            self.half_rate_until = self.now + 2.0;
        }
    }
}

impl Host for Machine {
    fn now(&self) -> f64 {
        self.now
    }

    fn sleep_until(&mut self, time: f64) {
        if time > self.now {
            // A sleep always lasts a little too long.
            self.now = time + 0.001 * self.random.f64();
        }
    }

    fn is_running(&self) -> bool {
        self.behaviour != Behaviour::Stopped
    }

    fn attention(&self) -> Attention {
        use Behaviour::*;
        Attention {
            is_focused: matches!(
                self.behaviour,
                Worn | RestingFocused(_) | FocusedSlowToSubmit | Latched | Hung
            ),
            is_visible: !matches!(self.behaviour, Unpaced | Stopped),
            sensor: self.sensor,
            head_moves: self.head_moves,
        }
    }

    fn request_frame(&mut self) {
        assert!(self.pending.is_none(), "two requests at once");
        self.requests += 1;
        let period = 1.0 / self.hertz;
        let spacing = if self.is_at_half_rate() { 2.0 * period } else { period };
        let earliest = match self.behaviour {
            Behaviour::Resting(seconds) | Behaviour::RestingFocused(seconds) => self.now + seconds,
            // The runtime does not let frames pile up on the GPU.
            _ => self.now.max(self.gpu_free_at - CPU_SECONDS - 0.1 * period),
        };
        let periods = ((earliest - self.last_vsync) / period).ceil().max(spacing / period);
        let (ready_at, display_ns) = match self.behaviour {
            Behaviour::Unpaced => (self.now, self.last_display_ns + 1),
            Behaviour::Hung => (f64::INFINITY, 0),
            _ => {
                self.last_vsync += periods * period;
                let display_ns = ((DISPLAY_EPOCH + self.last_vsync + 2.0 * period) * 1e9).round() as i64;
                (self.last_vsync + self.jitter * self.random.f64(), display_ns)
            }
        };
        self.last_display_ns = display_ns;
        let offer = FrameOffer {
            waited: ready_at - self.now,
            display_ns,
            period: if self.reports_half_rate { spacing } else { period },
            refresh_period: self.tells_refresh_rate.then_some(period),
            wants_picture: !matches!(
                self.behaviour,
                Behaviour::Unpaced | Behaviour::Latched | Behaviour::LatchedUnfocused
            ),
        };
        self.pending = Some((ready_at, offer));
    }

    fn take_offer(&mut self, timeout: f64) -> Result<Option<FrameOffer>> {
        let (ready_at, _) = self.pending.expect("an answer needs a request");
        self.now = ready_at.clamp(self.now, self.now + timeout);
        Ok(self.pending.take_if(|_| ready_at <= self.now).map(|(_, offer)| offer))
    }

    fn skip_frame(&mut self) -> Result<()> {
        Ok(())
    }
}

/// The frame loop, on a machine.
pub struct Simulation {
    pub machine: Machine,
    pub pacer: Pacer,
    pub clock: WorldClock,
    /// GPU times reach the loop two frames late.
    pub gpu_ms: VecDeque<f64>,
    pub world_seconds: f64,
    pub settings: Settings,
}

/// What happened in one run.
#[derive(Debug, Default)]
pub struct Run {
    pub headset_hz: f64,
    pub window_hz: f64,
    pub requests_hz: f64,
    pub turns_hz: f64,
    pub missed: u64,
    pub quality_changes: u32,
    /// The most by which the world's time at a headset frame strayed from that frame's display time.
    pub judder: f64,
    pub stuck_after: Option<f64>,
}

impl Simulation {
    /// A worn headset at `hertz`, and eyes that take `load` of its period.
    pub fn new(hertz: f64, load: f64) -> Self {
        let machine = Machine {
            hertz,
            behaviour: Behaviour::Worn,
            load,
            compositor: 0.1,
            jitter: 0.0,
            forces_half_rate: false,
            reports_half_rate: true,
            tells_refresh_rate: false,
            sensor: Sensor::YesOrNothing,
            head_moves: false,
            refusals: 0.0,
            first_period: 1.0 / hertz,
            now: 0.0,
            random: fastrand::Rng::with_seed(13),
            pending: None,
            last_vsync: 0.0,
            last_display_ns: 0,
            gpu_free_at: 0.0,
            overruns: 0,
            half_rate_until: 0.0,
            requests: 0,
        };
        let (pacer, gpu_ms) = (Pacer::new(false, FIRST_STUCK_SECONDS), VecDeque::from([0.0; 2]));
        Self {
            machine,
            pacer,
            clock: WorldClock::default(),
            gpu_ms,
            world_seconds: 0.0,
            settings: Settings::default(),
        }
    }

    /// The same, after the governor has had time to settle.
    pub fn settled(hertz: f64, load: f64) -> Self {
        let mut simulation = Self::new(hertz, load);
        simulation.run(30.0);
        simulation
    }

    pub fn scale(&self) -> f64 {
        self.pacer.headset_quality.level(&self.settings).scale
    }

    /// The GPU's time for an earlier frame, now that it has been given one of `seconds`.
    pub fn measured_ms(&mut self, seconds: f64) -> f64 {
        self.gpu_ms.push_back(1e3 * seconds);
        self.gpu_ms.pop_front().unwrap()
    }

    pub fn window_gives_image(&mut self) -> bool {
        self.machine.random.f64() >= self.machine.refusals
    }

    pub fn run(&mut self, seconds: f64) -> Run {
        let (start, requests, mut run) = (self.machine.now, self.machine.requests, Run::default());
        let mut world_minus_display = None;
        while self.machine.now < start + seconds {
            run.turns_hz += 1.0 / seconds;
            assert!(run.turns_hz < 10_000.0, "the loop spins");
            let turn = self.pacer.wait(&mut self.machine).unwrap();
            let display_ns = self.machine.last_display_ns;
            let dt =
                self.clock.step(self.machine.now, matches!(turn, Turn::Headset { .. }).then_some(display_ns));
            self.world_seconds += dt;
            self.machine.now += CPU_SECONDS;
            let scale = self.scale();
            match turn {
                Turn::Headset { missed } => {
                    let offset = self.world_seconds - display_ns as f64 * 1e-9;
                    run.judder = run.judder.max((offset - *world_minus_display.get_or_insert(offset)).abs());
                    let mirrored = self.pacer.window_joins_headset() && self.window_gives_image();
                    if mirrored {
                        self.pacer.cadence.window_was_drawn();
                        run.window_hz += 1.0 / seconds;
                    }
                    let noise = 0.97 + 0.06 * self.machine.random.f64();
                    let share =
                        self.machine.load * scale * scale * noise * (1.0 + MIRROR_COST * f64::from(mirrored));
                    let cost = share * self.machine.first_period;
                    let submitted_at = self.machine.now;
                    self.machine.submit_eyes(cost);
                    let gpu_ms = self.measured_ms(cost);
                    self.pacer.headset_was_drawn(gpu_ms, dt, self.machine.now - submitted_at);
                    (run.headset_hz, run.missed) = (run.headset_hz + 1.0 / seconds, run.missed + missed);
                }
                Turn::Window if self.window_gives_image() => {
                    let gpu_ms = self.measured_ms(0.002);
                    let drawn =
                        WindowResult::Drawn { period: 1.0 / MONITOR_HZ, is_synchronised: false, gpu_ms };
                    self.pacer.window_had_turn(drawn, dt);
                    run.window_hz += 1.0 / seconds;
                }
                Turn::Window => self.pacer.window_had_turn(WindowResult::Refused, dt),
                Turn::Stuck => {
                    run.stuck_after = Some(self.machine.now - start);
                    break;
                }
            }
            run.quality_changes += u32::from(self.scale() != scale);
        }
        Run { requests_hz: f64::from(self.machine.requests - requests) / seconds, ..run }
    }

    /// Checks that the next half minute is at the full rate, with a steady picture.
    pub fn assert_smooth(&mut self) {
        let (run, hertz) = (self.run(30.0), self.machine.hertz);
        let is_smooth = (run.headset_hz - hertz).abs() < 0.1 && run.missed == 0 && run.quality_changes == 0;
        assert!(is_smooth && run.judder < 1e-6, "{hertz} Hz, scale {}: {run:?}", self.scale());
    }
}
