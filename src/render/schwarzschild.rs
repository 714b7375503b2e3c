//! The `schwarzschild` lens: it fills the atlas from tables, with no tracing.

use anyhow::Result;
use bytemuck::{Pod, Zeroable};
use glam::UVec2;

use super::texel_groups;
use crate::gpu::{Binding, Buffer, Pipelines, Recorder};
use crate::grid::chart::{ROWS, Spoke};
use crate::shader;
use crate::spacetime::{Ray, Shadow, Station};
use crate::tables::{LensRay, LensTables};

/// The push constants of `shaders/schwarzschild.comp`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Constants {
    least_u: f32,
    layers: u32,
}

/// What to fill an atlas with.
pub struct Order {
    pub station: Station,
    /// The disc's outer rim.
    pub outer: f64,
    pub extent: UVec2,
    pub layers: usize,
}

#[derive(Default)]
pub struct Schwarzschild {
    /// Uploaded when the lens is first used.
    tables: Option<Buffer>,
}

impl Schwarzschild {
    /// Fills the atlas. The two bindings are the scene's block and the atlas as storage.
    pub fn fill(
        &mut self,
        recorder: &mut Recorder,
        pipelines: &Pipelines,
        [scene, atlas]: [Binding; 2],
        Order { station, outer, extent, layers }: Order,
    ) -> Result<()> {
        let tables = match &self.tables {
            Some(tables) => tables,
            None => self.tables.insert(recorder.upload("schwarzschild tables", &LensTables::get().texels)?),
        };
        let station = Station { spin: 0.0, ..station };
        let (spoke, launch) = (Spoke::new(&Shadow::new(station), 0), Ray::fan(station));
        let starts: [LensRay; ROWS] = std::array::from_fn(|row| {
            let (look, fate) = spoke.look(row);
            LensRay::new(&launch(look, fate))
        });
        let bindings =
            [scene, atlas, Binding::Buffer(0, tables.all()), Binding::Buffer(1, recorder.stage(&starts)?)];
        let pipeline = pipelines.compute(shader!("schwarzschild.comp"), &[])?;
        recorder.pass(c"schwarzschild");
        let constants = Constants { least_u: (0.7 / outer) as f32, layers: layers as u32 };
        recorder.dispatch(&pipeline, &bindings, &constants, texel_groups(extent));
        Ok(())
    }
}
