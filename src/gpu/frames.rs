//! Frames in flight: recording one while the device works on another, and timing their passes.

use std::any::Any;
use std::ffi::CStr;
use std::sync::Arc;

use anyhow::{Context, Result};
use ash::vk;

use super::{Buffer, Gpu, Memory, Recorder};

const IN_FLIGHT: usize = 2;
const STAGING_BYTES: usize = 8 << 20;
pub(super) const MAX_TIMESTAMPS: usize = 256;
/// A frame that takes this long has hung. Software rendering of a large still can take many seconds.
const PATIENCE_NS: u64 = 120_000_000_000;

/// The binary semaphores that pass a window's image to a frame and back.
#[derive(Clone, Copy)]
pub struct Handoff {
    pub acquired: vk::Semaphore,
    pub drawn: vk::Semaphore,
}

/// Milliseconds on the device for each pass of one frame, in order. Passes of one name are summed.
#[derive(Clone, Debug, Default)]
pub struct PassTimes(pub Vec<(&'static str, f64)>);

impl PassTimes {
    pub fn total(&self) -> f64 {
        self.0.iter().map(|(_, ms)| ms).sum()
    }
}

/// What one frame needs until the device has finished it.
pub(super) struct Slot {
    gpu: Arc<Gpu>,
    pool: vk::CommandPool,
    pub(super) commands: vk::CommandBuffer,
    pub(super) timestamps: vk::QueryPool,
    pub(super) passes: Vec<&'static CStr>,
    pub(super) staging: Buffer,
    pub(super) staged: usize,
    pub(super) held: Vec<Arc<dyn Any + Send + Sync>>,
    /// The timeline's value when the frame is done; none if it was never submitted.
    done_at: Option<u64>,
}

impl Slot {
    fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let staging = Buffer::new(gpu, "frame staging", STAGING_BYTES, Memory::Upload)?;
        let (pool, commands, timestamps, passes, held) = Default::default();
        let mut slot = Self {
            gpu: gpu.clone(),
            pool,
            commands,
            timestamps,
            passes,
            staging,
            staged: 0,
            held,
            done_at: None,
        };
        let pool = vk::CommandPoolCreateInfo::default().queue_family_index(gpu.queue_family);
        let queries = vk::QueryPoolCreateInfo::default()
            .query_type(vk::QueryType::TIMESTAMP)
            .query_count(MAX_TIMESTAMPS as u32);
        // SAFETY: plain creation; `drop` destroys the pools.
        unsafe {
            slot.pool = gpu.device.create_command_pool(&pool, None)?;
            slot.timestamps = gpu.device.create_query_pool(&queries, None)?;
            let info =
                vk::CommandBufferAllocateInfo::default().command_pool(slot.pool).command_buffer_count(1);
            slot.commands = gpu.device.allocate_command_buffers(&info)?[0];
        }
        gpu.label(slot.commands, "frame");
        gpu.label(slot.timestamps, "pass times");
        Ok(slot)
    }

    /// The times of a finished frame.
    fn times(&self) -> Result<PassTimes> {
        let mut ticks = vec![0u64; self.passes.len() + 1];
        let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WAIT;
        // SAFETY: the frame wrote one timestamp a pass, and one at its end.
        unsafe { self.gpu.device.get_query_pool_results(self.timestamps, 0, &mut ticks, flags) }?;
        let ms_per_tick = f64::from(self.gpu.properties.limits.timestamp_period) * 1e-6;
        let mut times: Vec<(&str, f64)> = Vec::new();
        for (name, pair) in self.passes.iter().zip(ticks.windows(2)) {
            let (name, ms) = (name.to_str()?, pair[1].saturating_sub(pair[0]) as f64 * ms_per_tick);
            match times.iter_mut().find(|(known, _)| *known == name) {
                Some((_, total)) => *total += ms,
                None => times.push((name, ms)),
            }
        }
        Ok(PassTimes(times))
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        // SAFETY: `Frames` waits for the device before its slots drop.
        unsafe {
            self.gpu.device.destroy_query_pool(self.timestamps, None);
            self.gpu.device.destroy_command_pool(self.pool, None);
        }
    }
}

/// A ring of frames on one timeline.
pub struct Frames {
    gpu: Arc<Gpu>,
    slots: Vec<Slot>,
    timeline: vk::Semaphore,
    submitted: u64,
    times: PassTimes,
}

impl Frames {
    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let slots = (0..IN_FLIGHT).map(|_| Slot::new(gpu)).collect::<Result<_>>()?;
        let mut kind = vk::SemaphoreTypeCreateInfo::default().semaphore_type(vk::SemaphoreType::TIMELINE);
        // SAFETY: plain creation; `drop` destroys it.
        let timeline = unsafe {
            gpu.device.create_semaphore(&vk::SemaphoreCreateInfo::default().push_next(&mut kind), None)
        }?;
        gpu.label(timeline, "frames");
        Ok(Self { gpu: gpu.clone(), slots, timeline, submitted: 0, times: PassTimes::default() })
    }

    /// Records a frame with `record` and submits it. This waits only if the device is two frames behind.
    ///
    /// After an error, images first used in this frame are in an unknown state: make them anew.
    pub fn submit<T>(
        &mut self,
        handoff: Option<Handoff>,
        record: impl FnOnce(&mut Recorder) -> Result<T>,
    ) -> Result<T> {
        let index = self.submitted as usize % IN_FLIGHT;
        self.retire(index)?;
        let (device, slot) = (&self.gpu.device, &mut self.slots[index]);
        let begin = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: the slot's last frame has finished.
        unsafe {
            device.reset_command_pool(slot.pool, vk::CommandPoolResetFlags::empty())?;
            device.begin_command_buffer(slot.commands, &begin)?;
            device.cmd_reset_query_pool(slot.commands, slot.timestamps, 0, MAX_TIMESTAMPS as u32);
        }
        let mut recorder = Recorder::new(&self.gpu, slot);
        let result = record(&mut recorder)?;
        recorder.finish();

        let at = |semaphore, stage| vk::SemaphoreSubmitInfo::default().semaphore(semaphore).stage_mask(stage);
        let all = vk::PipelineStageFlags2::ALL_COMMANDS;
        let waits = handoff.map(|h| at(h.acquired, vk::PipelineStageFlags2::COLOR_ATTACHMENT_OUTPUT));
        let mut signals = vec![at(self.timeline, all).value(self.submitted + 1)];
        signals.extend(handoff.map(|h| at(h.drawn, all)));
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
        slot.done_at = Some(self.submitted);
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
        (0..IN_FLIGHT).try_for_each(|age| self.retire((self.submitted as usize + age) % IN_FLIGHT))
    }

    /// The passes of the latest frame that is known to have finished.
    pub fn times(&self) -> &PassTimes {
        &self.times
    }

    fn retire(&mut self, index: usize) -> Result<()> {
        let slot = &mut self.slots[index];
        if let Some(value) = slot.done_at {
            let (semaphores, values) = ([self.timeline], [value]);
            let info = vk::SemaphoreWaitInfo::default().semaphores(&semaphores).values(&values);
            // SAFETY: a plain wait on our own timeline.
            unsafe { self.gpu.device.wait_semaphores(&info, PATIENCE_NS) }
                .context("the GPU stopped answering")?;
            slot.done_at = None;
            self.times = slot.times()?;
        }
        slot.passes.clear();
        slot.held.clear();
        slot.staged = 0;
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
