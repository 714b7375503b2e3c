//! The tours and captions that the program holds.

pub const VISIT_TOUR: &str = include_str!("../../config/tour.toml");
pub const CLASS_TOUR: &str = include_str!("../../config/class-tour.toml");
pub const M87_TOUR: &str = include_str!("../../config/m87-tour.toml");
pub const WORMHOLE_TOUR: &str = include_str!("../../config/wormhole-tour.toml");
pub const NEUTRON_STAR_TOUR: &str = include_str!("../../config/neutron-star-tour.toml");

/// Each tour's name as a file, and its text.
pub const TOURS: [(&str, &str); 5] = [
    ("tour.toml", VISIT_TOUR),
    ("class-tour.toml", CLASS_TOUR),
    ("m87-tour.toml", M87_TOUR),
    ("wormhole-tour.toml", WORMHOLE_TOUR),
    ("neutron-star-tour.toml", NEUTRON_STAR_TOUR),
];

/// Each language's code and file.
pub const CAPTIONS: [(&str, &str); 8] = [
    ("en", include_str!("../../config/captions/en.toml")),
    ("es", include_str!("../../config/captions/es.toml")),
    ("ar", include_str!("../../config/captions/ar.toml")),
    ("de", include_str!("../../config/captions/de.toml")),
    ("fr", include_str!("../../config/captions/fr.toml")),
    ("ja", include_str!("../../config/captions/ja.toml")),
    ("pt", include_str!("../../config/captions/pt.toml")),
    ("zh", include_str!("../../config/captions/zh.toml")),
];
