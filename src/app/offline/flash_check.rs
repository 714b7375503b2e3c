//! Plays a show into the test for harmful flashing.

use std::ops::Range;

use anyhow::Result;
use glam::{DVec3, UVec2};

use super::overlays::compose_overlays;
use super::{FilmTimeline, OfflineRenderer, PictureSpec, Viewer, progress_bar};
use crate::app::{Pictures, Rig, Show};
use crate::display::Encoding;
use crate::exhibit::{FlashTest, Flashing};
use crate::settings::{Projection, Settings};
use crate::ui::Overlay;

/// One pixel for each degree. A field of the test then has 78 of them.
const SIZE: UVec2 = UVec2::new(360, 180);
/// Single stars are far too small to count, and take most of a small frame's time. Only the brightest are drawn.
const MOST_STARS: u32 = 300;

/// Draws all that a visitor could look at, with the tour's pictures and labels, and tests it.
pub struct FlashCheck {
    renderer: OfflineRenderer,
    pictures: Pictures,
    overlays: Vec<Overlay>,
    test: FlashTest,
}

/// What the test has found in a tour.
#[derive(Default)]
pub struct TourFlashes {
    pub worst: Flashing,
    /// Each stretch of seconds that fails, with its worst frame.
    pub failures: Vec<(Range<f64>, Flashing)>,
}

impl FlashCheck {
    pub const FRAMES_PER_SECOND: u32 = 30;

    pub fn new(show: &Show) -> Result<Self> {
        let mut settings = show.base.clone();
        settings.stars.limit = MOST_STARS;
        Ok(Self {
            renderer: OfflineRenderer::open(&settings)?,
            pictures: Pictures::load(Pictures::files(&settings, &show.tour))?,
            overlays: Vec::new(),
            test: FlashTest::new(Self::FRAMES_PER_SECOND),
        })
    }

    /// Takes the next frame from `show`.
    pub fn add(&mut self, show: &Show) -> Result<Flashing> {
        let state = show.state();
        let rig = Rig { projection: Projection::Equirect, ..Rig::pinhole(&state.settings.camera, SIZE) };
        let (head, marks) = (state.ahead(), state.marks(Some(&self.pictures)));
        compose_overlays(&mut self.overlays, (rig, head), (show, &state), &marks, |_| ());
        self.renderer.renderer.set_props(state.props(head, head * DVec3::NEG_Z));
        let (spec, scene) =
            (PictureSpec { rig, head, supersample: 1, encoding: Encoding::Display }, state.scene());
        let picture =
            self.renderer.render_for(Viewer::Audience, scene.as_ref(), &spec, &mut self.overlays, None)?;
        Ok(self.test.add(&picture.0.into_rgb8()))
    }

    /// Plays the whole tour as it is written, without the limits that only a live show has.
    pub fn tour(settings: &Settings) -> Result<TourFlashes> {
        let (show, timeline) =
            (Show::new(settings.clone())?, FilmTimeline::whole_tour(Self::FRAMES_PER_SECOND));
        let (mut check, mut found, progress) =
            (Self::new(&show)?, TourFlashes::default(), progress_bar("frame"));
        progress.set_length(timeline.frames(&show)?.len() as u64);
        timeline.play(show, |step| {
            if step.frame.is_some() {
                found.add(step.seconds.start, check.add(step.show)?);
                progress.inc(1);
            }
            Ok(())
        })?;
        progress.finish_and_clear();
        Ok(found)
    }
}

impl TourFlashes {
    fn add(&mut self, seconds: f64, flashing: Flashing) {
        let worse = |other: Flashing| if flashing > other { flashing } else { other };
        self.worst = worse(self.worst);
        // A frame is judged by the second that ends with it.
        let start = (seconds - 1.0).max(0.0);
        match self.failures.last_mut() {
            _ if !flashing.fails() => {}
            Some((stretch, worst)) if start <= stretch.end => {
                (stretch.end, *worst) = (seconds, worse(*worst))
            }
            _ => self.failures.push((start..seconds, flashing)),
        }
    }
}
