//! `kerrscope doctor`: tries all that the show needs, and says how to mend each fault.

use std::fs;
use std::io::{self, Write};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use glam::UVec2;

use super::Sources;
use crate::app::{Rig, Shot, Studio};
use crate::display::{Encoding, Headset, Runtime, Seeker, check_writable, probe_screen};
use crate::exhibit::{Captions, Records, Tour};
use crate::flight::Flight;
use crate::gpu::Gpu;
use crate::objects::Store;
use crate::render::{Heavens, Scene};
use crate::settings::Settings;

const TRIAL_SIZE: UVec2 = UVec2::new(160, 90);
/// The widest image that common devices take.
const USUAL_MAP_WIDTH: u32 = 16_384;

/// Prints findings as they come, since a broken driver can hang the next check.
#[derive(Default)]
struct Report {
    faults: u32,
}

impl Report {
    fn line(verdict: &str, subject: &str, words: &str) {
        // The status still tells the outcome if nobody reads this.
        let _ = writeln!(io::stdout(), "{verdict:<8} {subject:<10} {words}");
    }

    /// Something without which the program does not start.
    fn need(&mut self, subject: &str, finding: Result<String>) {
        self.faults += u32::from(finding.is_err());
        Self::tell("FAULT", subject, finding);
    }

    /// Something that the program can do without.
    fn want(&self, subject: &str, finding: Result<String>) {
        Self::tell("warning", subject, finding);
    }

    fn tell(failure: &str, subject: &str, finding: Result<String>) {
        match finding {
            Ok(words) => Self::line("ok", subject, &words),
            Err(error) => Self::line(failure, subject, &format!("{error:#}")),
        }
    }
}

pub fn execute(sources: &Sources) -> Result<()> {
    let mut report = Report::default();
    let mut settings = Settings::default();
    let loaded = sources.load().map(|loaded| {
        settings = loaded;
        sources.config.as_ref().map_or("the defaults".into(), |path| path.display().to_string())
    });
    let is_broken = loaded.is_err();
    report.need("settings", loaded);
    if is_broken {
        Report::line("", "", "the checks below use the default settings");
    }
    files(&mut report, &settings);
    report.want("records", records(&settings));
    report.want("ffmpeg", ffmpeg());
    report
        .want("display", probe_screen().context("no window can open, so run it from the desktop to get one"));
    match trial_frame() {
        Ok(gpu) if gpu.is_software() => {
            let words =
                "draws on the processor, too slowly for a headset; install a graphics card and its driver";
            Report::line("warning", "GPU", &format!("{} {words}", gpu.name()));
        }
        trial => report.need("GPU", trial.map(|gpu| format!("{} drew a frame", gpu.name()))),
    }
    match Seeker::default().connect() {
        Ok(runtime) => {
            report.want("runtime", Ok(runtime.name().to_owned()));
            report.want("headset", session(runtime));
        }
        Err(error) => {
            report.want("runtime", Err(error));
            Report::line(
                "warning",
                "headset",
                "none until the line above is mended; the window works without one",
            );
        }
    }
    ensure!(report.faults == 0, "Kerrscope cannot start until each line marked FAULT is mended");
    Ok(())
}

fn files(report: &mut Report, settings: &Settings) {
    let catalogue = Heavens::load_catalog(settings);
    report.need("catalogue", catalogue.map(|catalogue| format!("{} stars", catalogue.stars.len())));
    let map = Heavens::load_map(settings, USUAL_MAP_WIDTH);
    let size =
        |map: crate::sky::SkyMap| map.levels.first().map(|top| format!("{}x{}", top.width, top.height));
    report.need("map", map.map(|map| size(map).unwrap_or_default()));
    if settings.has_objects() {
        report.need("objects", Store::default().load(settings).map(|()| "their meshes can be read".into()));
    }
    let tour = Tour::load(settings);
    report.need(
        "tour",
        tour.map(|tour| format!("{} chapters, {:.0} s", tour.chapters().len(), tour.duration())),
    );
    report.need("captions", Captions::load(settings).map(|captions| captions.languages().join(", ")));
}

fn records(settings: &Settings) -> Result<String> {
    let records = Records::new(&settings.kiosk.records);
    let Some(folder) = records.folder() else { return Ok("none are kept".into()) };
    let writable = fs::create_dir_all(folder)
        .map_err(Into::into)
        .and_then(|()| check_writable(&folder.join("heartbeat")));
    writable.with_context(|| {
        format!("set kiosk.records to a writable folder in place of {}", folder.display())
    })?;
    Ok(folder.display().to_string())
}

fn ffmpeg() -> Result<String> {
    let output = Command::new("ffmpeg").arg("-version").stdin(Stdio::null()).output().ok();
    let output = output.filter(|output| output.status.success());
    let output = output.context("not found; install it to render videos (on Debian and Ubuntu: ffmpeg)")?;
    Ok(String::from_utf8_lossy(&output.stdout).split_whitespace().take(3).collect::<Vec<_>>().join(" "))
}

/// Draws the default scene, so that a fault in the operator's files is not blamed on the device.
fn trial_frame() -> Result<std::sync::Arc<Gpu>> {
    let settings = Settings::default();
    let (mut studio, rig) = (Studio::open(&settings)?, Rig::pinhole(&settings.camera, TRIAL_SIZE));
    let shot = Shot { rig, head: Rig::aim(&settings.camera), supersample: 1, encoding: Encoding::Display };
    let picture = studio.shoot(Some(&Scene::still(&settings, Flight::new(&settings).pose())), &shot)?;
    let is_lit = picture.0.as_bytes().iter().any(|&level| level > 64);
    ensure!(is_lit, "{} drew a black picture; update its driver", studio.gpu.name());
    Ok(studio.gpu)
}

fn session(runtime: Runtime) -> Result<String> {
    let gpu = Gpu::new(&runtime, &[])?;
    let headset = Headset::new(runtime, &gpu, 1.0)?;
    let (name, size) = (headset.runtime().headset_name(), headset.eye_size());
    let words = format!("{name}, {}x{} for each eye, on {}", size.x, size.y, gpu.name());
    headset.close();
    Ok(words)
}
