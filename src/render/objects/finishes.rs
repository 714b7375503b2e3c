//! The table of the finishes that a scene's meshes use: `shaders/objects/finish.glsl`.

use std::collections::HashMap;

use glam::Vec3;

use crate::objects::{self, Finish, Transparency, Vertex};
use crate::settings::Settings;
use crate::spirv::glsl;

/// A piece's corner has 15 bits for the number of its finish. Any beyond them are drawn plain.
const MOST_FINISHES: usize = 1 << 15;

/// What tells one entry from another.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Key {
    finish: Finish,
    colour_texture: u32,
    /// Only for a surface that emits light, which its body's colour tints.
    body: Option<u32>,
}

/// The first is the plain finish.
pub struct Finishes(Vec<Key>);

impl Finishes {
    /// The table for `vertices`, and those as the shaders read them.
    pub fn of(vertices: &[Vertex]) -> (Self, Vec<glsl::Vertex>) {
        let (mut keys, mut numbers) = (vec![Key::default()], HashMap::from([(Key::default(), 0)]));
        let mut last = (Key::default(), 0);
        let numbered = Vec::from_iter(vertices.iter().map(|&vertex| {
            let Vertex { position, body, normal, texture, colour, glow, uv, finish } = vertex;
            let key =
                Key { finish, colour_texture: texture, body: (finish.emission != [0; 3]).then_some(body) };
            // Neighbours nearly always agree, and this runs on the frame thread.
            if key != last.0 {
                let add = || {
                    let number = keys.len();
                    keys.extend((number < MOST_FINISHES).then_some(key));
                    if number < MOST_FINISHES { number as u32 } else { 0 }
                };
                last = (key, *numbers.entry(key).or_insert_with(add));
            }
            glsl::Vertex { position, body, normal, finish: last.1, colour, glow, uv, ..Default::default() }
        }));
        (Self(keys), numbered)
    }

    /// The entries for one frame, since an object's colour can change at any time.
    pub fn entries(&self, settings: &Settings) -> Vec<glsl::Finish> {
        let solids = objects::bodies(settings).filter(|body| body.solid);
        let tints = Vec::from_iter(solids.map(|body| body.colour.as_vec3()));
        Vec::from_iter(self.0.iter().map(|&Key { finish, colour_texture, body }| {
            let (transparency, alpha_level) = match finish.transparency {
                Transparency::Painted => (0, 0),
                Transparency::CutOut(level) => (1, level),
                Transparency::SeeThrough(level) => (2, level),
            };
            let tint = body.and_then(|body| tints.get(body as usize).copied()).unwrap_or(Vec3::ONE);
            glsl::Finish {
                emission: finish.emission_colour() * tint,
                emits: body.is_some().into(),
                colour_texture,
                emission_texture: finish.emission_texture.into(),
                wrap: finish.wrap.map(|wrap| wrap as u32).into(),
                transparency,
                alpha_level: f32::from(alpha_level) / 255.0,
                is_one_sided: finish.is_one_sided.into(),
                ..Default::default()
            }
        }))
    }
}
