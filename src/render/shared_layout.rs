//! Where the shared picture lies, which views are foveated from it, and where its sharp part is.

use std::ops::RangeInclusive;

use glam::{DMat4, DQuat, DVec2, DVec3, UVec2, UVec4};

use super::variant::Variant;
use super::view::{TILE, ViewBlock, head_among, tiles_of};
use super::{Props, Scene, View};
use crate::lens::Lookup;
use crate::settings::{FINEST_RIM, Foveation};
pub(super) use crate::spirv::glsl::Fovea;

/// The picture fades from sharp to coarse between these shares of `quality.fovea_deg`.
const FADE_SHARES: [f64; 2] = [0.82, 1.06];
/// As in `shaders/common/view.glsl`.
const SQUEEZE: f64 = 0.6;
/// The sharp level reaches this many pixels beyond the eyes' pictures, for their parallax, but never beyond this
/// tangent, which is 56°.
const SHARP_MARGIN: f64 = 32.0;
const SHARP_REACH: f64 = 1.5;
/// So that the audience's view may lag behind the head, the coarse level reaches this many times the eyes' tangents, up
/// to this tangent, which is 68°.
const COARSE_WIDENING: f64 = 2.5;
const USUAL_COARSE_REACH: f64 = 2.5;
/// Eyes that see beyond this tangent from their middle, which is 85°, are not foveated.
const MOST_COARSE_REACH: f64 = 12.0;
/// The coarse level is shaded this many of its pixels beyond what the views see.
const COARSE_MARGIN: f64 = 2.0;
/// The pixels of an audience's view that is foveated, as multiples of an eye's. A finer one would look soft, and a
/// coarser one would shimmer.
const MIRROR_PIXELS: RangeInclusive<f64> = 0.8..=2.0;
/// A disc that looks less high than this many pixels can pass between the corners of tiles.
const THIN_DISC_PIXELS: f64 = 16.0;

fn is_thin(scene: &Scene, pixel_angle: f64) -> bool {
    let foreshortened = scene.pose.station.inclination.cos().abs() / scene.hole_distance();
    scene
        .disc_rims()
        .is_some_and(|(inner, outer)| (outer - inner) * foreshortened < THIN_DISC_PIXELS * pixel_angle)
}

/// A box of the shared picture's tangents.
#[derive(Clone, Copy)]
struct Span {
    low: DVec2,
    high: DVec2,
}

impl Span {
    /// What `view` sees of a picture with this `orientation`, where each of its gazes goes to all of `shifts`.
    fn seen_by<const N: usize>(
        view: &View,
        orientation: DQuat,
        shifts: impl Fn(DVec3) -> [DVec3; N],
    ) -> Self {
        let (corner, span) = view.extent();
        let corners = [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE].map(|along| corner + along * span);
        let gazes = corners.map(|tangents| view.orientation * tangents.extend(-1.0).normalize());
        let shifted = gazes.into_iter().flat_map(shifts);
        let points =
            shifted.map(|gaze| orientation.inverse() * gaze).map(|v| v.truncate() / (-v.z).max(1e-6));
        Self::around(points.map(|point| Self { low: point, high: point }))
    }

    fn around(spans: impl Iterator<Item = Self>) -> Self {
        let nothing = Self { low: DVec2::MAX, high: DVec2::MIN };
        spans.fold(nothing, |all, span| Self { low: all.low.min(span.low), high: all.high.max(span.high) })
    }

    /// The largest tangent along each axis.
    fn reach(self) -> DVec2 {
        self.high.max(-self.low)
    }
}

fn squeezed(tangents: DVec2) -> DVec2 {
    tangents.map(|tangent| tangent / (1.0 + SQUEEZE * tangent * tangent).sqrt())
}

/// The pixels of one level. Its size is a whole number of tiles.
#[derive(Clone, Copy)]
pub(super) struct Level {
    pub size: UVec2,
    corner: DVec2,
    pitch: DVec2,
}

impl Level {
    /// The level that covers a `span` of its coordinates, with its tiles lined up with a corner at `origin`.
    fn covering(span: Span, origin: DVec2, pitch: DVec2) -> Self {
        let tile = pitch * f64::from(TILE);
        let [a, b] = [span.low, span.high].map(|point| (point - origin) / tile);
        // Rounding must not decide whether there is another tile.
        let (first, end) = ((a.min(b) + 1e-3).floor(), (a.max(b) - 1e-3).ceil());
        Self { size: (end - first).max(DVec2::ONE).as_uvec2() * TILE, corner: origin + first * tile, pitch }
    }
}

pub(super) struct SharedLayout {
    /// A view from between the eyes, for its orientation, its place and the pipelines that it takes.
    pub between_eyes: View,
    pub sharp: Level,
    pub coarse: Level,
    coarse_reach: DVec2,
    /// The comfort limit.
    most_nearness: f64,
    /// What all views have in common.
    fovea: Fovea,
}

impl SharedLayout {
    /// None unless there are worn views, and they are to be foveated. They are only with the live filter and a lens
    /// from the atlas: the quality filter and the direct lens are asked for because they are exact in every pixel.
    pub fn of(scene: &Scene, variant: Variant, views: &[View], props: &Props) -> Option<Self> {
        let (quality, eyes) = (&scene.settings.quality, || views.iter().filter(|view| view.worn));
        let is_exact = variant.polygon_filter || variant.lookup == Lookup::Direct || scene.supersample > 1;
        // The teaching marks are thin lines all over the sky, and the telescope has a picture of its own.
        let is_sharp_all_over = variant.has_marks() || variant.telescope;
        if quality.foveation == Foveation::Off
            || is_exact
            || is_sharp_all_over
            || !eyes().all(View::is_pinhole)
        {
            return None;
        }
        let (first, last) = (eyes().next()?, eyes().next_back()?);
        let (orientation, head) = (first.orientation.slerp(last.orientation, 0.5), head_among(views)?);
        let seen = Span::around(eyes().map(|eye| Span::seen_by(eye, orientation, |gaze| [gaze])));
        if seen.reach().max_element() > MOST_COARSE_REACH {
            return None;
        }

        // An eye that is parallel to the picture has its rows, so that only its parallax falls between pixels.
        let (origin, span) = first.extent();
        let pitch = span / first.size.as_dvec2();
        let (margin, limit) = (SHARP_MARGIN * pitch.abs(), DVec2::splat(SHARP_REACH));
        let sharp = Span { low: seen.low.max(-limit) - margin, high: seen.high.min(limit) + margin };
        let coarse_reach =
            seen.reach().max((COARSE_WIDENING * seen.reach()).min(DVec2::splat(USUAL_COARSE_REACH)));
        let coarse = Span { low: -squeezed(coarse_reach), high: squeezed(coarse_reach) };

        let tracked = props.gaze.filter(|_| quality.foveation == Foveation::Gaze);
        Some(Self {
            between_eyes: View::new(first.optics, first.size, orientation, head).in_headset(),
            sharp: Level::covering(sharp, origin, pitch),
            coarse: Level::covering(coarse, DVec2::ZERO, props.rim_coarseness.unwrap_or(FINEST_RIM) * pitch),
            coarse_reach,
            most_nearness: scene.settings.stereo.comfort_deg.to_radians() / scene.eye_distance.max(1e-9),
            fovea: Fovea {
                head: head.as_vec3(),
                lean: (orientation.inverse() * head).as_vec3(),
                exposure: scene.settings.effects.exposure.exp2() as f32,
                keeps_gas_sharp: props.rim_coarseness.is_none().into(),
                keeps_fovea_sharp: (variant.gas.nearly_edge_on || is_thin(scene, pitch.x)).into(),
                axis: tracked.unwrap_or(orientation * DVec3::NEG_Z).as_vec3(),
                sharp_angle: (FADE_SHARES[0] * quality.fovea_deg).to_radians() as f32,
                coarse_angle: (FADE_SHARES[1] * quality.fovea_deg).to_radians() as f32,
                pixel_angle: pitch.x as f32,
                ..Fovea::default()
            },
        })
    }

    /// Whether a view can be drawn from the shared picture.
    pub fn serves(&self, view: &View) -> bool {
        let is_covered = || self.seen_by(view).reach().cmple(self.coarse_reach).all();
        let has_like_pixels = MIRROR_PIXELS.contains(&(view.pixel_angle() / self.sharp.pitch.x));
        view.worn || view.mirrors_wearer && view.is_pinhole() && has_like_pixels && is_covered()
    }

    fn baseline(&self, view: &View) -> DVec3 {
        view.eye - self.between_eyes.eye
    }

    fn seen_by(&self, view: &View) -> Span {
        let [shift, lean] = [self.baseline(view), self.between_eyes.eye].map(|way| way * self.most_nearness);
        // As `tangents_at` in `shaders/foveation/fovea.glsl`.
        Span::seen_by(view, self.between_eyes.orientation, |gaze| {
            [gaze, gaze + shift - lean * gaze.dot(shift)]
        })
    }

    /// The block of one level.
    pub fn view_block(&self, level: Level) -> ViewBlock {
        ViewBlock {
            corner: level.corner.as_vec2(),
            pitch: level.pitch.as_vec2(),
            size: level.size,
            tiles: tiles_of(level.size),
            coarseness: (level.pitch.x / self.sharp.pitch.x) as f32,
            ..self.between_eyes.block()
        }
    }

    /// The first coarse tile that any of these foveated `views` reads, and the last.
    pub fn coarse_tiles_read(&self, views: &[&View]) -> UVec4 {
        let (coarse, seen) = (self.coarse, Span::around(views.iter().map(|view| self.seen_by(view))));
        let [a, b] =
            [seen.low, seen.high].map(|tangents| (squeezed(tangents) - coarse.corner) / coarse.pitch);
        let [first, last] =
            [a.min(b) - COARSE_MARGIN, a.max(b) + COARSE_MARGIN].map(|at| at.as_uvec2() / TILE);
        (first, last).into()
    }

    /// The block of a foveated view.
    pub fn fovea_block(&self, view: &View) -> Fovea {
        let (sharp, coarse, turn) = (self.sharp, self.coarse, self.between_eyes.orientation.inverse());
        Fovea {
            shared_from_view: DMat4::from_quat(turn * view.orientation).as_mat4(),
            baseline: (turn * self.baseline(view)).as_vec3(),
            sharp_size: sharp.size.as_vec2(),
            sharp_corner: sharp.corner.as_vec2(),
            sharp_density: sharp.pitch.recip().as_vec2(),
            coarse_size: coarse.size.as_vec2(),
            coarse_corner: coarse.corner.as_vec2(),
            coarse_density: coarse.pitch.recip().as_vec2(),
            ..self.fovea
        }
    }
}
