//! An author's picture or a museum's logo, ready to be drawn at any size.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, Mutex};

use anyhow::{Context as _, Result, ensure};
use egui::{ColorImage, Context, Id, TextureHandle, TextureId, TextureOptions, Vec2, vec2};
use image::{RgbaImage, imageops};

use crate::files::{catch_panic, decode_picture};
use crate::mutex::lock;

/// A larger picture is scaled down to this many pixels a side, and its smallest copy has about the second.
const LONGEST_SIDE: u32 = 2048;
const SHORTEST_SIDE: u32 = 16;
const MOST_FILE_BYTES: u64 = 128 << 20;

/// Copies of one picture, each half as large as the one before.
pub struct Picture(Vec<Arc<ColorImage>>);

/// The copies on the device, by address, each with the egui pass that last drew it.
type Uploaded = HashMap<usize, (Arc<ColorImage>, TextureHandle, u64)>;

impl Picture {
    pub fn load(path: &Path) -> Result<Self> {
        let read = || {
            let about = path.metadata()?;
            ensure!(
                about.is_file() && about.len() <= MOST_FILE_BYTES,
                "it must be a file of 128 MiB at most"
            );
            let (mut picture, orientation) = decode_picture(&std::fs::read(path)?)?;
            picture.apply_orientation(orientation);
            Ok(Self::of(picture.into_rgba8()))
        };
        catch_panic(read).with_context(|| format!("cannot read the picture {}", path.display()))
    }

    fn of(mut pixels: RgbaImage) -> Self {
        // Multiplied by alpha first, so that the colour of clear pixels does not bleed into an edge.
        for pixel in pixels.pixels_mut() {
            let [red, green, blue, alpha] = pixel.0;
            pixel.0 = egui::Color32::from_rgba_unmultiplied(red, green, blue, alpha).to_array();
        }
        let longest = |pixels: &RgbaImage| pixels.width().max(pixels.height());
        let within = |pixels: &RgbaImage, side: u32| {
            let [width, height] =
                [pixels.width(), pixels.height()].map(|it| (it * side / longest(pixels)).max(1));
            imageops::thumbnail(pixels, width, height)
        };
        let first = if longest(&pixels) > LONGEST_SIDE { within(&pixels, LONGEST_SIDE) } else { pixels };
        let halved = |pixels: &RgbaImage| {
            (longest(pixels) > SHORTEST_SIDE).then(|| within(pixels, longest(pixels) / 2))
        };
        let as_egui = |pixels: RgbaImage| {
            Arc::new(ColorImage::from_rgba_premultiplied(
                [pixels.width(), pixels.height()].map(|it| it as usize),
                &pixels,
            ))
        };
        Self(std::iter::successors(Some(first), halved).map(as_egui).collect())
    }

    /// The largest size of its shape that fits in `room`.
    pub(super) fn size_within(&self, room: Vec2) -> Vec2 {
        let [width, height] = self.0[0].resolution();
        let size = vec2(width as f32, height as f32);
        size * (room / size).min_elem()
    }

    /// The smallest copy that is at least `width` pixels wide. Those that are no longer drawn leave the device.
    pub(super) fn texture(&self, context: &Context, width: f32) -> TextureId {
        let copy = self.0.iter().rfind(|copy| copy.resolution()[0] as f32 >= width).unwrap_or(&self.0[0]);
        let uploaded = context.data_mut(|data| {
            data.get_temp_mut_or_default::<Arc<Mutex<Uploaded>>>(Id::unique("pictures")).clone()
        });
        let (mut uploaded, pass) = (lock(&uploaded), context.cumulative_pass_nr());
        uploaded.retain(|_, (.., drawn)| *drawn + 1 >= pass);
        let upload =
            || (copy.clone(), context.load_texture("picture", copy.clone(), TextureOptions::LINEAR), pass);
        let (_, texture, drawn) = uploaded.entry(Arc::as_ptr(copy).addr()).or_insert_with(upload);
        *drawn = pass;
        texture.id()
    }
}
