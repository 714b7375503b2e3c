//! Checks that four consecutive threads of a workgroup form a quad.
//!
//! The tile passes take differences between pixels that way. Desktop drivers do so, but Vulkan does not promise it.

use anyhow::{Result, ensure};

use super::requirements::DRIVER_ADVICE;
use super::{Buffer, Groups, Memory, PipelineRecipe, Recorder, bind};
use crate::shader;

/// As in `shaders/common/quads.comp`.
const THREADS: usize = 64;

/// Records the test. Its buffer goes to [`check`] once the device has finished.
pub(super) fn record(recorder: &mut Recorder) -> Result<Buffer> {
    let stage = PipelineRecipe::plain(shader!("quads.comp"));
    let neighbours = Buffer::new(recorder.gpu(), "quads", THREADS * 8, Memory::Readback)?;
    recorder.pass(c"quads");
    recorder.dispatch(&stage, &[bind::neighbours(&neighbours)], &(), Groups::ONE)?;
    Ok(neighbours)
}

pub(super) fn check(device_name: &str, neighbours: &Buffer) -> Result<()> {
    let is_in_order = are_consecutive(&neighbours.read(THREADS));
    ensure!(is_in_order, "{device_name} does not make its quads of consecutive threads; {DRIVER_ADVICE}");
    Ok(())
}

/// Takes each thread's neighbours across its quad and down it.
fn are_consecutive(neighbours: &[[u32; 2]]) -> bool {
    neighbours.iter().zip(0..).all(|(pair, thread)| *pair == [thread ^ 1, thread ^ 2])
}

#[test]
fn quads_that_span_two_rows_of_threads_are_refused() {
    let with_neighbour_below = |step| Vec::from_iter((0..64).map(|thread| [thread ^ 1, thread ^ step]));
    assert!(are_consecutive(&with_neighbour_below(2)) && !are_consecutive(&with_neighbour_below(8)));
}
