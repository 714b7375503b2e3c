//! The built program, driven as a user drives it.

mod access;
mod authoring;
mod bad_input;
mod films;
mod kept_files;
mod planetarium;
mod recipes;
mod reference;
mod released;
mod results;
#[path = "../gpu/scores.rs"]
mod scores;
mod soundtracks;
#[path = "../gpu/world_scores.rs"]
mod world_scores;
mod worlds;

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// Settings that make a render quick: no sky map to decode, and few stars.
const QUICK: [&str; 6] = ["--set", "sky.map=none", "--set", "stars.limit=2000", "--set", "sky.filter=fast"];

/// Those of a tiny film with no sky and no lens, which is quicker still.
const TINY_FILM: &str = "render --tour --fps 2 --size 64x48 --set tour.file=tour.toml --set sky.map=none \
                         --set stars.catalog=none --set lens.model=none";

fn kerrscope(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_kerrscope"));
    command.current_dir(folder).args(arguments).env("KERRSCOPE_CACHE", env!("CARGO_TARGET_TMPDIR"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

struct Outcome {
    code: Option<i32>,
    out: String,
    err: String,
}

fn run(mut command: Command, input: &str) -> Outcome {
    let mut child = command.spawn().unwrap();
    // A program that refuses its arguments closes its input unread.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Outcome { code: output.status.code(), out, err }
}

/// Runs a command that must fail with one message, which holds all of `names`.
fn refuse(folder: &Path, arguments: &[&str], names: &[&str]) {
    let Outcome { code, err, .. } = run(kerrscope(folder, arguments), "");
    assert!(code == Some(1) && err.matches("error:").count() == 1, "{arguments:?}: status {code:?}: {err}");
    assert!(names.iter().all(|name| err.contains(name)), "{arguments:?}: {names:?} are not all in: {err}");
}

fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

/// Writes each file under `folder`, with the folders that it needs.
fn write_files(folder: &Path, files: &[(&str, &str)]) {
    for (name, text) in files {
        fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        fs::write(folder.join(name), text).unwrap();
    }
}

/// Every file under `folder`, with its bytes.
fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let read = |path: PathBuf| match path.is_dir() {
        true => contents(&path),
        false => BTreeMap::from([(path.clone(), fs::read(path).unwrap())]),
    };
    paths.flat_map(read).collect()
}

/// Runs a command that must succeed.
fn succeed(folder: &Path, arguments: &[&str], input: &str) -> Outcome {
    let outcome = run(kerrscope(folder, arguments), input);
    assert!(outcome.code == Some(0) && !outcome.err.contains("validation"), "{arguments:?}: {}", outcome.err);
    outcome
}
