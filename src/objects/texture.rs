//! The pictures on meshes. All have one size, so that a single array on the device holds them.

use anyhow::Result;
use glam::{Vec2, Vec3, Vec4};
use image::imageops::{self, FilterType};
use image::{DynamicImage, Rgba, RgbaImage};

use crate::files::decode_picture;

/// The most textures in all of a scene's meshes together.
pub const MOST_TEXTURES: usize = 32;

/// A square sRGB picture and its mip levels, largest first.
#[derive(Clone, Debug, PartialEq)]
pub struct Texture(pub Vec<RgbaImage>);

/// Where a texture's alpha comes from.
#[derive(Clone, Copy)]
pub(super) enum Alpha<'a> {
    Opaque,
    /// From its own picture.
    Own,
    /// From the file of another picture: its alpha, or its brightness if it is opaque.
    Mask(&'a [u8]),
}

#[derive(Clone, Copy)]
pub(super) struct Decoding<'a> {
    pub alpha: Alpha<'a>,
    /// Whether a small picture's texels stay sharp squares.
    pub is_blocky: bool,
}

/// A picture's file, decoded and brought to the size of a texture.
fn resampled(file: &[u8], is_blocky: bool) -> Result<DynamicImage> {
    let (picture, _) = decode_picture(file)?;
    let is_enlarged = picture.width().max(picture.height()) <= Texture::SIDE;
    let filter = if is_blocky && is_enlarged { FilterType::Nearest } else { FilterType::Triangle };
    Ok(picture.resize_exact(Texture::SIDE, Texture::SIDE, filter))
}

impl Texture {
    /// The side of the first level.
    pub const SIDE: u32 = 1024;

    fn new(first: RgbaImage) -> Self {
        let halve = |level: &RgbaImage| {
            (level.width() > 1).then(|| imageops::thumbnail(level, level.width() / 2, level.height() / 2))
        };
        Self(std::iter::successors(Some(first), halve).collect())
    }

    /// Decodes a picture's file. With none, the texture is white. The error for a picture that is too large holds an
    /// [`ImageError::Limits`].
    pub(super) fn decode(file: Option<&[u8]>, Decoding { alpha, is_blocky }: Decoding) -> Result<Self> {
        let white = || RgbaImage::from_pixel(Self::SIDE, Self::SIDE, Rgba([u8::MAX; 4]));
        let mut first = file
            .map(|file| resampled(file, is_blocky))
            .transpose()?
            .map_or_else(white, DynamicImage::into_rgba8);
        match alpha {
            Alpha::Own => {}
            Alpha::Opaque => first.pixels_mut().for_each(|pixel| pixel[3] = u8::MAX),
            Alpha::Mask(file) => {
                let mask = resampled(file, is_blocky)?.into_luma_alpha8();
                let channel = usize::from(mask.pixels().any(|pixel| pixel[1] < u8::MAX));
                first.pixels_mut().zip(mask.pixels()).for_each(|(pixel, mask)| pixel[3] = mask[channel]);
            }
        }
        Ok(Self::new(first))
    }

    /// A picture whose sRGB colour, from 0 to 1, is given over coordinates from 0 to 1.
    pub(super) fn paint(colour: impl Fn(Vec2) -> Vec3) -> Self {
        Self::paint_with_opacity(|uv| colour(uv).extend(1.0))
    }

    /// As [`Self::paint`]. The light is not multiplied by the opacity, so a clear part can still glow.
    pub(super) fn paint_with_opacity(colour: impl Fn(Vec2) -> Vec4) -> Self {
        Self::new(RgbaImage::from_fn(Self::SIDE, Self::SIDE, |x, y| {
            let rgba = colour((Vec2::new(x as f32, y as f32) + 0.5) / Self::SIDE as f32);
            Rgba(rgba.to_array().map(|channel| (255.0 * channel).round() as u8))
        }))
    }
}
