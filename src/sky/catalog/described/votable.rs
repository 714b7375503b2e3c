//! VOTable, the XML of the astronomical archives (IVOA VOTable 1.4).

use std::io::{BufRead, Take};

use anyhow::{Context, Result, anyhow, bail, ensure};
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::votable_binary::{self, Field, Serialisation};
use super::{Collector, fits};
use crate::files::text::excerpt;
use crate::sky::catalog::columns::Description;
use crate::sky::catalog::limits::MAX_LINE_BYTES;
use crate::sky::catalog::tally::{Fault, Place};

const MOST_FIELDS: usize = 10_000;

/// The table that is being read.
#[derive(Default)]
struct Table {
    descriptions: Vec<Description>,
    fields: Vec<Field>,
    is_in_field: bool,
    /// Which columns are needed, once the data have begun and if they hold stars.
    needed: Option<Vec<bool>>,
    serialisation: Option<Serialisation>,
    cells: Vec<String>,
    /// How many cells of the current row have begun, and whether the last is still open.
    cell_count: usize,
    is_in_cell: bool,
    row_count: u32,
}

/// The value of an attribute, which is empty if there is none.
fn attribute(element: &BytesStart, name: &str) -> String {
    let found = element.try_get_attribute(name).ok().flatten();
    found
        .map(|it| quick_xml::escape::unescape(&it.value).unwrap_or(it.value.clone()).into_owned())
        .unwrap_or_default()
}

pub fn read<R: BufRead>(source: R, collector: &mut Collector) -> Result<()> {
    let mut reader = Reader::from_reader(source.take(0));
    reader.config_mut().expand_empty_elements = true;
    let (mut table, mut buffer, mut depth, mut is_votable) = (Table::default(), Vec::new(), 0, false);
    loop {
        // This bounds what one tag or text can take.
        reader.get_mut().set_limit(MAX_LINE_BYTES as u64);
        buffer.clear();
        let event = reader.read_event_into(&mut buffer);
        let row = table.row_count;
        ensure!(reader.get_ref().limit() > 0, "after row {row} a text is longer than 1 MiB; export it again");
        let damaged =
            |reason: &str| anyhow!("it is damaged or cut short after row {row} ({reason}); fetch it again");
        match event.map_err(|error| damaged(&excerpt(&error.to_string())))? {
            Event::Start(element) => {
                depth += 1;
                is_votable |= element.local_name().as_ref() == "VOTABLE";
                ensure!(is_votable, "it is XML, but not a VOTable; export the table as CSV or as a VOTable");
                if element.local_name().as_ref() == "STREAM" {
                    table.read_stream(&element, &mut reader, collector)?;
                } else {
                    table.open(&element, collector)?;
                }
            }
            Event::End(element) => {
                depth -= 1;
                table.close(element.local_name().as_ref(), collector);
            }
            Event::Text(text) => table.add_text(&text),
            Event::CData(text) => table.add_text(&text),
            Event::GeneralRef(name) => {
                table.add_text(&quick_xml::escape::unescape(&format!("&{};", &*name)).unwrap_or_default());
            }
            Event::Eof if depth > 0 => return Err(damaged("its tags are not closed")),
            Event::Eof => return Ok(()),
            _ => {}
        }
        collector.check_progress(Place::Row(table.row_count), reader.buffer_position())?;
    }
}

impl Table {
    fn open(&mut self, element: &BytesStart, collector: &mut Collector) -> Result<()> {
        let get = |name| attribute(element, name);
        match element.local_name().as_ref() {
            "TD" => {
                (self.cell_count, self.is_in_cell) = (self.cell_count + 1, true);
            }
            "TR" => {
                self.cells.iter_mut().for_each(String::clear);
                (self.row_count, self.cell_count) = (self.row_count + 1, 0);
            }
            "TABLE" => *self = Self::default(),
            "FIELD" => {
                ensure!(self.fields.len() < MOST_FIELDS, "it has over {MOST_FIELDS} columns; export fewer");
                let name = Some(get("name")).filter(|name| !name.is_empty()).unwrap_or_else(|| get("ID"));
                self.descriptions.push(Description { name, unit: get("unit"), meaning: get("ucd") });
                self.fields.push(Field {
                    datatype: get("datatype"),
                    array_size: get("arraysize"),
                    null: None,
                });
                self.is_in_field = true;
            }
            "VALUES" if self.is_in_field => {
                self.fields.last_mut().into_iter().for_each(|it| it.null = Some(get("null")))
            }
            "DATA" => {
                self.needed = collector.begin(&self.descriptions, Place::Row)?;
                self.cells = vec![String::new(); self.fields.len()];
            }
            "BINARY" => self.serialisation = Some(Serialisation::Binary),
            "BINARY2" => self.serialisation = Some(Serialisation::Binary2),
            "INFO" if get("name") == "QUERY_STATUS" && get("value") == "ERROR" => {
                bail!("it is an archive's report that the query failed; run the query again")
            }
            _ => {}
        }
        Ok(())
    }

    fn add_text(&mut self, text: &str) {
        let column = self.cell_count.wrapping_sub(1);
        let is_needed =
            self.is_in_cell && self.needed.as_ref().is_some_and(|it| it.get(column) == Some(&true));
        if is_needed {
            self.cells[column].push_str(text);
        }
    }

    fn close(&mut self, name: &str, collector: &mut Collector) {
        match name {
            "TD" => self.is_in_cell = false,
            "FIELD" => self.is_in_field = false,
            "TR" if self.needed.is_none() => {}
            "TR" if self.cell_count > self.cells.len() => collector.skip(Fault::FieldCount, self.row_count),
            "TR" => {
                let cell = |column: usize| {
                    let text = self.cells[column].as_str();
                    if self.fields[column].null.as_deref() == Some(text.trim()) { "" } else { text }
                };
                collector.push(cell, self.row_count);
            }
            _ => {}
        }
    }

    /// Reads the rows that a `STREAM` element holds in base 64, and leaves `reader` at its closing tag.
    fn read_stream<R: BufRead>(
        &mut self,
        element: &BytesStart,
        reader: &mut Reader<Take<R>>,
        collector: &mut Collector,
    ) -> Result<()> {
        ensure!(
            attribute(element, "href").is_empty(),
            "its rows are kept in another file; export it with them inside, as TABLEDATA or BINARY2"
        );
        reader.get_mut().set_limit(u64::MAX);
        let mut bytes = votable_binary::decoded(reader.stream());
        match (&self.needed, self.serialisation) {
            (Some(needed), Some(serialisation)) => {
                self.row_count =
                    votable_binary::read_rows(&mut bytes, serialisation, &self.fields, needed, collector)?;
            }
            (Some(_), None) => fits::read(&mut bytes, collector)?,
            (None, _) => {}
        }
        votable_binary::skip_rest(bytes).context("its rows are damaged or cut short; fetch it again")
    }
}
