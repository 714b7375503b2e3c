//! What a described visit is told that there is to see, at the start of each chapter.

use super::chapter::Chapter;
use crate::settings::{Drawing, ScenePreset, Settings, WorldKind};

/// The built-in voice needs up to seven seconds for two lines.
const DESCRIPTION_SECONDS: f64 = 8.0;
/// Within this many M, or this many of a star's radii, the thing fills much of the view.
const CLOSE_TO_HOLE: f64 = 14.0;
const CLOSE_TO_STAR: f64 = 2.0;

/// Lengthens `chapter` by its description, and gives that. Without one of the author's it gets the first of the
/// built-in ones that fit, passing over that of the chapter `before` if there is another.
pub(super) fn describe(chapter: &mut Chapter, before: Option<&str>) -> Option<String> {
    let fitting = fitting_descriptions(chapter);
    let usual = fitting.iter().find(|&&key| Some(key) != before).or(fitting.first());
    let words =
        chapter.description.clone().or(usual.map(|&key| key.to_owned())).filter(|words| !words.is_empty())?;
    *chapter = Chapter { lead: DESCRIPTION_SECONDS, ..chapter.retimed(|at| at + DESCRIPTION_SECONDS) };
    chapter.captions.splice(0..0, [(0.0, words.clone()), (DESCRIPTION_SECONDS, String::new())]);
    Some(words)
}

/// The keys of those that are true of `chapter`, the most telling first.
fn fitting_descriptions(chapter: &Chapter) -> Vec<&'static str> {
    let [start, end] = [0.0, 1.0].map(|progress| chapter.settings_at(progress));
    let eyes = vec![
        ("seen.flat", chapter.gauge && end.stereo.eye_distance == 0.0),
        ("seen.near", chapter.gauge && end.stereo.eye_distance > start.stereo.eye_distance),
    ];
    let of_world = match start.spacetime.kind {
        WorldKind::NeutronStar => of_star(&start, &end),
        _ if !start.lens.model.lens().bends_light => {
            vec![("seen.s2", start.teaching.drawing == Drawing::S2), ("seen.sky", true)]
        }
        WorldKind::Wormhole => of_wormhole(&start, &end),
        WorldKind::Kerr if start.shows_telescope() => {
            vec![("seen.blur", end.telescope.blur > start.telescope.blur), ("seen.telescope", true)]
        }
        WorldKind::Kerr => of_hole(chapter, &start, &end),
    };
    eyes.into_iter().chain(of_world).filter_map(|(key, fits)| fits.then_some(key)).collect()
}

fn of_hole(chapter: &Chapter, start: &Settings, end: &Settings) -> Vec<(&'static str, bool)> {
    let Settings { teaching, disc, scene, camera, .. } = start;
    let has_gas = start.shows_gas();
    let is_bare = !has_gas && !start.shows_torn_star() && teaching.drawing != Drawing::SolarSystem;
    vec![
        ("seen.fall", camera.motion.falls_in()),
        ("seen.torn_star", start.shows_torn_star() && (chapter.opens_with_cut || chapter.start == 0.0)),
        ("seen.ribbon", start.shows_torn_star()),
        ("seen.beacon", !chapter.throws.is_empty() && start.shows_beacons()),
        ("seen.solar_system", teaching.drawing == Drawing::SolarSystem),
        ("seen.circles", teaching.drawing == Drawing::Flashes),
        ("seen.painted", teaching.ruled_sky),
        ("seen.crowded", end.teaching.camera_velocity != teaching.camera_velocity),
        ("seen.lines", teaching.streamlines || teaching.grid),
        ("seen.model", teaching.model),
        ("seen.twins", !teaching.star_magnification),
        ("seen.wipe", end.lens.wipe != start.lens.wipe),
        ("seen.galaxy", scene.preset == ScenePreset::Galaxy),
        ("seen.lattice", scene.preset == ScenePreset::Lattice),
        ("seen.coded_disc", disc.enabled && teaching.disc_colours),
        ("seen.flattened", !has_gas && end.spin() > start.spin()),
        ("seen.closer", end.camera.radius < 0.62 * camera.radius && end.camera.radius < CLOSE_TO_HOLE),
        ("seen.close", has_gas && camera.radius < CLOSE_TO_HOLE),
        ("seen.glow", start.flow.enabled),
        ("seen.jets", start.jet.enabled),
        ("seen.disc", disc.enabled),
        ("seen.sides", disc.enabled && disc.beaming > 0.0),
        ("seen.shadow", is_bare),
        ("seen.ring", is_bare),
    ]
}

fn of_wormhole(start: &Settings, end: &Settings) -> Vec<(&'static str, bool)> {
    let (from, to, throat) = (start.camera.radius, end.camera.radius, start.wormhole.throat_radius);
    vec![
        (
            "seen.home",
            to < -throat && end.camera.yaw_deg.to_radians().cos() < 0.0 || from < -throat && to > 0.0,
        ),
        ("seen.far_side", to < -throat),
        ("seen.throat", from.abs() <= throat),
        ("seen.closer", to.abs() <= throat && from > throat),
        ("seen.mouth", from > throat),
        ("seen.rim", from > throat),
    ]
}

fn of_star(start: &Settings, end: &Settings) -> Vec<(&'static str, bool)> {
    vec![
        ("seen.unbent", !start.lens.model.lens().bends_light),
        ("seen.squeeze", end.neutron_star.radius_km < start.neutron_star.radius_km),
        ("seen.surface", end.star().is_some_and(|star| end.camera.radius < CLOSE_TO_STAR * star.radius)),
        ("seen.star", true),
        ("seen.spots", true),
    ]
}
