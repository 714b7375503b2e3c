//! Keeps a FIFO swapchain's queue from filling, beside a headset.
//!
//! Some drivers hand out an image at once, and then block in the call that shows it until the queue has room. That
//! would stall the wearer's frames, so the window is given a little fewer than its monitor takes.

/// A monitor's stated rate can be a little above its true one.
const PERIOD_MARGIN: f64 = 1.02;

/// Times are seconds on any one clock.
#[derive(Default)]
pub(super) struct Throttle {
    due_at: f64,
}

impl Throttle {
    pub fn allows(&self, now: f64) -> bool {
        now >= self.due_at
    }

    /// A late frame lets the next come up to half a period early, so that the headset's own rate costs few frames.
    pub fn count_frame(&mut self, now: f64, monitor_period: f64) {
        self.due_at = self.due_at.max(now - 0.5 * monitor_period) + PERIOD_MARGIN * monitor_period;
    }
}

#[test]
fn the_queue_never_fills_and_the_window_keeps_most_of_its_rate() {
    for (headset_hz, stated_hz, true_hz) in [(120.0, 60.0, 59.94), (90.0, 30.0, 29.97), (144.0, 50.0, 50.0)] {
        let (mut throttle, mut queued, mut shown) = (Throttle::default(), 0.0f64, 0.0);
        for frame in 0..600 * headset_hz as u32 {
            let now = f64::from(frame) / headset_hz;
            queued = (queued - true_hz / headset_hz).max(0.0);
            if throttle.allows(now) {
                throttle.count_frame(now, 1.0 / stated_hz);
                (queued, shown) = (queued + 1.0, shown + 1.0);
            }
            assert!(queued < 2.0, "{queued} frames wait at {now} s");
        }
        assert!(shown / 600.0 > 0.95 * true_hz, "{} Hz", shown / 600.0);
    }
}
