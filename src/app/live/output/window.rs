//! The window's part of a frame: the audience's view, and all that is written over it.

use std::sync::Arc;
use std::time::Instant;

use anyhow::Result;
use egui::{Painter, ViewportId};
use glam::{DVec3, UVec2};
use winit::event::WindowEvent;
use winit::keyboard::NamedKey;

use super::context::FrameContext;
use super::diagrams::draw_diagrams;
use super::frame_renderer::FrameParts;
use super::framing::{PixelBudget, framing};
use super::warped_dome::WarpedDome;
use crate::app::Rig;
use crate::app::live::state::World;
use crate::display::{Mirror, MirrorFrame, Pace, Window};
use crate::exhibit::Phase;
use crate::gpu::{Gpu, PassTimes, Rect};
use crate::input::Input;
use crate::render::frame::{Region, Target};
use crate::render::{Tint, View};
use crate::settings::{Projection, SettingsChange};
use crate::ui::{self, Action, Menu, Overlay, Readings, Writer};

/// A window on one device.
pub struct WindowOutput<'w> {
    window: &'w Window,
    mirror: Mirror,
    overlay: Overlay,
    egui_input: egui_winit::State,
    panel: Panel,
    /// Only while there is a warp mesh.
    dome: Option<WarpedDome>,
    gpu: Arc<Gpu>,
}

/// The operator's panel, and what has been done on it since the last step.
#[derive(Default)]
struct Panel {
    /// The headset and the device, in words.
    status: String,
    actions: Vec<Action>,
    changes: Vec<SettingsChange>,
}

/// How the window is to be drawn in one frame, and the timings that the panel shows of that.
pub struct WindowPlan<'a> {
    pub pace: Pace,
    /// Whether the frame has the wearer's views too.
    pub is_beside_wearer: bool,
    pub pixels: PixelBudget,
    /// The time that a frame may take.
    pub budget_ms: f64,
    pub passes: &'a PassTimes,
}

/// A window's image, with what is to be seen in it.
pub struct WindowFrame {
    lent: MirrorFrame,
    rig: Rig,
    /// The part of the image that the rig's views fill.
    area: Rect,
}

impl WindowFrame {
    pub fn size(&self) -> UVec2 {
        self.lent.image.size()
    }

    /// Where the rig's views go, if the first of them has this index in its frame.
    pub fn regions(&self, first_view: usize) -> Vec<Region> {
        let whole = Rect::whole(self.size());
        // A window one pixel across has no room for a pair.
        let areas = self.rig.panels(if self.area.size.cmple(whole.size).all() { self.area } else { whole });
        let regions =
            areas.into_iter().zip(first_view..).map(|((area, tint), view)| Region { view, area, tint });
        regions.filter(|region| region.area.size.min_element() > 0).collect()
    }
}

impl<'w> WindowOutput<'w> {
    /// `status` is for the panel.
    pub fn new(gpu: &Arc<Gpu>, window: &'w Window, status: String) -> Result<Self> {
        let (overlay, winit) = (Overlay::new(), window.winit());
        Ok(Self {
            window,
            mirror: Mirror::new(gpu, window)?,
            egui_input: egui_winit::State::new(
                overlay.context().clone(),
                ViewportId::ROOT,
                winit,
                None,
                None,
                None,
            ),
            overlay,
            dome: None,
            gpu: gpu.clone(),
            panel: Panel { status, ..Panel::default() },
        })
    }

    /// False while it is minimised.
    pub fn is_visible(&self) -> bool {
        self.window.size().min_element() > 0
    }

    /// The seconds between the frames of the monitor that it is on now.
    pub fn monitor_period(&self) -> f64 {
        self.window.monitor_period()
    }

    /// Whether its frames are held back until the monitor is ready for them.
    pub fn is_synchronised(&self) -> bool {
        self.mirror.is_synchronised()
    }

    /// Offers an event to the panel, and says whether it was meant for it.
    pub fn claims(&mut self, event: &WindowEvent) -> bool {
        // Tab opens and closes the panel, so it does not also move the focus within it.
        let is_tab =
            matches!(event, WindowEvent::KeyboardInput { event, .. } if event.logical_key == NamedKey::Tab);
        !is_tab && self.egui_input.on_window_event(self.window.winit(), event).consumed
    }

    /// Adds to `input` what has been done on the panel since the last call.
    pub fn read_panel_into(&mut self, input: &mut Input) {
        input.actions.append(&mut self.panel.actions);
        input.settings_changes.append(&mut self.panel.changes);
    }

    /// Borrows an image and lays out what goes over it. None means that this frame is skipped.
    pub fn begin(&mut self, context: &mut FrameContext, plan: &WindowPlan) -> Result<Option<WindowFrame>> {
        let world = context.world;
        let window_size = self.window.size();
        if window_size.min_element() == 0 {
            self.egui_input.egui_input_mut().events.clear();
        }
        let Some(lent) = self.mirror.acquire(window_size, plan.pace)? else { return Ok(None) };
        let (started, size) = (Instant::now(), lent.image.size());
        let (mut rig, area) = framing(&world.state.settings, size, plan.pixels);
        let head =
            world.show.visitor.head.pose.filter(|_| plan.is_beside_wearer && world.audience_follows_wearer());
        let lean = head.map_or(DVec3::ZERO, |head| world.eye_placement().place([head; 2])[0].1);
        self.dome = context
            .warp
            .map(|mesh| WarpedDome::updated(self.dome.take(), &self.gpu, mesh, rig.layout, size))
            .transpose()?;
        if let Some(dome) = &mut self.dome {
            rig.size = dome.view_size(rig.size, area);
            dome.compose(|painter, whole| draw_words_and_diagram(painter, world, &rig, whole, lean));
        }
        let mut input = self.egui_input.egui_input_mut().take();
        input.time = Some(context.stats.seconds());
        let scale = self.window.winit().scale_factor() as f32;
        input.viewports.entry(ViewportId::ROOT).or_default().native_pixels_per_point = Some(scale);
        let operator = &world.operator;
        self.overlay.compose(size, input, |painter| {
            if self.dome.is_none() {
                draw_words_and_diagram(painter, world, &rig, area, lean);
            }
            if operator.panel_open {
                self.panel.show(painter.ctx(), context, plan);
            }
            if operator.help_open {
                ui::help(painter.ctx());
            }
            if let Some(message) = operator.message().filter(|_| !operator.is_locked(world.is_kiosk())) {
                ui::toast(painter.ctx(), message);
            }
        });
        context.stats.add_work(started.elapsed());
        Ok(Some(WindowFrame { lent, rig, area }))
    }

    /// Has `draw` draw `parts` with the audience's views added, after any that it has.
    pub fn draw_with<T>(
        &mut self,
        mut parts: FrameParts,
        frame: &WindowFrame,
        world: &World,
        draw: impl FnOnce(FrameParts) -> T,
    ) -> T {
        let (first_view, image) = (parts.views.len(), &frame.lent.image);
        parts.views.extend(audience_views(world, &frame.rig));
        let mut warped;
        let own = match &mut self.dome {
            None => vec![Target {
                image,
                shown: None,
                regions: frame.regions(first_view),
                overlay: Some(&mut self.overlay),
                depth: None,
            }],
            Some(dome) => {
                let master;
                (master, warped) =
                    dome.parts(&frame.rig, first_view, Rect::whole(frame.size()), &mut self.overlay);
                vec![
                    master,
                    Target {
                        image,
                        shown: None,
                        regions: Vec::new(),
                        overlay: Some(&mut warped),
                        depth: None,
                    },
                ]
            }
        };
        let targets = parts.targets.into_iter().map(Target::shortened).chain(own).collect();
        draw(FrameParts { targets, handoff: Some(frame.lent.handoff), ..parts })
    }

    /// Shows the image, once the parts that it was added to have been drawn.
    pub fn present(&mut self, frame: WindowFrame) -> Result<()> {
        self.mirror.present(frame.lent)
    }
}

fn audience_views(world: &World, rig: &Rig) -> impl Iterator<Item = View> + use<> {
    let (head, distance) = (world.audience_orientation(), world.state.eye_distance);
    let (aside, mirrors_wearer) =
        (head * DVec3::X * 0.5 * distance * world.audience.shown_eye(), world.audience_follows_wearer());
    rig.views(head, distance).into_iter().map(move |view| View {
        eye: view.eye + aside,
        mirrors_wearer,
        ..view
    })
}

/// Draws what visitors read over each eye's picture. The renderer moves those by the wearer's `lean`.
fn draw_words_and_diagram(painter: &Painter, world: &World, rig: &Rig, area: Rect, lean: DVec3) {
    if !world.is_open() {
        return;
    }
    let (words, language) = (&world.words, world.show.language());
    let (writer, second) = (Writer::new(painter, language), words.second_language.as_deref());
    let languages = Vec::from_iter([language].into_iter().chain(second));
    let logo = Vec::from_iter(
        world.pictures.logo(&world.state.settings).filter(|_| world.phase() == Phase::Attract),
    );
    let point = |pixel: UVec2| egui::Pos2::from(pixel.as_vec2().to_array()) / painter.pixels_per_point();
    let panels = rig.panels(area).into_iter().zip(audience_views(world, rig));
    for ((eye_area, tint), mut view) in panels.filter(|&((_, tint), _)| tint != Tint::Cyan) {
        let picture =
            egui::Rect::from_min_max(point(eye_area.corner), point(eye_area.corner + eye_area.size));
        // An anaglyph's eyes share what is written.
        view.eye = if tint == Tint::Red { lean } else { view.eye + lean };
        for marks in [&world.marks, &logo] {
            world.state.draw_marks(
                painter,
                marks,
                (&view, picture, DVec3::ZERO),
                (&world.show.captions, &languages),
            );
        }
        // A dome has no corner to put the diagram in.
        if rig.projection != Projection::Fisheye {
            draw_diagrams(painter, world, &languages, picture);
        }
        words.card.write_on(&writer, second.zip(Some(&words.second_card)), picture, rig.projection, rig.tilt);
        words.menu.iter().for_each(|menu| menu.draw(painter, Menu::room_on(picture)));
        words.credits.iter().for_each(|credits| ui::draw_credits(&writer, credits, picture, rig.projection));
    }
}

impl Panel {
    /// Shows the panel, and notes what is done on it.
    fn show(&mut self, context: &egui::Context, frame: &FrameContext, plan: &WindowPlan) {
        let (world, show, stats) = (frame.world, &frame.world.show, &frame.stats);
        let shown = show.as_shown();
        let languages = show.captions.languages().into_iter();
        let status =
            format!("{}\nSound: {}", self.status, stats.sound_device.as_deref().unwrap_or("no device"));
        let readings = Readings {
            status: &status,
            fault: world.operator.settings_fault.as_deref(),
            is_builtin_tour: show.tour.is_builtin,
            chapters: show.tour.chapters().into_iter().map(|(name, _)| name).collect(),
            chapter: show.chapter(),
            is_paused: show.is_paused(),
            is_open: world.is_open(),
            tour_seconds: [show.tour_seconds().unwrap_or(0.0), show.tour.duration()],
            languages: languages.map(|code| (code, show.captions.language_name(code))).collect(),
            gpu_ms: stats.gpu_ms.values(),
            cpu_ms: stats.cpu_ms.median().unwrap_or_default(),
            budget_ms: plan.budget_ms,
            scale: stats.scale.unwrap_or(1.0),
            passes: plan.passes,
        };
        let change = SettingsChange::made_by(&shown, |edited| {
            ui::panel(context, edited, &readings, frame.remote_link, &mut self.actions)
        });
        if change.new != change.old {
            self.changes.push(change);
        }
    }
}
