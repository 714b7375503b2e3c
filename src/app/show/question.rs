//! A question that interrupts the visit, which then goes on.

use anyhow::Result;

use super::Show;
use super::interruption::{Interruption, WaitingVisit};
use crate::exhibit::{Question, Tour};
use crate::objects::Movers;

impl Show {
    /// Plays the answer to `question`. If another is playing, this takes its place.
    pub fn ask(&mut self, question: Question) -> Result<()> {
        let answer = Tour::answer(question, &self.base)?;
        self.resume();
        let mut visit =
            self.interruption.take().map_or_else(|| self.waiting_visit(), |earlier| earlier.visit);
        visit.add_overrides(self.overrides.take());
        self.interruption = Some(Interruption { question, answer, visit });
        self.tour_jumps += 1;
        self.thrown_until = 0.0;
        self.cut_to(0.0);
        Ok(())
    }

    fn waiting_visit(&mut self) -> WaitingVisit {
        let caption_start = |now: f64| {
            let caption = self.tour.captions().into_iter().find(|caption| caption.seconds.contains(&now));
            caption.map_or(now, |caption| caption.seconds.start)
        };
        WaitingVisit {
            seconds: self.playing().map(|(now, _)| caption_start(now)),
            overrides: None,
            stopwatch: self.stopwatch,
            in_force: self.in_force.clone(),
            flight: self.flight.clone(),
            eyes: self.eyes,
            retreat: self.retreat.take(),
        }
    }

    /// The question that is being answered.
    pub fn question(&self) -> Option<Question> {
        self.interruption.as_ref().map(|interruption| interruption.question)
    }

    /// That answer, or else the visit's tour.
    pub fn tour_in_play(&self) -> &Tour {
        self.interruption.as_ref().map_or(&self.tour, |interruption| &interruption.answer)
    }

    /// How far the visit's own tour has got, also while it waits for an answer to end.
    pub fn tour_seconds(&self) -> Option<f64> {
        match &self.interruption {
            Some(interruption) => interruption.visit.seconds,
            None => self.playing().map(|(seconds, _)| seconds),
        }
    }

    /// Ends any answer, and goes on with the visit.
    pub fn end_answer(&mut self) {
        let Some(Interruption { mut visit, .. }) = self.interruption.take() else { return };
        visit.add_overrides(self.overrides.take());
        self.tour_jumps += 1;
        if let Some(seconds) = visit.seconds {
            self.overrides = visit.overrides;
            self.replay_to(seconds);
        } else {
            // A retreat's view lacks what has been changed since.
            self.retreat = visit.overrides.iter().fold(visit.retreat, |safe, change| safe?.amended(change));
            self.cut_to(f64::INFINITY);
            if self.in_force.is_same_world(&visit.in_force) {
                (self.flight, self.eyes) = (visit.flight, visit.eyes);
                (self.movers, self.scene_fade) = (Movers::default(), 0.0);
            }
        }
        self.stopwatch = visit.stopwatch;
    }
}
