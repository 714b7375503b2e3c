//! Access, opening hours and the counting of visits, driven through the world's input.

use glam::{DQuat, DVec3};

use super::World;
use super::tests::{act, look, pressing, send_to_wearer, set, step, take_headset_off, wearing, world};
use crate::app::visitor::{Card, Topic};
use crate::exhibit::{Counted, LocalTime, Phase};
use crate::input::{HeadsetInput, Input};
use crate::settings::Access;
use crate::ui::Action;

/// A head that faces this far up and never moves, in a headset with no proximity sensor.
fn motionless(pitch: f64) -> Input {
    let mut input = wearing(0.0, pitch);
    input.headset.as_mut().unwrap().user_present = None;
    input
}

fn keep_still(world: &mut World, seconds: f64) {
    (0..(10.0 * seconds) as u32).for_each(|_| _ = step(world, motionless(0.0)));
}

/// Waits until the name of a menu's choice is lit, and presses the switch.
fn switch_on(world: &mut World, name: &str) {
    let is_lit = |world: &World| {
        let menu = world.words.menu.as_ref().unwrap();
        menu.lit.is_some_and(|index| menu.names[index].1 == name)
    };
    while !is_lit(world) {
        keep_still(world, 0.1);
    }
    press_switch(world);
}

fn press_switch(world: &mut World) {
    step(world, Input { actions: vec![Action::Switch], ..motionless(0.0) });
}

#[test]
fn a_visitor_ticks_their_access_by_gaze_and_the_next_one_has_none_of_it() {
    let mut world = world(&["kiosk.enabled=true", "access.offered=true"]);
    let usual = world.show.base.access.clone();
    look(&mut world, 0.0, 0.0, 3.0);
    let spoken = |world: &World| world.cue().speech.unwrap().recording.name();
    assert!(world.menu_topic() == Some(Topic::Access) && spoken(&world).ends_with("menu.choose"));
    look(&mut world, 0.0, -0.12, 1.0);
    assert!(spoken(&world).ends_with("menu.calm") && !world.show.base.access.calm);
    // A gaze that stays does not take the tick away again.
    look(&mut world, 0.0, -0.12, 7.0);
    assert!(spoken(&world).ends_with("menu.on") && world.show.settings().access.calm);
    look(&mut world, 0.26, -0.23, 2.0);
    look(&mut world, 0.0, -0.23, 2.0);
    look(&mut world, 0.26, -0.12, 2.5);
    let chosen = Access { calm: true, caption_scale: 2.0, described: true, ..usual.clone() };
    assert_eq!((&world.show.settings().access, world.show.chapter()), (&chosen, Some(0)));
    assert!(
        spoken(&world).ends_with("seen.disc") && world.words.card.clocks.as_deref() == Some("[A low hum]")
    );

    look(&mut world, 1.0, 0.0, 0.1);
    assert!(world.cue().hole.unwrap().distance(DVec3::new(1f64.sin(), 0.0, -1f64.cos())) < 0.05);
    take_headset_off(&mut world);
    assert!(world.show.settings().access == usual && world.cue().hole.is_none());
}

#[test]
fn a_still_visitor_is_taken_for_gone_unless_the_guide_says_so_and_then_only_long_after_the_tour() {
    for is_still in [false, true] {
        let mut world = world(&["kiosk.enabled=true"]);
        look(&mut world, 0.0, 0.0, 1.0);
        send_to_wearer(&mut world, vec![set("access.still", is_still)]);
        keep_still(&mut world, 470.0);
        assert_eq!(world.phase(), if is_still { Phase::Visit } else { Phase::Attract });
        keep_still(&mut world, 14.0);
        assert_eq!(world.words.card.caption.as_ref().unwrap().contains("Press your switch"), is_still);
        keep_still(&mut world, 10.0);
        assert!(world.phase() == Phase::Attract && !world.show.base.access.still);
    }
    let mut world = world(&["kiosk.enabled=true", "access.still=true"]);
    look(&mut world, 0.0, 0.0, 1.0);
    take_headset_off(&mut world);
}

#[test]
fn one_switch_chooses_the_language_the_access_and_what_comes_next() {
    let mut world = world(&["kiosk.enabled=true", "access.offered=true", "languages.offered=de,en,fr"]);
    keep_still(&mut world, 20.0);
    press_switch(&mut world);
    assert!(world.phase() == Phase::Visit && world.menu_topic() == Some(Topic::Language));
    for name in ["Français", "Sous-titres\nplus grands", "Commencer"] {
        switch_on(&mut world, name);
    }
    keep_still(&mut world, 30.0);
    assert_eq!(
        (world.show.language(), world.words.card.enlargement, world.show.chapter()),
        ("fr", 1.0, Some(1))
    );

    press_switch(&mut world);
    assert!(world.show.is_paused());
    switch_on(&mut world, "Lancer\nune balise");
    assert!(
        !world.show.is_paused() && world.show.beacons().len() == 1 && world.show.tour_seconds() < Some(31.0)
    );
    for (name, chapter) in [("Chapitre\nsuivant", Some(2)), ("Retour\nà l’abri", None)] {
        press_switch(&mut world);
        switch_on(&mut world, name);
        assert_eq!((world.show.chapter(), world.phase()), (chapter, Phase::Visit));
    }
    press_switch(&mut world);
    keep_still(&mut world, 31.0);
    assert!(world.words.menu.is_none() && !world.show.is_paused());
}

#[test]
fn a_still_visitor_who_lies_back_has_the_hole_and_the_captions_before_them() {
    let mut world = world(&["access.still=true"]);
    step(&mut world, motionless(1.0));
    let (facing, head) = (DQuat::from_rotation_x(1.0) * DVec3::NEG_Z, &world.show.visitor.head);
    assert!(world.hole_from_head().distance(DVec3::NEG_Z) < 1e-6);
    assert!((head.caption_pose(Card::Caption).unwrap().1 - DVec3::Y).angle_between(facing) < 0.5);
}

#[test]
fn a_pause_holds_the_voice_and_the_visit_and_ends_with_that() {
    let mut world = world(&["kiosk.enabled=true"]);
    step(&mut world, Input { keyboard_used: true, ..Input::default() });
    (0..20).for_each(|_| _ = step(&mut world, Input::default()));
    let place =
        |world: &World| (world.cue().speech.unwrap().seconds, world.show.tour_seconds(), world.phase());
    step(&mut world, pressing(&[Action::PauseOrResume]));
    assert!(!world.show.is_paused());
    let before = place(&world);
    for _ in 0..2000 {
        step(&mut world, Input { remote_commands: vec![act(Action::Pause)], ..Input::default() });
    }
    assert!(
        place(&world) == before
            && world.cue().is_paused
            && world.words.card.clocks.as_deref() == Some("Paused")
    );
    (0..1200).for_each(|_| _ = step(&mut world, Input::default()));
    assert!(world.phase() == Phase::Attract && !world.show.is_paused());
}

/// Steps at one time of a Tuesday, for a wearer or for nobody. Gives what has been counted.
fn at(world: &mut World, time: &str, is_worn: bool, seconds: u32) -> Vec<Counted> {
    let now = LocalTime { clock: format!("2030-01-01T{time}").parse().unwrap(), ..LocalTime::default() };
    let steps = (0..10 * seconds).flat_map(|index| {
        let headset = if is_worn {
            wearing(0.02 * f64::from(index).sin(), 0.0).headset
        } else {
            Some(HeadsetInput::default())
        };
        step(world, Input { now, headset, ..Input::default() }).counts
    });
    steps.map(|(_, counted)| counted).collect()
}

#[test]
fn outside_its_hours_it_is_dark_and_counts_nobody_and_the_last_visitor_may_finish() {
    let mut world = world(&["kiosk.enabled=true", "hours.usual=10:00-17:00", "tour.language=de"]);
    let is_dark =
        |world: &World| world.state.scene().is_none() && world.words.card.is_empty() && !world.is_open();
    assert!(at(&mut world, "09:59", true, 20).is_empty() && is_dark(&world));
    let refused =
        step(&mut world, Input { remote_commands: vec![act(Action::StartTour)], ..Input::default() });
    assert!(refused.remote_outcomes[0].is_err());
    assert!(at(&mut world, "10:00", false, 2).is_empty() && world.state.fade == 1.0);

    let ended = |counted: Vec<Counted>| match &counted[..] {
        [Counted::VisitEnded { seconds, finished_tour, language }] => {
            (seconds.round(), *finished_tour, language == "de")
        }
        _ => panic!("{counted:?}"),
    };
    // The tour ends during the countdown of the second visit.
    for (seconds, finished) in [(190, true), (175, false)] {
        assert_eq!(at(&mut world, "12:00", true, seconds), [Counted::VisitBegan]);
        assert_eq!(ended(at(&mut world, "12:05", false, 20)), (f64::from(seconds), finished, true));
    }
    at(&mut world, "16:59", true, 10);
    assert!(at(&mut world, "17:00", true, 290).is_empty() && world.is_open());
    assert!(ended(at(&mut world, "17:05", true, 20)) == (310.0, true, true) && is_dark(&world));
}
