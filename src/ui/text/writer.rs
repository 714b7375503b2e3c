//! Paints words through egui.

use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, Mutex, MutexGuard};

use egui::{Align2, Color32, Id, Mesh, Painter, Pos2, Rect, Vec2, vec2};

use super::atlas::GlyphAtlas;
use super::shaper::TextBlock;
use super::shared_shaper::{SharedShaper, current_shaper};
use crate::mutex::lock;

/// Running clocks make new texts all day, so the laid-out ones are forgotten when there are this many.
const MOST_BLOCKS: usize = 256;

/// The characters with no glyph that the log has named.
static REPORTED: Mutex<BTreeSet<char>> = Mutex::new(BTreeSet::new());

/// What an egui context keeps from frame to frame.
struct TextCache {
    /// The egui pass in which it was last used.
    pass: u64,
    shaper: SharedShaper,
    atlas: GlyphAtlas,
    /// By words, language, and the bits of the font size and the width.
    blocks: HashMap<(String, String, [u32; 2]), Arc<TextBlock>>,
}

impl Default for TextCache {
    fn default() -> Self {
        Self { pass: 0, shaper: current_shaper(), atlas: GlyphAtlas::default(), blocks: HashMap::new() }
    }
}

/// A painter that writes in one language. Sizes are in egui's points.
#[derive(Clone)]
pub struct Writer<'a> {
    pub painter: &'a Painter,
    /// Its code. It may be empty, and matters only to the forms of Chinese characters.
    pub language: &'a str,
    cache: Arc<Mutex<TextCache>>,
}

impl<'a> Writer<'a> {
    pub fn new(painter: &'a Painter, language: &'a str) -> Self {
        let cache = painter.ctx().data_mut(|data| {
            data.get_temp_mut_or_default::<Arc<Mutex<TextCache>>>(Id::unique("text")).clone()
        });
        let (writer, pass) = (Self { painter, language, cache }, painter.ctx().cumulative_pass_nr());
        let mut cache = writer.cache();
        // New fonts are taken up only between two pictures, so that no text is laid out with one set and drawn with another.
        if std::mem::replace(&mut cache.pass, pass) != pass && !Arc::ptr_eq(&cache.shaper, &current_shaper())
        {
            *cache = TextCache { pass, ..TextCache::default() };
        }
        drop(cache);
        writer
    }

    /// The same painter, for another language.
    pub fn in_language(&self, language: &'a str) -> Self {
        Self { language, ..self.clone() }
    }

    fn cache(&self) -> MutexGuard<'_, TextCache> {
        lock(&self.cache)
    }

    /// Lays `words` out, in lines no wider than `width`.
    pub fn lay_out(&self, words: &str, font_size: f32, width: f32) -> Arc<TextBlock> {
        let scale = self.painter.pixels_per_point();
        let (font_size, width) = ((font_size * scale).round().max(1.0), (width * scale).floor());
        let TextCache { shaper, blocks, .. } = &mut *self.cache();
        if blocks.len() >= MOST_BLOCKS {
            blocks.clear();
        }
        let key = (words.to_owned(), self.language.to_owned(), [font_size, width].map(f32::to_bits));
        let shape = || {
            let mut shaper = lock(shaper);
            let block = shaper.shape(words, self.language, font_size, width);
            let mut reported = lock(&REPORTED);
            if !block.missing.is_subset(&reported) {
                tracing::warn!("{}", shaper.describe_missing(&block.missing, words));
                reported.extend(&block.missing);
            }
            Arc::new(block)
        };
        blocks.entry(key).or_insert_with(shape).clone()
    }

    pub fn size_of(&self, block: &TextBlock) -> Vec2 {
        vec2(block.size.x, block.size.y) / self.painter.pixels_per_point()
    }

    /// Paints `block` with its `anchor` at `place`.
    pub fn paint(&self, block: &TextBlock, place: Pos2, anchor: Align2, colour: Color32) {
        self.paint_bent(block, (place, anchor), colour, &|point| point);
    }

    /// The same, with each corner of each glyph then moved by `bend`.
    pub fn paint_bent(
        &self,
        block: &TextBlock,
        (place, anchor): (Pos2, Align2),
        colour: Color32,
        bend: &dyn Fn(Pos2) -> Pos2,
    ) {
        let scale = self.painter.pixels_per_point();
        let corner = (anchor.anchor_size(place, self.size_of(block)).min * scale).round();
        let TextCache { shaper, atlas, .. } = &mut *self.cache();
        let shaper = &mut *lock(shaper);
        let mut meshes: Vec<Mesh> = Vec::new();
        for &(glyph, origin) in &block.glyphs {
            let Some(sprite) = atlas.sprite(self.painter.ctx(), shaper, glyph) else { continue };
            let mut mesh = meshes
                .pop_if(|mesh| mesh.texture_id == sprite.texture)
                .unwrap_or_else(|| Mesh::with_texture(sprite.texture));
            let area = sprite.area.translate(corner.to_vec2() + vec2(origin.x as f32, origin.y as f32));
            mesh.add_rect_with_uv(
                area / scale,
                sprite.uv,
                if sprite.is_coloured { Color32::WHITE } else { colour },
            );
            meshes.push(mesh);
        }
        meshes
            .iter_mut()
            .flat_map(|mesh| &mut mesh.vertices)
            .for_each(|vertex| vertex.pos = bend(vertex.pos));
        self.painter.extend(meshes.into_iter().map(Into::into));
    }

    /// Writes `words` in the middle of `room`, smaller than `font_size` if they would not fit its width.
    pub fn write_in(&self, words: &str, room: Rect, font_size: f32, colour: Color32) {
        let width = self.size_of(&self.lay_out(words, font_size, f32::INFINITY)).x;
        let font_size =
            if width > room.width() { (font_size * room.width() / width).floor() } else { font_size };
        self.paint(
            &self.lay_out(words, font_size, f32::INFINITY),
            room.center(),
            Align2::CENTER_CENTER,
            colour,
        );
    }
}
