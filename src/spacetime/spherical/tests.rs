//! Closed forms. `tests/commands/worlds.rs` holds both worlds against other integrators.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::DVec3;

use super::flare::{Flare, FlareRay};
use super::*;
use crate::spacetime::{Look, RayEnd, Shadow, Station};

/// Ellis's wormhole of unit radius: r² = 1 + l².
#[derive(Clone, Copy)]
struct Ellis;

impl Flare for Ellis {
    fn throat_radius(self) -> f64 {
        1.0
    }

    fn bend_length(self) -> f64 {
        1.0
    }

    fn rise_and_slope(self, l: f64) -> (f64, f64) {
        (l * l / (l.hypot(1.0) + 1.0), l / l.hypot(1.0))
    }
}

/// The complete elliptic integral K of modulus k, by the arithmetic-geometric mean.
fn elliptic_k(k: f64) -> f64 {
    let (mean, _) =
        (0..12).fold((1.0, (1.0 - k * k).sqrt()), |(a, b): (f64, f64), _| (a.midpoint(b), (a * b).sqrt()));
    FRAC_PI_2 / mean
}

#[test]
fn ellis_wormhole_bends_light_by_its_elliptic_integral() {
    for impact in [1e-3, 0.3, 0.9, 0.999_999, 1.000_001, 1.1, 2.0, 50.0, 1e4] {
        let swept = 2.0 * FlareRay::new(Ellis, impact, 1.0 - impact, 1e-12).whole_sweep();
        let exact =
            if impact > 1.0 { 2.0 * elliptic_k(impact.recip()) } else { 2.0 * impact * elliptic_k(impact) };
        assert!((swept - exact).abs() < 1e-9, "b = {impact}: {swept}, not {exact}");
    }
}

fn place(world: Spherical, radius: f64) -> SphericalPlace {
    SphericalPlace::new(world, Station { spin: 0.0, radius, inclination: FRAC_PI_2 })
}

/// At the angle `alpha` from −r.
fn ray(place: SphericalPlace, alpha: f64) -> (RayEnd, Swept) {
    let look = Look(DVec3::new(-alpha.cos(), 0.0, alpha.sin()));
    let end = Shadow(place).fate(look);
    (end, place.swept((look, end), 1e-12))
}

#[test]
fn nothing_jumps_on_the_way_through_a_wormhole() {
    let wormhole = Wormhole { throat_radius: 5.0, half_length: 1.0, lensing_mass: 1.4 };
    let seen = |l: f64| {
        let place = place(Spherical::Wormhole(wormhole), l);
        let ([(ahead, forward), (behind, backward)], near) =
            ([0.1, 3.0].map(|it| ray(place, it)), place.radial_nearnesses());
        assert_eq!([ahead, behind], [RayEnd::Sky(1), RayEnd::SKY]);
        [forward.angle, backward.angle, place.edge_angle(), near.x, near.y]
    };
    for l in (-1000..1000).map(|step| f64::from(step) / 100.0) {
        let is_smooth =
            seen(l).iter().zip(seen(l + 0.01)).all(|(before, after)| (before - after).abs() < 0.005);
        assert!(is_smooth, "l = {l}: {:?}, then {:?}", seen(l), seen(l + 0.01));
    }
}

fn star(mass: f64, radius: f64) -> NeutronStar {
    NeutronStar { mass, radius, angular_velocity: 0.0 }
}

/// The share of a star that shows from `distance`, counting what shows twice as more than all.
fn visible_share(star: NeutronStar, distance: f64) -> f64 {
    let place = place(Spherical::NeutronStar(star), distance);
    let limb = ray(place, place.edge_angle() * (1.0 - 1e-12)).1.angle;
    if limb < PI { 0.5 * (1.0 - limb.cos()) } else { limb / PI }
}

#[test]
fn more_than_half_of_a_star_shows_and_below_3_52_m_all_of_it() {
    assert!((visible_share(star(0.0, 5.0), 20.0) - 0.5 * (1.0 - 5.0 / 20.0)).abs() < 1e-5);
    // The limb's ray is half of one that passes at R, whose deflection is 4/R + (15π/4 − 4)/R² and so on.
    let radius: f64 = 200.0;
    let half_deflection = 2.0 / radius + (15.0 * PI / 8.0 - 2.0) / radius.powi(2);
    assert!((visible_share(star(1.0, radius), 1e10) - 0.5 * (1.0 + half_deflection.sin())).abs() < 5e-6);
    // Beloborodov (2002): the share is about R/(2(R − 2)).
    assert!((visible_share(star(1.0, 10.0), 1e10) / 0.625 - 1.0).abs() < 0.005);
    assert!(visible_share(star(1.0, 3.53), 1e10) < 1.0 && visible_share(star(1.0, 3.51), 1e10) > 1.0);
}

#[test]
fn inside_the_photon_sphere_the_surface_fills_more_than_half_of_the_view() {
    let place = place(Spherical::NeutronStar(star(1.0, 2.3)), 2.6);
    // A ray that sets off upward comes down again. By symmetry it has then swept twice the way to its top more than
    // the one that set off as steeply downward.
    let [(down_end, down), (up_end, up)] =
        [FRAC_PI_2 - 1e-4, FRAC_PI_2 + 1e-4].map(|alpha| ray(place, alpha));
    assert_eq!([down_end, up_end], [RayEnd::Surface; 2]);
    // In the angle φ, u'' = 3u² − u, and at the start u' = u √(1 − 2u) times the ray's slope.
    let u = 2.6f64.recip();
    let to_top = 1e-4 * u * (1.0 - 2.0 * u).sqrt() / (3.0 * u * u - u);
    assert!(((up.angle - down.angle) / (2.0 * to_top) - 1.0).abs() < 1e-4);
    assert!(ray(place, place.edge_angle() - 1e-6).1.angle > TAU && ray(place, 3.0).0 == RayEnd::SKY);
}

#[test]
fn a_ray_that_circles_for_ever_still_gives_a_number() {
    let wormhole = Wormhole { throat_radius: 5.0, half_length: 1.0, lensing_mass: 1.4 };
    for place in
        [place(Spherical::NeutronStar(star(1.0, 2.5)), 3.0), place(Spherical::Wormhole(wormhole), 0.0)]
    {
        let swept = place.swept((Look(DVec3::Z), Shadow(place).fate(Look(DVec3::Z))), 1e-12);
        assert!(
            swept.angle.is_finite() && swept.angle > TAU && swept.lag.is_finite(),
            "{place:?}: {swept:?}"
        );
    }
}

#[test]
fn with_gravity_off_two_eyes_see_the_surface_at_its_distance() {
    let near = place(Spherical::NeutronStar(star(0.0, 6.0)), 20.0).radial_nearnesses();
    assert!(near.x < 1e-6 && (near.y * 14.0 - 1.0).abs() < 1e-4, "{near}");
}

#[test]
fn a_star_that_is_hot_all_over_shines_as_its_outline_at_any_compactness() {
    for (radius, outline_squared) in [(6.0, 54.0), (3.2, 3.2f64.powi(3) / 1.2), (2.5, 27.0)] {
        let spots = Spots { count: 2, kev: 0.5, radius: FRAC_PI_2, colatitude: 0.7 };
        let flux = LightCurve::new(star(1.0, radius), spots, 1.1, 30.0).flux(0.3, 1.0);
        let planck = 2.0 / (4.135_667_696e-18f64.powi(3) * 2.997_924_58e10f64.powi(2));
        let exact = PI * outline_squared * planck / (1.0 / (0.5 * (1.0 - 2.0 / radius).sqrt())).exp_m1();
        assert!((flux / exact - 1.0).abs() < 1e-4, "R = {radius}: {flux}, not {exact}");
    }
}
