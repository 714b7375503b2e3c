//! Staying alive.

use std::os::unix::net::UnixDatagram;
use std::time::Duration;

use crate::shell::{PLAIN, TestShell, Turn};

#[test]
fn a_late_runtime_is_taken_up_and_so_are_two_restarts_while_the_screen_goes_on() {
    let mut shell = TestShell::without_headset();
    shell.start(PLAIN);
    assert!(shell.fresh_frames("mirror_frames")["runtime"].is_null());
    for session in 1..=3 {
        shell.sh("runtime start");
        shell.until("a session", |stats| stats["sessions_started"] == session);
        let devices = shell.fresh_frames("headset_frames").number("devices_opened");
        shell.sh("runtime stop");
        shell.until("the window's own device", |stats| stats.number("devices_opened") > devices);
        shell.fresh_frames("mirror_frames");
    }
    assert_eq!(shell.stop()["sessions_started"], 3);
}

#[test]
fn a_lost_device_is_rebuilt_with_its_headset_and_the_flight_goes_on() {
    // Beside another test, the flight could reach its farthest before the second session has begun.
    let mut shell = TestShell::in_turn(Turn::alone());
    shell.sh("puppet --right-stick 0 -0.5; export KERRSCOPE_LOSE_DEVICE=20");
    shell.start(&format!("--display headset {PLAIN}"));
    let before = shell.until("the second session", |stats| stats["sessions_started"] == 2);
    assert!(shell.read("output").contains("device has been lost"));
    shell.fresh_frames("mirror_frames");
    assert!(shell.fresh_frames("headset_frames").number("radius") > before.number("radius"));
    shell.stop();
}

#[test]
fn a_service_manager_hears_of_life_and_the_records_are_kept() {
    let mut shell = TestShell::without_headset();
    let manager = UnixDatagram::bind(shell.path("notify")).unwrap();
    manager.set_read_timeout(Some(Duration::from_secs(180))).unwrap();
    shell.start_under(
        "NOTIFY_SOCKET=$PWD/notify KERRSCOPE_LOSE_DEVICE=3",
        &format!("--display desktop {PLAIN}"),
    );
    for _ in 0..2 {
        let mut message = [0; 64];
        let length = manager.recv(&mut message).unwrap();
        assert_eq!(String::from_utf8_lossy(&message[..length]), "READY=1\nWATCHDOG=1\n");
    }
    shell.until("a second device", |stats| stats["devices_opened"] == 2);
    shell.fresh_frames("mirror_frames");
    shell.stop();
    assert!(shell.read("kerrscope/heartbeat").trim().parse::<u64>().is_ok());
    assert!(shell.read("kerrscope/kerrscope.log").contains("warning: the display starts again"));
}

#[test]
fn read_only_records_are_reported_once_and_do_not_stop_the_show() {
    let mut shell = TestShell::without_headset();
    shell.sh("mkdir -m 555 kerrscope");
    // Root writes anywhere until it gives that power up.
    let humble = "$( ((EUID)) || echo setpriv --bounding-set=-dac_override --inh-caps=-dac_override)";
    shell.start_under(humble, &format!("{PLAIN} --set kiosk.enabled=true"));
    shell.repeat_until("xdotool mousemove $((RANDOM % 200)) 100", "a visit", |stats| stats["visits"] == 1);
    shell.fresh_frames("mirror_frames");
    shell.stop();
    assert_eq!(shell.read("output").matches("The show goes on without records").count(), 1);
    assert_eq!(shell.sh("ls kerrscope"), "");
}
