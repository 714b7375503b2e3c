//! The lenses: the ways of working out what a gaze meets. Each is one file here, and at most one shader in
//! `shaders/lens/`. The rest of the program asks a [`LensSpec`] what it can do, and never which one it is.

mod description;
mod direct;
mod kerr;
mod none;
mod schwarzschild;
pub mod weak_field;

pub use description::{AtlasRequest, AtlasStage, GridUse, LensSpec, Lookup, WeakFieldShare};
use serde::{Deserialize, Serialize};

/// Makes [`LensModel`] and its lists from one line for each lens.
macro_rules! lenses {
    ($($model:ident => $lens:expr,)*) => {
        /// The choices of the setting `lens.model`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        pub enum LensModel {
            $($model,)*
        }

        impl LensModel {
            pub const ALL: &[Self] = &[$(Self::$model,)*];

            /// What this lens can do, and how it does it.
            pub fn lens(self) -> &'static LensSpec {
                match self {
                    $(Self::$model => &$lens,)*
                }
            }
        }
    };
}

lenses! {
    Kerr => kerr::LENS,
    Schwarzschild => schwarzschild::LENS,
    WeakField => weak_field::LENS,
    Direct => direct::LENS,
    None => none::LENS,
}
