//! A bounded queue of lines in front of an output that may block, such as a console or a disk.

use std::io::{self, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use tracing_appender::non_blocking::{ErrorCounter, NonBlocking, NonBlockingBuilder};

/// More lines than this are dropped until the output takes some.
const CAPACITY: usize = 1024;
/// An output that takes no line for this long counts as blocked.
const BLOCKED_AFTER: Duration = Duration::from_secs(2);
const LOOK_EVERY: Duration = Duration::from_millis(2);

/// Takes lines without ever waiting for the output, which a thread of its own writes to.
pub struct LineQueue {
    queue: NonBlocking,
    counts: Arc<Counts>,
}

#[derive(Default)]
struct Counts {
    pushed: AtomicUsize,
    dropped: OnceLock<ErrorCounter>,
    /// Written, or reported as dropped.
    finished: AtomicUsize,
}

impl LineQueue {
    /// Starts the writing thread, which lasts as long as the process.
    pub fn start(thread_name: &str, output: impl Write + Send + 'static) -> Self {
        let counts = Arc::new(Counts::default());
        let builder = NonBlockingBuilder::default().buffered_lines_limit(CAPACITY).thread_name(thread_name);
        let (queue, guard) = builder.finish(CountingOutput { output, counts: counts.clone(), reported: 0 });
        // Dropping the guard is tracing-appender's only flush. That works once, and if the queue is full it prints to
        // standard output, which may be the very console that is blocked.
        std::mem::forget(guard);
        let _ = counts.dropped.set(queue.error_counter());
        Self { queue, counts }
    }

    /// Adds a line, with its line break. If the queue is full, the line is only counted.
    pub fn push(&self, line: &str) {
        self.counts.pushed.fetch_add(1, Ordering::SeqCst);
        let _ = self.queue.clone().write(line.as_bytes());
    }

    /// Waits until the lines so far are written, unless the output is blocked. Says whether they are.
    pub fn flush(&self) -> bool {
        let finished = || self.counts.finished.load(Ordering::SeqCst);
        let (goal, mut seen, mut seen_at) =
            (self.counts.pushed.load(Ordering::SeqCst), finished(), Instant::now());
        while seen < goal && seen_at.elapsed() < BLOCKED_AFTER {
            thread::sleep(LOOK_EVERY);
            if finished() > seen {
                (seen, seen_at) = (finished(), Instant::now());
            }
        }
        seen >= goal
    }
}

/// A closed terminal must not stop the show, so failures to write are ignored.
struct CountingOutput<W> {
    output: W,
    counts: Arc<Counts>,
    /// How many dropped lines it has told of.
    reported: usize,
}

impl<W: Write> Write for CountingOutput<W> {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        let _ = self.output.write_all(line);
        self.counts.finished.fetch_add(1, Ordering::SeqCst);
        Ok(line.len())
    }

    /// This is called whenever the queue has run empty.
    fn flush(&mut self) -> io::Result<()> {
        let dropped = self.counts.dropped.get().map_or(0, ErrorCounter::dropped_lines) - self.reported;
        if dropped > 0 {
            let notice = format!("warning: {dropped} messages were dropped while this output was blocked\n");
            let _ = self.output.write_all(notice.as_bytes());
            self.reported += dropped;
            self.counts.finished.fetch_add(dropped, Ordering::SeqCst);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::io::{BufRead, BufReader};

    use super::*;

    #[test]
    fn a_full_pipe_stalls_nobody_and_every_line_is_written_or_counted_in_its_place() {
        const LINES: u64 = 20_000;
        let (reader, writer) = io::pipe().unwrap();
        let (queue, mut reader) = (LineQueue::start("test", writer), BufReader::new(reader));
        // No pipe holds this line, so once its start has arrived, the output is blocked.
        queue.push(&format!("{}\n", "x".repeat(4 << 20)));
        reader.fill_buf().unwrap();
        (0..LINES).for_each(|number| queue.push(&format!("{number:0100}\n")));
        assert_eq!(queue.queue.error_counter().dropped_lines(), LINES as usize - CAPACITY);
        assert!(!queue.flush());

        let (mut lines, mut next, mut gaps) = (reader.lines().skip(1), 0, 0);
        while next < LINES {
            let line = lines.next().unwrap().unwrap();
            if let Some(notice) = line.strip_prefix("warning: ") {
                next += notice.split(' ').next().unwrap().parse::<u64>().unwrap();
                gaps += 1;
            } else {
                assert_eq!(line.parse(), Ok(next));
                next += 1;
            }
        }
        assert!(next == LINES && gaps > 0);
        queue.push("later\n");
        assert!(queue.flush());
        assert_eq!(lines.next().unwrap().unwrap(), "later");
    }

    #[test]
    fn a_flush_returns_only_when_all_is_written() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let queue = LineQueue::start("test", file.reopen().unwrap());
        (0..CAPACITY).for_each(|_| queue.push("a line\n"));
        assert!(queue.flush());
        assert_eq!(std::fs::read_to_string(file.path()).unwrap(), "a line\n".repeat(CAPACITY));
    }
}
