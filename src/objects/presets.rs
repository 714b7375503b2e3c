//! The shipped scenes: beads on rods, a plate or a galaxy behind the hole, a probe on an orbit, and a lattice of points.

use std::f32::consts::TAU;

use anyhow::Result;
use glam::{DMat3, DQuat, DVec3, UVec3, Vec2, Vec3};

use super::shapes::paint;
use super::{Body, Mesh, Texture, Vertex, galaxy};
use crate::settings::{Camera, ScenePreset, Settings};

/// Beads along each edge. An even number keeps every rod out of the hole, and every bead out of the disc.
const BEADS: u32 = 4;
const BEAD_SPACING: f64 = 7.0;
const BEAD_SIZE: f64 = 0.36;
/// The plate stands just beyond the usual disc.
const PLATE_DISTANCE: f64 = 22.0;
const PLATE_HALF_SIDE: f64 = 15.0;
const GALAXY_HALF_SIDE: f64 = 34.0;
/// The galaxy's centre is this far to the right of the hole and above it, so that its core has two images.
const GALAXY_OFFSET: DVec3 = DVec3::new(6.5, 3.0, 0.0);
/// The lattice's points along x, y and z. Even numbers at this spacing keep them all out of the ergosphere.
const LATTICE: UVec3 = UVec3::new(20, 20, 10);
const LATTICE_SPACING: f64 = 2.4;
const LATTICE_POINT_SIZE: f64 = 0.06;
const PROBE_ORBIT: f64 = 13.0;
const PROBE_TILT_DEG: f64 = 27.0;
const PROBE_SIZE: f64 = 2.8;

/// The user's objects, and then the preset's.
pub fn bodies(settings: &Settings) -> impl Iterator<Item = Body> {
    let all = settings.objects.iter().map(Body::of).chain(preset_bodies(settings));
    all.take_while(|_| settings.is_hole())
}

/// The preset's solid body, if it has one, and then its sprites.
fn preset_bodies(settings: &Settings) -> impl Iterator<Item = Body> {
    let (preset, Camera { inclination_deg, azimuth_deg, .. }) = (settings.scene.preset, &settings.camera);
    // It takes +z toward the camera's azimuth, at this angle from the spin axis, and +y upward.
    let toward = |inclination_deg: f64| {
        DQuat::from_rotation_z(azimuth_deg.to_radians())
            * DQuat::from_rotation_y(inclination_deg.to_radians())
            * DQuat::from_mat3(&DMat3::from_cols(DVec3::Y, DVec3::NEG_X, DVec3::Z))
    };
    let solid = move |position, orientation, size| Body {
        position,
        orientation,
        size,
        colour: DVec3::ONE,
        orbits: preset == ScenePreset::Probe,
        solid: true,
    };
    let half_lattice = 0.5 * BEAD_SPACING * f64::from(BEADS - 1);
    let first = match preset {
        ScenePreset::None | ScenePreset::Lattice => None,
        ScenePreset::Galaxy => {
            let facing = toward(*inclination_deg);
            Some(solid(facing * (GALAXY_OFFSET + DVec3::NEG_Z * PLATE_DISTANCE), facing, GALAXY_HALF_SIDE))
        }
        ScenePreset::Beads => Some(solid(DVec3::ZERO, DQuat::IDENTITY, half_lattice)),
        ScenePreset::Plate => {
            let facing = toward(*inclination_deg);
            Some(solid(facing * DVec3::NEG_Z * PLATE_DISTANCE, facing, PLATE_HALF_SIDE))
        }
        ScenePreset::Probe => {
            let place = toward(90.0 - PROBE_TILT_DEG);
            let attitude = DQuat::from_rotation_z(0.3) * DQuat::from_rotation_x(0.75);
            Some(solid(place * DVec3::Z * PROBE_ORBIT, place * attitude, PROBE_SIZE))
        }
    };
    let bead = move |index: u32| {
        let place = Vec3::from([1, BEADS, BEADS * BEADS].map(|stride| lattice(index / stride % BEADS)));
        let colour = bead_colour(place).as_dvec3();
        Body { colour, solid: false, ..solid(place.as_dvec3() * half_lattice, DQuat::IDENTITY, BEAD_SIZE) }
    };
    let is_lattice = preset == ScenePreset::Lattice;
    let layers = is_lattice.then(|| std::array::from_fn::<_, { LATTICE.z as usize }, _>(layer_colour));
    let point = move |index: u32| {
        let cell = UVec3::new(index, index / LATTICE.x, index / (LATTICE.x * LATTICE.y)) % LATTICE;
        let place = (cell.as_dvec3() - 0.5 * (LATTICE - 1).as_dvec3()) * LATTICE_SPACING;
        let colour = layers.map_or(DVec3::ONE, |layers| layers[cell.z as usize]);
        Body { colour, solid: false, ..solid(place, DQuat::IDENTITY, LATTICE_POINT_SIZE) }
    };
    let beads = (0..if preset == ScenePreset::Beads { BEADS.pow(3) } else { 0 }).map(bead);
    first
        .into_iter()
        .chain(beads)
        .chain((0..if is_lattice { LATTICE.element_product() } else { 0 }).map(point))
}

/// The mesh of the preset's solid body.
pub fn mesh(preset: ScenePreset) -> Result<Option<Mesh>> {
    Ok(match preset {
        ScenePreset::None | ScenePreset::Lattice => None,
        ScenePreset::Galaxy => Some(galaxy_plate()?),
        ScenePreset::Beads => Some(rods()),
        ScenePreset::Plate => Some(plate()?),
        ScenePreset::Probe => Some(probe()?),
    })
}

/// A bead's coordinate, from −1 to 1.
fn lattice(index: u32) -> f32 {
    2.0 * index as f32 / (BEADS - 1) as f32 - 1.0
}

/// The colour wheel, in turns.
fn hue(turns: f32) -> Vec3 {
    Vec3::new(0.0, 1.0, 2.0).map(|third| 0.5 + 0.5 * (TAU * (turns - third / 3.0)).cos())
}

/// Each layer has a colour, by which the eye pairs a bead with its second image.
fn bead_colour(place: Vec3) -> Vec3 {
    hue(0.72 + 0.24 * place.z).powf(1.5) + 0.04
}

fn layer_colour(layer: usize) -> DVec3 {
    bead_colour(Vec3::Z * (3.0 * layer as f32 / (LATTICE.z - 1) as f32 - 1.5)).as_dvec3()
}

fn galaxy_plate() -> Result<Mesh> {
    let mut mesh = Mesh::default();
    let texture = mesh.add_texture(galaxy::picture())?;
    let glowing = Vertex { texture, ..paint([1.0; 3], 2.5 * galaxy::BRIGHTEST) };
    mesh.panel(glowing, Vec3::ZERO, [Vec3::X, Vec3::Y], 100);
    Ok(mesh)
}

fn rods() -> Mesh {
    let mut mesh = Mesh::default();
    for (a, b) in (0..BEADS).flat_map(|a| (0..BEADS).map(move |b| (lattice(a), lattice(b)))) {
        for [along, one, other] in
            [[Vec3::X, Vec3::Y, Vec3::Z], [Vec3::Y, Vec3::Z, Vec3::X], [Vec3::Z, Vec3::X, Vec3::Y]]
        {
            let middle = one * a + other * b;
            mesh.rod(paint([1.0; 3], 0.35), [middle - along, middle + along], 0.003, 48);
        }
    }
    mesh.vertices.iter_mut().for_each(|vertex| vertex.colour = 0.5 * bead_colour(vertex.position) + 0.1);
    mesh
}

/// A chequered colour wheel, so that each part of an image can be traced to its source, round a bright spot
/// that becomes the Einstein ring.
fn plate() -> Result<Mesh> {
    const SQUARES: f32 = 20.0;
    let picture = Texture::paint(|uv| {
        let (place, cell) = (2.0 * uv - 1.0, (uv * SQUARES).floor());
        let middle = 2.0 * (cell + 0.5) / SQUARES - 1.0;
        let shade = if (cell.x + cell.y) % 2.0 == 0.0 { 0.62 } else { 0.3 };
        let tile =
            (0.18 + 0.82 * hue(middle.to_angle() / TAU + 0.1)) * shade * (1.0 - 0.25 * middle.length());
        let seam = ((uv * SQUARES).fract() - 0.5).abs().max_element() > 0.47;
        let framed = place.abs().max_element() > 0.985;
        let ground = if framed {
            Vec3::splat(0.75)
        } else if seam {
            Vec3::splat(0.05)
        } else {
            tile
        };
        ground.lerp(Vec3::new(1.0, 0.96, 0.82), ((0.055 - place.length()) / 0.015).clamp(0.0, 1.0))
    });
    let mut mesh = Mesh::default();
    let texture = mesh.add_texture(picture)?;
    mesh.panel(Vertex { texture, ..paint([1.0; 3], 3.0) }, Vec3::ZERO, [Vec3::X, Vec3::Y], 80);
    for vertex in &mut mesh.vertices {
        vertex.glow += 30.0 * (-(vertex.position.length() / 0.025).powi(2)).exp();
    }
    Ok(mesh)
}

/// A spacecraft's body in gold foil, under a dish and between two solar wings.
fn probe() -> Result<Mesh> {
    let cells = Texture::paint(|uv| {
        let place = uv * Vec2::new(4.0, 8.0);
        let wire = ((place.fract() - 0.5).abs() - Vec2::new(0.465, 0.44)).max_element() > 0.0;
        let sheen = (place.floor().dot(Vec2::new(0.618, 0.377))).fract();
        if wire { Vec3::new(0.7, 0.75, 0.8) } else { Vec3::new(0.1, 0.22, 0.55) * (0.85 + 0.4 * sheen) }
    });
    let mut mesh = Mesh::default();
    let solar = Vertex { texture: mesh.add_texture(cells)?, ..paint([1.0; 3], 0.0) };
    let (gold, white, steel) =
        (paint([0.95, 0.48, 0.07], 0.0), paint([0.8, 0.8, 0.78], 0.0), paint([0.35, 0.37, 0.42], 0.0));
    let (x, y, z, origin) = (Vec3::X, Vec3::Y, Vec3::Z, Vec3::ZERO);

    let hull = [[-0.26, 0.0], [-0.26, 0.15], [-0.2, 0.2], [0.08, 0.2], [0.14, 0.13], [0.14, 0.0]];
    mesh.lathe(gold, origin, y, 8, &hull);
    mesh.lathe(steel, origin, y, 8, &[[-0.085, 0.2], [-0.08, 0.21], [-0.04, 0.21], [-0.035, 0.2]]);
    let bowl =
        std::array::from_fn::<_, 9, _>(|i| [0.15 + 0.11 * (i as f32 / 8.0).powi(2), 0.3 * i as f32 / 8.0]);
    mesh.lathe(white, origin, y, 32, &bowl);
    for leg in 0..3 {
        let foot = 0.26 * Vec2::from_angle(TAU * leg as f32 / 3.0);
        mesh.rod(steel, [Vec3::new(foot.x, 0.23, foot.y), 0.44 * y], 0.007, 1);
    }
    mesh.ball(gold, 0.44 * y, 0.028);
    mesh.lathe(steel, origin, y, 20, &[[-0.26, 0.035], [-0.31, 0.07], [-0.37, 0.095], [-0.43, 0.105]]);
    for (side, lamp) in [(-1.0, [1.0, 0.04, 0.02]), (1.0, [0.03, 1.0, 0.2])] {
        let root = -0.06 * y;
        mesh.rod(steel, [root, root + 0.98 * side * x], 0.012, 1);
        for panel in 0..3 {
            let middle = root + (0.39 + 0.23 * panel as f32) * side * x + 0.015 * (y + z);
            mesh.panel(solar, middle, [0.108 * x, 0.17 * y - 0.12 * z], 1);
        }
        mesh.ball(paint(lamp, 25.0), root + 0.98 * side * x, 0.02);
        mesh.ball(white, Vec3::new(0.1 * side, -0.17, 0.17), 0.06);
    }
    mesh.rod(white, [-0.1 * y, -0.2 * y - 0.75 * z], 0.008, 1);
    mesh.ball(gold, -0.2 * y - 0.75 * z, 0.035);
    Ok(mesh)
}
