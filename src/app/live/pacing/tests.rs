//! The pacer, the governor and the world's clock together, against a simulated clock, runtime and GPU.

use super::simulation::*;
use super::*;

const RATES: [f64; 3] = [72.0, 90.0, 120.0];

#[test]
fn a_worn_headset_gets_every_frame_at_the_best_quality_that_leaves_the_compositor_its_share() {
    for hertz in RATES {
        for load in [0.3, 0.6, 0.9, 1.5, 4.0] {
            let mut simulation = Simulation::settled(hertz, load);
            simulation.assert_smooth();
            let used = load * simulation.scale().powi(2) * (1.0 + MIRROR_COST);
            assert!(
                used < 0.85 && (used > 0.4 || simulation.scale() == 1.0),
                "{hertz} Hz, load {load}: {used}"
            );
            assert!((30.0..=60.1).contains(&simulation.run(10.0).window_hz));
        }
    }
}

#[test]
fn the_world_follows_display_times_however_unevenly_the_thread_wakes() {
    for hertz in RATES {
        let mut simulation = Simulation::settled(hertz, 0.4);
        simulation.machine.jitter = 0.4 / hertz;
        simulation.assert_smooth();
        // This much misses frames. With the second, the window takes turns of its own in between, and those can
        // carry the world past a display time by the delay and one frame of the window's.
        for jitter in [0.03, 0.09] {
            simulation.machine.jitter = jitter;
            let run = simulation.run(30.0);
            let allowed = if jitter < 0.05 { 1e-6 } else { jitter + 1.0 / MONITOR_HZ };
            assert!(run.missed > 0 && run.judder < allowed, "{hertz} Hz, jitter {jitter}: {run:?}");
            // The GPU is not the cause, so a softer picture would not help.
            assert_eq!(simulation.scale(), 1.0);
        }
    }
}

#[test]
fn nonsense_display_times_fall_back_to_the_wall_clock_and_stalls_are_cut_short() {
    let second: i64 = 1_000_000_000;
    let steps = |times: &[(f64, i64)]| {
        let mut clock = WorldClock::default();
        let steps = times.iter().map(|&(now, display_ns)| clock.step(now, Some(display_ns)));
        Vec::from_iter(steps.skip(1).map(|seconds| (1e3 * seconds).round()))
    };
    assert_eq!(steps(&[(0.0, second), (0.013, second + 10_000_000)]), [10.0]);
    for nonsense in [second + 1, second, second - 10_000_000, -5, 0, 99 * second, i64::MAX, i64::MIN] {
        assert_eq!(steps(&[(0.0, second), (0.013, nonsense)]), [13.0], "{nonsense}");
    }
    assert_eq!(steps(&[(0.0, -second), (0.013, -second + 10_000_000)]), [13.0]);
    assert_eq!(steps(&[(0.0, second), (9.0, 10 * second), (9.02, 10 * second + 10_000_000)]), [500.0, 10.0]);
}

#[test]
fn a_change_of_rate_is_followed_both_ways() {
    for (from, to) in [(120.0, 72.0), (90.0, 72.0), (120.0, 90.0), (72.0, 120.0), (72.0, 90.0), (144.0, 72.0)]
    {
        let mut simulation = Simulation::settled(from, 1.2);
        let before = simulation.scale();
        simulation.machine.hertz = to;
        simulation.run(200.0);
        simulation.assert_smooth();
        let after = simulation.scale();
        assert!(
            (simulation.pacer.headset_quality.budget_ms() - 850.0 / to).abs() < 1e-6,
            "{from} to {to} Hz"
        );
        assert!(
            if to < from { after > before } else { after <= before },
            "{from} to {to} Hz: {before} to {after}"
        );
    }
}

#[test]
fn a_runtime_that_has_locked_to_half_rate_is_brought_back() {
    for (hertz, reports_half_rate) in RATES.into_iter().flat_map(|hertz| [(hertz, true), (hertz, false)]) {
        // These frames fit their budget, and with this compositor they do not fit their period.
        let mut simulation = Simulation::new(hertz, 0.62);
        (simulation.machine.compositor, simulation.machine.reports_half_rate) = (0.42, reports_half_rate);
        let locked = simulation.run(2.0);
        assert!(locked.headset_hz < 0.6 * hertz && locked.missed > 50, "{locked:?}");
        // The governor tries the better level again, ever more rarely.
        let run = simulation.run(1200.0);
        assert!(run.headset_hz > 0.98 * hertz && simulation.scale() >= 0.7, "{hertz} Hz: {run:?}");
    }
}

#[test]
fn a_session_that_begins_at_half_rate_still_aims_at_the_full_rate() {
    for (hertz, tells_refresh_rate) in
        [(72.0, false), (90.0, false), (120.0, false), (120.0, true), (144.0, true)]
    {
        let mut simulation = Simulation::new(hertz, 1.1);
        (simulation.machine.half_rate_until, simulation.machine.tells_refresh_rate) =
            (2.0, tells_refresh_rate);
        simulation.run(30.0);
        simulation.assert_smooth();
    }
}

#[test]
fn a_headset_that_does_run_at_60_hz_gets_its_whole_period() {
    for (tells_refresh_rate, seconds) in [(true, 1.0), (false, 120.0)] {
        let mut simulation = Simulation::new(60.0, 0.5);
        simulation.machine.tells_refresh_rate = tells_refresh_rate;
        simulation.run(seconds);
        simulation.assert_smooth();
        assert_eq!(simulation.scale(), 1.0);
    }
}

#[test]
fn a_half_rate_that_the_operator_chose_is_used_for_quality_and_tried_again_for_the_next_wearer() {
    for hertz in RATES {
        let mut simulation = Simulation::settled(hertz, 1.0);
        simulation.machine.forces_half_rate = true;
        simulation.run(200.0);
        assert!(simulation.run(10.0).missed == 0 && simulation.scale() == 1.0, "{hertz} Hz");

        (simulation.machine.forces_half_rate, simulation.machine.behaviour) =
            (false, Behaviour::Resting(0.5));
        simulation.run(5.0);
        simulation.machine.behaviour = Behaviour::Worn;
        simulation.run(200.0);
        simulation.assert_smooth();
    }
}

#[test]
fn one_slow_frame_changes_nothing_and_a_lasting_spike_is_met_within_half_a_second() {
    for hertz in RATES {
        let mut simulation = Simulation::settled(hertz, 0.5);
        simulation.machine.gpu_free_at += 0.2;
        let hitch = simulation.run(5.0);
        assert!(hitch.quality_changes == 0 && (hitch.missed as f64 - 0.2 * hertz).abs() < 4.0, "{hitch:?}");

        simulation.machine.load = 2.0;
        simulation.run(0.5);
        assert!(
            2.0 * simulation.scale().powi(2) * (1.0 + MIRROR_COST) < 0.85,
            "{hertz} Hz: {}",
            simulation.scale()
        );
        simulation.run(5.0);
        simulation.machine.load = 0.5;
        simulation.run(60.0);
        simulation.assert_smooth();
        assert_eq!(simulation.scale(), 1.0);
    }
}

#[test]
fn an_unworn_headset_leaves_the_window_its_own_pace_and_nothing_spins() {
    let unworn = [
        Behaviour::Resting(0.5),
        Behaviour::Resting(0.1),
        Behaviour::RestingFocused(0.1),
        Behaviour::Unpaced,
        Behaviour::Stopped,
    ];
    for (hertz, behaviour) in RATES.into_iter().flat_map(|hertz| unworn.map(|behaviour| (hertz, behaviour))) {
        let mut simulation = Simulation::settled(hertz, 0.5);
        simulation.machine.behaviour = behaviour;
        let run = simulation.run(60.0);
        // More than the monitor's rate would be frames drawn only to be discarded.
        assert!((run.window_hz - MONITOR_HZ).abs() < 0.3, "{hertz} Hz: {run:?}");
        assert!(run.requests_hz <= hertz && run.turns_hz < 75.0, "{hertz} Hz: {run:?}");
        if behaviour == Behaviour::RestingFocused(0.1) {
            // It may be worn, so it gets its pictures. Only its first slow frame counts as missed.
            assert!(run.headset_hz > 7.0 && (run.missed as f64) < 0.15 * hertz, "{hertz} Hz: {run:?}");
        } else {
            assert!(run.headset_hz == 0.0 && run.missed == 0, "{hertz} Hz: {run:?}");
        }
        assert!(
            run.stuck_after.is_none() && simulation.pacer.window_waits_for_monitor(simulation.machine.now)
        );
        assert!((simulation.world_seconds - simulation.machine.now).abs() < 0.1);

        (simulation.machine.behaviour, simulation.machine.pending) = match behaviour {
            Behaviour::Stopped => (Behaviour::Worn, None),
            _ => (Behaviour::Worn, simulation.machine.pending),
        };
        simulation.run(0.7);
        simulation.assert_smooth();
    }
}

#[test]
fn a_device_too_slow_for_its_wearer_is_not_also_given_the_windows_own_frames() {
    let mut simulation = Simulation::new(90.0, 12.0);
    simulation.settings.quality.governor = false;
    simulation.run(5.0);
    let run = simulation.run(30.0);
    assert!(run.headset_hz > 6.0 && run.window_hz < 0.3 * run.headset_hz, "{run:?}");
}

#[test]
fn a_still_headset_that_seems_unworn_gives_way_to_the_window_and_still_gets_pictures() {
    for hertz in RATES {
        for (behaviour, sensor, seconds, least_share) in [
            (Behaviour::Unfocused, Sensor::YesOrNothing, 61.0, 0.99),
            (Behaviour::Worn, Sensor::UnprovenNo, 61.0, 0.99),
            (Behaviour::Worn, Sensor::No, 3.0, 0.99),
            (Behaviour::UnfocusedSlowToSubmit, Sensor::YesOrNothing, 3.0, 0.85),
            (Behaviour::FocusedSlowToSubmit, Sensor::YesOrNothing, 3.0, 0.85),
        ] {
            let mut simulation = Simulation::settled(hertz, 0.5);
            (simulation.machine.behaviour, simulation.machine.sensor) = (behaviour, sensor);
            simulation.run(seconds);
            let run = simulation.run(60.0);
            assert!(
                run.window_hz > least_share * MONITOR_HZ && (0.9..=20.0).contains(&run.headset_hz),
                "{hertz} Hz: {run:?}"
            );
            (simulation.machine.behaviour, simulation.machine.sensor) = (Behaviour::Worn, Sensor::default());
            simulation.run(30.0);
            simulation.assert_smooth();
        }
    }
}

#[test]
fn a_wearer_gets_the_full_rate_under_a_system_menu_and_whatever_the_sensor_says() {
    for (behaviour, sensor, head_moves) in [
        (Behaviour::Unfocused, Sensor::YesOrNothing, false),
        (Behaviour::Unfocused, Sensor::YesOrNothing, true),
        (Behaviour::Worn, Sensor::UnprovenNo, false),
        (Behaviour::Worn, Sensor::No, true),
    ] {
        let mut simulation = Simulation::settled(90.0, 0.5);
        simulation.machine.sensor = sensor;
        (simulation.machine.behaviour, simulation.machine.head_moves) = (behaviour, head_moves);
        simulation.run(if head_moves { 100.0 } else { 0.0 });
        simulation.assert_smooth();
    }
}

#[test]
fn an_unfocused_session_that_takes_no_pictures_is_given_up_only_while_the_head_moves() {
    let mut simulation = Simulation::settled(90.0, 0.5);
    simulation.machine.behaviour = Behaviour::LatchedUnfocused;
    // The second is one knock against the stand.
    for (head_moves, seconds) in [(false, 300.0), (true, 5.0), (false, 1.0), (true, 7.5)] {
        simulation.machine.head_moves = head_moves;
        assert!(simulation.run(seconds).stuck_after.is_none());
    }
    assert!(simulation.run(1.0).stuck_after.is_some());
}

#[test]
fn a_session_whose_sensor_says_no_is_given_up_only_while_the_head_moves() {
    for (sensor, patience) in [(Sensor::UnprovenNo, 8.0), (Sensor::No, 40.0)] {
        let mut simulation = Simulation::settled(90.0, 0.5);
        (simulation.machine.behaviour, simulation.machine.sensor) = (Behaviour::Latched, sensor);
        assert!(simulation.run(300.0).stuck_after.is_none());
        simulation.machine.head_moves = true;
        assert!((simulation.run(60.0).stuck_after.unwrap() - patience).abs() < 0.5);
    }
}

#[test]
fn a_headset_that_was_handled_before_it_was_put_on_keeps_its_session() {
    let mut simulation = Simulation::settled(90.0, 0.5);
    simulation.machine.head_moves = true;
    for (behaviour, seconds) in
        [(Behaviour::Unpaced, 30.0), (Behaviour::Latched, 1.0), (Behaviour::Worn, 5.0)]
    {
        simulation.machine.behaviour = behaviour;
        assert!(simulation.run(seconds).stuck_after.is_none());
    }
}

#[test]
fn a_refused_image_does_not_cost_the_window_its_turn() {
    let mut simulation = Simulation::settled(120.0, 0.5);
    simulation.machine.refusals = 0.5;
    // A frame falls due after two of the headset's, and half the tries succeed: three in all, and not four.
    assert!((simulation.run(60.0).window_hz - 40.0).abs() < 1.5);
    simulation.machine.behaviour = Behaviour::Stopped;
    assert!(simulation.run(60.0).window_hz > 0.8 * MONITOR_HZ);
}

#[test]
fn a_focused_session_that_takes_no_pictures_is_given_up_while_the_window_goes_on() {
    for (behaviour, seconds) in [(Behaviour::Latched, 4.0), (Behaviour::Hung, 20.0)] {
        let mut simulation = Simulation::settled(90.0, 0.5);
        simulation.machine.behaviour = behaviour;
        let before = simulation.run(seconds - 0.5);
        assert!(before.stuck_after.is_none() && before.window_hz > 0.95 * MONITOR_HZ, "{before:?}");
        assert!(simulation.run(1.0).stuck_after.is_some());
    }
}
