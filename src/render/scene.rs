//! One instant to be drawn, and the turns between the frames of reference that it is drawn in.

use glam::{DMat3, DMat4, DVec3, EulerRot};

use crate::lens::{GridUse, Lookup};
use crate::settings::{Settings, Source};
use crate::spacetime::{Observer, Pose, Reach, Sight, SphericalPlace, Station, Velocity};

/// Grids reach this radius times a power of two. So a few sizes serve every disc, and a moving rim seldom
/// needs new grids.
const SMALLEST_REACH: u16 = 20;

/// All that a frame shows, apart from its views.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub settings: &'a Settings,
    /// In a spherical world its radius is the circumference over 2π, and so never negative.
    pub pose: Pose,
    /// The camera's place, if it sees a wormhole or a neutron star.
    pub spherical: Option<SphericalPlace>,
    /// How many turns a neutron star has made, beyond `neutron_star.phase`.
    pub star_turns: f64,
    /// In M. With the comfort limit it sets how near anything may seem.
    pub eye_distance: f64,
    /// The azimuth that the camera turns while the shutter is open.
    pub sweep: f64,
    /// Seconds since the last frame, for exposure to adapt in. None makes the frame stand alone.
    pub elapsed: Option<f64>,
    /// Samples along each side of a pixel.
    pub supersample: u32,
    /// 1 for the full picture, 0 for black.
    pub fade: f64,
    /// How much to darken the rim of the wearer's view, from 0 to 1.
    pub vignette: f64,
}

impl<'a> Scene<'a> {
    /// A frame that stands alone.
    pub fn still(settings: &'a Settings, pose: Pose) -> Self {
        let eye_distance = settings.stereo.eye_distance;
        let place = settings.spherical().map(|world| SphericalPlace::new(world, pose.station));
        Self {
            settings,
            pose: Pose { station: place.map_or(pose.station, SphericalPlace::station), ..pose },
            spherical: place.filter(|place| place.star().is_some() || settings.shows_far_sky()),
            star_turns: 0.0,
            eye_distance,
            sweep: 0.0,
            elapsed: None,
            supersample: 1,
            fade: 1.0,
            vignette: 0.0,
        }
    }

    /// Where shaders get a ray's answer.
    pub fn lookup(&self) -> Lookup {
        match self.spherical {
            Some(place) if place.star().is_some() => Lookup::Star,
            Some(_) => Lookup::Wormhole,
            None => self.settings.lens.model.lens().lookup,
        }
    }

    /// The camera's rest frame. With gravity off nothing holds an orbit, so it is at rest.
    pub fn observer(&self) -> Observer {
        match self.spherical {
            _ if !self.settings.lens.model.lens().bends_light => {
                Observer { reference_from_rest: DMat4::IDENTITY }
            }
            Some(place) => place.observer(self.pose.velocity),
            None => Observer::new(self.pose.station, self.pose.velocity),
        }
    }

    /// The exact answers for `gazes`, which are (r, θ, φ) components in the observer's rest frame.
    pub fn sights(&self, gazes: &[DVec3]) -> Vec<Sight> {
        match self.spherical {
            Some(place) => Sight::trace(place, (self.observer(), self.pose.azimuth), None, gazes),
            None => self.pose.sights(self.disc_rims(), gazes),
        }
    }

    /// The radii of the disc's rims, if there is a disc. With gravity off nothing holds one.
    pub fn disc_rims(&self) -> Option<(f64, f64)> {
        let disc = &self.settings.disc;
        let inner = disc.inner.max(self.pose.station.kerr().innermost_stable_orbit());
        (has_disc(self.settings) && inner < disc.outer).then_some((inner, disc.outer))
    }

    /// How near the comfort limit lets anything seem, in M.
    pub fn least_distance(&self) -> f64 {
        self.eye_distance / self.settings.stereo.comfort_deg.to_radians()
    }

    /// The distance at which the two eyes see the shadow. It is r for a hovering observer. Aberration makes
    /// the shadow look smaller or larger to a moving one, and the distance follows, by up to a factor of e.
    pub fn hole_distance(&self) -> f64 {
        if self.spherical.is_some() {
            return self.pose.station.radius;
        }
        let hover = Velocity::hover(self.pose.station).map_or(f64::MAX, |hover| hover.rapidity);
        self.pose.station.radius * (hover - self.pose.velocity.rapidity).clamp(-1.0, 1.0).exp()
    }
}

fn has_disc(settings: &Settings) -> bool {
    settings.disc.enabled && settings.can_hold_gas()
}

/// Which grids these settings draw from, if any.
pub fn grid_reach(settings: &Settings) -> Option<Reach> {
    let needs_grids = match settings.lens.model.lens().grids {
        _ if settings.shows_telescope() || !settings.is_hole() => false,
        GridUse::Always => true,
        GridUse::ForOtherPasses => {
            settings.disc.enabled || settings.stars.catalog != Source::None || settings.effects.magnification
        }
        GridUse::Never => false,
    };
    let multiple = (settings.disc.outer / f64::from(SMALLEST_REACH)).ceil() as u16;
    let radius = SMALLEST_REACH * multiple.next_power_of_two();
    needs_grids.then_some(if settings.disc.enabled { Reach::Disc(radius) } else { Reach::SkyOnly })
}

/// From (r, θ, φ) components in the observer's rest frame to the cabin's axes: right, up and back.
pub fn cabin_from_rest() -> DMat3 {
    DMat3::from_cols(DVec3::Z, DVec3::NEG_Y, DVec3::X)
}

/// The turn that a sky's `orientation_deg` stands for.
pub(super) fn catalog_from_sky(orientation_deg: [f64; 3]) -> DMat3 {
    let [z, y, x] = orientation_deg.map(f64::to_radians);
    DMat3::from_euler(EulerRot::XYZ, x, y, z).transpose()
}

/// The turn from the shaders' frame to that of our own sky's catalogue.
pub(super) fn catalog_from_hole(scene: &Scene) -> DMat3 {
    catalog_from_sky(scene.settings.sky.orientation_deg) * sky_from_hole(&scene.pose)
}

/// Shaders see the camera at azimuth 0 and above the equator. This undoes both.
pub fn sky_from_hole(pose: &Pose) -> DMat3 {
    DMat3::from_rotation_z(pose.azimuth) * DMat3::from_diagonal(DVec3::new(1.0, 1.0, mirror(pose.station)))
}

/// -1 for a camera below the equator, whose picture is the mirror image of one above it, and otherwise 1.
pub(super) fn mirror(station: Station) -> f64 {
    if station.is_southern() { -1.0 } else { 1.0 }
}
