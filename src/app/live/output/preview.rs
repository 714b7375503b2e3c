//! A small picture of the show for the guide's page. It is read back some frames later, so no frame waits for it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use glam::UVec2;
use image::RgbImage;

use crate::display::{Encoding, Readback};
use crate::gpu::{FRAMES_IN_FLIGHT, Gpu, Image, Recorder, Shape};
use crate::render::View;
use crate::render::frame::{Target, TargetOverlay};

const LONGEST_SIDE: f64 = 400.0;
/// However many tablets ask, a picture is made at most this often.
const SHORTEST_PAUSE: Duration = Duration::from_millis(150);

#[derive(Default)]
pub struct Preview {
    pub is_wanted: bool,
    /// The latest that the device has finished, until it is taken.
    pub finished: Option<RgbImage>,
    image: Option<Image>,
    copy: PendingCopy,
    last_drawn: Option<Instant>,
}

/// The copy to the CPU, with the number of frames that have been submitted since it was recorded.
#[derive(Default)]
struct PendingCopy(Option<(Readback, usize)>);

impl TargetOverlay for PendingCopy {
    fn after_drawing(&mut self, recorder: &mut Recorder, target: &Image) -> Result<()> {
        self.0 = Some((Readback::record(recorder, target, Encoding::Display)?, 0));
        Ok(())
    }
}

impl Preview {
    /// The target that this frame is to fill, if a picture is due. It shows the audience's view, or else an eye's.
    pub fn target(&mut self, gpu: &Arc<Gpu>, views: &[View]) -> Result<Option<Target<'_>>> {
        let is_due = self.is_wanted
            && self.copy.0.is_none()
            && self.last_drawn.is_none_or(|at| at.elapsed() >= SHORTEST_PAUSE);
        let index = views.iter().position(|view| !view.worn).unwrap_or(0);
        let Some(view) = views.get(index).filter(|_| is_due) else { return Ok(None) };
        let size = (view.size.as_dvec2() * LONGEST_SIDE / f64::from(view.size.max_element()))
            .round()
            .as_uvec2()
            .max(UVec2::ONE);
        let image = match self.image.take().filter(|image| image.size() == size) {
            Some(image) => image,
            None => Image::attachment(gpu, "preview", Shape::flat(Encoding::Display.format(), size))?,
        };
        self.last_drawn = Some(Instant::now());
        Ok(Some(Target {
            overlay: Some(&mut self.copy),
            ..Target::filled_by(index, self.image.insert(image))
        }))
    }

    /// Call this after each frame is submitted.
    pub fn after_frame(&mut self) {
        let is_finished = |(_, frames): &mut (Readback, usize)| {
            *frames += 1;
            *frames > FRAMES_IN_FLIGHT
        };
        self.finished = self.copy.0.take_if(is_finished).map(|(copy, _)| copy.picture().0.into_rgb8());
    }
}
