//! Messages: plain on standard error, and with the time in the exhibit's log file.

use std::fmt::{self, Write as _};
use std::io::Write;
use std::panic;
use std::sync::{Mutex, PoisonError};

use tracing::field::Field;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::time::{FormatTime, SystemTime};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

use crate::exhibit::Log;

static FILE: Mutex<Option<Log>> = Mutex::new(None);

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
        // A closed terminal must not stop the show, so failures to write are dropped.
        let _ = std::io::stderr().write_all(line.as_bytes());
        record(&line);
    }
}

fn record(line: &str) {
    let mut stamped = String::new();
    let _ = SystemTime.format_time(&mut Writer::new(&mut stamped));
    if let Some(file) = FILE.lock().unwrap_or_else(PoisonError::into_inner).as_mut() {
        let _ = file.write_all(format!("{stamped} {line}").as_bytes());
    }
}

pub fn start() {
    let _ = tracing::subscriber::set_global_default(tracing_subscriber::registry().with(Messages));
}

/// Copies all later messages to `log`, and the reason for a crash too.
pub fn also_to(log: Log) {
    *FILE.lock().unwrap_or_else(PoisonError::into_inner) = Some(log);
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |crash| {
        report(crash);
        record(&format!("error: the program {crash}\n"));
    }));
}
