//! The commands. Results go to standard output, and everything else to standard error.

mod bake;
mod bench;
mod doctor;
mod init;
mod log;
mod probe;
mod render;
mod run;

use std::io::{self, ErrorKind};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand};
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
    command: Option<Command>,
    #[command(flatten)]
    sources: Sources,
    #[command(flatten)]
    run: run::Options,
}

impl Cli {
    /// Gives each command its own `--config` and `--set`: a global flag would keep one side's values only.
    fn grammar() -> clap::Command {
        let sources = Sources::augment_args(clap::Command::new("sources"));
        Self::command().mut_subcommands(|command| command.args(sources.get_arguments()))
    }

    fn from_arguments() -> Result<Self, clap::Error> {
        let matches = Self::grammar().get_matches();
        let mut cli = Self::from_arg_matches(&matches)?;
        if let Some((_, matches)) = matches.subcommand() {
            let later = Sources::from_arg_matches(matches)?;
            cli.sources.config = later.config.or(cli.sources.config);
            cli.sources.sets.extend(later.sets);
        }
        Ok(cli)
    }
}

/// Where the settings come from.
#[derive(Args, Clone, Default)]
struct Sources {
    /// A settings file; `kerrscope init` writes one to start from
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Overrides one setting, such as hole.spin=0.99
    #[arg(long = "set", value_name = "TABLE.KEY=VALUE")]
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
    /// Shows the black hole in a headset and in a window; this is what no command does
    Run(run::Options),
    /// Checks the GPU, the headset, the settings and their files, and says how to mend each fault
    Doctor,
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
    match execute(Cli::from_arguments().unwrap_or_else(|error| error.exit())) {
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

fn execute(Cli { command, sources, run }: Cli) -> Result<()> {
    let command = command.unwrap_or(Command::Run(run::Options::default()));
    ensure!(
        matches!(command, Command::Run(_)) || run == run::Options::default(),
        "--display, --seconds and --stats here belong to `run`; put a command's own options after it"
    );
    match command {
        Command::Run(options) => run::execute(options.over(run), sources),
        Command::Doctor => doctor::execute(&sources),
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
            clap_complete::generate(shell, &mut Cli::grammar(), "kerrscope", &mut script);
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
