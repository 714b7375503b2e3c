//! A shell inside the simulated headset, in which a test starts the program and works its controls.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};
use std::thread::sleep;
use std::time::{Duration, Instant};

use image::{DynamicImage, GrayImage, RgbImage};
use serde_json::Value;
use tempfile::TempDir;

/// Only a failing test waits this long.
pub const TIMEOUT: Duration = Duration::from_secs(180);
/// Printed after each line of shell, before its exit status.
const END_OF_OUTPUT: &str = "@status ";

/// Settings that leave a software renderer little to do.
pub const PLAIN: &str = "--set sky.map=none --set stars.catalog=none --set disc.enabled=false";

/// Tests run side by side, each with a screen, a network and a folder of its own. Only the processor is shared.
static PROCESSOR: RwLock<()> = RwLock::new(());

/// A test's hold on the processor, until it is dropped.
#[allow(dead_code, reason = "the guards are only held")]
pub enum Turn {
    Shared(RwLockReadGuard<'static, ()>),
    Alone(RwLockWriteGuard<'static, ()>),
}

impl Turn {
    pub fn shared() -> Self {
        Self::Shared(PROCESSOR.read().unwrap_or_else(PoisonError::into_inner))
    }

    /// For a test in which the program must keep up with something that follows the clock.
    pub fn alone() -> Self {
        Self::Alone(PROCESSOR.write().unwrap_or_else(PoisonError::into_inner))
    }
}

/// Where the software driver keeps its compiled shaders, so that each test need not compile them again.
const SHADER_CACHE: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/mesa-shaders");

/// A running bash in a temporary folder. `$KERRSCOPE` is the program's path; once it has been started,
/// `$program` is its process ID and `$window` its window.
pub struct TestShell {
    process: Child,
    stdout: BufReader<ChildStdout>,
    folder: TempDir,
    _turn: Turn,
}

impl TestShell {
    /// A screen and a running headset.
    pub fn with_headset() -> Self {
        Self::in_turn(Turn::shared())
    }

    /// The same, for a test that chooses its turn.
    pub fn in_turn(turn: Turn) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut process =
            Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/headset/simulated-headset"))
                .arg("bash")
                .current_dir(&folder)
                .env("KERRSCOPE", env!("CARGO_BIN_EXE_kerrscope"))
                .env("KERRSCOPE_VALIDATE", "1")
                .env("XDG_DATA_HOME", folder.path())
                .env("MESA_SHADER_CACHE_DIR", SHADER_CACHE)
                .env_remove("NOTIFY_SOCKET")
                // No test may speak through this machine's own loudspeakers.
                .env_remove("PULSE_SERVER")
                .env("ALSA_CONFIG_PATH", "/dev/null")
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .spawn()
                .unwrap();
        let stdout = BufReader::new(process.stdout.take().unwrap());
        Self { process, stdout, folder, _turn: turn }
    }

    /// A screen, and a runtime that is not running.
    pub fn without_headset() -> Self {
        let mut shell = Self::with_headset();
        shell.sh("runtime stop");
        shell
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
        let input = self.process.stdin.as_mut().unwrap();
        writeln!(input, "{{ {line}\n}} </dev/null 2>&1; echo \"{END_OF_OUTPUT}$?\"").unwrap();
        let mut output = String::new();
        loop {
            assert!(self.stdout.read_line(&mut output).unwrap() > 0, "the shell ended in `{line}`: {output}");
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

    /// Starts the program in the background, after a `prefix` such as `env`, and waits for its first report.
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

    /// Waits until `check` returns a value. Fails if the program ends first, or after [`TIMEOUT`].
    pub fn wait<T>(&mut self, what: &str, mut check: impl FnMut(&mut Self) -> Option<T>) -> T {
        let deadline = Instant::now() + TIMEOUT;
        loop {
            let running = self.is_running();
            if let Some(found) = check(self) {
                return found;
            }
            let diagnostics = format!("{}\n{}", self.read("output"), self.read("stats.json"));
            assert!(running && Instant::now() < deadline, "waited in vain for {what}\n{diagnostics}");
            sleep(Duration::from_millis(50));
        }
    }

    fn is_running(&mut self) -> bool {
        self.try_sh("kill -0 $program").0 == 0
    }

    /// Waits for a report that meets `condition`, running a line of shell before each attempt.
    pub fn repeat_until(&mut self, line: &str, what: &str, condition: impl Fn(&Stats) -> bool) -> Stats {
        self.wait(what, |shell| {
            shell.sh(line);
            serde_json::from_str(&shell.read("stats.json")).ok().map(Stats).filter(&condition)
        })
    }

    /// Waits for a report that meets `condition`.
    pub fn until(&mut self, what: &str, condition: impl Fn(&Stats) -> bool) -> Stats {
        self.repeat_until("true", what, condition)
    }

    /// Waits until frames that were begun after this call have been shown. `kind` is the key of their
    /// count in the report: `mirror_frames` or `headset_frames`.
    pub fn fresh_frames(&mut self, kind: &str) -> Stats {
        let stale = self.until("a report", |_| true).number("seconds");
        let mut start = self.until("a new report", |stats| stats.number("seconds") > stale);
        loop {
            let end = self.until(kind, |stats| stats.number(kind) >= start.number(kind) + 4.0);
            // A held frame shows an earlier scene.
            if end["frames_held_for_pipelines"] == start["frames_held_for_pipelines"] {
                return end;
            }
            assert!(end.number("seconds") < stale + TIMEOUT.as_secs_f64(), "frames are still being held");
            start = end;
        }
    }

    /// The whole screen, in grey.
    pub fn screenshot(&mut self) -> GrayImage {
        self.capture_screen().into_luma8()
    }

    pub fn colour_screenshot(&mut self) -> RgbImage {
        self.capture_screen().into_rgb8()
    }

    fn capture_screen(&mut self) -> DynamicImage {
        self.sh("screenshot screen.png");
        image::open(self.path("screen.png")).unwrap()
    }

    /// Ends the program with SIGTERM. See [`TestShell::ended`].
    pub fn stop(&mut self) -> Stats {
        self.sh("kill -TERM $program");
        self.ended()
    }

    /// Checks that the program ends well, with both validation layers silent and no frame blocked on a grid or a pipeline.
    pub fn ended(&mut self) -> Stats {
        self.wait("the program to end", |shell| (!shell.is_running()).then_some(()));
        self.sh("wait $program");
        let output = self.read("output");
        assert!(!output.contains("Vulkan validation:") && !output.contains("OpenXR validation:"), "{output}");
        let stats = Stats(serde_json::from_str(&self.read("stats.json")).unwrap());
        assert_eq!(stats["frames_blocked_on_grid"], 0);
        assert_eq!(stats["pipelines_compiled_live"], 0);
        stats
    }
}

impl Drop for TestShell {
    /// Closing the shell's input ends it, and with it every process that it started.
    fn drop(&mut self) {
        drop(self.process.stdin.take());
        let _ = self.process.wait();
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
