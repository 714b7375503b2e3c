//! The part of the show that a film covers, played step by step.

use std::collections::BTreeSet;
use std::ops::Range;

use anyhow::{Result, ensure};

use super::frame_rate::FrameRate;
use crate::app::Show;
use crate::grid::{GridWeights, Node};
use crate::settings::Settings;
use crate::spacetime::Reach;

/// The show advances in steps no longer than this, whatever the frame rate.
pub(super) const LONGEST_STEP: f64 = 1.0 / 30.0;

/// Which part of the show a film covers, and at what rate.
#[derive(Clone, Copy)]
pub struct FilmTimeline {
    /// The tour, or else a flight from the settings' start.
    pub tour: bool,
    /// Where to start and stop, in seconds. A tour stops at its end at the latest.
    pub from: f64,
    pub until: f64,
    pub rate: FrameRate,
}

/// The show at one instant of a film, or before its start.
pub(super) struct FilmStep<'a> {
    pub show: &'a Show,
    /// From now until the next step, counted from the film's start.
    pub seconds: Range<f64>,
    /// The number of the frame that is taken now, if one is.
    pub frame: Option<u32>,
}

impl FilmTimeline {
    pub fn whole_tour(frames_per_second: u32) -> Self {
        Self { tour: true, from: 0.0, until: f64::INFINITY, rate: FrameRate::whole(frames_per_second) }
    }

    /// The film's frames, as they would be numbered from the start of `show`.
    pub(super) fn frames(&self, show: &Show) -> Result<Range<u32>> {
        let duration = show.tour.duration();
        ensure!(
            !self.tour || duration > 0.0,
            "there is no tour; set tour.file to \"builtin\" or to a tour's file"
        );
        let until = if self.tour { self.until.min(duration) } else { self.until };
        let [first, end] =
            [self.from, until].map(|seconds| (seconds * self.rate.per_second()).round() as u32);
        ensure!(
            first < end,
            "the film would have no frames: it starts at {} s and ends at {until} s",
            self.from
        );
        Ok(first..end)
    }

    /// Plays a new `show` from its start to the film's end, and calls `visit` before each step.
    pub(super) fn play(&self, mut show: Show, mut visit: impl FnMut(FilmStep) -> Result<()>) -> Result<()> {
        let (frames, fps) = (self.frames(&show)?, self.rate.per_second());
        if self.tour {
            show.play_from(0.0);
        }
        let steps = (1.0 / (fps * LONGEST_STEP)).ceil();
        for frame in 0..frames.end {
            let time =
                |step: u32| (f64::from(frame) - f64::from(frames.start) + f64::from(step) / steps) / fps;
            for step in 0..steps as u32 {
                let frame = frame.checked_sub(frames.start).filter(|_| step == 0);
                visit(FilmStep { show: &show, seconds: time(step)..time(step + 1), frame })?;
                show.step(1.0 / (fps * steps), &Default::default(), 0.0, &|_, _| true);
            }
        }
        Ok(())
    }

    /// Every grid that playing the show asks for.
    pub fn grids(&self, settings: &Settings) -> Result<BTreeSet<(Node, Reach)>> {
        let mut grids = BTreeSet::new();
        self.play(Show::new(settings.clone())?, |step| {
            for (station, reach) in step.frame.map(|_| step.show.wanted()).unwrap_or_default() {
                grids.extend(GridWeights::at(station).nodes().map(|node| (node, reach)));
            }
            Ok(())
        })?;
        Ok(grids)
    }
}
