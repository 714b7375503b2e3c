//! `kerrscope run`, which is also what `kerrscope` alone does.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Args, ValueEnum};
use glam::UVec2;

use super::arguments::{Sources, absolute_text, within};
use super::{log, render};
use crate::app::live::{self, Display, Outcome};
use crate::app::{Rig, inputs_without_records, record_files};
use crate::exhibit::Records;
use crate::platform::{exit, os, supervisor_pipe};
use crate::settings::Settings;

const PICTURE_SIZE: UVec2 = UVec2::new(1920, 1080);

#[derive(Args, Default, PartialEq)]
pub struct Options {
    /// Where to show it [default: auto]
    #[arg(long)]
    display: Option<Display>,
    /// Ends cleanly this long after the first frame
    #[arg(long, value_name = "N", value_parser = within(0.0, 1e9))]
    seconds: Option<f64>,
    /// Keeps counts and timings in this file as JSON, while running and at exit
    #[arg(long, value_name = "FILE")]
    pub stats: Option<PathBuf>,
}

impl Options {
    /// These options, and where they are silent the `earlier` ones.
    pub fn over(self, earlier: Self) -> Self {
        Self {
            display: self.display.or(earlier.display),
            seconds: self.seconds.or(earlier.seconds),
            stats: self.stats.or(earlier.stats),
        }
    }

    /// Fails if a live show would write its records or its statistics over something that it reads.
    pub fn check_outputs(&self, settings: &Settings, sources: &Sources) -> Result<()> {
        let (mut inputs, records) =
            (inputs_without_records(settings, sources.config.as_deref()), record_files(settings));
        for path in &records {
            inputs.check_output("one of the exhibit's records", path, "kiosk.records")?;
        }
        inputs.add("one of the exhibit's records", records);
        self.stats.iter().try_for_each(|path| inputs.check_output("the statistics", path, "--stats"))
    }

    /// The arguments that give these options and `sources` to `command` in a new process.
    pub fn command_line(&self, command: &str, sources: &Sources) -> Result<Vec<String>> {
        let (Self { display, seconds, stats }, Sources { config, sets }) = (self, sources);
        let options = [
            ("--config", config.as_deref().map(absolute_text).transpose()?),
            (
                "--display",
                display.and_then(|display| Some(display.to_possible_value()?.get_name().to_owned())),
            ),
            ("--seconds", seconds.map(|seconds| seconds.to_string())),
            ("--stats", stats.as_deref().map(absolute_text).transpose()?),
        ];
        let options = options.into_iter().chain(sets.iter().map(|set| ("--set", Some(set.clone()))));
        let words = options.filter_map(|(flag, value)| Some([flag.to_owned(), value?])).flatten();
        Ok(std::iter::once(command.to_owned()).chain(words).collect())
    }
}

pub fn execute(options: Options, sources: Sources) -> Result<()> {
    supervisor_pipe::connect().context("cannot report to the supervisor")?;
    let settings = sources.load()?;
    options.check_outputs(&settings, &sources)?;
    let records = Records::new(&settings.kiosk.records);
    log::also_to(records.log());
    sources.load_fonts();
    if settings.kiosk.enabled
        && let Err(error) = os::keep_display_awake()
    {
        tracing::warn!("the screen may go blank ({error}); turn blanking off in the system's settings");
    }
    let (Options { display, seconds, stats }, Sources { config, sets }) = (options, sources);
    let options = live::Options { display: display.unwrap_or_default(), seconds, stats, config, sets };
    if live::run(&settings, &options, records)? == Outcome::Shown {
        return Ok(());
    }
    // The show is over, but the picture may take a while.
    exit::clear_deadline();
    let path = live::unused_name("png");
    tracing::info!("with no headset and no screen, a picture goes to {}", path.display());
    render::still(&settings, Rig::pinhole(&settings.camera, PICTURE_SIZE), 1, &path)
}
