//! The worst that a visitor or a guide can reach, under WCAG's test for flashes. Whole tours take too long for a
//! software GPU: `kerrscope doctor --flashes` tests those.

use glam::DVec3;

use crate::app::offline::FlashCheck;
use crate::app::{Lasts, Show};
use crate::flight::Command;
use crate::settings::{LensModel, SceneLook, Settings, SettingsChange};

fn change(show: &mut Show, edit: impl FnOnce(&mut Settings)) {
    show.amend(&SettingsChange::made_by(&show.as_shown(), edit), Lasts::Run).unwrap();
}

/// The most that flashes in so many frames of a live show, as a share of the limit. `act` comes before each frame, and
/// gives the push on the stick.
fn worst(sets: &str, frames: u32, act: impl Fn(&mut Show, u32) -> f64) -> f64 {
    let sets = Vec::from_iter(sets.split_whitespace().map(str::to_owned));
    let mut show = Show::new(Settings::load(None, &sets).unwrap()).unwrap();
    show.is_live = true;
    let mut check = FlashCheck::new(&show).unwrap();
    let shares = (0..frames).map(|frame| {
        let command = Command { inward: act(&mut show, frame), ..Command::default() };
        show.step(1.0 / f64::from(FlashCheck::FRAMES_PER_SECOND), &command, 0.0, &|_, _| true);
        check.add(&show).unwrap().share_of_limit
    });
    let worst = shares.fold(0.0, f64::max);
    println!("{sets:?}: {worst:.2}");
    worst
}

fn assert_fails_only_without_the_limits(sets: &str, frames: u32, act: impl Fn(&mut Show, u32) -> f64) {
    let [limited, unlimited] =
        [true, false].map(|is_on| worst(&format!("{sets} access.limit_flashes={is_on}"), frames, &act));
    assert!(limited <= 1.0 && unlimited > 1.0, "{limited} and {unlimited}");
}

#[test]
fn the_fastest_time_scale() {
    let sets = "flight.time_scale=1000 camera.motion=hover camera.radius=12 camera.inclination_deg=70";
    assert_fails_only_without_the_limits(sets, 45, |_, _| 0.0);
}

#[test]
fn a_dive_that_skims_the_gas() {
    assert_fails_only_without_the_limits("camera.radius=14 camera.inclination_deg=85", 60, |_, _| 1.0);
}

#[test]
fn a_dive_to_the_horizon_under_the_milky_way() {
    assert_fails_only_without_the_limits(
        "camera.radius=2.6 camera.inclination_deg=110 disc.enabled=false",
        90,
        |_, _| 1.0,
    );
}

#[test]
fn a_sudden_turn_against_the_gas() {
    let sets = "camera.radius=6 camera.inclination_deg=60";
    assert_fails_only_without_the_limits(sets, 60, |show, frame| {
        if frame == 0 {
            change(show, |settings| settings.flight.orbit_speed = -3.0);
        }
        0.0
    });
}

#[test]
fn quick_changes_of_look() {
    assert_fails_only_without_the_limits("camera.motion=hover camera.radius=24", 60, |show, frame| {
        match frame % 6 {
            0 => change(show, |settings| settings.set_look(SceneLook::Golden)),
            3 => change(show, |settings| settings.set_look(SceneLook::SagittariusA)),
            _ => {}
        }
        0.0
    });
}

#[test]
fn a_guide_who_rattles_every_control() {
    let share = worst("effects.exposure=2", 150, |show, frame| {
        let mut random = fastrand::Rng::with_seed(frame.into());
        match random.u32(..24) {
            0 => show.play_chapter(random.usize(..2)),
            1 => show.retreat(),
            2..=6 => change(show, |settings| settings.effects.exposure = 8.0 * random.f64() - 4.0),
            7..=9 => change(show, |settings| settings.disc.enabled ^= true),
            10 => change(show, |settings| {
                settings.lens.model = if random.bool() { LensModel::None } else { LensModel::Kerr }
            }),
            _ => {}
        }
        0.0
    });
    assert!(share <= 1.0, "{share}");
}

#[test]
fn thirty_two_beacons_close_together_whose_clocks_are_then_sped_up() {
    let sets =
        "disc.enabled=false camera.motion=hover beacons.size=2 flight.time_scale=0.1 effects.exposure=2";
    assert_fails_only_without_the_limits(sets, 90, |show, frame| {
        if frame < 32 {
            let aside = 0.06 * DVec3::new(f64::from(frame % 6), f64::from(frame / 6), 0.0);
            show.throw(DVec3::new(0.0, 0.0, -2.0) + aside, DVec3::NEG_Z, 0.0);
        }
        if frame == 32 {
            change(show, |settings| settings.flight.time_scale = 0.8);
        }
        0.0
    });
}

#[test]
fn the_fastest_pulsar() {
    let sets = "scene.look=psr-j0740 neutron_star.seconds_per_turn=2 neutron_star.spot_radius_deg=40 camera.radius=12";
    assert!(worst(sets, 75, |_, _| 0.0) <= 1.0);
}
