//! Writes the manual's reference page from the declarations of the settings and the actions.

use std::fmt::Write;
use std::fs;

use crate::settings::{Kind, TABLES};
use crate::ui::ACTIONS;

const INTRODUCTION: &str = "\
# Reference

This page is made from the program's own declarations. [Settings](settings.md) says how to change one. Tours and
remotes may change a setting, and it alters a film's frames, unless its notes say otherwise:
**T** no tour may change it, **R** no remote may, and **F** it alters no frame by itself.
";

fn page() -> String {
    let mut page = INTRODUCTION.to_owned();
    for table in TABLES.iter() {
        let name = if table.name.is_empty() { table.keys[0].name } else { table.name };
        let help = table.help.concat();
        write!(page, "\n## {name}\n\n{}\n\n|key|default|range|meaning|notes|\n|-|-|-|-|-|\n", help.trim())
            .unwrap();
        for key in &table.keys {
            let (range, choices) = match key.kind {
                Kind::Choice(_) => (String::new(), format!(" {}", key.values_text().join(" "))),
                _ if key.values_text().is_empty() => Default::default(),
                _ => (format!("{}…{}", key.range.start(), key.range.end()), String::new()),
            };
            let notes = [(key.tour_may_change, 'T'), (key.remote_may_change, 'R'), (key.alters_film, 'F')];
            let notes =
                String::from_iter(notes.into_iter().filter(|(holds, _)| !holds).map(|(_, letter)| letter));
            let (name, default, help) = (key.name, key.default_text(), key.help_text());
            writeln!(page, "|`{name}`|`{default}`|{range}|{help}{choices}|{notes}|").unwrap();
        }
    }
    page += "\n## Actions\n\nA [remote](remote.md) asks for these by name.\n\n|name|does|\n|-|-|\n";
    for (name, help) in ACTIONS.iter().filter_map(|known| Some((known.remote_name?, known.help))) {
        writeln!(page, "|`{name}`|{help}|").unwrap();
    }
    page += "|`chapter`|Go to the chapter whose number, from 1, is the value|\n";
    page += "|`seek`|Play the tour from as many seconds as the value|\n";
    page += "|`language`|Give this visitor the language whose code is the value|\n";
    page.replace("\n\n\n\n", "\n\n")
}

#[test]
fn the_reference_page_is_up_to_date() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/manual/reference.md");
    if crate::files::text::read(path.as_ref()).ok() != Some(page()) {
        fs::write(path, page()).unwrap();
        panic!("{path} was out of date, and has been written anew; commit it");
    }
}
