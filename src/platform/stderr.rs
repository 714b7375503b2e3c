//! Standard error, which blocks while its pipe is full or text is selected in a Windows console.

use std::io::{self, Write};
use std::sync::OnceLock;

use super::line_queue::LineQueue;

static QUEUE: OnceLock<LineQueue> = OnceLock::new();

/// From now on [`write_line`] never waits, and drops lines if it must. Call [`flush`] before the process ends.
pub fn stop_blocking() {
    QUEUE.get_or_init(|| LineQueue::start("standard error", io::stderr()));
}

/// Writes a line that ends in a line break. A closed terminal is no reason to stop, so this cannot fail.
pub fn write_line(line: &str) {
    match QUEUE.get() {
        Some(queue) => queue.push(line),
        None => _ = io::stderr().write_all(line.as_bytes()),
    }
}

/// Waits until all lines are written, unless standard error is blocked.
pub fn flush() {
    QUEUE.get().map(LineQueue::flush);
}
