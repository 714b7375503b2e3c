//! The accretion disc: its radial profile, and the foreground passes that draw it.

use std::ops::Range;

use anyhow::Result;
use glam::{DVec4, UVec2, UVec3, Vec4};

use super::meter::Meter;
use super::plate::{Plate, Sample, TilePass};
use super::scene::Variant;
use super::{Scene, Shared, fill, float_image, turbulence};
use crate::gpu::{Binding, Groups, Image, Recorder};
use crate::maths::smoothstep;
use crate::shader;
use crate::spacetime::Kerr;

/// `PROFILE_SIZE` of `shaders/gas.glsl`.
const PROFILE_SIZE: usize = 512;

pub struct Disc {
    profile: Image,
    /// The spin and rims that the profile was made for.
    profiled: Option<(f64, (f64, f64))>,
    turbulence: Image,
}

impl Disc {
    pub fn new(recorder: &mut Recorder) -> Result<Self> {
        Ok(Self {
            profile: float_image(recorder.gpu(), "disc profile", UVec2::new(PROFILE_SIZE as u32, 1), 1)?,
            profiled: None,
            turbulence: turbulence::upload(recorder)?,
        })
    }

    pub fn bindings(&self) -> [Binding<'_>; 2] {
        [Binding::Sampled(5, &self.profile), Binding::Tiled(6, &self.turbulence)]
    }

    pub fn prepare(&mut self, recorder: &mut Recorder, scene: &Scene) -> Result<()> {
        let kerr = scene.pose.station.kerr();
        if let Some(rims) = scene.disc_rims().filter(|&rims| self.profiled != Some((kerr.spin, rims))) {
            fill(recorder, &self.profile, &profile(kerr, rims))?;
            self.profiled = Some((kerr.spin, rims));
        }
        Ok(())
    }

    /// Lists which of a share of the plate's tiles hold more than sky.
    pub fn list_tiles(
        recorder: &mut Recorder,
        shared: &Shared,
        plate: &Plate,
        share: &Range<f64>,
    ) -> Result<()> {
        let variant = Variant { objects: shared.variant.objects, ..shared.variant.plain() };
        let pipeline = shared
            .pipelines
            .compute(shader!("foreground_tiles.comp"), &variant.constants(Some(&plate.view)))?;
        let own = [
            plate.binding(recorder)?,
            Binding::Buffer(0, plate.tiles.all()),
            Binding::Buffer(1, plate.foreground.all()),
        ];
        let (constants, _) = plate.tile_pass(Sample::WHOLE, share);
        recorder.dispatch(
            &pipeline,
            &shared.with(own),
            &constants,
            Groups::Count(UVec3::new(constants.tile_count.div_ceil(64), 1, 1)),
        );
        Ok(())
    }

    pub fn record(
        &self,
        recorder: &mut Recorder,
        shared: &Shared,
        plate: &Plate,
        meter: &Meter,
        objects: Option<[&Image; 2]>,
        sample: Sample,
    ) -> Result<()> {
        let variant = Variant { stars: false, polygon_filter: false, magnify_map: false, ..shared.variant };
        let pipeline =
            shared.pipelines.compute(shader!("foreground.comp"), &variant.constants(Some(&plate.view)))?;
        let [object_colour, object_depth] = objects.unwrap_or([&self.profile; 2]);
        let own = [
            plate.binding(recorder)?,
            Binding::Storage(0, &plate.light),
            Binding::Buffer(1, plate.foreground.all()),
            Binding::Buffer(2, meter.exposure.all()),
            Binding::Fetched(7, object_colour),
            Binding::Fetched(8, object_depth),
        ];
        let constants = TilePass { sample, first_tile: 0, tile_count: 0 };
        recorder.dispatch(
            &pipeline,
            &shared.with(own),
            &constants,
            Groups::Indirect(plate.foreground.clone()),
        );
        Ok(())
    }
}

/// The `disc_profile` texture of `shaders/gas.glsl`.
///
/// The temperature is a thin disc's. The optical depth is a choice: dense where the gas is bright, and
/// thinning where it cools, because a dim rim that hid the stars would read as a black plate.
fn profile(kerr: Kerr, (inner, outer): (f64, f64)) -> Vec<Vec4> {
    let shares = (0..PROFILE_SIZE).map(|i| i as f64 / (PROFILE_SIZE - 1) as f64);
    let fluxes: Vec<f64> =
        shares.clone().map(|t| kerr.disc_flux(inner, inner * (outer / inner).powf(t))).collect();
    let peak = fluxes.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let texel = |(t, flux): (f64, f64)| {
        let thinning = smoothstep(0.45, 1.0, t);
        let depth =
            40.0 * smoothstep(0.0, 0.08, t).powi(2) * (-5.0 * thinning).exp() * smoothstep(1.0, 0.9, t);
        DVec4::new(0.25 * (flux / peak).max(1e-3).ln(), depth, 0.3 + 0.9 * thinning, thinning).as_vec4()
    };
    shares.zip(fluxes).map(texel).collect()
}
