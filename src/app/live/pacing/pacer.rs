//! Which display sets the pace of the frame loop.
//!
//! While the runtime asks for a wearer's pictures promptly, the headset does, and the window joins some of its frames.
//! Otherwise the window does, and the headset is served between the window's frames whenever it asks.

use anyhow::Result;

use super::attention::Attention;
use super::mirror_cadence::MirrorCadence;
use super::quality::DisplayQuality;
use super::refresh_rate::RefreshRate;
use super::world_clock::display_step;
use crate::exhibit::Governor;
use crate::gpu::FRAMES_IN_FLIGHT;

/// The loop's period when there is nothing to draw on.
pub const IDLE_PERIOD: f64 = 0.02;
/// A runtime that blocks for longer than this is resting. A worn one at a third of 72 Hz blocks for less, and
/// a resting one gives ten frames a second at most.
const SLOW_WAIT: f64 = 0.065;
/// A runtime also blocks while it waits for our own frames. So on a slow device, a watched headset may block for
/// this many of their times before it counts as slow.
const SLOW_WAIT_IN_FRAMES: f64 = 2.0;
/// The headset sets the pace again after this many prompt frames in a row.
const PROMPT_FRAMES_TO_RESUME: u32 = 3;
/// The window waits for its monitor's refresh only after it has set the pace for this long, because that
/// change rebuilds its swapchain, and a single hitch of the headset should not.
const MONITOR_SYNC_AFTER: f64 = 2.0;
/// A runtime that does not block is asked for at most this many frames in each of its periods, after a burst
/// of at most so many periods' worth. A runtime that does block never meets this limit.
const MOST_REQUESTS_A_PERIOD: f64 = 2.0;
const BURST_PERIODS: f64 = 2.0;
/// A focused session that wants no pictures for this long has lost its link, and only a new one will mend it.
pub const FIRST_STUCK_SECONDS: f64 = 4.0;
/// A single wait may block this many times as long, since a runtime that is starting up can be that slow.
const BLOCKED_WAIT_FACTOR: f64 = 5.0;
/// The same for an unwatched headset, whose runtime may mean to block until it is worn.
const UNWATCHED_BLOCKED_WAIT_FACTOR: f64 = 30.0;
/// A session that has taken pictures for this long is sound, whatever became of the sessions before it.
const SOUND_AFTER_SECONDS: f64 = 10.0;
/// A headset that has been unwatched for this long gives up the pace. One that is visible and takes its pictures
/// promptly may be under a system menu, and keeps it for the second time.
const LEFT_ALONE_AFTER: f64 = 2.0;
const VISIBLE_LEFT_ALONE_AFTER: f64 = 60.0;
/// So does one whose runtime has blocked for as long as a slow wait while it took each of this many pictures.
const BLOCKED_PICTURES_TO_GIVE_WAY: u32 = 3;
/// It still gets frames: for this share of the loop's time, and within these limits on the seconds between them.
/// The longer limit is how late a runtime may notice a new wearer.
const UNWATCHED_SHARE: f64 = 0.1;
const UNWATCHED_SPACING: [f64; 2] = [0.05, 2.0];
/// A monitor that holds frames back sets the pace itself. Deadlines this share of its period apart never make
/// it wait, though some systems round its rate down to whole hertz.
const UNDER_MONITOR_PERIOD: f64 = 0.97;
/// A window that had no image free is asked again after this long.
const RETRY_WINDOW_AFTER: f64 = 0.003;
/// A monitor quicker than this is no reason to lower the resolution.
const SHORTEST_WINDOW_BUDGET: f64 = 1.0 / 60.0;

/// The runtime's answer to one request for a frame.
#[derive(Clone, Copy, Debug)]
pub struct FrameOffer {
    /// How long the runtime blocked before it answered.
    pub waited: f64,
    pub display_ns: i64,
    pub period: f64,
    /// The display's own period, where the runtime tells.
    pub refresh_period: Option<f64>,
    pub wants_picture: bool,
}

/// The clock and the headset, real or simulated.
pub trait Host {
    fn now(&self) -> f64;
    /// Returns at once if `time` has passed.
    fn sleep_until(&mut self, time: f64);
    /// Whether there is a headset whose session takes frames.
    fn is_running(&self) -> bool;
    fn attention(&self) -> Attention;
    /// Starts waiting for a frame, elsewhere.
    fn request_frame(&mut self);
    /// The answer, if it comes within `timeout`. The frame must then be drawn or skipped.
    fn take_offer(&mut self, timeout: f64) -> Result<Option<FrameOffer>>;
    /// Ends the frame that was offered, with no picture.
    fn skip_frame(&mut self) -> Result<()>;
}

/// What to do next.
#[derive(Clone, Copy, Debug)]
pub enum Turn {
    /// Draw the eyes.
    Headset {
        /// How many of the headset's refreshes went without a new frame before this one.
        missed: u64,
    },
    /// Draw the window alone.
    Window,
    /// The session will never take pictures again, and must be replaced.
    Stuck,
}

/// What came of the window's turn.
#[derive(Clone, Copy)]
pub enum WindowResult {
    Drawn {
        /// The monitor's.
        period: f64,
        /// Whether the swapchain holds frames back until the monitor is ready.
        is_synchronised: bool,
        gpu_ms: f64,
    },
    /// No image was free.
    Refused,
    /// There is no window, or it is minimised.
    Absent,
}

/// A frame whose time on the device is not known yet.
#[derive(Clone, Copy)]
enum DrawnFrame {
    Headset { was_late: bool, dt: f64 },
    Window { period: f64, dt: f64 },
}

/// The pace and the quality of one display session.
#[derive(Default)]
pub struct Pacer {
    /// The window alone costs far less than the eyes, so each has its own governor.
    pub headset_quality: DisplayQuality,
    pub window_quality: DisplayQuality,
    pub cadence: MirrorCadence,
    rate: RefreshRate,
    /// Since when the window has set the pace. None while the headset does.
    window_paces_since: Option<f64>,
    prompt_frames: u32,
    window_deadline: f64,
    /// When the request that has no answer yet was made.
    requested_at: Option<f64>,
    earliest_request: f64,
    /// The latest offer that wanted a picture, and when it was taken, unless a refusal has come since.
    last_picture: Option<(FrameOffer, f64)>,
    was_late: bool,
    attention: Attention,
    /// In a row.
    blocked_pictures: u32,
    /// Oldest first. None is a frame that no governor is to hear of.
    in_flight: [Option<DrawnFrame>; FRAMES_IN_FLIGHT],
    /// Since when a session that should want pictures has wanted none, and the patience that it has had since.
    refusing_since: Option<(f64, f64)>,
    stuck_seconds: f64,
    /// For how long the headset has taken pictures.
    picture_seconds: f64,
    unwatched_since: Option<f64>,
    /// When the headset's turn began, until the next wait.
    served_at: Option<f64>,
    earliest_unwatched_request: f64,
    /// False if the window's last turn found none, so that an unwatched headset need not give way.
    has_window: bool,
}

impl Pacer {
    /// A watched session counts as stuck once it has wanted no pictures for `stuck_seconds`, or for
    /// [`FIRST_STUCK_SECONDS`] if it had worked.
    pub fn new(software: bool, stuck_seconds: f64) -> Self {
        Self {
            headset_quality: DisplayQuality::new(Governor::for_headset(software), software),
            window_quality: DisplayQuality::new(Governor::for_window(software), software),
            window_paces_since: Some(f64::NEG_INFINITY),
            window_deadline: f64::NEG_INFINITY,
            earliest_request: f64::NEG_INFINITY,
            earliest_unwatched_request: f64::NEG_INFINITY,
            stuck_seconds,
            has_window: true,
            ..Self::default()
        }
    }

    fn headset_sets_pace(&self) -> bool {
        self.window_paces_since.is_none()
    }

    /// Whether the headset's frame under way should draw the window too.
    pub fn window_joins_headset(&self) -> bool {
        self.headset_sets_pace() && self.cadence.is_due()
    }

    /// Whether the window's frames should wait for its monitor's refresh.
    pub fn window_waits_for_monitor(&self, now: f64) -> bool {
        self.window_paces_since.is_some_and(|since| now - since >= MONITOR_SYNC_AFTER)
    }

    /// Whether the headset was taken to be worn in the last wait.
    pub fn is_watched(&self) -> bool {
        self.attention.is_watched()
    }

    /// Whether the headset has taken pictures for long enough to show that this session is sound.
    pub fn has_worked(&self) -> bool {
        self.picture_seconds >= SOUND_AFTER_SECONDS
    }

    /// Waits until one of the displays is due, which is never longer than a few frames.
    pub fn wait(&mut self, host: &mut impl Host) -> Result<Turn> {
        let now = host.now();
        self.attention = host.attention();
        if self.attention.is_watched() || !host.is_running() {
            self.unwatched_since = None;
            self.has_window |= !self.blocks_on_pictures();
        } else {
            self.unwatched_since.get_or_insert(now);
        }
        if let Some(served_at) = self.served_at.take() {
            self.limit_unwatched_requests(served_at, now);
        }
        if self.is_left_alone(now) {
            self.window_paces_since.get_or_insert(now);
        }
        if !host.is_running() {
            (self.requested_at, self.last_picture, self.refusing_since) = (None, None, None);
            (self.prompt_frames, self.blocked_pictures) = (0, 0);
        } else if let Some(turn) = self.serve_headset(host)? {
            return Ok(turn);
        }
        self.window_paces_since.get_or_insert(host.now());
        // Deadlines follow from each other, so oversleeping does not add up. A window that has fallen behind
        // starts afresh, and does not hurry to catch up.
        self.window_deadline = self.window_deadline.max(host.now());
        host.sleep_until(self.window_deadline);
        Ok(Turn::Window)
    }

    /// Waits for so many `seconds`, and then gives the window and the headset their turns by turns. No governor hears of
    /// the headset's, and it misses nothing.
    pub fn rest(&mut self, host: &mut impl Host, seconds: f64) -> Result<Turn> {
        let end = host.now() + seconds;
        host.sleep_until(end);
        (self.last_picture, self.refusing_since, self.prompt_frames) = (None, None, 0);
        (self.attention, self.window_deadline) = (Attention::default(), end);
        self.window_paces_since.get_or_insert(end);
        let was_requested =
            std::mem::replace(&mut self.requested_at, host.is_running().then_some(end)).is_some();
        if host.is_running() && !was_requested {
            host.request_frame();
        } else if let Some(offer) = host.take_offer(0.0)? {
            self.requested_at = None;
            // With no picture, a runtime would show its own background.
            if offer.wants_picture {
                return Ok(Turn::Headset { missed: 0 });
            }
            host.skip_frame()?;
        }
        Ok(Turn::Window)
    }

    /// Whether the headset seems to lie on its stand, so that the window comes first.
    fn is_left_alone(&self, now: f64) -> bool {
        let may_be_watched = self.attention.may_be_watched() && self.prompt_frames > 0;
        let patience = if may_be_watched { VISIBLE_LEFT_ALONE_AFTER } else { LEFT_ALONE_AFTER };
        let is_unwatched = self.unwatched_since.is_some_and(|since| now - since >= patience);
        self.has_window && (is_unwatched || self.blocks_on_pictures())
    }

    /// Whether the runtime rests in the calls that take a picture, and not in its wait.
    fn blocks_on_pictures(&self) -> bool {
        self.blocked_pictures >= BLOCKED_PICTURES_TO_GIVE_WAY && !self.attention.head_moves
    }

    /// How long a runtime may block for a wearer's frame.
    fn slow_wait_for_wearer(&self) -> f64 {
        SLOW_WAIT.max(SLOW_WAIT_IN_FRAMES * 1e-3 * self.headset_quality.last_gpu_ms())
    }

    /// Spaces an unwatched headset's frames by how long the last one held the loop, wherever the runtime blocked.
    fn limit_unwatched_requests(&mut self, served_at: f64, now: f64) {
        let spacing = (now - served_at) / UNWATCHED_SHARE;
        self.earliest_unwatched_request =
            served_at + spacing.clamp(UNWATCHED_SPACING[0], UNWATCHED_SPACING[1]);
    }

    /// None if the headset needs no picture now.
    fn serve_headset(&mut self, host: &mut impl Host) -> Result<Option<Turn>> {
        if self.requested_at.is_none() {
            let now = host.now();
            if self.headset_sets_pace() {
                host.sleep_until(self.earliest_request);
            } else if now < self.earliest_request
                || self.is_left_alone(now) && now < self.earliest_unwatched_request
            {
                return Ok(None);
            }
            host.request_frame();
            self.requested_at = Some(host.now());
        }
        let is_watched = self.attention.is_watched();
        let may_be_worn = is_watched || self.attention.may_be_watched() && self.headset_sets_pace();
        let slow_wait = if may_be_worn { self.slow_wait_for_wearer() } else { SLOW_WAIT };
        let offer = host.take_offer(if self.headset_sets_pace() { slow_wait } else { 0.0 })?;
        let now = host.now();
        let patience = self.attention.patience_without_pictures();
        // Time in a visitor's hands must not count against the shorter patience for a wearer.
        self.refusing_since.take_if(|&mut (_, factor)| patience != Some(factor));
        let stuck_seconds = if self.has_worked() { FIRST_STUCK_SECONDS } else { self.stuck_seconds };
        let Some(offer) = offer else {
            let factor = if is_watched { BLOCKED_WAIT_FACTOR } else { UNWATCHED_BLOCKED_WAIT_FACTOR };
            return Ok(
                (now - self.requested_at.unwrap_or(now) > factor * stuck_seconds).then_some(Turn::Stuck)
            );
        };
        self.requested_at = None;
        let period = self.rate.period();
        self.earliest_request =
            self.earliest_request.max(now - BURST_PERIODS * period) + period / MOST_REQUESTS_A_PERIOD;
        // A headset that is both slow and unwatched lies on its stand. Nobody would see its picture, and drawing
        // one would take the GPU from the audience.
        let is_prompt = offer.waited < slow_wait;
        if offer.wants_picture && (is_prompt || is_watched) {
            (self.refusing_since, self.served_at) = (None, Some(now));
            return Ok(Some(self.accept(offer, now, is_prompt)));
        }
        host.skip_frame()?;
        self.limit_unwatched_requests(now, host.now());
        (self.last_picture, self.prompt_frames) = (None, 0);
        self.refusing_since = self.refusing_since.or(patience.map(|factor| (now, factor)));
        let is_stuck =
            self.refusing_since.is_some_and(|(since, factor)| now - since > factor * stuck_seconds);
        Ok(is_stuck.then_some(Turn::Stuck))
    }

    /// Learns what it can from an offer that wants a picture.
    fn accept(&mut self, offer: FrameOffer, now: f64, is_prompt: bool) -> Turn {
        let before = self.last_picture.replace((offer, now));
        let step = before.map_or(0.0, |(before, at)| {
            display_step(before.display_ns, offer.display_ns, now - at).unwrap_or(now - at)
        });
        if is_prompt {
            self.rate.begin(offer.period, offer.refresh_period);
            self.rate.observe(offer.period, step, self.headset_quality.is_quick_for(self.rate.period()));
        }
        // A resting headset misses nothing. One slow wait after a prompt one is a hitch, and not yet a rest.
        let was_awake = self.attention.is_watched() && self.prompt_frames > 0 && !self.is_left_alone(now);
        let missed =
            if was_awake { ((step / self.rate.period()).round() as u64).saturating_sub(1) } else { 0 };
        self.was_late = missed > 0;
        self.cadence.count_frame(step, self.was_late);

        self.prompt_frames = if is_prompt { self.prompt_frames.saturating_add(1) } else { 0 };
        self.picture_seconds += step;
        if self.prompt_frames >= PROMPT_FRAMES_TO_RESUME && !self.is_left_alone(now) {
            // A long rest means a new wearer.
            if self.window_waits_for_monitor(now) {
                self.rate.try_full_rate();
            }
            self.window_paces_since = None;
        }
        Turn::Headset { missed }
    }

    /// Notes that a frame with the eyes in it was drawn, `dt` seconds after the frame before, and that the
    /// runtime `blocked` for so many seconds as it lent and took the images.
    ///
    /// `gpu_ms` is the device's time for the latest frame that it has finished, here and in [`WindowResult`].
    pub fn headset_was_drawn(&mut self, gpu_ms: f64, dt: f64, blocked: f64) {
        let is_blocked = blocked > self.slow_wait_for_wearer();
        self.blocked_pictures = if is_blocked { self.blocked_pictures.saturating_add(1) } else { 0 };
        // A resting GPU slows its clock, so the odd frame for a headset on its stand says little about a wearer's.
        let counts = self.headset_sets_pace() || self.attention.is_watched();
        self.govern(counts.then_some(DrawnFrame::Headset { was_late: self.was_late, dt }), gpu_ms);
    }

    /// Sets the window's next deadline, after a [`Turn::Window`] that came `dt` seconds after the frame before.
    pub fn window_had_turn(&mut self, result: WindowResult, dt: f64) {
        self.has_window = !matches!(result, WindowResult::Absent);
        self.window_deadline += match result {
            WindowResult::Drawn { period, is_synchronised, gpu_ms } => {
                self.govern(Some(DrawnFrame::Window { period, dt }), gpu_ms);
                if is_synchronised { UNDER_MONITOR_PERIOD * period } else { period }
            }
            WindowResult::Refused => RETRY_WINDOW_AFTER,
            WindowResult::Absent => IDLE_PERIOD,
        };
    }

    /// Gives `gpu_ms` to the governor of the earlier frame that it was measured for.
    fn govern(&mut self, drawn: Option<DrawnFrame>, gpu_ms: f64) {
        let measured = std::mem::replace(&mut self.in_flight[0], drawn);
        self.in_flight.rotate_left(1);
        match measured {
            Some(DrawnFrame::Headset { was_late, dt }) => {
                self.headset_quality.observe_headset(gpu_ms, was_late, self.rate.period(), dt)
            }
            Some(DrawnFrame::Window { period, dt }) => {
                self.window_quality.observe(gpu_ms, period.max(SHORTEST_WINDOW_BUDGET), dt)
            }
            None => {}
        }
    }
}
