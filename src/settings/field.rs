//! How each type of setting is read from TOML and written back.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf, absolute};

use anyhow::Result;
use toml_edit::Value;

use super::document::Entry;
use super::secret::Secret;
use crate::files::Source;

/// The type of a setting, for whatever shows or describes it.
pub enum Kind {
    Switch,
    Number,
    /// A whole number.
    Count,
    /// Three numbers.
    Triple,
    Text,
    Secret,
    /// A list of words.
    Words,
    Choice(Vec<Choice>),
    /// A named hole, or a number.
    Mass,
    Path,
    /// A path, `builtin` or `none`.
    Source,
    Objects,
}

pub struct Choice {
    /// As a file spells it.
    pub word: String,
    /// What the panel calls it. One that is not for a live show has none.
    pub label: Option<&'static str>,
    pub help: &'static str,
}

/// A value that a key can hold.
pub trait Field {
    fn kind() -> Kind
    where
        Self: Sized;

    /// Replaces the value. `range` limits any numbers in it.
    fn read(&mut self, entry: &Entry, range: RangeInclusive<f64>) -> Result<()>;

    /// The value as it is written in a file in `folder`.
    fn write(&self, folder: &Path) -> Value;

    /// The file or folder that it names.
    fn path(&self) -> Option<&Path> {
        None
    }

    /// The numbers in it that can vary smoothly.
    fn numbers(&mut self) -> &mut [f64] {
        &mut []
    }
}

impl Entry<'_> {
    /// Reads this as a setting of `value`'s type is read, such as a path or one of a few words.
    pub fn read_over<T: Field>(&self, mut value: T) -> Result<T> {
        value.read(self, f64::MIN..=f64::MAX).map(|()| value)
    }
}

impl Field for f64 {
    fn kind() -> Kind {
        Kind::Number
    }

    fn read(&mut self, entry: &Entry, range: RangeInclusive<f64>) -> Result<()> {
        entry.number(range).map(|number| *self = number)
    }

    fn write(&self, _: &Path) -> Value {
        (*self).into()
    }

    fn numbers(&mut self) -> &mut [f64] {
        std::slice::from_mut(self)
    }
}

impl Field for u32 {
    fn kind() -> Kind {
        Kind::Count
    }

    fn read(&mut self, entry: &Entry, range: RangeInclusive<f64>) -> Result<()> {
        entry.count(range).map(|count| *self = count)
    }

    fn write(&self, _: &Path) -> Value {
        i64::from(*self).into()
    }
}

impl Field for bool {
    fn kind() -> Kind {
        Kind::Switch
    }

    fn read(&mut self, entry: &Entry, _: RangeInclusive<f64>) -> Result<()> {
        let flag = entry.value().and_then(Value::as_bool);
        *self = flag.ok_or_else(|| entry.wrong_type("true or false (small letters, no quotes)"))?;
        Ok(())
    }

    fn write(&self, _: &Path) -> Value {
        (*self).into()
    }
}

impl Field for String {
    fn kind() -> Kind {
        Kind::Text
    }

    fn read(&mut self, entry: &Entry, _: RangeInclusive<f64>) -> Result<()> {
        entry.text().map(|text| *self = text.trim().to_owned())
    }

    fn write(&self, _: &Path) -> Value {
        self.into()
    }
}

impl Field for Secret {
    fn kind() -> Kind {
        Kind::Secret
    }

    fn read(&mut self, entry: &Entry, _: RangeInclusive<f64>) -> Result<()> {
        // It has to travel in an HTTP header.
        let text =
            entry.as_str().map(str::trim).filter(|text| text.bytes().all(|byte| byte.is_ascii_graphic()));
        let wanted = "text in straight quotes, with no spaces or accents";
        self.0 = text.ok_or_else(|| entry.fault(format!("{} must be {wanted}", entry.name)))?.to_owned();
        Ok(())
    }

    fn write(&self, _: &Path) -> Value {
        self.reveal().into()
    }
}

/// A list of words. One string with commas in it will do too, as `--set` gives.
impl Field for Vec<String> {
    fn kind() -> Kind {
        Kind::Words
    }

    fn read(&mut self, entry: &Entry, _: RangeInclusive<f64>) -> Result<()> {
        let words = match entry.as_str() {
            Some(_) => entry.text()?.split(',').collect(),
            None => {
                let members = entry.members("a list in square brackets, such as [\"en\", \"es\"]")?;
                members.iter().map(Entry::text).collect::<Result<Vec<_>>>()?
            }
        };
        *self = words.into_iter().map(str::trim).filter(|word| !word.is_empty()).map(str::to_owned).collect();
        Ok(())
    }

    fn write(&self, _: &Path) -> Value {
        self.iter().collect()
    }
}

impl Field for [f64; 3] {
    fn kind() -> Kind {
        Kind::Triple
    }

    fn read(&mut self, entry: &Entry, range: RangeInclusive<f64>) -> Result<()> {
        let members = entry.members("three numbers in square brackets, such as [0, 0, 8]")?;
        let [x, y, z] = members.as_slice() else {
            let hint = if members.len() > 3 { "; write any decimal comma as a decimal point" } else { "" };
            return Err(entry.fault(format!(
                "{} needs 3 numbers but has {}{hint}",
                entry.name,
                members.len()
            )));
        };
        *self = [x.number(range.clone())?, y.number(range.clone())?, z.number(range)?];
        Ok(())
    }

    fn write(&self, _: &Path) -> Value {
        self.iter().copied().collect()
    }

    fn numbers(&mut self) -> &mut [f64] {
        self
    }
}

impl Field for PathBuf {
    fn kind() -> Kind {
        Kind::Path
    }

    fn read(&mut self, entry: &Entry, _: RangeInclusive<f64>) -> Result<()> {
        let text = entry.text()?.trim();
        if text.is_empty() {
            return Err(entry.fault(format!("{} is empty; give a path, or leave it out", entry.name)));
        }
        *self = resolve(text, entry.folder());
        Ok(())
    }

    fn write(&self, folder: &Path) -> Value {
        // Joining "." gives `absolute` something to work on when the folder is the empty path.
        let (Ok(path), Ok(folder)) = (absolute(self), absolute(folder.join("."))) else {
            return self.to_string_lossy().as_ref().into();
        };
        let text = path.strip_prefix(folder).unwrap_or(&path).to_string_lossy();
        let is_special = text.is_empty() || text.starts_with('~') || keyword(&text).is_some();
        if is_special { format!("./{text}").into() } else { text.as_ref().into() }
    }
}

fn resolve(text: &str, folder: &Path) -> PathBuf {
    if let Some((home, rest)) = dirs::home_dir().zip(text.strip_prefix("~/").or(text.strip_prefix("~\\"))) {
        return resolve_in(&home, rest);
    }
    // Left as typed on other systems too, so that "not found" shows what the user wrote.
    if matches!(text.as_bytes(), [_, b':', b'\\' | b'/', ..] | [b'\\', b'\\', ..]) {
        return text.into();
    }
    resolve_in(folder, text)
}

/// A folder of settings made on Windows should work when it is copied elsewhere.
fn resolve_in(folder: &Path, text: &str) -> PathBuf {
    let path = folder.join(text);
    if text.contains('\\') && !path.exists() { folder.join(text.replace('\\', "/")) } else { path }
}

fn keyword(text: &str) -> Option<Source> {
    match text.trim().to_lowercase().as_str() {
        "builtin" | "built-in" => Some(Source::Builtin),
        "none" => Some(Source::None),
        _ => None,
    }
}

impl Field for Source {
    fn kind() -> Kind {
        Kind::Source
    }

    fn path(&self) -> Option<&Path> {
        Source::path(self)
    }

    fn read(&mut self, entry: &Entry, range: RangeInclusive<f64>) -> Result<()> {
        let text = entry.as_str().ok_or_else(|| entry.wrong_type("\"builtin\", \"none\" or a path"))?;
        *self = match keyword(text) {
            Some(source) => source,
            None => {
                let mut path = PathBuf::new();
                path.read(entry, range)?;
                Source::File(path)
            }
        };
        Ok(())
    }

    fn write(&self, folder: &Path) -> Value {
        match self {
            Source::Builtin => "builtin".into(),
            Source::None => "none".into(),
            Source::File(path) => path.write(folder),
        }
    }
}
