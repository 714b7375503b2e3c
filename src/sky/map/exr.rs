//! Reads the colours of an OpenEXR file, whatever its channels and layers are called.

use std::io::{Read, Seek};

use anyhow::{Context, Result, ensure};
use exr::block::reader::ChunksReader;
use exr::meta::attribute::SampleType;
use exr::meta::header::Header;
use half::f16;

use super::pixels::{DAMAGED, LinearPixels, check_size};

/// Renderers' names for the layer that holds the finished picture.
const FINISHED_LAYERS: [&str; 6] = ["combined", "beauty", "rgba", "rgb", "image", "composite"];

/// The channels that make the picture: one grey, or red, green and blue.
struct Choice {
    part: usize,
    channels: Vec<usize>,
    /// Its name in lower case, which is empty in an ordinary file.
    layer: String,
}

/// Every layer of a file's `part` that could be the picture.
fn choices(part: usize, header: &Header) -> Vec<Choice> {
    let names =
        Vec::from_iter(header.channels.list.iter().map(|channel| channel.name.to_string().to_lowercase()));
    let part_name = header.own_attributes.layer_name.as_ref().map(|name| name.to_string().to_lowercase());
    let choice = |(index, name): (usize, &String)| {
        let (prefix, last) = name.split_at(name.rfind('.').map_or(0, |dot| dot + 1));
        // A file lists its channels in the order of their names, so a layer's are close together.
        let near = index.saturating_sub(64)..names.len().min(index + 64);
        let find = |last: &str| near.clone().find(|&at| names[at].strip_prefix(prefix) == Some(last));
        let channels = match last {
            "r" => vec![index, find("g")?, find("b")?],
            "red" => vec![index, find("green")?, find("blue")?],
            // Beside an x, a y is part of a vector.
            "y" if find("x").is_none() => vec![index],
            "l" | "v" | "luminance" | "gray" | "grey" => vec![index],
            _ => return None,
        };
        let layer = if prefix.is_empty() { part_name.clone().unwrap_or_default() } else { prefix.to_owned() };
        Some(Choice { part, channels, layer: layer.trim_end_matches('.').to_owned() })
    };
    let mut choices = Vec::from_iter(names.iter().enumerate().filter_map(choice));
    // A single channel, with or without an alpha, is the picture whatever it is called.
    let others =
        Vec::from_iter((0..names.len()).filter(|&index| names[index].rsplit('.').next() != Some("a")));
    if let (&[only], true) = (&others[..], choices.is_empty()) {
        choices.push(Choice { part, channels: vec![only], layer: names[only].clone() });
    }
    choices
}

/// The picture, and a notice if it is one of several layers.
pub fn decode(file: impl Read + Seek) -> Result<(LinearPixels, Option<String>)> {
    let reader = exr::block::read(file, false).map_err(explain)?;
    let all =
        Vec::from_iter(reader.headers().iter().enumerate().flat_map(|(part, header)| choices(part, header)));
    let rank = |choice: &&Choice| {
        let is_finished = choice.layer.split('.').any(|word| FINISHED_LAYERS.contains(&word));
        (choice.channels.len() == 1, !choice.layer.is_empty(), !is_finished)
    };
    let choice =
        all.iter().min_by_key(rank).context("it has no colour or grey channels; save it as plain RGB")?;
    let notice = (all.len() > 1 && !choice.layer.is_empty())
        .then(|| format!("has {} layers, and `{}` is shown", all.len(), choice.layer.escape_debug()));

    let header = reader.headers()[choice.part].clone();
    let shown = header.shared_attributes.display_window;
    let side = |side: usize| u32::try_from(side).unwrap_or(u32::MAX);
    let mut pixels =
        LinearPixels::black((side(shown.size.x()), side(shown.size.y())), choice.channels.len())?;
    // The stored pixels may reach beyond those that are shown, and are unpacked a block at a time.
    for part in reader.headers() {
        check_size((side(part.layer_size.x()), side(part.layer_size.y())))?;
    }
    let block_bytes = header.max_block_pixel_size().area().saturating_mul(header.channels.bytes_per_pixel);
    ensure!(block_bytes <= 1 << 30, "its tiles are over 1 GiB each; save it with smaller ones");

    let corner = header.own_attributes.layer_position;
    let offset = [
        i64::from(corner.x()) - i64::from(shown.position.x()),
        i64::from(corner.y()) - i64::from(shown.position.y()),
    ];
    let blocks = reader.filter_chunks(false, |_, tile, block| {
        block.layer == choice.part && tile.is_largest_resolution_level()
    });
    let outcome = blocks.map_err(explain)?.decompress_sequential(false, |_, block| {
        for line in block.lines(&header.channels) {
            let Some(channel) = choice.channels.iter().position(|&it| it == line.location.channel) else {
                continue;
            };
            let (x, y) = (
                line.location.position.x() as i64 + offset[0],
                line.location.position.y() as i64 + offset[1],
            );
            let mut put = |step: usize, value: f32| pixels.set(x + step as i64, y, channel, value);
            match header.channels.list[line.location.channel].sample_type {
                SampleType::F16 => {
                    line.read_samples::<f16>().flatten().enumerate().for_each(|(i, it)| put(i, it.into()))
                }
                SampleType::F32 => {
                    line.read_samples::<f32>().flatten().enumerate().for_each(|(i, it)| put(i, it))
                }
                SampleType::U32 => {
                    line.read_samples::<u32>().flatten().enumerate().for_each(|(i, it)| put(i, it as f32))
                }
            }
        }
        Ok(())
    });
    outcome.map_err(explain)?;
    Ok((pixels, notice))
}

fn explain(error: exr::error::Error) -> anyhow::Error {
    match error {
        exr::error::Error::NotSupported(what) => {
            anyhow::anyhow!(
                "it uses a feature that is not read ({what}); save it as plain RGB, with ZIP compression"
            )
        }
        _ => anyhow::anyhow!("{DAMAGED} ({error})"),
    }
}
