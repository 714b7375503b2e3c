use super::*;
use crate::settings::{BuiltinTour, SceneLook, Source};

fn amend(show: &mut Show, change: fn(&mut Settings)) -> Result<()> {
    let (old, mut new) = (show.requested().clone(), show.requested().clone());
    change(&mut new);
    show.amend(&SettingsChange { old, new }, Lasts::Run)
        .map(|()| show.step(0.1, &Command::default(), 0.0, &|_, _| true))
}

#[test]
fn the_operator_overrules_one_tour_and_the_next_has_its_own_story() {
    let mut show = Show::new(Settings::default()).unwrap();
    show.play_from(0.0);
    amend(&mut show, |settings| settings.disc.enabled = false).unwrap();
    amend(&mut show, |settings| settings.effects.exposure = 2.0).unwrap();
    let state = |show: &Show| (show.settings().disc.enabled, show.settings().effects.exposure);
    assert_eq!(state(&show), (false, 2.0));
    show.play_from(0.0);
    assert_eq!(state(&show), (true, 2.0));
}

#[test]
fn the_card_says_when_light_is_in_false_colour() {
    let mut show = Show::new(Settings::default()).unwrap();
    let lines = |show: &Show| show.state().caption_card(&show.captions, "en").clocks.unwrap_or_default();
    assert_eq!(lines(&show), "");
    amend(&mut show, |settings| settings.jet.enabled = true).unwrap();
    assert_eq!(lines(&show), "Radio light, shown in false colour");
    amend(&mut show, |settings| settings.telescope.enabled = true).unwrap();
    assert!(lines(&show).contains("telescope") && lines(&show).contains("false colour"));
}

#[test]
fn choosing_the_other_tour_lists_its_chapters_at_once() {
    let mut show = Show::new(Settings::default()).unwrap();
    show.play_from(0.0);
    amend(&mut show, |settings| settings.tour.builtin = BuiltinTour::Class).unwrap();
    assert!(show.playing().is_none() && show.tour.duration() > 500.0);
}

#[test]
fn an_impossible_change_is_refused_whole() {
    let mut show = Show::new(Settings::default()).unwrap();
    let refused = amend(&mut show, |settings| (settings.camera.radius, settings.hole.spin) = (1.0, 0.1));
    assert!(refused.is_err() && show.base == Settings::default());
}

fn touring(sets: &str) -> Show {
    let sets = Vec::from_iter(sets.split_whitespace().map(str::to_owned));
    let mut show = Show::new(Settings::load(None, &sets).unwrap()).unwrap();
    show.play_from(0.0);
    show
}

/// Plays the rest of the tour, and calls `look` after each step. Returns the seconds taken.
fn play_out(show: &mut Show, dt: f64, ready: Ready, mut look: impl FnMut(&Show)) -> f64 {
    let mut seconds = 0.0;
    loop {
        show.step(dt, &Command::default(), 0.0, ready);
        seconds += dt;
        if show.playing().is_none() {
            return seconds;
        }
        look(show);
    }
}

/// Checks the tour's own caption against the flight. None may be held back for longer than a moment.
#[derive(Default)]
struct Listener {
    steps_inside: u32,
    steps_held_back: u32,
    clock: f64,
}

impl Listener {
    fn look(&mut self, show: &Show) {
        let (seconds, moment) = show.playing().unwrap();
        // The clocks start again once the class tour's questions have put the visitor back outside.
        if moment.caption.as_deref().is_some_and(|key| key.starts_with("answer.")) {
            return;
        }
        match moment.caption.as_deref().unwrap() {
            "tour.inside" => assert!(show.flight.height() < 0.0, "outside at {seconds} s"),
            "tour.eyes_together" => assert_eq!(show.eyes.get(), 0.0),
            _ => {}
        }
        self.steps_inside += u32::from(show.caption_key() == Some("tour.inside"));
        self.steps_held_back += u32::from(show.caption_key().is_none());
        assert!(show.stopwatch.wearer >= self.clock && self.steps_held_back < 3, "at {seconds} s");
        self.clock = show.stopwatch.wearer;
    }
}

#[test]
fn the_built_in_tours_say_only_what_is_so_and_keep_their_length() {
    for tour in ["visit", "class"] {
        let (mut show, mut listener) = (touring(&format!("tour.builtin={tour}")), Listener::default());
        let seconds = play_out(&mut show, 1.0 / 30.0, &|_, _| true, |show| listener.look(show));
        assert!((seconds - show.tour.duration()).abs() < 0.05 && listener.steps_inside > 190);
        assert!((15.0..40.0).contains(&(listener.clock / 60.0)), "{} s", listener.clock);
    }
}

#[test]
fn the_words_wait_for_a_flight_whose_grids_are_late() {
    let (mut show, mut listener) = (touring(""), Listener::default());
    show.play_chapter(8);
    // The grids reach inward from the start, three times too slowly.
    let reached = std::cell::Cell::new(14.1);
    let seconds = play_out(&mut show, 0.05, &|station, _| station.radius > reached.get(), |show| {
        reached.set(reached.get() - 0.006);
        listener.look(show);
    });
    assert!(seconds > 100.0 && listener.steps_inside > 120, "{seconds} s");
}

#[test]
fn a_lowered_speed_slows_the_tours_flight_and_its_words_alike() {
    let fastest_climb = |sets: &str| {
        let (mut show, mut listener) = (touring(sets), Listener::default());
        let (mut fastest, mut last) = (0.0_f64, None);
        play_out(&mut show, 0.05, &|_, _| true, |show| {
            listener.look(show);
            let now = (show.story_fade() == 1.0).then(|| show.flight.pose().station.radius.ln());
            fastest = fastest.max(last.zip(now).map_or(0.0, |(last, now): (f64, f64)| (now - last).abs()));
            last = now;
        });
        assert!(listener.steps_inside > 120);
        fastest
    };
    let share = fastest_climb("flight.speed=0.5") / fastest_climb("");
    assert!(share < 0.6, "{share}");
}

#[test]
fn a_lowered_time_scale_holds_and_the_fall_still_arrives() {
    let (mut show, mut listener) = (touring("flight.time_scale=0.5"), Listener::default());
    play_out(&mut show, 0.05, &|_, _| true, |show| {
        listener.look(show);
        assert!(show.settings().flight.time_scale <= 0.5);
    });
    assert!(listener.steps_inside > 120);

    let mut frozen = touring("flight.time_scale=0");
    frozen.play_chapter(8);
    play_out(&mut frozen, 0.1, &|_, _| true, |show| {
        assert!(!matches!(show.caption_key(), Some("tour.horizon" | "tour.inside")));
    });
}

#[test]
fn a_limit_set_during_the_fall_slows_it_from_where_it_is() {
    let (mut show, mut listener) = (touring(""), Listener::default());
    show.play_chapter(8);
    (0..100).for_each(|_| show.step(0.1, &Command::default(), 0.0, &|_, _| true));
    let before = show.flight.height();
    amend(&mut show, |settings| (settings.flight.speed, settings.flight.time_scale) = (0.5, 2.0)).unwrap();
    assert!((before - show.flight.height()).abs() < 0.1 && show.caption_key() == Some("tour.tides"));
    let seconds = play_out(&mut show, 0.05, &|_, _| true, |show| listener.look(show));
    assert!((seconds - 54.0).abs() < 0.5 && listener.steps_inside > 240, "{seconds} s");
}

#[test]
fn with_beacons_off_no_tour_throws_one_or_speaks_of_one() {
    let mut show = touring("beacons.enabled=false");
    show.play_chapter(3);
    assert_eq!((show.chapter(), show.previous_chapter()), (Some(4), 2));
    for tour in ["visit", "class"] {
        let mut show = touring(&format!("beacons.enabled=false tour.builtin={tour}"));
        play_out(&mut show, 0.1, &|_, _| true, |show| {
            let words = show.caption_key().map_or("", |key| show.text(key));
            assert!(
                show.beacons().is_empty() && !show.settings().beacons.enabled && !words.contains("beacon")
            );
        });
    }
}

#[test]
fn no_tour_of_ones_own_lifts_a_limit_or_starts_its_fall_again() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("tour.toml");
    let chapter = "[[chapter]]\nname = 'c'\nseconds = 60\nset.camera = { motion = 'fall', radius = 3 }\n\
                   set.flight = { vignette = false, speed = 5 }\nto.stereo.comfort_deg = 10\nset.beacons.enabled = true\n\
                   set.sound = { mute = false, volume = 2 }\nset.quality.governor = false";
    std::fs::write(&path, chapter).unwrap();
    let sets = ["sound.mute=true", "sound.volume=0.5", "beacons.enabled=false"].map(String::from);
    let mut base = Settings::load(None, &sets).unwrap();
    base.tour.file = Source::File(path);
    let (mut show, mut last) = (Show::new(base.clone()).unwrap(), f64::MAX);
    show.play_from(0.0);
    play_out(&mut show, 0.1, &|_, _| true, |show| {
        assert_eq!(show.settings().keys_that_differ(&base), ["camera.radius", "camera.motion"]);
        assert!(show.flight.height() <= last);
        last = show.flight.height();
    });
    assert!(last < -0.9, "{last}");
}

#[test]
fn a_caption_is_held_back_while_a_guide_makes_it_untrue() {
    let mut show = touring("");
    show.play_chapter(4);
    assert_eq!(show.caption_key(), Some("tour.eyes_together"));
    amend(&mut show, |settings| settings.stereo.eye_distance = 5.0).unwrap();
    assert_eq!(show.caption_key(), None);
}

#[test]
fn a_guides_look_silences_the_words_about_another_and_the_operators_look_is_kept_whole() {
    let (mut show, look) = (touring(""), |look| move |settings: &mut Settings| settings.set_look(look));
    show.play_from(6.0);
    assert_eq!(show.caption_key(), Some("tour.name"));
    show.amend(&SettingsChange::made_by(&show.as_shown(), look(SceneLook::M87)), Lasts::Visit).unwrap();
    show.step(0.1, &Command::default(), 0.0, &|_, _| true);
    assert_eq!(show.caption_key(), None);
    show.amend(&SettingsChange::made_by(&show.as_shown(), look(SceneLook::SagittariusA)), Lasts::Run)
        .unwrap();
    assert_eq!(
        *show.kept(),
        SettingsChange::made_by(&Settings::default(), look(SceneLook::SagittariusA)).new
    );
}

#[test]
fn a_retreat_ignores_a_held_stick_and_shows_no_scene_before_its_grids() {
    let mut show = touring("");
    show.play_chapter(2);
    (0..100).for_each(|_| show.step(0.1, &Command::default(), 1.0, &|_, _| true));
    assert!(show.eyes.get() >= show.state().widest_eyes());
    show.retreat();
    let sky_only = grid_reach(show.settings());
    (0..200).for_each(|_| show.step(0.1, &Command::default(), 1.0, &|_, reach| Some(reach) == sky_only));
    assert!(show.eyes.get() == 0.4 && show.state().scene().is_none());
    (0..10).for_each(|_| show.step(0.1, &Command::default(), 0.0, &|_, _| true));
    assert!(show.settings().disc.enabled && show.story_fade() == 1.0);
}
