//! The headset's part of a frame: the eyes' views and the caption's layer.

use std::sync::Arc;
use std::time::Instant;

use anyhow::Result;
use egui::Align2;
use glam::Vec2;

use super::easel::{Job, Sheet};
use super::seat::Head;
use super::world::{Sensed, World};
use crate::display::{CAPTION_SIZE, CaptionRequest, Headset, Targets};
use crate::gpu::Gpu;
use crate::render::{Optics, Tint, View};
use crate::ui::{Overlay, Placard};

/// Below this many pixels across, an eye shows nothing worth the time saved.
const LEAST_EYE_WIDTH: f64 = 320.0;

/// What is kept for a headset from frame to frame.
pub struct Visor {
    overlay: Overlay,
    /// What the overlay holds.
    placard: Placard,
    visible: [Arc<[Vec2]>; 2],
}

impl Visor {
    /// With no caption yet.
    pub fn new(gpu: &Arc<Gpu>) -> Self {
        Self { overlay: Overlay::new(gpu), placard: Placard::default(), visible: Default::default() }
    }

    /// Gets ready for a frame, and says where its caption goes. That is laid out only when its words change.
    pub fn prepare(&mut self, headset: &Headset, world: &mut World) -> CaptionRequest {
        for (eye, visible) in self.visible.iter_mut().enumerate() {
            if **visible != *headset.visible_triangles(eye) {
                *visible = headset.visible_triangles(eye).into();
            }
        }
        if world.placard.is_empty() || world.seat.head().is_none() {
            return CaptionRequest::Hidden;
        }
        let changed = self.placard != world.placard;
        if changed {
            let started = Instant::now();
            self.placard = world.placard.clone();
            self.overlay.compose(CAPTION_SIZE, Default::default(), |painter| {
                // The clear rim lets the compositor filter the card's edge.
                self.placard.draw(painter, painter.clip_rect().shrink(4.0), Align2::CENTER_TOP);
            });
            world.tally.work(started.elapsed());
        }
        world.seat.caption(changed)
    }

    /// The job that fills `targets`, from the poses in them.
    pub fn job<'a>(&'a mut self, targets: &'a Targets, world: &mut World) -> Job<'a> {
        let poses =
            targets.eyes.each_ref().map(|eye| Head { orientation: eye.orientation, position: eye.position });
        world.seat.track(Some(Head::between(poses)));
        let mut job = Job::default();
        for (index, (eye, (orientation, offset))) in
            targets.eyes.iter().zip(world.mount().place(poses)).enumerate()
        {
            let view =
                View::new(Optics::Pinhole { tangents: eye.tangents }, eye.area.size, orientation, offset);
            job.views.push(View { visible: self.visible[index].clone(), worn: true, ..view });
            job.sheets.push(Sheet {
                image: &eye.image,
                panels: vec![(index, eye.area, Tint::Full)],
                overlay: None,
            });
        }
        if let Some(image) = &targets.caption {
            job.sheets.push(Sheet { image, panels: Vec::new(), overlay: Some(&mut self.overlay) });
        }
        job
    }
}

/// What `headset` says of its wearer now.
pub fn sense(headset: &mut Headset) -> Result<Sensed> {
    Ok(Sensed {
        controls: headset.controls()?,
        focused: headset.focused(),
        user_present: headset.user_present(),
    })
}

/// The share of each eye's image to use, where the governor asks for `scale`.
pub fn eye_share(headset: &Headset, scale: f64) -> f64 {
    scale.max(LEAST_EYE_WIDTH / f64::from(headset.eye_size().x)).min(1.0)
}
