//! A material in the terms that every format shares, and the vertex that draws it.

use glam::Vec3;

use crate::objects::{Finish, Vertex};

/// The colour of a surface whose file gives it none.
pub const UNPAINTED: Vec3 = Vec3::splat(0.7);

#[derive(Clone, Copy, Default)]
pub struct Material {
    pub colour: Vec3,
    pub texture: u32,
    /// Whether it shows its own colour, whatever light falls on it.
    pub is_unlit: bool,
    /// The light that it adds, in linear red, green and blue.
    pub emission: Vec3,
    /// Its `emission` is filled in by [`Self::paint`].
    pub finish: Finish,
}

/// A number from 0 to 1, in 255ths.
pub fn level(share: f32) -> u8 {
    (255.0 * share).round() as u8
}

impl Material {
    /// A vertex that lacks only its place, its normal and its texture coordinates.
    pub fn paint(self) -> Vertex {
        let strength = self.emission.max_element();
        let (glow, finish) = if self.is_unlit || strength <= 0.0 {
            (f32::from(u8::from(self.is_unlit)), Finish { emission_texture: 0, ..self.finish })
        } else {
            let emission = self.emission.to_array().map(|part| level((part / strength).max(0.0).sqrt()));
            (strength, Finish { emission, ..self.finish })
        };
        Vertex {
            colour: self.colour.max(Vec3::ZERO),
            texture: self.texture,
            glow,
            finish,
            ..Vertex::default()
        }
    }
}
