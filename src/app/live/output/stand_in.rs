//! What a headset shows while the pipelines for a new scene are compiled: the last scene, standing still.
//!
//! The head still looks round in it, so the wearer feels no stall.

use anyhow::Result;

use crate::gpu::Pipelines;
use crate::grid::GridCache;
use crate::objects::Movers;
use crate::render::{Renderer, Scene, View, grid_reach};
use crate::settings::Settings;
use crate::spacetime::Pose;

/// A scene that has been drawn.
pub struct StandIn {
    pub settings: Settings,
    pub pose: Pose,
    pub movers: Option<Movers>,
}

impl StandIn {
    /// It takes its fade and its eye distance from the scene that it stands in for.
    pub fn scene<'a>(&'a self, wanted: &Scene) -> Scene<'a> {
        Scene { settings: &self.settings, pose: self.pose, sweep: 0.0, ..*wanted }
    }
}

/// Says what can be drawn with no wait for the compiler.
pub struct Readiness<'a> {
    pub renderer: &'a Renderer,
    pub pipelines: &'a Pipelines,
    pub grids: &'a GridCache,
}

impl Readiness<'_> {
    /// Whether `scene` can be drawn in these views. If not, what it lacks is compiled next.
    pub fn request(&self, scene: &Scene, movers: Option<&Movers>, views: &[View]) -> Result<bool> {
        let recipes = self.renderer.recipes_for(scene, views, has_beacons(movers));
        let is_ready = self.pipelines.are_ready(&recipes);
        if !is_ready {
            self.pipelines.compile_next(&recipes)?;
        }
        Ok(is_ready)
    }

    /// Those of a frame's views in which `scene` can be drawn: all, or the wearer's if the audience's are of a new
    /// kind, or none.
    pub fn views_for<'v>(
        &self,
        scene: &Scene,
        movers: Option<&Movers>,
        views: &'v [View],
    ) -> Option<&'v [View]> {
        let worn = &views[..views.iter().take_while(|view| view.worn).count()];
        let is_ready = |views: &&[View]| {
            !views.is_empty()
                && self.pipelines.are_ready(&self.renderer.recipes_for(scene, views, has_beacons(movers)))
        };
        [views, worn].into_iter().filter(|_| has_grids(scene, self.grids)).find(is_ready)
    }
}

fn has_beacons(movers: Option<&Movers>) -> bool {
    movers.is_some_and(|movers| !movers.beacons().is_empty())
}

/// Whether all the grids that `scene` is drawn from have been traced.
pub fn has_grids(scene: &Scene, grids: &GridCache) -> bool {
    grid_reach(scene.settings).is_none_or(|reach| grids.is_ready(scene.pose.station, reach))
}
