//! Frames in flight: recording one while the device works on another.

use std::sync::Arc;

use anyhow::{Context, Result};
use ash::vk;

use super::frame_slot::{FrameSlot, MAX_TIMESTAMPS, PassTimes};
use super::{Gpu, Pipelines, Recorder, quads};

/// Two let the CPU record one frame while the device draws another. More would add latency.
pub const FRAMES_IN_FLIGHT: usize = 2;
/// A frame that takes this long has hung. Software rendering of a large still can take many seconds.
const FRAME_TIMEOUT_NS: u64 = 120_000_000_000;

/// The binary semaphores that pass a window's image to a frame and back.
#[derive(Clone, Copy)]
pub struct Handoff {
    /// The frame waits for this before it draws to the image.
    pub acquired: vk::Semaphore,
    /// The frame signals this, and presentation waits for it.
    pub drawn: vk::Semaphore,
}

/// Submits frames, reusing their slots in rotation. A timeline semaphore counts the frames that have
/// finished.
pub struct Frames {
    gpu: Arc<Gpu>,
    pipelines: Pipelines,
    slots: Vec<FrameSlot>,
    timeline: vk::Semaphore,
    submitted: u64,
    times: PassTimes,
}

impl Frames {
    /// Fails on a device whose quads are not as the shaders need them.
    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let slots = (0..FRAMES_IN_FLIGHT).map(|_| FrameSlot::new(gpu)).collect::<Result<_>>()?;
        let mut kind = vk::SemaphoreTypeCreateInfo::default().semaphore_type(vk::SemaphoreType::TIMELINE);
        // SAFETY: plain creation; `drop` destroys it.
        let timeline = unsafe {
            gpu.device.create_semaphore(&vk::SemaphoreCreateInfo::default().push_next(&mut kind), None)
        }?;
        gpu.label(timeline, "frames");
        let (pipelines, times) = (Pipelines::new(gpu), PassTimes::default());
        let mut frames = Self { gpu: gpu.clone(), pipelines, slots, timeline, submitted: 0, times };
        quads::check(&gpu.name(), &frames.run(quads::record)?)?;
        Ok(frames)
    }

    /// The pipelines that all its frames share.
    pub fn pipelines(&self) -> &Pipelines {
        &self.pipelines
    }

    /// Records a frame with `record` and submits it. This waits only if the device is two frames behind.
    ///
    /// After an error, images first used in this frame are in an unknown state: make them anew.
    pub fn submit<T>(
        &mut self,
        handoff: Option<Handoff>,
        record: impl FnOnce(&mut Recorder) -> Result<T>,
    ) -> Result<T> {
        let index = self.submitted as usize % FRAMES_IN_FLIGHT;
        self.wait_and_reset(index)?;
        let (device, slot) = (&self.gpu.device, &mut self.slots[index]);
        let begin = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: the slot's last frame has finished.
        unsafe {
            device.reset_command_pool(slot.pool, vk::CommandPoolResetFlags::empty())?;
            device.begin_command_buffer(slot.commands, &begin)?;
            device.cmd_reset_query_pool(slot.commands, slot.timestamps, 0, MAX_TIMESTAMPS as u32);
        }
        let mut recorder = Recorder::new(&self.gpu, &self.pipelines, slot);
        let result = record(&mut recorder)?;
        recorder.finish();

        let semaphore_at =
            |semaphore, stage| vk::SemaphoreSubmitInfo::default().semaphore(semaphore).stage_mask(stage);
        let all = vk::PipelineStageFlags2::ALL_COMMANDS;
        let waits = handoff
            .map(|handoff| semaphore_at(handoff.acquired, vk::PipelineStageFlags2::COLOR_ATTACHMENT_OUTPUT));
        let mut signals = vec![semaphore_at(self.timeline, all).value(self.submitted + 1)];
        signals.extend(handoff.map(|handoff| semaphore_at(handoff.drawn, all)));
        let commands = [vk::CommandBufferSubmitInfo::default().command_buffer(slot.commands)];
        let info = vk::SubmitInfo2::default()
            .wait_semaphore_infos(waits.as_slice())
            .command_buffer_infos(&commands)
            .signal_semaphore_infos(&signals);
        // SAFETY: the slot holds all that the commands use, and we hold the queue.
        unsafe {
            device.end_command_buffer(slot.commands)?;
            device.queue_submit2(*self.gpu.queue(), &[info], vk::Fence::null())?;
        }
        self.submitted += 1;
        slot.finished_value = Some(self.submitted);
        Ok(result)
    }

    /// Records and submits a frame, and waits for it: for loading and for readback, never for the frame loop.
    pub fn run<T>(&mut self, record: impl FnOnce(&mut Recorder) -> Result<T>) -> Result<T> {
        let result = self.submit(None, record)?;
        self.finish()?;
        Ok(result)
    }

    /// Waits for every frame in flight.
    pub fn finish(&mut self) -> Result<()> {
        (0..FRAMES_IN_FLIGHT)
            .try_for_each(|age| self.wait_and_reset((self.submitted as usize + age) % FRAMES_IN_FLIGHT))
    }

    /// The passes of the latest frame that is known to have finished.
    pub fn times(&self) -> &PassTimes {
        &self.times
    }

    /// Waits for the frame in slot `index`, reads its times, and releases what it used.
    fn wait_and_reset(&mut self, index: usize) -> Result<()> {
        let slot = &mut self.slots[index];
        if let Some(value) = slot.finished_value {
            let (semaphores, values) = ([self.timeline], [value]);
            let info = vk::SemaphoreWaitInfo::default().semaphores(&semaphores).values(&values);
            // SAFETY: a plain wait on our own timeline.
            unsafe { self.gpu.device.wait_semaphores(&info, FRAME_TIMEOUT_NS) }
                .context("the GPU stopped answering")?;
            slot.finished_value = None;
            self.times = slot.times()?;
        }
        slot.passes.clear();
        slot.kept_alive.clear();
        slot.staging_used = 0;
        Ok(())
    }
}

impl Drop for Frames {
    fn drop(&mut self) {
        self.gpu.wait_idle();
        // SAFETY: the device is idle.
        unsafe { self.gpu.device.destroy_semaphore(self.timeline, None) };
    }
}
