//! A surface's finish: all that a material says of it besides its colour and its texture.

use glam::Vec3;

/// What a texture shows beyond its edges. The numbers are those of `shaders/objects/finish.glsl`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Wrap {
    #[default]
    Repeat,
    Clamp,
    Mirror,
}

/// How a texture's alpha is used. Each level is in 255ths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Transparency {
    /// As the surface's opacity, with its light left whole. A file's opaque textures have an alpha of 1.
    #[default]
    Painted,
    /// The surface is solid where the alpha reaches this level, and absent elsewhere.
    CutOut(u8),
    /// The surface covers the share of a pixel that is the alpha times this level.
    SeeThrough(u8),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Finish {
    /// Across, and down.
    pub wrap: [Wrap; 2],
    /// Whether it is unseen from behind, which is where its corners run clockwise.
    pub is_one_sided: bool,
    pub transparency: Transparency,
    /// The colour of light that it adds to what it reflects, as square roots in 255ths. The vertex's `glow` is then
    /// the strength of that light. Where this is black, `glow` makes the surface's own colour shine.
    pub emission: [u8; 3],
    /// The texture that the emission is multiplied by, counted from 1; 0 is plain white.
    pub emission_texture: u8,
}

impl Finish {
    /// The linear colour of the emission.
    pub fn emission_colour(self) -> Vec3 {
        Vec3::from(self.emission.map(|root| (f32::from(root) / 255.0).powi(2)))
    }
}
