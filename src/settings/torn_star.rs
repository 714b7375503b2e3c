//! The encounter that the table `torn_star` describes.

use super::check::Conflict;
use super::declarations::Settings;
use crate::spacetime::{Encounter, Kerr};

pub const SUN_RADIUS_KILOMETRES: f64 = 695_700.0;

impl Settings {
    pub(crate) fn encounter(&self) -> Encounter {
        let (star, hole) = (&self.torn_star, self.hole.mass);
        let star_radius = star.radius * SUN_RADIUS_KILOMETRES / hole.kilometres_per_m();
        Encounter {
            kerr: Kerr { spin: self.spin() },
            star_radius,
            tidal_radius: star_radius * (hole.suns() / star.mass).cbrt(),
            farthest: star.farthest,
            speed: star.speed,
            tilt: star.tilt_deg.to_radians(),
        }
    }

    pub(super) fn torn_star_conflict(&self) -> Option<Conflict> {
        let Encounter { star_radius, tidal_radius, farthest, .. } =
            self.shows_torn_star().then(|| self.encounter())?;
        let least = tidal_radius.max(5.0 * star_radius);
        (farthest <= least).then(|| Conflict {
            keys: &["torn_star.farthest", "torn_star.radius", "torn_star.mass", "hole.mass", "torn_star.enabled"],
            reason: format!(
                "this star cannot be whole within {least:.1} M of this hole, and it starts at torn_star.farthest = \
                 {farthest}; start it farther out, or choose a smaller torn_star.radius or a larger hole.mass"
            ),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sun_is_torn_outside_sagittarius_a_and_inside_m87() {
        let with = |set: &str| Settings::load(None, &["torn_star.enabled=true".into(), set.into()]);
        let [near, far] = ["hole.mass=sgr-a", "hole.mass=m87"].map(|set| with(set).unwrap().encounter());
        assert!((near.star_radius - 0.11).abs() < 0.001 && (near.tidal_radius - 17.8).abs() < 0.05);
        assert!((far.tidal_radius - 0.14).abs() < 0.005);
        assert!(with("hole.mass=10").unwrap_err().to_string().contains("cannot be whole"));
    }
}
