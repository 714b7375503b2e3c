//! What the readers of pictures share: the limits on a picture's size, and pixels of linear light.

use anyhow::{Result, ensure};

use super::MAX_MAP_SIDE;

pub const MAX_PIXELS: u64 = MAX_MAP_SIDE as u64 * MAX_MAP_SIDE as u64 / 2;
pub const DAMAGED: &str = "it is damaged or cut short; fetch or export it again";

pub fn check_size((width, height): (u32, u32)) -> Result<()> {
    ensure!(width > 0 && height > 0, "it has no pixels; export it again");
    ensure!(
        width.max(height) <= MAX_MAP_SIDE && u64::from(width) * u64::from(height) <= MAX_PIXELS,
        "it is {width}x{height}, over the limit of {MAX_MAP_SIDE}x{}; scale it down",
        MAX_MAP_SIDE / 2
    );
    Ok(())
}

/// Checks a picture's size, and that so many `bytes` can be had. A decoder would abort the program if it were
/// denied them.
pub fn check_room(size @ (width, height): (u32, u32), bytes: u64) -> Result<()> {
    check_size(size)?;
    ensure!(
        Vec::<u8>::new().try_reserve_exact(usize::try_from(bytes).unwrap_or(usize::MAX)).is_ok(),
        "at {width}x{height} it needs {} MiB of memory, which is not free; scale it down",
        bytes >> 20
    );
    Ok(())
}

/// Rows of pixels, each of 1 to 4 channels: grey or colour, and perhaps an alpha.
pub struct LinearPixels {
    pub size: (u32, u32),
    pub channels: usize,
    pub samples: Vec<f32>,
}

impl LinearPixels {
    pub fn black(size: (u32, u32), channels: usize) -> Result<Self> {
        let count = (u64::from(size.0) * u64::from(size.1)).saturating_mul(channels as u64);
        check_room(size, count.saturating_mul(4))?;
        Ok(Self { size, channels, samples: vec![0.0; count as usize] })
    }

    /// The picture as it is to be shown, where EXIF gives it this `orientation`.
    pub fn turned(self, orientation: u16) -> Self {
        if !(2..=8).contains(&orientation) {
            return self;
        }
        let Self { size: (width, height), channels, samples } = self;
        let is_transposed = orientation > 4;
        let size = if is_transposed { (height, width) } else { (width, height) };
        let stored_pixel = |(x, y): (u32, u32)| {
            let (x, y) = if is_transposed { (y, x) } else { (x, y) };
            let x = if [2, 3, 7, 8].contains(&orientation) { width - 1 - x } else { x };
            let y = if [3, 4, 6, 7].contains(&orientation) { height - 1 - y } else { y };
            &samples[(y as usize * width as usize + x as usize) * channels..][..channels]
        };
        let places = (0..size.1).flat_map(|y| (0..size.0).map(move |x| (x, y)));
        Self { size, channels, samples: places.flat_map(stored_pixel).copied().collect() }
    }

    /// Does nothing outside the picture.
    pub fn set(&mut self, x: i64, y: i64, channel: usize, value: f32) {
        let (width, height) = (i64::from(self.size.0), i64::from(self.size.1));
        if (0..width).contains(&x) && (0..height).contains(&y) {
            self.samples[(y * width + x) as usize * self.channels + channel] = value;
        }
    }
}
