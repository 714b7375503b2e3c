//! The compute passes that turn sources into pieces by tracing rays to them: `shaders/traced/`.

use anyhow::Result;
use bytemuck::{Pod, Zeroable};
use glam::{DMat4, DVec2, Mat4, UVec2, UVec3, Vec2, Vec3, Vec4};

use super::meshes::Meshes;
use super::pieces::{Pieces, ScratchBuffer};
use super::sources::{MOST_TRAIL_POINTS, Sources};
use crate::gpu::{Binding, Groups, Image, PipelineRecipe, Recorder};
use crate::objects::MOST_BEACONS;
use crate::render::{Scene, cabin_from_rest};
use crate::shader;
use crate::spacetime::Observer;

/// The table of `shaders/traced/caustics.glsl`: its radii and its foci, and the bytes of one focus.
const FOCI: UVec2 = UVec2::new(64, 3);
const FOCUS_BYTES: usize = 48;
/// The sizes of a `Centre`, an `Arc` and a `VertexImage`.
const CENTRE_BYTES: usize = 192;
const ARC_BYTES: usize = 64;
const VERTEX_IMAGE_BYTES: usize = 80;
/// The most parts of triangles that need rays of their own, and the bytes that list one.
const MOST_LISTED_WEDGES: usize = 1 << 19;
const LISTED_BYTES: usize = 8;
/// The threads that share the columns of one sprite's ring.
const THREADS_PER_ARC: u32 = 16;

/// The `Camera` block of `shaders/traced/camera.glsl`, which explains each member.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(in crate::render) struct CameraBlock {
    pub cabin_from_falling: Mat4,
    pub energy: Vec4,
    pub u_rate: Vec4,
    pub pole: Vec3,
    pub spin: f32,
    pub turn_rates: Vec2,
    pub u: f32,
    pub outer_horizon: f32,
    pub pixel: f32,
    pub redshift: f32,
    pub unused: Vec2,
}

impl CameraBlock {
    fn new(scene: &Scene, pixel: f64) -> Self {
        let (station, falling) = (scene.pose.station, scene.pose.station.falling_frame());
        let rest_from_reference = Observer::new(station, scene.pose.velocity).reference_from_rest.inverse();
        let turn_rates =
            DVec2::new(station.momentum(falling.y_axis).polar, station.momentum(falling.z_axis).azimuthal);
        Self {
            cabin_from_falling: (DMat4::from_mat3(cabin_from_rest()) * rest_from_reference * falling)
                .as_mat4(),
            energy: (falling.transpose() * station.covector(|p| p.energy)).as_vec4(),
            u_rate: (falling.transpose() * station.covector(|p| p.radial) / station.radius.powi(2)).as_vec4(),
            pole: station.axes(0.0).row(2).as_vec3(),
            spin: station.spin as f32,
            turn_rates: turn_rates.as_vec2(),
            u: station.radius.recip() as f32,
            outer_horizon: station.kerr().outer_horizon() as f32,
            pixel: pixel as f32,
            redshift: f32::from(u8::from(scene.settings.effects.redshift)),
            unused: Vec2::ZERO,
        }
    }
}

/// What one frame's passes work on.
pub struct Job<'a> {
    pub scene: &'a Scene<'a>,
    pub sources: &'a Sources,
    pub meshes: &'a Meshes,
    pub pieces: &'a Pieces,
    pub black_body_table: &'a Image,
    /// The angle of the finest view's pixel.
    pub pixel: f64,
}

#[derive(Default)]
pub struct TracedProjector {
    foci: ScratchBuffer,
    centres: ScratchBuffer,
    arcs: ScratchBuffer,
    vertex_images: ScratchBuffer,
    listed_wedges: ScratchBuffer,
}

impl TracedProjector {
    /// Fills the lists of pieces. An upload pass is open.
    pub fn record(&mut self, recorder: &mut Recorder, job: &Job) -> Result<()> {
        let Job { sources, meshes, pieces, .. } = *job;
        let (gpu, all) = (recorder.gpu(), sources.list.len());
        let (sprites, trail_points) = (sources.first_trail - sources.first_sprite, all - sources.first_trail);
        // There is always room for every beacon, so that a throw allocates nothing.
        let spare = MOST_BEACONS - sources.beacon_count;
        let foci = self.foci.at_least(gpu, "foci", FOCUS_BYTES * FOCI.element_product() as usize)?;
        let centres = self.centres.at_least(
            gpu,
            "centres",
            2 * CENTRE_BYTES * (sources.first_trail + spare + MOST_TRAIL_POINTS),
        )?;
        let arcs = self.arcs.at_least(gpu, "arcs", 2 * ARC_BYTES * (sprites + spare))?;
        let images = self.vertex_images.at_least(
            gpu,
            "vertex images",
            2 * VERTEX_IMAGE_BYTES * meshes.vertex_count,
        )?;
        let most_listed = if meshes.triangle_count > 0 { MOST_LISTED_WEDGES } else { 0 };
        let listed = self.listed_wedges.at_least(gpu, "listed wedges", 16 + LISTED_BYTES * most_listed)?;
        recorder.write_words(&listed, &[0, 1, 1, 0]);

        let shared = [
            recorder.uniform(2, &CameraBlock::new(job.scene, job.pixel))?,
            Binding::Sampled(4, job.black_body_table),
            Binding::Buffer(0, foci.all()),
            Binding::Buffer(1, recorder.stage(&sources.list)?),
            Binding::Buffer(2, meshes.vertices.all()),
            Binding::Buffer(3, meshes.triangles.all()),
            Binding::Buffer(7, centres.all()),
        ];
        let milestones = Binding::Buffer(6, recorder.stage(&sources.milestones)?);
        let mut run = |recipe: PipelineRecipe, own: &[Binding], (first, count): (usize, usize), groups| {
            if count > 0 {
                recorder.pass(c"object rays");
                let (pipeline, constants) =
                    (recorder.pipelines().get(&recipe)?, [first as u32, count as u32]);
                recorder.dispatch(&pipeline, &[&shared, own].concat(), &constants, groups);
            }
            anyhow::Ok(())
        };
        let each =
            |count: usize, images, depth| Groups::Count(UVec3::new(count.div_ceil(64) as u32, images, depth));

        let [find_foci, find_centres, find_vertices, cut_narrow, cut_wide, find_arcs, fill_arcs, draw_trails] =
            recipes();
        run(find_foci, &[], (0, all), Groups::Count(FOCI.extend(1)))?;
        run(find_centres, std::slice::from_ref(&milestones), (0, all), each(all, 2, 1))?;

        let (vertices, triangles) = (meshes.vertex_count, meshes.triangle_count);
        let own = [Binding::Buffer(4, images.all()), milestones.clone()];
        run(find_vertices, &own, (0, vertices), each(vertices, 2, 1))?;
        let own = [own[0].clone(), Binding::Buffer(5, pieces.meshes.all()), Binding::Buffer(6, listed.all())];
        run(cut_narrow, &own, (0, triangles), each(triangles, 2, 1))?;
        run(cut_wide, &own, (0, triangles), Groups::Indirect(listed.clone()))?;

        let own = [Binding::Buffer(4, arcs.all()), Binding::Buffer(5, pieces.sprites.all()), milestones];
        let range = (sources.first_sprite, sprites);
        run(find_arcs, &own, range, each(sprites, 2, 1))?;
        run(fill_arcs, &own, range, each(sprites, 2, THREADS_PER_ARC))?;
        run(draw_trails, &own, (sources.first_trail, trail_points), each(trail_points, 1, 1))
    }
}

/// Its stages, in the order in which they run.
pub fn recipes() -> [PipelineRecipe; 8] {
    let (cut_triangles, find_sprites) = (shader!("cut_triangles.comp"), shader!("find_sprites.comp"));
    [
        PipelineRecipe::compute(shader!("find_foci.comp"), &[]),
        PipelineRecipe::compute(shader!("find_centres.comp"), &[]),
        PipelineRecipe::compute(shader!("find_vertices.comp"), &[]),
        PipelineRecipe::compute(cut_triangles, &[0]),
        PipelineRecipe::compute(cut_triangles, &[1]),
        PipelineRecipe::compute(find_sprites, &[0]),
        PipelineRecipe::compute(find_sprites, &[1]),
        PipelineRecipe::compute(shader!("draw_trails.comp"), &[]),
    ]
}
