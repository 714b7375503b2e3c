//! Star tables in JSON, in the arrangements that archives and data libraries write.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::Read;

use anyhow::{Context, Result, anyhow, ensure};
use serde_json::value::RawValue;

use super::Collector;
use super::json_values::{Value, blank_out_non_numbers};
use crate::sky::catalog::columns::{Columns, Description};
use crate::sky::catalog::tally::Place;

/// JSON is read whole.
const MOST_BYTES: u64 = 512 << 20;
const MOST_COLUMNS: usize = 2000;
/// How deep in the file a table is sought, and how deep in a row its cells are.
const MOST_DEPTH: usize = 3;
/// How many of the objects within an object are searched for a table, from the largest down.
const MOST_SEARCHED: usize = 4;
/// The keys under which a list of columns' descriptions stands beside a list of rows.
const COLUMN_LISTS: [&str; 6] = ["metadata", "columns", "fields", "header", "headers", "cols"];

pub fn read(source: impl Read, collector: &mut Collector) -> Result<()> {
    let mut bytes = Vec::new();
    source
        .take(MOST_BYTES + 1)
        .read_to_end(&mut bytes)
        .context("it is damaged or cut short; fetch it again")?;
    ensure!(
        bytes.len() as u64 <= MOST_BYTES,
        "JSON is read up to {} MiB; export it as CSV or FITS",
        MOST_BYTES >> 20
    );
    blank_out_non_numbers(&mut bytes);
    let text = str::from_utf8(&bytes)?;
    let values = || serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
    let mut count = 0;
    for value in values() {
        value
            .map_err(|error| anyhow!("it is not valid JSON ({error}); mend that place, or fetch it again"))?;
        count += 1;
    }
    if count == 1 {
        return search(Value(text.trim()), 0, collector).map(drop);
    }
    // JSON Lines: a row on each line.
    read_rows(|visit| values().flatten().try_for_each(|row| visit(Value(row.get()))), collector).map(drop)
}

/// Reads the table that `value` is or holds, and says whether there was one.
fn search(value: Value, depth: usize, collector: &mut Collector) -> Result<bool> {
    if value.is_list() {
        return read_rows(|visit| value.for_each(|_, row| visit(row)), collector);
    }
    let mut members = value.members(MOST_COLUMNS);
    let is_nested = |value: Value| value.is_list() || value.is_object();
    let listed = members.iter().find(|(key, list)| COLUMN_LISTS.contains(&key.as_str()) && list.is_list());
    let rows = members
        .iter()
        .find(|(key, rows)| ["data", "rows", "values"].contains(&key.as_str()) && rows.is_list());
    if let Some((&(_, listed), &(_, rows))) = listed.zip(rows)
        && rows.members(1).iter().all(|(_, row)| row.is_list())
    {
        return read_lists(&described(listed), |visit| rows.for_each(|_, row| visit(row)), collector);
    }
    let columns =
        Vec::from_iter(members.iter().filter(|(_, it)| is_nested(*it)).map(|(key, it)| (key.as_str(), *it)));
    if names_stars(columns.iter().map(|(key, _)| *key)) {
        return read_columns(&columns, collector);
    }
    // Lists come before objects, since an object beside a list holds the query or the units. All are joined.
    members.retain(|(_, member)| is_nested(*member) && depth < MOST_DEPTH);
    let mut has_stars = false;
    for &(_, list) in members.iter().filter(|(_, member)| member.is_list()) {
        has_stars |= search(list, depth + 1, collector)?;
    }
    if has_stars {
        return Ok(true);
    }
    if is_star(value) {
        return read_records(|visit| visit(value), collector);
    }
    members.retain(|(_, member)| member.is_object());
    members.sort_by_key(|(_, member)| std::cmp::Reverse(member.0.len()));
    // Stars under their names or numbers.
    if members.first().is_some_and(|&(_, largest)| is_star(largest)) {
        let stars = |visit: &mut dyn FnMut(_) -> Result<()>| {
            value.for_each(|_, row| if row.is_object() { visit(row) } else { Ok(()) })
        };
        return read_records(stars, collector);
    }
    for &(_, member) in members.iter().take(MOST_SEARCHED) {
        if search(member, depth + 1, collector)? {
            return Ok(true);
        }
    }
    // This finds nothing, but has the error name what there is.
    read_records(|visit| visit(value), collector)
}

/// Goes through a table's rows. It may be called more than once.
trait Rows<'a>: Fn(&mut dyn FnMut(Value<'a>) -> Result<()>) -> Result<()> {}
impl<'a, F: Fn(&mut dyn FnMut(Value<'a>) -> Result<()>) -> Result<()>> Rows<'a> for F {}

fn names_stars<'a>(names: impl Iterator<Item = &'a str>) -> bool {
    Columns::from_descriptions(&Vec::from_iter(names.map(Description::named))).is_ok()
}

/// Whether an object's cells give a position and a magnitude, and it is not a group that holds whole stars.
fn is_star(object: Value) -> bool {
    let gives_star = |object: Value| {
        let mut names = Vec::new();
        // An error is how a walk is ended early.
        let _ = cells_of(object, &mut String::new(), 0, &mut |name, _| {
            ensure!(names.len() < MOST_COLUMNS);
            names.push(name.to_owned());
            Ok(())
        });
        names_stars(names.iter().map(String::as_str))
    };
    gives_star(object)
        && !object.members(MOST_COLUMNS).into_iter().any(|(_, it)| it.is_object() && gives_star(it))
}

/// Visits a row's numbers and strings. Those in nested objects have names such as `position.ra`.
fn cells_of<'a>(
    row: Value<'a>,
    path: &mut String,
    depth: usize,
    visit: &mut dyn FnMut(&str, Value<'a>) -> Result<()>,
) -> Result<()> {
    let start = path.len();
    row.for_each(|key, value| {
        path.truncate(start);
        path.push_str(key);
        if value.is_object() && depth < MOST_DEPTH {
            path.push('.');
            cells_of(value, path, depth + 1, visit)
        } else if path == "geometry.coordinates" {
            // GeoJSON, as sky charts for the web use it.
            ["ra_deg", "dec_deg"]
                .into_iter()
                .zip(value.members(2))
                .try_for_each(|(name, (_, angle))| visit(name, angle))
        } else if value.is_list() {
            Ok(())
        } else {
            visit(path, value)
        }
    })
}

/// Columns' descriptions, each a name or an object.
fn described(list: Value) -> Vec<Description> {
    Vec::from_iter(list.members(MOST_COLUMNS).into_iter().map(|(_, column)| {
        let members = column.members(MOST_COLUMNS);
        let get = |wanted: &str| {
            members.iter().find(|(key, _)| key == wanted).map(|(_, it)| it.cell().into_owned())
        };
        Description {
            name: get("name").unwrap_or_else(|| column.cell().into_owned()),
            unit: get("unit").unwrap_or_default(),
            meaning: get("ucd").unwrap_or_default(),
        }
    }))
}

/// Rows that are objects, or that are lists of which the first holds the names.
fn read_rows<'a>(rows: impl Rows<'a>, collector: &mut Collector) -> Result<bool> {
    let mut first = None;
    let _ = rows(&mut |row| {
        first = Some(row);
        Err(anyhow!("one is enough"))
    });
    let Some(names) = first.filter(|row| row.is_list()) else { return read_records(rows, collector) };
    let after_names = |visit: &mut dyn FnMut(Value<'a>) -> Result<()>| {
        rows(&mut |row| if std::ptr::eq(row.0, names.0) { Ok(()) } else { visit(row) })
    };
    read_lists(&described(names), after_names, collector)
}

/// Hands each row to the collector, after `fill` has set its cells.
fn collect<'a>(
    descriptions: &[Description],
    rows: impl Rows<'a>,
    mut fill: impl FnMut(Value<'a>, &mut [Cow<'a, str>]) -> Result<()>,
    collector: &mut Collector,
) -> Result<bool> {
    if descriptions.is_empty() || collector.begin(descriptions, Place::Row)?.is_none() {
        return Ok(false);
    }
    let (mut cells, mut number) = (vec![Cow::from(""); descriptions.len()], 0);
    rows(&mut |row| {
        cells.fill("".into());
        fill(row, &mut cells)?;
        number += 1;
        collector.push(|column| &cells[column], number);
        collector.check_progress(Place::Row(number), 0)
    })?;
    Ok(true)
}

fn read_lists<'a>(
    descriptions: &[Description],
    rows: impl Rows<'a>,
    collector: &mut Collector,
) -> Result<bool> {
    let fill = |row: Value<'a>, cells: &mut [Cow<'a, str>]| {
        let mut cells = cells.iter_mut();
        row.for_each(|_, value| {
            cells.next().into_iter().for_each(|cell| *cell = value.cell());
            Ok(())
        })
    };
    collect(descriptions, rows, fill, collector)
}

/// Rows that are objects. Each may leave keys out, so all are searched for the columns first.
fn read_records<'a>(rows: impl Rows<'a>, collector: &mut Collector) -> Result<bool> {
    let (mut descriptions, mut places, mut path) = (Vec::new(), HashMap::new(), String::new());
    rows(&mut |row| {
        path.clear();
        cells_of(row, &mut path, 0, &mut |name, _| {
            if !places.contains_key(name) && places.len() < MOST_COLUMNS {
                places.insert(name.to_owned(), places.len());
                descriptions.push(Description::named(name));
            }
            Ok(())
        })
    })?;
    let fill = |row: Value<'a>, cells: &mut [Cow<'a, str>]| {
        path.clear();
        cells_of(row, &mut path, 0, &mut |name, value| {
            places.get(name).into_iter().for_each(|&place| cells[place] = value.cell());
            Ok(())
        })
    };
    collect(&descriptions, rows, fill, collector)
}

/// A list for each column, or an object whose keys number the rows.
fn read_columns(columns: &[(&str, Value)], collector: &mut Collector) -> Result<bool> {
    let descriptions = Vec::from_iter(columns.iter().map(|(name, _)| Description::named(name)));
    let Some(needed) = collector.begin(&descriptions, Place::Row)? else { return Ok(false) };
    let (mut cells, mut rows_by_key) = (vec![Vec::new(); columns.len()], HashMap::new());
    let max_stars = collector.max_stars;
    for (((_, column), cells), _) in columns.iter().zip(&mut cells).zip(needed).filter(|(_, needed)| *needed)
    {
        column.for_each(|key, value| {
            let next = rows_by_key.len();
            let row = if column.is_list() {
                cells.len()
            } else {
                *rows_by_key.entry(key.to_owned()).or_insert(next)
            };
            ensure!(row < max_stars, "its rows pass the limit of {max_stars} stars; keep the brightest");
            cells.resize(cells.len().max(row + 1), Cow::from(""));
            cells[row] = value.cell();
            Ok(())
        })?;
    }
    for row in 0..cells.iter().map(Vec::len).max().unwrap_or(0) {
        collector.push(|column| cells[column].get(row).map_or("", |cell| cell), row as u32 + 1);
    }
    Ok(true)
}
