//! Whether the show is paused, and why.

#[derive(Default)]
pub(super) struct Pause {
    pub reason: Option<Reason>,
    /// `tour_jumps` and the chapter that the tour has last waited after.
    pub waited_after: Option<(u64, usize)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reason {
    Asked,
    /// `tour.wait`.
    EndOfChapter,
}

impl Pause {
    /// Someone who has paused can step through a tour's chapters, and each then waits at its start.
    pub fn after_jump(&mut self, is_in_tour: bool) {
        self.reason.take_if(|reason| !is_in_tour || *reason == Reason::EndOfChapter);
    }
}
