//! A surface's finish: all that a material says of it besides its colour and its texture.

use glam::{Vec2, Vec3};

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

    /// The inverse of [`Self::packed`].
    pub(super) fn unpacked(numbers: Vec2) -> Self {
        let [[flags, level, emission_texture, _], [red, green, blue, _]] =
            numbers.to_array().map(|number| (number as u32).to_le_bytes());
        let wrap = |bits: u8| match bits & 3 {
            1 => Wrap::Clamp,
            2 => Wrap::Mirror,
            _ => Wrap::Repeat,
        };
        Self {
            wrap: [wrap(flags), wrap(flags >> 2)],
            is_one_sided: flags & 1 << 4 != 0,
            transparency: match flags >> 5 {
                1 => Transparency::CutOut(level),
                2 => Transparency::SeeThrough(level),
                _ => Transparency::Painted,
            },
            emission: [red, green, blue],
            emission_texture,
        }
    }

    /// As two whole numbers of three bytes each, which a float holds exactly.
    pub(super) fn packed(self) -> Vec2 {
        let Self { wrap, is_one_sided, transparency, emission: [red, green, blue], emission_texture } = self;
        let (kind, level) = transparency.kind_and_level();
        let flags = wrap[0] as u8 | (wrap[1] as u8) << 2 | u8::from(is_one_sided) << 4 | kind << 5;
        let numbers = [[flags, level, emission_texture, 0], [red, green, blue, 0]];
        Vec2::from(numbers.map(|bytes| u32::from_le_bytes(bytes) as f32))
    }
}

impl Transparency {
    /// The kinds are numbered as in `shaders/objects/finish.glsl`.
    pub fn kind_and_level(self) -> (u8, u8) {
        match self {
            Self::Painted => (0, 0),
            Self::CutOut(level) => (1, level),
            Self::SeeThrough(level) => (2, level),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_finish_survives_packing() {
        assert_eq!(Finish::unpacked(Vec2::ZERO), Finish::default());
        for transparency in [Transparency::Painted, Transparency::CutOut(1), Transparency::SeeThrough(255)] {
            let wrap = [Wrap::Mirror, Wrap::Clamp];
            let finish = Finish {
                wrap,
                is_one_sided: true,
                transparency,
                emission: [1, 128, 255],
                emission_texture: 255,
            };
            assert_eq!(Finish::unpacked(finish.packed()), finish);
        }
    }
}
