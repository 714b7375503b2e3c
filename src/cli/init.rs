//! `kerrscope init`.

use std::fs;
use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;

use crate::exhibit::{CAPTION_FOLDER, Shipped};
use crate::files::write_atomically;
use crate::platform::shell;
use crate::settings::{BuiltinTour, DEFAULT_TOML};

#[derive(Args)]
pub struct Options {
    /// Where to write them. Files that are there already are left alone
    #[arg(default_value = ".")]
    folder: PathBuf,
}

pub fn execute(Options { folder }: &Options) -> Result<()> {
    let captions = folder.join(CAPTION_FOLDER);
    fs::create_dir_all(&captions)
        .with_context(|| format!("cannot make the folder {}", captions.display()))?;
    let (config, settings) = (
        folder.join("kerrscope.toml"),
        DEFAULT_TOML.replacen("\nfile = \"builtin\"", "\nfile = \"tour.toml\"", 1),
    );
    let mut files = vec![
        (config.clone(), settings.as_str()),
        (folder.join("tour.toml"), Shipped::CURRENT.tour(BuiltinTour::Visit)),
        (folder.join("class-tour.toml"), Shipped::CURRENT.tour(BuiltinTour::Class)),
    ];
    files.extend(
        Shipped::CURRENT.captions.iter().map(|&(code, text)| (captions.join(format!("{code}.toml")), text)),
    );
    for (path, text) in files {
        if path.symlink_metadata().is_ok() {
            tracing::warn!("{} is there already, and was left as it is", path.display());
        } else {
            write_atomically(&path, text.as_bytes())
                .with_context(|| format!("cannot write {}", path.display()))?;
            // A reader that has gone is no reason to leave files unwritten.
            let _ = writeln!(io::stdout(), "{}", path.display());
        }
    }
    tracing::info!("start with: {}", shell::command_line(&["--config", &config.to_string_lossy()]));
    Ok(())
}
