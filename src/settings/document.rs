//! A TOML document that knows where it came from, so that every complaint names a place.

use std::fmt::Display;
use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};

use anyhow::{Error, Result, anyhow};
use toml_edit::{Document, DocumentMut, Item, TableLike, Value};

use super::suggest::{advice, quoted_guess};
use super::syntax;
use crate::files::text;

/// What differs between kinds of TOML file.
#[derive(Clone, Copy)]
pub struct Format {
    /// The newest that this program reads, and the one that it writes.
    pub newest_version: u32,
    /// Whether a key, without its table, holds a path. Backslashes in that need not be escaped.
    pub holds_a_path: fn(&str) -> bool,
}

impl Format {
    pub const PLAIN: Self = Self { newest_version: 1, holds_a_path: |_| false };
}

/// A parsed file or `--set` argument.
pub struct TomlDocument {
    name: String,
    /// What paths are relative to. An argument has none, and no line numbers either.
    folder: Option<PathBuf>,
    document: Document<String>,
}

impl TomlDocument {
    pub fn open(path: &Path, format: Format) -> Result<Self> {
        Self::parse(path, &text::read(path)?, format)
    }

    /// Parses `text` as the content of the file at `path`.
    pub fn parse(path: &Path, text: &str, format: Format) -> Result<Self> {
        let name = path.display().to_string();
        let text = syntax::protect_windows_paths(text, format.holds_a_path);
        let document = Document::parse(text.clone()).map_err(|error| {
            let number = line_at(&text, error.span().map_or(0, |span| span.start));
            let line = text.lines().nth(number - 1).unwrap_or_default();
            anyhow!("{name}, line {number}: {}", syntax::explain(line, error.message()))
        })?;
        let source = Self { name, folder: path.parent().map(Path::to_owned), document };
        source.check_version(format.newest_version)?;
        Ok(source)
    }

    /// Parses one `key = value` line that stands for the command-line argument `name`.
    pub(super) fn argument(name: String, line: &str, format: Format) -> Result<Self> {
        let document = Document::parse(syntax::protect_windows_paths(line, format.holds_a_path))
            .map_err(|error| anyhow!("{name}: {}", syntax::explain(line, error.message())))?;
        Ok(Self { name, folder: None, document })
    }

    /// The whole document, as a table.
    pub fn root(&self) -> Entry<'_> {
        Entry { source: self, name: String::new(), node: Node::Item(self.document.as_item()), span: None }
    }

    pub(super) fn into_editable(self) -> DocumentMut {
        self.document.into_mut()
    }

    /// A file that states none has version 1.
    pub(super) fn version(&self) -> u32 {
        self.root().get("version").and_then(|entry| entry.count(1.0..=f64::MAX).ok()).unwrap_or(1)
    }

    fn check_version(&self, newest: u32) -> Result<()> {
        let Some(entry) = self.root().get("version") else { return Ok(()) };
        match entry.count(1.0..=f64::from(u32::MAX)) {
            Ok(version) if version <= newest => Ok(()),
            Ok(newer) => Err(entry.fault(format!(
                "this file has version {newer}, but this Kerrscope reads only up to version {newest}; \
                 update Kerrscope"
            ))),
            Err(_) => Err(entry.wrong_type(&format!("a whole number with no quotes, such as {newest}"))),
        }
    }
}

fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// `toml_edit` has a different type for each place in which a value or a table can stand.
#[derive(Clone, Copy)]
enum Node<'a> {
    Item(&'a Item),
    Value(&'a Value),
    Table(&'a toml_edit::Table),
}

/// One named value or table in a [`TomlDocument`].
#[derive(Clone)]
pub struct Entry<'a> {
    /// The document that it stands in.
    source: &'a TomlDocument,
    /// The dotted name by which messages call it.
    pub name: String,
    node: Node<'a>,
    span: Option<Range<usize>>,
}

impl<'a> Entry<'a> {
    /// The number of its line in a file, from 1.
    pub(super) fn line(&self) -> Option<usize> {
        let span = self.span.as_ref().filter(|_| self.source.folder.is_some())?;
        Some(line_at(self.source.document.raw(), span.start))
    }

    /// The file and line, or the argument.
    pub fn place(&self) -> String {
        let name = &self.source.name;
        self.line().map_or_else(|| name.clone(), |line| format!("{name}, line {line}"))
    }

    /// An error at this place.
    pub fn fault(&self, message: impl Display) -> Error {
        anyhow!("{}: {message}", self.place())
    }

    /// An error which says that this should have been `wanted`.
    pub fn wrong_type(&self, wanted: &str) -> Error {
        let found = match self.value() {
            Some(Value::String(text)) => format!("{:?}", text.value()),
            Some(Value::Array(_)) => "a list".to_owned(),
            Some(Value::InlineTable(_)) | None => "a table".to_owned(),
            Some(value) => value.clone().decorated("", "").to_string(),
        };
        self.fault(format!("{} must be {wanted}, not {found}", self.name))
    }

    /// The same entry, with its children named from here rather than from the top of the file.
    pub fn as_root(&self) -> Self {
        Self { name: String::new(), ..self.clone() }
    }

    /// The folder that a path here is relative to.
    pub fn folder(&self) -> &'a Path {
        self.source.folder.as_deref().unwrap_or(Path::new(""))
    }

    /// The plain value, unless this is a `[table]` or a list of them.
    pub fn value(&self) -> Option<&'a Value> {
        match self.node {
            Node::Item(item) => item.as_value(),
            Node::Value(value) => Some(value),
            Node::Table(_) => None,
        }
    }

    /// The text, if this is a string.
    pub fn as_str(&self) -> Option<&'a str> {
        self.value()?.as_str()
    }

    /// Whether this is a table, in any of its spellings.
    pub fn is_table(&self) -> bool {
        self.table().is_some()
    }

    fn table(&self) -> Option<&'a dyn TableLike> {
        match self.node {
            Node::Item(item) => item.as_table_like(),
            Node::Value(value) => value.as_inline_table().map(|table| table as _),
            Node::Table(table) => Some(table),
        }
    }

    /// A table's child.
    pub fn get(&self, key: &str) -> Option<Self> {
        let (found, item) = self.table()?.get_key_value(key)?;
        let name = if self.name.is_empty() { key.to_owned() } else { format!("{}.{key}", self.name) };
        let span = found.span().or(item.span()).or(self.span.clone());
        Some(Self { source: self.source, name, node: Node::Item(item), span })
    }

    /// A table's child that has no default.
    pub fn require(&self, key: &str) -> Result<Self> {
        let owner = if self.name.is_empty() { "the file" } else { &self.name };
        self.get(key).ok_or_else(|| self.fault(format!("{owner} has no `{key}`; add one")))
    }

    /// A table's children, in the order written.
    pub fn children(&self) -> Result<Vec<Self>> {
        let table = self.table().ok_or_else(|| self.wrong_type("a table of keys and values"))?;
        Ok(table.iter().filter_map(|(key, _)| self.get(key)).collect())
    }

    /// Refuses anything but a table whose keys are all among `known`.
    pub fn allow_only(&self, known: &[&str]) -> Result<()> {
        for child in self.children()? {
            let key = child.name[self.name.len()..].trim_start_matches('.');
            if !known.contains(&key) {
                return Err(child.fault(format!("unknown key `{key}`; {}", advice(key, known))));
            }
        }
        Ok(())
    }

    /// The members of a list or of a run of `[[tables]]`. `wanted` describes the list to the user.
    pub fn members(&self, wanted: &str) -> Result<Vec<Self>> {
        let member = |node, span: Option<Range<usize>>| Self {
            node,
            span: span.or(self.span.clone()),
            ..self.clone()
        };
        match (self.node, self.value()) {
            (Node::Item(Item::ArrayOfTables(tables)), _) => {
                Ok(tables.iter().map(|table| member(Node::Table(table), table.span())).collect())
            }
            (_, Some(Value::Array(values))) => {
                Ok(values.iter().map(|value| member(Node::Value(value), value.span())).collect())
            }
            _ => Err(self.wrong_type(wanted)),
        }
    }

    /// A string.
    pub fn text(&self) -> Result<&'a str> {
        let text = self.as_str().ok_or_else(|| self.wrong_type("text in straight quotes"))?;
        text::ensure_decoded(text).map(|()| text).map_err(|error| self.fault(error))
    }

    /// A finite number within `range`, written with or without a decimal point.
    pub fn number(&self, range: RangeInclusive<f64>) -> Result<f64> {
        let (name, low, high) = (&self.name, *range.start(), *range.end());
        let wanted = format!("a number from {low} to {high}");
        let number = match self.value() {
            Some(Value::Float(number)) => *number.value(),
            Some(Value::Integer(number)) => *number.value() as f64,
            Some(Value::String(text)) => return Err(self.not_a_number(&wanted, text.value())),
            Some(Value::Datetime(time)) => return Err(self.not_a_number(&wanted, &time.value().to_string())),
            _ => return Err(self.wrong_type(&wanted)),
        };
        if number.is_nan() {
            return Err(self.fault(format!("{name} is NaN (not a number); give {wanted}")));
        }
        if !range.contains(&number) {
            return Err(self.fault(format!(
                "{name} = {number} is out of range ({low} to {high}); the nearest valid value is {}",
                number.clamp(low, high)
            )));
        }
        Ok(number)
    }

    fn not_a_number(&self, wanted: &str, written: &str) -> Error {
        let error = self.wrong_type(wanted);
        match syntax::number_hint(written) {
            Some(hint) => anyhow!("{error}; {hint}"),
            None => error,
        }
    }

    /// A whole number within `range`.
    pub fn count(&self, range: RangeInclusive<f64>) -> Result<u32> {
        let number = self.number(range)?;
        if number.fract() != 0.0 {
            return Err(self.wrong_type(&format!("a whole number, such as {}", number.round())));
        }
        Ok(number as u32)
    }

    /// One of `choices`, forgiving letter case and the way that words are joined.
    pub fn choice<'c>(&self, choices: &[&'c str]) -> Result<&'c str> {
        let all = choices.iter().map(|choice| format!("{choice:?}")).collect::<Vec<_>>().join(", ");
        let text = self.as_str().ok_or_else(|| self.wrong_type(&format!("one of {all}"))).and(self.text())?;
        let tidy = text.trim().to_lowercase().replace(['_', ' '], "-");
        choices.iter().copied().find(|choice| *choice == tidy).ok_or_else(|| {
            let hint = quoted_guess(&tidy, choices.iter().copied());
            self.fault(format!("{} cannot be {text:?}{hint} The choices are {all}", self.name))
        })
    }
}
