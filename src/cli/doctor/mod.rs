//! `kerrscope doctor`: tries all that the show needs, and says how to mend each fault.

mod findings;
mod flashes;
mod report;
mod words;

use std::fs;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::SystemTime;

use anyhow::{Context, Result, anyhow, ensure};
use clap::Args;
use glam::UVec2;

use self::findings::Findings;
use self::report::Report;
use super::arguments::Sources;
use super::bench;
use crate::app::offline::{Encoder, SelfCheck};
use crate::app::{OfflineRenderer, PictureSpec, Rig, inputs};
use crate::display::{Encoding, Headset, HeadsetFinder, Runtime, probe_screen};
use crate::exhibit::{LocalTime, Records};
use crate::files::check_writable;
use crate::flight::Flight;
use crate::gpu::Gpu;
use crate::objects::MeshCache;
use crate::render::{Scene, SkyAssets, WarpMesh};
use crate::settings::{Settings, Source};

const TRIAL_SIZE: UVec2 = UVec2::new(160, 90);
/// The widest image that common devices take.
const USUAL_MAP_WIDTH: u32 = 16_384;

#[derive(Args)]
pub struct Options {
    /// Also measures the machine, and writes what a maintainer needs to this file. It holds nothing personal
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Also draws the whole tour and tests it for harmful flashing. That takes minutes
    #[arg(long)]
    flashes: bool,
}

pub fn execute(options: &Options, sources: &Sources) -> Result<()> {
    let mut settings = Settings::default();
    let loaded = sources.load().map(|loaded| {
        settings = loaded;
        sources.config.as_ref().map_or("the defaults".into(), |path| path.display().to_string())
    });
    let is_broken = loaded.is_err();
    if let Some(path) = &options.report {
        inputs(&settings, sources.config.as_deref()).check_output("the report", path, "--report")?;
        ensure!(
            !is_broken || !path.is_file() || Report::is_at(path),
            "the report would replace {}, which the settings may name, and they cannot be read; give --report another name",
            path.display()
        );
    }
    let mut findings = Findings::new(options.report.as_deref().map(Report::create).transpose()?);
    findings.need("settings", loaded);
    if is_broken {
        findings.remark("the checks below use the default settings");
    }
    files(&mut findings, &settings);
    words::tour_and_words(&mut findings, &settings, sources.config.as_deref());
    findings.want("records", records(&settings));
    findings.want("hours", Ok(hours(&settings)));
    findings.want("ffmpeg", ffmpeg());
    findings
        .want("display", probe_screen().context("no window can open, so run it from the desktop to get one"));
    if let Some(renderer) = gpu(&mut findings).filter(|_| options.report.is_some()) {
        measurements(&mut findings, renderer);
    }
    if options.flashes && !is_broken {
        flashes::check(&mut findings, &settings);
    }
    // Last, since no device can be opened or closed once a runtime has hung as it is unloaded.
    headset(&mut findings, &settings);
    findings.finish()
}

/// Gives the renderer, if it drew a frame.
fn gpu(findings: &mut Findings) -> Option<OfflineRenderer> {
    // The default scene, so that a fault in the operator's files is not blamed on the device.
    let settings = Settings::default();
    let trial = OfflineRenderer::open(&settings).and_then(|mut renderer| {
        findings.add_to_report("device", renderer.gpu.describe());
        trial_frame(&mut renderer, &settings).map(|()| renderer)
    });
    match &trial {
        Ok(OfflineRenderer { gpu, .. }) if gpu.is_software() => {
            let words =
                "draws on the processor, too slowly for a headset; install a graphics card and its driver";
            findings.want("GPU", Err(anyhow!("{} {words}", gpu.name())));
        }
        Ok(renderer) => findings.need("GPU", Ok(format!("{} drew a frame", renderer.gpu.name()))),
        Err(error) => findings.need("GPU", Err(anyhow!("{error:#}"))),
    }
    trial.ok()
}

/// The sound is checked here too, since the runtime may name its device.
fn headset(findings: &mut Findings, settings: &Settings) {
    // The finder keeps a runtime that has no headset, and letting go of one can hang.
    match ManuallyDrop::new(HeadsetFinder::default()).connect() {
        Ok(runtime) => {
            words::sound(findings, settings, runtime.sound_device().as_deref());
            findings.want("runtime", Ok(runtime.name().to_owned()));
            findings.add_to_report("runtime", runtime.describe().unwrap_or_default());
            let session = session(findings, runtime);
            findings.want("headset", session);
        }
        Err(error) => {
            words::sound(findings, settings, None);
            findings.want("runtime", Err(error));
            findings.want(
                "headset",
                Err(anyhow!("none until the line above is mended; the window works without one")),
            );
        }
    }
}

/// The self-check and the benchmark, which take some seconds.
fn measurements(findings: &mut Findings, mut renderer: OfflineRenderer) {
    let check = SelfCheck::run(&mut renderer).and_then(|check| {
        findings.add_to_report("self_check", serde_json::to_value(&check)?);
        let SelfCheck { sky_p99_arcminutes: sky, disc_p99_arcminutes: disc, sky_picture_db: db, .. } = check;
        let figures = format!("sky {sky:.2} and disc {disc:.2} arcminutes, picture {db:.0} dB");
        ensure!(
            check.passes(),
            "the GPU differs from the tracer ({figures}); update its driver, and send the report"
        );
        Ok(format!("the GPU agrees with the tracer: {figures}"))
    });
    findings.want("self-check", check);
    let is_software = renderer.gpu.is_software();
    drop(renderer);
    let benchmark = bench::short(is_software).map(|results| {
        let (size, ms) = (&results["size"], results["frame_ms"]["full"].as_f64().unwrap_or(f64::NAN));
        let words = format!("{ms:.1} ms for two eyes of {}x{}", size[0], size[1]);
        findings.add_to_report("benchmark", results);
        words
    });
    findings.want("benchmark", benchmark);
}

fn files(findings: &mut Findings, settings: &Settings) {
    let catalogue = SkyAssets::load_catalog(settings);
    findings.need("catalogue", catalogue.map(|catalogue| format!("{} stars", catalogue.stars.len())));
    let map = SkyAssets::load_map(settings, USUAL_MAP_WIDTH);
    let size =
        |map: crate::sky::SkyMap| map.levels.first().map(|top| format!("{}x{}", top.width, top.height));
    findings.need("map", map.map(|map| size(map).unwrap_or_default()));
    if [&settings.far_sky.map, &settings.far_sky.catalog]
        .iter()
        .any(|source| matches!(source, Source::File(_)))
    {
        let far = SkyAssets::far_as_own(settings);
        let read = SkyAssets::load_catalog(&far).and_then(|_| SkyAssets::load_map(&far, USUAL_MAP_WIDTH));
        findings.need("far sky", read.map(|_| "its files can be read".into()));
    }
    if let Some(path) = settings.audience.warp_file() {
        let describe =
            |mesh: WarpMesh| format!("{} nodes, for a picture of {}", mesh.nodes.len(), mesh.shape());
        findings.need("warp", WarpMesh::load(path).map(describe));
    }
    if settings.has_objects() {
        findings
            .need("objects", MeshCache::default().load(settings).map(|()| "their meshes can be read".into()));
    }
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

fn hours(settings: &Settings) -> String {
    let now = LocalTime::here(SystemTime::now()).clock;
    let state = if settings.hours.include(now) { "open" } else { "closed" };
    format!("{state} now, at {} by this computer's clock", now.strftime("%H:%M on %A"))
}

fn ffmpeg() -> Result<String> {
    let output = Command::new("ffmpeg").arg("-version").stdin(Stdio::null()).output().ok();
    let output = output.filter(|output| output.status.success());
    let output = output.context(if cfg!(windows) {
        "not found; to render videos, put ffmpeg.exe beside kerrscope.exe or on the PATH"
    } else {
        "not found; install it to render videos (on Debian and Ubuntu: ffmpeg)"
    })?;
    Encoder::default().check(Path::new("a.mp4"))?;
    Ok(String::from_utf8_lossy(&output.stdout).split_whitespace().take(3).collect::<Vec<_>>().join(" "))
}

fn trial_frame(renderer: &mut OfflineRenderer, settings: &Settings) -> Result<()> {
    let rig = Rig::pinhole(&settings.camera, TRIAL_SIZE);
    let spec =
        PictureSpec { rig, head: Rig::aim(&settings.camera), supersample: 1, encoding: Encoding::Display };
    let picture =
        renderer.render_picture(Some(&Scene::still(settings, Flight::new(settings).pose())), &spec)?;
    let is_lit = picture.0.as_bytes().iter().any(|&level| level > 64);
    ensure!(is_lit, "{} drew a black picture; update its driver", renderer.gpu.name());
    Ok(())
}

fn session(findings: &mut Findings, runtime: Runtime) -> Result<String> {
    let gpu = Gpu::new(&runtime, &[])?;
    findings.add_to_report("headset_device", gpu.describe());
    let headset = Headset::new(runtime, &gpu, 1.0)?;
    findings.add_to_report("session", headset.describe());
    let (name, size) = (headset.runtime().headset_name(), headset.eye_size());
    let words = format!("{name}, {}x{} for each eye, on {}", size.x, size.y, gpu.name());
    headset.close();
    Ok(words)
}
