//! The wormhole and the neutron star that the settings describe, and the states of them that cannot exist.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use super::check::Conflict;
use super::choices::{Motion, WorldKind, spelling};
use super::declarations::{self, Settings};
use super::keys::{Key, keys};
use super::mass::Mass;
use crate::lens::LensModel;
use crate::spacetime::{NeutronStar, Spherical, Spots, Wormhole};

/// The least `camera.radius` outside a wormhole, where it is a signed distance.
const LEAST_RADIUS: f64 = 0.2;

impl declarations::Wormhole {
    pub fn shape(&self) -> Wormhole {
        Wormhole {
            throat_radius: self.throat_radius,
            half_length: 0.5 * self.length,
            lensing_mass: self.lensing_width / Wormhole::WIDTH_PER_MASS,
        }
    }
}

impl declarations::NeutronStar {
    pub fn unit(&self) -> Mass {
        Mass::Suns(self.mass)
    }

    /// In its own M, with gravity on.
    pub fn shape(&self) -> NeutronStar {
        let unit = self.unit();
        let angular_velocity = TAU * self.frequency_hz * unit.seconds_per_m();
        NeutronStar { mass: 1.0, radius: self.radius_km / unit.kilometres_per_m(), angular_velocity }
    }

    pub fn hot_spots(&self) -> Spots {
        let [radius, colatitude] = [self.spot_radius_deg, self.spot_colatitude_deg].map(f64::to_radians);
        Spots { count: self.spots, kev: self.spot_kev, radius, colatitude }
    }

    fn conflict(&self) -> Option<Conflict> {
        let (Self { mass, radius_km, frequency_hz, .. }, star) = (self, self.shape());
        if star.radius <= 2.0 {
            let reason = format!(
                "a star of neutron_star.mass = {mass} suns and neutron_star.radius_km = {radius_km} lies inside its \
                 own horizon of {:.2} km, and is a black hole; make it larger or lighter",
                2.0 * radius_km / star.radius
            );
            return Some(Conflict { keys: &["neutron_star.mass", "neutron_star.radius_km"], reason });
        }
        let reason = || {
            format!(
                "at neutron_star.frequency_hz = {frequency_hz} this star's equator would outrun light; give less \
                 than {:.0}",
                (frequency_hz / star.equator_speed()).floor()
            )
        };
        let keys = &["neutron_star.frequency_hz", "neutron_star.radius_km", "neutron_star.mass"];
        (star.equator_speed().abs() >= 1.0).then(|| Conflict { keys, reason: reason() })
    }
}

impl Key {
    /// Whether it has any effect in the world that `settings` show.
    pub fn counts_in(&self, settings: &Settings) -> bool {
        self.world.is_none_or(|world| world == settings.spacetime.kind)
    }

    /// The part of its range that can hold in that world, and that makes a difference there.
    pub fn range_in(&self, settings: &Settings) -> RangeInclusive<f64> {
        match self.name {
            "camera.radius" if settings.spacetime.kind != WorldKind::Wormhole => {
                LEAST_RADIUS..=*self.range.end()
            }
            "stereo.eye_distance" => 0.0..=settings.widest_eyes(settings.camera.radius),
            _ => self.range.clone(),
        }
    }
}

impl Settings {
    pub fn is_hole(&self) -> bool {
        self.spacetime.kind == WorldKind::Kerr
    }

    /// The world, unless it is a black hole.
    pub fn spherical(&self) -> Option<Spherical> {
        match self.spacetime.kind {
            WorldKind::Kerr => None,
            WorldKind::Wormhole => Some(Spherical::Wormhole(self.wormhole.shape())),
            WorldKind::NeutronStar => self.star().map(Spherical::NeutronStar),
        }
    }

    /// The neutron star, if that is the world.
    pub fn star(&self) -> Option<NeutronStar> {
        (self.spacetime.kind == WorldKind::NeutronStar).then(|| self.star_in_any_world())
    }

    /// The star of the table `neutron_star`, with gravity as the lens has it.
    pub fn star_in_any_world(&self) -> NeutronStar {
        NeutronStar { mass: f64::from(self.lens.model.lens().bends_light), ..self.neutron_star.shape() }
    }

    /// Where "back to safety" goes, which is well clear of a star.
    pub fn safe_radius(&self) -> f64 {
        self.flight.safe_radius.max(self.star().map_or(0.0, |star| 2.0 * star.radius))
    }

    /// Whether a wormhole's far sky can be seen. With gravity off there is no wormhole.
    pub fn shows_far_sky(&self) -> bool {
        self.spacetime.kind == WorldKind::Wormhole && self.lens.model.lens().bends_light
    }

    /// The mass whose M is the unit of length and time. A wormhole has none, and its throat sets the scale.
    pub fn unit(&self) -> Mass {
        match self.spacetime.kind {
            WorldKind::Kerr => self.hole.mass,
            WorldKind::Wormhole => {
                let kilometres_per_m = self.wormhole.throat_km / self.wormhole.throat_radius;
                Mass::Suns(kilometres_per_m / Mass::Suns(1.0).kilometres_per_m())
            }
            WorldKind::NeutronStar => self.neutron_star.unit(),
        }
    }

    /// Whether no fade is needed between this world and the `other`: both are holes, or wormholes, or the same star.
    pub fn is_same_world(&self, other: &Self) -> bool {
        let is_another_star = self.star().is_some() && self.scene.look != other.scene.look;
        self.spacetime.kind == other.spacetime.kind && !is_another_star
    }

    /// The star is checked in every world, since `kerrscope pulse` reads it in any.
    pub(super) fn world_conflict(&self) -> Option<Conflict> {
        self.neutron_star.conflict().or_else(|| self.place_conflict()).or_else(|| self.motion_conflict())
    }

    fn place_conflict(&self) -> Option<Conflict> {
        let radius = self.camera.radius;
        let reason = match self.spherical() {
            None if radius < LEAST_RADIUS => format!(
                "camera.radius = {radius} is possible only in a wormhole; beside a black hole give {LEAST_RADIUS} to \
                 1000"
            ),
            Some(Spherical::NeutronStar(star)) if radius <= star.radius => format!(
                "camera.radius = {radius} is inside the neutron star, whose radius of {} km is {:.3} M; use a radius \
                 above that",
                self.neutron_star.radius_km, star.radius
            ),
            _ => return None,
        };
        Some(Conflict { keys: &["camera.radius", "neutron_star.radius_km", "neutron_star.mass"], reason })
    }

    fn motion_conflict(&self) -> Option<Conflict> {
        let why = match self.spacetime.kind {
            _ if matches!(self.camera.motion, Motion::Hover | Motion::Orbit) => return None,
            WorldKind::Kerr => return None,
            WorldKind::Wormhole => "a wormhole pulls on nothing, so nothing falls there",
            WorldKind::NeutronStar => {
                "over a neutron star the flight is always powered, lest it meet the surface"
            }
        };
        let motion = spelling(&self.camera.motion);
        let reason =
            format!("camera.motion = \"{motion}\" is for a black hole: {why}; use \"hover\" or \"orbit\"");
        Some(Conflict { keys: &["camera.motion", "spacetime.kind"], reason })
    }

    /// Names the settings that have been changed, and mean nothing in this world.
    pub(super) fn other_worlds_notice(&self) -> Option<String> {
        let mut usual = Settings::default();
        usual.set_look(self.scene.look);
        let is_idle = |key: &&Key| !key.counts_in(self) && (key.field.differs)(self, &usual);
        let mut idle = Vec::from_iter(keys().filter(is_idle).map(|key| key.name));
        if !self.is_hole() && !matches!(self.lens.model, LensModel::Kerr | LensModel::None) {
            idle.push("lens.model, unless it is \"none\"");
        }
        let no_disc =
            self.spacetime.kind == WorldKind::Wormhole && idle.iter().any(|it| it.starts_with("disc."));
        let why = if no_disc { ". A wormhole pulls on nothing, so it holds no disc" } else { "" };
        let kind = spelling(&self.spacetime.kind);
        (!idle.is_empty()).then(|| {
            format!("while spacetime.kind is \"{kind}\", these have no effect: {}{why}", idle.join(", "))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with(sets: &str) -> anyhow::Result<Settings> {
        Settings::load(None, &Vec::from_iter(sets.split(' ').map(str::to_owned)))
    }

    #[test]
    fn impossible_worlds_are_refused_with_their_keys_and_the_mend() {
        for (sets, reason) in [
            ("camera.radius=-3", "possible only in a wormhole"),
            (
                "scene.look=psr-j0030 camera.radius=6",
                "inside the neutron star, whose radius of 12.71 km is 6.423 M",
            ),
            ("scene.look=psr-j0740 neutron_star.radius_km=6", "its own horizon of 6.11 km"),
            ("neutron_star.radius_km=40 neutron_star.frequency_hz=1500", "give less than 1132"),
            ("spacetime.kind=wormhole camera.motion=fall", "nothing falls there; use \"hover\" or \"orbit\""),
        ] {
            let error = with(sets).unwrap_err().to_string();
            assert!(error.contains(reason) && error.contains(sets.rsplit(' ').next().unwrap()), "{error}");
        }
    }

    #[test]
    fn a_setting_of_another_world_says_that_it_has_no_effect() {
        for look in ["golden", "m87", "wormhole", "psr-j0030", "psr-j0740"] {
            assert_eq!(with(&format!("scene.look={look}")).unwrap().other_worlds_notice(), None);
        }
        let notice = |sets| with(sets).unwrap().other_worlds_notice().unwrap();
        let of_the_hole = notice("spacetime.kind=wormhole hole.spin=0.1 disc.outer=30");
        assert!(of_the_hole.contains("hole.spin, disc.outer") && of_the_hole.contains("holds no disc"));
        assert!(notice("scene.look=psr-j0030 wormhole.length=9").contains("wormhole.length"));
        assert!(notice("neutron_star.spots=1").contains("neutron_star.spots"));
    }
}
