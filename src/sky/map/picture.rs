//! Reads a user's picture into linear light.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::path::Path;

use anyhow::{Context, bail, ensure};
use glam::Vec3A;
use image::codecs::hdr::HdrDecoder;
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits};

use super::level::fit;
use super::pixels::{DAMAGED, LinearPixels, MAX_PIXELS, check_room};
use super::texel::representable;
use super::{MapLevel, exr, pyramid, tiff};
use crate::maths::linear_from_srgb;

enum Picture {
    Common(DynamicImage),
    Linear(LinearPixels),
}

pub fn load(path: &Path, max_width: u32) -> anyhow::Result<MapLevel> {
    ensure!(!path.is_dir(), "it is a folder; name a picture in it");
    let picture = decode(BufReader::new(File::open(path)?), path)?;
    let size @ (width, height) = match &picture {
        Picture::Common(picture) => (picture.width(), picture.height()),
        Picture::Linear(pixels) => pixels.size,
    };
    let fitted = fit(size, max_width);
    if width.abs_diff(2 * height) > 1 + width / 100 {
        tracing::warn!(
            "the sky map {} is {width}x{height}, not the 2:1 of an equirectangular picture; it is stretched \
             over the whole sky",
            path.display()
        );
    }
    if fitted != size {
        tracing::warn!(
            "the sky map {} is {width}x{height}, over the limit here of {max_width} across; it is scaled down \
             to {}x{}",
            path.display(),
            fitted.0,
            fitted.1
        );
    }

    let picture = match picture {
        Picture::Common(picture) => picture,
        // EXR colours are already multiplied by their alpha.
        Picture::Linear(LinearPixels { samples, channels, .. }) => {
            return Ok(convert(&samples, channels, size, fitted, representable, |_| 1.0));
        }
    };
    let channels = usize::from(picture.color().channel_count());
    if let Some(flat) = picture.as_flat_samples_u8() {
        let table = srgb_table(u8::MAX.into());
        let opacity = |alpha| f32::from(alpha) / f32::from(u8::MAX);
        Ok(convert(flat.samples, channels, size, fitted, |code| table[usize::from(code)], opacity))
    } else if let Some(flat) = picture.as_flat_samples_u16() {
        let table = srgb_table(u16::MAX);
        let opacity = |alpha| f32::from(alpha) / f32::from(u16::MAX);
        Ok(convert(flat.samples, channels, size, fitted, |code| table[usize::from(code)], opacity))
    } else {
        let flat = picture.as_flat_samples_f32().context("its kind of pixel is unknown; save it as RGB")?;
        Ok(convert(flat.samples, channels, size, fitted, representable, |_| 1.0))
    }
}

fn decode(mut file: BufReader<File>, path: &Path) -> anyhow::Result<Picture> {
    use ImageFormat::{Bmp, Jpeg, OpenExr, Png, Tiff, WebP};
    let start = file.fill_buf()?;
    // Radiance files are signed with the name of whichever program wrote them.
    if start.starts_with(b"#?") {
        return decode_within_limits(HdrDecoder::new_nonstrict(file).context(DAMAGED)?);
    }
    let is_big_tiff = start.starts_with(b"II+\0") || start.starts_with(b"MM\0+");
    let format = if is_big_tiff { Ok(Tiff) } else { image::guess_format(start) };
    let Ok(format @ (Png | Jpeg | WebP | Tiff | Bmp | OpenExr)) = format else {
        bail!(
            "it is not a PNG, JPEG, WebP, TIFF, BMP, Radiance HDR or OpenEXR picture; convert it to one of those"
        );
    };
    if format == OpenExr {
        let (pixels, notice) = exr::decode(file)?;
        notice.inspect(|notice| tracing::warn!("the sky map {} {notice}", path.display()));
        return Ok(Picture::Linear(pixels));
    }
    if format == Jpeg {
        ensure!(jpeg_is_whole(&mut file).unwrap_or(false), DAMAGED);
        file.rewind()?;
    }
    let mut limits = Limits::no_limits();
    // The TIFF decoder holds a second copy of the picture.
    limits.max_alloc = Some(if format == Tiff { 32 } else { 16 } * MAX_PIXELS);
    let mut reader = ImageReader::with_format(&mut file, format);
    reader.limits(limits);
    match reader.into_decoder() {
        Err(ImageError::Unsupported(_)) if format == Tiff => {}
        decoder => return decode_within_limits(decoder.map_err(explain)?),
    }
    file.rewind()?;
    tiff::decode(file).map(Picture::Linear)
}

/// Decodes a picture, and turns it as its EXIF data say.
fn decode_within_limits(mut decoder: impl ImageDecoder) -> anyhow::Result<Picture> {
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    // A quarter turn makes a copy.
    let copies = if orientation.to_exif() > 4 { 2 } else { 1 };
    check_room(decoder.dimensions(), decoder.total_bytes().saturating_mul(copies))?;
    let mut picture = DynamicImage::from_decoder(decoder).map_err(explain)?;
    picture.apply_orientation(orientation);
    Ok(Picture::Common(picture))
}

/// One sentence, because the decoders' errors repeat themselves when printed as a chain.
fn explain(error: ImageError) -> anyhow::Error {
    let mend = match error {
        ImageError::Unsupported(_) => "it uses a feature that is not supported; save it as plain RGB",
        ImageError::Limits(_) => "it is over the limit on a map's size; scale it down",
        _ => DAMAGED,
    };
    anyhow::anyhow!("{mend} ({})", error.to_string().trim())
}

/// Looks for the end marker, because the decoder fills a truncated JPEG with grey and calls it good.
fn jpeg_is_whole(file: &mut BufReader<File>) -> io::Result<bool> {
    let mut previous = 0;
    loop {
        if previous != 0xff {
            file.skip_until(0xff)?;
        }
        let mut marker = [0];
        file.read_exact(&mut marker)?;
        previous = marker[0];
        match marker[0] {
            0xd9 => return Ok(true),
            0x00 | 0x01 | 0xd0..=0xd8 | 0xff => {}
            // Segments are stepped over, since one may hold a thumbnail with an end marker of its own.
            _ => {
                let mut length = [0; 2];
                file.read_exact(&mut length)?;
                file.seek_relative(i64::from(u16::from_be_bytes(length).saturating_sub(2)))?;
            }
        }
    }
}

fn srgb_table(largest: u16) -> Vec<f32> {
    (0..=largest).map(|code| linear_from_srgb(f32::from(code) / f32::from(largest))).collect()
}

/// Grey or colour samples, laid over black where they have an alpha.
fn convert<T: Copy + Sync>(
    samples: &[T],
    channels: usize,
    size: (u32, u32),
    fitted: (u32, u32),
    linear: impl Fn(T) -> f32 + Sync,
    opacity: impl Fn(T) -> f32 + Sync,
) -> MapLevel {
    pyramid::resample(size, fitted, |y, row| {
        let pixels = samples[y * row.len() * channels..].chunks_exact(channels);
        for (out, pixel) in row.iter_mut().zip(pixels) {
            *out = match *pixel {
                [r, g, b] => Vec3A::new(linear(r), linear(g), linear(b)),
                [r, g, b, alpha] => Vec3A::new(linear(r), linear(g), linear(b)) * opacity(alpha),
                [grey, alpha] => Vec3A::splat(linear(grey) * opacity(alpha)),
                _ => Vec3A::splat(linear(pixel[0])),
            };
        }
    })
}
