//! `kerrscope init` and `kerrscope schema`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Args, ValueEnum};

use crate::exhibit::{CAPTION_FOLDER, shipped, tour_schema};
use crate::files::{cannot_write, marked_copy, write_atomically};
use crate::platform::shell;
use crate::settings::{settings_schema, with_key_written};

const SETTINGS_FILE: &str = "kerrscope.toml";

#[derive(Args)]
pub struct Options {
    /// Where to write them. Files that are there already are left alone
    #[arg(default_value = ".")]
    folder: PathBuf,
}

/// A kind of file that has a JSON Schema.
#[derive(Clone, Copy, ValueEnum)]
pub enum Schema {
    Settings,
    Tour,
}

impl Schema {
    pub fn text(self) -> String {
        let schema = match self {
            Self::Settings => settings_schema(),
            Self::Tour => tour_schema(),
        };
        format!("{schema:#}\n")
    }

    fn file_name(self) -> &'static str {
        match self {
            Self::Settings => "settings.schema.json",
            Self::Tour => "tour.schema.json",
        }
    }

    /// `text` under the line by which editors find its schema.
    fn named_in(self, text: &str) -> String {
        format!("#:schema ./{}\n{text}", self.file_name())
    }
}

pub fn execute(Options { folder }: &Options) -> Result<()> {
    let settings = with_key_written("tour.file", shipped::TOURS[0].0)?;
    let mut files = vec![(folder.join(SETTINGS_FILE), Schema::Settings.named_in(&settings))];
    for (name, text) in shipped::TOURS {
        files.push((folder.join(name), marked_copy(name, &Schema::Tour.named_in(text))));
    }
    for (code, text) in shipped::CAPTIONS {
        files.push((folder.join(CAPTION_FOLDER).join(format!("{code}.toml")), marked_copy(code, text)));
    }
    files.extend(
        [Schema::Settings, Schema::Tour].map(|schema| (folder.join(schema.file_name()), schema.text())),
    );
    for (path, text) in files {
        if path.symlink_metadata().is_ok() {
            tracing::warn!("{} is there already, and was left as it is", path.display());
        } else {
            write_atomically(&path, text.as_bytes()).with_context(|| cannot_write(&path))?;
            // A reader that has gone is no reason to leave files unwritten.
            let _ = writeln!(io::stdout(), "{}", path.display());
        }
    }
    let config = folder.join(SETTINGS_FILE);
    tracing::info!("start with: {}", shell::command_line(&["--config", &config.to_string_lossy()]));
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::exhibit::{Captions, Tour};
    use crate::settings::{Settings, keys};
    use crate::tests::Folder;

    #[test]
    fn a_copy_stands_for_the_newest_built_in_file_until_it_is_edited() {
        let folder = Folder::new();
        execute(&Options { folder: folder.path().into() }).unwrap();
        let load = |sets: &[&str]| {
            let sets = Vec::from_iter(sets.iter().map(ToString::to_string));
            Settings::load(Some(&folder.path().join(SETTINGS_FILE)), &sets).unwrap()
        };
        let length = |settings: &Settings| Tour::load(settings).unwrap().duration();
        let arrival = || Captions::load(&load(&[])).unwrap().text("en", "tour.arrival").to_owned();
        let edit = |name: &str, edit: &dyn Fn(String) -> String| {
            folder.save(name, edit(fs::read_to_string(folder.path().join(name)).unwrap()))
        };
        assert_eq!(load(&[]).keys_that_differ(&Settings::default()), ["tour.file"]);

        // As an older release would have written them, and as Notepad saves them.
        let older_tour = marked_copy("tour.toml", "[[chapter]]\nname = 'Old'\nseconds = 5");
        folder.save("tour.toml", format!("\u{feff}{}", older_tour.replace('\n', "\r\n")));
        folder.save("captions/en.toml", marked_copy("en", "tour.arrival = 'Old words'"));
        let class = load(&["tour.builtin=class"]);
        assert_eq!(length(&load(&[])), length(&Settings::default()));
        assert!(length(&class) > 500.0 && class.notices().is_empty());
        assert!(arrival().starts_with("This is a black hole"));

        edit("tour.toml", &|text| text + "[[chapter]]\nname = 'Mine'\nseconds = 2");
        edit("captions/en.toml", &|text| text.replace("Old", "My"));
        assert_eq!((length(&load(&[])), arrival().as_str()), (7.0, "My words"));
        assert!(class.notices()[0].contains("tour.builtin has no effect"));
    }

    #[test]
    fn the_schemas_have_each_setting_where_it_may_stand() {
        let (settings, tour) = (settings_schema(), tour_schema());
        let chapter = &tour["properties"]["chapter"]["items"]["properties"];
        let within = |table: &serde_json::Value, name: &str| {
            name.split('.').fold(table, |table, part| &table["properties"][part]).clone()
        };
        for key in keys() {
            assert_eq!(
                within(&settings, key.name)["default"],
                key.value(&Settings::default()),
                "{}",
                key.name
            );
            assert_eq!(within(&chapter["set"], key.name).is_object(), key.tour_may_change, "{}", key.name);
        }
        assert_eq!(within(&chapter["to"], "hole.spin")["maximum"], 0.999);
        assert!(
            within(&chapter["to"], "disc.enabled").is_null() && within(&chapter["set"], "sky.map").is_null()
        );
    }
}
