//! What drawing a frame needs of the frame loop.

use std::sync::Arc;

use crate::app::live::state::World;
use crate::app::live::stats::Stats;
use crate::grid::GridCache;
use crate::render::WarpMesh;

pub struct FrameContext<'a> {
    pub world: &'a World,
    pub grids: &'a GridCache,
    pub stats: &'a mut Stats,
    /// The dome's mesh.
    pub warp: Option<&'a Arc<WarpMesh>>,
    /// The link to the guide's page, for the panel.
    pub remote_link: Option<&'a str>,
}
