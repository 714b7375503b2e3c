//! `kerrscope supervise`: runs the kiosk as a child process, and starts it again after a crash or a hang.

mod kiosk_process;
mod outage;
mod policy;

use std::time::{Duration, Instant};
use std::{env, thread};

use anyhow::{Context, Result, bail};

use self::kiosk_process::KioskProcess;
use self::outage::Outage;
use self::policy::{Action, Kiosk, Policy};
use super::arguments::Sources;
use super::{log, run};
use crate::exhibit::Records;
use crate::platform::{service, stop};
use crate::settings::Settings;

const LOOK_EVERY: Duration = Duration::from_millis(100);

pub fn execute(options: &run::Options, sources: &Sources) -> Result<()> {
    service::catch_signals_as_supervisor();
    let mut outage = Outage::new(&start_log(options, sources)?);
    // Asked once: after an update has replaced the file, Linux would give the name of the deleted one.
    let program = env::current_exe().context("cannot find the program's own file")?;
    let mut arguments = options.command_line("run", sources)?;
    arguments.extend(["--set".into(), "kiosk.enabled=true".into()]);

    let (mut policy, mut kiosk, mut last_look) = (Policy::new(), None::<KioskProcess>, Instant::now());
    loop {
        let seen = kiosk.as_mut().map_or(Kiosk::Gone, KioskProcess::look);
        let elapsed = std::mem::replace(&mut last_look, Instant::now()).elapsed();
        let action = policy.step(elapsed, seen, stop::is_requested());
        outage.follow(elapsed, seen, action);
        match action {
            None => {}
            Some(Action::Start) => match KioskProcess::start(&program, &arguments) {
                Ok(started) => kiosk = Some(started),
                Err(error) => tracing::error!("cannot start {}: {error}", program.display()),
            },
            Some(Action::ReportFailure(pause)) => {
                let ending = kiosk.take().map_or("did not start".into(), |mut kiosk| kiosk.ending());
                tracing::warn!("the kiosk {ending}; it starts again in {} s", pause.as_secs());
            }
            Some(Action::AskToStop) => kiosk.iter_mut().for_each(KioskProcess::ask_to_stop),
            Some(Action::Kill(silence)) => {
                tracing::warn!("the kiosk has not answered for {} s, and is killed", silence.as_secs());
                kiosk.iter_mut().for_each(KioskProcess::kill);
            }
            Some(Action::Finish) => {
                tracing::info!("the kiosk was told to end, and is not started again");
                return Ok(());
            }
            Some(Action::GiveUp) => {
                bail!("the kiosk is stuck in a driver and cannot be killed; restart the computer")
            }
        }
        // For systemd, if that runs the supervisor.
        service::report_alive();
        thread::sleep(LOOK_EVERY);
    }
}

/// Logs where the kiosk does, and gives the settings. A fault in their file is no reason to give up, as it can be
/// mended while the supervisor runs. A fault in `--set` cannot.
fn start_log(options: &run::Options, sources: &Sources) -> Result<Settings> {
    let (settings, fault) = match Settings::load(sources.config.as_deref(), &sources.sets) {
        Ok(settings) => (settings, None),
        Err(fault) => match Settings::load(None, &sources.sets) {
            Ok(settings) => (settings, Some(fault)),
            Err(_) => return Err(fault),
        },
    };
    options.check_outputs(&settings, sources)?;
    log::also_to(Records::new(&settings.kiosk.records).log());
    if let Some(fault) = fault {
        tracing::warn!("the kiosk cannot start until this is mended: {fault:#}");
    }
    Ok(settings)
}
