//! Writing settings back into the operator's own file.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use toml_edit::{ArrayOfTables, DocumentMut, Item, TableLike, Value};

use super::declarations::Settings;
use super::describe::commented_file;
use super::document::TomlDocument;
use super::keys::{Key, SETTINGS_FORMAT, keys};
use super::load::Layers;
use super::look::LOOK_KEY;
use super::version_1::comment_out_unchosen;
use crate::files::{text, write_atomically};

impl Settings {
    /// Changes the keys of the file at `path` that differ from these settings, and brings it to the newest version.
    /// A new file starts as the commented default. A file that cannot be read is left alone, and so is
    /// one that would not load afterwards.
    pub fn save(&self, path: &Path) -> Result<()> {
        let refusal = |error| anyhow!("{} was not saved: {error:#}", path.display());
        let original = if path.exists() { text::read(path).map_err(refusal)? } else { commented_file() };
        let text = self.merge(path, &original).map_err(refusal)?;
        if text == original && path.exists() {
            return Ok(());
        }
        let bytes = encoded_like(&fs::read(path).unwrap_or_default(), &text).map_err(refusal)?;
        write_atomically(path, &bytes).with_context(|| {
            format!("cannot save {}; check that it and its folder are writable", path.display())
        })
    }

    fn merge(&self, path: &Path, text: &str) -> Result<String> {
        let parse = |text: &str| TomlDocument::parse(path, text, SETTINGS_FORMAT);
        let file = parse(text)?;
        let mut text = comment_out_unchosen(&file, text)?;
        if file.root().get("version").is_none() {
            // The file's opening comment stays at its top.
            let opening =
                text.split_inclusive('\n').take_while(|line| line.starts_with('#') && line.ends_with('\n'));
            text.insert_str(opening.map(str::len).sum(), "version = 1\n");
        }
        let mut document = parse(&text)?.into_editable();
        replace(document.as_table_mut(), "version", i64::from(SETTINGS_FORMAT.newest_version).into());
        let (mut text, folder) = (document.to_string(), path.parent().unwrap_or(Path::new("")));
        // What a file means by a missing key depends on its look, and for the spin on its lens too.
        let turn = |key: &Key| if key.name == LOOK_KEY { 0 } else { 1 + u8::from(key.name == "hole.spin") };
        for now in 0..3 {
            let stored = Layers::of_file(&parse(&text)?)?.unchecked();
            for key in keys().filter(|key| turn(key) == now) {
                let [old, new] = [&stored, self].map(|settings| key.written(settings, folder));
                if old.to_string() != new.to_string() {
                    text = write_key(path, &text, key, &old, new)?;
                }
            }
        }
        Layers::of_file(&parse(&text)?)?.checked()?;
        Ok(text)
    }
}

/// The commented default file, with one key set to a word.
pub fn with_key_written(name: &str, word: &str) -> Result<String> {
    write_key(Path::new(""), &commented_file(), Key::named(name), &word.into(), word.into())
}

/// Where the key's default stands as a comment, it is written there.
fn write_key(path: &Path, text: &str, key: &Key, old: &Value, new: Value) -> Result<String> {
    let parse = |text: &str| TomlDocument::parse(path, text, SETTINGS_FORMAT);
    let (file, (table, leaf)) = (parse(text)?, key.parts());
    let is_written = file.root().get(key.name).or_else(|| file.root().get(table)?.get(leaf)).is_some();
    let uncommented = uncommented(text, key).filter(|_| !is_written).and_then(|text| parse(&text).ok());
    let mut document = uncommented.unwrap_or(file).into_editable();
    store(&mut document, key, old, new);
    Ok(document.to_string())
}

fn uncommented(text: &str, key: &Key) -> Option<String> {
    let (table, leaf) = key.parts();
    let start = text.find(&format!("\n[{table}]"))? + 1;
    let within = text[start..].split("\n[").next()?.split("\n# [").next()?;
    let at = start + format!("{within}\n").find(&format!("\n# {leaf} = {}\n", key.default_text()))? + 1;
    Some(format!("{}{}", &text[..at], &text[at + 2..]))
}

/// `text` as UTF-8, with the line ends of the `original` file. Bytes of its comments that could not be decoded are
/// put back as they were.
fn encoded_like(original: &[u8], text: &str) -> Result<Vec<u8>> {
    let text = if original.contains(&b'\r') { text.replace('\n', "\r\n") } else { text.to_owned() };
    let is_utf16 = original.contains(&0);
    let undecoded =
        original.utf8_chunks().map(|chunk| chunk.invalid()).filter(|bytes| !bytes.is_empty() && !is_utf16);
    let undecoded = Vec::from_iter(undecoded.chain([&[][..]]));
    if undecoded.len() == 1 {
        return Ok(text.into_bytes());
    }
    let pieces = Vec::from_iter(text.split('\u{fffd}'));
    ensure!(
        pieces.len() == undecoded.len(),
        "some of its comments would be lost; save the file as UTF-8 first"
    );
    Ok(pieces.iter().zip(undecoded).flat_map(|(piece, bytes)| [piece.as_bytes(), bytes].concat()).collect())
}

fn store(document: &mut DocumentMut, key: &Key, old: &Value, new: Value) {
    let (table, leaf) = key.parts();
    // The file may spell the key as "table.key", in quotes.
    if document.get(key.name).is_some_and(Item::is_value) {
        replace(document.as_table_mut(), key.name, new);
    } else if table.is_empty() {
        let tables = document.entry(leaf).or_insert(Item::ArrayOfTables(ArrayOfTables::new()));
        if let Some(tables) = tables.as_array_of_tables_mut() {
            store_tables(tables, old, &new);
        }
    } else if let Some(table) = document.entry(table).or_insert(toml_edit::table()).as_table_like_mut() {
        replace(table, leaf, new);
    }
}

/// Edits a run of `[[tables]]` key by key, so that the comments among them stay.
fn store_tables(tables: &mut ArrayOfTables, old: &Value, new: &Value) {
    let members = |list: &Value| -> Vec<_> {
        list.as_array().into_iter().flatten().filter_map(Value::as_inline_table).cloned().collect()
    };
    let (old, new) = (members(old), members(new));
    while tables.len() > new.len() {
        tables.remove(tables.len() - 1);
    }
    for ((table, old), new) in tables.iter_mut().zip(&old).zip(&new) {
        table.retain(|key, _| new.contains_key(key) || !old.contains_key(key));
        for (key, value) in new {
            if old.get(key).map(Value::to_string) != Some(value.to_string()) {
                replace(table, key, value.clone());
            }
        }
    }
    tables.extend(new.into_iter().skip(old.len()).map(toml_edit::InlineTable::into_table));
}

/// Sets a value, keeping the spaces and the comment round the one that it replaces.
fn replace(table: &mut dyn TableLike, key: &str, mut value: Value) {
    match table.get_mut(key).and_then(Item::as_value_mut) {
        Some(old) => {
            *value.decor_mut() = old.decor().clone();
            *old = value;
        }
        None => drop(table.insert(key, value.into())),
    }
}
