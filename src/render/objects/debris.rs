//! A torn star's parts on the device, and the pass that projects them: `shaders/traced/draw_debris.comp`.

use std::thread::{self, JoinHandle};

use anyhow::{Result, anyhow};
use glam::{DMat3, DMat4, UVec3};

use super::sources::shader_milestone;
use crate::gpu::{Binding, Buffer, Groups, PipelineRecipe, Recorder, bind};
use crate::objects::debris::{self, STRANDS, StarRun};
use crate::shader;
use crate::spacetime::{Encounter, Pose};
use crate::spirv::glsl::{DebrisPass, Milestone};

pub(in crate::render) const RECIPE: PipelineRecipe = PipelineRecipe::plain(shader!("draw_debris.comp"));

/// All the parts' milestones, and for each part its first and their number.
type Paths = (Vec<Milestone>, Vec<[u32; 2]>);

/// The paths never change, so they are followed once and stay on the device while the star is shown.
#[derive(Default)]
pub struct Debris {
    uploaded: Option<(Encounter, [Buffer; 2])>,
    following: Option<(Encounter, JoinHandle<Paths>)>,
}

impl Debris {
    /// Has the paths of `encounter` followed, and says whether there are any to draw. Unless it `waits`, those of an
    /// earlier encounter serve until then.
    pub fn prepare(&mut self, recorder: &mut Recorder, encounter: Encounter, waits: bool) -> Result<bool> {
        if self.following.is_none() && self.uploaded.as_ref().is_none_or(|(known, _)| *known != encounter) {
            let thread = thread::Builder::new().name("debris".into()).spawn(move || paths(&encounter))?;
            self.following = Some((encounter, thread));
        }
        if let Some((followed, thread)) = self.following.take_if(|(_, thread)| waits || thread.is_finished())
        {
            let (milestones, parts) =
                thread.join().map_err(|_| anyhow!("the torn star could not be followed"))?;
            recorder.pass(c"upload");
            let buffers =
                [recorder.upload("debris paths", &milestones)?, recorder.upload("debris parts", &parts)?];
            self.uploaded = Some((followed, buffers));
        }
        Ok(self.uploaded.is_some())
    }

    /// Adds both images of each part to the pieces. `shared` has those, the camera and the foci.
    pub fn project(
        &self,
        recorder: &mut Recorder,
        shared: &[Binding],
        camera: &Pose,
        run: StarRun,
    ) -> Result<()> {
        let Some((_, [milestones, parts])) = &self.uploaded else { return Ok(()) };
        let bindings = [&[bind::milestones(milestones), bind::parts(parts)], shared].concat();
        let constants = DebrisPass {
            local_from_hole: DMat4::from_mat3(camera.station.axes(camera.azimuth).transpose()).as_mat4(),
            lag: (run.start - camera.advanced_time()) as f32,
            presence: run.presence as f32,
            ..Default::default()
        };
        recorder.pass(c"object rays");
        recorder.dispatch(&RECIPE, &bindings, &constants, Groups::Count(UVec3::new(STRANDS as u32, 2, 1)))
    }
}

fn paths(encounter: &Encounter) -> Paths {
    let (mut milestones, mut parts) = Paths::default();
    for part in debris::paths(encounter) {
        parts.push([milestones.len(), part.len()].map(|number| number as u32));
        milestones.extend(part.iter().map(|point| shader_milestone(point, DMat3::IDENTITY, 0.0)));
    }
    (milestones, parts)
}
