mod harness;
mod random;
mod worker;

use std::f64::consts::PI;

use glam::{DQuat, DVec3};

use super::*;
use crate::settings::LensModel;
use crate::spacetime::Velocity;
use harness::{DT, Harness, INSTANT, settings};

const IDLE: Command = Command { inward: 0.0, orbit: 0.0, incline: 0.0, retreat: false };
const INWARD: Command = Command { inward: 1.0, ..IDLE };
const UP: Command = Command { incline: 1.0, ..IDLE };
const RETREAT: Command = Command { retreat: true, ..IDLE };

fn is_inside(flight: &Flight) -> bool {
    flight.pose().station.height() < 0.0
}

#[test]
fn the_start_is_exactly_the_settings() {
    let station = Station { spin: 0.9, radius: 1.7, inclination: 70f64.to_radians() };
    let lead = station.kerr().azimuth_lead(1.7);
    for (motion, azimuth, velocity) in [
        (Motion::Hover, lead, Velocity::hover(station).unwrap()),
        (Motion::Orbit, lead, Velocity::orbit(station, 1.0).unwrap()),
        (Motion::Fall, 0.0, Velocity::FALL),
    ] {
        let pose = Flight::new(&settings(motion, 0.9, 1.7, 70.0)).pose();
        assert_eq!(pose, Pose { station, azimuth, time: 0.0, velocity });
    }
    let mut flat = settings(Motion::Hover, 0.9, 1.0, 70.0);
    flat.lens.model = LensModel::None;
    let mut flight = Flight::new(&flat);
    assert_eq!(flight.pose().azimuth, 0.0);
    flight.step(DT, &IDLE, &|_| true);
    assert_eq!(flight.pose().station, Station { spin: 0.0, radius: 1.0, ..station });
}

#[test]
fn powered_and_free_circles_keep_the_same_true_clocks() {
    for motion in [Motion::Orbit, Motion::Circular] {
        let mut harness = Harness::new(settings(motion, 0.9, 15.0, 90.0), 20.0);
        let start = harness.flight.pose();
        harness.hold(10.0, IDLE);
        let (kerr, clocks) = (start.station.kerr(), harness.flight.clocks());
        let distant = 60.0 * kerr.orbital_dilation(15.0);
        assert_eq!(harness.station(), start.station);
        assert!((clocks.wearer - 60.0).abs() < 1e-9 && (clocks.distant.unwrap() - distant).abs() < 1e-9);
        assert!(
            (harness.flight.pose().azimuth - start.azimuth - distant * kerr.orbital_rate(15.0)).abs() < 1e-9
        );
    }
}

#[test]
fn cuts_in_a_row_never_flash_faster_than_three_times_a_second() {
    for frames_apart in 1..90 {
        let settings = settings(Motion::Hover, 0.5, 20.0, 80.0);
        let (mut flight, mut flashes) = (Flight::new(&settings), 0);
        for frame in 0..900 {
            if frame % frames_apart == 0 {
                flashes += u32::from(frame > 0 && flight.fade() > 0.0);
                flight.cut(&settings);
            }
            flight.step(1.0 / 90.0, &IDLE, &|_| true);
        }
        assert!(flashes <= 30 && (flashes > 0 || frames_apart < 45), "{frames_apart}: {flashes}");
    }
}

#[test]
fn the_stick_spans_the_whole_range_in_comfort() {
    let mut harness = Harness::new(settings(Motion::Orbit, 0.999, 28.0, 83.0), INSTANT);
    let mut last = 0.0;
    for (inward, seconds) in [(-1.0, 16), (1.0, 40)] {
        for _ in 0..90 * seconds {
            let (turn, climb) = harness.frame(Command { inward, orbit: 1.0, ..IDLE });
            assert!(turn.length() < 12.01f64.to_radians() && (climb - last).abs() < 0.75 * DT);
            assert!(harness.flight.pose().velocity.phi.abs() < 1.34);
            last = climb;
        }
        assert!(inward > 0.0 || harness.station().radius > 999.0);
    }
    assert!(harness.station().height() < 0.021);
    assert!(harness.flight.pose().velocity.phi.abs() < 0.01);

    harness.settings.hole.spin = 0.0;
    harness.hold(12.0, INWARD);
    assert!(harness.station().spin == 0.0 && harness.station().radius < 2.03);
    harness.frame(RETREAT);
    harness.hold(8.0, INWARD);
    harness.hold(12.0, IDLE);
    assert_eq!((harness.station().radius, harness.flight.vignette()), (28.0, 0.0));
}

#[test]
fn the_view_is_continuous_over_both_poles() {
    let mut polar = settings(Motion::Inclined, 0.9, 10.0, 90.0);
    polar.flight.tilt_deg = 90.0;
    for (settings, command) in [(settings(Motion::Orbit, 0.9, 20.0, 83.0), UP), (polar, IDLE)] {
        let mut harness = Harness::new(settings, INSTANT);
        let (mut flips, mut last) = (0, harness.frame(command).0);
        for _ in 0..90 * 30 {
            let upside_down = harness.flight.upside_down();
            let (turn, _) = harness.frame(command);
            assert!((turn - last).length() < 0.5 * DT, "{turn} after {last}");
            (flips, last) = (flips + usize::from(upside_down != harness.flight.upside_down()), turn);
        }
        assert_eq!(flips, 2);
    }
}

#[test]
fn a_fall_crosses_the_horizon_fades_and_returns() {
    for motion in [Motion::Fall, Motion::Plunge] {
        for spin in [0.0, 0.9, 0.999] {
            let mut harness = Harness::new(settings(motion, spin, 28.0, 83.0), 40.0);
            let start = harness.flight.pose();
            let outside = harness.until(120.0, is_inside);
            let inside = harness.until(40.0, |flight| flight.fade() < 1.0);
            println!("{motion:?} at spin {spin}: {outside:.1} s outside, {inside:.1} s inside");
            assert!(inside > 3.0 && harness.station().radius > 0.3);
            harness.until(2.0, |flight| !is_inside(flight));
            assert_eq!((harness.flight.pose(), harness.flight.fade()), (start, 0.0));
            harness.until(1.0, |flight| flight.fade() == 1.0);
        }
    }
}

#[test]
fn inside_the_horizon_only_retreat_works() {
    let [mut steered, mut idle] =
        [(); 2].map(|()| Harness::new(settings(Motion::Fall, 0.5, 1.8, 60.0), 40.0));
    steered.hold(1.0, Command { inward: -1.0, orbit: 1.0, ..UP });
    idle.hold(1.0, IDLE);
    assert_eq!(steered.flight.pose(), idle.flight.pose());
    steered.frame(RETREAT);
    steered.hold(3.0, IDLE);
    assert_eq!((steered.station().radius, steered.flight.fade()), (28.0, 1.0));
}

#[test]
fn changes_of_motion_blend_and_steering_takes_over() {
    let mut harness = Harness::new(settings(Motion::Hover, 0.9, 20.0, 83.0), INSTANT);
    let mut last = harness.frame(IDLE);
    for motion in [Motion::Eccentric, Motion::Orbit, Motion::Fall, Motion::Hover, Motion::Inclined] {
        harness.settings.camera.motion = motion;
        for _ in 0..90 * 4 {
            let before = harness.flight.pose().velocity;
            let (now, after) = (harness.frame(IDLE), harness.flight.pose().velocity);
            let change =
                [after.rapidity - before.rapidity, after.theta - before.theta, after.phi - before.phi];
            assert!(DVec3::from(change).length() < DT, "{motion:?}");
            assert!((now.0 - last.0).length() < DT && (now.1 - last.1).abs() < DT, "{motion:?}");
            last = now;
        }
        assert_eq!(harness.flight.motion(), motion);
    }
    assert!(harness.flight.pose().velocity.theta.abs() > 0.05);
    harness.hold(2.0, INWARD);
    assert_eq!((harness.flight.motion(), harness.flight.pose().velocity.theta), (Motion::Orbit, 0.0));
}

#[test]
fn only_changed_settings_become_goals() {
    let mut harness = Harness::new(settings(Motion::Hover, 0.0, 28.0, 83.0), INSTANT);
    harness.hold(2.0, INWARD);
    harness.hold(4.0, IDLE);
    let radius = harness.station().radius;
    for frame in 1..=450 {
        harness.settings.camera.inclination_deg = 83.0 - 5.0 * f64::from(frame) * DT;
        harness.frame(IDLE);
        assert!(harness.station().inclination.to_degrees() - harness.settings.camera.inclination_deg < 5.0);
    }
    harness.settings.camera.azimuth_deg = 270.0;
    harness.hold(12.0, IDLE);
    assert!((harness.flight.pose().azimuth + 0.5 * PI).abs() < 1e-9);
    harness.settings.hole.spin = 0.7;
    harness.hold(10.0, IDLE);
    let inclination = harness.settings.camera.inclination_deg.to_radians();
    assert_eq!(harness.station(), Station { spin: 0.7, radius, inclination });
}

#[test]
fn a_jump_waits_in_the_dark_for_its_grids() {
    let (mut flight, there) = (Flight::new(&Settings::default()), settings(Motion::Hover, 0.2, 500.0, 10.0));
    let (start, arrival) = (flight.pose().station, Flight::new(&there).pose());
    flight.jump(&there);
    for _ in 0..200 {
        assert!(flight.wanted().contains(&arrival.station));
        flight.follow(&there);
        flight.step(DT, &IDLE, &|station| station == start);
    }
    assert_eq!((flight.pose().station, flight.fade()), (start, 0.0));
    flight.step(DT, &IDLE, &|_| true);
    assert_eq!(flight.pose(), arrival);
}

#[test]
fn a_slow_worker_gives_a_steady_slower_speed() {
    for grids_a_second in [5.0, 10.0, 20.0] {
        let mut harness = Harness::new(settings(Motion::Orbit, 0.9, 1000.0, 70.0), grids_a_second);
        harness.hold(4.0, INWARD);
        let (mut slowest, mut fastest) = (f64::MAX, 0.0_f64);
        for _ in 0..90 * 5 {
            let (wanted, speed) = (harness.flight.wanted(), -harness.frame(INWARD).1);
            assert_eq!(wanted[1], harness.station());
            (slowest, fastest) = (slowest.min(speed), fastest.max(speed));
        }
        println!("{grids_a_second} grids a second: {slowest:.3} to {fastest:.3} e-folds a second");
        assert!(slowest > 0.6 * fastest && slowest > 0.013 * grids_a_second);
    }
}

#[test]
fn azimuth_goes_on_when_no_grid_comes() {
    let [mut stuck, mut free] = [0.0, INSTANT].map(|rate| Harness::new(Settings::default(), rate));
    stuck.hold(5.0, INWARD);
    free.hold(5.0, IDLE);
    assert!(stuck.station().radius > 26.0 && stuck.flight.pose().azimuth >= free.flight.pose().azimuth);
}

#[test]
fn a_lean_of_25_centimetres_flies_inward() {
    let (mut calibration, seat) = (Calibration::default(), DVec3::new(0.0, 1.2, 0.0));
    calibration.recentre(DQuat::IDENTITY, seat);
    let lean = calibration.lean(DQuat::IDENTITY, seat + DVec3::NEG_Z * 0.25).as_dvec2();
    let mut harness = Harness::new(Settings::default(), 40.0);
    harness.hold(3.0, Command { inward: lean.y, orbit: lean.x, ..IDLE });
    assert!(harness.station().radius < 15.0 && harness.flight.vignette() > 0.8);
}

#[test]
fn nonsense_input_moves_nothing() {
    let mut harness = Harness::new(Settings::default(), INSTANT);
    let start = harness.flight.pose();
    for dt in [f64::NAN, -1.0, 0.0] {
        harness.flight.step(dt, &INWARD, &|_| true);
    }
    assert_eq!(harness.flight.pose(), start);
    harness.hold(1.0, Command { inward: f64::NAN, ..IDLE });
    assert_eq!(harness.station(), start.station);
}
