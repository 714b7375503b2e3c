//! A pause. The flight, the tour and the voice stand still, while the head, the eyes and a guide's changes still work.

use super::Show;
use super::pause::Reason;

impl Show {
    pub fn is_paused(&self) -> bool {
        self.pause.reason.is_some()
    }

    pub fn pause(&mut self) {
        self.pause.reason.get_or_insert(Reason::Asked);
    }

    pub fn resume(&mut self) {
        self.pause.reason = None;
    }

    /// Pauses a live tour that is to wait, if a step of `dt` seconds would leave its chapter.
    pub(super) fn wait_if_chapter_ends(&mut self, dt: f64) {
        let waits = self.is_live && self.base.tour.wait && self.question().is_none();
        let Some((now, _)) = self.playing().filter(|_| waits) else { return };
        let closing = self.tour.chapter_close(now).filter(|&(_, close)| now + dt > close);
        let place = closing.map(|(chapter, _)| (self.tour_jumps, chapter));
        if place.is_some() && place != self.pause.waited_after {
            self.pause.waited_after = place;
            self.pause.reason.get_or_insert(Reason::EndOfChapter);
        }
    }
}
