//! The operator's panel: the settings that are used most, and under "More settings" all that can change live.

use egui::{
    Area, CollapsingHeader, Context, Id, RichText, ScrollArea, Sense, Slider, SliderClamping, Stroke, Ui,
    vec2,
};

use super::action::{ACTIONS, Action};
use super::remote_section::remote_section;
use super::setting_widget::{checkbox, choice, grid, has_widget, setting_widgets};
use super::theme::{self, ACCENT, ALARM, FAINT, RULE};
use crate::gpu::PassTimes;
use crate::settings::{Key, Projection, Settings, TABLES, keys, title};

const WIDTH: f32 = 340.0;
const MARGIN: f32 = 12.0;

/// What the panel shows besides the settings.
pub struct Readings<'a> {
    /// The headset and the device, in words.
    pub status: &'a str,
    /// What is wrong with the settings file.
    pub fault: Option<&'a str>,
    /// Whether `tour.builtin` chooses the tour.
    pub is_builtin_tour: bool,
    pub chapters: Vec<&'a str>,
    /// The chapter that is playing.
    pub chapter: Option<usize>,
    pub is_paused: bool,
    /// Whether it is within the opening hours, or has been opened.
    pub is_open: bool,
    /// How far the tour has got, and its length.
    pub tour_seconds: [f64; 2],
    /// Each language's code and name.
    pub languages: Vec<(&'a str, &'a str)>,
    /// Recent frames' times on the device, oldest first.
    pub gpu_ms: Vec<f64>,
    pub cpu_ms: f64,
    /// The time that a frame may take.
    pub budget_ms: f64,
    /// The governor's share of the full resolution.
    pub scale: f64,
    pub passes: &'a PassTimes,
}

/// Shows the panel, which edits `settings` and adds to `actions`. `link` opens the guide's page, while that is served.
pub fn panel(
    context: &Context,
    settings: &mut Settings,
    readings: &Readings,
    link: Option<&str>,
    actions: &mut Vec<Action>,
) {
    let height = (context.content_rect().height() - 4.0 * MARGIN).max(MARGIN);
    Area::new(Id::unique("panel")).fixed_pos([MARGIN, MARGIN]).show(context, |ui| {
        theme::card().show(ui, |ui| {
            ui.set_width(WIDTH);
            ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
                if let Some(fault) = readings.fault {
                    ui.label(RichText::new(fault).color(ALARM));
                }
                if !readings.is_open {
                    ui.label(RichText::new("The exhibit is closed").color(ALARM));
                    actions.extend(ui.button("Open for the evening").clicked().then_some(Action::Open));
                }
                sections(ui, settings, readings, link, actions);
                ui.separator();
                ui.horizontal_wrapped(|ui| {
                    let pressed =
                        ACTIONS.iter().filter(|it| it.button.is_some_and(|label| ui.button(label).clicked()));
                    actions.extend(pressed.map(|it| it.action));
                });
                ui.separator();
                frame_times(ui, readings);
            });
        });
    });
}

fn sections(
    ui: &mut Ui,
    settings: &mut Settings,
    readings: &Readings,
    link: Option<&str>,
    actions: &mut Vec<Action>,
) {
    ui.label(heading("Flight"));
    show(
        ui,
        settings,
        "stereo.eye_distance hole.spin camera.radius camera.inclination_deg flight.orbit_speed \
                        flight.time_scale camera.motion",
    );
    unit_note(ui, settings);
    ui.label(heading("Tour"));
    if readings.is_builtin_tour {
        show(ui, settings, "tour.builtin");
    }
    grid(ui, "tour", |ui| chapter_and_language(ui, settings, readings, actions));
    ui.horizontal(|ui| {
        let is_pressed = ui.button(if readings.is_paused { "Resume" } else { "Pause" }).clicked();
        actions.extend(is_pressed.then_some(Action::PauseOrResume));
        checkbox(ui, settings, Key::named("tour.wait"));
    });
    ui.horizontal_wrapped(|ui| {
        let questions =
            ACTIONS.iter().filter(|it| it.remote_name.is_some_and(|name| name.starts_with("ask_")));
        actions.extend(questions.filter(|it| ui.button(it.help).clicked()).map(|it| it.action));
    });
    ui.label(heading("Sound"));
    show(ui, settings, "sound.volume sound.soundscape sound.enabled sound.mute");
    folded(ui, "Access, for every visit", |ui| live_keys_of(ui, settings, "access"));
    folded(ui, "Opening hours", |ui| opening_hours(ui, settings, actions));
    folded(ui, "Languages", |ui| languages(ui, settings, &readings.languages));
    folded(ui, "Remote control", |ui| remote_section(ui, settings, link));
    ui.label(heading("World"));
    show(
        ui,
        settings,
        if settings.telescope.enabled { "scene.look telescope.blur" } else { "scene.look disc.thickness" },
    );
    show(ui, settings, "hot_spots.count disc.enabled flow.enabled jet.enabled telescope.enabled");
    show(
        ui,
        settings,
        "wormhole.throat_radius wormhole.length wormhole.lensing_width neutron_star.mass neutron_star.radius_km \
         neutron_star.frequency_hz neutron_star.seconds_per_turn neutron_star.ruled",
    );
    folded(ui, "Objects and beacons", |ui| {
        if !settings.is_hole() {
            ui.label(RichText::new("These need a black hole").small().color(FAINT));
            return;
        }
        show(
            ui,
            settings,
            "scene.preset beacons.speed beacons.gaze beacons.enabled beacons.trails torn_star.enabled",
        );
        actions.extend(ui.button("Throw one").clicked().then_some(Action::Throw));
    });
    folded(ui, "Teaching views", |ui| live_keys_of(ui, settings, "teaching"));
    ui.label(heading("Picture"));
    let mut has_gravity = settings.lens.model.lens().bends_light;
    if settings.is_hole() {
        show(ui, settings, "lens.model");
    } else if ui.checkbox(&mut has_gravity, "Gravity").changed() {
        actions.push(Action::Gravity);
    }
    show(
        ui,
        settings,
        "effects.exposure quality.foveation quality.fovea_deg effects.bloom effects.spikes \
                        effects.trails effects.redshift effects.magnification audience.diagram credits.enabled \
                        quality.submit_depth",
    );
    ui.label(heading("Audience screen"));
    show(ui, settings, "audience.view audience.stereo audience.projection audience.alternate_eyes");
    if settings.audience.shown_projection() == Projection::Fisheye {
        show(ui, settings, "audience.tilt_deg");
    }
    folded(ui, "More settings", |ui| {
        for table in TABLES.iter().filter(|table| table.keys.iter().any(is_live)) {
            CollapsingHeader::new(title(table.name))
                .show_unindented(ui, |ui| live_keys_of(ui, settings, table.name));
        }
    });
}

/// The settings with these names, which spaces part, less those of other worlds.
fn show(ui: &mut Ui, settings: &mut Settings, names: &str) {
    let keys = Vec::from_iter(names.split_whitespace().map(Key::named).filter(|key| key.counts_in(settings)));
    setting_widgets(ui, settings, keys);
}

fn live_keys_of(ui: &mut Ui, settings: &mut Settings, table: &str) {
    setting_widgets(ui, settings, keys().filter(|key| key.parts().0 == table && is_live(key)));
}

/// What neither a tour nor a remote may change makes the program load or reopen something, and is left to the file.
fn is_live(key: &Key) -> bool {
    has_widget(key) && (key.tour_may_change || key.remote_may_change)
}

/// A section that is closed until its heading is clicked.
fn folded(ui: &mut Ui, title: &str, contents: impl FnOnce(&mut Ui)) {
    CollapsingHeader::new(heading(title)).show_unindented(ui, contents);
}

fn heading(title: &str) -> RichText {
    RichText::new(title.to_uppercase()).small().extra_letter_spacing(1.5).color(ACCENT)
}

/// The hours themselves are left to the settings file.
fn opening_hours(ui: &mut Ui, settings: &Settings, actions: &mut Vec<Action>) {
    let usual = Settings::default();
    let is_set = |key: &&Key| key.name == "hours.usual" || key.value(settings) != key.value(&usual);
    for key in keys().filter(|key| key.parts().0 == "hours").filter(is_set) {
        ui.label(format!("{}: {}", key.label, key.value(settings).to_string().replace('"', "")));
    }
    ui.horizontal(|ui| {
        actions.extend(ui.button("Open for the evening").clicked().then_some(Action::Open));
        actions.extend(ui.button("Close for the day").clicked().then_some(Action::Close));
    });
}

fn unit_note(ui: &mut Ui, settings: &Settings) {
    let kilometres = settings.unit().kilometres_per_m();
    let length = if kilometres < 1e6 {
        format!("{kilometres:.1} km")
    } else {
        format!("{:.1} million km", kilometres / 1e6)
    };
    let owner = if settings.is_hole() { "hole" } else { "world" };
    ui.label(RichText::new(format!("M is this {owner}'s own unit of length: {length}")).small().color(FAINT));
}

fn chapter_and_language(
    ui: &mut Ui,
    settings: &mut Settings,
    readings: &Readings,
    actions: &mut Vec<Action>,
) {
    let chapters = readings.chapters.iter().enumerate().map(|(index, &name)| (Some(index), name));
    let chapters = Vec::from_iter([(None, "Free flight")].into_iter().chain(chapters));
    ui.label("Chapter");
    let chosen = choice(ui, "chapter", readings.chapter, &chapters);
    actions.extend(chosen.map(|chapter| chapter.map_or(Action::Reset, Action::Chapter)));
    actions.extend(time_slider(ui, readings.tour_seconds).map(Action::Seek));
    ui.label("Language");
    if let Some(code) = choice(ui, "language", settings.tour.language.as_str(), &readings.languages) {
        settings.tour.language = code.to_owned();
    }
}

/// Gives the time that the operator has chosen, once the slider is let go. A picture that followed the hand would flicker.
fn time_slider(ui: &mut Ui, [now, length]: [f64; 2]) -> Option<f64> {
    ui.label("Time");
    let dragged = Id::unique("tour time");
    let mut seconds = ui.data_mut(|data| data.remove_temp(dragged)).unwrap_or(now);
    let slider = Slider::new(&mut seconds, 0.0..=(length - 0.1).max(0.0)).clamping(SliderClamping::Edits);
    let response = ui.add(slider.fixed_decimals(1).suffix(" s").update_while_editing(false));
    ui.end_row();
    if response.dragged() {
        ui.data_mut(|data| data.insert_temp(dragged, seconds));
    }
    (response.drag_stopped() || response.changed() && !response.dragged()).then_some(seconds)
}

/// `all` has each language's code and name.
fn languages(ui: &mut Ui, settings: &mut Settings, all: &[(&str, &str)]) {
    let languages = &mut settings.languages;
    ui.label("Visitors choose from");
    ui.horizontal_wrapped(|ui| {
        for &(code, name) in all {
            let is_code = |offered: &String| offered.eq_ignore_ascii_case(code);
            let mut is_offered = languages.offered.iter().any(is_code);
            if ui.checkbox(&mut is_offered, name).changed() {
                languages.offered.retain(|offered| !is_code(offered));
                languages.offered.extend(is_offered.then(|| code.to_owned()));
            }
        }
    });
    grid(ui, "languages", |ui| {
        ui.label(&Key::named("languages.screen").label);
        if let Some(code) =
            choice(ui, "screen", languages.screen.as_str(), &[&[("none", "No other")], all].concat())
        {
            languages.screen = code.to_owned();
        }
    });
}

/// A graph whose middle line is the time that a frame may take.
fn frame_times(ui: &mut Ui, readings: &Readings) {
    let Readings { ref gpu_ms, cpu_ms, budget_ms, scale, passes, status, .. } = *readings;
    let (total, percent) = (passes.total(), 100.0 * scale);
    ui.label(format!("GPU {total:.1} of {budget_ms:.1} ms, CPU {cpu_ms:.2} ms, quality {percent:.0}%"));
    let (graph, _) = ui.allocate_exact_size(vec2(WIDTH, 28.0), Sense::hover());
    ui.painter().hline(graph.x_range(), graph.center().y, Stroke::new(1.0, RULE));
    let point = |(index, ms): (usize, &f64)| {
        let load = (0.5 * ms / budget_ms).min(1.0) as f32;
        graph.left_bottom() + vec2(index as f32 / gpu_ms.len() as f32, -load) * graph.size()
    };
    let colour = if total > budget_ms { ALARM } else { ACCENT };
    ui.painter().line(gpu_ms.iter().enumerate().map(point).collect(), Stroke::new(1.0, colour));
    let passes: Vec<_> = passes.0.iter().map(|(name, ms)| format!("{name} {ms:.1}")).collect();
    ui.label(RichText::new(format!("{}\n{status}", passes.join(", "))).small().color(FAINT));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn with_every_section_open_the_panel_fits_its_width_and_changes_nothing_by_itself() {
        let context = Context::default();
        theme::apply(&context);
        context.memory_mut(|memory| memory.set_everything_is_visible(true));
        let readings = Readings {
            status: "",
            fault: None,
            is_builtin_tour: true,
            chapters: vec!["One"],
            chapter: None,
            is_paused: false,
            is_open: false,
            tour_seconds: [0.0, 180.0],
            languages: vec![("en", "English")],
            gpu_ms: vec![1.0],
            cpu_ms: 1.0,
            budget_ms: 8.0,
            scale: 1.0,
            passes: &PassTimes::default(),
        };
        for sets in
            ["disc.inner=3.14159", "telescope.enabled=true audience.projection=fisheye scene.look=m87"]
        {
            let before = Settings::load(None, &Vec::from_iter(sets.split(' ').map(String::from))).unwrap();
            let (mut settings, mut actions) = (before.clone(), Vec::new());
            for _ in 0..3 {
                let show = |ui: &mut Ui| panel(ui.ctx(), &mut settings, &readings, None, &mut actions);
                context.run_ui(Default::default(), show).textures_delta.clear();
            }
            assert!(settings == before && actions.is_empty());
            let width = context.memory(|memory| memory.area_rect(Id::unique("panel"))).unwrap().width();
            assert!(width < WIDTH + 60.0, "{width}");
        }
    }
}
