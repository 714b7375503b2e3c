//! `kerrscope bake`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use rayon::prelude::*;

use crate::app::{FilmTimeline, inputs, progress_bar};
use crate::files::check_writable;
use crate::grid::{Grid, bake};
use crate::settings::{Settings, Source};

#[derive(Args)]
pub struct Options {
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

pub fn execute(options: &Options, settings: &Settings, config: Option<&Path>) -> Result<()> {
    // Baking reads no grids, and is how the file that the settings name is made anew.
    let mut without_grids = settings.clone();
    without_grids.quality.baked_grids = Source::None;
    inputs(&without_grids, config).check_output("the baked grids", &options.output, "-o")?;
    check_writable(&options.output)?;
    let keys = FilmTimeline::whole_tour(90).grids(settings)?;
    let bar = progress_bar("grid");
    bar.set_length(keys.len() as u64);
    let traced =
        keys.into_par_iter().map(|(node, reach)| ((node, reach), Grid::trace(node.station(), reach)));
    let grids: Vec<_> = traced.inspect(|_| bar.inc(1)).collect();
    bar.finish_and_clear();
    bake::save(&options.output, &grids)?;
    let megabytes = grids.iter().map(|(_, grid)| grid.bytes()).sum::<usize>() >> 20;
    tracing::info!("baked {} grids, {megabytes} MB; name the file as quality.baked_grids", grids.len());
    Ok(writeln!(io::stdout(), "{}", options.output.display())?)
}
