//! Who may ask, and what each path answers. `docs/manual/remote.md` describes the same for callers.

use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::mpsc::SyncSender;
use std::time::{Instant, SystemTime};

use hyper::http::request::Parts;
use image::codecs::jpeg::JpegEncoder;
use percent_encoding::percent_decode_str;
use serde_json::{Map, Value, json};

use super::command::Command;
use super::http::{Response, check_size};
use super::pages::{guide_page, refusal_page};
use super::rate::RateLimit;
use super::request::{Answer, Question, Request};
use super::token::Token;
use crate::exhibit::{LocalTime, Totals, read_counts};
use crate::mutex::lock;
use crate::settings::LiveValues;

/// Requests with the token, from all clients together. A tablet makes 8 a second, and 20 more while a slider moves.
const REQUESTS_PER_SECOND: f64 = 100.0;
const PREVIEW_QUALITY: u8 = 80;

pub struct Api {
    token: Token,
    queue: SyncSender<Request>,
    /// The folder that holds the visit counts.
    records: Option<PathBuf>,
    rate: Mutex<RateLimit>,
}

impl Api {
    pub fn new(token: Token, queue: SyncSender<Request>, records: Option<PathBuf>) -> Self {
        Self { token, queue, records, rate: Mutex::new(RateLimit::new(REQUESTS_PER_SECOND)) }
    }

    /// For a request that has been admitted. This waits for the frame thread.
    pub fn answer(&self, head: &Parts, body: &[u8]) -> Response {
        self.answer_or_refuse(head, body).unwrap_or_else(|refusal| Self::in_form_asked_for(head, refusal))
    }

    /// A browser gets a page in place of JSON.
    pub fn in_form_asked_for(head: &Parts, refusal: Response) -> Response {
        let is_browsing = header(head, "accept").is_some_and(|kinds| kinds.contains("text/html"));
        if is_browsing { refusal_page(refusal.status).unwrap_or(refusal) } else { refusal }
    }

    fn answer_or_refuse(&self, head: &Parts, body: &[u8]) -> Result<Response, Response> {
        let invalid = |error: anyhow::Error| Response::refusal(400, format!("{error:#}"));
        let question = match (head.method.as_str(), head.uri.path()) {
            ("GET", "/") => {
                return guide_page().map_err(|error| Response::refusal(503, format!("{error:#}")));
            }
            ("GET", "/api/state") => Question::State,
            ("GET", "/api/preview") => Question::Preview,
            ("POST", "/api/set") => {
                Question::Do(Command::Set(LiveValues::new(object(body)?).map_err(invalid)?))
            }
            ("POST", "/api/action") => {
                let body = object(body)?;
                let name = body.get("action").and_then(Value::as_str).unwrap_or_default();
                Question::Do(Command::action(name, body.get("value")).map_err(invalid)?)
            }
            (_, "/" | "/api/state" | "/api/preview") => return Err(Response::refusal(405, "use GET")),
            (_, "/api/set" | "/api/action") => return Err(Response::refusal(405, "use POST")),
            _ => {
                return Err(Response::refusal(
                    404,
                    "the paths are /api/state, /api/preview, /api/set and /api/action",
                ));
            }
        };
        match Request::ask(&self.queue, question) {
            Some(Answer::State(state)) => Ok(Response::json(200, &self.with_visit_counts(&state))),
            Some(Answer::Preview(picture)) => {
                let mut bytes = Vec::new();
                let encoded =
                    JpegEncoder::new_with_quality(&mut bytes, PREVIEW_QUALITY).encode_image(&*picture);
                encoded.map_err(|error| Response::refusal(503, error.to_string()))?;
                Ok(Response::new(200, "image/jpeg", bytes))
            }
            Some(Answer::Refused(reason)) => Err(Response::refusal(400, reason)),
            None => Err(Response::refusal(503, "the exhibit is starting or busy; try again")),
        }
    }

    pub fn admit(&self, head: &Parts) -> Result<(), Response> {
        check_size(head)?;
        let origin = header(head, "origin").and_then(|origin| origin.split_once("://"));
        let is_own = origin.is_some_and(|(_, host)| Some(host) == header(head, "host"));
        if head.headers.contains_key("origin") && !is_own {
            return Err(Response::refusal(403, "other sites' pages may not use this"));
        }
        let bearer = header(head, "authorization").and_then(|value| value.split_once(' '));
        let bearer = bearer
            .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"))
            .map(|(_, token)| token.trim().into());
        // A link can send no header, so the page alone takes the token from its address.
        let query = head.uri.query().filter(|_| head.uri.path() == "/").unwrap_or_default();
        let in_link = query.split('&').find_map(|part| part.strip_prefix("token="));
        let offered = bearer.or(in_link.map(|token| percent_decode_str(token).decode_utf8_lossy()));
        if !offered.is_some_and(|offered| self.token.matches(&offered)) {
            let advice =
                "scan the code on the operator's panel, or send the header Authorization: Bearer TOKEN";
            return Err(Response::refusal(401, format!("the token is missing or wrong; {advice}")));
        }
        // Requests without it are not counted, so that they cannot use up the guide's share.
        if !lock(&self.rate).allows(Instant::now()) {
            return Err(Response::refusal(
                429,
                format!("the limit is {REQUESTS_PER_SECOND} requests a second"),
            ));
        }
        Ok(())
    }

    /// They are read here, since the frame thread touches no file.
    fn with_visit_counts(&self, state: &Value) -> Value {
        let (mut state, counts) =
            (state.clone(), self.records.as_deref().and_then(|it| read_counts(it).ok()));
        let date = LocalTime::here(SystemTime::now()).date();
        let today = counts.as_ref().map(|counts| Totals::sum(counts.get(&date)));
        state["visits"]["today"] = json!(today.as_ref().map(|today| today.visits));
        state["visits"]["total"] = json!(counts.map(|counts| Totals::sum(counts.values()).visits));
        state["visits"]["details"] = json!(today);
        state
    }
}

fn header<'a>(head: &'a Parts, name: &str) -> Option<&'a str> {
    head.headers.get(name)?.to_str().ok()
}

fn object(body: &[u8]) -> Result<Map<String, Value>, Response> {
    serde_json::from_slice(body)
        .map_err(|error| Response::refusal(400, format!("the body must be one JSON object: {error}")))
}
