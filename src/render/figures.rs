//! Draws the figures in the room over each view's light: `shaders/present/figures.comp`.

use anyhow::Result;
use glam::{DVec2, DVec3};

use super::sample::Sample;
use super::variant::Variant;
use super::view_buffers::ViewBuffers;
use super::{Props, USUAL_PUPIL_DISTANCE, View, bloom};
use crate::gpu::{Groups, PipelineRecipe, Recorder, Rect, bind};
use crate::objects::Capsule;
use crate::shader;
use crate::spirv::glsl;

/// As in the shader. A figure's further capsules are left out.
const MOST_CAPSULES: usize = 1024;
/// A figure with a part nearer to the eye's plane than this many metres may cover any pixel.
const NEAREST_METRES: f64 = 0.03;

pub(super) fn recipe(frame: Variant, view: &View) -> PipelineRecipe {
    Variant { depth: frame.depth, ..Variant::default() }.recipe(shader!("figures.comp"), Some(view), &[])
}

/// Gives `props` an eye for each of `views` that has none: at the head, or to one side of it in a stereo pair.
pub(super) fn place_eyes(props: &mut Props, views: &[View]) {
    let beside_head = |view: &View| props.head + view.eye.normalize_or_zero() * 0.5 * USUAL_PUPIL_DISTANCE;
    let others = Vec::from_iter(views.iter().skip(props.eyes.len()).map(beside_head));
    props.eyes.extend(others);
}

/// `eye_distance` is the scene's.
pub(super) fn record(
    recorder: &mut Recorder,
    variant: Variant,
    props: &Props,
    views: &[ViewBuffers],
    sample: Sample,
    eye_distance: f64,
) -> Result<()> {
    for (buffers, &eye) in views.iter().zip(&props.eyes) {
        let view = &buffers.view;
        for figure in &props.figures {
            let from_eye =
                |capsule: &Capsule| Capsule { ends: capsule.ends.map(|end| end - eye), ..*capsule };
            let mut capsules = Vec::from_iter(figure.0.iter().take(MOST_CAPSULES).map(from_eye));
            let Some(area) = covered_area(view, &capsules) else { continue };
            capsules.sort_by(|a, b| sorting_distance(b).total_cmp(&sorting_distance(a)));
            let blocks = recorder.stage(&Vec::from_iter(capsules.iter().map(capsule_block)))?;
            let bindings = buffers.bindings(recorder, &[bind::capsules(blocks)])?;
            let constants = glsl::FigurePass {
                corner: area.corner,
                jitter: sample.jitter,
                count: capsules.len() as u32,
                scene_units_per_metre: (eye_distance / USUAL_PUPIL_DISTANCE) as f32,
            };
            recorder.pass(c"figures");
            recorder.dispatch(
                &recipe(variant, view),
                &bindings,
                &constants,
                Groups::for_texels(area.size),
            )?;
            if buffers.foveated().is_some() {
                bloom::renew_first_level(recorder, buffers, area)?;
            }
        }
    }
    Ok(())
}

/// A ball that can be seen through is drawn behind all that it holds.
fn sorting_distance(capsule: &Capsule) -> f64 {
    capsule.ends[0].midpoint(capsule.ends[1]).length()
        + if capsule.opacity < 1.0 { 2.0 * capsule.radius } else { 0.0 }
}

fn capsule_block(&Capsule { ends, radius, colour, opacity }: &Capsule) -> glsl::Capsule {
    let ([from, to], paint) = (ends.map(DVec3::as_vec3), colour.extend(opacity).as_vec4());
    glsl::Capsule { from, radius: radius as f32, to, paint, ..Default::default() }
}

/// The part of a view that capsules may cover, if any. Their ends are measured from its eye.
fn covered_area(view: &View, capsules: &[Capsule]) -> Option<Rect> {
    let ((corner, span), size) = (view.extent(), view.size.as_dvec2());
    let (mut low, mut high) = (DVec2::MAX, DVec2::MIN);
    for (end, radius) in capsules.iter().flat_map(|capsule| capsule.ends.map(|end| (end, capsule.radius))) {
        let seen: DVec3 = view.orientation.inverse() * end;
        if view.is_pinhole() && seen.z - radius > NEAREST_METRES {
            continue;
        }
        if !view.is_pinhole() || -seen.z - radius < NEAREST_METRES {
            return Some(Rect::whole(view.size));
        }
        for (aside, nearer) in [(-radius, -radius), (-radius, radius), (radius, -radius), (radius, radius)] {
            let pixel = ((seen.truncate() + aside) / (-seen.z - nearer) - corner) / span * size;
            (low, high) = (low.min(pixel - 3.0), high.max(pixel + 3.0));
        }
    }
    let [low, high] = [low, high].map(|pixel| pixel.clamp(DVec2::ZERO, size).as_uvec2());
    low.cmplt(high).all().then(|| Rect { corner: low, size: high - low })
}
