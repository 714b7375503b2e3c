use proptest::prelude::*;

use super::*;
use crate::exhibit::Captions;
use crate::settings::{LensModel, Motion};

fn parse(text: &str) -> Result<Tour> {
    let sets =
        ["hole.spin=0", "camera.radius=100", "camera.motion=orbit", "lens.model=kerr"].map(String::from);
    let document = TomlDocument::parse(Path::new("tour.toml"), text, TOUR_FORMAT)?;
    let base = Settings::load(None, &sets)?;
    Tour::read(&document, &base, false)
}

/// A tour of ten-second chapters with these bodies.
fn tour(bodies: &[&str]) -> Result<Tour> {
    parse(
        &bodies
            .iter()
            .map(|body| format!("[[chapter]]\nname = 'c'\nseconds = 10\n{body}\n"))
            .collect::<String>(),
    )
}

fn moments(tour: &Tour, dt: f64) -> impl Iterator<Item = Moment> {
    (0..).map_while(move |frame| tour.at(f64::from(frame) * dt))
}

fn shipped_tours() -> [Tour; 2] {
    [TOURS[0], TOURS[1]].map(|(_, text)| parse(text).unwrap())
}

#[test]
fn each_other_world_has_a_gentle_tour_of_three_minutes_that_says_whether_it_is_real() {
    let captions = Captions::load(&Settings::default()).unwrap();
    for (look, builtin, status) in
        [("wormhole", "wormhole", "wormhole.hypothesis"), ("psr-j0740", "neutron-star", "star.observed")]
    {
        let load = |sets: &[String]| Tour::load(&Settings::load(None, sets).unwrap()).unwrap();
        let tour =
            load(&[format!("tour.builtin={builtin}"), "camera.motion=fall".into(), "camera.radius=1".into()]);
        assert_eq!(load(&[format!("scene.look={look}")]).chapters(), tour.chapters());
        assert!(tour.duration() == 180.0 && tour.captions().iter().any(|caption| caption.key == status));
        for (a, b) in moments(&tour, 0.1).zip(moments(&tour, 0.1).skip(1)).filter(|(a, b)| a.cuts == b.cuts) {
            let (key, [a, b]) = (b.caption.unwrap(), [a.settings.camera, b.settings.camera]);
            assert_ne!(captions.text("en", &key), key);
            assert!(
                (a.radius - b.radius).abs() < 0.02 * (a.radius.abs() + 6.0)
                    && (a.yaw_deg - b.yaw_deg).abs() < 1.2
            );
        }
    }
}

#[test]
fn the_shipped_tours_are_gentle_and_captioned() {
    let captions = Captions::load(&Settings::default()).unwrap();
    for (tour, seconds) in shipped_tours().iter().zip([150.0..210.0, 720.0..840.0]) {
        assert!(seconds.contains(&tour.duration()), "{}", tour.duration());
        for (a, b) in moments(tour, 0.01).zip(moments(tour, 0.01).skip(1)) {
            let key = b.caption.as_deref().unwrap();
            assert_ne!(captions.text("en", key), key);
            assert!((a.fade - b.fade).abs() < 0.031);
            if a.cuts == b.cuts {
                assert!((a.settings.camera.radius / b.settings.camera.radius).ln().abs() < 0.002);
                assert_eq!(a.settings.disc.enabled, b.settings.disc.enabled);
            } else {
                assert!(a.fade.max(b.fade) < 0.002);
            }
            assert!(b.settings.lens.wipe == 0.0 || b.settings.spin() == 0.0);
        }
    }
}

#[test]
fn the_short_tour_opens_on_the_disc_throws_a_beacon_and_parts_the_eyes() {
    let [tour, _] = shipped_tours();
    let first = tour.at(0.0).unwrap().settings;
    assert!(first.disc.enabled && first.lens.model == LensModel::Kerr);
    assert_eq!(tour.throws(0.0..tour.duration()).count(), 1);
    assert!(moments(&tour, 1.0).any(|moment| moment.settings.stereo.eye_distance > 2.5));
}

#[test]
fn the_shipped_falls_end_between_the_horizons() {
    for tour in shipped_tours() {
        let (mut radius, mut spin, dt) = (None, 0.0, 0.001);
        let (chapter, (_, start)) =
            tour.chapters().into_iter().enumerate().find(|(_, it)| it.0 == "The fall").unwrap();
        let moments = (0..).map_while(|step| tour.at(start + f64::from(step) * dt));
        for Moment { settings, caption, .. } in moments.take_while(|moment| moment.chapter == chapter) {
            assert_eq!(settings.camera.motion, Motion::Fall);
            let r: &mut f64 = radius.get_or_insert(settings.camera.radius);
            spin = settings.spin();
            let sigma = *r * *r + (spin * settings.camera.inclination_deg.to_radians().cos()).powi(2);
            *r -= (2.0 * *r * (*r * *r + spin * spin)).sqrt() / sigma * settings.flight.time_scale * dt;
            assert!(caption.unwrap() != "tour.inside" || *r < 1.0 + (1.0 - spin * spin).sqrt(), "r = {r}");
        }
        assert!((radius.unwrap() - 1.0).abs() < (1.0 - spin * spin).sqrt(), "r = {radius:?}");
    }
}

#[test]
fn the_shipped_tours_load_over_awkward_settings() {
    let awkward = [
        "scene.preset=beads",
        "camera.motion=fall camera.radius=1",
        "lens.model=weak-field",
        "scene.look=sgr-a telescope.enabled=true torn_star.enabled=true",
    ];
    for (sets, tour) in awkward.iter().flat_map(|sets| ["visit", "class"].map(|tour| (sets, tour))) {
        let sets = Vec::from_iter(format!("{sets} tour.builtin={tour}").split(' ').map(str::to_owned));
        let first = Tour::load(&Settings::load(None, &sets).unwrap()).unwrap().at(0.0).unwrap();
        assert!(!first.settings.shows_radio_light() && !first.settings.has_objects());
    }
}

#[test]
fn a_caption_lasts_until_the_next_and_across_chapters_that_keep_it() {
    let timed = "captions = [{ at = 0, text = 'a' }, { at = 2, text = '' }, { at = 4, text = 'b' }]";
    let tour = tour(&["caption = 'a'", timed, "", "caption = 'b'"]).unwrap();
    assert_eq!(
        Vec::from_iter(tour.captions().into_iter().map(|caption| (caption.key, caption.seconds))),
        [("a", 0.0..12.0), ("b", 14.0..20.0), ("b", 30.0..40.0)]
    );
}

#[test]
fn settings_glide_and_carry_over() {
    let tour = tour(&[
        "set.disc.beaming = 0\nto = { camera.radius = 25, disc.beaming = 1 }\nshow = 'Gauge'",
        "captions = [{ at = 4, text = '' }, { at = 2, text = 'Hello' }]",
    ])
    .unwrap();
    let middle = tour.at(5.0).unwrap();
    assert_eq!(
        (middle.settings.camera.radius, middle.settings.disc.beaming, middle.gauge),
        (50.0, 0.5, true)
    );
    let next = tour.at(10.0).unwrap();
    assert_eq!((next.chapter, next.settings.camera.radius, next.fade, next.cuts), (1, 25.0, 1.0, 0));
    assert_eq!([11.0, 13.0, 15.0].map(|t| tour.at(t).unwrap().caption), [None, Some("Hello".into()), None]);
    assert!([-0.1, 20.0, f64::NAN, f64::INFINITY].iter().all(|&t| tour.at(t).is_none()));
}

#[test]
fn leaving_or_repeating_a_fall_is_a_cut() {
    let fall = "set.camera = { motion = 'fall', radius = 100 }";
    let tour = tour(&["", fall, "", fall, "set.camera.motion = 'hover'"]).unwrap();
    assert_eq!([0.0, 10.0, 20.0, 30.0, 40.0].map(|t| tour.at(t).unwrap().cuts), [0, 0, 0, 1, 2]);
}

#[test]
fn a_look_is_a_cut_and_the_telescopes_blur_glides() {
    let observe = "set.telescope = { enabled = true, blur = 0 }\nto.telescope.blur = 20";
    let tour = tour(&["", "set.jet.speed = 0.9\nset.scene.look = 'm87'", observe]).unwrap();
    let [_, flight, telescope] = [5.0, 15.0, 25.0].map(|t| tour.at(t).unwrap());
    assert!(flight.cuts == 1 && flight.settings.jet.enabled && flight.settings.jet.speed == 0.9);
    assert_eq!((telescope.cuts, telescope.settings.telescope.blur), (2, 10.0));
}

#[test]
fn faults_are_named_with_their_line() {
    for (body, expected) in [
        ("set.camera.radus = 9", "line 4: unknown key `camera.radus`; did you mean `camera.radius`"),
        ("to.hole.spin = 2", "line 4: hole.spin = 2 is out of range"),
        ("to.lens.model = 'none'", "line 4: lens.model cannot change gradually"),
        ("to.camera.radius = 2.5", "line 4: camera.motion = \"orbit\" is impossible"),
        ("set.sky.map = 'none'", "line 4: a tour cannot change sky.map"),
        ("to.kiosk.idle_seconds = 9", "line 4: a tour cannot change kiosk.idle_seconds"),
        ("captoin = 'x'", "did you mean `caption`"),
        ("duration = 3", "did you mean `seconds`"),
        ("question = 'size'", "remove this chapter's other keys"),
        ("labels = [{ on = 'shadwo' }]", "did you mean \"shadow\""),
        ("pictures = [{ path = 'a.png' }]", "did you mean `file`"),
        ("pictures = [{ file = 'a.png', at = 5, until = 4 }]", "make `at` earlier"),
        ("music = 'x'", "unknown key `music`; choose from caption, captions,"),
        ("camera.radius = 9", "line 4: camera.radius is a setting; write `set.camera.radius`"),
        ("set.camera.wobble = 9", "`camera.wobble`; choose from camera.radius,"),
        ("captions = [{ at = 1:30, text = 'x' }]", "minutes:seconds, write 90"),
        ("throws = [{ at = '0:05' }]", "minutes:seconds, write 5"),
        ("throws = [{ at = 00:01:30 }]", "hours:minutes:seconds, write 90"),
        ("show = ['clock']", "did you mean \"clocks\""),
        ("captions = [{ at = 11, text = 'x' }]", "nearest valid value is 10"),
        ("set.camera.radius = 3.01\nto = { camera.radius = 1.1, hole.spin = 0.999 }", "line 1: partway"),
    ] {
        let message = tour(&[body]).err().unwrap().to_string();
        assert!(message.starts_with("tour.toml") && message.contains(expected), "{message}");
    }
    assert!(parse("").err().unwrap().to_string().contains("no chapters"));
}

proptest! {
    #![proptest_config(crate::settings::seeded_cases())]

    #[test]
    fn a_damaged_tour_is_refused_or_playable(at in 0..VISIT_TOUR.len(), cut in 0..9usize, junk in "[-0-9.,\"\\[\\]\n]{0,3}") {
        let [start, end] = [at, at + cut].map(|index| VISIT_TOUR.floor_char_boundary(index));
        match parse(&[&VISIT_TOUR[..start], &junk, &VISIT_TOUR[end..]].concat()) {
            Ok(tour) => prop_assert!(moments(&tour, 1.7).all(|moment| moment.settings.check().is_ok())),
            Err(error) => prop_assert!(error.to_string().starts_with("tour.toml"), "{error}"),
        }
    }
}

#[test]
fn throws_are_timed_within_their_chapter_and_checked() {
    let timed = tour(&["", "throws = [{ at = 4, pitch_deg = 5 }, { at = 1 }]"]).unwrap();
    assert_eq!(
        Vec::from_iter(timed.throws(0.0..14.5).map(|(at, throw)| (at, throw.pitch_deg))),
        [(14.0, 5.0), (11.0, 0.0)]
    );
    for (body, words) in [
        ("throws = [{ at = 11 }]", "at"),
        ("throws = [{ at = 1, speed = 1 }]", "0.99"),
        ("throws = 3", "a list"),
    ] {
        let error = format!("{:#}", tour(&[body]).err().unwrap());
        assert!(error.contains("line 4") && error.contains(words), "{error}");
    }
}

#[test]
fn the_class_tour_shows_every_teaching_view() {
    let [_, tour] = shipped_tours();
    let shown = |view: fn(&Settings) -> bool| moments(&tour, 1.0).any(|moment| view(&moment.settings));
    assert!(
        shown(|s| s.teaching.disc_colours) && shown(|s| s.teaching.grid) && shown(|s| s.teaching.streamlines)
    );
    assert!(
        shown(|s| s.teaching.ruled_sky)
            && shown(|s| s.teaching.model)
            && shown(|s| !s.teaching.star_magnification)
    );
    assert!(shown(|s| s.teaching.camera_velocity != [0.0; 3]) && shown(Settings::has_objects));
    assert!(shown(|s| s.lens.wipe == 1.0) && shown(|s| s.jet.enabled) && shown(|s| s.telescope.enabled));
}

#[test]
fn a_kiosk_whose_look_is_m87_tours_that_hole_for_three_minutes() {
    let sets = ["scene.look=m87", "telescope.enabled=true"].map(String::from);
    let tour = Tour::load(&Settings::load(None, &sets).unwrap()).unwrap();
    assert!(tour.duration() == 180.0 && tour.captions().iter().all(|caption| caption.key != "tour.name"));
    assert!(moments(&tour, 1.0).all(|moment| moment.settings.hole.mass == crate::settings::Mass::M87));
    assert!(
        tour.at(0.0).is_some_and(|first| first.settings.jet.enabled && !first.settings.telescope.enabled)
    );
}

#[test]
fn a_picture_gives_way_to_the_next_in_its_place_and_a_label_has_its_things_name() {
    let pictures = "pictures = [{ file = 'a.png' }, { file = 'b.png', at = 4 }, { file = 'c.png', place = 'right', until = 6 }]";
    let tour = tour(&[pictures, "labels = [{ on = 'Einstein ring', at = 2 }]"]).unwrap();
    let files = |at| {
        Vec::from_iter(tour.at(at).unwrap().pictures.into_iter().map(|it| it.0.file.display().to_string()))
    };
    assert_eq!(
        [2.0, 5.0, 7.0, 11.0].map(|at| files(at).join(" ")),
        ["a.png c.png", "b.png c.png", "b.png", ""]
    );
    let labels = [11.0, 12.15, 15.0].map(|at| tour.at(at).unwrap().labels);
    assert!(labels[0].is_empty() && (labels[1][0].1 - 0.5).abs() < 1e-9 && labels[2][0].1 == 1.0);
    assert_eq!(labels[2][0].0.text, "label.einstein_ring");
}

#[test]
fn an_answer_in_a_tour_has_a_cut_on_each_side_and_leaves_no_setting_behind() {
    let chapter = "[[chapter]]\nname = 'c'\nseconds = 10\n";
    let tour = parse(&format!("{chapter}[[chapter]]\nquestion = 'inside'\n{chapter}")).unwrap();
    let [before, during, after] = [5.0, 20.0, tour.duration() - 5.0].map(|at| tour.at(at).unwrap());
    assert!(before.settings == after.settings && during.settings != before.settings);
    assert_eq!([before.cuts, during.cuts, after.cuts], [0, 1, 2]);
}

#[test]
fn no_built_in_tour_gives_cause_for_doubt_in_any_language_and_an_authors_slips_do() {
    let captions = Captions::load(&Settings::default()).unwrap();
    for (name, text) in TOURS {
        assert_eq!(parse(text).unwrap().doubts(&captions, &captions.languages()), [""; 0], "{name}");
    }
    let long = format!("captions = [{{ at = 7, text = '{}' }}]", "word ".repeat(50));
    for (body, expected) in [
        ("caption = 'tour.arival'", Some("did you mean \"tour.arrival\"")),
        ("labels = [{ on = 'shadow', text = 'label.my_own_words' }]", Some("add it to a file")),
        (&long, Some("has 250 characters and shows for 3.0 s")),
        ("labels = [{ on = 'object', number = 2 }]", Some("no object of its number")),
        ("caption = 'example.org'", None),
        ("caption = 'Welcome.'", None),
    ] {
        let doubts = tour(&[body]).unwrap().doubts(&captions, &["en", "de"]);
        assert!(
            doubts.len() == expected.iter().len() && expected.is_none_or(|it| doubts[0].contains(it)),
            "{doubts:?}"
        );
    }
}
