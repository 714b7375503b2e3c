//! Decoding a picture, with messages that say how to mend it.

use std::io::Cursor;

use anyhow::{Result, ensure};
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits};

const LONGEST_SIDE: u32 = 8192;

/// The picture in `file`, and the turn that a camera has noted for it.
pub fn decode_picture(file: &[u8]) -> Result<(DynamicImage, Orientation)> {
    // TGA is the one format whose files carry no signature.
    let is_tga = matches!(file, [_, 0 | 1, 1..=3 | 9..=11, ..]);
    let format = image::guess_format(file).ok().filter(ImageFormat::reading_enabled);
    let mut reader = ImageReader::new(Cursor::new(file));
    format.or(is_tga.then_some(ImageFormat::Tga)).into_iter().for_each(|format| reader.set_format(format));
    let mut limits = Limits::default();
    (limits.max_image_width, limits.max_image_height) = (Some(LONGEST_SIDE), Some(LONGEST_SIDE));
    reader.limits(limits.clone());
    let decoded = reader.into_decoder().and_then(|mut decoder| {
        limits.reserve(decoder.total_bytes())?;
        let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
        Ok((DynamicImage::from_decoder(decoder)?, orientation))
    });
    let (picture, orientation) = decoded.map_err(|error| {
        let mend = match error {
            ImageError::Limits(_) => {
                format!("it is too large; scale it down to at most {LONGEST_SIDE} pixels a side")
            }
            ImageError::Unsupported(_) => "its format is not read; save it as PNG or JPEG".to_owned(),
            _ => "it is damaged or cut short; save it again as PNG or JPEG".to_owned(),
        };
        anyhow::Error::new(error).context(mend)
    })?;
    ensure!(picture.width() > 0 && picture.height() > 0, "it has no pixels; save it again as PNG or JPEG");
    Ok((picture, orientation))
}
