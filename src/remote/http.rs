//! What the API reads of a request, and what it responds with.

use std::time::Duration;

use http_body_util::{BodyExt, Full, LengthLimitError, Limited};
use hyper::body::{Body, Bytes, Incoming};
use hyper::http::request::Parts;
use serde_json::{Value, json};
use tokio::time::{Instant, timeout_at};

const MOST_HEAD_BYTES: usize = 8192;
const MOST_BODY_BYTES: usize = 4096;
/// The time for a whole request to arrive.
pub const REQUEST_TIME: Duration = Duration::from_secs(2);

pub struct Response {
    pub status: u16,
    pub content_type: &'static str,
    /// What the browser may let this load and do.
    pub policy: String,
    pub body: Vec<u8>,
}

impl Response {
    pub fn new(status: u16, content_type: &'static str, body: Vec<u8>) -> Self {
        Self { status, content_type, policy: "default-src 'none'; frame-ancestors 'none'".into(), body }
    }

    pub fn json(status: u16, value: &Value) -> Self {
        Self::new(status, "application/json", format!("{value}\n").into_bytes())
    }

    pub fn refusal(status: u16, reason: impl Into<String>) -> Self {
        Self::json(status, &json!({ "error": reason.into() }))
    }

    pub fn too_slow() -> Self {
        Self::refusal(408, format!("a request must arrive whole within {REQUEST_TIME:?}"))
    }

    pub fn into_hyper(self) -> hyper::http::Result<hyper::Response<Full<Bytes>>> {
        let head = hyper::Response::builder()
            .status(self.status)
            .header("content-type", self.content_type)
            .header("cache-control", "no-store")
            .header("content-security-policy", self.policy)
            .header("x-content-type-options", "nosniff")
            .header("referrer-policy", "no-referrer")
            .header("cross-origin-resource-policy", "same-origin");
        let head = match self.status {
            401 => head.header("www-authenticate", "Bearer"),
            429 | 503 => head.header("retry-after", "1"),
            _ => head,
        };
        head.body(self.body.into())
    }
}

/// hyper could refuse a long head itself, but would give no reason.
pub fn check_size(head: &Parts) -> Result<(), Response> {
    let headers = head.headers.iter().map(|(name, value)| name.as_str().len() + value.len() + ": \r\n".len());
    if head.uri.to_string().len() + headers.sum::<usize>() > MOST_HEAD_BYTES {
        return Err(Response::refusal(431, format!("the headers may have {MOST_HEAD_BYTES} bytes at most")));
    }
    Ok(())
}

pub async fn read_body(body: Incoming, deadline: Instant) -> Result<Bytes, Response> {
    let too_large = || Response::refusal(413, format!("the body may have {MOST_BODY_BYTES} bytes at most"));
    if body.size_hint().lower() > MOST_BODY_BYTES as u64 {
        return Err(too_large());
    }
    match timeout_at(deadline, Limited::new(body, MOST_BODY_BYTES).collect()).await {
        Ok(Ok(whole)) => Ok(whole.to_bytes()),
        Ok(Err(error)) if error.is::<LengthLimitError>() => Err(too_large()),
        Ok(Err(error)) => Err(Response::refusal(400, format!("the body cannot be read: {error}"))),
        Err(_) => Err(Response::too_slow()),
    }
}
