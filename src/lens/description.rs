//! What a lens says about itself. It is plain data, so that the settings can ask without knowing Vulkan.

use std::ffi::CStr;

use glam::Vec4;

use crate::spacetime::Station;
use crate::spirv::Shader;

/// What a lens can do, and what the renderer must do for it.
pub struct LensSpec {
    /// Its name on the operator's panel. None keeps it off the panel.
    pub panel_label: Option<&'static str>,
    /// Whether there is gravity at all. Without it there is no shadow, disc or aberration either.
    pub bends_light: bool,
    /// Whether it heeds `hole.spin`. If not, the hole is still.
    pub has_spin: bool,
    /// Whether it follows true geodesics, so that the tracer gives the same answers.
    pub is_exact: bool,
    /// Whether objects, which are always projected along true geodesics, match its picture.
    pub shows_objects: bool,
    pub lookup: Lookup,
    pub grids: GridUse,
    pub weak_field_share: WeakFieldShare,
    /// The pass that fills the atlas, for a lens that does not blend it from grids.
    pub atlas_pass: Option<AtlasStage>,
    /// Loads or builds the tables that it needs, which can take a second. Called off the frame thread.
    pub load_tables: Option<fn()>,
}

/// Where shaders get a ray's answer: the `LENS_` constants of `shaders/common/scene.glsl`, in order.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Lookup {
    /// From the atlas.
    #[default]
    Atlas,
    /// From a geodesic integrated for each pixel, which is slow.
    Direct,
    /// From a straight line.
    None,
    /// From one row of rays, with a far sky inside the edge. The world chooses these two, and no lens does.
    Wormhole,
    /// The same, with a surface.
    Star,
}

impl Lookup {
    pub fn is_spherical(self) -> bool {
        matches!(self, Self::Wormhole | Self::Star)
    }
}

/// When a lens needs traced grids blended into the atlas.
#[derive(Clone, Copy, PartialEq)]
pub enum GridUse {
    Always,
    /// Only for the passes that read the atlas under every lens: the star search, the disc's tile list and
    /// light meter, and the map's magnification.
    ForOtherPasses,
    Never,
}

/// How much of the picture the weak-field approximation draws.
#[derive(Clone, Copy, PartialEq)]
pub enum WeakFieldShare {
    Nothing,
    /// The share that `lens.wipe` gives, for comparison with this lens.
    Wipe,
    Everything,
}

/// What the atlas is to be filled for. It is filled again only when this changes.
#[derive(Clone, Copy, PartialEq)]
pub struct AtlasRequest {
    /// The camera's station, mirrored to above the equator.
    pub station: Station,
    /// 1 for the sky alone, or one more for each crossing of the disc's plane.
    pub layers: usize,
    /// The radius of the disc's outer rim.
    pub disc_outer: f64,
    /// The setting `lens.blend_distance`.
    pub blend_distance: f64,
}

/// A lens's own shader, and how to run it.
#[derive(Clone, Copy)]
pub struct AtlasStage {
    pub shader: Shader,
    pub describe: fn(&AtlasRequest) -> AtlasPass,
}

/// A compute pass over the atlas's texels, in groups of 8 by 8.
///
/// The shader is given `SceneBlock`, `chart` and `atlas`.
pub struct AtlasPass {
    /// Its name in the list of pass times.
    pub name: &'static CStr,
    /// Its push constants, after the number of layers.
    pub constants: [f32; 2],
    /// Its block `Tables`, which is uploaded once.
    pub table: Option<&'static [Vec4]>,
    /// Its block `Starts`, which is uploaded for each run.
    pub starts: Vec<u8>,
}
