//! The command line of `run` and `doctor`, and captions in films.

use crate::lab::{Lab, PLAIN};

#[test]
fn settings_on_both_sides_of_the_command_add_up_and_a_timed_run_ends() {
    let mut lab = Lab::without_headset();
    let before = "--set hole.spin=0.3 --set camera.radius=50 --seconds 1";
    lab.start_under("", &format!("{before} run {PLAIN} --set camera.radius=40 --display desktop"));
    let stats = lab.ended();
    assert_eq!([stats.number("spin"), stats.number("radius")], [0.3, 40.0]);
    assert!(stats.number("seconds") >= stats.number("first_frame_seconds") + 1.0);
    assert!(
        stats["runtime"].is_null() && stats["headset_frames"] == 0 && stats.number("mirror_frames") > 0.0
    );
}

#[test]
fn with_no_display_a_new_picture_is_written_unless_a_headset_was_demanded() {
    let mut lab = Lab::without_headset();
    lab.write("kerrscope.png", "someone's file");
    let printed = lab.sh(&format!("env -u DISPLAY \"$KERRSCOPE\" {PLAIN} 2>/dev/null"));
    assert!(printed.trim().ends_with("kerrscope-2.png"), "{printed}");
    assert_eq!(image::open(lab.path("kerrscope-2.png")).unwrap().width(), 1920);
    assert_eq!(lab.read("kerrscope.png"), "someone's file");

    let (status, printed) = lab.try_sh("\"$KERRSCOPE\" --display headset");
    let errors: Vec<_> = printed.lines().filter(|line| line.starts_with("error: ")).collect();
    assert!(status == 1 && matches!(errors[..], [error] if error.contains("start SteamVR")), "{printed}");
}

#[test]
fn the_doctor_fails_only_for_what_stops_the_program_and_checks_the_rest() {
    let mut lab = Lab::with_headset();
    let mut examine = |prefix: &str, arguments: &str, status: i32, expected: &[&str]| {
        let (found, printed) = lab.try_sh(&format!("{prefix} \"$KERRSCOPE\" doctor {arguments}"));
        let words = printed.split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(found == status && expected.iter().all(|line| words.contains(line)), "{printed}");
        assert!(!words.contains("Vulkan validation:") && !words.contains("OpenXR validation:"), "{printed}");
    };
    examine("", "", 0, &["ok headset", "ok runtime Monado", "ok display", "ok records", "GPU llvmpipe"]);
    examine(
        "runtime stop; env -u DISPLAY",
        PLAIN,
        0,
        &["warning runtime", "warning headset", "warning display"],
    );
    let no_driver = "echo 'hole.spn = 1' >bad.toml; VK_ICD_FILENAMES=$PWD/none.json";
    examine(
        no_driver,
        "--config bad.toml",
        1,
        &["FAULT settings bad.toml", "hole.spin", "ok tour", "FAULT GPU"],
    );
}

#[test]
fn a_film_has_captions_only_when_asked() {
    let mut lab = Lab::without_headset();
    let bright_pixels = [("plain", ""), ("captioned", "--captions")].map(|(name, flag)| {
        let film = format!("--tour --from 1 --seconds 1 --fps 1 --size 640x360 {flag} -o {name}-#.png");
        assert!(!lab.sh(&format!("\"$KERRSCOPE\" render {PLAIN} {film}")).contains("validation:"));
        let frame = image::open(lab.path(&format!("{name}-0.png"))).unwrap().into_luma8();
        frame.pixels().filter(|pixel| pixel.0[0] > 150).count()
    });
    assert!(bright_pixels[0] == 0 && bright_pixels[1] > 200, "{bright_pixels:?}");
}
