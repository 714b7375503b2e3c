//! Runtimes that misbehave, as `tests/headset/quirk` imitates them.
//!
//! These tests compare counts, and `scripts/pacing` measures the rates. A quirk's delays follow the clock, so the tests
//! that count frames against them run alone.

use crate::shell::{PLAIN, Stats, TestShell, Turn};

fn running_headset(turn: Turn) -> TestShell {
    let mut shell = TestShell::in_turn(turn);
    shell.start(&format!("--display headset {PLAIN}"));
    shell.fresh_frames("headset_frames");
    shell
}

fn waits(shell: &mut TestShell) -> f64 {
    shell.sh("cat /run/waits").trim().parse().unwrap()
}

/// The reports before and after so many more frames in the window.
fn window_frames(shell: &mut TestShell, count: f64) -> [Stats; 2] {
    let before = shell.fresh_frames("mirror_frames");
    let wanted = before.number("mirror_frames") + count;
    [before, shell.until("the window's frames", |stats| stats.number("mirror_frames") >= wanted)]
}

fn growth([before, after]: &[Stats; 2], key: &str) -> f64 {
    after.number(key) - before.number(key)
}

#[test]
fn an_unworn_headset_neither_paces_the_window_nor_spins_the_loop() {
    let mut shell = running_headset(Turn::alone());
    for quirk in ["standby", "unpaced"] {
        shell.sh(&format!("quirk {quirk}"));
        shell.fresh_frames("mirror_frames");
        let first_wait = waits(&mut shell);
        let reports = window_frames(&mut shell, 60.0);
        let (waits, seconds) = (waits(&mut shell) - first_wait, growth(&reports, "seconds"));
        // A window that the headset paced would need a wait for each frame, and a loop that spun would wait
        // thousands of times a second.
        let most = if quirk == "standby" {
            0.5 * growth(&reports, "mirror_frames")
        } else {
            240.0 * (seconds + 2.0)
        };
        assert!(waits > 0.0 && waits < most, "{quirk}: {waits} waits in {seconds} s");
        assert_eq!(growth(&reports, "headset_frames"), 0.0, "{quirk}");
    }

    shell.sh("quirk none");
    shell.fresh_frames("headset_frames");
    // The program must also be able to end in the middle of a long wait.
    shell.sh("quirk standby");
    shell.fresh_frames("mirror_frames");
    let stats = shell.stop();
    assert!(stats["sessions_started"] == 1 && !shell.read("output").contains("did not let go"));
}

#[test]
fn a_session_that_takes_no_more_pictures_is_replaced() {
    let mut shell = running_headset(Turn::shared());
    shell.sh("quirk latched");
    shell.until("a second session", |stats| stats["sessions_started"] == 2);
    shell.fresh_frames("headset_frames");
    shell.fresh_frames("mirror_frames");
    assert_eq!(shell.stop()["sessions_started"], 2);
    assert!(shell.read("output").contains("stopped taking pictures"));
}

const SWAY: &str = "puppet --yaw $((RANDOM % 21 - 10))";

/// Under the present quirk, only a moving head can tell of a wearer. The pacer's own tests show that a watched headset
/// gets every frame; rates here would depend on the machine's load.
fn wait_until_motion_alone_gets_frames(shell: &mut TestShell) {
    let still = shell.until("a still headset to be unwatched", |stats| stats["headset_is_watched"] == false);
    shell.repeat_until(SWAY, "a moving head to be watched, and drawn for", |stats| {
        stats["headset_is_watched"] == true
            && stats.number("headset_frames") > still.number("headset_frames") + 8.0
    });
}

#[test]
fn a_moving_head_gets_its_visit_and_its_frames_whatever_the_runtime_says() {
    let mut shell = TestShell::with_headset();
    shell.sh("quirk absent");
    shell.start(&format!("--display headset {PLAIN} --set kiosk.enabled=true"));
    shell.repeat_until(SWAY, "a visit", |stats| stats["phase"] == "visit");
    wait_until_motion_alone_gets_frames(&mut shell);

    shell.sh("quirk latched-unfocused");
    shell.repeat_until(SWAY, "a second session", |stats| stats["sessions_started"] == 2);
    // The new session has no sensor, and has focus at first.
    shell.fresh_frames("headset_frames");
    shell.sh("quirk unfocused");
    wait_until_motion_alone_gets_frames(&mut shell);
    assert!(
        shell.stop()["sessions_started"] == 2 && shell.read("output").contains("stopped taking pictures")
    );
}

#[test]
fn a_runtime_that_blocks_on_each_picture_leaves_the_window_its_pace_and_the_key_forces_a_session() {
    let mut shell = running_headset(Turn::alone());
    shell.sh("quirk slow-submit");
    let reports = window_frames(&mut shell, 80.0);
    assert!(growth(&reports, "headset_frames") < 20.0, "{} frames", growth(&reports, "headset_frames"));

    // With the head still, this session is never taken to be lost.
    shell.sh("quirk latched-unfocused; xdotool key F5");
    shell.until("a second session", |stats| stats["sessions_started"] == 2);
    shell.fresh_frames("headset_frames");
    assert!(
        shell.stop()["sessions_started"] == 2 && !shell.read("output").contains("stopped taking pictures")
    );
}

#[test]
fn the_world_moves_by_display_times_when_the_thread_wakes_unevenly() {
    let mut shell = running_headset(Turn::alone());
    shell.sh("quirk jitter");
    let mut reports = vec![shell.fresh_frames("headset_frames")];
    // A stall of a busy machine is cut short, so not every stretch need match. By the wall clock none would.
    let mut matches = 0;
    while matches < 4 {
        assert!(reports.len() < 20, "the world followed display times in only {matches} stretches");
        let frames = reports[reports.len() - 1].number("headset_frames");
        reports.push(shell.until("more frames", |stats| stats.number("headset_frames") > frames));
        let stretch = reports.last_chunk().unwrap();
        let (display, world) =
            (growth(stretch, "headset_display_seconds"), growth(stretch, "headset_world_seconds"));
        matches += u32::from(display > 0.0 && (display - world).abs() < 1e-6);
    }
    let stats = shell.stop();
    assert!(stats.number("missed_frames") > 0.0 && stats.number("frame_p99_ms") > 0.0);
    assert!(stats.number("frame_gpu_p99_ms") > 0.0);
}

#[test]
fn depth_is_submitted_until_the_settings_turn_it_off() {
    let mut shell = TestShell::with_headset();
    shell.write("mine.toml", "");
    shell.start_under("env -u DISPLAY", &format!("--config mine.toml {PLAIN}"));
    shell.fresh_frames("headset_frames");
    shell.sh("test -e /run/depth");
    shell.write("mine.toml", "quality.submit_depth = false\n");
    shell.wait("frames without depth", |shell| (shell.try_sh("test -e /run/depth").0 != 0).then_some(()));
    shell.fresh_frames("headset_frames");
    assert_eq!(shell.stop()["sessions_started"], 1);
}

#[test]
fn the_fovea_follows_the_gaze_only_while_the_eyes_are_tracked() {
    let mut shell = TestShell::with_headset();
    shell.start_under("env -u DISPLAY", &format!("--display headset {PLAIN}"));
    let untracked = shell.until("some frames", |stats| stats.number("headset_frames") > 3.0);
    assert_eq!(untracked["frames_with_gaze"], 0);
    // The runtime has said that there is no tracker, so a gaze that it reports all the same is not believed.
    shell.sh("quirk gaze");
    shell.fresh_frames("headset_frames");
    assert_eq!(shell.stop()["frames_with_gaze"], 0);

    shell.sh("rm stats.json");
    shell.start_under("env -u DISPLAY", &format!("--display headset {PLAIN}"));
    shell.fresh_frames("frames_with_gaze");
    shell.sh("quirk none");
    shell.fresh_frames("headset_frames");
    let stats = shell.stop();
    assert!(stats.number("frames_with_gaze") < stats.number("headset_frames") - 3.0);
    assert_eq!(stats["sessions_started"], 1);
}

#[test]
fn a_runtime_that_fails_on_depth_gets_its_pictures_without() {
    let mut shell = TestShell::with_headset();
    shell.sh("quirk no-depth");
    shell.start_under("env -u DISPLAY", &format!("--display headset {PLAIN}"));
    shell.fresh_frames("headset_frames");
    assert!(shell.stop()["sessions_started"] == 2 && shell.read("output").contains("now goes without it"));
}

#[test]
fn a_window_that_fails_or_is_destroyed_leaves_the_headset_alone() {
    let mut shell = TestShell::with_headset();
    shell.sh("export KERRSCOPE_LOSE_WINDOW=3");
    shell.start(&format!("--display headset {PLAIN}"));
    shell.until("the window to come back", |stats| stats.number("mirror_frames") > 6.0);
    assert!(shell.read("output").contains("goes on without its audience screen"));

    shell.sh("xdotool windowclose $window");
    shell.wait("the window's end", |shell| {
        shell.read("output").contains("window was destroyed").then_some(())
    });
    shell.fresh_frames("headset_frames");
    let stats = shell.stop();
    assert!(stats["sessions_started"] == 1 && stats["devices_opened"] == 1);
}

#[test]
fn a_key_looks_for_the_headset_at_once() {
    let mut shell = TestShell::without_headset();
    shell.start(PLAIN);
    shell.fresh_frames("mirror_frames");
    // The search repeats a reason only when it is asked to look.
    let reasons = |shell: &TestShell| shell.read("output").matches("no headset:").count();
    let before = reasons(&shell);
    shell.wait("two more attempts", |shell| {
        shell.sh("xdotool key F5");
        (reasons(shell) >= before + 2).then_some(())
    });
    shell.stop();
}
