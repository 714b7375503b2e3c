//! The built program, driven as a user drives it.

mod bad_input;
mod films;
mod planetarium;
mod reference;
mod released;
mod results;
#[path = "../gpu/scores.rs"]
mod scores;
mod soundtracks;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

/// Settings that make a render quick: no sky map to decode, and few stars.
const QUICK: [&str; 6] = ["--set", "sky.map=none", "--set", "stars.limit=2000", "--set", "sky.filter=fast"];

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

/// Runs a command that must succeed.
fn succeed(folder: &Path, arguments: &[&str], input: &str) -> Outcome {
    let outcome = run(kerrscope(folder, arguments), input);
    assert!(outcome.code == Some(0) && !outcome.err.contains("validation"), "{arguments:?}: {}", outcome.err);
    outcome
}
