//! Serves the remotes from the frame loop: their commands go into the input, and their answers come from the world.

use std::sync::Arc;

use anyhow::Result;
use image::RgbImage;
use serde_json::{Value, json};

use super::report::{health_figures, show_figures};
use super::state::World;
use super::stats::Stats;
use crate::exhibit;
use crate::input::{Gamepad, Input};
use crate::remote::{Answer, Question, Remote, Request};
use crate::settings;

/// The format of the state.
const VERSION: u32 = 1;

/// The guide's means of control.
pub struct Guide {
    pub remote: Remote,
    gamepad: Option<Gamepad>,
    /// Requests that wait for the state after this step. Those with a command are in the order of the input's.
    waiting: Vec<Request>,
    waiting_for_preview: Vec<Request>,
}

impl Guide {
    pub fn new(remote: Remote) -> Self {
        Self { remote, gamepad: None, waiting: Vec::new(), waiting_for_preview: Vec::new() }
    }

    /// Adds to `input` what the gamepad and the remotes ask for.
    pub fn read_into(&mut self, input: &mut Input, settings: &settings::Remote) -> Result<()> {
        self.remote.follow(settings)?;
        if settings.gamepad != self.gamepad.is_some() {
            self.gamepad = settings.gamepad.then(Gamepad::start).transpose()?;
        }
        self.gamepad.iter_mut().for_each(|gamepad| gamepad.read_into(input));
        self.waiting_for_preview.retain(|request| !request.is_stale());
        for request in self.remote.requests() {
            match &request.question {
                Question::Preview => self.waiting_for_preview.push(request),
                Question::State => self.waiting.push(request),
                Question::Do(command) => {
                    input.remote_commands.push(command.clone());
                    self.waiting.push(request);
                }
            }
        }
        Ok(())
    }

    /// Answers all but the requests for a preview. `outcomes` has one for each command of the step's input.
    pub fn answer(&mut self, outcomes: Vec<Result<()>>, make_state: impl FnOnce() -> Value) {
        if self.waiting.is_empty() {
            return;
        }
        let (state, mut outcomes) = (Arc::new(make_state()), outcomes.into_iter());
        for request in self.waiting.drain(..) {
            let outcome = if matches!(request.question, Question::Do(_)) { outcomes.next() } else { None };
            request.answer(match outcome {
                Some(Err(error)) => Answer::Refused(format!("{error:#}")),
                _ => Answer::State(state.clone()),
            });
        }
    }

    pub fn wants_preview(&self) -> bool {
        !self.waiting_for_preview.is_empty()
    }

    pub fn give_preview(&mut self, picture: RgbImage) {
        let picture = Arc::new(picture);
        self.waiting_for_preview
            .drain(..)
            .for_each(|request| request.answer(Answer::Preview(picture.clone())));
    }
}

/// The answer to `GET /api/state`, as the manual describes it.
pub fn state(world: &World, stats: &Stats, has_headset: bool) -> Value {
    let (show, mut state, mut health) = (&world.show, show_figures(world), health_figures(world, stats));
    health["headset"] = has_headset.into();
    let mut settings = show.requested().clone();
    settings.tour.language = show.language().to_owned();
    let language = |code| json!({ "code": code, "name": show.captions.language_name(code) });
    state["version"] = VERSION.into();
    state["health"] = health;
    state["widest_eye_distance"] = world.state.widest_eyes().into();
    state["tour_length"] = show.tour.duration().into();
    state["settings"] = settings.live_values().into();
    state["goals"] = json!({ "eye_distance": show.eyes.goal(), "radius": show.flight.radius_goal(), "spin": settings.spin() });
    state["visit_changes"] =
        if world.is_kiosk() { show.base.keys_that_differ(show.kept()) } else { Vec::new() }.into();
    // In the operator's language, since it is the guide who reads it.
    state["gauge"] =
        exhibit::eye_gauge(&show.captions, &show.base.tour.language, show.eyes.get(), settings.unit()).into();
    state["chapters"] = show.tour.chapters().into_iter().map(|(name, _)| name).collect();
    state["languages"] = show.captions.languages().into_iter().map(language).collect();
    state["visits"] = json!({ "this_run": world.visits });
    state
}
