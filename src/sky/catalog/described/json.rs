//! Star tables in JSON, in the arrangements that archives and data libraries write.
//!
//! Values are walked where they lie in the text. A tree of them would take twenty times the file's size.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::Read;
use std::iter;

use anyhow::{Context, Result, anyhow, ensure};
use serde::Deserialize;
use serde_json::Deserializer;
use serde_json::value::RawValue;

use crate::sky::catalog::collector::Collector;
use crate::sky::catalog::columns::{Columns, Description};

/// JSON is read whole.
const MOST_BYTES: u64 = 512 << 20;
const MOST_COLUMNS: usize = 2000;
/// How deep in the file a table is sought, and how deep in a row its cells are.
const MOST_DEPTH: usize = 3;
/// How many of the objects within an object are searched for a table, from the largest down.
const MOST_SEARCHED: usize = 4;
/// The keys under which a list of columns' descriptions stands beside a list of rows.
const COLUMN_LISTS: [&str; 6] = ["metadata", "columns", "fields", "header", "headers", "cols"];

/// The text of one value, which is known to be valid.
#[derive(Clone, Copy)]
struct Value<'a>(&'a str);

impl<'a> Value<'a> {
    fn is_list(self) -> bool {
        self.0.starts_with('[')
    }

    fn is_object(self) -> bool {
        self.0.starts_with('{')
    }

    fn is_nested(self) -> bool {
        self.is_list() || self.is_object()
    }

    /// A string's contents or a number's digits. Anything else is empty.
    fn cell(self) -> Cow<'a, str> {
        match self.0.as_bytes().first() {
            Some(b'"') if self.0.contains('\\') => {
                serde_json::from_str::<String>(self.0).unwrap_or_default().into()
            }
            Some(b'"') => self.0.trim_matches('"').into(),
            Some(b'-' | b'0'..=b'9') => self.0.into(),
            _ => "".into(),
        }
    }

    /// An object's members with their keys, or a list's with empty keys. Other values have none.
    fn members(self) -> impl Iterator<Item = (Cow<'a, str>, Self)> + Clone {
        let mut inner = values_in(if self.is_nested() { &self.0[1..self.0.len() - 1] } else { "" });
        iter::from_fn(move || {
            let key = if self.is_object() { inner.next()?.cell() } else { "".into() };
            Some((key, inner.next()?))
        })
    }

    fn values(self) -> impl Iterator<Item = Self> + Clone {
        self.members().map(|(_, value)| value)
    }
}

/// The values and keys that follow one another in valid text.
fn values_in(mut text: &str) -> impl Iterator<Item = Value<'_>> + Clone {
    iter::from_fn(move || {
        text =
            Some(text.trim_start_matches([' ', '\t', '\r', '\n', ',', ':'])).filter(|it| !it.is_empty())?;
        let value = <&RawValue>::deserialize(&mut Deserializer::from_str(text)).ok()?.get();
        text = &text[value.len()..];
        Some(Value(value))
    })
}

pub fn read(source: impl Read, collector: &mut Collector) -> Result<()> {
    let mut bytes = Vec::new();
    let read = source.take(MOST_BYTES + 1).read_to_end(&mut bytes);
    ensure!(
        read.context("it is damaged or cut short; fetch it again")? as u64 <= MOST_BYTES,
        "JSON is read up to {} MiB; export it as CSV or FITS",
        MOST_BYTES >> 20
    );
    blank_out_non_numbers(&mut bytes);
    let text = str::from_utf8(&bytes)?;
    let mut values = Deserializer::from_str(text).into_iter::<&RawValue>();
    let count = values
        .try_fold(0, |count, value| value.map(|_| count + 1))
        .map_err(|error| anyhow!("it is not valid JSON ({error}); mend that place, or fetch it again"))?;
    // JSON Lines has a row on each line.
    if count == 1 { search(Value(text.trim()), 0, collector) } else { read_rows(values_in(text), collector) }
        .map(drop)
}

/// Python writes `NaN` and `Infinity`, which JSON lacks. They become empty strings of the same length, so that the
/// place of an error stays true.
fn blank_out_non_numbers(text: &mut [u8]) {
    let (mut at, mut is_in_string) = (0, false);
    while let Some(&byte) = text.get(at) {
        match byte {
            b'\\' => at += 1,
            b'"' => is_in_string = !is_in_string,
            b'N' | b'I' | b'-' if !is_in_string => {
                let words: [&[u8]; 3] = [b"NaN", b"Infinity", b"-Infinity"];
                if let Some(word) = words.iter().find(|word| text[at..].starts_with(word)) {
                    text[at..at + word.len()].fill(b' ');
                    text[at..at + 2].fill(b'"');
                    at += 1;
                }
            }
            _ => {}
        }
        at += 1;
    }
}

/// Reads the table that `value` is or holds, and says whether there was one.
fn search(value: Value, depth: usize, collector: &mut Collector) -> Result<bool> {
    if value.is_list() {
        return read_rows(value.values(), collector);
    }
    let mut members = Vec::from_iter(value.members().take(MOST_COLUMNS).filter(|(_, it)| it.is_nested()));
    let list = |keys: &[&str]| members.iter().find(|(key, it)| keys.contains(&&**key) && it.is_list());
    if let Some((&(_, names), &(_, rows))) = list(&COLUMN_LISTS).zip(list(&["data", "rows", "values"]))
        && rows.values().next().is_none_or(Value::is_list)
    {
        return read_lists(names, rows.values(), collector);
    }
    let descriptions = Vec::from_iter(members.iter().map(|(key, _)| Description::named(key)));
    if Columns::find(&descriptions).is_ok() && collector.begin_described(&descriptions)? {
        return read_columns(members.iter().map(|&(_, column)| column), collector).map(|()| true);
    }
    // Lists come before objects, since an object beside a list holds the query or the units. All are joined.
    members.retain(|_| depth < MOST_DEPTH);
    let mut has_stars = false;
    for &(_, list) in members.iter().filter(|(_, member)| member.is_list()) {
        has_stars |= search(list, depth + 1, collector)?;
    }
    if has_stars {
        return Ok(true);
    }
    if !is_star(value) {
        members.retain(|(_, member)| member.is_object());
        members.sort_by_key(|(_, member)| std::cmp::Reverse(member.0.len()));
        // Stars under their names or numbers.
        if members.first().is_some_and(|&(_, largest)| is_star(largest)) {
            return read_records(value.values().filter(|row| row.is_object()), collector);
        }
        for &(_, member) in members.iter().take(MOST_SEARCHED) {
            if search(member, depth + 1, collector)? {
                return Ok(true);
            }
        }
    }
    // If it is no star, this has the error name what there is.
    read_records(iter::once(value), collector)
}

/// Whether an object's cells give a position and a magnitude, and it is not a group that holds whole stars.
fn is_star(object: Value) -> bool {
    let gives_star = |object| Columns::find(&columns_of(iter::once(object)).0).is_ok();
    gives_star(object) && !object.values().take(MOST_COLUMNS).any(|it| it.is_object() && gives_star(it))
}

/// Visits a row's numbers and strings. Those in nested objects have names such as `position.ra`.
fn cells_of<'a>(row: Value<'a>, path: &mut String, depth: usize, visit: &mut impl FnMut(&str, Value<'a>)) {
    let start = path.len();
    for (key, value) in row.members() {
        path.push_str(&key);
        if value.is_object() && depth < MOST_DEPTH {
            path.push('.');
            cells_of(value, path, depth + 1, visit);
        } else if path == "geometry.coordinates" {
            // GeoJSON, as sky charts for the web use it.
            iter::zip(["ra_deg", "dec_deg"], value.values()).for_each(|(name, angle)| visit(name, angle));
        } else if !value.is_list() {
            visit(path, value);
        }
        path.truncate(start);
    }
}

/// The columns of rows that are objects, and their places by name. Each row may leave keys out, so all are searched.
fn columns_of<'a>(rows: impl Iterator<Item = Value<'a>>) -> (Vec<Description>, HashMap<String, usize>) {
    let (mut descriptions, mut places, mut path) = (Vec::new(), HashMap::new(), String::new());
    for row in rows {
        cells_of(row, &mut path, 0, &mut |name, _| {
            if !places.contains_key(name) && places.len() < MOST_COLUMNS {
                places.insert(name.to_owned(), places.len());
                descriptions.push(Description::named(name));
            }
        });
    }
    (descriptions, places)
}

/// Rows that are objects, or that are lists of which the first holds the names.
fn read_rows<'a>(rows: impl Iterator<Item = Value<'a>> + Clone, collector: &mut Collector) -> Result<bool> {
    match rows.clone().next() {
        Some(names) if names.is_list() => read_lists(names, rows.skip(1), collector),
        _ => read_records(rows, collector),
    }
}

/// Rows that are lists, under a list of `names`, each of which may be an object that describes its column.
fn read_lists<'a>(
    names: Value,
    rows: impl Iterator<Item = Value<'a>>,
    collector: &mut Collector,
) -> Result<bool> {
    let descriptions = Vec::from_iter(names.values().take(MOST_COLUMNS).map(|column| {
        let get = |wanted: &str| Some(column.members().find(|(key, _)| key == wanted)?.1.cell().into_owned());
        Description {
            name: get("name").unwrap_or_else(|| column.cell().into_owned()),
            unit: get("unit").unwrap_or_default(),
            meaning: get("ucd").unwrap_or_default(),
        }
    }));
    let cells = |row: Value<'a>| row.values().take(descriptions.len()).map(Value::cell).collect();
    collect(&descriptions, rows.map(cells), collector)
}

fn read_records<'a>(
    rows: impl Iterator<Item = Value<'a>> + Clone,
    collector: &mut Collector,
) -> Result<bool> {
    let ((descriptions, places), mut path) = (columns_of(rows.clone()), String::new());
    let cells = |row| {
        let mut cells = vec![Cow::from(""); places.len()];
        cells_of(row, &mut path, 0, &mut |name, value| {
            places.get(name).into_iter().for_each(|&place| cells[place] = value.cell());
        });
        cells
    };
    collect(&descriptions, rows.map(cells), collector)
}

/// Hands a table to the collector, and says whether it holds stars.
fn collect<'a>(
    descriptions: &[Description],
    rows: impl Iterator<Item = Vec<Cow<'a, str>>>,
    collector: &mut Collector,
) -> Result<bool> {
    if descriptions.is_empty() || !collector.begin_described(descriptions)? {
        return Ok(false);
    }
    for (cells, number) in rows.zip(1..) {
        collector.push(|column| cells.get(column).map_or("", |cell| cell), number)?;
        collector.check_progress(number, 0)?;
    }
    Ok(true)
}

/// Each of the `columns` is a list, or an object whose keys number the rows.
fn read_columns<'a>(columns: impl Iterator<Item = Value<'a>>, collector: &mut Collector) -> Result<()> {
    let (mut table, mut rows_by_key, max_stars) = (Vec::new(), HashMap::new(), collector.max_stars);
    for column in columns {
        let mut cells = Vec::new();
        for (key, value) in column.members().take_while(|_| collector.uses(table.len())) {
            let next = rows_by_key.len();
            let row = if column.is_list() { cells.len() } else { *rows_by_key.entry(key).or_insert(next) };
            ensure!(row < max_stars, "its rows pass the limit of {max_stars} stars; keep the brightest");
            cells.resize(cells.len().max(row + 1), Cow::from(""));
            cells[row] = value.cell();
        }
        table.push(cells);
    }
    (0..table.iter().map(Vec::len).max().unwrap_or(0)).try_for_each(|row| {
        collector.push(|column| table[column].get(row).map_or("", |cell| cell), row as u32 + 1)
    })
}
