//! The thread that writes files, so that a slow disk never costs a frame.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};
use std::thread::{self, JoinHandle};
use std::time::SystemTime;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::display::Picture;
use crate::exhibit::{Counted, Records};
use crate::files::{first_unused, write_atomically};
use crate::settings::Settings;

/// If the disk stalls, jobs beyond this many are dropped, so that memory stays bounded.
const MOST_WAITING: usize = 64;

/// Something to write.
pub enum WriteJob {
    /// The frame loop is alive, this many seconds after it last said so.
    Heartbeat(f64),
    Stats(Value),
    Screenshot(Picture),
    Settings(Box<Settings>),
    /// The end of an evening, if there is one.
    Evening(Option<SystemTime>),
}

/// The frame thread's handle to the writing thread.
pub struct FileWriter {
    jobs: SyncSender<WriteJob>,
    /// These wait apart from the jobs, since none may be dropped.
    counts: Sender<(SystemTime, Counted)>,
    replies: Receiver<String>,
    thread: JoinHandle<()>,
}

impl FileWriter {
    /// Settings are saved to `config`, or else to a new file.
    pub fn start(mut records: Records, mut config: Option<PathBuf>, stats: Option<PathBuf>) -> Result<Self> {
        let ((jobs, queue), (reply, replies)) = (sync_channel(MOST_WAITING), channel());
        let (counts, counted) = channel();
        let tell = move |outcome: Result<String>| {
            let message = outcome.inspect(|done| tracing::info!("{done}")).unwrap_or_else(|error| {
                tracing::warn!("{error:#}");
                format!("{error:#}")
            });
            let _ = reply.send(message);
        };
        let thread = thread::Builder::new().name("file writer".into()).spawn(move || {
            for job in queue {
                records.count(counted.try_iter());
                match job {
                    WriteJob::Heartbeat(seconds) => records.beat(seconds),
                    WriteJob::Evening(until) => records.save_evening(until),
                    // A failure is left for the write at exit to report. A pipe gets that write only.
                    WriteJob::Stats(report) => {
                        let _ = stats
                            .as_deref()
                            .filter(|path| !is_stream(path))
                            .map(|path| write_stats(path, report));
                    }
                    WriteJob::Screenshot(picture) => {
                        let path = unused_name("png");
                        tell(picture.save(&path).map(|()| format!("Saved {}", path.display())));
                    }
                    WriteJob::Settings(settings) => {
                        let advice =
                            if config.is_none() { "; name it with --config at the next start" } else { "" };
                        let path = config.get_or_insert_with(|| unused_name("toml"));
                        let done = format!("Saved {}{advice}", path.display());
                        tell(settings.save(path).map(|()| done));
                    }
                }
            }
            records.count(counted.try_iter());
        })?;
        Ok(Self { jobs, counts, replies, thread })
    }

    /// Hands over a job, without waiting.
    pub fn send(&self, job: WriteJob) {
        let _ = self.jobs.try_send(job);
    }

    /// Counts what happened at this time. It is taken up before the next job, or at the end.
    pub fn count(&self, counted: (SystemTime, Counted)) {
        let _ = self.counts.send(counted);
    }

    /// What became of a job that the operator asked for.
    pub fn reply(&self) -> Option<String> {
        self.replies.try_recv().ok()
    }

    /// Waits for the jobs in hand, and for a last try at saving the visits.
    pub fn finish(self) {
        drop(self.jobs);
        let _ = self.thread.join();
    }
}

/// Whether `path` is a pipe or a terminal, which takes one report only and must not be replaced.
pub fn is_stream(path: &Path) -> bool {
    let is_link_to_output = path.starts_with("/dev/stdout") || path.starts_with("/dev/stderr");
    is_link_to_output || path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// Writes a report, with the memory that the process now holds.
pub fn write_stats(path: &Path, mut report: Value) -> Result<()> {
    report["memory_bytes"] = memory_stats::memory_stats().map(|memory| memory.physical_mem).into();
    let text = format!("{report:#}\n");
    let written =
        if is_stream(path) { fs::write(path, text) } else { write_atomically(path, text.as_bytes()) };
    written.with_context(|| format!("cannot write {}; give --stats a writable file", path.display()))
}

/// The first free name in the working folder of `kerrscope.EXTENSION`, `kerrscope-2.EXTENSION` and so on.
pub fn unused_name(extension: &str) -> PathBuf {
    let name = first_unused(|number| match number {
        1 => format!("kerrscope.{extension}").into(),
        _ => format!("kerrscope-{number}.{extension}").into(),
    });
    std::path::absolute(&name).unwrap_or(name)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exhibit::{Totals, read_counts};
    use crate::settings::Source;

    #[test]
    fn no_visit_is_dropped_while_the_disk_lags() {
        let folder = tempfile::tempdir().unwrap();
        let records = Records::new(&Source::File(folder.path().to_owned()));
        let writer = FileWriter::start(records, None, None).unwrap();
        (0..10 * MOST_WAITING).for_each(|_| writer.count((SystemTime::now(), Counted::VisitBegan)));
        writer.finish();
        assert_eq!(
            Totals::sum(read_counts(folder.path()).unwrap().values()).visits,
            10 * MOST_WAITING as u64
        );
    }
}
