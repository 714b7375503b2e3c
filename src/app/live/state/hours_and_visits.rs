//! The exhibit opens and closes, and visits begin, end and are counted.

use std::time::SystemTime;

use super::day::CountedVisit;
use super::visit::{Activity, Visit};
use super::world::{Requests, World};
use crate::exhibit::{Counted, Event, Phase, Signals};
use crate::input::{HeadsetInput, Input};
use crate::ui::Action;

/// At closing time, a kiosk's visit may go on for this many seconds.
const LAST_VISIT_SECONDS: f64 = 300.0;

impl World {
    pub fn is_open(&self) -> bool {
        !self.day.is_closed
    }

    /// Opens and closes, by the hours and by the staff's word.
    pub(super) fn follow_hours(&mut self, dt: f64, input: &Input, requests: &mut Requests) {
        let (opens, closes, hours) =
            (input.asks_for(Action::Open), input.asks_for(Action::Close), &self.show.base.hours);
        if opens {
            self.day.opening.open_for_evening(hours, input.now);
        } else if closes {
            self.day.opening.close();
        }
        requests.save_evening = opens || closes;
        let is_due = self.day.opening.is_open(hours, input.now);
        self.day.overtime = if is_due { 0.0 } else { self.day.overtime + dt };
        let has_last_visit = self.day.visit.is_some() && self.day.overtime < LAST_VISIT_SECONDS && !closes;
        if (is_due || has_last_visit) == self.is_open() {
            return;
        }
        self.day.is_closed ^= true;
        tracing::info!("the exhibit {}", if self.is_open() { "opens" } else { "is closed" });
        requests.counts.extend(self.end_count());
        self.visit = Visit::new(&self.show.base.kiosk);
        self.reset();
        if self.is_open() {
            self.start_tour_if_automatic();
        }
    }

    /// Begins and ends the kiosk's visits.
    pub(super) fn follow_visit(&mut self, dt: f64, input: &Input, requests: &mut Requests) {
        let headset = input.headset.map(|HeadsetInput { head, focused, user_present, .. }| Signals {
            user_present,
            focused,
            head: head.map(|head| (head.orientation, head.position)),
        });
        let (access, is_paused) = (&self.show.base.access, self.show.is_paused());
        let activity = Activity {
            headset,
            controllers: input.controllers_used,
            // Whoever uses the keys while the panel is open is the operator, and no visitor.
            keyboard: input.keyboard_used && !self.operator.panel_open,
            switch: access.still && input.asks_for(Action::Switch),
            patience: if access.still || is_paused { access.still_seconds } else { 0.0 },
            is_touring: self.is_guided() && !is_paused,
        };
        match self.visit.step(dt, &self.show.base.kiosk, activity) {
            Some(Event::Begin) => {
                tracing::info!("a visit begins");
                let (began, tours_finished) = (input.now.instant, self.show.tours_finished);
                self.visits += 1;
                requests.counts.push((began, Counted::VisitBegan));
                self.day.visit = Some(CountedVisit {
                    began,
                    seconds: 0.0,
                    finished_tour: false,
                    language: String::new(),
                    tours_finished,
                });
                self.show.visitor.head.recentre_for_new_wearer();
                self.audience.recentre();
                if self.show.has_own_language() { self.offer_access() } else { self.start_tour() }
            }
            Some(Event::Reset) => {
                tracing::info!("the visit is over");
                requests.counts.extend(self.end_count());
                self.reset();
            }
            None if !self.is_kiosk() => requests.counts.extend(self.end_count()),
            None => {}
        }
        if let Some(visit) = &mut self.day.visit {
            // A tour that plays out to nobody has not been finished.
            if self.visit.phase() == Phase::Visit {
                visit.seconds += dt;
                visit.finished_tour |= self.show.tours_finished > visit.tours_finished;
            }
            visit.tours_finished = self.show.tours_finished;
            self.show.language().clone_into(&mut visit.language);
        }
    }

    /// What there is to count of the visit under way, which is then counted no further.
    pub fn end_count(&mut self) -> Option<(SystemTime, Counted)> {
        let CountedVisit { began, seconds, finished_tour, language, .. } = self.day.visit.take()?;
        Some((began, Counted::VisitEnded { seconds, finished_tour, language }))
    }
}
