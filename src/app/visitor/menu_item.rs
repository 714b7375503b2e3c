//! What a visitor can choose from a menu.

use crate::settings::{Access, range};

#[derive(Clone, Debug, PartialEq)]
pub enum MenuItem {
    /// With its code.
    Language(String),
    Start,
    Calm,
    CalmWithFall,
    LargerCaptions,
    Described,
    Still,
    GoOn,
    BackToSafety,
    NextChapter,
    Beacon,
}

impl MenuItem {
    /// What most people want comes first, since one switch has to wait for the rest.
    pub(super) const ACCESS: [Self; 6] =
        [Self::Start, Self::Calm, Self::CalmWithFall, Self::LargerCaptions, Self::Described, Self::Still];
    pub(super) const PAUSE: [Self; 4] = [Self::GoOn, Self::BackToSafety, Self::NextChapter, Self::Beacon];

    /// The key of its name. A language has its own name.
    pub(super) fn key(&self) -> Option<&'static str> {
        Some(match self {
            Self::Language(_) => return None,
            Self::Start => "menu.start",
            Self::Calm => "menu.calm",
            Self::CalmWithFall => "menu.calm_fall",
            Self::LargerCaptions => "menu.larger",
            Self::Described => "menu.described",
            Self::Still => "menu.still",
            Self::GoOn => "menu.go_on",
            Self::BackToSafety => "menu.safety",
            Self::NextChapter => "menu.next",
            Self::Beacon => "menu.beacon",
        })
    }

    /// None unless it is a choice of access.
    pub fn is_ticked(&self, access: &Access) -> Option<bool> {
        match self {
            Self::Calm => Some(access.calm && !access.calm_fall),
            Self::CalmWithFall => Some(access.calm && access.calm_fall),
            Self::LargerCaptions => Some(access.has_larger_captions()),
            Self::Described => Some(access.described),
            Self::Still => Some(access.still),
            _ => None,
        }
    }

    /// Ticks a choice of access, or takes its tick away.
    pub fn toggle(&self, access: &mut Access) {
        let (is_on, scales) = (self.is_ticked(access) == Some(false), range("access.caption_scale"));
        match self {
            Self::Calm => (access.calm, access.calm_fall) = (is_on, false),
            Self::CalmWithFall => (access.calm, access.calm_fall) = (is_on, is_on),
            Self::LargerCaptions => {
                access.caption_scale = if is_on { *scales.end() } else { *scales.start() }
            }
            Self::Described => access.described = is_on,
            Self::Still => access.still = is_on,
            _ => {}
        }
    }
}
