//! The window's picture when it goes through a warp mesh: a dome master with its captions, and then the mesh.

use std::sync::Arc;

use anyhow::Result;
use egui::Painter;
use glam::UVec2;

use crate::app::Rig;
use crate::display::Encoding;
use crate::gpu::{Gpu, Image, Rect, Shape};
use crate::render::frame::{Region, Target};
use crate::render::{Tint, Warp, WarpMesh, WarpedPicture};
use crate::settings::Layout;
use crate::ui::Overlay;

/// No eye's master is wider than this, which bounds its memory and its time.
const LARGEST_SIDE: u32 = 4096;

pub struct WarpedDome {
    warp: Warp,
    /// One square for each eye.
    master: Image,
    /// What is written on the master.
    overlay: Overlay,
    /// The size of one eye's part of the window.
    picture: UVec2,
    /// Whether the mesh was made for another shape than that.
    is_misfit: bool,
}

impl WarpedDome {
    /// The dome for a window of `size`, with as much of the `earlier` one as still serves.
    pub fn updated(
        earlier: Option<Self>,
        gpu: &Arc<Gpu>,
        mesh: &Arc<WarpMesh>,
        layout: Layout,
        size: UVec2,
    ) -> Result<Self> {
        let eyes = Rig::arrangement(layout);
        let master_size = eyes * (size / eyes).max_element().clamp(1, LARGEST_SIDE);
        let (earlier, picture) = (earlier.filter(|dome| Arc::ptr_eq(&dome.warp.mesh, mesh)), size / eyes);
        let mut is_misfit = earlier.as_ref().is_some_and(|dome| dome.is_misfit);
        if earlier.as_ref().is_none_or(|dome| dome.picture != picture) {
            let notice = mesh.misfit(picture);
            // Once, and not at each step of dragging the window's edge.
            notice.iter().filter(|_| !is_misfit).for_each(|notice| tracing::warn!("{notice}"));
            is_misfit = notice.is_some();
        }
        if let Some(same) = earlier.filter(|dome| dome.master.size() == master_size) {
            return Ok(Self { picture, is_misfit, ..same });
        }
        let master =
            Image::attachment(gpu, "dome master", Shape::flat(Encoding::Display.format(), master_size))?;
        Ok(Self { warp: Warp::new(mesh.clone()), master, overlay: Overlay::new(), picture, is_misfit })
    }

    /// The size to shade each view at, where an unwarped dome would be shaded at `plain` to fill `area`. The master is
    /// larger than that dome, and gets the same share of its pixels.
    pub fn view_size(&self, plain: UVec2, area: Rect) -> UVec2 {
        (plain * self.master.size() / area.size).max(UVec2::ONE)
    }

    /// Replaces what is written on the master. `draw` is given its whole area.
    pub fn compose(&mut self, mut draw: impl FnMut(&Painter, Rect)) {
        let size = self.master.size();
        self.overlay.compose(size, Default::default(), |painter| draw(painter, Rect::whole(size)));
    }

    /// The master's target, and what then fills `window` from it, under `above`. The rig's views start at `first_view`.
    pub fn parts<'a>(
        &'a mut self,
        rig: &Rig,
        first_view: usize,
        window: Rect,
        above: &'a mut Overlay,
    ) -> (Target<'a>, WarpedPicture<'a>) {
        let squares = rig.panels(Rect::whole(self.master.size()));
        let regions = squares
            .iter()
            .zip(first_view..)
            .map(|(&(area, tint), view)| Region { view, area, tint })
            .collect();
        // An anaglyph's two views share one square.
        let pairs = squares
            .into_iter()
            .zip(rig.panels(window))
            .filter(|((_, tint), (area, _))| *tint != Tint::Cyan && area.size.min_element() > 0);
        let parts = pairs.map(|((square, _), (area, _))| (square, area)).collect();
        (
            Target {
                image: &self.master,
                shown: None,
                regions,
                overlay: Some(&mut self.overlay),
                depth: None,
            },
            WarpedPicture { warp: &mut self.warp, master: &self.master, parts, above: Some(above) },
        )
    }
}
