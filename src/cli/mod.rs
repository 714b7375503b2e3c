//! The commands. Results go to standard output, and everything else to standard error.

mod arguments;
mod autostart;
mod bake;
mod bench;
mod doctor;
mod init;
mod log;
mod probe;
mod pulse;
mod render;
mod run;
mod supervise;
mod visits;

use std::io::{self, ErrorKind};
use std::panic;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand};

use self::arguments::Sources;
use crate::platform::{console, exit, shell, supervisor_pipe};
use crate::render::SkyAssets;
use crate::settings::{Settings, Source};

// Exit statuses. The last two are those that clap and Rust give by themselves.
const SUCCESS: u8 = 0;
const FAILURE: u8 = 1;
const BAD_USAGE: u8 = 2;
const PANIC: u8 = 101;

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
        let matches = Self::grammar().try_get_matches_from(shell::arguments())?;
        let mut cli = Self::from_arg_matches(&matches)?;
        if let Some((_, matches)) = matches.subcommand() {
            let later = Sources::from_arg_matches(matches)?;
            cli.sources.config = later.config.or(cli.sources.config);
            cli.sources.sets.extend(later.sets);
        }
        Ok(cli)
    }
}

#[derive(Subcommand)]
enum Command {
    /// Shows the black hole in a headset and in a window; this is what no command does
    Run(run::Options),
    /// Runs the kiosk, and starts it again after a crash or a hang
    Supervise(run::Options),
    /// Sets the kiosk to start, supervised, whenever this user logs in; or undoes that
    Autostart(autostart::Options),
    /// Checks the GPU, the headset, the settings and their files, and says how to mend each fault
    Doctor(doctor::Options),
    /// Reports the visits that a kiosk has counted
    Visits(visits::Options),
    /// Renders a picture or a film to files, with no window
    Render(render::Options),
    /// Says where light comes from, for rays given as CSV on standard input
    Probe(probe::Options),
    /// Writes a neutron star's light curve as CSV, in photons for each cm², second and keV
    Pulse(pulse::Options),
    /// Prints a star catalogue as it is understood
    Stars { file: PathBuf },
    /// Measures tracing and rendering on this machine
    Bench(bench::Options),
    /// Traces the tour's grids into a file, for quality.baked_grids
    Bake(bake::Options),
    /// Writes a settings file, a tour and captions to start from
    Init(init::Options),
    /// Prints a JSON Schema, with which an editor completes and checks settings or tours
    Schema { file: init::Schema },
    /// Prints a script that completes these commands in a shell
    Completions { shell: clap_complete::Shell },
}

/// Runs the command line. After `run` or `doctor` the process must end, and is ended if it does not.
pub fn main() -> ExitCode {
    crate::display::quiet_loader();
    log::start();
    let cli = match Cli::from_arguments() {
        Ok(cli) => cli,
        Err(error) => {
            let _ = error.print();
            if error.use_stderr() {
                console::wait_for_reader();
            }
            return ExitCode::from(if error.use_stderr() { BAD_USAGE } else { SUCCESS });
        }
    };
    let is_run = matches!(cli.command, None | Some(Command::Run(_)));
    if is_run || matches!(cli.command, Some(Command::Supervise(_))) {
        log::stop_blocking();
    }
    let uses_runtime = is_run || matches!(cli.command, Some(Command::Doctor(_)));
    if uses_runtime {
        exit::watch_for_deadline();
    }

    let outcome = panic::catch_unwind(|| execute(cli));
    // From here on nothing waits for a driver, and a reader may take any time over an error.
    exit::clear_deadline();
    let status = match &outcome {
        Ok(Ok(())) if is_run => supervisor_pipe::success_status(),
        Ok(Ok(())) => SUCCESS,
        // Whoever read our output, such as `head`, has all that it wants.
        Ok(Err(error)) if error.chain().any(is_broken_pipe) => SUCCESS,
        Ok(Err(error)) => {
            tracing::error!("{error:#}");
            FAILURE
        }
        Err(_) => PANIC,
    };
    log::flush();
    if matches!(status, FAILURE | PANIC) {
        console::wait_for_reader();
    }
    if uses_runtime {
        exit::guarantee(status);
    }
    ExitCode::from(status)
}

fn is_broken_pipe(error: &(dyn std::error::Error + 'static)) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
}

fn execute(Cli { command, sources, run }: Cli) -> Result<()> {
    let command = command.unwrap_or(Command::Run(run::Options::default()));
    ensure!(
        matches!(command, Command::Run(_) | Command::Supervise(_)) || run == run::Options::default(),
        "--display, --seconds and --stats here belong to `run`; put a command's own options after it"
    );
    match command {
        Command::Run(options) => run::execute(options.over(run), sources),
        Command::Doctor(options) => doctor::execute(&options, &sources),
        Command::Supervise(options) => supervise::execute(&options.over(run), &sources),
        Command::Autostart(options) => autostart::execute(&options, &sources),
        Command::Render(options) => {
            sources.load_fonts();
            render::execute(&options, &sources.load()?, sources.config.as_deref())
        }
        Command::Probe(options) => probe::execute(&options, &sources.load()?),
        // With no notices, which are about the show: this reads the star in any world.
        Command::Pulse(options) => {
            pulse::execute(&options, &Settings::load(sources.config.as_deref(), &sources.sets)?)
        }
        Command::Stars { file } => {
            let mut settings = sources.load()?;
            settings.stars.catalog =
                if file.as_os_str() == "builtin" { Source::Builtin } else { Source::File(file) };
            Ok(SkyAssets::load_catalog(&settings)?.write_csv(io::stdout().lock())?)
        }
        Command::Visits(options) => visits::execute(&options, &sources.load()?, sources.config.as_deref()),
        Command::Bench(options) => bench::execute(&options, &sources.load()?),
        Command::Bake(options) => bake::execute(&options, &sources.load()?, sources.config.as_deref()),
        Command::Init(options) => init::execute(&options),
        Command::Schema { file } => Ok(io::Write::write_all(&mut io::stdout(), file.text().as_bytes())?),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::grammar(), "kerrscope", &mut script);
            Ok(io::Write::write_all(&mut io::stdout(), &script)?)
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_two_arguments_of_a_command_clash() {
        super::Cli::grammar().debug_assert();
    }
}
