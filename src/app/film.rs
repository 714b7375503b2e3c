//! Films: a tour or a flight as numbered frames, which an interrupted run takes up again.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use indicatif::{ProgressBar, ProgressStyle};

use super::{Rig, Shot, Show, Studio};
use crate::display::{Encoding, check_writable};
use crate::grid::{Blend, Node};
use crate::settings::{Projection, Settings, write_atomically};
use crate::spacetime::Reach;
use crate::ui::Overlay;

const VIDEO_EXTENSIONS: [&str; 3] = ["mp4", "mkv", "mov"];
const RECIPE_VERSION: u32 = 1;
/// The show advances in steps no longer than this, whatever the frame rate.
const LONGEST_STEP: f64 = 1.0 / 30.0;

/// What a film shows.
#[derive(Clone, Copy, Debug)]
pub struct Script {
    /// The tour, or else a flight from the settings' start.
    pub tour: bool,
    /// Where to start and stop, in seconds. A tour stops at its end at the latest.
    pub from: f64,
    pub until: f64,
    pub fps: u32,
}

impl Script {
    /// Plays the show, calling `visit` with the number of each frame and the count of all.
    fn play(&self, settings: &Settings, mut visit: impl FnMut(&Show, u32, u32) -> Result<()>) -> Result<()> {
        let mut show = Show::new(settings.clone())?;
        let mut until = self.until;
        if self.tour {
            ensure!(
                show.tour.duration() > 0.0,
                "there is no tour; set tour.file to \"builtin\" or to a tour's file"
            );
            until = until.min(show.tour.duration());
            show.play_from(0.0);
        }
        let [first, end] = [self.from, until].map(|seconds| (seconds * f64::from(self.fps)).round() as u32);
        ensure!(
            first < end,
            "the film would have no frames: it starts at {} s and ends at {until} s",
            self.from
        );
        let steps = (1.0 / (f64::from(self.fps) * LONGEST_STEP)).ceil();
        for frame in 0..end {
            if frame >= first {
                visit(&show, frame - first, end - first)?;
            }
            for _ in 0..steps as u32 {
                show.step(1.0 / (f64::from(self.fps) * steps), &Default::default(), 0.0, &|_, _| true);
            }
        }
        Ok(())
    }

    /// Every grid that playing the show asks for.
    pub fn grids(&self, settings: &Settings) -> Result<BTreeSet<(Node, Reach)>> {
        let mut grids = BTreeSet::new();
        self.play(settings, |show, _, _| {
            let wanted = show.wanted().into_iter();
            grids.extend(
                wanted.flat_map(|(station, reach)| Blend::at(station).nodes().map(move |node| (node, reach))),
            );
            Ok(())
        })?;
        Ok(grids)
    }
}

pub struct Film {
    pub script: Script,
    pub rig: Rig,
    pub supersample: u32,
    pub captions: bool,
    /// A video, or the name that the frames' numbers go into: in place of `#`s, or else at its end.
    pub output: PathBuf,
}

impl Film {
    /// Whether a file's name asks for a video.
    pub fn is_video(path: &Path) -> bool {
        path.extension().is_some_and(|extension| {
            VIDEO_EXTENSIONS.iter().any(|video| extension.eq_ignore_ascii_case(video))
        })
    }

    /// Renders the frames that are missing, or with `restart` all of them. Returns where the film is.
    pub fn make(&self, settings: &Settings, restart: bool) -> Result<PathBuf> {
        let video = Self::is_video(&self.output);
        let names = Names::new(&if video {
            self.output.with_extension("frames").join("frame.png")
        } else {
            self.output.clone()
        });
        let encoding = Encoding::of(&names.frame(0))?;
        if video {
            check_writable(&self.output)?;
            ffmpeg()
                .arg("-version")
                .output()
                .ok()
                .context("a video needs ffmpeg; install it, or name a .png to get numbered frames")?;
        }
        fs::create_dir_all(&names.folder)
            .with_context(|| format!("cannot make the folder {}", names.folder.display()))?;
        check_writable(&names.frame(0))?;

        let (mut studio, bar) = (Studio::open(settings)?, progress_bar("frame"));
        let (mut overlay, mut count) = (Overlay::new(&studio.gpu), 0);
        self.script.play(settings, |show, frame, frames| {
            if frame == 0 {
                self.claim(settings, &names, frames, restart)?;
                bar.set_length(frames.into());
                count = frames;
            }
            // A frame appears under its name only once it is whole.
            if names.frame(frame).exists() {
                bar.set_position(u64::from(frame) + 1);
                bar.reset_eta();
                return Ok(());
            }
            let head = show.facing() * Rig::aim(&show.settings().camera);
            let rig = Rig { field: show.settings().camera.fov_deg.to_radians(), ..self.rig };
            let shot = Shot { rig, head, supersample: self.supersample, encoding };
            if self.captions {
                let (placard, round) = (show.placard(false, false), rig.projection == Projection::Fisheye);
                overlay.compose(rig.size, Default::default(), |painter| {
                    placard.draw_on_picture(painter, painter.clip_rect(), round);
                });
                studio.frames.submit(None, |recorder| overlay.upload(recorder))?;
            }
            let scene = show.scene(show.settings());
            let picture =
                studio.shoot_under(scene.as_ref(), &shot, |canvas, target| overlay.paint(canvas, target))?;
            picture.save(&names.frame(frame))?;
            bar.set_position(u64::from(frame) + 1);
            if bar.is_hidden() {
                eprintln!("frame {} of {frames}, {} left", frame + 1, indicatif::HumanDuration(bar.eta()));
            }
            Ok(())
        })?;
        bar.finish_and_clear();
        if video { self.encode(&names, count).map(|()| self.output.clone()) } else { Ok(names.pattern()) }
    }

    /// Makes sure that frames under these names belong to this film, and notes that they do.
    fn claim(&self, settings: &Settings, names: &Names, frames: u32, restart: bool) -> Result<()> {
        let Script { tour, from, fps, .. } = self.script;
        let show = Show::new(settings.clone())?;
        let moments: Vec<_> =
            (0..show.tour.duration() as u32 * u32::from(tour)).map(|s| show.tour.at(s.into())).collect();
        let all = (
            settings,
            moments,
            tour,
            from,
            fps,
            self.rig,
            self.supersample,
            self.captions,
            env!("CARGO_PKG_VERSION"),
        );
        let recipe = format!(
            "version = {RECIPE_VERSION}\nrecipe = \"{:08x}\"\n",
            crc32fast::hash(format!("{all:?}").as_bytes())
        );
        if !restart && fs::read_to_string(names.recipe()).is_ok_and(|noted| noted == recipe) {
            return Ok(());
        }
        // An earlier film may have been longer than this one.
        let numbers = (0..).take_while(|&frame| frame < frames || names.frame(frame).exists());
        for path in numbers.map(|frame| names.frame(frame)).filter(|path| path.exists()).collect::<Vec<_>>() {
            if !restart {
                bail!(
                    "{} belongs to a film with other settings; choose another name, or add --restart to replace it",
                    path.display()
                );
            }
            fs::remove_file(&path).with_context(|| format!("cannot replace {}", path.display()))?;
        }
        write_atomically(&names.recipe(), recipe.as_bytes())
            .with_context(|| format!("cannot write {}", names.recipe().display()))
    }

    /// Encodes the frames, and removes them once the video is whole.
    fn encode(&self, names: &Names, frames: u32) -> Result<()> {
        let unfinished =
            names.folder.join("unfinished").with_extension(self.output.extension().unwrap_or_default());
        let colours = "pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709,format=yuv420p";
        let encoded = ffmpeg()
            .current_dir(&names.folder)
            .args(["-loglevel", "error", "-y", "-framerate", &self.script.fps.to_string()])
            .args([
                "-i",
                &format!("{}%0{}d{}", names.before, names.digits, names.after),
                "-frames:v",
                &frames.to_string(),
            ])
            .args([
                "-vf",
                colours,
                "-colorspace",
                "bt709",
                "-color_primaries",
                "bt709",
                "-color_trc",
                "bt709",
                "-crf",
                "16",
            ])
            .arg(unfinished.file_name().unwrap_or_default())
            .output()?;
        let complaint = String::from_utf8_lossy(&encoded.stderr);
        ensure!(
            encoded.status.success(),
            "ffmpeg failed, and the frames stay in {}: {}",
            names.folder.display(),
            complaint.trim()
        );
        fs::rename(&unfinished, &self.output)
            .with_context(|| format!("cannot write {}", self.output.display()))?;
        (0..frames).map(|frame| names.frame(frame)).chain([names.recipe()]).try_for_each(fs::remove_file)?;
        // The folder stays if anything else was put in it.
        let _ = fs::remove_dir(&names.folder);
        Ok(())
    }
}

fn ffmpeg() -> Command {
    let mut command = Command::new("ffmpeg");
    command.stdin(Stdio::null());
    command
}

/// A bar on standard error that counts `things` and shows the time left.
pub fn progress_bar(things: &str) -> ProgressBar {
    let style =
        ProgressStyle::with_template(&format!("{{bar:40}} {things} {{pos}} of {{len}}, {{eta}} left"));
    ProgressBar::no_length().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

/// The names of a film's frames.
struct Names {
    folder: PathBuf,
    before: String,
    digits: usize,
    after: String,
}

impl Names {
    fn new(path: &Path) -> Self {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let (before, digits, after) = match name.split_once('#') {
            Some((before, rest)) => {
                let after = rest.trim_start_matches('#');
                (before.to_owned(), 1 + rest.len() - after.len(), after)
            }
            None => {
                let (stem, extension) = name.split_at(name.rfind('.').unwrap_or(name.len()));
                (format!("{stem}-"), 5, extension)
            }
        };
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        Self { folder: folder.to_owned(), before, digits, after: after.to_owned() }
    }

    fn frame(&self, number: u32) -> PathBuf {
        self.folder.join(format!("{}{number:0digits$}{}", self.before, self.after, digits = self.digits))
    }

    fn pattern(&self) -> PathBuf {
        self.folder.join(format!("{}{}{}", self.before, "#".repeat(self.digits), self.after))
    }

    fn recipe(&self) -> PathBuf {
        self.folder.join(format!("{}film{}.toml", self.before, self.after))
    }
}
