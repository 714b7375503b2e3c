//! Visitors' questions. Each has a short built-in tour as its answer.

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Question {
    Size,
    Star,
    Evidence,
    Inside,
}

impl Question {
    pub const ALL: [Self; 4] = [Self::Size, Self::Star, Self::Evidence, Self::Inside];
    /// As a tour spells them.
    pub(super) const NAMES: [&str; 4] = ["size", "star", "evidence", "inside"];

    /// The text of the tour that answers it.
    pub(super) fn answer(self) -> &'static str {
        match self {
            Self::Size => include_str!("../../../config/questions/size.toml"),
            Self::Star => include_str!("../../../config/questions/star.toml"),
            Self::Evidence => include_str!("../../../config/questions/evidence.toml"),
            Self::Inside => include_str!("../../../config/questions/inside.toml"),
        }
    }
}
