//! Access, a pause and opening hours, in the headset.

use image::GrayImage;

use crate::shell::{PLAIN, TestShell};

/// The lit pixels of the left eye's part of the compositor's window.
fn lit_in_eye(screen: &GrayImage, least: u8) -> usize {
    screen.enumerate_pixels().filter(|&(x, y, level)| x < 480 && y < 540 && level[0] > least).count()
}

/// The rows of the tallest band of bright ones there.
fn line_height(screen: &GrayImage) -> usize {
    let is_bright =
        Vec::from_iter((0..540).map(|y| (0..480).filter(|&x| screen[(x, y)][0] > 100).count() > 2));
    is_bright.split(|is_bright| !is_bright).map(<[bool]>::len).max().unwrap_or(0)
}

#[test]
fn a_visitor_who_never_moves_is_served_by_a_switch_and_a_pinch_and_reads_larger_captions() {
    let mut shell = TestShell::with_headset();
    shell.write("tour.toml", "[[chapter]]\nname = 'Long'\nseconds = 900\ncaption = 'tour.shadow'\n");
    let settings = |scale: u32| {
        format!(
            "tour.file = 'tour.toml'\nsound.mute = true\nkiosk = {{ enabled = true, idle_seconds = 1, countdown_seconds = 1 }}\n\
             languages.choose_seconds = 3\naccess = {{ offered = true, scan_seconds = 1, caption_scale = {scale} }}"
        )
    };
    shell.write("exhibit.toml", &settings(1));
    shell.sh("puppet --no-controllers; quirk hands");
    shell.start(&format!("--config exhibit.toml {PLAIN}"));
    assert_eq!(shell.fresh_frames("headset_frames")["phase"], "attract");
    shell.sh("xdotool key Return");
    shell.until("the menu", |stats| stats["menu"] == "access");
    shell.until("the tour", |stats| stats["tour_seconds"].as_f64().is_some_and(|seconds| seconds > 3.0));

    shell.fresh_frames("headset_frames");
    let usual = line_height(&shell.screenshot());
    assert!(usual >= 8, "{usual}");
    shell.write("exhibit.toml", &settings(2));
    shell.wait("letters of twice the height", |shell| {
        (10 * line_height(&shell.screenshot()) >= 18 * usual).then_some(())
    });

    shell.sh("quirk pinch");
    shell.fresh_frames("headset_frames");
    shell.sh("quirk hands");
    let paused =
        shell.until("the pinch to pause", |stats| stats["menu"] == "pause" && stats["paused"] == true);
    assert_eq!(paused["beacons"], 0);
    shell.until("the tour to go on", |stats| {
        stats.number("tour_seconds") > paused.number("tour_seconds") + 1.0
    });
    let stats = shell.stop();
    assert!(stats["visits"] == 1 && stats["phase"] == "visit");
    let table = shell.sh("\"$KERRSCOPE\" visits --csv");
    assert!(
        table.lines().nth(1).is_some_and(|row| row[10..].starts_with(",1,0,") && row.ends_with(",1")),
        "{table}"
    );
}

#[test]
fn a_pinch_throws_a_beacon_and_a_paused_wearer_still_looks_round() {
    let mut shell = TestShell::with_headset();
    shell.sh("puppet --no-controllers; quirk hands");
    shell.start(&format!("{PLAIN} --set teaching.ruled_sky=true --set flight.time_scale=1"));
    shell.until("the hint for those with no sticks", |stats| stats.says("caption", "Lean"));
    shell.sh("quirk pinch");
    shell.fresh_frames("headset_frames");
    shell.sh("quirk hands");
    shell.until("the beacon", |stats| stats["beacons"] == 1);

    shell.sh("xdotool key z");
    let paused = shell.until("the pause", |stats| stats["paused"] == true);
    let mut view_at = |yaw: i32| {
        shell.sh(&format!("puppet --right-stick 0 1 --yaw {yaw}"));
        assert_eq!(shell.fresh_frames("headset_frames")["radius"], paused["radius"]);
        image::imageops::crop_imm(&shell.screenshot(), 100, 60, 280, 180).to_image()
    };
    let [ahead, aside, ahead_again] = [0, 20, 0].map(&mut view_at);
    let changed =
        |other: &GrayImage| ahead.iter().zip(other.iter()).filter(|(a, b)| a.abs_diff(**b) > 30).count();
    assert!(
        changed(&aside) > 5000 && changed(&ahead_again) < 100,
        "{}, {}",
        changed(&aside),
        changed(&ahead_again)
    );
    shell.sh("xdotool key z");
    shell.until("the stick to fly", |stats| stats.number("radius") < paused.number("radius") - 1.0);
    shell.stop();
}

#[test]
fn a_closed_exhibit_is_dark_and_idle_wakes_by_itself_and_counts_a_lost_headset() {
    let mut shell = TestShell::with_headset();
    let settings =
        |hours: &str| format!("kiosk.enabled = true\nteaching.ruled_sky = true\nhours.usual = '{hours}'");
    shell.write("exhibit.toml", &settings("closed"));
    // A time zone in which it is ten o'clock in 25 seconds, so that the wait for the next minute is usually short.
    let ahead = shell.sh("date -u -d @$(( (36000 - 25 - $(date +%s) % 86400 + 86400) % 86400 )) +%T");
    shell.sh(&format!("export TZ=XXX-{}", ahead.trim()));
    shell.start(&format!("--config exhibit.toml {PLAIN}"));
    let sway = "puppet --yaw $((RANDOM % 7 - 3))";
    let first = shell.until("a frame", |stats| stats.number("headset_frames") > 1.0);
    let later = shell
        .repeat_until(sway, "some time", |stats| stats.number("seconds") > first.number("seconds") + 2.0);
    let rate =
        |key| (later.number(key) - first.number(key)) / (later.number("seconds") - first.number("seconds"));
    assert!(
        later["open"] == false
            && later["visits"] == 0
            && rate("headset_frames") + rate("mirror_frames") < 6.0
    );
    let screen = shell.screenshot();
    assert!(
        image::imageops::crop_imm(&screen, 1000, 600, 480, 270).to_image().iter().all(|&level| level < 3)
    );
    assert_eq!(lit_in_eye(&screen, 40), 0);

    let next_minute = shell.sh("date -d '+63 seconds' +%H:%M");
    shell.write("exhibit.toml", &settings(&format!("{}-14:00", next_minute.trim())));
    shell.repeat_until(sway, "a visit", |stats| stats["open"] == true && stats["visits"] == 1);
    shell.wait("the sky", |shell| (lit_in_eye(&shell.screenshot(), 40) > 50_000).then_some(()));
    assert_eq!(shell.fresh_frames("headset_frames")["sessions_started"], 1);
    shell.sh("runtime stop");
    shell.wait("lost time", |shell| {
        let table = shell.sh("\"$KERRSCOPE\" visits --csv");
        table.lines().nth(1)?.split(',').nth(4)?.parse::<u32>().ok().filter(|&seconds| seconds > 0)
    });
    shell.stop();
}
