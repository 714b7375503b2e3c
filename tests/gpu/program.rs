//! Running the `kerrscope` of a kit, as a user does.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

pub struct Program {
    path: PathBuf,
    /// Takes its caches and records, so that a check leaves nothing on the machine.
    home: TempDir,
}

impl Program {
    pub fn new(path: &Path) -> Result<Self> {
        Ok(Self { path: path.to_owned(), home: TempDir::new()? })
    }

    /// What it prints, if it succeeds.
    pub fn run(&self, arguments: &[&str], input: &str) -> Result<String> {
        let mut command = Command::new(&self.path);
        command
            .args(arguments)
            .env("KERRSCOPE_CACHE", self.home.path())
            .env("XDG_DATA_HOME", self.home.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().with_context(|| format!("cannot start {}", self.path.display()))?;
        // A program that fails at once leaves its input unread, and its own message says more.
        let _ = child.stdin.take().context("its input is not open")?.write_all(input.as_bytes());
        let output = child.wait_with_output()?;
        let [out, errors] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        let fault = out.lines().find(|line| line.starts_with("FAULT")).or(errors.lines().last());
        ensure!(output.status.success(), "{}: {}", output.status, fault.unwrap_or_default());
        let broken_rule = errors.lines().find(|line| line.contains("Vulkan validation"));
        ensure!(broken_rule.is_none(), "{}", broken_rule.unwrap_or_default());
        Ok(out)
    }
}
