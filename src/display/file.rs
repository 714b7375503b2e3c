//! Reading a picture back from the device, and saving it as PNG, JPEG or EXR.

use std::io::Cursor;
use std::path::Path;

use anyhow::{Context, Result, bail};
use glam::UVec2;
use half::f16;
use image::codecs::jpeg::JpegEncoder;
use image::{DynamicImage, ImageBuffer, ImageFormat, Pixel, Rgb32FImage, RgbImage};

use crate::files::{cannot_write, write_atomically};
use crate::gpu::{Buffer, Format, Image, Recorder};

/// Less would show rings round stars, and blocks in the dark sky.
const JPEG_QUALITY: u8 = 95;

/// How a picture's pixels encode light.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Encoding {
    /// Tone-mapped sRGB of 8 bits, saved as PNG or JPEG.
    Display,
    /// Linear light, saved as EXR.
    Linear,
}

impl Encoding {
    /// The encoding that a file's name asks for.
    pub fn of(path: &Path) -> Result<Self> {
        match ImageFormat::from_path(path) {
            Ok(ImageFormat::Png | ImageFormat::Jpeg) => Ok(Self::Display),
            Ok(ImageFormat::OpenExr) => Ok(Self::Linear),
            _ => bail!(
                "{}: end the name with .png, .jpg or .jpeg for a picture to look at, or .exr for linear light. A film can \
                 also end in .mp4, .mkv or .mov",
                path.display()
            ),
        }
    }

    /// The format of an image to draw such a picture in.
    pub fn format(self) -> Format {
        match self {
            Self::Display => Format::R8G8B8A8_SRGB,
            Self::Linear => Format::R16G16B16A16_SFLOAT,
        }
    }
}

/// A copy of an image from the device to the CPU, which has been recorded but may not have run yet.
pub struct Readback {
    buffer: Buffer,
    size: UVec2,
    encoding: Encoding,
}

impl Readback {
    /// Copies `image`, which is in the format of `encoding`, in a pass of its own.
    pub fn record(recorder: &mut Recorder, image: &Image, encoding: Encoding) -> Result<Self> {
        recorder.pass(c"readback");
        let buffer = match encoding {
            Encoding::Display => recorder.read_image::<[u8; 4]>(image)?,
            Encoding::Linear => recorder.read_image::<[u16; 4]>(image)?,
        };
        Ok(Self { buffer, size: image.size(), encoding })
    }

    /// The picture, once the frame that copied it has finished.
    pub fn picture(self) -> Picture {
        let (UVec2 { x: width, y: height }, count) = (self.size, self.size.element_product() as usize);
        let picture = match self.encoding {
            Encoding::Display => {
                let channels =
                    self.buffer.read::<[u8; 4]>(count).into_iter().flat_map(|[r, g, b, _]| [r, g, b]);
                RgbImage::from_vec(width, height, channels.collect()).map(DynamicImage::from)
            }
            Encoding::Linear => {
                let channels =
                    self.buffer.read::<[u16; 4]>(count).into_iter().flat_map(|[r, g, b, _]| [r, g, b]);
                let channels = channels.map(|bits| f16::from_bits(bits).to_f32());
                Rgb32FImage::from_vec(width, height, channels.collect()).map(DynamicImage::from)
            }
        };
        Picture(picture.expect("three channels for every pixel"))
    }
}

/// A picture in memory: 8-bit or linear RGB.
pub struct Picture(pub DynamicImage);

impl Picture {
    /// Joins `other`, which has the same size and encoding, to this picture: on its right if `sideways`, and
    /// otherwise below it.
    pub fn joined(self, other: &Self, sideways: bool) -> Self {
        let (width, height) = (self.0.width(), self.0.height());
        let (x, y) = if sideways { (width, 0) } else { (0, height) };
        Self(match (&self.0, &other.0) {
            (DynamicImage::ImageRgb32F(first), DynamicImage::ImageRgb32F(second)) => {
                join([first, second], x, y).into()
            }
            (first, second) => join([&first.to_rgb8(), &second.to_rgb8()], x, y).into(),
        })
    }

    /// Saves the picture atomically: as EXR if it is linear, and otherwise as JPEG if `path` says so, or as PNG.
    pub fn save(&self, path: &Path) -> Result<()> {
        let format = if self.0.as_rgb32f().is_some() { ImageFormat::OpenExr } else { ImageFormat::Png };
        let mut bytes = Cursor::new(Vec::new());
        if format == ImageFormat::Png && ImageFormat::from_path(path).ok() == Some(ImageFormat::Jpeg) {
            self.0.write_with_encoder(JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY))?;
        } else {
            self.0.write_to(&mut bytes, format)?;
        }
        write_atomically(path, bytes.get_ref()).with_context(|| cannot_write(path))
    }
}

/// One image that holds the first of `parts` at its origin, and the second at `x` and `y`.
fn join<P: Pixel>(
    parts: [&ImageBuffer<P, Vec<P::Subpixel>>; 2],
    x: u32,
    y: u32,
) -> ImageBuffer<P, Vec<P::Subpixel>> {
    let mut whole = ImageBuffer::new(parts[0].width() + x, parts[0].height() + y);
    image::imageops::replace(&mut whole, parts[0], 0, 0);
    image::imageops::replace(&mut whole, parts[1], x.into(), y.into());
    whole
}
