//! `kerrscope autostart`: whether `kerrscope supervise` starts when this user logs in.

use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum};

use super::arguments::{Sources, absolute_text};
use super::run;
use crate::app::{Show, inputs};
use crate::files::{cannot_write, check_writable, write_atomically};
use crate::objects::MeshCache;
use crate::platform::login_command::LoginCommand;
use crate::platform::{os, shell};
use crate::render::SkyAssets;
use crate::settings::Settings;

/// The sky map is read only to find faults in it, for which a small copy will do.
const TRIAL_MAP_WIDTH: u32 = 1024;

#[derive(Args)]
// clap names a group after each struct, and `run::Options` has taken this name.
#[group(skip)]
pub struct Options {
    action: Action,
    #[command(flatten)]
    run: run::Options,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Action {
    /// Starts the kiosk at each login, with the settings and options given here
    On,
    /// Undoes that
    Off,
    /// Prints "on" or "off"
    Status,
}

pub fn execute(Options { action, run }: &Options, sources: &Sources) -> Result<()> {
    ensure!(
        *action == Action::On || *run == run::Options::default(),
        "the options of `run` belong to `autostart on`; leave them out here"
    );
    let file = os::autostart_file()?;
    match action {
        Action::On => turn_on(&file, run, sources),
        Action::Off => turn_off(&file),
        Action::Status => Ok(writeln!(io::stdout(), "{}", if file.exists() { "on" } else { "off" })?),
    }
}

fn turn_on(file: &Path, run: &run::Options, sources: &Sources) -> Result<()> {
    ensure!(
        !sources.sets.iter().any(|set| set.trim_start().starts_with("remote.token")),
        "a command that runs at login is no place for a secret; put remote.token in the settings file"
    );
    // Nobody will be there to read an error at login.
    let settings = sources.load()?;
    check_files(&settings)?;
    run.check_outputs(&settings, sources)?;
    inputs(&settings, sources.config.as_deref()).check_output(
        "the entry that runs at login",
        file,
        "that file",
    )?;
    run.stats.as_deref().map(check_writable).transpose()?;
    let command = LoginCommand {
        program: absolute_text(&env::current_exe().context("cannot find the program's own file")?)?,
        arguments: run.command_line("supervise", sources)?,
        // Paths in `--set` are relative to this, and screenshots go there.
        working_folder: absolute_text(Path::new("."))?,
    };
    let content = os::autostart_file_content(&command).with_context(|| cannot_write(file))?;
    write_atomically(file, &content).with_context(|| cannot_write(file))?;
    tracing::info!("the kiosk will start at each login, in {}", command.working_folder);
    tracing::info!("start it now with: {}", shell::command_line(&command.arguments));
    tracing::info!("undo this with: {}", shell::command_line(&["autostart", "off"]));
    Ok(writeln!(io::stdout(), "{}", file.display())?)
}

/// Reads every file that the settings name.
fn check_files(settings: &Settings) -> Result<()> {
    Show::new(settings.clone())?;
    for sky in [settings, &SkyAssets::far_as_own(settings)] {
        SkyAssets::load_catalog(sky)?;
        SkyAssets::load_map(sky, TRIAL_MAP_WIDTH)?;
    }
    if settings.has_objects() {
        MeshCache::default().load(settings)?;
    }
    Ok(())
}

fn turn_off(file: &Path) -> Result<()> {
    match fs::remove_file(file) {
        Ok(()) => tracing::info!("the kiosk will no longer start at login; one that is running goes on"),
        Err(error) if error.kind() == ErrorKind::NotFound => {
            tracing::info!("the kiosk was not set to start at login")
        }
        Err(error) => {
            return Err(error).context(format!("cannot remove {}; delete it by hand", file.display()));
        }
    }
    Ok(())
}
