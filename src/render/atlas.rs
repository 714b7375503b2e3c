//! The atlas: a lens's answers at every texel of the chart, filled once a frame and shared by all views.

use std::f64::consts::{PI, TAU};

use anyhow::{Context, Result};
use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec4};

use super::scene::SceneBlock;
use super::schwarzschild::{Order, Schwarzschild};
use super::{Scene, fill, float_image, grid_reach, texel_groups};
use crate::gpu::{Binding, Groups, Image, Pipelines, Recorder, Rect};
use crate::grid::chart::{self, COLUMNS, HALF, OUTER_ROWS, ROWS};
use crate::grid::{self, Blend, CROSSINGS, Grid, Node, Supply};
use crate::settings::LensModel;
use crate::shader;
use crate::spacetime::{Reach, Shadow, Station, Velocity};

/// A blend takes four grids at most; one more lets a wavering camera cross a border for free.
const SLOTS: usize = 5;
const SIZE: UVec2 = UVec2::new(COLUMNS as u32, ROWS as u32);
/// The weak-field shadow fades out over this share of its radius.
const WEAK_FIELD_SOFTNESS: f64 = 0.25;

/// All that the atlas depends on.
#[derive(Clone, Copy, PartialEq)]
struct Recipe {
    station: Station,
    model: LensModel,
    reach: Option<Reach>,
    layers: usize,
    wipe: f64,
    blend_distance: f64,
    /// The disc's outer rim, under the lens that reads tables.
    tabled: Option<f64>,
}

/// A grid's spline, evaluated at every texel.
struct Slot {
    image: Image,
    holds: Option<(Node, Reach)>,
    used_at: u64,
}

pub struct Atlas {
    chart: Image,
    image: Image,
    filled: Option<Recipe>,
    slots: Vec<Slot>,
    /// A grid as traced, and the same with whole rows.
    knots: Image,
    rows: Image,
    clock: u64,
    schwarzschild: Schwarzschild,
}

/// The push constants of `shaders/expand.comp`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Expansion {
    axis: UVec2,
    size: UVec2,
    layers: u32,
}

/// The push constants of `shaders/weak_field.comp`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct WeakField {
    aberration: f32,
    blend_distance: f32,
    layers: u32,
}

impl Atlas {
    pub fn new(recorder: &mut Recorder) -> Result<Self> {
        let gpu = recorder.gpu();
        let layered = |name| float_image(gpu, name, SIZE, 1 + CROSSINGS);
        let slot = |_| Ok(Slot { image: layered("expanded grid")?, holds: None, used_at: 0 });
        let image = layered("atlas")?;
        // With no disc the inner rows are never filled, but a filter can touch the first of them.
        recorder.clear(&image);
        Ok(Self {
            chart: float_image(gpu, "chart", SIZE.with_y(1), 1)?,
            image,
            filled: None,
            slots: (0..SLOTS).map(slot).collect::<Result<_>>()?,
            knots: layered("grid knots")?,
            rows: layered("grid rows")?,
            clock: 0,
            schwarzschild: Schwarzschild::default(),
        })
    }

    pub fn bindings(&self) -> [Binding<'_>; 2] {
        [Binding::Sampled(0, &self.chart), Binding::Sampled(1, &self.image)]
    }

    /// Brings the atlas to the scene's station. An orbit at a steady radius and inclination costs nothing.
    pub fn fill(
        &mut self,
        recorder: &mut Recorder,
        pipelines: &Pipelines,
        scene: &Scene,
        block: &SceneBlock,
        supply: &Supply,
    ) -> Result<()> {
        let (settings, station) = (scene.settings, scene.pose.station.northern());
        let (model, reach) = (settings.lens.model, grid_reach(settings));
        let wipe = match model {
            LensModel::WeakField => 1.0,
            LensModel::Kerr | LensModel::Schwarzschild => settings.lens.wipe,
            LensModel::Direct | LensModel::None => 0.0,
        };
        let layers = if settings.disc.enabled { 1 + CROSSINGS } else { 1 };
        let tabled = (model == LensModel::Schwarzschild).then_some(settings.disc.outer);
        let recipe = Recipe {
            station,
            model,
            reach,
            layers,
            wipe,
            tabled,
            blend_distance: settings.lens.blend_distance,
        };
        if model == LensModel::None || self.filled == Some(recipe) {
            return Ok(());
        }
        self.filled = None;

        let aberration = Velocity::hover(station).map_or(f64::MAX, |hover| hover.rapidity).min(3.0).exp();
        fill(recorder, &self.chart, &chart_texels(station, wipe, aberration))?;
        if let Some(reach) = reach {
            self.blend(recorder, pipelines, Blend::at(station), reach, supply)?;
        }
        if let Some(outer) = tabled {
            let bindings = [recorder.uniform(0, block)?, Binding::Storage(0, &self.image)];
            let order = Order { station, outer, extent: extent(layers), layers };
            self.schwarzschild.fill(recorder, pipelines, bindings, order)?;
        }
        if wipe > 0.0 {
            let constants = WeakField {
                aberration: aberration as f32,
                blend_distance: recipe.blend_distance as f32,
                layers: layers as u32,
            };
            let bindings = [
                recorder.uniform(0, block)?,
                Binding::Sampled(0, &self.chart),
                Binding::Storage(0, &self.image),
            ];
            let pipeline = pipelines.compute(shader!("weak_field.comp"), &[])?;
            recorder.pass(c"weak field");
            recorder.dispatch(&pipeline, &bindings, &constants, texel_groups(extent(layers)));
        }
        self.filled = Some(recipe);
        Ok(())
    }

    fn blend(
        &mut self,
        recorder: &mut Recorder,
        pipelines: &Pipelines,
        blend: Blend,
        reach: Reach,
        supply: &Supply,
    ) -> Result<()> {
        self.clock += 1;
        for slot in
            self.slots.iter_mut().filter(|slot| blend.nodes().any(|node| slot.holds == Some((node, reach))))
        {
            slot.used_at = self.clock;
        }
        let (mut weights, mut slots) = (Vec4::ZERO, [0; 4]);
        for (part, &(node, weight)) in blend.parts().iter().enumerate() {
            let held = self.slots.iter().position(|slot| slot.holds == Some((node, reach)));
            let slot =
                held.or_else(|| (0..SLOTS).min_by_key(|&slot| self.slots[slot].used_at)).unwrap_or_default();
            if held.is_none() {
                let grid =
                    supply.get(node, reach).context("a frame was drawn before its grids were traced")?;
                self.expand(recorder, pipelines, grid, &self.slots[slot].image)?;
                (self.slots[slot].holds, self.slots[slot].used_at) = (Some((node, reach)), self.clock);
            }
            (weights[part], slots[part]) = (weight, slot);
        }

        let mut bindings = vec![Binding::Storage(0, &self.image)];
        bindings.extend(
            slots.into_iter().zip(0..).map(|(slot, index)| Binding::Sampled(index, &self.slots[slot].image)),
        );
        let (pipeline, layers) =
            (pipelines.compute(shader!("blend.comp"), &[blend.parts().len() as u32])?, grid::layers(reach));
        recorder.pass(c"blend");
        recorder.dispatch(
            &pipeline,
            &bindings,
            &weights,
            Groups::Count((extent(layers) / 8).extend(layers as u32)),
        );
        Ok(())
    }

    fn expand(
        &self,
        recorder: &mut Recorder,
        pipelines: &Pipelines,
        grid: &Grid,
        target: &Image,
    ) -> Result<()> {
        let (layers, pipeline) = (grid.layers(), pipelines.compute(shader!("expand.comp"), &[])?);
        let traced = UVec2::new(grid.columns.knots().len() as u32, grid.rows.knots().len() as u32);
        let planes: Vec<Vec4> =
            (0..layers).flat_map(|layer| grid.values[layer..].iter().step_by(layers).copied()).collect();
        recorder.pass(c"expand");
        recorder.write_image(&self.knots, 0, Rect::whole(traced), &planes)?;
        let runs = [
            (&grid.columns, UVec2::X, SIZE.with_y(traced.y), &self.knots, &self.rows),
            (&grid.rows, UVec2::Y, extent(layers), &self.rows, target),
        ];
        for (knots, axis, size, from, to) in runs {
            let bindings = [
                Binding::Buffer(0, recorder.stage(&knots.stencils())?),
                Binding::Sampled(0, from),
                Binding::Storage(0, to),
            ];
            recorder.pass(c"expand");
            recorder.dispatch(
                &pipeline,
                &bindings,
                &Expansion { axis, size, layers: layers as u32 },
                texel_groups(size),
            );
        }
        Ok(())
    }
}

/// The texels in use. Only the disc is seen inside the shadow's edge.
fn extent(layers: usize) -> UVec2 {
    if layers > 1 { SIZE } else { SIZE.with_y(OUTER_ROWS as u32) }
}

/// The `chart` texture of `shaders/chart.glsl`. The edge is the exact one at this station, never a blend.
fn chart_texels(station: Station, wipe: f64, aberration: f64) -> Vec<Vec4> {
    let (edges, shares) = (chart::edges(&Shadow::new(station)), chart::shares());
    // The weak-field lens goes dark where it would bend light by more than a right angle.
    let weak_edge = chart::altitude(4.0 / (PI * station.radius * aberration));
    let texel = |column: usize| {
        let clockwise_from_top = || (0.25 - chart::around(column).to_angle() / TAU).rem_euclid(1.0);
        let weak = wipe > 0.0 && clockwise_from_top() <= wipe;
        let (edge, softness) =
            if weak { (weak_edge, WEAK_FIELD_SOFTNESS * weak_edge) } else { (edges[column % HALF], 0.0) };
        Vec4::new(edge as f32, softness as f32, shares[column.min(ROWS - 1)] as f32, 0.0)
    };
    (0..COLUMNS).map(texel).collect()
}
