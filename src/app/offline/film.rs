//! Films: a tour or a flight as numbered frames, which an interrupted run takes up again.

use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use egui::Painter;
use glam::{DQuat, DVec3};
use indicatif::{ProgressBar, ProgressStyle};

use super::frame_files::FrameFiles;
use super::frame_rate::FrameRate;
use super::recipe::Ingredients;
use super::soundtrack::{check_length, write_soundtrack};
use super::subtitles::subtitles;
use super::timeline::{FilmStep, FilmTimeline};
use super::video::{Encoder, VIDEO_ENDINGS, Video};
use super::{OfflineRenderer, PictureSpec};
use crate::app::{Rig, Show};
use crate::display::Encoding;
use crate::exhibit::Shipped;
use crate::files::{cannot_write, check_writable, write_atomically};
use crate::render::{Warp, WarpMesh};
use crate::settings::{Disc, Projection, Settings};
use crate::ui::{CaptionCard, Overlay, Writer, draw_credits};

/// The credits stay on the picture for this long from a film's start.
const CREDIT_SECONDS: f64 = 6.0;

/// A film to be rendered.
pub struct Film {
    pub script: FilmTimeline,
    pub rig: Rig,
    pub supersample: u32,
    pub captions: bool,
    /// A video, or the name that the frames' numbers go into: in place of `#`s, or else at its end.
    pub output: PathBuf,
}

/// The rest of what `kerrscope render` can ask of a film.
pub(crate) struct FilmOptions {
    /// In place of the timeline's whole `fps`.
    pub rate: FrameRate,
    /// Replaces the frames that are there.
    pub restart: bool,
    pub encoder: Encoder,
    /// With one, the rig's size is the projector's.
    pub warp: Option<Arc<WarpMesh>>,
    /// Renders only the frames of these numbers, and makes nothing else.
    pub share: Option<RangeInclusive<u32>>,
}

/// What one film shows. A film that release 0.1.0 began is finished as that release would have.
struct Edition {
    settings: Settings,
    shipped: Shipped,
    /// The credits, if they are drawn on the picture.
    drawn_credits: Option<String>,
}

impl Edition {
    fn new_show(&self) -> Result<Show> {
        Show::with_shipped(self.settings.clone(), self.shipped)
    }
}

impl Film {
    /// Whether a file's name asks for a video.
    pub fn is_video(path: &Path) -> bool {
        path.extension()
            .is_some_and(|ending| VIDEO_ENDINGS.iter().any(|video| ending.eq_ignore_ascii_case(video)))
    }

    /// Renders the frames that are missing, or with `restart` all of them. Returns where the film is.
    pub fn make(&self, settings: &Settings, restart: bool) -> Result<PathBuf> {
        let rate = FrameRate::whole(self.script.fps);
        self.make_with(
            settings,
            &FilmOptions { rate, restart, encoder: Encoder::default(), warp: None, share: None },
        )
    }

    /// How many frames the whole film has.
    pub(crate) fn count_frames(&self, settings: &Settings, rate: FrameRate) -> Result<usize> {
        Ok(self.script.frames(rate, &Show::new(settings.clone())?)?.len())
    }

    pub(crate) fn make_with(&self, settings: &Settings, options: &FilmOptions) -> Result<PathBuf> {
        let is_video = Self::is_video(&self.output);
        let files = FrameFiles::new(&if is_video {
            self.output.with_extension("frames").join("frame.png")
        } else {
            self.output.clone()
        });
        Encoding::of(&files.frame(0)).or_else(|_| Encoding::of(&self.output))?;
        if is_video && options.share.is_none() {
            check_writable(&self.output)?;
            options.encoder.check(&self.output)?;
        }
        files.make_folder()?;
        let lock = files.lock(options.share.is_some());
        let job = Job { film: self, options, edition: self.edition(settings, &files, options)?, files };
        if let Some(share) = options.share.clone() {
            return job.make_share(share);
        }
        let made = job.make_whole()?;
        drop(lock);
        if is_video {
            // The folder stays if anything else was put in it.
            let _ = std::fs::remove_dir(job.files.folder());
        }
        Ok(made)
    }

    fn edition(&self, settings: &Settings, files: &FrameFiles, options: &FilmOptions) -> Result<Edition> {
        let flat = Settings { disc: Disc { thickness: 0.0, ..settings.disc.clone() }, ..settings.clone() };
        let first = Edition { settings: flat, shipped: Shipped::FIRST_RELEASE, drawn_credits: None };
        let may_be_first = settings.disc.thickness == Settings::default().disc.thickness && !options.restart;
        if may_be_first && self.recipe(&first, options).is_ok_and(|recipe| files.follow(recipe)) {
            tracing::warn!(
                "this film was begun by release 0.1.0, and keeps its flat disc and its tour; add --restart to renew them"
            );
            return Ok(first);
        }
        // Bare frames are for further work, so their credits go in a file beside them.
        let is_finished = self.captions || Self::is_video(&self.output);
        let drawn_credits = self.credits(&Show::new(settings.clone())?).filter(|_| is_finished);
        Ok(Edition { settings: settings.clone(), shipped: Shipped::CURRENT, drawn_credits })
    }

    fn credits(&self, show: &Show) -> Option<String> {
        show.reading().credits(self.script.tour.then_some(show.language()).as_slice())
    }

    fn recipe(&self, edition: &Edition, options: &FilmOptions) -> Result<u32> {
        let Self { script: timeline, rig, supersample, captions: draws_captions, .. } = *self;
        let (show, credits) = (&edition.new_show()?, edition.drawn_credits.as_deref());
        let (rate, warp) = (options.rate, options.warp.as_deref());
        Ingredients { show, timeline, rate, rig, warp, supersample, draws_captions, credits }.recipe()
    }
}

/// One run's work on a film.
struct Job<'a> {
    film: &'a Film,
    options: &'a FilmOptions,
    edition: Edition,
    files: FrameFiles,
}

impl Job<'_> {
    fn make_share(&self, share: RangeInclusive<u32>) -> Result<PathBuf> {
        let count = self.film.script.frames(self.options.rate, &self.edition.new_show()?)?.len() as u32;
        ensure!(
            *share.start() < count,
            "--frames starts at {}, but this film's frames are 0-{}",
            share.start(),
            count - 1
        );
        let mut renderer = OfflineRenderer::open(&self.edition.settings)?;
        self.files.claim_share(self.film.recipe(&self.edition, self.options)?, count)?;
        self.render_frames(&mut renderer, *share.start()..count.min(share.end().saturating_add(1)))?;
        Ok(self.files.pattern())
    }

    fn make_whole(&self) -> Result<PathBuf> {
        let Self { film, options: &FilmOptions { rate, restart, encoder, .. }, ref edition, ref files } =
            *self;
        let show = edition.new_show()?;
        let frames = film.script.frames(rate, &show)?;
        let (count, seconds) = (
            frames.len() as u32,
            f64::from(frames.start) / rate.per_second()..f64::from(frames.end) / rate.per_second(),
        );
        let sound = edition.settings.sound.enabled.then(|| files.beside("sound.wav"));
        if sound.is_some() {
            check_length(seconds.end - seconds.start)?;
        }
        let recipe = film.recipe(edition, self.options)?;
        // The machine that finishes a farm's film needs no GPU.
        let is_rendered =
            !restart && files.follow(recipe) && (0..count).all(|frame| files.frame(frame).exists());
        let renderer = (!is_rendered).then(|| OfflineRenderer::open(&edition.settings)).transpose()?;
        files.claim(recipe, count, restart)?;
        if let Some(path) = &sound {
            write_soundtrack(&film.script, rate, edition.new_show()?, path)?;
        }
        renderer.map_or(Ok(()), |mut renderer| self.render_frames(&mut renderer, 0..count))?;

        let credits = film.credits(&show);
        if !Film::is_video(&film.output) {
            self.write_subtitles(&show, seconds, &files.beside("subtitles.srt"))?;
            credits.map_or(Ok(()), |credits| write_text(&files.beside("credits.txt"), &(credits + "\n")))?;
            return Ok(files.pattern());
        }
        self.write_subtitles(&show, seconds, &film.output.with_extension("srt"))?;
        let panorama = (film.rig.projection == Projection::Equirect).then_some(film.rig.layout);
        let video = Video {
            frames: count,
            rate,
            encoder,
            panorama,
            sound: sound.as_deref(),
            credits: credits.as_deref(),
        };
        video.encode(files, &film.output).map(|()| film.output.clone())
    }

    /// Renders those of the `wanted` frames that are missing. The show is always played from its start, so a frame is
    /// the same whichever run renders it.
    fn render_frames(&self, renderer: &mut OfflineRenderer, wanted: Range<u32>) -> Result<()> {
        let (Self { film, files, .. }, encoding) = (self, Encoding::of(&self.files.frame(0))?);
        let (mut overlay, bar) = (Overlay::new(), progress_bar("frame"));
        let mut warp = self.options.warp.clone().map(Warp::new);
        let written_on = if warp.is_some() { film.rig.dome_master() } else { film.rig };
        bar.set_length(wanted.len() as u64);
        film.script.play(
            self.options.rate,
            self.edition.new_show()?,
            |FilmStep { show, seconds, frame }| {
                let Some(frame) = frame.filter(|frame| wanted.contains(frame)) else { return Ok(()) };
                let done = frame - wanted.start + 1;
                // A frame appears under its name only once it is whole.
                if files.frame(frame).exists() {
                    bar.set_position(done.into());
                    bar.reset_eta();
                    return Ok(());
                }
                // A flight begins with the very picture that a still would be.
                let facing = if film.script.tour { show.facing() } else { DQuat::IDENTITY };
                let head = facing * Rig::aim(&show.settings().camera);
                let rig = Rig { field: show.settings().camera.fov_deg.to_radians(), ..film.rig };
                let spec = PictureSpec { rig, head, supersample: film.supersample, encoding };
                let credits =
                    self.edition.drawn_credits.as_deref().filter(|_| seconds.start < CREDIT_SECONDS);
                overlay.compose(written_on.size, Default::default(), |painter| {
                    self.draw_words(painter, &written_on, show, credits)
                });
                let scene = show.scene(show.settings());
                renderer.renderer.set_props(show.props(head, head * DVec3::NEG_Z));
                renderer
                    .render(scene.as_ref(), &spec, &mut overlay, warp.as_mut())?
                    .save(&files.frame(frame))?;
                bar.set_position(done.into());
                if bar.is_hidden() {
                    tracing::info!(
                        "frame {done} of {}, {} left",
                        wanted.len(),
                        indicatif::HumanDuration(bar.eta())
                    );
                }
                Ok(())
            },
        )?;
        bar.finish_and_clear();
        Ok(())
    }

    fn draw_words(&self, painter: &Painter, rig: &Rig, show: &Show, credits: Option<&str>) {
        let (writer, picture) = (Writer::new(painter, show.language()), painter.clip_rect());
        if self.film.captions {
            let (room, anchor) = CaptionCard::room_on(picture, rig.projection, rig.tilt);
            show.placard(false, false).write(&writer, None, room, anchor);
        }
        if let Some(credits) = credits {
            draw_credits(&writer, credits, picture, rig.projection);
        }
    }

    fn write_subtitles(&self, show: &Show, seconds: Range<f64>, path: &Path) -> Result<()> {
        let text = subtitles(show.reading(), seconds);
        if self.film.script.tour && !text.is_empty() { write_text(path, &text) } else { Ok(()) }
    }
}

fn write_text(path: &Path, text: &str) -> Result<()> {
    write_atomically(path, text.as_bytes()).with_context(|| cannot_write(path))
}

/// A bar on standard error that counts `things` and shows the time left.
pub fn progress_bar(things: &str) -> ProgressBar {
    let style =
        ProgressStyle::with_template(&format!("{{bar:40}} {things} {{pos}} of {{len}}, {{eta}} left"));
    ProgressBar::no_length().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}
