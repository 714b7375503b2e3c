//! The world, driven through its input alone.

use anyhow::anyhow;
use glam::{DQuat, DVec2, DVec3};

use super::{Requests, World};
use crate::app::show::Story;
use crate::display::Hand;
use crate::exhibit::Phase;
use crate::flight::Command;
use crate::input::{HeadPose, HeadsetInput, Input, Steering};
use crate::remote;
use crate::settings::{LiveValues, Settings, SettingsChange};
use crate::spacetime::PathEnd;
use crate::ui::Action;

pub(super) fn world(sets: &[&str]) -> World {
    World::new(Settings::load(None, &Vec::from_iter(sets.iter().map(ToString::to_string))).unwrap()).unwrap()
}

pub(super) fn step(world: &mut World, input: Input) -> Requests {
    world.step(0.1, &input, &|_, _| true)
}

pub(super) fn pressing(actions: &[Action]) -> Input {
    Input { actions: actions.to_vec(), ..Input::default() }
}

#[test]
fn a_kiosk_passes_on_the_operators_requests_only_once_it_is_unlocked() {
    let mut world = world(&["kiosk.enabled=true"]);
    let locked = step(&mut world, pressing(&[Action::Quit, Action::Save, Action::Disc]));
    assert!(!locked.quit && locked.save_settings.is_none() && world.show.base.disc.enabled);
    let unlocked = step(&mut world, pressing(&[Action::Unlock, Action::Quit, Action::Save, Action::Disc]));
    assert!(unlocked.quit && unlocked.save_settings.is_some() && !world.show.base.disc.enabled);
}

#[test]
fn keys_and_controllers_steer_alike_and_cancel_each_other() {
    let inward =
        |inward| Steering { command: Command { inward, ..Command::default() }, ..Steering::default() };
    let radius_after = |keys, sticks| {
        let mut world = world(&[]);
        for _ in 0..20 {
            step(
                &mut world,
                Input {
                    keyboard_steering: inward(keys),
                    controller_steering: inward(sticks),
                    ..Input::default()
                },
            );
        }
        world.show.flight.pose().station.radius
    };
    let start = Settings::default().camera.radius;
    assert!(radius_after(1.0, 0.0) < 0.8 * start && radius_after(1.0, 0.0) == radius_after(0.0, 1.0));
    assert_eq!(radius_after(1.0, -1.0), start);
}

#[test]
fn a_moved_origin_recentres_on_the_pose_that_comes_with_it() {
    let mut world = world(&[]);
    let mut yaw_in_cabin = |yaw: f64, origin_moved| {
        let head = HeadPose { orientation: DQuat::from_rotation_y(yaw), position: DVec3::Y };
        let headset = Some(HeadsetInput { head: Some(head), origin_moved, ..HeadsetInput::default() });
        step(&mut world, Input { headset, ..Input::default() });
        let placement = world.eye_placement();
        placement.place([head; 2])[0].0.angle_between(placement.ahead)
    };
    assert!(yaw_in_cabin(1.0, false) < 1e-6);
    assert!((yaw_in_cabin(1.5, false) - 0.5).abs() < 1e-6);
    assert!(yaw_in_cabin(-2.0, true) < 1e-6);
}

#[test]
fn a_broken_file_is_reported_until_a_good_one_is_taken_up() {
    let mut world = world(&[]);
    let mut takes_up = |edit: anyhow::Result<f64>| {
        let taken = edit.and_then(|radius| {
            let change = SettingsChange::made_by(&Settings::default(), |new| new.camera.radius = radius);
            world.show.reload(&change, Story::load(&change.old)?)
        });
        world.set_settings_fault(taken.as_ref().err());
        assert_eq!(world.operator.settings_fault.is_none(), taken.is_ok());
        (taken.is_ok(), world.show.base.clone())
    };
    for bad in [Err(anyhow!("line 3 is wrong")), Ok(0.5)] {
        assert_eq!(takes_up(bad), (false, Settings::default()));
    }
    assert!(matches!(takes_up(Ok(50.0)), (true, base) if base.camera.radius == 50.0));
}

#[test]
fn a_key_a_click_and_a_tour_throw_beacons_and_a_new_visit_clears_them() {
    let folder = tempfile::tempdir().unwrap();
    let tour = folder.path().join("tour.toml");
    let chapter =
        "[[chapter]]\nname = 'c'\nseconds = 9\nthrows = [{ at = 0 }, { at = 2, yaw_deg = 20, speed = 0.1 }]";
    std::fs::write(&tour, chapter).unwrap();
    let mut world = world(&[&format!("tour.file={}", tour.display())]);
    let mut count_after = |input: Input, steps: usize| {
        step(&mut world, input);
        for _ in 1..steps {
            step(&mut world, Input::default());
        }
        world.show.beacons().len()
    };
    assert_eq!(count_after(pressing(&[Action::Throw]), 1), 1);
    assert_eq!(count_after(Input { clicked: true, ..Input::default() }, 1), 2);
    // This is how each visit begins.
    assert_eq!(count_after(pressing(&[Action::Tour]), 15), 1);
    assert_eq!(count_after(Input::default(), 15), 2);
    assert_eq!(count_after(pressing(&[Action::Reset]), 10), 0);
    count_after(pressing(&[Action::Gravity]), 10);
    assert_eq!(count_after(pressing(&[Action::Throw]), 1), 0);
}

#[test]
fn the_light_path_follows_the_mouse() {
    let mut world = world(&["camera.inclination_deg=70"]);
    let mut end_at = |x: f64, y: f64| {
        step(&mut world, Input { pointer: Some(DVec2::new(x, y)), ..Input::default() });
        world.light_path().unwrap().end
    };
    assert_eq!(
        [end_at(0.0, -0.03), end_at(0.2, 0.0), end_at(0.0, -0.3)],
        [PathEnd::Hole, PathEnd::Disc, PathEnd::Sky]
    );
}

/// A kiosk that offers three languages, with a wearer who has settled and looks at the menu's title.
fn kiosk_at_the_menu() -> World {
    let mut world = world(&[
        "kiosk.enabled=true",
        "languages.offered=en,ja,ar",
        "languages.screen=en",
        "languages.choose_seconds=9",
    ]);
    look(&mut world, 0.0, 0.0, 3.0);
    assert!(world.words.menu.is_some() && world.show.playing().is_none());
    world
}

pub(super) fn wearing(yaw: f64, pitch: f64) -> Input {
    let orientation = DQuat::from_rotation_y(yaw) * DQuat::from_rotation_x(pitch);
    let head = Some(HeadPose { orientation, position: DVec3::Y });
    let headset = HeadsetInput { head, focused: true, user_present: Some(true), ..HeadsetInput::default() };
    Input { headset: Some(headset), ..Input::default() }
}

pub(super) fn look(world: &mut World, yaw: f64, pitch: f64, seconds: f64) {
    for index in 0..(10.0 * seconds) as u32 {
        step(world, wearing(yaw + 0.02 * f64::from(index).sin(), pitch));
    }
}

#[test]
fn a_held_gaze_chooses_a_language_for_one_visit_and_a_glance_does_not() {
    let mut world = kiosk_at_the_menu();
    look(&mut world, 0.0, -0.18, 1.0);
    look(&mut world, -0.27, -0.18, 1.0);
    assert!(world.show.playing().is_none());
    look(&mut world, -0.27, -0.18, 1.2);
    assert!(world.show.language() == "ar" && world.show.chapter() == Some(0) && world.words.menu.is_none());
    assert!(world.words.second_card.caption.as_ref().unwrap().starts_with("This is a black hole"));
    assert!(
        world.show.base.tour.language == "en" && world.words.cue(&world.show, world.phase()).speech.is_none()
    );
    (0..200).for_each(|_| {
        _ = step(&mut world, Input { headset: Some(HeadsetInput::default()), ..Input::default() })
    });
    assert!(world.show.language() == "en" && world.words.credits.is_some());
}

#[test]
fn a_trigger_chooses_what_the_controller_points_at_and_throws_nothing() {
    let mut world = kiosk_at_the_menu();
    for trigger in [false, true, false] {
        // From the hip, and level: where the middle name hangs.
        let hand = Hand { orientation: DQuat::IDENTITY, position: DVec3::new(0.1, 0.62, -0.3), trigger };
        step(&mut world, Input { hands: Some([None, Some(hand)]), ..wearing(0.0, 0.0) });
    }
    step(&mut world, wearing(0.0, 0.0));
    assert!(world.show.language() == "ja" && world.show.beacons().is_empty());
}

#[test]
fn with_no_choice_the_tour_starts_in_the_operators_language() {
    let mut world = kiosk_at_the_menu();
    look(&mut world, 0.0, 0.0, 8.0);
    assert!(
        world.show.language() == "en"
            && world.show.chapter() == Some(0)
            && world.words.second_card.caption.is_none()
    );
}

#[test]
fn at_a_screen_only_a_click_chooses_and_the_operator_can_overrule_it() {
    let mut world = world(&["languages.offered=['de', 'zh']", "tour.autostart=true"]);
    let on_first_name = || Input { pointer: Some(DVec2::new(-0.1, 0.08)), ..Input::default() };
    (0..40).for_each(|_| _ = step(&mut world, on_first_name()));
    assert!(world.show.playing().is_none());
    step(&mut world, Input { clicked: true, ..on_first_name() });
    assert!(world.words.card.caption.as_ref().unwrap().contains("Schwarzes Loch"));
    step(&mut world, pressing(&[Action::Language]));
    assert_eq!(world.show.language(), "en");
}

#[test]
fn a_dome_with_no_headset_offers_no_menu_of_languages() {
    let mut world = world(&["languages.offered=de,zh", "tour.autostart=true", "audience.projection=fisheye"]);
    step(&mut world, Input::default());
    assert_eq!(world.show.chapter(), Some(0));
}

/// Gives one command of a remote, and lets `seconds` pass.
fn send(world: &mut World, command: remote::Command, seconds: u32) -> anyhow::Result<()> {
    let mut requests = step(world, Input { remote_commands: vec![command], ..Input::default() });
    (0..10 * seconds).for_each(|_| _ = step(world, Input::default()));
    requests.remote_outcomes.remove(0)
}

pub(super) fn set(key: &str, value: impl Into<serde_json::Value>) -> remote::Command {
    remote::Command::Set(LiveValues::new([(key.to_owned(), value.into())].into_iter().collect()).unwrap())
}

#[test]
fn a_remotes_cue_works_twice_and_back_to_safety_works_while_a_kiosk_waits() {
    let mut world = world(&["kiosk.enabled=true"]);
    let radius = |world: &World| world.show.flight.pose().station.radius;
    for _ in 0..2 {
        send(&mut world, set("camera.radius", 10), 30).unwrap();
        assert!((radius(&world) - 10.0).abs() < 0.1, "{}", radius(&world));
        send(&mut world, remote::Command::Act(Action::Retreat), 30).unwrap();
        assert!(radius(&world) > 30.0, "{}", radius(&world));
    }
}

#[test]
fn a_remotes_look_is_whole_after_a_tour_and_what_the_chapter_cannot_show_is_refused() {
    let mut world = world(&[]);
    send(&mut world, remote::Command::Act(Action::Chapter(2)), 1).unwrap();
    assert!(!world.show.requested().disc.enabled);
    send(&mut world, set("scene.look", "m87"), 0).unwrap();
    let base = &world.show.base;
    assert!(base.jet.enabled && !base.disc.enabled);

    send(&mut world, set("tour.builtin", "class"), 0).unwrap();
    send(&mut world, remote::Command::Act(Action::Chapter(0)), 1).unwrap();
    assert!(send(&mut world, set("scene.preset", "beads"), 0).is_err());
    send(&mut world, set("sound.mute", true), 1).unwrap();
    assert!(world.show.requested().sound.mute);
}

pub(super) fn act(action: Action) -> remote::Command {
    remote::Command::Act(action)
}

/// Gives commands of a remote while the headset is worn.
pub(super) fn send_to_wearer(world: &mut World, remote_commands: Vec<remote::Command>) {
    let outcomes = step(world, Input { remote_commands, ..wearing(0.0, 0.0) }).remote_outcomes;
    assert!(outcomes.iter().all(Result::is_ok), "{outcomes:?}");
}

pub(super) fn take_headset_off(world: &mut World) {
    for _ in 0..200 {
        step(world, Input { headset: Some(HeadsetInput::default()), ..Input::default() });
    }
    assert_eq!(world.phase(), Phase::Attract);
}

fn a_guides_changes() -> Vec<remote::Command> {
    vec![
        set("stereo.eye_distance", 100),
        set("sound.mute", true),
        set("effects.exposure", -12),
        set("flight.vignette", false),
        set("flight.speed", 0.5),
        set("tour.builtin", "class"),
        act(Action::Clocks),
    ]
}

#[test]
fn a_remotes_changes_end_with_the_visit_and_the_operators_last() {
    let mut world = world(&["kiosk.enabled=true"]);
    let mut expected = world.show.base.clone();
    look(&mut world, 0.0, 0.0, 3.0);
    send_to_wearer(&mut world, a_guides_changes());
    let on_panel = SettingsChange::made_by(&world.show.as_shown(), |new| new.sound.volume = 1.5);
    expected.sound.volume = 1.5;
    let saving = pressing(&[Action::Unlock, Action::Save]);
    let saved = step(&mut world, Input { settings_changes: vec![on_panel], ..saving }).save_settings;
    assert!(saved.as_deref() == Some(&expected) && world.show.settings().sound.mute);
    take_headset_off(&mut world);
    let show = &world.show;
    assert_eq!((show.settings(), show.eyes.get(), show.tour.duration()), (&expected, 0.4, 180.0));
    assert!(!show.state().shows_clocks);
}

#[test]
fn no_change_of_a_remotes_reaches_the_next_visitors_tour() {
    let opening = |world: &mut World| {
        look(world, 0.0, 0.0, 3.0);
        let show = &world.show;
        (show.tour.at(100.0), show.tour.duration(), show.base.clone(), show.state().shows_clocks)
    };
    let mut world = world(&["kiosk.enabled=true"]);
    let first = opening(&mut world);
    for command in a_guides_changes() {
        send_to_wearer(&mut world, vec![command.clone()]);
        take_headset_off(&mut world);
        assert!(opening(&mut world) == first, "{command:?}");
    }
}

#[test]
fn changes_made_beforehand_are_for_the_next_visitor_alone_unless_they_are_kept() {
    for language in [remote::Command::Language("ja".into()), set("tour.language", "ja")] {
        let mut world = world(&["kiosk.enabled=true", "languages.offered=en,de"]);
        let state = |world: &World| {
            let show = &world.show;
            (show.language().to_owned(), show.settings().sound.mute, show.settings().sound.volume)
        };
        for command in [set("sound.volume", 0.5), act(Action::Keep), language, set("sound.mute", true)] {
            send(&mut world, command, 0).unwrap();
        }
        take_headset_off(&mut world);
        look(&mut world, 0.0, 0.0, 3.0);
        assert_eq!((state(&world), world.show.chapter()), (("ja".into(), true, 0.5), Some(0)));
        take_headset_off(&mut world);
        look(&mut world, 0.0, 0.0, 3.0);
        assert!(state(&world) == ("en".into(), false, 0.5) && world.words.menu.is_some());
    }
}

#[test]
fn the_opening_view_undoes_a_remotes_view_and_keeps_what_suits_the_visitor() {
    let mut world = world(&[]);
    for command in [set("camera.radius", 5), set("scene.look", "m87"), set("sound.mute", true)] {
        send(&mut world, command, 1).unwrap();
    }
    send(&mut world, act(Action::OpeningView), 1).unwrap();
    let show = &world.show;
    assert_eq!(show.settings().keys_that_differ(&Settings::default()), ["sound.mute"]);
    assert_eq!(show.flight.pose().station.radius, 33.0);
}

#[test]
fn back_to_safety_glides_to_a_calm_view_from_anywhere() {
    let chapter = |number| act(Action::Chapter(number));
    let wild =
        || vec![set("stereo.eye_distance", 100), set("camera.radius", 6), set("flight.orbit_speed", 3)];
    for (sets, commands) in [
        (&[][..], wild()),
        (&[], vec![set("camera.motion", "fall")]),
        (&[], vec![set("stereo.eye_distance", 100), chapter(7)]),
        (&["stereo.eye_distance=100", "camera.radius=5"], vec![chapter(2)]),
        (&[], vec![chapter(8)]),
    ] {
        let mut world = world(sets);
        step(&mut world, Input { remote_commands: commands, ..Input::default() });
        (0..80).for_each(|_| _ = step(&mut world, Input::default()));
        let view = |world: &World| {
            let show = &world.show;
            [show.eyes.get() + 0.05, show.flight.pose().station.radius]
        };
        let mut last = view(&world);
        let widest = last[0].max(0.45);
        for index in 0..300 {
            step(&mut world, pressing(if index == 0 { &[Action::Retreat] } else { &[] }));
            let now = view(&world);
            assert!(
                (now[0] / last[0]).ln().abs() < 0.31 && now[0] <= widest + 1e-9,
                "{now:?} after {last:?}"
            );
            assert!((now[1] / last[1]).ln().abs() < 0.1, "{now:?} after {last:?}");
            last = now;
        }
        let show = &world.show;
        assert_eq!((show.chapter(), show.eyes.get(), last[1]), (None, 0.4, 33.0));
        assert!(show.settings().disc.enabled && show.state().scene().unwrap().fade == 1.0);
        assert!(show.flight.vignette() == 0.0 && show.flight.pose().station.spin == 0.8);
    }
}

#[test]
fn back_to_safety_closes_the_menu_and_undoes_a_remotes_glare_for_good() {
    let mut world = kiosk_at_the_menu();
    let glare = vec![set("effects.exposure", 12), set("disc.brightness", 999), set("sound.mute", true)];
    send_to_wearer(&mut world, glare);
    send_to_wearer(&mut world, vec![act(Action::Retreat)]);
    look(&mut world, 0.0, 0.0, 12.0);
    let show = &world.show;
    assert_eq!((show.chapter(), show.base.keys_that_differ(show.kept())), (None, vec!["sound.mute"]));
}

#[test]
fn with_no_controllers_a_tilt_parts_the_eyes_and_the_screen_shows_each_in_turn() {
    let mut world = world(&[]);
    let hold = |world: &mut World, roll: f64, seconds: u32| {
        let mut shown = [0.0_f64; 2];
        for _ in 0..10 * seconds {
            let mut input = wearing(0.0, 0.0);
            input.headset.as_mut().unwrap().head.as_mut().unwrap().orientation = DQuat::from_rotation_z(roll);
            step(world, input);
            shown = [shown[0].min(world.audience.shown_eye()), shown[1].max(world.audience.shown_eye())];
        }
        (world.state.eye_distance, shown)
    };
    assert_eq!(hold(&mut world, -0.15, 9), (0.4, [0.0; 2]));
    assert_eq!(world.words.card.caption.as_deref(), Some(world.show.text("hint.tilt")));
    let (widest, shown) = hold(&mut world, -0.5, 8);
    assert!((1.0..1.06).contains(&(widest / world.state.widest_eyes())) && shown == [-1.0, 1.0], "{widest}");
    assert_eq!(hold(&mut world, 0.5, 8).0, 0.0);
    hold(&mut world, 0.0, 6);
    assert_eq!(world.audience.shown_eye(), 0.0);

    // In the tour it works only while the gauge is up, and the chapter's own glide then gives way.
    step(&mut world, Input { actions: vec![Action::Chapter(1)], ..wearing(0.0, 0.0) });
    assert_eq!(hold(&mut world, 0.5, 3).0, 0.4);
    step(&mut world, Input { actions: vec![Action::Chapter(5)], ..wearing(0.0, 0.0) });
    hold(&mut world, 0.5, 6);
    assert_eq!(hold(&mut world, 0.0, 4).0, 0.0);
}

#[test]
fn a_bilingual_screen_has_its_readouts_in_both_languages() {
    let mut world = world(&["tour.language=de", "languages.screen=en"]);
    send(&mut world, set("stereo.eye_distance", 30), 3).unwrap();
    let [first, second] =
        [&world.words.card, &world.words.second_card].map(|card| card.gauge.clone().unwrap());
    assert!(first.text.starts_with("Augenabstand") && second.text.starts_with("Eyes"));
    assert_eq!(second.note.as_deref(), Some("Any wider would look the same"));
}
