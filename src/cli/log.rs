//! Messages: plain on standard error, and with the time in the exhibit's log file.

use std::backtrace::{Backtrace, BacktraceStatus};
use std::fmt::{self, Write as _};
use std::io::Write;
use std::sync::OnceLock;
use std::{panic, thread};

use tracing::field::Field;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::time::{FormatTime, SystemTime};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

use crate::files::is_panic_caught;
use crate::platform::line_queue::LineQueue;
use crate::platform::stderr;
pub use crate::platform::stderr::stop_blocking;

static FILE: OnceLock<LineQueue> = OnceLock::new();

struct Messages;

impl<S: Subscriber> Layer<S> for Messages {
    fn on_event(&self, event: &Event, _: Context<S>) {
        let mut line = String::from(match *event.metadata().level() {
            _ if !event.metadata().target().starts_with(env!("CARGO_CRATE_NAME")) => return,
            Level::ERROR => "error: ",
            Level::WARN => "warning: ",
            Level::INFO => "",
            _ => return,
        });
        event.record(&mut |_: &Field, value: &dyn fmt::Debug| _ = writeln!(line, "{value:?}"));
        write_line(&line);
    }
}

fn write_line(line: &str) {
    if let Some(file) = FILE.get() {
        let mut time = String::new();
        let _ = SystemTime.format_time(&mut Writer::new(&mut time));
        file.push(&format!("{time} {line}"));
    }
    stderr::write_line(line);
}

/// Sends messages to standard error. Until [`stop_blocking`], each waits its turn there, so none is lost.
pub fn start() {
    let _ = tracing::subscriber::set_global_default(tracing_subscriber::registry().with(Messages));
    // The standard hook would write to standard error directly, and not to the log file.
    panic::set_hook(Box::new(|crash| {
        if is_panic_caught() {
            return;
        }
        let (thread, trace) = (thread::current(), Backtrace::capture());
        let trace =
            if trace.status() == BacktraceStatus::Captured { trace.to_string() } else { String::new() };
        write_line(&format!(
            "error: the program {crash} (thread {})\n{trace}",
            thread.name().unwrap_or("unnamed")
        ));
        flush();
    }));
}

/// Copies all later messages to `file`. Call this at most once.
pub fn also_to(file: impl Write + Send + 'static) {
    FILE.get_or_init(|| LineQueue::start("log file", file));
}

/// Waits until all messages are written, except to an output that is blocked.
pub fn flush() {
    FILE.get().map(LineQueue::flush);
    stderr::flush();
}

#[cfg(test)]
mod tests {
    use std::process::Command;
    use std::{env, fs};

    use super::*;

    /// The hook and the queues belong to the whole process, so the test runs itself again in a new one.
    #[test]
    fn a_panic_and_the_messages_before_it_reach_both_outputs_before_the_process_dies() {
        const LOG_PATH: &str = "KERRSCOPE_TEST_LOG";
        if let Some(path) = env::var_os(LOG_PATH) {
            start();
            stop_blocking();
            also_to(fs::File::create(path).unwrap());
            (0..500).for_each(|number| tracing::info!("message {number}"));
            let _ = panic::catch_unwind(|| panic!("on purpose"));
            crate::platform::os::exit_at_once(7);
        }
        let file = tempfile::NamedTempFile::new().unwrap();
        let mut this_test = Command::new(env::current_exe().unwrap());
        this_test.args(["--exact", thread::current().name().unwrap()]).env(LOG_PATH, file.path());
        let output = this_test.output().unwrap();
        assert_eq!(output.status.code(), Some(7));
        for text in [String::from_utf8(output.stderr).unwrap(), fs::read_to_string(file.path()).unwrap()] {
            assert_eq!(text.matches("message ").count(), 500);
            assert!(text.contains("error: the program panicked") && text.contains("on purpose"), "{text}");
        }
    }
}
