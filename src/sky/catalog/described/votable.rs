//! VOTable, the XML of the astronomical archives (IVOA VOTable 1.4).

use std::io::{BufRead, Take};

use anyhow::{Context, Result, anyhow, bail, ensure};
use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::fits;
use super::votable_binary::{self, Field, Serialisation};
use crate::files::text::excerpt;
use crate::sky::catalog::collector::{Collector, MAX_LINE_BYTES};
use crate::sky::catalog::columns::Description;
use crate::sky::catalog::tally::Fault;

const MOST_FIELDS: usize = 10_000;

/// The table that is being read.
#[derive(Default)]
struct Table {
    descriptions: Vec<Description>,
    fields: Vec<Field>,
    is_in_field: bool,
    serialisation: Option<Serialisation>,
    /// One for each field, once the data have begun and if they hold stars.
    cells: Vec<String>,
    /// How many cells of the current row have begun, and whether the last is still open.
    cell_count: usize,
    is_in_cell: bool,
    row_count: u32,
}

/// The value of an attribute, which is empty if there is none.
fn attribute(element: &BytesStart, name: &str) -> String {
    let found = element.try_get_attribute(name).ok().flatten();
    found.map(|it| unescape(&it.value).unwrap_or(it.value.clone()).into_owned()).unwrap_or_default()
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
                table.close(element.local_name().as_ref(), collector)?;
            }
            Event::Text(text) => table.add_text(&text, collector),
            Event::CData(text) => table.add_text(&text, collector),
            Event::GeneralRef(name) => {
                table.add_text(&unescape(&format!("&{};", &*name)).unwrap_or_default(), collector);
            }
            Event::Eof if depth > 0 => return Err(damaged("its tags are not closed")),
            Event::Eof => return Ok(()),
            _ => {}
        }
        collector.check_progress(table.row_count, reader.buffer_position())?;
    }
}

impl Table {
    fn open(&mut self, element: &BytesStart, collector: &mut Collector) -> Result<()> {
        let get = |name| attribute(element, name);
        match element.local_name().as_ref() {
            "TD" => (self.cell_count, self.is_in_cell) = (self.cell_count + 1, true),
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
            "DATA" if collector.begin_described(&self.descriptions)? => {
                self.cells = vec![String::new(); self.fields.len()];
            }
            "DATA" => self.cells.clear(),
            "BINARY" => self.serialisation = Some(Serialisation::Binary),
            "BINARY2" => self.serialisation = Some(Serialisation::Binary2),
            "INFO" if get("name") == "QUERY_STATUS" && get("value") == "ERROR" => {
                bail!("it is an archive's report that the query failed; run the query again")
            }
            _ => {}
        }
        Ok(())
    }

    fn add_text(&mut self, text: &str, collector: &Collector) {
        let column = self.cell_count.wrapping_sub(1);
        if let Some(cell) = self.cells.get_mut(column).filter(|_| self.is_in_cell && collector.uses(column)) {
            cell.push_str(text);
        }
    }

    fn close(&mut self, name: &str, collector: &mut Collector) -> Result<()> {
        match name {
            "TD" => self.is_in_cell = false,
            "FIELD" => self.is_in_field = false,
            "TR" if self.cells.is_empty() => {}
            "TR" if self.cell_count > self.cells.len() => collector.count(Fault::FieldCount, self.row_count),
            "TR" => {
                let cell = |column: usize| {
                    let text = self.cells[column].as_str();
                    if self.fields[column].null.as_deref() == Some(text.trim()) { "" } else { text }
                };
                collector.push(cell, self.row_count)?;
            }
            _ => {}
        }
        Ok(())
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
        match self.serialisation {
            _ if self.cells.is_empty() => {}
            Some(kind) => {
                self.row_count = votable_binary::read_rows(&mut bytes, kind, &self.fields, collector)?
            }
            None => fits::read(&mut bytes, collector)?,
        }
        votable_binary::skip_rest(bytes).context("its rows are damaged or cut short; fetch it again")
    }
}
