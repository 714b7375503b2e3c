use super::*;
use crate::exhibit::Question;
use crate::settings::{Drawing, SceneLook};

fn show(sets: &str) -> Show {
    Show::new(Settings::load(None, &Vec::from_iter(sets.split_whitespace().map(str::to_owned))).unwrap())
        .unwrap()
}

fn run(show: &mut Show, seconds: f64) {
    (0..(10.0 * seconds) as u32).for_each(|_| show.step(0.1, &Command::default(), 0.0, &|_, _| true));
}

/// Plays the answer to its end, and gives the captions that it showed.
fn hear_out(show: &mut Show) -> Vec<String> {
    let mut captions = Vec::new();
    while show.question().is_some() {
        captions.extend(show.caption_key().map(str::to_owned));
        run(show, 0.1);
    }
    captions.dedup();
    captions
}

#[test]
fn each_question_is_answered_in_any_world_and_the_tour_goes_on_from_its_caption() {
    for (look, question) in ["golden", "m87", "wormhole", "psr-j0740"].into_iter().zip(Question::ALL) {
        let mut show = show(&format!("scene.look={look}"));
        show.play_from(0.0);
        run(&mut show, 16.0);
        let (caption, world) = (show.caption_key().unwrap().to_owned(), show.settings().spacetime.kind);
        show.ask(question).unwrap();
        let written = Vec::from_iter(show.tour_in_play().captions().iter().map(|it| it.key.to_owned()));
        assert!(show.chapter().is_some() && show.tour_in_play().duration() < 50.0);
        assert_eq!(hear_out(&mut show), written);
        assert_eq!(show.state().fade, 0.0);
        run(&mut show, 1.0);
        let Settings { spacetime, teaching, torn_star, .. } = show.settings();
        assert!(spacetime.kind == world && teaching.drawing == Drawing::None && !torn_star.enabled);
        assert!(show.caption_key() == Some(&caption) && show.state().fade == 1.0, "{look}");
    }
}

#[test]
fn a_visitor_in_free_flight_is_put_back_and_a_change_made_meanwhile_holds() {
    let mut show = show("");
    (0..30).for_each(|_| show.step(0.1, &Command { inward: 1.0, ..Command::default() }, 1.0, &|_, _| true));
    run(&mut show, 5.0);
    let (pose, eyes) = (show.flight.pose(), show.eyes.get());
    show.ask(Question::Size).unwrap();
    run(&mut show, 3.0);
    show.ask(Question::Inside).unwrap();
    show.amend(&SettingsChange::made_by(&show.as_shown(), |new| new.sound.mute = true), Lasts::Visit)
        .unwrap();
    hear_out(&mut show);
    assert!(show.flight.pose() == pose && show.eyes.get() == eyes && pose.station.radius < 25.0);
    assert!(show.playing().is_none() && show.settings().sound.mute && show.settings().disc.enabled);
}

#[test]
fn a_retreat_a_chapter_or_another_world_ends_an_answer_for_good() {
    let endings: [fn(&mut Show); 3] = [Show::retreat, Show::reset, |show| {
        let change = SettingsChange::made_by(&show.as_shown(), |new| new.set_look(SceneLook::Wormhole));
        show.amend(&change, Lasts::Visit).unwrap();
    }];
    for ending in endings {
        let mut show = show("");
        show.play_from(30.0);
        show.ask(Question::Star).unwrap();
        run(&mut show, 2.0);
        ending(&mut show);
        run(&mut show, 60.0);
        assert!(show.question().is_none() && show.playing().is_none() && !show.settings().torn_star.enabled);
    }
}

#[test]
fn a_jump_into_a_fall_or_past_a_throw_finds_what_playing_would() {
    for seconds in [72.0, 174.0] {
        let [mut played, mut sought] = [0; 2].map(|_| show(""));
        played.play_from(0.0);
        run(&mut played, seconds);
        sought.seek(seconds);
        let [a, b] = [&played, &sought].map(|show| (show.flight.pose().station.radius, show.beacons().len()));
        assert!(
            (a.0 - b.0).abs() < 0.15 && a.1 == b.1 && played.caption_key() == sought.caption_key(),
            "{a:?} {b:?}"
        );
        // It stays dark until its grids are there.
        sought.step(0.1, &Command::default(), 0.0, &|_, _| false);
        assert_eq!(sought.state().fade, 0.0);
    }
}
