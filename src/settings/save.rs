//! Writing settings back into the operator's own file.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use toml_edit::{ArrayOfTables, DocumentMut, Item, TableLike, Value};

use super::keys::KEYS;
use super::sheet::read_text;
use super::{DEFAULT_TOML, Key, Layers, Settings, Sheet};

impl Settings {
    /// Changes the keys of the file at `path` that differ from these settings, and nothing else in it.
    /// A new file starts as the commented default. A file that cannot be read is left alone, and so is
    /// one that would not load afterwards.
    pub fn save(&self, path: &Path) -> Result<()> {
        let refusal = |error| anyhow!("{} was not saved: {error:#}", path.display());
        let original = if path.exists() { Some(read_text(path).map_err(refusal)?) } else { None };
        let mut text = self.merge(path, original.as_deref().unwrap_or(DEFAULT_TOML)).map_err(refusal)?;
        if original.as_ref() == Some(&text) {
            return Ok(());
        }
        if fs::read(path).is_ok_and(|bytes| bytes.contains(&b'\r')) {
            text = text.replace('\n', "\r\n");
        }
        write_atomically(path, text.as_bytes()).with_context(|| {
            format!("cannot save {}; check that it and its folder are writable", path.display())
        })
    }

    fn merge(&self, path: &Path, text: &str) -> Result<String> {
        // Spin goes last, since what a file without it means depends on the other keys.
        let text = self.merge_keys(path, text, |key| key.name != "hole.spin")?;
        let text = self.merge_keys(path, &text, |key| key.name == "hole.spin")?;
        layers(&Sheet::parse(path, &text)?)?.checked()?;
        Ok(text)
    }

    fn merge_keys(&self, path: &Path, text: &str, wanted: fn(&Key) -> bool) -> Result<String> {
        let folder = path.parent().unwrap_or(Path::new(""));
        let sheet = Sheet::parse(path, text)?;
        let stored = layers(&sheet)?.unchecked();
        let mut document = sheet.into_editable();
        for key in KEYS.iter().filter(|key| wanted(key)) {
            let [old, new] = [&stored, self].map(|settings| (key.field)(settings).write(folder));
            if old.to_string() != new.to_string() {
                store(&mut document, key, &old, new);
            }
        }
        Ok(document.to_string())
    }
}

fn layers(sheet: &Sheet) -> Result<Layers> {
    let mut layers = Layers::over(Settings::default());
    layers.apply(&sheet.root())?;
    Ok(layers)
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

/// Replaces a file so that a reader, or a power cut, finds either the old content or the new.
/// Links are followed, permissions are kept, and a read-only file, a device or a pipe is refused.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    if path.exists() && !path.is_file() {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, "it is not an ordinary file"));
    }
    let permissions = fs::metadata(&path).map(|metadata| metadata.permissions()).ok();
    if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let folder = path.parent().unwrap_or(&path);
    fs::create_dir_all(folder)?;
    // `make_in` gives a new file the usual permissions, where `tempfile_in` would make it private.
    let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    file.write_all(bytes)?;
    if let Some(permissions) = permissions {
        file.as_file().set_permissions(permissions)?;
    }
    file.as_file().sync_all()?;
    file.persist(&path)?;
    Ok(())
}
