//! One row of the input: a world, a camera in it, and a gaze.

use std::ops::RangeInclusive;

use anyhow::{Result, anyhow, bail, ensure};
use glam::DVec3;

use crate::library::{Viewpoint, in_range, unit_gaze};
use crate::settings::{Motion, Settings, WorldKind, range};
use crate::spacetime::Wormhole;

pub const LOOK_COLUMNS: [&str; 3] = ["look_r", "look_theta", "look_phi"];

/// The columns that say where the camera is.
pub fn place_columns(settings: &Settings) -> &'static [&'static str] {
    match settings.spacetime.kind {
        WorldKind::Kerr => &["spin", "radius", "inclination_deg", "motion"],
        WorldKind::Wormhole => &["throat_radius", "half_length", "lensing_mass", "radius", "inclination_deg"],
        WorldKind::NeutronStar => &["star_radius", "angular_velocity", "radius", "inclination_deg"],
    }
}

pub struct Row<'a> {
    pub names: &'a [&'a str],
    pub cells: &'a [String],
}

impl Row<'_> {
    fn cell(&self, name: &str) -> &str {
        self.names.iter().position(|known| *known == name).map_or("", |column| &self.cells[column])
    }

    fn number(&self, name: &str) -> Result<f64> {
        let value = self.cell(name).parse().ok().filter(|value: &f64| value.is_finite());
        value.ok_or_else(|| anyhow!("{name} is {:?}; give a number", self.cell(name)))
    }

    fn within(&self, name: &str, range: RangeInclusive<f64>) -> Result<f64> {
        in_range(name, self.number(name)?, range)
    }

    pub fn gaze(&self) -> Result<DVec3> {
        let [r, theta, phi] = LOOK_COLUMNS.map(|name| self.number(name));
        unit_gaze(DVec3::new(r?, theta?, phi?))
    }

    /// `base` with this row's world and camera.
    pub fn settings(&self, base: &Settings) -> Result<Settings> {
        let mut settings = base.clone();
        match base.spacetime.kind {
            WorldKind::Kerr => return self.beside_hole(base),
            WorldKind::Wormhole => self.shape_wormhole(&mut settings)?,
            WorldKind::NeutronStar => self.shape_star(&mut settings)?,
        }
        let camera = &mut settings.camera;
        camera.radius = self.within("radius", range("camera.radius"))?;
        camera.inclination_deg = self.within("inclination_deg", range("camera.inclination_deg"))?;
        (camera.motion, camera.azimuth_deg) = (Motion::Hover, 0.0);
        settings.check().map(|()| settings)
    }

    fn beside_hole(&self, base: &Settings) -> Result<Settings> {
        let viewpoint = Viewpoint {
            spin: self.number("spin")?,
            radius: self.number("radius")?,
            inclination_deg: self.number("inclination_deg")?,
            motion: match self.cell("motion").to_lowercase().as_str() {
                "hover" => Motion::Hover,
                "orbit" => Motion::Orbit,
                "fall" => Motion::Fall,
                other => bail!("motion is {other:?}; give hover, orbit or fall"),
            },
        };
        let settings = viewpoint.in_settings(base)?;
        settings.notices().iter().for_each(|notice| tracing::warn!("{notice}"));
        Ok(settings)
    }

    fn shape_wormhole(&self, Settings { wormhole, .. }: &mut Settings) -> Result<()> {
        wormhole.throat_radius = self.within("throat_radius", 0.001..=1000.0)?;
        wormhole.length = 2.0 * self.within("half_length", 0.0..=1000.0)?;
        wormhole.lensing_width = Wormhole::WIDTH_PER_MASS * self.within("lensing_mass", 1e-6..=1000.0)?;
        Ok(())
    }

    /// The settings hold a star in real units, and a row holds it in M.
    fn shape_star(&self, Settings { neutron_star, .. }: &mut Settings) -> Result<()> {
        let (radius, rate) = (self.within("star_radius", 2.001..=999.0)?, self.number("angular_velocity")?);
        (neutron_star.radius_km, neutron_star.frequency_hz) =
            (radius * neutron_star.unit().kilometres_per_m(), 1.0);
        let at_one_hertz = neutron_star.shape();
        let fastest = at_one_hertz.angular_velocity / at_one_hertz.equator_speed();
        ensure!(
            rate.abs() < fastest,
            "angular_velocity is {rate}, at which the equator would outrun light; give less than {fastest:.4}"
        );
        ensure!(self.number("radius")? > radius, "radius is inside the star; give more than star_radius");
        neutron_star.frequency_hz = rate / at_one_hertz.angular_velocity;
        Ok(())
    }
}
