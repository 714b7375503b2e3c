//! The headset's true refresh rate.
//!
//! The period that a runtime reports grows for two reasons. The operator may have chosen a lower rate, and
//! then frames may take longer. Or the runtime has fallen to half rate because our frames were late, and then
//! they must get shorter, or it will never recover.

/// No headset's display is slower than this, so a longer period is the runtime showing each frame several times.
const LONGEST_TRUE_PERIOD: f64 = 1.0 / 59.0;
/// Next to no headset runs at 60 Hz, so a first period longer than this is taken for half rate or less.
const LONGEST_LIKELY_PERIOD: f64 = 1.0 / 65.0;
/// Reports outside these limits are ignored.
const BELIEVABLE: std::ops::RangeInclusive<f64> = 0.002..=0.1;
/// Periods within this share of each other are the same. The nearest real rates, 72 and 75 Hz, differ by more.
const TOLERANCE: f64 = 0.03;
/// A new rate is believed once it has been reported for this many seconds.
const CHANGE_SECONDS: f64 = 0.5;
/// Half rate is accepted once it has lasted this many seconds with frames quick enough for the full rate. The
/// runtime has then been set to it. It takes a runtime a few seconds to leave half rate by itself.
const HALF_RATE_SECONDS: f64 = 10.0;

/// Follows the periods that a runtime reports.
#[derive(Default)]
pub struct RefreshRate {
    period: Option<f64>,
    /// Another period that is being reported, and for how many seconds it has counted.
    candidate: Option<(f64, f64)>,
    /// The true period, while half rate is accepted.
    full_rate_period: Option<f64>,
}

impl RefreshRate {
    /// The seconds between the frames that the headset should be given.
    pub fn period(&self) -> f64 {
        self.period.unwrap_or(LONGEST_TRUE_PERIOD)
    }

    /// Takes the first believable period that is reported, and the display's own if the runtime tells that. A session
    /// can begin at half rate.
    pub fn begin(&mut self, reported: f64, display: Option<f64>) {
        if self.period.is_none() && BELIEVABLE.contains(&reported) {
            let display = display.filter(|&period| {
                BELIEVABLE.contains(&period) && is_same(reported, (reported / period).round() * period)
            });
            self.period = Some(display.unwrap_or(reported / (reported / LONGEST_LIKELY_PERIOD).ceil()));
        }
    }

    /// Takes the period reported with a frame, `dt` seconds after the last. `frames_are_quick` says that our
    /// frames fit well within [`Self::period`], and so cannot be what slows the runtime.
    pub fn observe(&mut self, reported: f64, dt: f64, frames_are_quick: bool) {
        let Some(period) = self.period.filter(|_| BELIEVABLE.contains(&reported)) else { return };
        if is_same(reported, period) {
            self.candidate = None;
            return;
        }
        let repeats = (reported / period).round();
        let is_slowdown = reported > period
            && (reported > LONGEST_TRUE_PERIOD || repeats >= 2.0 && is_same(reported, repeats * period));
        let seconds = match self.candidate {
            Some((candidate, seconds))
                if is_same(candidate, reported) && (frames_are_quick || !is_slowdown) =>
            {
                seconds + dt
            }
            _ => 0.0,
        };
        self.candidate = Some((reported, seconds));
        if seconds >= if is_slowdown { HALF_RATE_SECONDS } else { CHANGE_SECONDS } {
            let full_rate_period = is_slowdown.then(|| self.full_rate_period.unwrap_or(period));
            *self = Self { period: Some(reported), candidate: None, full_rate_period };
        }
    }

    /// Aims at the full rate again. Frames that fill an accepted half rate would otherwise keep it for ever.
    pub fn try_full_rate(&mut self) {
        self.period = self.full_rate_period.take().or(self.period);
    }
}

fn is_same(a: f64, b: f64) -> bool {
    (a / b - 1.0).abs() < TOLERANCE
}
