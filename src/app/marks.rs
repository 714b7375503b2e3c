//! The labels, drawings and pictures of one instant of the show, placed where its camera sees their things.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use egui::{Painter, Rect};
use glam::{DVec2, DVec3};

use super::{Pictures, ShowState};
use crate::exhibit::{Captions, Label};
use crate::objects::{self, debris};
use crate::render::{Scene, View, cabin_from_rest};
use crate::settings::{Drawing, Settings, Thing};
use crate::spacetime::{Milestone, Worldline};
use crate::ui::{self, DrawingSpace, Lettering, Mark, PicturePlace, Viewpoint};

/// The points of a ring. Three make a dash, so that a third of it is gaps.
const RING_POINTS: u32 = 108;
/// The Einstein ring is traced along this many headings, and is a Fourier series between them.
const TRACED_HEADINGS: u32 = 5;
/// The photon rings lie this much outside the shadow's edge.
const PHOTON_RING: f64 = 1.015;
/// A label on the disc points at gas this many times as far out as the inner rim, where it is brightest.
const BRIGHT_GAS: f64 = 1.8;

/// Spin drags the far side's light aside by about this many radians, so a label there allows for it to stay on top.
const FAR_SIDE_DRAG: f64 = 0.17;

/// Marks, each with its opacity.
pub type Marks = Vec<(Mark, f32)>;

impl Settings {
    /// Whether they ask for a label or a drawing themselves.
    pub(crate) fn has_marks(&self) -> bool {
        self.teaching.label != Thing::None || self.teaching.drawing != Drawing::None
    }
}

impl ShowState {
    /// Those that the settings ask for, and with `pictures` the tour's too.
    pub fn marks(&self, pictures: Option<&Pictures>) -> Marks {
        let (teaching, mut marks) = (&self.settings.teaching, Vec::new());
        if teaching.drawing != Drawing::None && self.settings.is_hole() && !self.settings.shows_telescope() {
            let drawn = ui::drawing(teaching.drawing, &self.space(), self.drawing_seconds);
            marks.extend(drawn.into_iter().map(|mark| (mark, 1.0)));
        }
        if teaching.label != Thing::None {
            marks.extend(self.label(&Label::usual(teaching.label)).map(|mark| (mark, 1.0)));
        }
        if let Some(pictures) = pictures {
            marks.extend(self.pictures.iter().filter_map(|(shown, opacity)| {
                let (picture, place) = (pictures.get(&shown.file)?, PicturePlace::Side(shown.side));
                Some((
                    Mark::Picture { picture, place, size: shown.size as f32, words: shown.text.clone() },
                    *opacity,
                ))
            }));
            marks.extend(
                self.labels.iter().filter_map(|(label, opacity)| Some((self.label(label)?, *opacity))),
            );
        }
        marks.into_iter().map(|(mark, opacity)| (mark, (opacity * self.fade) as f32)).collect()
    }

    /// Draws `marks` over a view that is shown in this `area`, for readers of these languages.
    pub fn draw_marks(
        &self,
        painter: &Painter,
        marks: &Marks,
        (view, area, eye_in_room): (&View, Rect, DVec3),
        (captions, languages): (&Captions, &[&str]),
    ) {
        if marks.is_empty() {
            return;
        }
        let least_distance = self.scene().map_or(0.0, |scene| scene.least_distance());
        let text = &|language: &str, key: &str| captions.text(language, key).to_owned();
        let viewpoint = Viewpoint { view, area, ahead: self.ahead(), least_distance, eye_in_room };
        ui::draw_marks(Lettering { painter, languages, text }, viewpoint, marks);
    }

    fn hole_distance(&self) -> f64 {
        Scene::still(&self.settings, self.pose).hole_distance()
    }

    fn space(&self) -> DrawingSpace {
        let station = self.pose.station;
        DrawingSpace {
            facing: self.facing,
            distance: self.hole_distance(),
            cabin_from_hole: cabin_from_rest() * station.axes(0.0).transpose(),
            horizon: station.kerr().outer_horizon(),
            kilometres_per_m: self.settings.unit().kilometres_per_m(),
        }
    }

    /// None while its thing is not there.
    fn label(&self, Label { on, index, text, has_ring }: &Label) -> Option<Mark> {
        let (pose, distance) = (&self.pose, self.settings.has_light_paths().then(|| self.hole_distance())?);
        // `angle` runs from the right, through the top.
        let ring = |angle: f64, gaze: &dyn Fn(DVec2) -> DVec3| {
            let place = |angle: f64| gaze(DVec2::new(-angle.sin(), angle.cos())) * distance;
            (
                place(angle),
                Vec::from_iter(
                    (0..RING_POINTS).map(|it| place(TAU * f64::from(it) / f64::from(RING_POINTS))),
                ),
            )
        };
        let on_point = |place: Option<DVec3>| Some((place?, Vec::new()));
        let (place, outline) = match on {
            Thing::None => return None,
            Thing::Shadow => {
                ring(0.9, &|heading| pose.gaze_to_edge(heading, if *has_ring { 0.97 } else { 0.6 }))
            }
            Thing::PhotonRing => ring(2.3, &|heading| pose.gaze_to_edge(heading, PHOTON_RING)),
            Thing::EinsteinRing => ring(2.85, &self.einstein_ring()?),
            Thing::DiscFarSide => {
                on_point(self.gas_at(PI - FAR_SIDE_DRAG * pose.station.spin, 1.4 * BRIGHT_GAS))?
            }
            Thing::DiscApproaching => on_point(self.gas_at(-FRAC_PI_2, BRIGHT_GAS))?,
            Thing::DiscReceding => on_point(self.gas_at(FRAC_PI_2, BRIGHT_GAS))?,
            Thing::Beacon => on_point(self.image_on(&self.movers.beacons().back()?.path))?,
            Thing::Object => on_point(self.object(*index))?,
            Thing::TornStar => on_point(self.torn_star())?,
        };
        let ring = has_ring.then(|| outline.into_iter().map(|place| cabin_from_rest() * place).collect());
        Some(Mark::Label {
            place: cabin_from_rest() * place,
            hole: self.facing * DVec3::NEG_Z,
            ring,
            words: text.clone(),
        })
    }

    /// The gaze to it along any heading.
    fn einstein_ring(&self) -> Option<impl Fn(DVec2) -> DVec3> {
        let headings = (0..TRACED_HEADINGS)
            .map(|it| DVec2::from_angle(TAU * f64::from(it) / f64::from(TRACED_HEADINGS)));
        let traced = headings.map(|heading| Some((heading, self.pose.gaze_to_einstein_ring(heading)?)));
        let traced = traced.collect::<Option<Vec<_>>>()?;
        Some(move |heading: DVec2| {
            let weight = |cosine: f64| 1.0 + 2.0 * cosine + 2.0 * (2.0 * cosine * cosine - 1.0);
            traced.iter().map(|&(known, gaze)| gaze * weight(known.dot(heading))).sum::<DVec3>().normalize()
        })
    }

    /// The image of the disc's gas at this azimuth from the camera's, and this multiple of the inner rim's radius.
    fn gas_at(&self, azimuth: f64, multiple: f64) -> Option<DVec3> {
        let ((inner, outer), station) = (self.disc_rims()?, self.pose.station);
        let radius = (multiple * inner).min(inner.midpoint(outer));
        // A little toward the camera's side of the plane, so that a camera in that plane sees it over the top.
        let lift = if station.is_southern() { -0.02 } else { 0.02 };
        let direction = DVec2::from_angle(self.pose.azimuth + azimuth).extend(lift).normalize();
        self.pose.image_of(|_| Some((direction, (radius - station.kerr().outer_horizon()).ln())))
    }

    fn image_on(&self, path: &Worldline) -> Option<DVec3> {
        self.pose.image_of(|time| Milestone::place_on(path.in_sight(&self.pose), time))
    }

    fn object(&self, index: usize) -> Option<DVec3> {
        let (direction, radius) = objects::bodies(&self.settings).nth(index)?.position.normalize_and_length();
        let height = (radius - self.pose.station.kerr().outer_horizon()).max(1e-3);
        match self.movers.path_of(index) {
            Some(path) => self.image_on(path),
            None => self.pose.image_of(|_| Some((direction, height.ln()))),
        }
    }

    /// The star's centre, which goes on falling freely once the star is torn.
    fn torn_star(&self) -> Option<DVec3> {
        let start = self.movers.star_run(&self.settings, &self.pose)?.start;
        let until = (self.pose.time - start).min(debris::LIFETIME);
        let path = self.settings.encounter().follow(until).path_of_part(DVec3::ZERO);
        self.pose.image_of(|time| Milestone::place_on(&path, time - start))
    }
}

#[cfg(test)]
mod tests;
