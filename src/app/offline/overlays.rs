//! What is written over a picture in a file.

use egui::Painter;
use glam::{DQuat, DVec3};

use crate::app::{Marks, Rig, Show, ShowState};
use crate::settings::Layout;
use crate::ui::Overlay;

/// Fills an overlay for each eye that has a picture of its own: with `marks` as that eye sees them, and then `words`.
pub(super) fn compose_overlays(
    overlays: &mut Vec<Overlay>,
    (rig, head): (Rig, DQuat),
    (show, state): (&Show, &ShowState),
    marks: &Marks,
    words: impl Fn(&Painter),
) {
    let layout = if rig.layout == Layout::Anaglyph { Layout::Mono } else { rig.layout };
    let views = Rig { layout, ..rig }.views(head, state.eye_distance);
    overlays.resize_with(views.len(), Overlay::new);
    for (overlay, view) in overlays.iter_mut().zip(&views) {
        overlay.compose(view.size, Default::default(), |painter| {
            state.draw_marks(
                painter,
                marks,
                (view, painter.clip_rect(), DVec3::ZERO),
                (&show.captions, &[show.language()]),
            );
            words(painter);
        });
    }
}
