//! The atlas: a lens's answers at every texel of the chart, filled once a frame and shared by all views.

use std::collections::hash_map::{Entry, HashMap};
use std::f64::consts::TAU;

use anyhow::{Context, Result};
use glam::{DVec2, IVec2, UVec2, Vec2, Vec4};

use super::images::{fill, float_image};
use super::rows_in_use::{RowExtremes, RowsInUse};
use super::scene_block::SceneBlock;
use super::{Scene, grid_reach};
use crate::gpu::{Binding, Buffer, Groups, Image, PipelineRecipe, Recorder, Rect, bind};
use crate::grid::chart::{self, COLUMNS, HALF, OUTER_ROWS, ROWS};
use crate::grid::{self, CROSSINGS, Grid, GridCache, GridWeights, MOST_BLENDED, Node};
use crate::lens::{AtlasRequest, AtlasStage, LensModel, Lookup, WeakFieldShare, weak_field};
use crate::maths::smoothstep;
use crate::shader;
use crate::spacetime::{Reach, Shadow, Station, Winding};
use crate::spirv::glsl::{Blending, Expansion};

/// How many expanded grids are kept at first: all that a blend takes at a round spin. Most take fewer, and the rest
/// save expanding a grid again whenever the camera wavers across the border of a cell.
const FIRST_SLOTS: usize = 6;
const SIZE: UVec2 = UVec2::new(COLUMNS as u32, ROWS as u32);
const EXPAND: PipelineRecipe = PipelineRecipe::plain(shader!("expand.comp"));

/// All that the atlas depends on.
#[derive(Clone, Copy, PartialEq)]
struct Contents {
    model: LensModel,
    request: AtlasRequest,
    reach: Option<Reach>,
    /// The share of the chart's columns that the weak-field lens takes.
    wipe: f64,
}

impl Contents {
    fn of(scene: &Scene) -> Self {
        let settings = scene.settings;
        let request = AtlasRequest {
            station: scene.pose.station.northern(),
            layers: if settings.disc.enabled { 1 + CROSSINGS } else { 1 },
            disc_outer: settings.disc.outer,
            blend_distance: settings.lens.blend_distance,
        };
        let wipe = match settings.lens.model.lens().weak_field_share {
            WeakFieldShare::Nothing => 0.0,
            WeakFieldShare::Wipe => settings.lens.wipe,
            WeakFieldShare::Everything => 1.0,
        };
        Self { model: settings.lens.model, request, reach: grid_reach(settings), wipe }
    }

    /// The lenses' own passes, in order.
    fn lens_stages(self) -> impl Iterator<Item = AtlasStage> {
        self.model.lens().atlas_pass.into_iter().chain((self.wipe > 0.0).then_some(weak_field::STAGE))
    }
}

fn blend_recipe(grids: usize) -> PipelineRecipe {
    PipelineRecipe::specialised(shader!("blend.comp"), &[grids as u32])
}

/// The pipelines that filling the atlas may take, wherever the camera is.
pub fn recipes(scene: &Scene) -> impl Iterator<Item = PipelineRecipe> {
    let lenses = Contents::of(scene).lens_stages().map(|stage| PipelineRecipe::plain(stage.shader));
    lenses.chain([EXPAND]).chain((1..=MOST_BLENDED).map(blend_recipe))
}

/// A grid's spline, evaluated at every texel.
struct Slot {
    image: Image,
    holds: Option<(Node, Reach)>,
    extremes: RowExtremes,
    used_at: u64,
}

impl Slot {
    fn new(recorder: &Recorder) -> Result<Self> {
        Ok(Self {
            image: float_image(recorder.gpu(), "expanded grid", SIZE, 1 + CROSSINGS)?,
            holds: None,
            extremes: RowExtremes::default(),
            used_at: 0,
        })
    }
}

pub struct Atlas {
    chart: Image,
    image: Image,
    filled: Option<Contents>,
    /// The rows of `image` that hold what `filled` says.
    rows_in_use: RowsInUse,
    slots: Vec<Slot>,
    /// Counts blends, to tell which slot was used longest ago.
    clock: u64,
    /// The tables of the lenses used so far, by their shader's name.
    lens_tables: HashMap<&'static str, Buffer>,
}

impl Atlas {
    pub fn new(recorder: &mut Recorder) -> Result<Self> {
        let gpu = recorder.gpu();
        let image = float_image(gpu, "atlas", SIZE, 1 + CROSSINGS)?;
        // With no disc the inner rows are never filled, but a filter can touch the first of them.
        recorder.clear(&image);
        Ok(Self {
            chart: float_image(gpu, "chart", SIZE.with_y(1), 1)?,
            image,
            filled: None,
            rows_in_use: RowsInUse::ALL,
            slots: (0..FIRST_SLOTS).map(|_| Slot::new(recorder)).collect::<Result<_>>()?,
            clock: 0,
            lens_tables: HashMap::new(),
        })
    }

    pub fn bindings(&self) -> [Binding; 2] {
        [bind::chart(&self.chart), bind::atlas(&self.image)]
    }

    pub fn rows_in_use(&self) -> RowsInUse {
        self.rows_in_use
    }

    /// Brings the atlas to the scene's station. An orbit at a steady radius and inclination costs nothing.
    pub fn fill(
        &mut self,
        recorder: &mut Recorder,
        scene: &Scene,
        block: &SceneBlock,
        grids: &GridCache,
    ) -> Result<()> {
        let contents = Contents::of(scene);
        let Contents { model, request, reach, wipe } = contents;
        if scene.lookup() == Lookup::None || scene.spherical.is_some() || self.filled == Some(contents) {
            return Ok(());
        }
        (self.filled, self.rows_in_use) = (None, RowsInUse::ALL);
        fill(recorder, &self.chart, &chart_texels(request.station, wipe))?;
        if let Some(reach) = reach {
            let slots = self.hold_grids(recorder, request.station, reach, grids)?;
            // Another lens's rays end elsewhere.
            if wipe == 0.0 && model.lens().atlas_pass.is_none() {
                let extremes = slots.iter().map(|&slot| &self.slots[slot].extremes);
                self.rows_in_use = RowsInUse::of(extremes, block.outer_u, block.last_u);
            }
            self.blend(recorder, request.station, grid::layers(reach), &slots)?;
        }
        for stage in contents.lens_stages() {
            self.run_lens_stage(recorder, block, stage, &request)?;
        }
        self.filled = Some(contents);
        Ok(())
    }

    fn run_lens_stage(
        &mut self,
        recorder: &mut Recorder,
        block: &SceneBlock,
        stage: AtlasStage,
        request: &AtlasRequest,
    ) -> Result<()> {
        let pass = (stage.describe)(request);
        let mut bindings = Vec::from(self.bindings());
        bindings.extend([
            bind::scene_block(recorder.stage(&[*block])?),
            bind::starts(recorder.stage(&pass.starts)?),
        ]);
        if let Some(table) = pass.table {
            let uploaded = match self.lens_tables.entry(stage.shader.name) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => entry.insert(recorder.upload("lens table", table)?),
            };
            bindings.push(bind::tables(&*uploaded));
        }
        let [first, second] = pass.constants.map(f32::to_bits);
        let (constants, groups) =
            ([request.layers as u32, first, second], Groups::for_texels(extent(request.layers)));
        recorder.pass(pass.name);
        recorder.dispatch(&PipelineRecipe::plain(stage.shader), &bindings, &constants, groups)
    }

    /// The slot of each grid around the camera. Those that no slot holds yet are expanded.
    fn hold_grids(
        &mut self,
        recorder: &mut Recorder,
        station: Station,
        reach: Reach,
        grids: &GridCache,
    ) -> Result<Vec<usize>> {
        let blend = GridWeights::at(station);
        while self.slots.len() < blend.parts().len() {
            self.slots.push(Slot::new(recorder)?);
        }
        self.clock += 1;
        for slot in
            self.slots.iter_mut().filter(|slot| blend.nodes().any(|node| slot.holds == Some((node, reach))))
        {
            slot.used_at = self.clock;
        }
        let mut slots = Vec::new();
        for node in blend.nodes() {
            let held = self.slots.iter().position(|slot| slot.holds == Some((node, reach)));
            let slot = held
                .or_else(|| (0..self.slots.len()).min_by_key(|&slot| self.slots[slot].used_at))
                .unwrap_or_default();
            if held.is_none() {
                let grid =
                    grids.get(node, reach).context("a frame was drawn before its grids were traced")?;
                self.expand(recorder, grid, &self.slots[slot].image)?;
                (self.slots[slot].holds, self.slots[slot].used_at) = (Some((node, reach)), self.clock);
                self.slots[slot].extremes = RowExtremes::of(grid);
            }
            slots.push(slot);
        }
        Ok(slots)
    }

    /// Mixes the grids in these `slots` into the rows in use of the atlas's first `layers`.
    fn blend(&self, recorder: &mut Recorder, station: Station, layers: usize, slots: &[usize]) -> Result<()> {
        let blend = GridWeights::at(station);
        let (mut weights, nearby) = ([Vec2::ZERO; MOST_BLENDED], blend.for_nearby_gas(station));
        for (part, &(_, weight)) in blend.parts().iter().enumerate() {
            weights[part] = Vec2::new(weight, nearby[part]);
        }
        let first = [bind::grid_0, bind::grid_1, bind::grid_2, bind::grid_3];
        let names = first.into_iter().chain([bind::grid_4, bind::grid_5, bind::grid_6, bind::grid_7]);
        let grids = names.zip(slots.iter().cycle()).map(|(name, &slot)| name(&self.slots[slot].image));
        let (recipe, bindings) = (blend_recipe(slots.len()), Vec::from_iter(grids.chain(self.bindings())));
        let winding = winding_left_by(blend, station);
        // Nothing shows the sky's inner rows.
        let crossings =
            (1..layers).flat_map(|layer| self.rows_in_use.filled(layer - 1).map(|rows| (layer, rows)));
        recorder.pass(c"blend");
        for (layer, rows) in [(0, 0..OUTER_ROWS as u32)].into_iter().chain(crossings) {
            let constants = Blending { weights, winding, layer: layer as i32, first_row: rows.start as i32 };
            let groups = Groups::for_texels(SIZE.with_y(rows.len() as u32));
            recorder.dispatch(&recipe, &bindings, &constants, groups)?;
        }
        Ok(())
    }

    /// Evaluates a grid's spline at every texel of `target`: first along its rows, then down the columns.
    ///
    /// `target` first holds the knots, and the atlas, which is about to be filled anew, holds the rows between the runs.
    fn expand(&self, recorder: &mut Recorder, grid: &Grid, target: &Image) -> Result<()> {
        let layers = grid.layers();
        let traced = UVec2::new(grid.columns.knots().len() as u32, grid.rows.knots().len() as u32);
        let planes: Vec<Vec4> =
            (0..layers).flat_map(|layer| grid.values[layer..].iter().step_by(layers).copied()).collect();
        recorder.pass(c"expand");
        recorder.write_image(target, 0, Rect::whole(traced), &planes)?;
        let runs = [
            (&grid.columns, IVec2::X, SIZE.with_y(traced.y), target, &self.image),
            (&grid.rows, IVec2::Y, extent(layers), &self.image, target),
        ];
        for (knots, axis, size, from, to) in runs {
            let stencils = bind::stencils(recorder.stage(&knots.stencils())?);
            let (constants, groups) = (
                Expansion { axis, size: size.as_ivec2(), layers: layers as i32, ..Default::default() },
                Groups::for_texels(size),
            );
            recorder.pass(c"expand");
            recorder.dispatch(
                &EXPAND,
                &[stencils, bind::knots(from), bind::texels(to)],
                &constants,
                groups,
            )?;
        }
        Ok(())
    }
}

/// What must be added to a blended dark ray's azimuth and delay.
///
/// The crossings of a ray that runs down to the horizon hold minus the [`Winding`] at the camera. That is far from
/// linear in the radius and the spin, and an error in it turns the gas just under the camera. It has a closed form,
/// so the blend of the grids' windings is exchanged for the camera's own. Inside the gas's rim, the rays that meet
/// gas run outward and hold no such term, so the correction fades out there.
fn winding_left_by(blend: GridWeights, camera: Station) -> Vec2 {
    let at = |station: Station| DVec2::from(Winding::new(station.kerr()).at(station.radius.recip()));
    let own = at(camera);
    let error: DVec2 =
        blend.parts().iter().map(|(node, weight)| f64::from(*weight) * (at(node.station()) - own)).sum();
    let rim = camera.kerr().innermost_stable_orbit();
    let inside_rim = 0.5 * (rim + Winding::new(camera.kerr()).last_u.recip());
    (error * smoothstep(inside_rim, rim, camera.radius)).as_vec2()
}

/// The texels in use. Only the disc is seen inside the shadow's edge.
fn extent(layers: usize) -> UVec2 {
    if layers > 1 { SIZE } else { SIZE.with_y(OUTER_ROWS as u32) }
}

/// The `chart` texture of `shaders/atlas/chart.glsl`. The edge is the exact one at this station, never a blend.
fn chart_texels(station: Station, wipe: f64) -> Vec<Vec4> {
    let (edges, shares) = (chart::edges(&Shadow::new(station)), chart::shares());
    let weak_edge = weak_field::shadow_edge(station);
    let texel = |column: usize| {
        let clockwise_from_top = || (0.25 - chart::around(column).to_angle() / TAU).rem_euclid(1.0);
        let weak = wipe > 0.0 && clockwise_from_top() <= wipe;
        let (edge, softness) = if weak {
            (weak_edge, weak_field::SHADOW_SOFTNESS * weak_edge)
        } else {
            (edges[column % HALF], 0.0)
        };
        Vec4::new(edge as f32, softness as f32, shares[column.min(ROWS - 1)] as f32, 0.0)
    };
    (0..COLUMNS).map(texel).collect()
}
