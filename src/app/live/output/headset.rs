//! The headset's part of a frame: the eyes' views with their marks, and the caption's layer.

use std::sync::Arc;
use std::time::Instant;

use egui::Align2;
use glam::{DQuat, DVec3, Vec2};

use super::frame_renderer::FrameParts;
use crate::app::live::state::World;
use crate::app::live::stats::Stats;
use crate::app::visitor::{CAPTION_WIDTH, Card};
use crate::display::{CAPTION_SIZE, CaptionRequest, DEPTH_RANGE_METRES, Headset, TALL_CAPTION_SIZE, Targets};
use crate::gpu::Image;
use crate::input::HeadPose;
use crate::render::frame::{DepthTarget, Region, Target, TargetOverlay};
use crate::render::{DepthRange, Optics, Tint, View};
use crate::ui::{CaptionCard, Menu, Overlay, WIDENING_ALL_ROUND, Writer};

/// The governor never makes an eye narrower than this many pixels, since nothing could be made out.
const LEAST_EYE_WIDTH: f64 = 320.0;
/// This many clear pixels round the caption let the compositor filter its edge.
const CAPTION_RIM: f32 = 4.0;

/// What is kept for a headset from frame to frame.
pub struct HeadsetOutput {
    overlay: Overlay,
    /// What the overlay holds.
    caption: CaptionCard,
    menu: Option<Menu>,
    /// The marks, as each eye sees them.
    eye_overlays: [Overlay; 2],
    /// The part of each eye's image that the headset's lens shows.
    visible: [Arc<[Vec2]>; 2],
}

impl HeadsetOutput {
    /// With no caption yet.
    pub fn new() -> Self {
        Self {
            overlay: Overlay::new(),
            caption: CaptionCard::default(),
            menu: None,
            eye_overlays: [Overlay::new(), Overlay::new()],
            visible: Default::default(),
        }
    }
    /// Gets ready for a frame, and says where its caption goes. That is laid out only when its words change.
    pub fn prepare(&mut self, headset: &Headset, world: &World, stats: &mut Stats) -> CaptionRequest {
        for (eye, visible) in self.visible.iter_mut().enumerate() {
            if **visible != *headset.visible_triangles(eye) {
                *visible = headset.visible_triangles(eye).into();
            }
        }
        let (caption, menu) = (&world.words.card, &world.words.menu);
        let (is_tall, widening) = (caption.enlargement > 0.0, 1.0 + WIDENING_ALL_ROUND * caption.enlargement);
        let card = if is_tall { Card::LargerCaption } else { Card::Caption };
        let pose = world.show.visitor.head.caption_pose(if menu.is_some() { Card::Menu } else { card });
        let Some((orientation, position)) = pose.filter(|_| !caption.is_empty() || menu.is_some()) else {
            return CaptionRequest::Hidden;
        };

        let redraw = self.caption != *caption || self.menu != *menu;
        if redraw {
            let started = Instant::now();
            (self.caption, self.menu) = (caption.clone(), menu.clone());
            self.overlay.compose(TALL_CAPTION_SIZE, Default::default(), |painter| {
                let (size, anchor) = if is_tall {
                    (TALL_CAPTION_SIZE, Align2::CENTER_CENTER)
                } else {
                    (CAPTION_SIZE, Align2::CENTER_TOP)
                };
                let room = painter.clip_rect().with_max_y(size.y as f32).shrink(CAPTION_RIM);
                let writer = Writer::new(painter, world.show.language());
                caption.write(&writer, None, room, anchor, room.width() / widening);
                menu.iter().for_each(|menu| menu.draw(painter, room));
            });
            stats.add_work(started.elapsed());
        }
        CaptionRequest::Show {
            orientation,
            position,
            width_metres: CAPTION_WIDTH * f64::from(widening),
            is_tall,
            redraw,
        }
    }

    /// The views and targets that fill the runtime's images, from the poses that came with them. `gaze` is
    /// as [`Headset::gaze`] gives it.
    pub fn frame_parts<'a>(
        &'a mut self,
        images: &'a Targets,
        depth: Option<&'a [Image; 2]>,
        gaze: Option<DQuat>,
        world: &World,
    ) -> FrameParts<'a> {
        let placement = world.eye_placement();
        let poses = images
            .eyes
            .each_ref()
            .map(|eye| HeadPose { orientation: eye.orientation, position: eye.position });
        let placed = placement.place(poses);
        let depth_range = DepthRange {
            metres: DEPTH_RANGE_METRES,
            scene_units_per_metre: placement.scene_units_per_metre(poses),
        };
        let eyes = poses.map(|eye| placement.in_cabin(eye).position).to_vec();
        let gaze = gaze.map(|turn| placement.cabin_from_room() * turn * DVec3::NEG_Z);
        let mut parts = FrameParts { eyes, gaze, ..FrameParts::default() };
        let eyes = images.eyes.iter().zip(placed).zip(&mut self.eye_overlays);
        for (index, ((eye, (orientation, offset)), overlay)) in eyes.enumerate() {
            let view =
                View::new(Optics::Pinhole { tangents: eye.tangents }, eye.area.size, orientation, offset);
            parts.views.push(View { visible: self.visible[index].clone(), ..view.in_headset() });
            let overlay = (!world.marks.is_empty()).then(|| {
                let area =
                    egui::Rect::from_min_size(egui::Pos2::ZERO, eye.area.size.as_vec2().to_array().into());
                let seen_from = (&parts.views[index], area, parts.eyes[index]);
                overlay.compose(eye.image.size(), Default::default(), |painter| {
                    world.state.draw_marks(
                        painter,
                        &world.marks,
                        seen_from,
                        (&world.show.captions, &[world.show.language()]),
                    );
                });
                overlay as &mut dyn TargetOverlay
            });
            let depth = depth.map(|images| DepthTarget { image: &images[index], range: depth_range });
            let regions = vec![Region { view: index, area: eye.area, tint: Tint::Full }];
            parts.targets.push(Target {
                image: &eye.image,
                shown: Some(eye.area.size),
                regions,
                overlay,
                depth,
            });
        }
        if let Some(image) = &images.caption {
            parts.targets.push(Target {
                image,
                shown: (self.caption.enlargement == 0.0).then_some(CAPTION_SIZE),
                regions: Vec::new(),
                overlay: Some(&mut self.overlay),
                depth: None,
            });
        }
        parts
    }
}

/// The share of each eye's image to use, where the governor asks for `scale`.
pub fn eye_share(headset: &Headset, scale: f64) -> f64 {
    scale.max(LEAST_EYE_WIDTH / f64::from(headset.eye_size().x)).min(1.0)
}
