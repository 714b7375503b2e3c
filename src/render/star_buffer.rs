//! One sky's stars on the device.

use anyhow::Result;

use crate::gpu::{Buffer, Recorder};
use crate::sky::StarIndex;

pub struct StarBuffer {
    pub buffer: Buffer,
    pub count: usize,
}

impl StarBuffer {
    pub fn new(recorder: &mut Recorder, index: &StarIndex) -> Result<Self> {
        Ok(Self { buffer: recorder.upload("stars", &index.stars)?, count: index.stars.len() })
    }

    /// The room that these stars need under a spherical lens: `most_images` in `spherical_stars.comp`, summed. The
    /// brightest count nearly twice, since their images are linked into more tiles.
    pub fn spherical_room(&self) -> usize {
        2 * self.count + 2 * self.count.min(10_912) + 40 * self.count.min(2720)
    }
}
