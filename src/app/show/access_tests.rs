//! Calm and described tours, pauses, and the pace of sudden changes.

use super::*;
use crate::tests::Folder;

const TOURS: [&str; 5] = ["visit", "class", "m87", "wormhole", "neutron-star"];

fn touring(sets: &str) -> Show {
    let sets = Vec::from_iter(sets.split_whitespace().map(str::to_owned));
    let mut show = Show::new(Settings::load(None, &sets).unwrap()).unwrap();
    show.is_live = true;
    show.play_from(0.0);
    show
}

fn step(show: &mut Show, seconds: f64) {
    (0..(10.0 * seconds).round() as u32).for_each(|_| show.step(0.1, &Command::default(), 0.0, &|_, _| true));
}

fn change(show: &mut Show, edit: impl FnOnce(&mut Settings)) {
    show.amend(&SettingsChange::made_by(&show.as_shown(), edit), Lasts::Visit).unwrap();
}

#[test]
fn a_calm_tour_moves_only_in_the_dark_and_falls_only_if_asked() {
    for tour in TOURS {
        let (mut show, mut radii) = (touring(&format!("tour.builtin={tour} access.calm=true")), Vec::new());
        while show.playing().is_some() {
            let before = show.state();
            step(&mut show, 0.1);
            let now = show.state();
            if before.fade > 0.0 && now.fade > 0.0 {
                let [from, to] = [&before, &now].map(|state| state.pose.station);
                let turn = shortest(now.pose.azimuth - before.pose.azimuth).abs();
                assert!(
                    (from.radius, from.inclination) == (to.radius, to.inclination) && turn < 1e-3,
                    "{tour}: {to:?}"
                );
                assert_eq!(before.settings.camera.yaw_deg, now.settings.camera.yaw_deg);
                radii.push(to.radius);
            }
            assert!(show.flight.height() > 0.0 && now.settings.hot_spots.count == 0);
        }
        radii.dedup();
        assert!(radii.len() >= 4, "{tour} visits only {radii:?}");
    }
    let mut show = touring("access.calm=true access.calm_fall=true");
    show.seek(show.tour.duration() - 3.0);
    assert!(show.flight.height() < 0.0 && show.caption_key() == Some("tour.inside"));
}

#[test]
fn calm_acts_in_the_middle_of_a_fall_and_a_guides_flight_becomes_a_fade() {
    let mut show = touring("");
    show.seek(170.0);
    change(&mut show, |settings| settings.access.calm = true);
    step(&mut show, 2.0);
    assert!(show.playing().is_none() && show.flight.pose().station.radius == 33.0);
    for (retreats, goal) in [(false, 9.0), (true, 33.0)] {
        let start = show.flight.pose().station.radius;
        if retreats {
            show.retreat()
        } else {
            change(&mut show, |settings| settings.camera.radius = goal)
        }
        for _ in 0..30 {
            step(&mut show, 0.1);
            assert!([start, goal].contains(&show.flight.pose().station.radius));
        }
        assert_eq!(
            (show.flight.pose().station.radius, show.flight.motion(), show.state().fade),
            (goal, Motion::Hover, 1.0)
        );
    }
}

#[test]
fn every_chapter_is_described_and_spoken_in_time_and_the_fall_keeps_up_with_its_words() {
    for (tour, calm) in TOURS.into_iter().flat_map(|tour| [(tour, false), (tour, true)]) {
        let show = touring(&format!(
            "tour.builtin={tour} access.described=true access.calm={calm} access.calm_fall=true"
        ));
        for (name, start) in show.tour.chapters() {
            let key = show.tour.at(start).unwrap().caption.unwrap();
            assert!(key.starts_with("seen."), "{tour}, {name}: {key}");
        }
        for caption in show.tour.captions() {
            assert!(show.narration.recording(&show.captions, "en", caption.key).is_some(), "{}", caption.key);
        }
        assert_eq!(show.narration.check(&show.captions, &show.tour, &["en"]).1, [""; 0]);
    }
    let radii = ["", "access.described=true"].map(|sets| {
        let mut show = touring(sets);
        show.seek(show.tour.duration() - 6.0);
        assert_eq!(show.caption_key(), Some("tour.inside"));
        show.flight.pose().station.radius
    });
    // Without a description the fall spends its first step in the dark, which is worth 0.15 M by now.
    assert!((radii[1] - radii[0]).abs() < 0.2, "{radii:?}");
}

#[test]
fn an_author_describes_a_chapter_and_cannot_overrule_access() {
    let folder = Folder::new();
    let chapter = |more: &str| format!("[[chapter]]\nname = 'c'\nseconds = 5\ncaption = 'Words'\n{more}\n");
    let tour = folder.save("tour.toml", chapter("description = 'A ball'") + &chapter("description = ''"));
    let show = touring(&format!("tour.file={} access.described=true", tour.display()));
    let captions = Vec::from_iter(show.tour.captions().into_iter().map(|it| (it.key, it.seconds)));
    assert_eq!(captions, [("A ball", 0.0..8.0), ("Words", 8.0..18.0)]);
    folder.save("tour.toml", chapter("set.access.calm = false"));
    assert!(
        Tour::load(&show.base).is_err_and(|error| error.to_string().contains("cannot change access.calm"))
    );
}

#[test]
fn a_pause_holds_all_but_the_eyes_and_the_show_then_goes_on_as_if_there_had_been_none() {
    let place =
        |show: &Show| (show.tour_seconds(), show.flight.pose(), show.pulses.turns, show.stopwatch.wearer);
    for (sets, seconds) in [("", 160.0), ("", 70.0), ("tour.builtin=neutron-star", 9.0)] {
        let [mut paused, mut unpaused] = [(); 2].map(|()| touring(sets));
        for show in [&mut paused, &mut unpaused] {
            show.seek(seconds);
            step(show, 1.0);
        }
        paused.pause();
        step(&mut paused, 20.0);
        assert!(place(&paused) == place(&unpaused) && paused.caption_key() == unpaused.caption_key());
        paused.resume();
        [&mut paused, &mut unpaused].into_iter().for_each(|show| step(show, 5.0));
        assert!(place(&paused) == place(&unpaused), "{sets} {seconds}");
    }
    let mut show = touring("");
    step(&mut show, 3.0);
    show.pause();
    change(&mut show, |settings| (settings.stereo.eye_distance, settings.camera.radius) = (2.0, 50.0));
    step(&mut show, 9.0);
    assert_eq!((show.eyes.get(), show.flight.pose().station.radius, show.state().fade), (2.0, 50.0, 1.0));
}

#[test]
fn a_teacher_steps_through_the_chapters_and_none_waits_in_the_dark() {
    let mut show = touring("");
    show.pause();
    for chapter in 0..9 {
        show.play_chapter(chapter);
        step(&mut show, 40.0);
        assert!(show.is_paused() && show.chapter() == Some(chapter) && show.state().fade == 1.0, "{chapter}");
    }
    let mut show = touring("tour.wait=true");
    for chapter in 0..9 {
        step(&mut show, 50.0);
        let close = show.tour.chapter_close(show.tour_seconds().unwrap()).unwrap();
        assert!(show.is_paused() && close.0 == chapter && close.1 - show.tour_seconds().unwrap() < 0.11);
        assert!(show.state().fade == 1.0 && show.caption_key().is_some());
        if chapter % 2 == 0 { show.resume() } else { show.play_chapter(chapter + 1) }
    }
    step(&mut show, 2.0);
    assert!(show.playing().is_none() && !show.is_paused() && show.tours_finished == 1);
}

#[test]
fn a_slider_acts_in_every_frame_and_a_switch_that_is_rattled_does_not() {
    let mut show = touring("tour.file=none");
    let mut count_changes = |edit: &dyn Fn(&mut Settings, f64)| {
        step(&mut show, 2.0);
        let changes = (1..=60).filter(|&frame| {
            let before = show.settings().clone();
            change(&mut show, |settings| edit(settings, f64::from(frame)));
            show.step(1.0 / 30.0, &Command::default(), 0.0, &|_, _| true);
            *show.settings() != before
        });
        let count = changes.count();
        step(&mut show, 0.5);
        assert!(show.settings() == show.requested());
        count
    };
    assert_eq!(count_changes(&|settings, frame| settings.effects.exposure = 0.02 * frame), 60);
    assert_eq!(count_changes(&|settings, frame| settings.camera.yaw_deg = 0.5 * frame), 60);
    assert_eq!(count_changes(&|settings, frame| settings.effects.exposure = 9.0 * (frame % 2.0)), 5);
    assert_eq!(count_changes(&|settings, frame| settings.camera.yaw_deg = 55.0 * frame), 5);
    // A glide that has had to wait for its turn then runs smoothly.
    let after_a_jump = |settings: &mut Settings, frame: f64| {
        (settings.effects.bloom, settings.camera.pitch_deg) = (false, 0.5 * (frame - 1.0));
    };
    assert!(count_changes(&after_a_jump) > 45);
}
