//! Staying alive.

use std::os::unix::net::UnixDatagram;
use std::time::Duration;

use crate::lab::{Lab, PLAIN};

#[test]
fn a_late_runtime_is_taken_up_and_so_are_two_restarts_while_the_screen_goes_on() {
    let mut lab = Lab::without_headset();
    lab.start(PLAIN);
    assert!(lab.fresh_frames("mirror_frames")["runtime"].is_null());
    for session in 1..=3 {
        lab.sh("runtime start");
        lab.until("a session", |stats| stats["sessions_started"] == session);
        let devices = lab.fresh_frames("headset_frames").number("devices_opened");
        lab.sh("runtime stop");
        lab.until("the window's own device", |stats| stats.number("devices_opened") > devices);
        lab.fresh_frames("mirror_frames");
    }
    assert_eq!(lab.stop()["sessions_started"], 3);
}

#[test]
fn a_lost_device_is_rebuilt_with_its_headset_and_the_flight_goes_on() {
    let mut lab = Lab::with_headset();
    lab.sh("puppet --right-stick 0 -0.5; export KERRSCOPE_LOSE_DEVICE=20");
    lab.start(&format!("--display headset {PLAIN}"));
    let before = lab.until("the second session", |stats| stats["sessions_started"] == 2);
    assert!(lab.read("output").contains("device has been lost"));
    lab.fresh_frames("mirror_frames");
    assert!(lab.fresh_frames("headset_frames").number("radius") > before.number("radius"));
    lab.stop();
}

#[test]
fn a_service_manager_hears_of_life_and_the_records_are_kept() {
    let mut lab = Lab::without_headset();
    let manager = UnixDatagram::bind(lab.path("notify")).unwrap();
    manager.set_read_timeout(Some(Duration::from_secs(180))).unwrap();
    lab.start_under(
        "NOTIFY_SOCKET=$PWD/notify KERRSCOPE_LOSE_DEVICE=3",
        &format!("--display desktop {PLAIN}"),
    );
    for _ in 0..2 {
        let mut message = [0; 64];
        let length = manager.recv(&mut message).unwrap();
        assert_eq!(String::from_utf8_lossy(&message[..length]), "READY=1\nWATCHDOG=1\n");
    }
    lab.until("a second device", |stats| stats["devices_opened"] == 2);
    lab.fresh_frames("mirror_frames");
    lab.stop();
    assert!(lab.read("kerrscope/heartbeat").trim().parse::<u64>().is_ok());
    assert!(lab.read("kerrscope/kerrscope.log").contains("warning: the display starts again"));
}

#[test]
fn read_only_records_are_reported_once_and_do_not_stop_the_show() {
    let mut lab = Lab::without_headset();
    lab.sh("mkdir -m 555 kerrscope");
    // Root writes anywhere until it gives that power up.
    let humble = "$( ((EUID)) || echo setpriv --bounding-set=-dac_override --inh-caps=-dac_override)";
    lab.start_under(humble, &format!("{PLAIN} --set kiosk.enabled=true"));
    lab.repeat_until("xdotool mousemove $((RANDOM % 200)) 100", "a visit", |stats| stats["visits"] == 1);
    lab.fresh_frames("mirror_frames");
    lab.stop();
    assert_eq!(lab.read("output").matches("The show goes on without records").count(), 1);
    assert_eq!(lab.sh("ls kerrscope"), "");
}
