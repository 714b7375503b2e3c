//! Rules that join several settings: states that cannot exist, and settings that have no effect.

use anyhow::{Result, anyhow};

use super::field::spelling;
use super::{LensModel, Motion, ScenePreset, Settings, objects};

/// Settings that cannot hold together.
pub(super) struct Conflict {
    pub keys: &'static [&'static str],
    pub reason: String,
}

impl Settings {
    /// The spin in effect: 0 under a lens that has none.
    pub fn spin(&self) -> f64 {
        match self.lens.model {
            LensModel::Kerr | LensModel::Direct => self.hole.spin,
            LensModel::Schwarzschild | LensModel::WeakField | LensModel::None => 0.0,
        }
    }

    /// Whether there are solid objects, the user's or a preset's.
    pub fn has_objects(&self) -> bool {
        !self.objects.is_empty() || self.scene.preset != ScenePreset::None
    }

    pub(super) fn lens_ignores_spin(&self) -> bool {
        matches!(self.lens.model, LensModel::Schwarzschild | LensModel::WeakField)
    }

    /// Things that are allowed but may surprise, to be shown once.
    pub fn notices(&self) -> Vec<String> {
        let mut notices = Vec::new();
        if self.lens_ignores_spin() && self.hole.spin != 0.0 {
            notices.push(format!(
                "the {} lens ignores spin, so hole.spin = {} has no effect; set lens.model = \"kerr\" to see it",
                spelling(&self.lens.model),
                self.hole.spin
            ));
        }
        notices
    }

    /// Refuses a state that cannot exist, with the reason and the mend.
    pub fn check(&self) -> Result<()> {
        self.conflict().map_or(Ok(()), |conflict| Err(anyhow!(conflict.reason)))
    }

    pub(super) fn conflict(&self) -> Option<Conflict> {
        self.camera_conflict().or_else(|| self.disc_conflict()).or_else(|| self.object_conflict())
    }

    fn camera_conflict(&self) -> Option<Conflict> {
        let (spin, radius, motion) = (self.spin(), self.camera.radius, self.camera.motion);
        let half_gap = (1.0 - spin * spin).sqrt();
        let photon_orbit = 2.0 * (1.0 + (2.0 / 3.0 * (-spin).acos()).cos());
        let circles = matches!(motion, Motion::Orbit | Motion::Circular | Motion::Inclined);
        let (limit, boundary, why, or_else) = if motion == Motion::Fall {
            (1.0 - half_gap, "inner horizon", "the fall ends before it", "")
        } else if circles && radius > 1.0 + half_gap {
            (photon_orbit, "photon orbit", "circling there is faster than light", ", or motion \"hover\"")
        } else {
            (1.0 + half_gap, "horizon", "everything there must fall", ", or motion \"fall\"")
        };
        // The margin keeps a radius exactly on a boundary from passing by rounding.
        if radius > limit + 1e-12 {
            return None;
        }
        let least = if circles { photon_orbit } else { limit };
        let reason = format!(
            "camera.motion = \"{}\" is impossible at camera.radius = {radius}, which is at or inside the \
             {boundary} (r = {limit:.4} at spin {spin}): {why}; use a radius above {least:.4}{or_else}",
            spelling(&motion)
        );
        Some(Conflict { keys: &["camera.radius", "camera.motion", "hole.spin"], reason })
    }

    fn disc_conflict(&self) -> Option<Conflict> {
        let (inner, outer) = (self.disc.inner, self.disc.outer);
        (outer <= inner).then(|| Conflict {
            keys: &["disc.outer", "disc.inner"],
            reason: format!("disc.outer = {outer} must be more than disc.inner = {inner}; change either"),
        })
    }

    fn object_conflict(&self) -> Option<Conflict> {
        if !self.has_objects() {
            None
        } else if matches!(self.lens.model, LensModel::None | LensModel::WeakField) {
            let reason = format!(
                "objects and scene presets cannot be shown with lens.model = \"{}\"; use \"kerr\" or \
                 \"schwarzschild\", or remove them",
                spelling(&self.lens.model)
            );
            Some(Conflict { keys: &["lens.model", "scene.preset", "objects"], reason })
        } else if self.spin() != 0.0 {
            let reason = format!(
                "objects and scene presets need a still hole, but hole.spin = {}; set hole.spin = 0, or \
                 remove them",
                self.hole.spin
            );
            Some(Conflict { keys: &["hole.spin", "scene.preset", "objects"], reason })
        } else {
            let (_, reason) = self.objects.iter().find_map(objects::flaw)?;
            Some(Conflict { keys: &["objects"], reason })
        }
    }
}
