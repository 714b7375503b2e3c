//! The show in the wormhole's world and the neutron star's, and on the way between worlds.

use super::*;
use crate::settings::{SceneLook, WorldKind};

const DT: f64 = 1.0 / 60.0;

fn show(sets: &str) -> Show {
    Show::new(Settings::load(None, &Vec::from_iter(sets.split(' ').map(str::to_owned))).unwrap()).unwrap()
}

fn choose(show: &mut Show, look: SceneLook) {
    let change = SettingsChange::made_by(&show.as_shown(), |settings| settings.set_look(look));
    show.amend(&change, Lasts::Run).unwrap();
}

/// The state after each step. Every one that is lit can be drawn.
fn fly(show: &mut Show, seconds: f64, command: Command) -> Vec<ShowState> {
    let step = |_| {
        show.step(DT, &command, 0.0, &|_, _| true);
        let state = show.state();
        assert!(state.facing.is_finite() && state.pose.time.is_finite() && state.pose.azimuth.is_finite());
        assert!(show.wanted().iter().all(|(station, _)| state.settings.is_hole() && station.radius > 0.0));
        state
    };
    (0..(seconds / DT) as u32).map(step).collect()
}

#[test]
fn a_visitor_flies_through_the_wormhole_with_no_jump_and_safety_brings_them_home() {
    let mut show = show("scene.look=wormhole");
    let mut states = fly(&mut show, 12.0, Command { inward: 1.0, ..Command::default() });
    assert!(show.flight.pose().station.radius < -20.0);
    show.retreat();
    states.extend(fly(&mut show, 15.0, Command::default()));
    assert!((show.flight.pose().station.radius - 33.0).abs() < 0.1);
    for pair in states.windows(2) {
        let [before, after] = [&pair[0], &pair[1]].map(|state| state.scene().unwrap().spherical.unwrap());
        assert!(pair[1].fade == 1.0 && (before.edge_angle() - after.edge_angle()).abs() < 0.03);
        assert!(pair[0].facing.angle_between(pair[1].facing) < 1e-3);
    }
}

#[test]
fn the_controls_stop_above_a_star_even_one_inside_its_photon_sphere_or_one_that_grows() {
    for sets in ["scene.look=psr-j0030", "scene.look=psr-j0740 neutron_star.radius_km=7 camera.motion=orbit"]
    {
        let mut show = show(sets);
        fly(&mut show, 40.0, Command { inward: 1.0, ..Command::default() });
        let height = |show: &Show| show.flight.pose().station.radius - show.settings().star().unwrap().radius;
        assert!((0.019..0.03).contains(&height(&show)), "{}", height(&show));
        let turns =
            fly(&mut show, 1.0, Command::default()).iter().map(|it| it.pulses.turns).collect::<Vec<_>>();
        assert!((1e-5..1e-3).contains(&(turns[59] - turns[0])), "the ground must not rush past");
        let growth = SettingsChange::made_by(&show.base, |settings| settings.neutron_star.radius_km += 1.0);
        show.amend(&growth, Lasts::Run).unwrap();
        fly(&mut show, 0.1, Command::default());
        assert!(height(&show) > 0.0);
    }
}

#[test]
fn a_change_of_scene_fades_through_the_dark_and_ends_any_tour() {
    let mut show = show("scene.look=wormhole camera.radius=-4");
    let looks =
        [SceneLook::M87, SceneLook::PsrJ0030, SceneLook::PsrJ0740, SceneLook::Wormhole, SceneLook::Golden];
    for (look, is_touring) in looks.into_iter().zip([false, true, false, true, true]) {
        if is_touring {
            show.play_from(170.0);
        }
        let mut states = fly(&mut show, 1.5, Command::default());
        choose(&mut show, look);
        states.drain(..states.len() - 1);
        states.extend(fly(&mut show, 1.5, Command::default()));
        for pair in states.windows(2) {
            assert!(
                (pair[0].fade - pair[1].fade).abs() < 0.06,
                "{look:?}: {} to {}",
                pair[0].fade,
                pair[1].fade
            );
            assert!(pair[0].settings.is_same_world(&pair[1].settings) || pair[1].fade == 0.0, "{look:?}");
        }
        let last = states.last().unwrap();
        assert!(last.fade == 1.0 && last.settings.scene.look == look && last.tour.is_none(), "{look:?}");
        assert_eq!(show.tour.at(0.0).unwrap().settings.spacetime, last.settings.spacetime);
    }
}

#[test]
fn the_wormholes_tour_is_where_its_words_say() {
    let mut show = show("tour.builtin=wormhole");
    show.play_from(0.0);
    let states = fly(&mut show, 179.0, Command::default());
    let last_with = |key| states.iter().rfind(|state| state.caption.as_deref() == Some(key)).unwrap();
    assert!(last_with("wormhole.throat").pose.station.radius.abs() < 0.1);
    let looking_back = last_with("wormhole.turn");
    assert!(looking_back.pose.station.radius < -10.0 && (looking_back.ahead() * DVec3::NEG_Z).z > 0.99);
    assert!(last_with("wormhole.return").pose.station.radius > 10.0);
    fly(&mut show, 2.0, Command::default());
    assert_eq!(show.settings().spacetime.kind, WorldKind::Kerr);
}

#[test]
fn the_star_pulses_once_for_each_spot_in_a_slow_turn_and_the_card_gives_the_true_rate() {
    let mut show = show("scene.look=psr-j0030 neutron_star.spots=1 neutron_star.seconds_per_turn=4");
    let states = fly(&mut show, 9.0, Command::default());
    let at = |seconds: f64| states[(seconds / DT) as usize].pulses.strength();
    assert!(at(4.0) > 0.9 && at(8.0) > 0.9 && at(2.0) < 0.05 && at(6.0) < 0.05);
    let card = show.state().caption_card(&show.captions, "en").clocks.unwrap();
    assert_eq!(card, "True spin: 205 turns a second\nX-rays, shown in false colour");
}

#[test]
fn a_wormhole_waits_in_the_dark_for_its_far_sky() {
    let mut show = show("scene.look=golden");
    show.far_sky_is_loaded = false;
    choose(&mut show, SceneLook::Wormhole);
    assert_eq!(fly(&mut show, 3.0, Command::default()).last().unwrap().fade, 0.0);
    show.far_sky_is_loaded = true;
    let states = fly(&mut show, 1.0, Command::default());
    assert!(states[3].fade < 0.1 && states[59].fade == 1.0);
}

#[test]
fn a_look_can_be_chosen_wherever_the_settings_had_put_the_camera() {
    for (sets, look) in [
        ("scene.look=wormhole camera.radius=-14", SceneLook::Golden),
        ("camera.motion=inclined", SceneLook::Wormhole),
        ("scene.look=psr-j0740", SceneLook::M87),
        ("scene.look=psr-j0030 neutron_star.mass=0.8 flight.safe_radius=10", SceneLook::PsrJ0740),
    ] {
        let mut show = show(sets);
        show.retreat();
        fly(&mut show, 25.0, Command::default());
        show.settings().check().unwrap();
        choose(&mut show, look);
        assert!(
            show.base.is_whole_look() && show.kept() == &show.base && show.base.notices().is_empty(),
            "{sets}"
        );
    }
}

#[test]
fn a_guide_can_go_to_the_far_side_in_a_tour_that_ends_at_the_hole() {
    let mut show = show("tour.builtin=wormhole");
    show.play_from(0.0);
    fly(&mut show, 1.0, Command::default());
    let change = SettingsChange::made_by(&show.as_shown(), |settings| settings.camera.radius = -10.0);
    show.amend(&change, Lasts::Visit).unwrap();
    fly(&mut show, 12.0, Command::default());
    assert!(show.flight.pose().station.radius < -9.9 && show.base.camera.radius == 33.0);
}

#[test]
fn the_operators_tour_with_a_fall_plays_at_the_hole_whatever_the_world() {
    let folder = crate::tests::Folder::new();
    folder.save("tour.toml", b"[[chapter]]\nname = 'a'\nseconds = 5\nset.camera.motion = 'fall'");
    let mut base = show("scene.look=wormhole").base;
    base.tour.file = crate::settings::Source::File(folder.path().join("tour.toml"));
    assert!(Show::new(base).unwrap().tour.at(0.0).unwrap().settings.is_hole());
}
