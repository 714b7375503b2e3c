//! One chapter of a tour, and the settings at each moment of it.

use super::shown::{Label, Timed, TourPicture};
use crate::maths::smoothstep;
use crate::settings::{Key, Settings, WorldKind};

#[derive(Clone)]
pub(super) struct Chapter {
    pub(super) name: String,
    /// Seconds from the tour's start. This and `cuts` are counted once the operator's limits are known.
    pub(super) start: f64,
    pub(super) seconds: f64,
    /// Seconds into the chapter, ascending, and the caption from then on. An empty one clears it.
    pub(super) captions: Vec<(f64, String)>,
    /// The author's words for what there is to see. Empty ones say nothing.
    pub(super) description: Option<String>,
    /// Seconds into the chapter, and the beacon that is thrown then.
    pub(super) throws: Vec<(f64, TourThrow)>,
    pub(super) pictures: Vec<Timed<TourPicture>>,
    pub(super) labels: Vec<Timed<Label>>,
    pub(super) gauge: bool,
    pub(super) clocks: bool,
    pub(super) start_settings: Settings,
    pub(super) glides: Vec<GlidingSetting>,
    /// Whether the picture jumps at the chapter's start, and so fades through black.
    pub(super) opens_with_cut: bool,
    /// The seconds at its start that go to its description. Its glides wait for them.
    pub(super) lead: f64,
    /// Whether a cut half way through them takes the place of its glides.
    pub(super) is_calmed: bool,
    /// The number of cuts so far, with the one that opens this chapter.
    pub(super) cuts: u32,
}

/// A beacon that a tour throws.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TourThrow {
    /// Degrees to the left of the hole, and above it.
    pub yaw_deg: f64,
    pub pitch_deg: f64,
    /// In place of `beacons.speed`.
    pub speed: Option<f64>,
}

/// A setting that moves during a chapter, and its final values: several if it is a vector.
#[derive(Clone)]
pub(super) struct GlidingSetting {
    pub(super) key: &'static Key,
    pub(super) targets: Vec<f64>,
}

impl Chapter {
    pub(super) fn end(&self) -> f64 {
        self.start + self.seconds
    }

    /// This chapter, with its end and all that happens in it at other times.
    pub(super) fn retimed(&self, time: impl Fn(f64) -> f64) -> Self {
        let mut new = Self { seconds: time(self.seconds), ..self.clone() };
        new.captions.iter_mut().for_each(|(at, _)| *at = time(*at));
        new.throws.iter_mut().for_each(|(at, _)| *at = time(*at));
        new.pictures.iter_mut().for_each(|timed| *timed = timed.retimed(&time));
        new.labels.iter_mut().for_each(|timed| *timed = timed.retimed(&time));
        new
    }

    /// Whether any of its glides moves the view.
    pub(super) fn flies(&self) -> bool {
        let mut keys = self.glides.iter().map(|glide| glide.key.name);
        keys.any(|key| {
            key.starts_with("camera.") || matches!(key, "teaching.camera_velocity" | "sky.orientation_deg")
        })
    }

    /// How many seconds into it the cut of a calmed chapter comes.
    pub(super) fn inner_cut(&self) -> Option<f64> {
        self.is_calmed.then_some(self.lead.midpoint(self.seconds))
    }

    /// The settings this many seconds into it.
    pub(super) fn settings_after(&self, seconds: f64) -> Settings {
        self.settings_at(match self.inner_cut() {
            Some(cut) => f64::from(seconds >= cut),
            None => (seconds - self.lead) / (self.seconds - self.lead),
        })
    }

    /// This chapter at a share of its speed, from 0 to 1. A fall slows with it.
    pub(super) fn slowed(&self, pace: f64) -> Self {
        let mut slowed = self.retimed(|at| at / pace);
        if self.start_settings.camera.motion.falls_in() {
            slowed.start_settings.flight.time_scale *= pace;
            let glides = slowed.glides.iter_mut().filter(|glide| glide.key.name == "flight.time_scale");
            glides.flat_map(|glide| &mut glide.targets).for_each(|time_scale| *time_scale *= pace);
        }
        slowed
    }

    /// This chapter with no length.
    pub(super) fn skipped(&self) -> Self {
        let (captions, throws, pictures, labels) = Default::default();
        Self { seconds: 0.0, captions, throws, pictures, labels, ..self.clone() }
    }

    /// The settings at `progress`, which runs from 0 to 1 over the chapter.
    pub(super) fn settings_at(&self, progress: f64) -> Settings {
        let mut settings = self.start_settings.clone();
        let weight = smoothstep(0.0, 1.0, progress);
        let wormhole = (settings.spacetime.kind == WorldKind::Wormhole).then(|| settings.wormhole.shape());
        for GlidingSetting { key, targets } in &self.glides {
            for (number, &to) in key.numbers_in(&mut settings).iter_mut().zip(targets) {
                let from = *number;
                // The radius changes by a steady ratio, which looks like a steady approach. Within a wormhole's
                // throat, where it changes sign, it changes evenly.
                let between = match (key.name, wormhole) {
                    ("camera.radius", Some(wormhole)) => {
                        let [from, to] = [from, to].map(|radius| wormhole.flight_coordinate(radius));
                        wormhole.distance_at(from + (to - from) * weight)
                    }
                    ("camera.radius", None) => from * (to / from).powf(weight),
                    _ => from + (to - from) * weight,
                };
                // Rounding must not carry a value past the end of its range.
                *number = between.max(from.min(to)).min(from.max(to));
            }
        }
        settings
    }
}
