//! Making a video of a film's frames, with ffmpeg.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use glam::UVec2;
use image::RgbImage;

use super::frame_files::FrameFiles;
use super::frame_rate::FrameRate;
use super::spherical::mark_as_panorama;
use crate::settings::Layout;

/// The endings of a video's name.
pub const VIDEO_ENDINGS: [&str; 3] = ["mp4", "mkv", "mov"];
/// Even sides, and BT.709 in television's range. Newer versions of ffmpeg take the tags from the filter, and older ones
/// from the options.
const COLOUR_FILTERS: &str = "pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709:out_range=tv";
const TAG_FILTER: &str = "setparams=range=tv:colorspace=bt709:color_primaries=bt709:color_trc=bt709";
const TAG_OPTIONS: &str = "-color_range tv -colorspace bt709 -color_primaries bt709 -color_trc bt709";
const SOUND_OPTIONS: &str = "-c:a aac -b:a 192k";
const TRIAL_SIZE: UVec2 = UVec2::splat(64);

/// The encoders whose settings for a good picture are known here.
#[derive(Clone, Copy, Debug, Default, PartialEq, ValueEnum)]
pub enum Encoder {
    /// H.264, which every player takes
    #[default]
    Libx264,
    /// H.265, which is smaller, and which more players take above 4096 pixels
    Libx265,
    /// ProRes 422 HQ, for editing; only in .mov and .mkv
    #[value(name = "prores_ks")]
    ProresKs,
}

impl Encoder {
    /// ffmpeg's name for it, its pixel format, and its options.
    fn settings(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Libx264 => ("libx264", "yuv420p", "-crf 16"),
            Self::Libx265 => ("libx265", "yuv420p", "-crf 18 -tag:v hvc1 -x265-params log-level=error"),
            Self::ProresKs => ("prores_ks", "yuv422p10le", "-profile:v 3"),
        }
    }

    fn add_to(self, command: &mut Command) {
        let (name, pixel_format, options) = self.settings();
        command.args(["-vf", &format!("{COLOUR_FILTERS},format={pixel_format},{TAG_FILTER}"), "-c:v", name]);
        command.args(options.split(' ')).args(TAG_OPTIONS.split(' '));
    }

    /// Fails now, rather than after the last frame, if the video at `path` cannot be made with this.
    pub fn check(self, path: &Path) -> Result<()> {
        let listed = ffmpeg().arg("-encoders").output().ok();
        let listed =
            listed.context("a video needs ffmpeg; install it, or name a .png to get numbered frames")?;
        let listed = String::from_utf8_lossy(&listed.stdout);
        let names = Self::value_variants().iter().map(|encoder| encoder.settings().0);
        let offered =
            Vec::from_iter(names.filter(|name| listed.split_whitespace().any(|word| word == *name)));
        let (name, ..) = self.settings();
        let others = if offered.is_empty() {
            String::new()
        } else {
            format!("choose --encoder {}, ", offered.join(" or "))
        };
        ensure!(
            offered.contains(&name),
            "this ffmpeg has no {name} encoder; install a full ffmpeg, {others}or name a .png to get numbered frames"
        );
        let scratch = tempfile::tempdir()?;
        RgbImage::new(TRIAL_SIZE.x, TRIAL_SIZE.y).save(scratch.path().join("trial.png"))?;
        let mut trial = ffmpeg();
        self.add_to(trial.current_dir(scratch.path()).args(["-i", "trial.png"]));
        run(trial.arg(Path::new("trial").with_extension(path.extension().unwrap_or_default()))).with_context(
            || {
                format!(
                    "ffmpeg cannot make {} with {name}; choose another ending or --encoder",
                    path.display()
                )
            },
        )
    }
}

/// What goes into a video.
pub(super) struct Video<'a> {
    pub frames: u32,
    pub rate: FrameRate,
    pub encoder: Encoder,
    /// How the eyes lie, if it is a panorama.
    pub panorama: Option<Layout>,
    /// A file in the frames' folder.
    pub sound: Option<&'a Path>,
    pub credits: Option<&'a str>,
}

impl Video<'_> {
    /// Encodes the frames as the video at `path` is to be, and gives the file in their folder that holds it.
    pub fn encode(&self, files: &FrameFiles, path: &Path) -> Result<PathBuf> {
        let ([name, marked], folder) = (unfinished_names(path), files.folder());
        let made = self.make(files, &name, &marked);
        made.with_context(|| format!("ffmpeg failed, and the frames stay in {}", folder.display()))?;
        Ok(folder.join(name))
    }

    fn make(&self, files: &FrameFiles, name: &str, marked: &str) -> Result<()> {
        let Some(layout) = self.panorama else { return self.run_encoder(files, name) };
        self.run_encoder(files, marked)?;
        mark_as_panorama(&files.folder().join(marked), layout)
            .context("its video cannot be marked as a panorama")?;
        if marked != name {
            run(ffmpeg().current_dir(files.folder()).args(["-i", marked, "-c", "copy", name]))?;
            fs::remove_file(files.folder().join(marked))?;
        }
        Ok(())
    }

    fn run_encoder(&self, files: &FrameFiles, name: &str) -> Result<()> {
        let mut command = ffmpeg();
        command.current_dir(files.folder()).args([
            "-framerate",
            &self.rate.to_string(),
            "-i",
            &files.printf_pattern(),
        ]);
        if let Some(name) = self.sound.and_then(Path::file_name) {
            command.arg("-i").arg(name).args(SOUND_OPTIONS.split(' '));
        }
        if let Some(credits) = self.credits {
            command.args(["-metadata", &format!("comment={}", credits.replace('\n', "; "))]);
        }
        if !name.ends_with(".mkv") {
            command.args(["-movflags", "+write_colr"]);
        }
        // A longer film may have left more frames. `-frames:v` would cut the sound short too.
        self.encoder
            .add_to(command.args(["-t", &format!("{:.6}", f64::from(self.frames) / self.rate.per_second())]));
        run(command.arg(name))
    }
}

/// The name in the frames' folder of the video for `path` until it is whole, and that of the file that is marked as a
/// panorama. Those marks are written into a MOV or an MP4. ffmpeg carries them over from there to Matroska.
pub(super) fn unfinished_names(path: &Path) -> [String; 2] {
    let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    [ending.as_str(), if ending == "mkv" { "mov" } else { &ending }]
        .map(|ending| format!("unfinished.{ending}"))
}

fn ffmpeg() -> Command {
    let mut command = Command::new("ffmpeg");
    command.stdin(Stdio::null()).args(["-hide_banner", "-loglevel", "error", "-y"]);
    command
}

fn run(command: &mut Command) -> Result<()> {
    let outcome = command.output()?;
    ensure!(outcome.status.success(), "{}", String::from_utf8_lossy(&outcome.stderr).trim());
    Ok(())
}
