//! What the system says to us, and what a service manager wants to hear.

use std::sync::atomic::{AtomicBool, Ordering};

static STOP: AtomicBool = AtomicBool::new(false);

/// Makes Ctrl-C and SIGTERM end the run cleanly. A second one ends it at once, in case a driver hangs.
pub fn catch_signals() {
    let caught = ctrlc::set_handler(|| {
        if STOP.swap(true, Ordering::Relaxed) {
            std::process::exit(1);
        }
    });
    if let Err(error) = caught {
        tracing::warn!("Ctrl-C will not end the program cleanly: {error}");
    }
}

/// Whether a signal has asked the program to end.
pub fn must_stop() -> bool {
    STOP.load(Ordering::Relaxed)
}

/// Tells systemd, if it is listening, that the program has started and that its frame loop turns.
pub fn report_alive() {
    #[cfg(unix)]
    let _ = sd_notify::notify(&[sd_notify::NotifyState::Ready, sd_notify::NotifyState::Watchdog]);
}
