//! Keeps an error readable in a console window that would close with the program, as after a double click.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};
use std::{env, thread};

use super::{os, stderr, stop};

/// A start with arguments may come from a shortcut, but also from a scheduler, where nobody presses a key.
const WAIT_IF_STARTED_WITH_ARGUMENTS: Duration = Duration::from_secs(60);
const LOOK_EVERY: Duration = Duration::from_millis(50);

/// Waits for Enter if the console is about to close. A shell, a script, a pipe or a supervisor never waits.
pub fn wait_for_reader() {
    let is_interactive = io::stdin().is_terminal() && io::stderr().is_terminal();
    if !is_interactive || !os::console_closes_at_exit() || stop::is_requested() {
        return;
    }
    os::uncover_console();
    let limit = (env::args_os().len() > 1).then_some(WAIT_IF_STARTED_WITH_ARGUMENTS);
    let note = if limit.is_some() { " It closes by itself in a minute." } else { "" };
    stderr::write_line(&format!("\nPress Enter to close this window.{note}\n"));
    let Ok(reader) = thread::Builder::new().spawn(|| io::stdin().read_line(&mut String::new())) else {
        return;
    };
    let start = Instant::now();
    while !reader.is_finished() && !stop::is_requested() && limit.is_none_or(|limit| start.elapsed() < limit)
    {
        thread::sleep(LOOK_EVERY);
    }
}
