//! The thread that calls `xrWaitFrame`, which can block for as long as the runtime likes.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use openxr as xr;

/// A frame that the runtime offers, and how long it blocked before that.
pub(super) type Answer = (xr::FrameState, Duration);

/// Waits for one frame for each request.
pub(super) struct WaitThread {
    /// Dropping this ends the thread.
    requests: Option<Sender<()>>,
    answers: Receiver<xr::Result<Answer>>,
    thread: Option<JoinHandle<()>>,
    /// Whether a request has been made whose answer has not been taken.
    pub is_waiting: bool,
}

impl WaitThread {
    pub(super) fn start(mut waiter: xr::FrameWaiter) -> std::io::Result<Self> {
        let ((requests, requested), (answer, answers)) = (channel(), channel());
        let thread = thread::Builder::new().name("headset wait".into()).spawn(move || {
            for () in requested {
                let started = Instant::now();
                let _ = answer.send(waiter.wait().map(|state| (state, started.elapsed())));
            }
        })?;
        Ok(Self { requests: Some(requests), answers, thread: Some(thread), is_waiting: false })
    }

    /// Starts a wait, unless one is under way. The last frame must have been begun, or this one blocks for ever.
    pub(super) fn request(&mut self) {
        if !std::mem::replace(&mut self.is_waiting, true) {
            // If the thread has died, taking the answer says so.
            let _ = self.requests.as_ref().map(|requests| requests.send(()));
        }
    }

    /// The answer to the request, if it comes within `timeout`.
    pub(super) fn take(&mut self, timeout: Duration) -> xr::Result<Option<Answer>> {
        let answer = match self.answers.recv_timeout(timeout) {
            Err(RecvTimeoutError::Timeout) => return Ok(None),
            Err(RecvTimeoutError::Disconnected) => Err(xr::sys::Result::ERROR_RUNTIME_FAILURE),
            Ok(answer) => answer,
        };
        self.is_waiting = false;
        answer.map(Some)
    }
}

impl Drop for WaitThread {
    /// The thread holds the session, which must be gone before its device is. So this waits for it.
    fn drop(&mut self) {
        self.requests = None;
        self.thread.take().map(JoinHandle::join);
    }
}
