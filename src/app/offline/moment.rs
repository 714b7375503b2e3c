//! One picture of the tour, as its film would have it.

use anyhow::{Result, ensure};

use super::OfflineRenderer;
use super::edition::{Edition, FramePainter};
use super::film::Film;
use super::timeline::{FilmStep, LONGEST_STEP};
use crate::app::Show;
use crate::display::Encoding;
use crate::files::check_writable;
use crate::settings::Settings;

/// More than the rounding in a sum of steps, in seconds.
const ROUNDING: f64 = 1e-6;

impl Film {
    /// Saves the picture at `seconds` into the tour under the output's own name, and nothing else.
    pub fn save_moment(&self, settings: &Settings, seconds: f64) -> Result<()> {
        let encoding = Encoding::of(&self.output)?;
        self.inputs.check_output("the picture", &self.output, "-o")?;
        check_writable(&self.output)?;
        let mut show = Show::new(settings.clone())?;
        let length = show.tour.duration();
        ensure!(length > 0.0, "there is no tour; set tour.file to \"builtin\" or to a tour's file");
        ensure!(
            seconds < length,
            "--at {seconds} is not within the tour, which ends at {length} s; give less"
        );
        let edition = Edition::current(self, show.reading());
        let mut painter = FramePainter::new(self, &edition, &show, encoding)?;

        // Rounding must not leave the show just short of a chapter or a caption that starts now.
        let words_at = |seconds| show.tour.at(seconds).map(|moment| (moment.chapter, moment.caption));
        let goal = seconds + if words_at(seconds - ROUNDING) == words_at(seconds) { 0.0 } else { ROUNDING };
        let steps = ((goal + 0.5 * ROUNDING) / LONGEST_STEP).floor();
        // The odd step comes first, so that the last is as long as a film's, and leaves the same trails.
        let odd_step = Some(goal - steps * LONGEST_STEP).filter(|&step| step > 0.5 * ROUNDING);
        show.play_from(0.0);
        for dt in odd_step.into_iter().chain(std::iter::repeat_n(LONGEST_STEP, steps as usize)) {
            show.step(dt, &Default::default(), 0.0, &|_, _| true);
        }
        let step = FilmStep { show: &show, seconds: seconds..seconds + LONGEST_STEP, frame: None };
        painter.paint(&mut OfflineRenderer::open(settings)?, &step)?.save(&self.output)
    }
}
