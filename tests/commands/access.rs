//! Larger captions, the doctor's test for flashes, and the report of visits.

use crate::{kerrscope, refuse, run, succeed, words, write_files};

#[test]
fn captions_of_twice_the_size_are_twice_as_wide_and_on_a_solid_card() {
    let folder = tempfile::tempdir().unwrap();
    write_files(
        folder.path(),
        &[("tour.toml", "[[chapter]]\nname = 'c'\nseconds = 9\ncaption = 'MMMMMMMM'")],
    );
    image::RgbImage::from_pixel(64, 32, image::Rgb([120; 3])).save(folder.path().join("grey.png")).unwrap();
    let [usual, large] = [1, 2].map(|scale| {
        let line = format!(
            "render --tour --captions --at 2 --size 960x540 -o {scale}.png --set tour.file=tour.toml --set sky.map=grey.png \
             --set stars.catalog=none --set lens.model=none --set credits.enabled=false --set access.caption_scale={scale}"
        );
        succeed(folder.path(), &words(&line), "");
        let picture = image::open(folder.path().join(format!("{scale}.png"))).unwrap().into_rgb8();
        let white = Vec::from_iter(picture.enumerate_pixels().filter(|(.., it)| it[0] > 220).map(|(x, ..)| x));
        let width = white.iter().max().unwrap() - white.iter().min().unwrap();
        (f64::from(width), picture.pixels().filter(|it| it.0 == [0; 3]).count())
    });
    assert!(
        (large.0 / usual.0 - 2.0).abs() < 0.1 && usual.1 == 0 && large.1 > 10_000,
        "{usual:?}, {large:?}"
    );
}

#[test]
fn the_doctor_names_the_chapter_in_which_a_tour_strobes() {
    let folder = tempfile::tempdir().unwrap();
    image::RgbImage::from_pixel(8, 8, image::Rgb([255; 3])).save(folder.path().join("white.png")).unwrap();
    let doctor = |period: f64| {
        let pictures = (0..(2.0 / period) as u32).map(|index| f64::from(index) * period);
        let pictures = String::from_iter(
            pictures.map(|at| format!("{{ file = 'white.png', at = {at}, until = {} }},", at + 0.8 * period)),
        );
        let tour = format!(
            "[[chapter]]\nname = 'Quiet'\nseconds = 1\n[[chapter]]\nname = 'Disco'\nseconds = 2\npictures = [{pictures}]"
        );
        write_files(folder.path(), &[("tour.toml", &tour)]);
        let line = "doctor --flashes --set tour.file=tour.toml --set sky.map=none --set lens.model=none \
                    --set kiosk.records=none --set sound.enabled=false";
        let outcome = run(kerrscope(folder.path(), &words(line)), "");
        (outcome.code, outcome.out.lines().find(|line| line.contains(" flashes ")).unwrap().to_owned())
    };
    let (strobe, slow) = (doctor(0.25), doctor(0.5));
    assert!(
        strobe.0 == Some(1) && strobe.1.starts_with("FAULT") && strobe.1.contains("\"Disco\""),
        "{strobe:?}"
    );
    assert!(slow.0 == Some(0) && slow.1.starts_with("ok"), "{slow:?}");
}

const VISITS: &str = "version = 2
[details.2030-01-03]
by_hour = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 3, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
by_length = [1, 0, 3, 0, 0]
seconds = 620.0
finished_tour = 3
lost_seconds = 75.2
languages = { en = 3, ja = 1 }
[visits]
2030-01-01 = 8
2030-01-03 = 4
";

#[test]
fn visits_are_reported_for_any_span_and_as_a_table_for_a_spreadsheet() {
    let folder = tempfile::tempdir().unwrap();
    let (path, line) = (folder.path(), |more: &str| format!("visits --set kiosk.records=. {more}"));
    write_files(path, &[("visits.toml", VISITS)]);
    let report = |more: &str| {
        let out = succeed(path, &words(&line(more)), "").out;
        Vec::from_iter(out.lines().map(|line| words(line).join(" ")))
    };
    let bar = |length| "█".repeat(length);
    for expected in [
        format!("2030-01-01 Tue 8 - - - {}", bar(24)),
        "2030-01-02 Wed 0 - - -".into(),
        format!("2030-01-03 Thu 4 3 2 min 35 s 1 min 15 s {}", bar(12)),
        "In all 12 3 2 min 35 s 1 min 15 s".into(),
        format!("10:00 1 {}", bar(8)),
        format!("3 to 5 min 3 {}", bar(24)),
        format!("ja 1 {}", bar(8)),
    ] {
        assert!(report("").contains(&expected), "{expected}: {:#?}", report(""));
    }
    assert!(
        report("--from 2030-01-02 --to 2030-12-31")
            .contains(&format!("2030-01 4 3 2 min 35 s 1 min 15 s {}", bar(24)))
    );

    let table = report("--csv");
    assert!(
        table.len() == 4
            && table[0].starts_with("date,visits,finished_tour,mean_seconds,lost_seconds,under_1_min,")
    );
    assert!(
        table[0].ends_with(",hour_23,language_en,language_ja") && table[1].starts_with("2030-01-01,8,,,")
    );
    assert!(table[3].starts_with("2030-01-03,4,3,155,75,1,0,3,0,0,") && table[3].ends_with(",0,3,1"));
    report("--csv mine.csv");
    assert!(std::fs::read_to_string(path.join("mine.csv")).unwrap().lines().eq(&table));

    refuse(path, &words(&line("--csv visits.toml")), &["--csv", "records"]);
    refuse(path, &words(&line("--from 2030-02-01 --to 2030-01-01")), &["swap"]);
    refuse(path, &words(&line("--to 9999-01-01")), &["hundred years"]);
    assert_eq!(std::fs::read_to_string(path.join("visits.toml")).unwrap(), VISITS);
    write_files(path, &[("visits.toml", "[visits]\n2030-01-01 = many")]);
    refuse(path, &words(&line("")), &["visits.toml, line 2"]);
}
