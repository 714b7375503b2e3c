//! The lenses: the ways of working out what a gaze meets. The rest of the program asks a [`LensSpec`] what it can do,
//! and never which one it is. A lens that fills the atlas itself has a file here, and a shader in `shaders/lens/`.

mod description;
mod schwarzschild;
pub mod weak_field;

pub use description::{AtlasRequest, AtlasStage, GridUse, LensSpec, Lookup, WeakFieldShare};
use serde::{Deserialize, Serialize};

use crate::tables::LENS_TABLES;

/// The choices of the setting `lens.model`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum LensModel {
    Kerr,
    Schwarzschild,
    WeakField,
    Direct,
    None,
}

impl LensModel {
    pub const ALL: &[Self] = &[Self::Kerr, Self::Schwarzschild, Self::WeakField, Self::Direct, Self::None];

    /// What this lens can do, and how it does it.
    pub fn lens(self) -> &'static LensSpec {
        match self {
            Self::Kerr => &KERR,
            Self::Schwarzschild => &SCHWARZSCHILD,
            Self::WeakField => &WEAK_FIELD,
            Self::Direct => &DIRECT,
            Self::None => &NONE,
        }
    }
}

/// A spinning hole, from grids that the tracer makes and the renderer blends.
const KERR: LensSpec = LensSpec {
    panel_label: Some("Spinning hole"),
    bends_light: true,
    has_spin: true,
    is_exact: true,
    shows_objects: true,
    lookup: Lookup::Atlas,
    grids: GridUse::Always,
    weak_field_share: WeakFieldShare::Wipe,
    atlas_pass: None,
    load_tables: None,
};

const SCHWARZSCHILD: LensSpec = LensSpec {
    panel_label: Some("Still hole"),
    has_spin: false,
    grids: GridUse::Never,
    atlas_pass: Some(schwarzschild::STAGE),
    load_tables: Some(|| _ = LENS_TABLES.len()),
    ..KERR
};

const WEAK_FIELD: LensSpec = LensSpec {
    panel_label: Some("Weak field"),
    has_spin: false,
    is_exact: false,
    shows_objects: false,
    grids: GridUse::Never,
    weak_field_share: WeakFieldShare::Everything,
    ..KERR
};

/// `shaders/lens/direct.glsl` integrates a geodesic for every pixel. It is a check on the other lenses, and too slow
/// for a headset.
const DIRECT: LensSpec = LensSpec {
    panel_label: None,
    lookup: Lookup::Direct,
    grids: GridUse::ForOtherPasses,
    weak_field_share: WeakFieldShare::Nothing,
    ..KERR
};

/// Gravity is off, and light goes straight.
const NONE: LensSpec = LensSpec {
    panel_label: Some("Gravity off"),
    bends_light: false,
    lookup: Lookup::None,
    weak_field_share: WeakFieldShare::Nothing,
    ..WEAK_FIELD
};
