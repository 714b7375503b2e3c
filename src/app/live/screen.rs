//! The window's part of a frame: the audience's view, and all that is written over it.

use std::sync::Arc;
use std::time::Instant;

use anyhow::Result;
use egui::{Painter, ViewportId};
use winit::event::WindowEvent;
use winit::keyboard::NamedKey;

use super::audience::{Allowance, framing};
use super::easel::{Easel, Job, Panel, Sheet};
use super::pacing::Quality;
use super::world::World;
use crate::app::Rig;
use crate::display::{Mirror, MirrorFrame, Pace, Picture, Window};
use crate::gpu::{Gpu, PassTimes, Rect};
use crate::render::Tint;
use crate::settings::{LensModel, Projection};
use crate::ui::{self, Diagram, Overlay, Readings};

const DIAGRAM_LABELS: [&str; 5] =
    ["diagram.above", "diagram.side", "diagram.visitor", "diagram.horizon", "diagram.ergosphere"];

/// A window on one device.
pub struct Screen<'w> {
    /// Whether the next frame is to be photographed.
    pub wants_screenshot: bool,
    /// The photograph, once it is taken.
    pub screenshot: Option<Picture>,
    /// The seconds between the monitor's frames.
    pub period: f64,
    window: &'w Window,
    mirror: Mirror,
    overlay: Overlay,
    input: egui_winit::State,
    /// The headset and the device, in words.
    status: String,
    /// Where the views of the frame under way go.
    panels: Vec<Panel>,
}

/// A window's image, with what is to be seen in it.
pub struct Showing {
    frame: MirrorFrame,
    rig: Rig,
    area: Rect,
}

impl<'w> Screen<'w> {
    /// `status` is for the panel.
    pub fn new(gpu: &Arc<Gpu>, window: &'w Window, status: String) -> Result<Self> {
        let (overlay, winit) = (Overlay::new(gpu), window.winit());
        let millihertz = winit.current_monitor().and_then(|monitor| monitor.refresh_rate_millihertz());
        Ok(Self {
            wants_screenshot: false,
            screenshot: None,
            period: 1e3 / f64::from(millihertz.filter(|&rate| rate >= 20_000).unwrap_or(60_000)),
            window,
            mirror: Mirror::new(gpu, window)?,
            input: egui_winit::State::new(
                overlay.context().clone(),
                ViewportId::ROOT,
                winit,
                None,
                None,
                None,
            ),
            overlay,
            status,
            panels: Vec::new(),
        })
    }

    /// Offers an event to the panel, and says whether it was meant for it.
    pub fn claims(&mut self, event: &WindowEvent) -> bool {
        // Tab opens and closes the panel, so it does not also move the focus within it.
        let is_tab =
            matches!(event, WindowEvent::KeyboardInput { event, .. } if event.logical_key == NamedKey::Tab);
        !is_tab && self.input.on_window_event(self.window.winit(), event).consumed
    }

    /// Borrows an image and lays out what goes over it. None means that this frame is skipped.
    pub fn begin(
        &mut self,
        world: &mut World,
        (pace, allowance): (Pace, Allowance),
        quality: &Quality,
        passes: &PassTimes,
    ) -> Result<Option<Showing>> {
        let window_size = self.window.size();
        if window_size.min_element() == 0 {
            self.input.egui_input_mut().events.clear();
        }
        let Some(frame) = self.mirror.acquire(window_size, pace)? else { return Ok(None) };
        let (started, size) = (Instant::now(), frame.image.size());
        let (rig, area) = framing(world.show.settings(), size, allowance);
        world.window_width = size.x.into();
        let mut input = self.input.egui_input_mut().take();
        input.time = Some(world.tally.started.elapsed().as_secs_f64());
        let scale = self.window.winit().scale_factor() as f32;
        input.viewports.entry(ViewportId::ROOT).or_default().native_pixels_per_point = Some(scale);
        self.overlay.compose(size, input, |painter| {
            annotate(painter, world, &rig, area);
            if world.console.panel {
                operate(painter.ctx(), world, &self.status, quality, passes);
            }
            if world.console.help {
                ui::help(painter.ctx());
            }
            if let Some(message) =
                world.console.message().filter(|_| !world.console.is_locked(world.is_kiosk()))
            {
                ui::toast(painter.ctx(), message);
            }
        });
        world.tally.work(started.elapsed());
        Ok(Some(Showing { frame, rig, area }))
    }

    /// Adds the audience's views to `job`, after any that it has.
    pub fn join<'a>(&'a mut self, showing: &'a Showing, world: &World, job: &mut Job<'a>) {
        let Showing { frame, rig, area } = showing;
        let whole = Rect::whole(frame.image.size());
        // A window one pixel across has no room for a pair.
        let panels = rig.panels(if area.size.cmple(whole.size).all() { *area } else { whole });
        let numbered =
            panels.into_iter().zip(job.views.len()..).map(|((area, tint), view)| (view, area, tint));
        self.panels = numbered.filter(|(_, area, _)| area.size.min_element() > 0).collect();
        job.views
            .extend(rig.views(world.ahead() * world.audience.gaze().orientation(), world.show.eyes.get()));
        job.sheets.push(Sheet {
            image: &frame.image,
            panels: self.panels.clone(),
            overlay: Some(&mut self.overlay),
        });
        job.handoff = Some(frame.handoff);
    }

    /// Shows the image, once the job that it joined has been drawn.
    pub fn end(&mut self, showing: Showing, world: &mut World, easel: &mut Easel) -> Result<()> {
        let size = showing.frame.image.size();
        self.mirror.present(showing.frame)?;
        world.tally.mirror_frames += 1;
        if std::mem::take(&mut self.wants_screenshot) {
            self.screenshot = Some(easel.photograph(size, self.panels.clone())?);
        }
        Ok(())
    }
}

/// Draws the placard and the diagram over each eye's picture.
fn annotate(painter: &Painter, world: &World, rig: &Rig, area: Rect) {
    let (show, round) = (&world.show, rig.projection == Projection::Fisheye);
    let point =
        |pixel: glam::UVec2| egui::Pos2::from(pixel.as_vec2().to_array()) / painter.pixels_per_point();
    for (panel, _) in rig.panels(area).into_iter().filter(|&(_, tint)| tint != Tint::Cyan) {
        let picture = egui::Rect::from_min_max(point(panel.corner), point(panel.corner + panel.size));
        world.placard.draw_on_picture(painter, picture, round);
        // A dome has no corner to put it in.
        if show.settings().audience.diagram && show.settings().lens.model != LensModel::None && !round {
            let (kerr, labels) =
                (show.flight.pose().station.kerr(), DIAGRAM_LABELS.map(|key| show.text(key)));
            Diagram { kerr, disc: world.disc_rims(), path: world.audience.path(), labels }
                .draw(painter, picture);
        }
    }
}

/// Shows the panel, and takes up what is changed in it.
fn operate(context: &egui::Context, world: &mut World, status: &str, quality: &Quality, passes: &PassTimes) {
    let World { show, tally, console, actions, .. } = world;
    let (mut shown, station) = (show.wished().clone(), show.flight.pose().station);
    (shown.camera.radius, shown.camera.inclination_deg) = (station.radius, station.inclination.to_degrees());
    shown.stereo.eye_distance = show.eyes.get();
    let languages = show.captions.languages().into_iter();
    let readings = Readings {
        status,
        fault: console.fault.as_deref(),
        chapters: show.tour.chapters().into_iter().map(|(name, _)| name).collect(),
        chapter: show.playing().map(|(_, moment)| moment.chapter),
        languages: languages.map(|code| (code, show.captions.language_name(code))).collect(),
        gpu_ms: tally.gpu_ms.values(),
        cpu_ms: tally.cpu_ms.median().unwrap_or_default(),
        budget_ms: quality.budget_ms(),
        scale: tally.scale,
        passes,
    };
    let mut edited = shown.clone();
    ui::panel(context, &mut edited, &readings, actions);
    if edited != shown {
        world.amend(&shown, &edited);
    }
}
