//! Running as a service: ending when the system says so, and telling whoever watches that we are alive.

use std::time::Duration;

use super::{exit, os, stop, supervisor_pipe};

/// How long the headset and the device may take to close. A supervisor sees a hang only after longer.
const CLOSING_LIMIT: Duration = Duration::from_secs(20);

/// Makes Ctrl-C and SIGTERM end the run cleanly, and on Windows also closing the console or logging off.
/// A second signal ends it at once, in case a driver hangs.
pub fn catch_signals() {
    let mut is_repeat = false;
    let caught = ctrlc::set_handler(move || {
        if std::mem::replace(&mut is_repeat, true) {
            os::exit_at_once(1);
        }
        stop::request();
    });
    warn_unless("Ctrl-C", caught);
    // Elsewhere the show ends with its window, and must fail so that a service manager starts it again.
    if cfg!(windows) {
        warn_unless("closing the console", os::stop_when_session_ends());
    }
}

/// The same for a supervisor. No repeated signal hurries it, since it must first end its kiosk.
pub fn catch_signals_as_supervisor() {
    warn_unless("Ctrl-C", ctrlc::set_handler(stop::request));
    warn_unless("logging out", os::stop_when_session_ends());
}

fn warn_unless(event: &str, caught: Result<(), impl std::fmt::Display>) {
    if let Err(error) = caught {
        tracing::warn!("{event} will not end the program cleanly: {error}");
    }
}

/// Tells the supervisor or systemd, if either is listening, that the program has started and its loop turns.
pub fn report_alive() {
    supervisor_pipe::report_alive();
    #[cfg(unix)]
    let _ = sd_notify::notify(&[sd_notify::NotifyState::Ready, sd_notify::NotifyState::Watchdog]);
}

/// Says that the show is over and its files are written. If closing the displays then hangs, the process ends.
pub fn report_finished(succeeded: bool) {
    exit::set_deadline(CLOSING_LIMIT, if succeeded { supervisor_pipe::success_status() } else { 1 });
}
