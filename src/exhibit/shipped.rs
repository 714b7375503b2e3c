//! The tours and captions that the program holds.

use crate::settings::BuiltinTour;

/// The three-minute tour, commented as a starting point for an operator's own.
pub const TOUR_TOML: &str = include_str!("../../config/tour.toml");

/// The files of one release.
#[derive(Clone, Copy)]
pub struct Shipped {
    visit_tour: &'static str,
    class_tour: &'static str,
    /// Each language's code and file.
    pub captions: &'static [(&'static str, &'static str)],
}

impl Shipped {
    pub const CURRENT: Self = Self {
        visit_tour: TOUR_TOML,
        class_tour: include_str!("../../config/class-tour.toml"),
        captions: &[
            ("en", include_str!("../../config/captions/en.toml")),
            ("es", include_str!("../../config/captions/es.toml")),
            ("ar", include_str!("../../config/captions/ar.toml")),
            ("de", include_str!("../../config/captions/de.toml")),
            ("fr", include_str!("../../config/captions/fr.toml")),
            ("ja", include_str!("../../config/captions/ja.toml")),
            ("pt", include_str!("../../config/captions/pt.toml")),
            ("zh", include_str!("../../config/captions/zh.toml")),
        ],
    };

    /// Those of release 0.1.0, with which a film that it began is finished.
    pub const FIRST_RELEASE: Self = Self {
        visit_tour: include_str!("../../config/release-0.1.0/tour.toml"),
        captions: &[
            ("en", include_str!("../../config/release-0.1.0/en.toml")),
            ("es", include_str!("../../config/release-0.1.0/es.toml")),
        ],
        ..Self::CURRENT
    };

    pub fn tour(&self, which: BuiltinTour) -> &'static str {
        match which {
            BuiltinTour::Visit => self.visit_tour,
            BuiltinTour::Class => self.class_tour,
        }
    }
}
