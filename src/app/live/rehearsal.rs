//! Unseen frames that compile pipelines before the show needs them, when a pause would be felt.

use std::time::Instant;

use anyhow::Result;
use glam::{DQuat, UVec2};

use super::easel::Easel;
use crate::app::Rig;
use crate::flight::Flight;
use crate::gpu::{Format, Image, Rect, Shape, Start};
use crate::grid::Supply;
use crate::render::{Scene, Tint, grid_reach};
use crate::settings::{Layout, LensModel, Settings};
use crate::spacetime::{Reach, Station};

const SIZE: UVec2 = UVec2::splat(64);

/// The looks that the tour and the panel reach. The default has none.
#[derive(Default)]
pub struct Rehearsal {
    looks: Vec<Settings>,
    grids: Vec<(Station, Reach)>,
}

impl Rehearsal {
    /// The variations on `base`, likeliest first.
    pub fn of(base: &Settings) -> Self {
        let (kerr, none) = (LensModel::Kerr, LensModel::None);
        let lenses = [(kerr, true, 0.0), (none, false, 0.0), (kerr, false, 0.0), (kerr, false, 0.5)];
        let varied = lenses.map(|(model, disc, wipe)| {
            let mut look = base.clone();
            (look.lens.model, look.disc.enabled, look.lens.wipe) = (model, disc, wipe);
            look
        });
        let looks: Vec<_> =
            [base.clone()].into_iter().chain(varied).filter(|look| look.check().is_ok()).collect();
        let grids =
            looks.iter().filter_map(|look| Some((Flight::new(look).pose().station, grid_reach(look)?)));
        Self { grids: grids.collect(), looks }
    }

    /// The grids that it draws from. They stay wanted, so that a later device can rehearse with no wait.
    pub fn grids(&self) -> impl Iterator<Item = (Station, Reach)> {
        self.grids.iter().copied()
    }

    /// Draws each look whose grids are there, until `deadline`.
    pub fn perform(&self, easel: &mut Easel, supply: &Supply, deadline: Instant) -> Result<()> {
        let Easel { frames, renderer, gpu, .. } = easel;
        let target = |format| Image::attachment(gpu, "rehearsal", Shape::flat(format, SIZE));
        let targets = [target(Format::R8G8B8A8_SRGB)?, target(Format::B8G8R8A8_SRGB)?];
        for (look, bloom) in self.looks.iter().flat_map(|look| [(look, true), (look, false)]) {
            let mut look = look.clone();
            look.effects.bloom = bloom;
            let scene = Scene::still(&look, Flight::new(&look).pose());
            let is_ready = grid_reach(&look).is_none_or(|reach| supply.is_ready(scene.pose.station, reach));
            if !is_ready || Instant::now() > deadline {
                continue;
            }
            // Eyes apart and eyes together run different pipelines.
            let rig = Rig::pinhole(&look.camera, SIZE);
            let views = [Layout::SideBySide, Layout::Mono].map(|layout| Rig { layout, ..rig });
            let views = views.map(|rig| rig.views(DQuat::IDENTITY, 1.0)).concat();
            frames.submit(None, |recorder| {
                renderer.light(recorder, &scene, &views, supply)?;
                recorder.pass(c"present");
                targets.iter().try_for_each(|target| {
                    recorder.draw(target, Start::Clear, None, |canvas| {
                        renderer.present(canvas, target, 0, Rect::whole(SIZE), Tint::Full)
                    })
                })
            })?;
        }
        frames.finish()
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::gpu::Gpu;

    #[test]
    fn every_look_is_drawn_in_time_and_none_after_it() {
        let (rehearsal, mut supply) = (Rehearsal::of(&Settings::default()), Supply::in_foreground().unwrap());
        rehearsal.grids().for_each(|(station, reach)| supply.wait_for(station, reach).unwrap());
        let mut easel = Easel::new(&Gpu::headless().unwrap()).unwrap();
        let presented = |easel: &Easel| easel.frames.times().0.iter().any(|(pass, _)| *pass == "present");
        rehearsal.perform(&mut easel, &supply, Instant::now()).unwrap();
        assert!(!presented(&easel));
        rehearsal.perform(&mut easel, &supply, Instant::now() + Duration::from_secs(3600)).unwrap();
        assert!(presented(&easel) && rehearsal.looks.len() == 5);
    }
}
