//! The window, its panel and the settings file.

use crate::lab::{Lab, PLAIN};

/// Near the right end of the panel's first slider.
const EYE_SLIDER: &str = "255 53";

#[test]
fn the_panel_changes_the_eye_distance_and_saves_and_the_window_survives_any_size() {
    let mut lab = Lab::without_headset();
    lab.write("mine.toml", "# Our gallery.\n[stereo]\neye_distance = 0.4 # in M\n");
    lab.start(&format!("--display desktop --config mine.toml {PLAIN}"));
    lab.sh(&format!("xdotool mousemove --window $window {EYE_SLIDER} key Tab"));
    lab.until("the panel", |stats| stats["panel_open"] == true);
    lab.fresh_frames("mirror_frames");
    lab.sh("xdotool mousedown 1");
    lab.until("the eyes to part", |stats| stats.number("eye_distance") > 5.0);
    lab.sh("xdotool mouseup 1 key ctrl+s key l key F12");
    let saved =
        lab.wait("the save", |lab| Some(lab.read("mine.toml")).filter(|text| !text.contains("0.4 #")));
    assert!(saved.starts_with("# Our gallery.\n") && saved.contains(" # in M\n"), "{saved}");
    lab.until("Spanish", |stats| stats["language"] == "es");
    let picture = lab.wait("the screenshot", |lab| image::open(lab.path("kerrscope.png")).ok());
    assert_eq!((picture.width(), picture.height()), (480, 270));

    for size in ["1 1", "900 40", "333 777"] {
        lab.sh(&format!("xdotool key x windowsize $window {size}"));
        lab.fresh_frames("mirror_frames");
    }
    // With no window manager to act on the request to minimise, the window is also unmapped as one would.
    let hidden = lab.until("a report", |_| true).number("seconds");
    lab.sh("xdotool windowminimize $window windowunmap --sync $window");
    lab.until("the loop to go on", |stats| stats.number("seconds") > hidden + 1.5);
    lab.sh("xdotool windowmap --sync $window windowfocus $window");
    lab.fresh_frames("mirror_frames");
    lab.sh("xdotool key Escape key Escape");
    assert_eq!(lab.ended()["devices_opened"], 1);
}

#[test]
fn the_keys_and_the_wheel_fly_and_a_drag_turns_the_view() {
    let mut lab = Lab::without_headset();
    lab.start(
        "--set sky.map=none --set stars.catalog=none --set audience.diagram=false --set camera.motion=hover",
    );
    let radius = lab.fresh_frames("mirror_frames").number("radius");
    lab.sh("xdotool mousemove --window $window 20 100");
    lab.repeat_until("xdotool click 5", "the wheel", |stats| stats.number("radius") > 1.1 * radius);
    lab.sh("xdotool keydown w");
    lab.until("the key", |stats| stats.number("radius") < radius);
    lab.sh("xdotool keyup w key Home");
    lab.until("the reset", |stats| stats.number("radius") == radius);

    let upper_left_is_lit = |lab: &mut Lab| {
        let quarter = image::imageops::crop_imm(&lab.screenshot(), 1000, 600, 240, 135).to_image();
        quarter.pixels().any(|pixel| pixel.0[0] > 60)
    };
    lab.wait("the disc", |lab| upper_left_is_lit(lab).then_some(()));
    lab.sh("xdotool mousedown 1 mousemove --window $window 460 100 mouseup 1");
    lab.wait("the disc to move to the right", |lab| (!upper_left_is_lit(lab)).then_some(()));
    lab.stop();
}

#[test]
fn a_kiosks_visitors_cannot_quit_or_save_but_its_operator_can() {
    let mut lab = Lab::without_headset();
    lab.write("mine.toml", "[kiosk]\nenabled = true\n");
    lab.start(&format!("--config mine.toml {PLAIN}"));
    lab.sh("xdotool key Tab Escape ctrl+s ctrl+q F12 l");
    lab.until("a visit", |stats| stats["phase"] == "visit");
    let stats = lab.fresh_frames("mirror_frames");
    assert!(stats["panel_open"] == false && stats["language"] == "en" && stats["chapter"].is_number());
    assert!(lab.read("mine.toml") == "[kiosk]\nenabled = true\n" && !lab.path("kerrscope.png").exists());
    lab.sh("xdotool key ctrl+shift+o");
    lab.until("the panel", |stats| stats["panel_open"] == true);
    lab.sh("xdotool key ctrl+q");
    lab.ended();
}

#[test]
fn edited_files_are_taken_up_and_broken_ones_leave_the_last_good_settings() {
    let mut lab = Lab::without_headset();
    let tour = |words: &str| format!("[[chapter]]\nname = \"One\"\nseconds = 600\ncaption = \"{words}\"\n");
    let settings = |spin: &str, map: &str| {
        format!(
            "[hole]\nspin = {spin}\n[sky]\nmap = \"{map}\"\n[tour]\nfile = \"tour.toml\"\nautostart = true\n"
        )
    };
    lab.write("tour.toml", &tour("Before"));
    lab.write("mine.toml", &settings("0.5", "none"));
    lab.start("--config mine.toml --set stars.catalog=none --set disc.enabled=false");
    lab.until("the caption", |stats| stats["caption"] == "Before");
    lab.write("tour.toml", &tour("<b>Después</b>"));
    lab.until("the new caption", |stats| stats["caption"] == "<b>Después</b>");

    lab.write("mine.toml", &settings("7", "none"));
    lab.until("the fault", |stats| stats.says("settings_fault", "mine.toml"));
    lab.write("bad.png", "no picture");
    lab.write("mine.toml", &settings("0.1", "bad.png"));
    lab.until("the sky's fault", |stats| stats.says("settings_fault", "bad.png"));
    let object = "[[objects]]\nposition = [0, 0, 8]\nsize = 1\nmesh = \"bad.obj\"\n";
    lab.write("bad.obj", "no mesh");
    lab.write("mine.toml", &(settings("0", "none") + object));
    lab.until("the mesh's fault", |stats| stats.says("settings_fault", "bad.obj"));
    assert_eq!(lab.fresh_frames("mirror_frames")["spin"], 0.5);

    image::RgbImage::from_pixel(64, 32, image::Rgb([255; 3])).save(lab.path("white.png")).unwrap();
    lab.write("mine.toml", &settings("0.6", "white.png"));
    lab.until("the new spin", |stats| stats["settings_fault"].is_null() && stats.number("spin") > 0.59);
    lab.wait("the new sky", |lab| (lab.screenshot().get_pixel(1010, 610).0[0] > 60).then_some(()));
    lab.stop();
    assert_eq!(lab.read("kerrscope/kerrscope.log").matches("The last good settings stay").count(), 3);
}
