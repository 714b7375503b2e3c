//! The objects, beacons and trails of a frame, as `shaders/traced/source.glsl` reads them.

use glam::{DMat3, DMat4, DVec3, Vec3};

use crate::objects::{self, Body, MOST_BEACONS, Movers};
use crate::render::Scene;
use crate::spacetime::{self, Pose, Worldline};
use crate::spirv::glsl::{Milestone, Source};

/// As in `shaders/traced/draw_trails.comp`.
const TRAIL_POINTS: u32 = 32;
pub const MOST_TRAIL_POINTS: usize = MOST_BEACONS * TRAIL_POINTS as usize;
/// The time from one point of a trail to the next.
const TRAIL_STEP: f32 = 1.0;
/// A trail's width and light, as shares of its beacon's.
const TRAIL_WIDTH: f32 = 0.35;
const TRAIL_LIGHT: f32 = 0.35;
/// A beacon's light between flashes, as a multiple of a white sprite's.
const BEACON_LIGHT: f32 = 0.8;

/// The values of [`Source::kind`].
const STILL: u32 = 0;
const ORBITING: u32 = 1;
const FALLING: u32 = 2;
const BEACON: u32 = 3;
const TRAIL: u32 = 4;

/// The meshes' sources, then the sprites' and the beacons', and then the trails'.
pub struct Sources {
    pub list: Vec<Source>,
    pub milestones: Vec<Milestone>,
    pub first_sprite: usize,
    pub first_trail: usize,
    pub beacon_count: usize,
    camera: Pose,
    local_from_hole: DMat3,
}

impl Sources {
    /// The objects are left out unless their meshes are loaded, as `has_objects` says.
    pub fn of(scene: &Scene, movers: &Movers, has_objects: bool) -> Self {
        let (settings, camera) = (scene.settings, scene.pose);
        let local_from_hole = camera.station.axes(camera.azimuth).transpose();
        let (list, milestones) = Default::default();
        let mut sources = Self {
            list,
            milestones,
            first_sprite: 0,
            first_trail: 0,
            beacon_count: 0,
            camera,
            local_from_hole,
        };
        for solid in [true, false] {
            sources.first_sprite = sources.list.len();
            let bodies = objects::bodies(settings).enumerate().filter(|(_, body)| body.solid == solid);
            for (index, body) in bodies.take_while(|_| has_objects) {
                sources.add_body(&body, movers.path_of(index));
            }
        }
        let first_beacon = sources.list.len();
        for beacon in movers.beacons().iter().filter(|_| settings.shows_beacons()) {
            let (colour, size) = (Vec3::splat(BEACON_LIGHT), settings.beacons.size as f32);
            sources.add_moving(
                Source { colour, size, kind: BEACON, ..Source::default() },
                &beacon.path,
                if settings.access.calm { f64::MAX } else { beacon.period },
            );
        }
        sources.first_trail = sources.list.len();
        sources.beacon_count = sources.first_trail - first_beacon;
        for index in (first_beacon..sources.first_trail).filter(|_| settings.beacons.trails) {
            let beacon = sources.list[index];
            let (colour, size) = (TRAIL_LIGHT * beacon.colour, TRAIL_WIDTH * beacon.size);
            let point =
                |point: u32| Source { colour, size, kind: TRAIL, lag: TRAIL_STEP * point as f32, ..beacon };
            sources.list.extend((0..TRAIL_POINTS).map(point));
        }
        sources
    }

    fn add_body(&mut self, body: &Body, path: Option<&Worldline>) {
        let outward = body.position.normalize_or(DVec3::X);
        let (kind, from_hole) = match path {
            None => (STILL, self.local_from_hole),
            Some(_) if body.orbits => {
                let across = body.spin().normalize();
                (ORBITING, DMat3::from_cols(outward, across.cross(outward), across).transpose())
            }
            Some(_) => (FALLING, self.local_from_hole),
        };
        let orientation = DMat4::from_mat3(from_hole * DMat3::from_quat(body.orientation));
        let (colour, size) = (body.colour.as_vec3(), body.size as f32);
        let source = Source { orientation: orientation.as_mat4(), colour, size, kind, ..Source::default() };
        if let Some(path) = path {
            return self.add_moving(source, path, 1.0);
        }
        // A large mesh may have its centre inside the hole. That is moved out, and its vertices back as far.
        let (horizon, radius) = (self.camera.station.kerr().outer_horizon(), body.position.length());
        let (height, outward) = ((radius - horizon).max(1e-3), self.local_from_hole * outward);
        let back = DMat4::from_translation(outward * (radius - horizon - height));
        let (orientation, first) = ((back * orientation).as_mat4(), self.milestones.len() as u32);
        self.list.push(Source { orientation, first, count: 1, ..source });
        let place = outward.extend(height.ln()).as_vec4();
        self.milestones.push(Milestone { place, presence: 1.0, ..Milestone::default() });
    }

    /// `period` is the proper time from one flash to the next. An endless one gives a steady light.
    fn add_moving(&mut self, source: Source, path: &Worldline, period: f64) {
        let (first, advanced_time) = (self.milestones.len(), self.camera.advanced_time());
        // Times are counted from the present, since a float could not hold those of a whole day.
        let mut earlier_flashes = None;
        for point in path.in_sight(&self.camera) {
            let flashes = point.proper_time / period;
            self.milestones.push(Milestone {
                flashes: (flashes - *earlier_flashes.get_or_insert(flashes.floor())) as f32,
                ..shader_milestone(point, self.local_from_hole, advanced_time)
            });
        }
        self.list.push(Source {
            first: first as u32,
            count: (self.milestones.len() - first) as u32,
            ..source
        });
    }
}

/// A point of a path as the shaders read it: after this `turn`, timed from `start`, and with no flashes.
pub(super) fn shader_milestone(point: &spacetime::Milestone, turn: DMat3, start: f64) -> Milestone {
    Milestone {
        place: (turn * point.direction).extend(point.ln_height).as_vec4(),
        rates: (turn * point.turning).extend(point.rising).as_vec4(),
        time: (point.time - start) as f32,
        flashes: 0.0,
        ln_clock_rate: point.clock_rate.ln() as f32,
        presence: point.presence as f32,
    }
}
