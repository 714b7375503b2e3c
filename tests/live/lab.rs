//! A shell inside the simulated headset, in which a test starts the program and works its controls.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::sleep;
use std::time::{Duration, Instant};

use image::GrayImage;
use serde_json::Value;
use tempfile::TempDir;

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(180);
const END_OF_OUTPUT: &str = "@status ";

/// Settings that leave a software renderer little to do.
pub const PLAIN: &str = "--set sky.map=none --set stars.catalog=none --set disc.enabled=false";

/// Each test draws with every core, so they take turns.
static TURN: Mutex<()> = Mutex::new(());

pub struct Lab {
    shell: Child,
    replies: BufReader<ChildStdout>,
    folder: TempDir,
    _turn: MutexGuard<'static, ()>,
}

impl Lab {
    /// A screen and a running headset.
    pub fn with_headset() -> Self {
        let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let folder = tempfile::tempdir().unwrap();
        let mut shell = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/headset/simulated-headset"))
            .arg("bash")
            .current_dir(&folder)
            .env("KERRSCOPE", env!("CARGO_BIN_EXE_kerrscope"))
            .env("KERRSCOPE_VALIDATE", "1")
            .env("XDG_DATA_HOME", folder.path())
            .env_remove("NOTIFY_SOCKET")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let replies = BufReader::new(shell.stdout.take().unwrap());
        Self { shell, replies, folder, _turn: turn }
    }

    /// A screen, and a runtime that is not running.
    pub fn without_headset() -> Self {
        let mut lab = Self::with_headset();
        lab.sh("runtime stop");
        lab
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// A file's text, which is empty while there is no such file.
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    /// Runs a line of shell, and returns its status and all that it printed.
    pub fn try_sh(&mut self, line: &str) -> (i32, String) {
        let input = self.shell.stdin.as_mut().unwrap();
        writeln!(input, "{{ {line}\n}} </dev/null 2>&1; echo \"{END_OF_OUTPUT}$?\"").unwrap();
        let mut output = String::new();
        loop {
            assert!(
                self.replies.read_line(&mut output).unwrap() > 0,
                "the shell ended in `{line}`: {output}"
            );
            if let Some((printed, status)) = output.split_once(END_OF_OUTPUT) {
                return (status.trim().parse().unwrap(), printed.to_owned());
            }
        }
    }

    /// Runs a line of shell that must succeed.
    pub fn sh(&mut self, line: &str) -> String {
        let (status, output) = self.try_sh(line);
        assert_eq!(status, 0, "`{line}` failed: {output}\n{}", self.read("output"));
        output
    }

    /// Starts the program in the background, after a `prefix` such as `env`, and waits for its loop to turn.
    pub fn start_under(&mut self, prefix: &str, arguments: &str) {
        self.sh(&format!("{prefix} \"$KERRSCOPE\" {arguments} --stats stats.json >output 2>&1 & program=$!"));
        self.until("the first report", |_| true);
    }

    /// Starts the program, and moves its window clear of the compositor's.
    pub fn start(&mut self, arguments: &str) {
        self.start_under("", arguments);
        self.sh("window=$(timeout 60 xdotool search --sync --name '^Kerrscope$')");
        self.sh("xdotool windowsize $window 480 270 windowmove $window 1000 600 windowfocus $window");
    }

    /// Waits until `check` gives something, while the program runs.
    pub fn wait<T>(&mut self, what: &str, mut check: impl FnMut(&mut Self) -> Option<T>) -> T {
        let deadline = Instant::now() + PATIENCE;
        loop {
            let running = self.is_running();
            if let Some(found) = check(self) {
                return found;
            }
            let story = format!("{}\n{}", self.read("output"), self.read("stats.json"));
            assert!(running && Instant::now() < deadline, "waited in vain for {what}\n{story}");
            sleep(Duration::from_millis(100));
        }
    }

    fn is_running(&mut self) -> bool {
        self.try_sh("kill -0 $program").0 == 0
    }

    /// Waits for a report that meets `condition`, running a line of shell before each look.
    pub fn repeat_until(&mut self, line: &str, what: &str, condition: impl Fn(&Stats) -> bool) -> Stats {
        self.wait(what, |lab| {
            lab.sh(line);
            serde_json::from_str(&lab.read("stats.json")).ok().map(Stats).filter(&condition)
        })
    }

    /// Waits for a report that meets `condition`.
    pub fn until(&mut self, what: &str, condition: impl Fn(&Stats) -> bool) -> Stats {
        self.repeat_until("true", what, condition)
    }

    /// Waits until frames that were begun after this call have been shown. `kind` names their count.
    pub fn fresh_frames(&mut self, kind: &str) -> Stats {
        let stale = self.until("a report", |_| true).number("seconds");
        let count = self.until("a new report", |stats| stats.number("seconds") > stale).number(kind);
        self.until(kind, |stats| stats.number(kind) >= count + 4.0)
    }

    pub fn screenshot(&mut self) -> GrayImage {
        self.sh("screenshot screen.png");
        image::open(self.path("screen.png")).unwrap().into_luma8()
    }

    /// Ends the program with SIGTERM. See [`Lab::ended`].
    pub fn stop(&mut self) -> Stats {
        self.sh("kill -TERM $program");
        self.ended()
    }

    /// Checks that the program ends well, with both validation layers silent and no frame blocked.
    pub fn ended(&mut self) -> Stats {
        self.wait("the program to end", |lab| (!lab.is_running()).then_some(()));
        self.sh("wait $program");
        let output = self.read("output");
        assert!(!output.contains("Vulkan validation:") && !output.contains("OpenXR validation:"), "{output}");
        let stats = Stats(serde_json::from_str(&self.read("stats.json")).unwrap());
        assert_eq!(stats["frames_blocked_on_grid"], 0);
        stats
    }
}

impl Drop for Lab {
    /// The shell ends with its input, and all that it started ends with it.
    fn drop(&mut self) {
        drop(self.shell.stdin.take());
        let _ = self.shell.wait();
    }
}

/// One report of `--stats`.
pub struct Stats(Value);

impl Stats {
    pub fn number(&self, key: &str) -> f64 {
        self[key].as_f64().unwrap_or_else(|| panic!("{key} is no number in {}", self.0))
    }

    /// Whether `key` holds text with these `words` in it.
    pub fn says(&self, key: &str, words: &str) -> bool {
        self[key].as_str().is_some_and(|text| text.contains(words))
    }
}

impl std::ops::Index<&str> for Stats {
    type Output = Value;

    fn index(&self, key: &str) -> &Value {
        &self.0[key]
    }
}
