//! What follows from several settings together: their effect, states that cannot exist, and settings with no effect.

use std::net::IpAddr;
use std::path::Path;

use anyhow::{Result, anyhow};
use glam::DVec3;

use super::choices::{BuiltinTour, Motion, Projection, ScenePreset, spelling};
use super::declarations::{Audience, Languages, Settings, Sound};

use super::keys::range;
use super::version_1::is_old_copied_tour;
use crate::files::{Source, text, untouched_copy};
use crate::sky::Catalog;
use crate::spacetime::Kerr;

const SHORTEST_SAFE_TOKEN: usize = 16;
/// More names than this could not be told apart by the turn of a head.
pub const MOST_OFFERED_LANGUAGES: usize = 12;
/// At the best quality, a coarse pixel of a foveated view spans this many times the angle of its central one.
pub const FINEST_RIM: f64 = 2.6;

/// At this many times the comfort limit, a disparity is shown at 98.5% of that limit: see `shaders/common/stereo.glsl`.
const SATURATING_DISPARITY: f64 = 2.0;
/// In M. It keeps a slider from having no length.
const LEAST_WIDEST_EYES: f64 = 0.05;

/// Settings that cannot hold together.
pub(super) struct Conflict {
    pub keys: &'static [&'static str],
    pub reason: String,
}

impl Motion {
    /// Whether it leads through the horizon.
    pub(crate) fn falls_in(self) -> bool {
        matches!(self, Self::Fall | Self::Plunge)
    }
}

impl Languages {
    /// The audience's second language, if there is one.
    pub fn second(&self) -> Option<&str> {
        Some(self.screen.as_str()).filter(|code| !code.is_empty() && !code.eq_ignore_ascii_case("none"))
    }
}

impl Sound {
    pub fn plays_soundscape(&self) -> bool {
        self.enabled && !self.mute && self.volume * self.soundscape > 0.0
    }
}

impl Audience {
    /// The path of the warp mesh, if there is one.
    pub fn warp_file(&self) -> Option<&Path> {
        self.warp.path()
    }

    /// The projection in effect: a warp mesh takes a dome's.
    pub fn shown_projection(&self) -> Projection {
        if self.warp_file().is_some() { Projection::Fisheye } else { self.projection }
    }
}

impl Settings {
    /// The spin in effect: 0 under a lens that has none, and with no hole.
    pub fn spin(&self) -> f64 {
        if self.is_hole() && self.lens.model.lens().has_spin { self.hole.spin } else { 0.0 }
    }

    /// Whether there are solid objects, the user's or a preset's.
    pub fn has_objects(&self) -> bool {
        self.is_hole() && (!self.objects.is_empty() || self.scene.preset != ScenePreset::None)
    }

    /// Whether there is a black hole with its gravity on, which all gas needs.
    pub(crate) fn can_hold_gas(&self) -> bool {
        self.is_hole() && self.lens.model.lens().bends_light
    }

    /// Whether there is a hole whose rays are those of general relativity, with the camera beside it.
    pub(crate) fn has_light_paths(&self) -> bool {
        self.is_hole() && self.lens.model.lens().shows_objects && !self.shows_telescope()
    }

    /// Whether a beacon can be thrown and seen.
    pub(crate) fn shows_beacons(&self) -> bool {
        self.beacons.enabled && self.has_light_paths()
    }

    /// Whether the star of `torn_star` can be seen.
    pub(crate) fn shows_torn_star(&self) -> bool {
        self.torn_star.enabled && self.has_light_paths()
    }

    /// The eye distance beyond which a camera at `radius` sees no more depth, since the comfort limit holds it all.
    pub(crate) fn widest_eyes(&self, radius: f64) -> f64 {
        let distance =
            if self.shows_far_sky() { self.wormhole.shape().radius_at(radius) } else { radius.abs() };
        let widest = SATURATING_DISPARITY * self.stereo.comfort_deg.to_radians() * distance;
        widest.clamp(LEAST_WIDEST_EYES, *range("stereo.eye_distance").end())
    }

    /// Whether the disc's gas has height. The colour-coded disc is a flat sheet.
    pub(crate) fn disc_has_height(&self) -> bool {
        self.disc.thickness > 0.0 && !self.teaching.disc_colours
    }

    /// Whether the picture is the telescope's. With gravity off there is no gas for it to see.
    pub(crate) fn shows_telescope(&self) -> bool {
        self.telescope.enabled && self.can_hold_gas()
    }

    /// Whether the picture holds radio light, which is shown in false colour.
    pub(crate) fn shows_radio_light(&self) -> bool {
        (self.flow.enabled || self.jet.enabled || self.telescope.enabled) && self.can_hold_gas()
    }

    /// Whether it holds any gas: the disc, or radio light.
    pub(crate) fn shows_gas(&self) -> bool {
        self.can_hold_gas() && self.disc.enabled || self.shows_radio_light()
    }

    pub(super) fn lens_ignores_spin(&self) -> bool {
        let lens = self.lens.model.lens();
        lens.bends_light && !lens.has_spin
    }

    /// Things that are allowed but may surprise, to be shown once.
    pub fn notices(&self) -> Vec<String> {
        let mut notices = Vec::from_iter(self.other_worlds_notice());
        if self.is_hole() && self.lens_ignores_spin() && self.hole.spin != 0.0 {
            notices.push(format!(
                "the {} lens ignores spin, so hole.spin = {} has no effect; set lens.model = \"kerr\" to see it",
                spelling(&self.lens.model),
                self.hole.spin
            ));
        }
        if self.stars.catalog == Source::Builtin && !Catalog::HAS_BUILTIN {
            let notice = "this program was built without its star table, so it shows no single stars; set \
                          stars.catalog to a table of your own, or to \"none\"";
            notices.push(notice.to_owned());
        }
        // A tour that cannot be read is reported when it is loaded.
        let tour = self.tour.file.path().map(|path| (path, text::read(path).unwrap_or_default()));
        if let Some((path, _)) = tour.as_ref().filter(|(_, text)| is_old_copied_tour(text)) {
            notices.push(format!(
                "{} is an earlier release's tour. For the newest, delete it and the captions that you have not \
                 edited, and run `kerrscope init` on that folder again. To keep it, add a comment to it",
                path.display()
            ));
        }
        if self.tour.builtin != BuiltinTour::Visit
            && tour.is_some_and(|(_, text)| untouched_copy(&text).is_none())
        {
            let notice = "tour.builtin has no effect while tour.file names a tour of your own; set tour.file to \
                          \"builtin\", or to a tour such as the \"class-tour.toml\" that `kerrscope init` wrote";
            notices.push(notice.to_owned());
        }
        if self.remote.enabled && (1..SHORTEST_SAFE_TOKEN).contains(&self.remote.token.reveal().len()) {
            notices.push(format!(
                "remote.token is short enough to be guessed; use {SHORTEST_SAFE_TOKEN} characters or more, or leave it empty"
            ));
        }
        notices
    }

    /// Refuses a state that cannot exist, with the reason and the mend.
    pub fn check(&self) -> Result<()> {
        self.conflict().map_or(Ok(()), |conflict| Err(anyhow!(conflict.reason)))
    }

    pub(super) fn conflict(&self) -> Option<Conflict> {
        self.world_conflict()
            .or_else(|| self.camera_conflict().filter(|_| self.is_hole()))
            .or_else(|| self.disc_conflict())
            .or_else(|| self.object_conflict())
            .or_else(|| self.torn_star_conflict())
            .or_else(|| self.velocity_conflict())
            .or_else(|| self.language_conflict())
            .or_else(|| self.remote_conflict())
    }

    fn remote_conflict(&self) -> Option<Conflict> {
        let check = |keys: &'static [&'static str], address: &str| {
            let is_sound = address.rsplit_once(':').is_some_and(|(host, port)| {
                !host.is_empty() && !host.contains(['/', ' ']) && port.parse::<u16>().is_ok()
            });
            let reason = || format!("{} = {address:?} must be HOST:PORT, such as \"0.0.0.0:8642\"", keys[0]);
            (!is_sound).then(|| Conflict { keys, reason: reason() })
        };
        let stranger = self.remote.osc_senders.iter().find(|sender| sender.parse::<IpAddr>().is_err());
        let stranger = stranger.map(|sender| Conflict {
            keys: &["remote.osc_senders"],
            reason: format!(
                "remote.osc_senders has {sender:?}; give IP addresses with no port, such as \"192.168.1.20\""
            ),
        });
        check(&["remote.address"], &self.remote.address)
            .or_else(|| check(&["remote.osc_address"], &self.remote.osc_address))
            .or(stranger)
    }

    fn language_conflict(&self) -> Option<Conflict> {
        let (count, most) = (self.languages.offered.len(), MOST_OFFERED_LANGUAGES);
        (count > most).then(|| Conflict {
            keys: &["languages.offered"],
            reason: format!(
                "languages.offered has {count} languages, and the menu holds {most}; remove some"
            ),
        })
    }

    fn camera_conflict(&self) -> Option<Conflict> {
        let (spin, radius, motion) = (self.spin(), self.camera.radius, self.camera.motion);
        let kerr = Kerr { spin };
        let (horizon, photon_orbit) = (kerr.outer_horizon(), kerr.photon_orbit());
        let circles = matches!(motion, Motion::Orbit | Motion::Circular | Motion::Inclined);
        let (limit, boundary, why, or_else) = if motion == Motion::Fall {
            (kerr.inner_horizon(), "inner horizon", "the fall ends before it", "")
        } else if circles && radius > horizon {
            (photon_orbit, "photon orbit", "circling there is faster than light", ", or motion \"hover\"")
        } else {
            (horizon, "horizon", "everything there must fall", ", or motion \"fall\"")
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
        } else if !self.lens.model.lens().shows_objects {
            let reason = format!(
                "objects and scene presets cannot be shown with lens.model = \"{}\"; use \"kerr\" or \
                 \"schwarzschild\", or remove them",
                spelling(&self.lens.model)
            );
            Some(Conflict { keys: &["lens.model", "scene.preset", "objects"], reason })
        } else {
            let reason = self.objects.iter().find_map(|object| object.flaw(Kerr { spin: self.spin() }))?;
            Some(Conflict { keys: &["objects", "hole.spin"], reason })
        }
    }

    fn velocity_conflict(&self) -> Option<Conflict> {
        let velocity = self.teaching.camera_velocity;
        let speed = DVec3::from(velocity).length();
        let reason = || {
            format!(
                "teaching.camera_velocity = {velocity:?} is {speed:.3} times the speed of light, which no camera \
                 can reach; give parts whose length is below 1"
            )
        };
        (speed >= 1.0).then(|| Conflict { keys: &["teaching.camera_velocity"], reason: reason() })
    }
}
