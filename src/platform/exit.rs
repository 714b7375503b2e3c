//! Ending the process even though a driver or an OpenXR runtime has hung.
//!
//! A normal exit runs the clean-up code of every loaded library, and waits for any library that is being
//! unloaded. Some runtimes never return from either.

use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::os;
use crate::mutex::lock;

/// How long the libraries' clean-up may take.
const CLEAN_UP_LIMIT: Duration = Duration::from_secs(5);

/// When to end the process, and with which status.
static DEADLINE: Mutex<Option<(Instant, u8)>> = Mutex::new(None);
static DEADLINE_CHANGED: Condvar = Condvar::new();

/// Starts the thread without which a deadline has no effect.
///
/// Call this before any driver is loaded: while a library hangs in `dlclose`, no new thread gets to run.
pub fn watch_for_deadline() {
    let watch = || {
        let mut deadline = lock(&DEADLINE);
        loop {
            let left = match *deadline {
                Some((at, status)) if at <= Instant::now() => os::exit_at_once(status),
                Some((at, _)) => at.saturating_duration_since(Instant::now()),
                None => Duration::MAX,
            };
            deadline =
                DEADLINE_CHANGED.wait_timeout(deadline, left).unwrap_or_else(PoisonError::into_inner).0;
        }
    };
    if let Err(error) = thread::Builder::new().name("exit deadline".into()).spawn(watch) {
        tracing::warn!("a hung driver could keep the program from ending: {error}");
    }
}

/// Ends the process with `status` if it is still there after `limit`. This replaces any earlier deadline.
pub fn set_deadline(limit: Duration, status: u8) {
    *lock(&DEADLINE) = Some((Instant::now() + limit, status));
    DEADLINE_CHANGED.notify_one();
}

pub fn clear_deadline() {
    *lock(&DEADLINE) = None;
}

/// Makes sure that the process ends with `status`. Call this last in `main`, with all output written.
pub fn guarantee(status: u8) {
    if cfg!(windows) {
        // Windows kills all other threads before the libraries clean up, so none could keep a deadline.
        os::exit_at_once(status);
    }
    set_deadline(CLEAN_UP_LIMIT, status);
}
