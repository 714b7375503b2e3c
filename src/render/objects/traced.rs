//! The compute passes that turn sources into pieces by tracing rays to them: `shaders/traced/`.

use anyhow::Result;
use glam::{DMat4, DVec2, UVec2};

use super::meshes::Meshes;
use super::pieces::{Pieces, Scratch};
use super::sources::{MOST_TRAIL_POINTS, Sources};
use crate::gpu::{Binding, Groups, PipelineRecipe, Recorder, bind};
use crate::objects::MOST_BEACONS;
use crate::render::{Scene, cabin_from_rest};
use crate::shader;
use crate::spacetime::Observer;
use crate::spirv::glsl::{Arc, Camera, Focus};

/// The table of `shaders/traced/caustics.glsl`: its radii and its foci.
const FOCI: UVec2 = UVec2::new(64, 3);
/// The sizes of a `Centre` and a `VertexImage`.
const CENTRE_BYTES: usize = 192;
const VERTEX_IMAGE_BYTES: usize = 80;
/// The most parts of triangles that need rays of their own, and the bytes that list one.
const MOST_LISTED_WEDGES: usize = 1 << 19;
const LISTED_BYTES: usize = 8;
/// The threads that share the columns of one sprite's ring.
const THREADS_PER_ARC: u32 = 16;

impl Camera {
    /// `pixel` is the angle of the finest view's pixel.
    pub(super) fn new(scene: &Scene, pixel: f64) -> Self {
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
            redshift: scene.settings.effects.redshift.into(),
            ..Self::default()
        }
    }
}

/// Fills the lists of `pieces`, with one image of each mesh or both. An upload pass is open, and the black-body table
/// is shared. Gives the bindings with which more sprites can be added: the camera, the foci and their list.
pub(super) fn project(
    recorder: &mut Recorder,
    scratch: &mut Scratch,
    camera: Camera,
    sources: &Sources,
    meshes: &Meshes,
    pieces: &Pieces,
    mesh_images: u32,
) -> Result<Vec<Binding>> {
    let (all, vertices, triangles) = (sources.list.len(), meshes.vertex_count, meshes.triangle_count);
    let (sprites, trail_points) = (sources.first_trail - sources.first_sprite, all - sources.first_trail);
    // There is always room for every beacon, so that a throw allocates nothing.
    let (gpu, spare) = (recorder.gpu(), MOST_BEACONS - sources.beacon_count);
    let mut room = |name, bytes| scratch.at_least(gpu, name, bytes);
    let listed =
        room("listed wedges", 16 + LISTED_BYTES * if triangles > 0 { MOST_LISTED_WEDGES } else { 0 })?;
    recorder.write_words(&listed, &[0, 1, 1, 0]);
    let camera = bind::camera(recorder.stage(&[camera])?);
    let foci = bind::foci(&room("foci", size_of::<Focus>() * FOCI.element_product() as usize)?);
    let bindings = [
        camera.clone(),
        bind::sources(recorder.stage(&sources.list)?),
        bind::milestones(recorder.stage(&sources.milestones)?),
        bind::vertices(&meshes.vertices),
        bind::triangles(&meshes.triangles),
        foci.clone(),
        bind::centres(&room(
            "centres",
            2 * CENTRE_BYTES * (sources.first_trail + spare + MOST_TRAIL_POINTS),
        )?),
        bind::arcs(&room("arcs", 2 * size_of::<Arc>() * (sprites + spare))?),
        bind::vertex_images(&room("vertex images", 2 * VERTEX_IMAGE_BYTES * vertices)?),
        bind::listed_wedges(&listed),
    ];
    let [for_meshes, for_sprites] =
        &[&pieces.meshes, &pieces.sprites].map(|list| [&bindings[..], &[bind::pieces(&list.all)]].concat());
    let [find_foci, find_centres, find_vertices, cut_narrow, cut_wide, find_arcs, fill_arcs, draw_trails] =
        recipes();
    let (each, first_sprite) = (Groups::for_threads, sources.first_sprite);
    // A GPU waits for each pass's longest ray, so stages that do not need each other share a pass.
    let passes = [
        vec![(find_foci, for_meshes, 0, 1, Groups::Count(FOCI.extend(1)))],
        vec![(find_centres, for_meshes, 0, all, each(all, 2, 1))],
        vec![
            (find_vertices, for_meshes, 0, vertices, each(vertices, mesh_images, 1)),
            (find_arcs, for_sprites, first_sprite, sprites, each(sprites, 2, 1)),
        ],
        vec![
            (cut_narrow, for_meshes, 0, triangles, each(triangles, mesh_images, 1)),
            (fill_arcs, for_sprites, first_sprite, sprites, each(sprites, 2, THREADS_PER_ARC)),
        ],
        vec![
            (cut_wide, for_meshes, 0, triangles, Groups::Indirect(&listed, 0)),
            (draw_trails, for_sprites, sources.first_trail, trail_points, each(trail_points, 1, 1)),
        ],
    ];
    for stages in passes {
        recorder.pass(c"object rays");
        for (recipe, bindings, first, count, groups) in stages {
            if count > 0 {
                recorder.dispatch(&recipe, bindings, &[first as u32, count as u32], groups)?;
            }
        }
    }
    Ok(vec![camera, foci, bind::pieces(&pieces.sprites.all)])
}

/// Its stages, in the order in which they run.
pub fn recipes() -> [PipelineRecipe; 8] {
    let (cut_triangles, find_sprites) = (shader!("cut_triangles.comp"), shader!("find_sprites.comp"));
    [
        PipelineRecipe::plain(shader!("find_foci.comp")),
        PipelineRecipe::plain(shader!("find_centres.comp")),
        PipelineRecipe::plain(shader!("find_vertices.comp")),
        PipelineRecipe::specialised(cut_triangles, &[0]),
        PipelineRecipe::specialised(cut_triangles, &[1]),
        PipelineRecipe::specialised(find_sprites, &[0]),
        PipelineRecipe::specialised(find_sprites, &[1]),
        PipelineRecipe::plain(shader!("draw_trails.comp")),
    ]
}
