//! Short texts by their keys, in one language or in two.

use std::sync::Arc;

use egui::{Align2, Color32, Painter, Pos2, Vec2, vec2};

use super::{TextBlock, Writer};

/// Two languages share a place by standing one above the other, each at this share of the size.
const SHARED_SIZE: f32 = 0.8;

/// Writes each text in all the languages of its readers.
#[derive(Clone, Copy)]
pub struct Lettering<'a> {
    pub painter: &'a Painter,
    pub languages: &'a [&'a str],
    /// The words for a language and a key.
    pub text: &'a dyn Fn(&str, &str) -> String,
}

/// One text, laid out in each language that words it differently.
pub struct Phrase<'a> {
    writer: Writer<'a>,
    blocks: Vec<Arc<TextBlock>>,
}

impl<'a> Lettering<'a> {
    /// In lines no wider than `width`.
    pub fn lay_out(&self, key: &str, font_size: f32, width: f32) -> Phrase<'a> {
        let mut texts = Vec::from_iter(self.languages.iter().map(|&code| (code, (self.text)(code, key))));
        texts.dedup_by(|a, b| a.1 == b.1);
        let font_size = font_size * if texts.len() > 1 { SHARED_SIZE } else { 1.0 };
        let writer = Writer::new(self.painter, "");
        let blocks =
            texts.iter().map(|(code, words)| writer.in_language(code).lay_out(words, font_size, width));
        Phrase { blocks: blocks.collect(), writer }
    }

    pub fn write(&self, key: &str, font_size: f32, (place, anchor): (Pos2, Align2), colour: Color32) {
        self.lay_out(key, font_size, f32::INFINITY).paint((place, anchor), colour, &|point| point);
    }
}

impl Phrase<'_> {
    pub fn size(&self) -> Vec2 {
        let sizes = self.blocks.iter().map(|block| self.writer.size_of(block));
        sizes.fold(Vec2::ZERO, |stack, size| vec2(stack.x.max(size.x), stack.y + size.y))
    }

    /// As [`Writer::paint_bent`].
    pub fn paint(&self, (place, anchor): (Pos2, Align2), colour: Color32, bend: &dyn Fn(Pos2) -> Pos2) {
        let mut top = anchor.anchor_size(place, self.size()).center_top();
        for block in &self.blocks {
            self.writer.paint_bent(block, (top, Align2::CENTER_TOP), colour, bend);
            top.y += self.writer.size_of(block).y;
        }
    }
}
