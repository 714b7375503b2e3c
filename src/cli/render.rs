//! `kerrscope render`.

use std::io::Write;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, ensure};
use clap::Args;
use glam::UVec2;

use super::arguments::{parse_size, within};
use crate::app::offline::{Encoder, FrameRate, MOST_SUPERSAMPLING, StillOptions, Viewer};
use crate::app::{Film, FilmTimeline, Rig, inputs};
use crate::render::WarpMesh;
use crate::settings::{Layout, Projection, Settings};
use crate::ui::font_files;

#[derive(Args)]
pub struct Options {
    /// A .png or .jpg to look at, a .exr of linear light, or a .mp4, .mkv or .mov; frame numbers replace any #s
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The size of one eye's picture [default: 1920x1080, 4096x2048 or 2048x2048, by projection]
    #[arg(long, value_name = "WxH", value_parser = parse_size)]
    size: Option<UVec2>,
    #[arg(long, default_value = "pinhole")]
    projection: Projection,
    /// The left eye goes left, on top, or in red
    #[arg(long, default_value = "mono")]
    stereo: Layout,
    /// How far above a dome's front edge straight ahead lies; 90 puts it at the zenith
    #[arg(long, value_name = "DEGREES", default_value_t = Rig::USUAL_TILT, value_parser = within(-90.0, 180.0), allow_negative_numbers = true)]
    tilt: f64,
    /// Sends a dome's picture through a warp mesh in Paul Bourke's format; --size is then the projector's
    #[arg(long, value_name = "FILE", conflicts_with = "as_headset")]
    warp: Option<PathBuf>,
    /// Takes N by N samples in each pixel
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=i64::from(MOST_SUPERSAMPLING)))]
    supersample: u32,
    /// Shades a still as a headset's eye is shaded at the best quality: with the live filter, and foveated
    #[arg(long, conflicts_with_all = ["supersample", "tour", "seconds"])]
    as_headset: bool,

    /// Films the tour
    #[arg(long, help_heading = "Films")]
    tour: bool,
    /// Renders one picture of the tour, this far in, under exactly the name given
    #[arg(long, value_name = "SECONDS", help_heading = "Films", requires = "tour", value_parser = within(0.0, 86_400.0))]
    #[arg(conflicts_with_all = ["seconds", "from", "restart", "frames", "count_frames"])]
    at: Option<f64>,
    /// Films this long: of the tour, or else of a flight from the settings' start
    #[arg(long, value_name = "N", help_heading = "Films", value_parser = within(0.001, 86_400.0))]
    seconds: Option<f64>,
    /// Starts this far in
    #[arg(long, value_name = "SECONDS", help_heading = "Films", default_value_t = 0.0, value_parser = within(0.0, 86_400.0))]
    from: f64,
    /// Frames in a second, such as 30, 29.97 or 30000/1001
    #[arg(long, value_name = "RATE", help_heading = "Films", default_value = "30")]
    fps: FrameRate,
    /// ffmpeg's encoder for a video
    #[arg(long, help_heading = "Films", default_value = "libx264")]
    encoder: Encoder,
    /// Draws the tour's captions, labels and pictures
    #[arg(long, help_heading = "Films", requires = "tour")]
    captions: bool,
    /// Replaces the frames, video, sound, subtitles and credits that are there, instead of going on
    #[arg(long, help_heading = "Films")]
    restart: bool,
    /// Renders only these frames, counted from 0, with both ends included. The command without it finishes the film
    #[arg(long, value_name = "A-B", help_heading = "Farms", value_parser = parse_share, conflicts_with = "restart")]
    frames: Option<RangeInclusive<u32>>,
    /// Prints how many frames the film has, and renders none
    #[arg(long, help_heading = "Farms")]
    count_frames: bool,
}

fn parse_share(text: &str) -> Result<RangeInclusive<u32>, String> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let share = first.trim().parse().ok().zip(last.trim().parse().ok()).map(|(first, last)| first..=last);
    share
        .filter(|share| !share.is_empty())
        .ok_or("write FIRST-LAST, such as 0-99, with the lower number first".into())
}

impl Options {
    fn rig(&self, settings: &Settings) -> Result<Rig> {
        ensure!(
            self.warp.is_none() || self.projection != Projection::Equirect,
            "a warp mesh takes a dome's picture: leave out --projection, or --warp"
        );
        let size = self.size.unwrap_or(match self.projection {
            Projection::Equirect => UVec2::new(4096, 2048),
            Projection::Fisheye if self.warp.is_none() => UVec2::splat(2048),
            _ => UVec2::new(1920, 1080),
        });
        let projection = if self.warp.is_some() { Projection::Fisheye } else { self.projection };
        Ok(Rig {
            projection,
            layout: self.stereo,
            tilt: self.tilt.to_radians(),
            ..Rig::pinhole(&settings.camera, size)
        })
    }
}

pub fn execute(options: &Options, settings: &Settings, config: Option<&Path>) -> Result<()> {
    let mut inputs = inputs(settings, config);
    inputs.add("the warp mesh", &options.warp);
    let (rig, warp) =
        (options.rig(settings)?, options.warp.as_deref().map(WarpMesh::load).transpose()?.map(Arc::new));
    if let Some(notice) = warp.as_ref().and_then(|mesh| mesh.misfit(rig.size)) {
        tracing::warn!("{notice}");
    }
    let Options { tour, from, fps: rate, supersample, captions, restart, encoder, ref output, .. } = *options;
    if tour || options.seconds.is_some() {
        let until = from + options.seconds.unwrap_or(f64::INFINITY);
        let (timeline, output) = (FilmTimeline { tour, from, until, rate }, output.clone());
        let (share, fonts) = (options.frames.clone(), font_files(config));
        let film = Film {
            timeline,
            rig,
            supersample,
            captions,
            output,
            restart,
            encoder,
            warp,
            share,
            fonts,
            inputs,
        };
        if let Some(seconds) = options.at {
            ensure!(!Film::is_video(&film.output), "--at gives one picture: name a .png, .jpg or .exr");
            return film.save_moment(settings, seconds).and_then(|()| announce(&film.output));
        }
        if options.count_frames {
            return Ok(writeln!(std::io::stdout(), "{}", film.count_frames(settings)?)?);
        }
        return announce(&film.make(settings)?);
    }
    ensure!(
        !Film::is_video(output) && from == 0.0 && options.frames.is_none() && !options.count_frames,
        "{} is a film: add --tour, or --seconds N for a flight",
        output.display()
    );
    ensure!(
        !options.as_headset || rig.projection == Projection::Pinhole,
        "a headset's eye is a pinhole: leave out --projection, or --as-headset"
    );
    let viewer = if options.as_headset { Viewer::Wearer } else { Viewer::File };
    StillOptions { viewer, supersample, warp }.save(settings, rig, output, &inputs)?;
    announce(output)
}

/// Renders the settings' start to a file, and prints its name.
pub fn still(settings: &Settings, rig: Rig, supersample: u32, path: &Path) -> Result<()> {
    StillOptions::plain(supersample).save(settings, rig, path, &inputs(settings, None))?;
    announce(path)
}

fn announce(path: &Path) -> Result<()> {
    Ok(writeln!(std::io::stdout(), "{}", path.display())?)
}
