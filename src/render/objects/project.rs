//! The compute passes that turn bodies into pieces through the tables of a still hole:
//! `shaders/objects/objects_{place,cut,sprite}.comp`.

use anyhow::{Context, Result};
use bytemuck::{Pod, Zeroable};
use glam::{DMat3, DMat4, DQuat, DVec3, Mat4, UVec2, Vec4};

use super::meshes::Meshes;
use super::pieces::{Pieces, ScratchBuffer};
use crate::gpu::{Binding, Groups, Recorder, Shader};
use crate::objects;
use crate::render::{Scene, cabin_from_rest};
use crate::shader;
use crate::spacetime::{Observer, Pose, Velocity};
use crate::tables::{LinkSlice, LinkTables};

/// The size of a `Placed` of `shaders/objects/objects.glsl`.
const PLACED_BYTES: usize = 32;
pub const STAGES: [Shader; 3] =
    [shader!("objects_place.comp"), shader!("objects_cut.comp"), shader!("objects_sprite.comp")];

/// The push constants of `shaders/objects/objects.glsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Constants {
    cabin_from_static: Mat4,
    radius: f32,
    pixel: f32,
    count: u32,
    first_sprite: u32,
}

/// The `Body` of `shaders/objects/objects.glsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct BodyBlock {
    placement: Mat4,
    spin_delay: Vec4,
    colour_size: Vec4,
}

#[derive(Default)]
pub struct TableProjector {
    slice: LinkSlice,
    slice_buffer: ScratchBuffer,
    /// Where each vertex is, for each of its two images.
    placed: ScratchBuffer,
    bodies: Vec<BodyBlock>,
}

impl TableProjector {
    /// Lists each body's two images, the solid ones first, and says how many bodies are solid.
    fn place_bodies(&mut self, scene: &Scene) -> usize {
        let Pose { station, azimuth, time, .. } = scene.pose;
        let time = time - station.kerr().time_lead(station.radius);
        let hole_from_local = DQuat::from_rotation_z(azimuth)
            * DQuat::from_rotation_y(station.inclination)
            * DQuat::from_mat3(&DMat3::from_cols(DVec3::Z, DVec3::X, DVec3::Y));
        let (local, observer) = (hole_from_local.inverse(), hole_from_local * DVec3::X);

        self.bodies.clear();
        let those = |solid| objects::bodies(scene.settings).filter(move |body| body.solid == solid);
        for body in those(true).chain(those(false)) {
            self.bodies.extend([false, true].map(|secondary| {
                let delay =
                    if body.orbits { body.delay(&self.slice, observer, time, secondary) } else { 0.0 };
                let turn = local * body.turn(time - delay);
                BodyBlock {
                    placement: DMat4::from_rotation_translation(
                        turn * body.orientation,
                        turn * body.position,
                    )
                    .as_mat4(),
                    spin_delay: (local * body.spin()).extend(delay).as_vec4(),
                    colour_size: body.colour.extend(body.size).as_vec4(),
                }
            }));
        }
        those(true).count()
    }

    /// Fills the lists of pieces. The camera is outside the horizon, and an upload pass is open.
    pub fn record(
        &mut self,
        recorder: &mut Recorder,
        meshes: &Meshes,
        scene: &Scene,
        pieces: &Pieces,
        pixel: f64,
    ) -> Result<()> {
        let Pose { station, velocity, .. } = scene.pose;
        let slice_buffer = self.slice_buffer.at_least(recorder.gpu(), "object tables", LinkSlice::BYTES)?;
        let placed = self.placed.at_least(
            recorder.gpu(),
            "placed vertices",
            2 * PLACED_BYTES * meshes.vertex_count,
        )?;
        if self.slice.radius != station.radius {
            LinkTables::get().cut(station.radius, &mut self.slice);
            recorder.write_buffer(&slice_buffer, &self.slice.texels)?;
        }
        let solids = self.place_bodies(scene);
        let sprites = self.bodies.len() / 2 - solids;

        let frame = |velocity| Observer::new(station, velocity).reference_from_rest;
        let at_rest = Velocity::hover(station).context("objects cannot be seen from inside the horizon")?;
        let constants = Constants {
            cabin_from_static: (DMat4::from_mat3(cabin_from_rest())
                * frame(velocity).inverse()
                * frame(at_rest))
            .as_mat4(),
            radius: station.radius as f32,
            pixel: pixel as f32,
            count: 0,
            first_sprite: solids as u32,
        };
        let bodies = recorder.stage(&self.bodies)?;
        let [place, cut, sprite] = STAGES;
        let stages = [
            (place, meshes.vertex_count, &pieces.meshes),
            (cut, meshes.triangle_count, &pieces.meshes),
            (sprite, sprites, &pieces.sprites),
        ];
        for (shader, count, pieces) in stages.into_iter().filter(|(_, count, _)| *count > 0) {
            let bindings = [
                Binding::Buffer(0, slice_buffer.all()),
                Binding::Buffer(1, bodies.clone()),
                Binding::Buffer(2, meshes.vertices.all()),
                Binding::Buffer(3, meshes.triangles.all()),
                Binding::Buffer(4, placed.all()),
                Binding::Buffer(5, pieces.all()),
            ];
            let (pipeline, count) = (recorder.pipelines().plain(shader)?, count as u32);
            recorder.pass(c"objects");
            let groups = Groups::covering(UVec2::new(count, 2), UVec2::new(64, 1));
            recorder.dispatch(&pipeline, &bindings, &Constants { count, ..constants }, groups);
        }
        Ok(())
    }
}
