//! One material of an MTL file, statement by statement.

use std::path::Path;
use std::rc::Rc;

use glam::{DVec3, Vec2, Vec3};

use super::statements::{first_word, number, numbers};
use crate::files::text::{NOT_UTF8, is_decoded};

/// A map's options, each with the most values that it takes.
const MAP_OPTIONS: [(&str, usize); 14] = [
    ("-s", 3),
    ("-o", 3),
    ("-t", 3),
    ("-mm", 2),
    ("-bm", 1),
    ("-boost", 1),
    ("-texres", 1),
    ("-clamp", 1),
    ("-blendu", 1),
    ("-blendv", 1),
    ("-cc", 1),
    ("-imfchan", 1),
    ("-type", 1),
    ("-colorspace", 1),
];

/// The name of a material or of a file, with the place where it is written.
pub struct Name {
    pub text: String,
    pub file: Rc<Path>,
    line: usize,
}

impl Name {
    pub fn new(text: &str, file: &Rc<Path>, line: usize) -> Self {
        Self { text: text.to_owned(), file: file.clone(), line }
    }

    /// What to do about a name that leads nowhere, if that may be because it could not be decoded.
    pub fn encoding_mend(&self) -> Option<String> {
        (!is_decoded(&self.text)).then(|| format!("{}, line {}: {NOT_UTF8}", self.file.display(), self.line))
    }
}

/// A picture, and how it is laid on a surface.
pub struct Map {
    pub name: Name,
    pub scale: Vec2,
    pub offset: Vec2,
    pub is_clamped: bool,
}

impl Map {
    /// Options may come before the name or after it, and the name may hold blanks.
    fn parse(mut text: &str, file: &Rc<Path>, line: usize) -> Self {
        let mut map =
            Self { name: Name::new("", file, line), scale: Vec2::ONE, offset: Vec2::ZERO, is_clamped: false };
        while !text.is_empty() {
            let (word, mut rest) = first_word(text);
            let Some(&(option, most)) =
                MAP_OPTIONS.iter().find(|(option, _)| word.eq_ignore_ascii_case(option))
            else {
                map.name.text.push_str(&text[..text.len() - rest.len()]);
                text = rest;
                continue;
            };
            for index in 0..most {
                let (word, after) = first_word(rest);
                let value = number(word).map(|value| value as f32).filter(|value| value.is_finite());
                match (option, index, value) {
                    ("-s", 0 | 1, Some(value)) => map.scale[index] = value,
                    ("-o", 0 | 1, Some(value)) => map.offset[index] = value,
                    ("-clamp", ..) => map.is_clamped = word.eq_ignore_ascii_case("on") || word == "1",
                    (_, _, None) if most > 1 => break,
                    _ => {}
                }
                rest = after;
            }
            text = rest;
        }
        map
    }
}

/// One material, as its file gives it.
#[derive(Default)]
pub struct Entry {
    pub diffuse: Option<Vec3>,
    pub emission: Option<Vec3>,
    pub opacity: Option<f32>,
    pub diffuse_map: Option<Map>,
    pub emission_map: Option<Map>,
    pub opacity_map: Option<Map>,
    pub has_other_maps: bool,
}

impl Entry {
    /// Returns nothing if the statement cannot be read.
    pub fn take(&mut self, keyword: &str, rest: &str, file: &Rc<Path>, line: usize) -> Option<()> {
        let map = || Some(Map::parse(rest, file, line)).filter(|map| !map.name.text.is_empty());
        let share =
            || number(rest.trim_start_matches("-halo").split_whitespace().next()?).map(|it| it as f32);
        let colour = || {
            let (values, count) = numbers::<3>(rest.trim_start_matches("xyz"))?;
            let colour = if count == 1 { DVec3::splat(values[0]) } else { values.into() }.as_vec3();
            (count % 2 == 1 && colour.is_finite()).then_some(colour)
        };
        match keyword {
            "kd" => self.diffuse = Some(colour()?),
            "ke" => self.emission = Some(colour()?),
            "d" => self.opacity = Some(share()?),
            "tr" => self.opacity = self.opacity.or(Some(1.0 - share()?)),
            "map_kd" => self.diffuse_map = map(),
            "map_ke" => self.emission_map = map(),
            "map_d" => self.opacity_map = map(),
            // The ambient map is nearly always the diffuse one again.
            "map_ka" => {}
            "bump" | "norm" | "disp" | "decal" | "refl" => self.has_other_maps = true,
            _ => self.has_other_maps |= keyword.starts_with("map_"),
        }
        Some(())
    }
}
