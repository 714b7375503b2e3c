//! What the wearer sees and does.

use glam::{DQuat, DVec2, DVec3, EulerRot};
use image::{GrayImage, Rgb, RgbImage};

use crate::shell::{PLAIN, TestShell};

/// Each eye's part of the compositor's window, and the tangents of half its field.
const EYE_SIZE: [u32; 2] = [480, 540];
const HALF_FIELD: DVec2 = DVec2::new(0.9163, 0.9868);

/// Each pixel of an eye (0 is left): its row, its place on the plane z = -1, and its brightness.
fn pixels(screen: &GrayImage, eye: u32) -> impl Iterator<Item = (u32, DVec3, u8)> {
    let [width, height] = EYE_SIZE;
    (0..width * height).map(move |index| {
        let (x, y) = (index % width, index / width);
        let share = (DVec2::new(x.into(), y.into()) + 0.5) / DVec2::new(width.into(), height.into());
        let tangents = (2.0 * share - 1.0) * HALF_FIELD;
        (y, DVec3::new(tangents.x, -tangents.y, -1.0), screen.get_pixel(eye * width + x, y).0[0])
    })
}

/// The direction of the dark patch that is `near` some direction, and its radius in degrees.
fn shadow(screen: &GrayImage, eye: u32, near: DVec3) -> (DVec3, f64) {
    let around: Vec<_> = pixels(screen, eye).filter(|(_, at, _)| at.angle_between(near) < 0.32).collect();
    let sky = around.iter().map(|&(.., level)| level).max().unwrap();
    let pixel_area = 4.0 * HALF_FIELD.element_product() / f64::from(EYE_SIZE[0] * EYE_SIZE[1]);
    let dark = around.iter().filter(|&&(.., level)| level < sky / 2);
    let moment: DVec3 = dark.map(|(_, at, _)| at.normalize() * pixel_area / at.length().powi(3)).sum();
    // A cap of radius α has the first moment π sin²α.
    (moment.normalize(), (moment.length() / std::f64::consts::PI).sqrt().asin().to_degrees())
}

#[test]
fn the_hole_stays_put_in_both_eyes_as_the_head_turns_and_rolls() {
    let mut shell = TestShell::with_headset();
    RgbImage::from_pixel(64, 32, Rgb([200; 3])).save(shell.path("grey.png")).unwrap();
    let still = "--set hole.spin=0 --set camera.motion=hover --set camera.radius=20 --set flight.lean=off";
    shell.sh("puppet --no-controllers");
    let arguments = format!("{PLAIN} {still} --set sky.map=grey.png --set stereo.eye_distance=0.4");
    shell.start_under("env -u DISPLAY", &format!("run --display headset {arguments}"));
    shell.fresh_frames("headset_frames");

    let poses = [
        (0.0, 0.0, 0.0, None),
        (14.0, 0.0, 0.0, None),
        (-10.0, 8.0, 30.0, None),
        (9.0, -6.0, -25.0, Some(7.0)),
    ];
    for (yaw, pitch, roll, cant) in poses {
        let canted = cant.map(|cant: f64| format!("--cant {cant}")).unwrap_or_default();
        shell.sh(&format!("puppet --no-controllers --yaw {yaw} --pitch {pitch} --roll {roll} {canted}"));
        // The compositor turns an old frame to suit a new pose, which would hide a fault of ours.
        shell.fresh_frames("headset_frames");
        let screen = shell.screenshot();
        let [yaw, pitch, roll] = [yaw, pitch, roll].map(f64::to_radians);
        let head = DQuat::from_euler(EulerRot::YXZ, yaw, pitch, roll);
        for (eye, side) in [(0, -1.0), (1, 1.0)] {
            let turn = head * DQuat::from_rotation_y(-side * cant.unwrap_or(0.0).to_radians());
            let predicted = turn.inverse() * (20.0 * DVec3::NEG_Z - head * DVec3::X * 0.2 * side);
            let (seen, radius) = shadow(&screen, eye, predicted);
            let miss = seen.angle_between(predicted).to_degrees();
            println!("eye {eye}: {miss:.3}° from its place, {radius:.2}° in radius");
            assert!(
                miss < 0.25 && (radius - 14.269).abs() < 0.3,
                "eye {eye} at yaw {yaw:.2}, roll {roll:.2}"
            );
        }
    }
    let stats = shell.stop();
    assert!(stats.says("runtime", "Monado") && stats["mirror_frames"] == 0);
}

#[test]
fn the_defaults_show_the_disc_to_both_eyes_and_the_sticks_fly() {
    let mut shell = TestShell::with_headset();
    shell.start("");
    let start = shell.fresh_frames("headset_frames");
    let screen = shell.screenshot();
    for eye in [0, 1] {
        let near_hole = |at: &DVec3| at.angle_between(DVec3::NEG_Z) < 0.25;
        let glowing = pixels(&screen, eye).filter(|(_, at, level)| near_hole(at) && *level > 100).count();
        assert!(glowing > 500, "eye {eye} has {glowing} bright pixels round the hole");
    }
    shell.sh("puppet --right-stick 0 1 --left-stick 1 1");
    shell.until("the sticks to act", |stats| {
        let share = |key| stats.number(key) / start.number(key);
        share("radius") < 0.85 && share("inclination_deg") < 0.98 && share("eye_distance") > 1.2
    });
    shell.sh("puppet --right-press b");
    shell.until("the way back to safety", |stats| (stats.number("radius") - 33.0).abs() < 1.0);
    let stats = shell.stop();
    assert!(
        stats.number("grids_traced") > start.number("grids_traced") && stats.number("mirror_frames") > 0.0
    );
    assert_eq!(stats["sessions_started"], 1);
}

#[test]
fn with_no_controllers_a_lean_flies_inward() {
    let mut shell = TestShell::with_headset();
    shell.sh("puppet --no-controllers");
    shell.start_under("env -u DISPLAY", &format!("{PLAIN} --set camera.radius=30"));
    shell.until("the hint", |stats| stats.says("caption", "Lean"));
    shell.fresh_frames("headset_frames");
    shell.sh("puppet --no-controllers --position 0 1.6 -0.05");
    assert_eq!(shell.fresh_frames("headset_frames").number("radius"), 30.0);
    shell.sh("puppet --no-controllers --position 0 1.6 -0.25");
    shell.until("the lean to fly inward", |stats| stats.number("radius") < 25.0);
    shell.stop();
}

#[test]
fn the_world_changes_live_and_a_lean_flies_through_the_wormhole() {
    let mut shell = TestShell::with_headset();
    shell.sh("puppet --no-controllers");
    shell.write("mine.toml", "scene.look = 'psr-j0030'\n");
    shell.start_under("env -u DISPLAY", &format!("--config mine.toml {PLAIN} --set stars.limit=500"));
    // The star is blue, and the far galaxy's core is golden.
    let shows = |shell: &mut TestShell, channel: usize| {
        let (screen, [width, height]) = (shell.colour_screenshot(), EYE_SIZE);
        let middles = [width / 2, 3 * width / 2].map(|x| screen[(x, height / 2)].0.map(i32::from));
        middles.iter().all(|colour| colour[channel] > colour[2 - channel] + 20).then_some(())
    };
    shell.fresh_frames("headset_frames");
    shell.wait("the star in both eyes", |shell| shows(shell, 2));
    shell.write(
        "mine.toml",
        "scene.look = 'wormhole'\ncamera = { motion = 'hover', radius = 8, inclination_deg = 90 }\n",
    );
    shell.until("the wormhole", |stats| stats.number("radius") == 8.0);
    shell.sh("puppet --no-controllers --position 0 1.6 -0.25");
    shell.until("the far side", |stats| stats.number("radius") < -8.0);
    shell.wait("the far galaxy in both eyes", |shell| shows(shell, 0));
    let stats = shell.stop();
    assert!(stats["pipelines_compiled_live"] == 0 && stats["frames_blocked_on_grid"] == 0);
}

#[test]
fn the_last_scene_stands_in_while_a_new_one_is_compiled() {
    let mut shell = TestShell::with_headset();
    RgbImage::from_pixel(64, 32, Rgb([200; 3])).save(shell.path("grey.png")).unwrap();
    shell.write("mine.toml", "");
    // With spin, a change of lens would be a cut through black.
    let arguments = format!("--config mine.toml {PLAIN} --set sky.map=grey.png --set hole.spin=0");
    shell.start_under("env -u DISPLAY", &arguments);
    let held = shell.fresh_frames("headset_frames").number("frames_held_for_pipelines");
    shell.write("mine.toml", "lens.model = 'none'\n");
    // With no lens there is no shadow. Every picture until then must have the grey sky round one.
    shell.wait("the shadow to go", |shell| {
        let screen = shell.screenshot();
        let dark_within = |angle| {
            pixels(&screen, 0)
                .filter(|(_, at, level)| at.angle_between(DVec3::NEG_Z) < angle && *level < 20)
                .count()
        };
        assert!(dark_within(0.7) < 30_000, "the eye went dark");
        (dark_within(0.3) == 0).then_some(())
    });
    assert!(shell.stop().number("frames_held_for_pipelines") > held);
}

/// How many separate bands of rows hold bright pixels, below the middle of an eye.
fn lines_of_text(screen: &GrayImage, eye: u32) -> usize {
    let mut bright = [0; EYE_SIZE[1] as usize];
    pixels(screen, eye)
        .for_each(|(row, at, level)| bright[row as usize] += u32::from(at.y < 0.0 && level > 150));
    bright.split(|&count| count < 25).filter(|band| band.len() >= 3).count()
}

#[test]
fn a_visit_begins_is_captioned_counts_down_and_resets() {
    let mut shell = TestShell::with_headset();
    shell.write("tour.toml", "[[chapter]]\nname = \"Long\"\nseconds = 600\ncaption = \"tour.shadow\"\n");
    let settings = |countdown: u32| {
        let kiosk = format!("enabled = true\nidle_seconds = 3\ncountdown_seconds = {countdown}");
        format!("[tour]\nfile = \"tour.toml\"\n[kiosk]\n{kiosk}\n")
    };
    shell.write("exhibit.toml", &settings(600));
    shell.start(&format!("--config exhibit.toml {PLAIN}"));
    let waiting = shell.fresh_frames("headset_frames");
    assert!(waiting["phase"] == "attract" && waiting.says("caption", "Put on the headset"));

    let sway = "puppet --yaw $((RANDOM % 7 - 3))";
    shell.repeat_until(sway, "the tour's caption", |stats| stats.says("caption", "shadow"));
    // The sky is black, so all that is bright is text.
    shell.wait("two lines of text in each eye", |shell| {
        shell.sh(sway);
        let screen = shell.screenshot();
        [0, 1].into_iter().all(|eye| lines_of_text(&screen, eye) == 2).then_some(())
    });
    let part_eyes = format!("{sway} --left-stick 1 0");
    shell.repeat_until(&part_eyes, "the eyes to part", |stats| stats.number("eye_distance") > 1.0);

    shell.sh("puppet");
    shell.until("the countdown", |stats| {
        stats["phase"] == "countdown" && stats.says("caption", "Still there?")
    });
    let resumed =
        shell.repeat_until(sway, "the countdown to be cancelled", |stats| stats["phase"] == "visit");
    assert!(resumed.number("eye_distance") > 1.0);
    shell.write("exhibit.toml", &settings(1));
    shell.wait("the shorter countdown", |shell| {
        shell.sh(sway);
        shell.read("output").contains("the edited settings are in use").then_some(())
    });
    let reset = shell.until("the reset", |stats| stats["phase"] == "attract");
    assert!(reset["eye_distance"] == waiting["eye_distance"] && reset["chapter"].is_null());
    let visits = shell.stop().number("visits");
    assert!(visits >= 1.0 && shell.read("kerrscope/visits.toml").ends_with(&format!(" = {visits}\n")));
}

#[test]
fn a_trigger_and_a_held_gaze_throw_beacons_that_both_eyes_see() {
    let mut shell = TestShell::with_headset();
    let still = "--set camera.motion=hover --set flight.time_scale=0.2 --set flight.lean=off \
                 --set beacons.size=1 --set teaching.model=true";
    shell.sh("puppet --position 0.2 1.45 0");
    shell.start_under("env -u DISPLAY", &format!("run --display headset {PLAIN} {still}"));
    shell.sh("puppet --position 0.2 1.45 0 --right-press trigger");
    assert_eq!(shell.fresh_frames("headset_frames")["beacons"], 0);
    // The right controller is half a metre ahead and a little below, and points ahead.
    let tip = DVec3::new(0.0, -0.15, -0.5);
    let glow_near = |screen: &GrayImage, eye: u32, at: DVec3| {
        let from_eye = at - DVec3::X * 0.063 * (f64::from(eye) - 0.5);
        pixels(screen, eye)
            .filter(|(_, pixel, level)| pixel.angle_between(from_eye) < 0.04 && *level > 100)
            .count()
    };
    let screen = shell.screenshot();
    assert!([0, 1].iter().all(|&eye| glow_near(&screen, eye, tip) > 100), "no beacon is held in the hand");

    shell.sh("puppet --position 0.2 1.45 0");
    shell.until("the throw", |stats| stats["beacons"] == 1);
    shell.sh("puppet --position 0.2 1.45 0 --no-controllers");
    shell.fresh_frames("headset_frames");
    // With the controllers off and no sky, the beacon is the only blue light straight ahead. A caption is white.
    shell.wait("both eyes to see the beacon", |shell| {
        let colours = shell.colour_screenshot();
        let blueness = |x, y| [colours[(x, y)][2].saturating_sub(colours[(x, y)][0])].into();
        let blue = GrayImage::from_fn(colours.width(), colours.height(), blueness);
        let is_ahead = |at: &DVec3| at.x.abs() < 0.2 && (-0.4..0.0).contains(&at.y);
        let glowing = |eye| pixels(&blue, eye).filter(|(_, at, level)| is_ahead(at) && *level > 50).count();
        (glowing(0) > 10 && glowing(1) > 10).then_some(())
    });
    let sway = "puppet --position 0.2 1.45 0 --no-controllers --yaw 0.$RANDOM";
    shell.repeat_until(sway, "the gaze to throw", |stats| stats["beacons"] == 2);
    shell.stop();
}

#[test]
fn a_visitor_chooses_a_language_by_looking_at_its_name() {
    let mut shell = TestShell::with_headset();
    shell.write("tour.toml", "[[chapter]]\nname = 'Long'\nseconds = 600\ncaption = 'tour.shadow'\n");
    let languages = "[languages]\noffered = ['en', 'de', 'fr']\nchoose_seconds = 120\nscreen = 'es'";
    shell.write("exhibit.toml", &format!("[tour]\nfile = 'tour.toml'\n[kiosk]\nenabled = true\n{languages}"));
    shell.sh("puppet --no-controllers");
    shell.start(&format!("--config exhibit.toml {PLAIN}"));
    assert!(shell.fresh_frames("headset_frames").says("credits", "synthetic"));
    let sway = "puppet --no-controllers --yaw $((RANDOM % 7 - 3))";
    shell.repeat_until(sway, "the menu", |stats| stats["choosing_language"] == true);
    shell.wait("a title and a row of names in each eye", |shell| {
        shell.sh(sway);
        let screen = shell.screenshot();
        [0, 1].into_iter().all(|eye| lines_of_text(&screen, eye) >= 1).then_some(())
    });
    let opened = shell.until("a report", |_| true).number("headset_world_seconds");
    shell.repeat_until(sway, "the head to settle", |stats| {
        stats.number("headset_world_seconds") > opened + 2.0
    });
    let look = "puppet --no-controllers --pitch -10 --yaw $((RANDOM % 3 - 16))";
    let stats = shell.repeat_until(look, "the tour", |stats| stats["chapter"] == 1);
    assert!(
        stats["language"] == "fr" && stats.says("caption", "ombre") && stats.says("second_caption", "sombra")
    );
    shell.stop();
}

#[test]
fn both_eyes_see_a_label_and_a_picture_and_a_tilt_of_the_head_parts_them() {
    let mut shell = TestShell::with_headset();
    RgbImage::from_pixel(64, 64, Rgb([255; 3])).save(shell.path("white.png")).unwrap();
    let tour = "[[chapter]]\nname = 'c'\nseconds = 900\nshow = 'gauge'\nlabels = [{ on = 'shadow' }]\n\
                pictures = [{ file = 'white.png', size = 0.15 }]\nset.hole.spin = 0\n\
                set.camera = { motion = 'hover', radius = 20 }";
    shell.write("tour.toml", tour);
    shell.sh("puppet --no-controllers");
    let arguments =
        format!("run --display headset {PLAIN} --set tour.file=tour.toml --set tour.autostart=true");
    shell.start_under("env -u DISPLAY", &arguments);
    shell.until("the fade to end", |stats| {
        stats["tour_seconds"].as_f64().is_some_and(|seconds| seconds > 2.0)
    });
    shell.fresh_frames("headset_frames");
    let screen = shell.screenshot();
    for (eye, side) in [(0, -1.0), (1, 1.0)] {
        let lit =
            |least: u8| pixels(&screen, eye).filter(move |&(.., level)| level > least).map(|(_, at, _)| at);
        let picture = lit(240).filter(|at| at.x < -0.4 && at.y > -0.2).map(DVec3::normalize).sum::<DVec3>();
        let stand = DQuat::from_euler(EulerRot::YXZ, 0.55, 0.1, 0.0) * DVec3::NEG_Z * 2.0;
        let miss = picture.angle_between(stand - DVec3::X * 0.0315 * side).to_degrees();
        // The ring's lower half is clear of the label's words, and of the gauge.
        let hole = 20.0 * DVec3::NEG_Z - DVec3::X * 0.2 * side;
        let radii = Vec::from_iter(
            lit(100)
                .filter(|at| (-0.18..0.0).contains(&at.y) && at.x.abs() < 0.35)
                .map(|at| at.angle_between(hole)),
        );
        let is_on_edge = |radius: &f64| (radius.to_degrees() - 13.85).abs() < 0.45;
        assert!(
            miss < 0.4 && radii.len() > 40 && radii.iter().all(is_on_edge),
            "eye {eye}: {miss}°, {radii:?}"
        );
    }
    let mut sway = 0;
    shell.wait("the eyes to part", |shell| {
        sway = 1 - sway;
        shell.sh(&format!("puppet --no-controllers --roll -30 --yaw {}", 4 * sway));
        (shell.fresh_frames("headset_frames").number("eye_distance") > 1.0).then_some(())
    });
    shell.stop();
}
