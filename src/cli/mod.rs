//! The commands. Results go to standard output, and everything else to standard error.

mod bake;
mod bench;
mod init;
mod log;
mod probe;
mod render;

use std::io::{self, ErrorKind};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Args, CommandFactory, Parser, Subcommand};
use glam::UVec2;

use crate::render::Heavens;
use crate::settings::{Settings, Source};

/// The most pixels along a side of one eye's picture.
const LARGEST_SIDE: u32 = 8192;

/// Orbit a spinning black hole in a VR headset, under the real night sky.
#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    sources: Sources,
}

/// Where the settings come from.
#[derive(Args, Clone, Default)]
struct Sources {
    /// A settings file; `kerrscope init` writes one to start from
    #[arg(long, global = true, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Overrides one setting, such as hole.spin=0.99
    #[arg(long = "set", global = true, value_name = "TABLE.KEY=VALUE")]
    sets: Vec<String>,
}

impl Sources {
    fn load(&self) -> Result<Settings> {
        let settings = Settings::load(self.config.as_deref(), &self.sets)?;
        settings.notices().iter().for_each(|notice| tracing::warn!("{notice}"));
        Ok(settings)
    }
}

#[derive(Subcommand)]
enum Command {
    /// Renders a picture or a film to files, with no window
    Render(render::Options),
    /// Says where light comes from, for rays given as CSV on standard input
    Probe(probe::Options),
    /// Prints a star catalogue as it is understood
    Stars { file: PathBuf },
    /// Measures tracing and rendering on this machine
    Bench(bench::Options),
    /// Traces the tour's grids into a file, for quality.baked_grids
    Bake(bake::Options),
    /// Writes a settings file, a tour and captions to start from
    Init(init::Options),
    /// Prints a script that completes these commands in a shell
    Completions { shell: clap_complete::Shell },
}

/// Runs the command line.
pub fn main() -> ExitCode {
    crate::display::quiet_loader();
    log::start();
    match execute(Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        // Whoever read our output, such as `head`, has all that it wants.
        Err(error) if error.chain().any(is_broken_pipe) => ExitCode::SUCCESS,
        Err(error) => {
            tracing::error!("{error:#}");
            ExitCode::FAILURE
        }
    }
}

fn is_broken_pipe(error: &(dyn std::error::Error + 'static)) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
}

fn execute(Cli { command, sources }: Cli) -> Result<()> {
    match command {
        Command::Render(options) => render::execute(&options, &sources.load()?),
        Command::Probe(options) => probe::execute(&options, &sources.load()?),
        Command::Stars { file } => {
            let mut settings = sources.load()?;
            settings.stars.catalog =
                if file.as_os_str() == "builtin" { Source::Builtin } else { Source::File(file) };
            Ok(Heavens::load_catalog(&settings)?.write_csv(io::stdout().lock())?)
        }
        Command::Bench(options) => bench::execute(&options, &sources.load()?),
        Command::Bake(options) => bake::execute(&options, &sources.load()?),
        Command::Init(options) => init::execute(&options),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "kerrscope", &mut script);
            Ok(io::Write::write_all(&mut io::stdout(), &script)?)
        }
    }
}

fn parse_size(text: &str) -> Result<UVec2, String> {
    let side = |side: &str| side.trim().parse().ok().filter(|side| (1..=LARGEST_SIDE).contains(side));
    let size = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| Some(UVec2::new(side(width)?, side(height)?)));
    size.ok_or(format!("write WIDTHxHEIGHT, such as 1920x1080, each from 1 to {LARGEST_SIDE}"))
}

/// A parser of finite numbers from `low` to `high`.
fn within(low: f64, high: f64) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        text.parse()
            .ok()
            .filter(|n| (low..=high).contains(n))
            .ok_or(format!("give a number from {low} to {high}"))
    }
}
