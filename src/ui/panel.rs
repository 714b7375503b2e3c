//! The operator's panel.

use egui::{
    Area, CollapsingHeader, ComboBox, Context, Grid, Id, RichText, ScrollArea, Sense, Slider, SliderClamping,
    Stroke, Ui, vec2,
};

use super::Action;
use super::remote_section::remote_section;
use super::theme::{self, ACCENT, ALARM, FAINT, RULE};
use crate::gpu::PassTimes;
use crate::settings::{
    AudienceView, BuiltinTour, Foveation, Layout, LensModel, Motion, Projection, SceneLook, ScenePreset,
    Settings, Source, Switch, Teaching, range,
};

const WIDTH: f32 = 340.0;
const MARGIN: f32 = 12.0;

const MOTIONS: [(Motion, &str); 7] = [
    (Motion::Hover, "Hover"),
    (Motion::Orbit, "Powered orbit"),
    (Motion::Circular, "Circular orbit"),
    (Motion::Inclined, "Inclined orbit"),
    (Motion::Eccentric, "Eccentric orbit"),
    (Motion::Plunge, "Plunge"),
    (Motion::Fall, "Fall"),
];
const LOOKS: [(SceneLook, &str); 3] = [
    (SceneLook::Golden, "Golden disc"),
    (SceneLook::SagittariusA, "Sgr A*"),
    (SceneLook::M87, "M87* and its jet"),
];
const PRESETS: [(ScenePreset, &str); 6] = [
    (ScenePreset::None, "None"),
    (ScenePreset::Probe, "A probe in orbit"),
    (ScenePreset::Beads, "Beads on rods"),
    (ScenePreset::Lattice, "4,000 points"),
    (ScenePreset::Plate, "A colour wheel behind"),
    (ScenePreset::Galaxy, "A galaxy behind"),
];
const GAZE_SWITCHES: [(Switch, &str); 3] =
    [(Switch::Auto, "With no controllers"), (Switch::On, "Always"), (Switch::Off, "Never")];
const FOVEATIONS: [(Foveation, &str); 3] = [
    (Foveation::Gaze, "Where the eyes look"),
    (Foveation::Lens, "In the middle"),
    (Foveation::Off, "Everywhere"),
];
const TOURS: [(BuiltinTour, &str); 2] =
    [(BuiltinTour::Visit, "Three minutes"), (BuiltinTour::Class, "Ten minutes, for a class")];
const VIEWS: [(AudienceView, &str); 2] =
    [(AudienceView::Wearer, "The wearer's"), (AudienceView::Independent, "Independent")];
const LAYOUTS: [(Layout, &str); 4] = [
    (Layout::Mono, "None"),
    (Layout::SideBySide, "Side by side"),
    (Layout::TopBottom, "Top and bottom"),
    (Layout::Anaglyph, "Red and cyan"),
];
const PROJECTIONS: [(Projection, &str); 3] =
    [(Projection::Pinhole, "Camera"), (Projection::Equirect, "Panorama"), (Projection::Fisheye, "Dome")];

/// What the panel shows besides the settings.
pub struct Readings<'a> {
    /// The headset and the device, in words.
    pub status: &'a str,
    /// What is wrong with the settings file.
    pub fault: Option<&'a str>,
    pub chapters: Vec<&'a str>,
    /// The chapter that is playing.
    pub chapter: Option<usize>,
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
                section(ui, "Flight", |ui| flight(ui, settings));
                unit_note(ui, settings);
                section(ui, "Tour", |ui| tour(ui, settings, readings, actions));
                section(ui, "Sound", |ui| sound(ui, settings));
                folded(ui, "Languages", |ui| languages(ui, settings, &readings.languages));
                folded(ui, "Remote control", |ui| remote_section(ui, &mut settings.remote, link));
                section(ui, "Gas", |ui| gas(ui, settings));
                gas_switches(ui, settings);
                folded(ui, "Objects and beacons", |ui| objects(ui, settings, actions));
                folded(ui, "Teaching views", |ui| teaching(ui, &mut settings.teaching));
                section(ui, "Picture", |ui| picture(ui, settings));
                effects(ui, settings);
                section(ui, "Audience screen", |ui| audience(ui, settings));
                ui.separator();
                buttons(ui, actions);
                ui.separator();
                frame_times(ui, readings);
            });
        });
    });
}

fn section(ui: &mut Ui, title: &str, rows: impl FnOnce(&mut Ui)) {
    ui.label(heading(title));
    table(ui, title, rows);
}

/// A section that is closed until its heading is clicked.
fn folded(ui: &mut Ui, title: &str, contents: impl FnOnce(&mut Ui)) {
    CollapsingHeader::new(heading(title)).show_unindented(ui, contents);
}

fn heading(title: &str) -> RichText {
    RichText::new(title.to_uppercase()).small().extra_letter_spacing(1.5).color(ACCENT)
}

fn table(ui: &mut Ui, name: &str, rows: impl FnOnce(&mut Ui)) {
    Grid::new(name).min_col_width(96.0).spacing([8.0, 3.0]).show(ui, rows);
}

fn flight(ui: &mut Ui, settings: &mut Settings) {
    let Settings { stereo, hole, camera, flight, .. } = settings;
    slider(ui, "Eye distance", "stereo.eye_distance", &mut stereo.eye_distance, " M", true);
    slider(ui, "Spin", "hole.spin", &mut hole.spin, "", false);
    slider(ui, "Distance", "camera.radius", &mut camera.radius, " M", true);
    slider(ui, "From the pole", "camera.inclination_deg", &mut camera.inclination_deg, "°", false);
    slider(ui, "Orbital speed", "flight.orbit_speed", &mut flight.orbit_speed, " ×", false);
    slider(ui, "Pace of time", "flight.time_scale", &mut flight.time_scale, " M/s", true);
    choice(ui, "Motion", &mut camera.motion, &MOTIONS);
}

fn unit_note(ui: &mut Ui, settings: &Settings) {
    let kilometres = settings.hole.mass.kilometres_per_m();
    let length = if kilometres < 1e6 {
        format!("{kilometres:.1} km")
    } else {
        format!("{:.1} million km", kilometres / 1e6)
    };
    ui.label(RichText::new(format!("M is this hole's own unit of length: {length}")).small().color(FAINT));
}

fn tour(ui: &mut Ui, settings: &mut Settings, readings: &Readings, actions: &mut Vec<Action>) {
    if settings.tour.file == Source::Builtin {
        choice(ui, "Tour", &mut settings.tour.builtin, &TOURS);
    }
    let chapters = readings.chapters.iter().enumerate().map(|(index, &name)| (Some(index), name));
    let mut chapter = readings.chapter;
    choice(ui, "Chapter", &mut chapter, &Vec::from_iter([(None, "Free flight")].into_iter().chain(chapters)));
    if chapter != readings.chapter {
        actions.push(chapter.map_or(Action::Reset, Action::Chapter));
    }
    let mut language = settings.tour.language.as_str();
    choice(ui, "Language", &mut language, &readings.languages);
    settings.tour.language = language.to_owned();
}

fn sound(ui: &mut Ui, settings: &mut Settings) {
    let sound = &mut settings.sound;
    slider(ui, "Volume", "sound.volume", &mut sound.volume, "", false);
    slider(ui, "Soundscape", "sound.soundscape", &mut sound.soundscape, "", false);
    ui.checkbox(&mut sound.enabled, "Sound");
    ui.checkbox(&mut sound.mute, "Mute");
    ui.end_row();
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
    table(ui, "languages", |ui| {
        let mut second = languages.screen.as_str();
        choice(ui, "Screen adds", &mut second, &[&[("none", "No other")], all].concat());
        languages.screen = second.to_owned();
    });
}

fn gas(ui: &mut Ui, settings: &mut Settings) {
    // A look that has been adjusted since is no longer that look, and choosing it again restores it.
    let mut restored = settings.clone();
    restored.set_look(settings.scene.look);
    let shown = (restored == *settings).then_some(settings.scene.look);
    let mut chosen = shown;
    choice(ui, "Look", &mut chosen, &LOOKS.map(|(look, name)| (Some(look), name)));
    if let Some(look) = chosen.filter(|_| chosen != shown) {
        settings.set_look(look);
    }
    if settings.telescope.enabled {
        slider(ui, "Blur", "telescope.blur", &mut settings.telescope.blur, " µas", false);
    } else {
        slider(ui, "Disc height", "disc.thickness", &mut settings.disc.thickness, "", false);
    }
}

fn gas_switches(ui: &mut Ui, settings: &mut Settings) {
    let Settings { disc, flow, jet, hot_spots, telescope, .. } = settings;
    ui.horizontal_wrapped(|ui| {
        ui.checkbox(&mut disc.enabled, "Disc");
        ui.checkbox(&mut flow.enabled, "Hot flow");
        ui.checkbox(&mut jet.enabled, "Jet");
        let mut has_spots = hot_spots.count > 0;
        if ui.checkbox(&mut has_spots, "Hot spots").changed() {
            hot_spots.count = if has_spots { Settings::default().hot_spots.count } else { 0 };
        }
        ui.checkbox(&mut telescope.enabled, "As the telescope sees it");
    });
}

fn objects(ui: &mut Ui, settings: &mut Settings, actions: &mut Vec<Action>) {
    let Settings { scene, beacons, .. } = settings;
    table(ui, "objects", |ui| {
        choice(ui, "Scene", &mut scene.preset, &PRESETS);
        slider(ui, "Throw speed", "beacons.speed", &mut beacons.speed, " c", false);
        choice(ui, "Gaze throws", &mut beacons.gaze, &GAZE_SWITCHES);
    });
    ui.horizontal_wrapped(|ui| {
        ui.checkbox(&mut beacons.enabled, "Beacons");
        ui.checkbox(&mut beacons.trails, "Their trails");
        actions.extend(ui.button("Throw one").clicked().then_some(Action::Throw));
    });
}

fn teaching(ui: &mut Ui, teaching: &mut Teaching) {
    ui.horizontal_wrapped(|ui| {
        ui.checkbox(&mut teaching.light_path, "Light path");
        ui.checkbox(&mut teaching.model, "Model");
        ui.checkbox(&mut teaching.disc_colours, "Colour-coded disc");
        ui.checkbox(&mut teaching.ruled_sky, "Ruled sky");
        ui.checkbox(&mut teaching.streamlines, "Streamlines");
        ui.checkbox(&mut teaching.grid, "Grid");
        ui.checkbox(&mut teaching.star_magnification, "Stars magnified");
    });
    table(ui, "velocity", |ui| {
        let labels = ["Speed outward", "Speed south", "Speed round"];
        for (label, part) in labels.into_iter().zip(&mut teaching.camera_velocity) {
            slider(ui, label, "teaching.camera_velocity", part, " c", false);
        }
    });
}

fn picture(ui: &mut Ui, settings: &mut Settings) {
    let lenses = LensModel::ALL.iter().filter_map(|&model| Some((model, model.lens().panel_label?)));
    choice(ui, "Lens", &mut settings.lens.model, &Vec::from_iter(lenses));
    slider(ui, "Exposure", "effects.exposure", &mut settings.effects.exposure, "", false);
}

fn effects(ui: &mut Ui, settings: &mut Settings) {
    let Settings { effects, audience, quality, credits, .. } = settings;
    ui.horizontal_wrapped(|ui| {
        ui.checkbox(&mut effects.bloom, "Bloom");
        ui.checkbox(&mut effects.spikes, "Spikes");
        ui.checkbox(&mut effects.trails, "Trails");
        ui.checkbox(&mut effects.redshift, "Redshift");
        ui.checkbox(&mut effects.magnification, "Magnification");
        ui.checkbox(&mut audience.diagram, "Diagram");
        ui.checkbox(&mut credits.enabled, "Credits");
        ui.checkbox(&mut quality.submit_depth, "Depth to headset");
    });
    table(ui, "foveation", |ui| {
        choice(ui, "Sharpest", &mut quality.foveation, &FOVEATIONS);
        slider(ui, "Sharp within", "quality.fovea_deg", &mut quality.fovea_deg, "°", false);
    });
}

fn audience(ui: &mut Ui, settings: &mut Settings) {
    choice(ui, "View", &mut settings.audience.view, &VIEWS);
    choice(ui, "Stereo", &mut settings.audience.stereo, &LAYOUTS);
    choice(ui, "Projection", &mut settings.audience.projection, &PROJECTIONS);
    if settings.audience.shown_projection() == Projection::Fisheye {
        slider(ui, "Dome's tilt", "audience.tilt_deg", &mut settings.audience.tilt_deg, "°", false);
    }
}

fn buttons(ui: &mut Ui, actions: &mut Vec<Action>) {
    let all = [
        ("Recentre", Action::Recentre),
        ("Reset", Action::Reset),
        ("Keep the guide's changes", Action::Keep),
        ("Screenshot", Action::Screenshot),
        ("Full screen", Action::Fullscreen),
        ("Save settings", Action::Save),
        ("Find headset", Action::FindHeadset),
        ("Help", Action::Help),
        ("Close", Action::Panel),
        ("Quit", Action::Quit),
    ];
    ui.horizontal_wrapped(|ui| {
        actions
            .extend(all.into_iter().filter(|(label, _)| ui.button(*label).clicked()).map(|(_, what)| what));
    });
}

/// A slider over the range of the setting `key`.
fn slider(ui: &mut Ui, label: &str, key: &str, value: &mut f64, unit: &str, logarithmic: bool) {
    ui.label(label);
    // The widget rounds what it shows, which must not count as the operator's change.
    let mut shown = *value;
    let slider = Slider::new(&mut shown, range(key).unwrap_or(0.0..=1.0)).clamping(SliderClamping::Edits);
    let slider = slider.logarithmic(logarithmic).smallest_positive(0.01).max_decimals(3).suffix(unit);
    if ui.add(slider.update_while_editing(false)).changed() {
        *value = shown;
    }
    ui.end_row();
}

fn choice<T: Copy + PartialEq>(ui: &mut Ui, label: &str, value: &mut T, options: &[(T, &str)]) {
    ui.label(label);
    let chosen = options.iter().find(|(option, _)| option == value).map_or("Other", |(_, name)| name);
    ComboBox::from_id_salt(label).width(220.0).height(400.0).selected_text(chosen).show_ui(ui, |ui| {
        for &(option, name) in options {
            ui.selectable_value(value, option, name);
        }
    });
    ui.end_row();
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
