//! What the passes need to draw a wormhole or a neutron star: the row of rays, the far sky, and their uniform block.

use std::f64::consts::TAU;
use std::sync::Arc;

use anyhow::Result;
use glam::{DMat3, DMat4, DVec3};

use super::far_sky::{FarSky, FarSkyAssets, far_catalog_from_hole};
use super::images::{fill, float_image};
use super::sky::Sky;
use super::spherical_row::{ROW_SIZE, trace_row};
use super::{Scene, sky_from_hole};
use crate::gpu::{Binding, Image, Recorder, Sampling, bind};
use crate::spacetime::{Spherical, SphericalPlace};
use crate::spirv::glsl::SphericalScene;

#[derive(Default)]
pub struct SphericalLens {
    pub far_assets: Arc<FarSkyAssets>,
    /// Uploaded when a wormhole is first shown.
    pub far_sky: Option<FarSky>,
    /// The image, and the world and the radius whose rays it holds.
    row: Option<(Image, Spherical, f64)>,
    /// None while the scene is a black hole's.
    block: Option<SphericalScene>,
}

impl SphericalLens {
    pub fn new(far_assets: &Arc<FarSkyAssets>) -> Self {
        Self { far_assets: far_assets.clone(), ..Self::default() }
    }

    /// For a wormhole, the far sky must have been uploaded.
    pub fn prepare(&mut self, recorder: &mut Recorder, scene: &Scene) -> Result<()> {
        self.block = None;
        let Some(place @ SphericalPlace { world, radius, .. }) = scene.spherical else { return Ok(()) };
        recorder.pass(c"upload");
        if self.row.as_ref().is_none_or(|&(_, held, at)| (held, at) != (world, radius)) {
            let image = match self.row.take() {
                Some((image, ..)) => image,
                None => float_image(recorder.gpu(), "row of rays", ROW_SIZE, 1)?,
            };
            fill(recorder, &image, &trace_row(place))?;
            self.row = Some((image, world, radius));
        }
        self.block = Some(match self.far_sky.as_ref().filter(|_| place.star().is_none()) {
            Some(far) => wormhole_block(scene, &far.sky),
            None => star_block(scene, place),
        });
        Ok(())
    }

    /// There are none for a black hole. Our own `sky` stands in for a far one that is not there.
    pub fn bindings(&self, recorder: &mut Recorder, sky: &Sky) -> Result<Vec<Binding>> {
        let Some((block, (row, ..))) = self.block.zip(self.row.as_ref()) else { return Ok(Vec::new()) };
        let far = self.far_sky.as_ref().map_or(sky, |far| &far.sky);
        Ok(vec![
            bind::spherical_block(recorder.stage(&[block])?),
            bind::row_cubics(row),
            bind::far_map(far.image.sampled(Sampling::Wrapped)),
        ])
    }
}

fn wormhole_block(scene: &Scene, far: &Sky) -> SphericalScene {
    SphericalScene {
        far_map_from_hole: DMat4::from_mat3(far.map.map_from_equatorial() * far_catalog_from_hole(scene))
            .as_mat4(),
        far_map_brightness: (scene.settings.far_sky.brightness * far.brightness) as f32,
        far_map_texel: far.texel_angle() as f32,
        ..Default::default()
    }
}

fn star_block(scene: &Scene, place: SphericalPlace) -> SphericalScene {
    let Some(star) = place.star() else { return SphericalScene::default() };
    let (shown, spots) = (&scene.settings.neutron_star, scene.settings.neutron_star.hot_spots());
    let turned_back = DMat3::from_rotation_z(-TAU * (scene.star_turns + shown.phase));
    SphericalScene {
        star_from_hole: DMat4::from_mat3(turned_back * sky_from_hole(&scene.pose)).as_mat4(),
        spot_axis: DVec3::new(spots.colatitude.sin(), 0.0, spots.colatitude.cos()).as_vec3(),
        spot_radius: spots.radius as f32,
        angular_velocity: star.angular_velocity as f32,
        equator_speed: star.equator_speed() as f32,
        surface_lapse: star.lapse(star.radius) as f32,
        turning: (star.angular_velocity * place.radius * place.inclination.sin() / place.lapse()) as f32,
        spot_kev: spots.kev as f32,
        surface_kev: shown.surface_kev as f32,
        has_second_spot: (spots.count == 2).into(),
        is_ruled: shown.ruled.into(),
        ..Default::default()
    }
}
