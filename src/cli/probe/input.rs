//! Reads the table of rays on standard input.

use std::io;

use anyhow::{Context, Result};
use glam::DVec3;

use super::row::{LOOK_COLUMNS, Row, place_columns};
use crate::files::text;
use crate::settings::Settings;

/// The rays of one camera, with their places in the input.
pub struct Camera {
    pub settings: Settings,
    pub rows: Vec<usize>,
    pub gazes: Vec<DVec3>,
}

pub fn read(base: &Settings) -> Result<Vec<Camera>> {
    let mut bytes = Vec::new();
    io::Read::read_to_end(&mut io::stdin(), &mut bytes)?;
    let input = text::decode(&bytes);
    let heading = input.lines().find(|line| !line.is_empty()).unwrap_or_default();
    let separator = [b';', b'\t']
        .into_iter()
        .find(|&b| !heading.contains(',') && heading.contains(char::from(b)))
        .unwrap_or(b',');
    let mut table = csv::ReaderBuilder::new()
        .delimiter(separator)
        .trim(csv::Trim::All)
        .flexible(true)
        .from_reader(input.as_bytes());
    let (heading, names) = (table.headers()?.clone(), [place_columns(base), &LOOK_COLUMNS].concat());
    let column = |name: &str| {
        let missing =
            || format!("standard input has no column {name}; its first line must name {}", names.join(","));
        heading.iter().position(|title| title.eq_ignore_ascii_case(name)).with_context(missing)
    };
    let columns: Vec<usize> = names.iter().copied().map(column).collect::<Result<_>>()?;

    let (mut cameras, mut known) = (Vec::<Camera>::new(), std::collections::HashMap::new());
    let filled = |record: &csv::Result<csv::StringRecord>| {
        !record.as_ref().is_ok_and(|cells| cells.iter().all(str::is_empty))
    };
    for (row, record) in table.records().filter(filled).enumerate() {
        let record = record?;
        let place = || format!("standard input, line {}", record.position().map_or(0, csv::Position::line));
        let cells: Vec<String> =
            columns.iter().map(|&i| record.get(i).unwrap_or_default().replace(',', ".")).collect();
        let row_cells = Row { names: &names, cells: &cells };
        let camera =
            *known.entry(cells[..names.len() - LOOK_COLUMNS.len()].to_vec()).or_insert(cameras.len());
        if camera == cameras.len() {
            cameras.push(Camera {
                settings: row_cells.settings(base).with_context(place)?,
                rows: Vec::new(),
                gazes: Vec::new(),
            });
        }
        cameras[camera].rows.push(row);
        cameras[camera].gazes.push(row_cells.gaze().with_context(place)?);
    }
    Ok(cameras)
}
