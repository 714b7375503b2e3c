//! `kerrscope run`, which is also what `kerrscope` alone does.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use glam::UVec2;

use super::{Sources, log, render, within};
use crate::app::Rig;
use crate::app::live::{self, Display, Outcome};
use crate::exhibit::Records;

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
    stats: Option<PathBuf>,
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
}

pub fn execute(Options { display, seconds, stats }: Options, sources: Sources) -> Result<()> {
    let settings = sources.load()?;
    let records = Records::new(&settings.kiosk.records);
    log::also_to(records.log());
    let Sources { config, sets } = sources;
    let options = live::Options { display: display.unwrap_or_default(), seconds, stats, config, sets };
    if live::run(&settings, &options, records)? == Outcome::Shown {
        return Ok(());
    }
    let path = live::unused_name("png");
    tracing::info!("with no headset and no screen, a picture goes to {}", path.display());
    render::still(&settings, Rig::pinhole(&settings.camera, PICTURE_SIZE), 1, &path)
}
