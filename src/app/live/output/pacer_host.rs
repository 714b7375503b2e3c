//! The real clock and the real headset, as the pacer sees them.

use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;

use crate::app::live::pacing::{Attention, FrameOffer, Host, Sensor};
use crate::display::{Headset, Timing};
use crate::exhibit::{Presence, Signals};
use crate::input::HeadPose;

/// A head counts as moving for this long after it did. A wearer who reads a caption keeps still for some seconds.
const MOVING_SECONDS: f64 = 5.0;

/// Follows the head through every frame that the runtime offers, whether it wants a picture or not.
#[derive(Default)]
pub struct HeadMotion {
    presence: Presence,
    seen_at: f64,
}

impl HeadMotion {
    fn see(&mut self, now: f64, head: Option<HeadPose>) {
        let head = head.map(|head| (head.orientation, head.position));
        self.presence
            .step(now - std::mem::replace(&mut self.seen_at, now), Signals { head, ..Signals::default() });
    }

    fn is_moving(&self, now: f64) -> bool {
        self.presence.still_seconds() + (now - self.seen_at) < MOVING_SECONDS
    }
}

/// Lives for one wait.
pub struct PacerHost<'a> {
    /// When the pacer's clock read zero.
    pub epoch: Instant,
    /// The headset, if its session takes frames.
    pub headset: Option<&'a mut Headset>,
    /// The frame that the runtime has offered in this wait.
    pub timing: Option<Timing>,
    pub head_motion: &'a mut HeadMotion,
}

impl Host for PacerHost<'_> {
    fn now(&self) -> f64 {
        self.epoch.elapsed().as_secs_f64()
    }

    fn sleep_until(&mut self, time: f64) {
        if let Ok(left) = Duration::try_from_secs_f64(time - self.now()) {
            thread::sleep(left);
        }
    }

    fn is_running(&self) -> bool {
        self.headset.is_some()
    }

    fn attention(&self) -> Attention {
        self.headset.as_ref().map_or(Attention::default(), |headset| Attention {
            is_focused: headset.focused(),
            is_visible: headset.visible(),
            sensor: match headset.user_present() {
                Some(false) => Sensor::No,
                None if headset.sensor_has_spoken() => Sensor::UnprovenNo,
                _ => Sensor::YesOrNothing,
            },
            head_moves: self.head_motion.is_moving(self.now()),
        })
    }

    fn request_frame(&mut self) {
        if let Some(headset) = &mut self.headset {
            headset.request_frame();
        }
    }

    fn take_offer(&mut self, timeout: f64) -> Result<Option<FrameOffer>> {
        let Some(headset) = &mut self.headset else { return Ok(None) };
        self.timing = headset.take_frame(Duration::from_secs_f64(timeout))?;
        if let Some(timing) = self.timing {
            let head =
                headset.tracked_eye(timing).map(|(orientation, position)| HeadPose { orientation, position });
            self.head_motion.see(self.epoch.elapsed().as_secs_f64(), head);
        }
        Ok(self.timing.map(|timing| FrameOffer {
            waited: timing.waited().as_secs_f64(),
            display_ns: timing.display_ns(),
            period: timing.period_seconds,
            refresh_period: headset.refresh_period(),
            wants_picture: timing.should_render,
        }))
    }

    fn skip_frame(&mut self) -> Result<()> {
        self.headset.as_mut().map_or(Ok(()), |headset| headset.skip_frame())
    }
}
