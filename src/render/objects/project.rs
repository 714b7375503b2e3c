//! The compute passes that turn bodies into pieces: `shaders/objects_{place,cut,sprite}.comp`.

use anyhow::{Context, Result};
use bytemuck::{Pod, Zeroable};
use glam::{DMat3, DMat4, DQuat, DVec3, Mat4, UVec2, Vec4};

use super::Meshes;
use crate::gpu::{Binding, Buffer, Groups, Memory, Pipelines, Recorder};
use crate::objects::{self, Cast};
use crate::render::{Optics, Scene, View, cabin_from_rest};
use crate::shader;
use crate::spacetime::{Observer, Pose, Velocity};
use crate::tables::Sheet;

/// Three `Corner`s of `shaders/pieces.glsl`.
const PIECE_BYTES: usize = 3 * 48;
/// The buffer that every device can show a shader.
const MOST_BYTES: usize = 128 << 20;
/// Room for the cuts of meshes that lie on the axis, beyond those that grow with their triangles.
const SPARE_PIECES: usize = 150_000;
/// A ring of 128 columns and a card of 8, with four triangles to a column.
const PIECES_PER_SPRITE: usize = 544;

/// The push constants of `shaders/objects.glsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Constants {
    cabin_from_static: Mat4,
    radius: f32,
    pixel: f32,
    count: u32,
    first_sprite: u32,
}

/// The `Body` of `shaders/objects.glsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct BodyBlock {
    placement: Mat4,
    spin_delay: Vec4,
    colour_size: Vec4,
}

pub struct Projector {
    sheet: Sheet,
    sheet_buffer: Buffer,
    bodies: Vec<BodyBlock>,
    /// Each starts with the arguments of its draw.
    pub mesh_pieces: Buffer,
    pub sprite_pieces: Buffer,
    /// The spin axis in the observer's (r, θ, φ) axes.
    pub pole: DVec3,
}

fn piece_bytes(pieces: usize) -> usize {
    (16 + PIECE_BYTES * pieces.max(1)).min(MOST_BYTES)
}

impl Projector {
    pub fn new(recorder: &mut Recorder, cast: &Cast) -> Result<Self> {
        let (gpu, triangles) = (recorder.gpu(), cast.mesh.triangles.len());
        let pieces = if triangles > 0 { 6 * triangles + SPARE_PIECES } else { 0 };
        Ok(Self {
            sheet: Sheet::default(),
            sheet_buffer: Buffer::new(gpu, "object tables", Sheet::BYTES, Memory::Device)?,
            bodies: Vec::new(),
            mesh_pieces: Buffer::new(gpu, "mesh pieces", piece_bytes(pieces), Memory::Device)?,
            sprite_pieces: Buffer::new(gpu, "sprite pieces", piece_bytes(0), Memory::Device)?,
            pole: DVec3::Z,
        })
    }

    /// Lists each body's two images, the solid ones first, and says how many bodies are solid.
    fn place_bodies(&mut self, scene: &Scene) -> usize {
        let Pose { station, azimuth, time, .. } = scene.pose;
        let time = time - station.kerr().time_lead(station.radius);
        let hole_from_local = DQuat::from_rotation_z(azimuth)
            * DQuat::from_rotation_y(station.inclination)
            * DQuat::from_mat3(&DMat3::from_cols(DVec3::Z, DVec3::X, DVec3::Y));
        let (local, observer) = (hole_from_local.inverse(), hole_from_local * DVec3::X);
        self.pole = local * DVec3::Z;

        self.bodies.clear();
        let those = |solid| objects::bodies(scene.settings).filter(move |body| body.solid == solid);
        for body in those(true).chain(those(false)) {
            self.bodies.extend([false, true].map(|secondary| {
                let delay =
                    if body.orbits { body.delay(&self.sheet, observer, time, secondary) } else { 0.0 };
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
        pipelines: &Pipelines,
        meshes: &Meshes,
        scene: &Scene,
        views: &[View],
    ) -> Result<()> {
        let Pose { station, velocity, .. } = scene.pose;
        if self.sheet.radius != station.radius {
            meshes.cast.tables.cut(station.radius, &mut self.sheet);
            recorder.write_buffer(&self.sheet_buffer, &self.sheet.texels)?;
        }
        let solids = self.place_bodies(scene);
        let sprites = self.bodies.len() / 2 - solids;
        let room = piece_bytes(PIECES_PER_SPRITE * sprites);
        if self.sprite_pieces.bytes() < room {
            self.sprite_pieces = Buffer::new(recorder.gpu(), "sprite pieces", room, Memory::Device)?;
        }
        let instances = 1 + u32::from(views.iter().any(|view| view.optics == Optics::Equirect));
        for pieces in [&self.mesh_pieces, &self.sprite_pieces] {
            recorder.write_words(pieces, &[0, instances, 0, 0]);
        }

        let frame = |velocity| Observer::new(station, velocity).reference_from_rest;
        let at_rest = Velocity::hover(station).context("objects cannot be seen from inside the horizon")?;
        let constants = Constants {
            cabin_from_static: (DMat4::from_mat3(cabin_from_rest())
                * frame(velocity).inverse()
                * frame(at_rest))
            .as_mat4(),
            radius: station.radius as f32,
            pixel: views.iter().map(View::pixel_angle).fold(f64::MAX, f64::min) as f32,
            count: 0,
            first_sprite: solids as u32,
        };
        let (bodies, mesh) = (recorder.stage(&self.bodies)?, &meshes.cast.mesh);
        let stages = [
            (shader!("objects_place.comp"), mesh.vertices.len(), &self.mesh_pieces),
            (shader!("objects_cut.comp"), mesh.triangles.len(), &self.mesh_pieces),
            (shader!("objects_sprite.comp"), sprites, &self.sprite_pieces),
        ];
        for (shader, count, pieces) in stages.into_iter().filter(|(_, count, _)| *count > 0) {
            let bindings = [
                Binding::Buffer(0, self.sheet_buffer.all()),
                Binding::Buffer(1, bodies.clone()),
                Binding::Buffer(2, meshes.vertices.all()),
                Binding::Buffer(3, meshes.triangles.all()),
                Binding::Buffer(4, meshes.placed.all()),
                Binding::Buffer(5, pieces.all()),
            ];
            let (pipeline, count) = (pipelines.compute(shader, &[])?, count as u32);
            recorder.pass(c"objects");
            let groups = Groups::covering(UVec2::new(count, 2), UVec2::new(64, 1));
            recorder.dispatch(&pipeline, &bindings, &Constants { count, ..constants }, groups);
        }
        Ok(())
    }
}
