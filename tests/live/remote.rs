//! The API and OSC, over loopback, against the running program.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpStream, UdpSocket};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::shell::{PLAIN, TIMEOUT, Turn};

/// The program in a kiosk on a screen of its own. The simulated headset's network could not be reached from here.
struct Exhibit {
    processes: [Child; 2],
    folder: TempDir,
    address: String,
    token: String,
}

impl Exhibit {
    fn start(folder: TempDir, settings: &str) -> Self {
        let screen = ["-displayfd", "1", "-screen", "0", "640x360x24", "-nolisten", "tcp"];
        let mut screen =
            Command::new("Xvfb").args(screen).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let display = BufReader::new(screen.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let remote = "enabled = true\naddress = '127.0.0.1:0'\nosc = true\nosc_address = '127.0.0.1:0'";
        let all = format!(
            "sound.enabled = false\nkiosk = {{ enabled = true, records = '.' }}\n{settings}\n[remote]\n{remote}"
        );
        std::fs::write(folder.path().join("mine.toml"), all).unwrap();
        let program = Command::new(env!("CARGO_BIN_EXE_kerrscope"))
            .args(format!("--display desktop --config mine.toml --stats stats.json {PLAIN}").split(' '))
            .current_dir(&folder)
            .env("DISPLAY", format!(":{display}"))
            .env("KERRSCOPE_VALIDATE", "1")
            .env_remove("WAYLAND_DISPLAY")
            .stderr(std::fs::File::create(folder.path().join("output")).unwrap())
            .spawn()
            .unwrap();
        let mut exhibit =
            Self { processes: [program, screen], folder, address: String::new(), token: String::new() };
        exhibit.address = exhibit.wait(|| exhibit.stats()["remote_address"].as_str().map(str::to_owned));
        exhibit.token = exhibit.read("remote-token.toml").split('"').nth(1).unwrap().to_owned();
        exhibit
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.folder.path().join(name)).unwrap_or_default()
    }

    fn stats(&self) -> Value {
        serde_json::from_str(&self.read("stats.json")).unwrap_or_default()
    }

    fn wait<T>(&self, check: impl Fn() -> Option<T>) -> T {
        let deadline = Instant::now() + TIMEOUT;
        loop {
            if let Some(found) = check() {
                return found;
            }
            assert!(Instant::now() < deadline, "waited in vain\n{}", self.read("output"));
            sleep(Duration::from_millis(50));
        }
    }

    /// The status and the body of the response to these bytes. The status is 0 if the connection was just closed.
    fn exchange(&self, request: &[u8]) -> (u16, Vec<u8>) {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        let _ = stream.write_all(request);
        response(stream)
    }

    fn request(&self, line: &str, body: &str) -> String {
        let (host, token, length) = (&self.address, &self.token, body.len());
        format!(
            "{line} HTTP/1.1\r\nHost: {host}\r\nAuthorization: Bearer {token}\r\nContent-Length: {length}\r\n\r\n{body}"
        )
    }

    /// Asks again while the program is too busy to answer.
    fn call(&self, line: &str, body: &str) -> (u16, Vec<u8>) {
        self.wait(|| {
            Some(self.exchange(self.request(line, body).as_bytes()))
                .filter(|(status, _)| ![0, 429, 503].contains(status))
        })
    }

    fn post(&self, path: &str, body: Value) -> Value {
        let (status, answer) = self.call(&format!("POST /api/{path}"), &body.to_string());
        assert_eq!(status, 200, "{body}: {}", String::from_utf8_lossy(&answer));
        serde_json::from_slice(&answer).unwrap()
    }

    fn state_when(&self, condition: impl Fn(&Value) -> bool) -> Value {
        self.wait(|| {
            Some(serde_json::from_slice(&self.call("GET /api/state", "").1).unwrap()).filter(&condition)
        })
    }
}

impl Drop for Exhibit {
    fn drop(&mut self) {
        for process in &mut self.processes {
            let _ = Command::new("kill").arg(process.id().to_string()).status();
            let _ = process.wait();
        }
    }
}

fn response(mut stream: TcpStream) -> (u16, Vec<u8>) {
    let mut bytes = Vec::new();
    stream.set_read_timeout(Some(TIMEOUT)).unwrap();
    let _ = stream.read_to_end(&mut bytes);
    let Some(end) = bytes.windows(4).position(|four| four == b"\r\n\r\n") else { return (0, bytes) };
    (String::from_utf8_lossy(&bytes[9..12]).parse().unwrap(), bytes.split_off(end + 4))
}

#[test]
fn the_api_and_osc_steer_a_locked_kiosk_whose_dome_is_warped() {
    let (_turn, folder) = (Turn::shared(), tempfile::tempdir().unwrap());
    std::fs::write(folder.path().join("visits.toml"), "[visits]\n2020-01-01 = 7").unwrap();
    std::fs::write(folder.path().join("mesh.data"), "2\n2 2\n-1 -1 0 0 1\n1 -1 1 0 1\n-1 1 0 1 1\n1 1 1 1 1")
        .unwrap();
    let exhibit = Exhibit::start(
        folder,
        "audience = { warp = 'mesh.data', tilt_deg = 60 }\nteaching.ruled_sky = true\nquality.scale = 0.2",
    );
    assert_eq!(exhibit.state_when(|_| true)["visits"]["total"], 7);
    let state = exhibit.post("set", json!({"stereo.eye_distance": 0.8, "hole.spin": 0.5}));
    assert!(state["settings"]["hole.spin"] == 0.5 && state["eye_distance"].as_f64().unwrap() > 0.4);
    exhibit.state_when(|state| {
        state["eye_distance"] == 0.8 && state["gauge"].as_str().unwrap().contains("5.1 million km")
    });
    let preview = image::load_from_memory(&exhibit.call("GET /api/preview", "").1).unwrap().into_rgb8();
    assert!(preview.dimensions() == (400, 400) && preview[(200, 30)].0.iter().any(|&level| level > 80));

    exhibit.post("action", json!({"action": "language", "value": "de"}));
    let state = exhibit.post("action", json!({"action": "chapter", "value": 3}));
    assert!(
        state["chapter"] == 3 && state["caption"].as_str().unwrap().starts_with("Ohne das Gas"),
        "{state}"
    );
    assert!(exhibit.post("action", json!({"action": "back_to_safety"}))["chapter"].is_null());

    let osc = exhibit.wait(|| exhibit.stats()["osc_address"].as_str().map(str::to_owned));
    let stranger = UdpSocket::bind("127.0.0.2:0").unwrap();
    stranger.send_to(b"/kerrscope/set/sound/mute\0\0\0,T\0\0", &osc).unwrap();
    let (host, port) = osc.split_once(':').unwrap();
    assert!(
        Command::new("oscsend")
            .args([host, port, "/kerrscope/set/sound/volume", "f", "0.3"])
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(
        exhibit.state_when(|state| state["settings"]["sound.volume"] == 0.3)["settings"]["sound.mute"],
        false
    );

    exhibit.post("action", json!({"action": "start_tour"}));
    for (action, key, value) in
        [("pause", "paused", true), ("resume", "paused", false), ("close", "open", false)]
    {
        let address = format!("/kerrscope/action/{action}");
        assert!(Command::new("oscsend").args([host, port, &address]).status().unwrap().success());
        exhibit.state_when(|state| state[key] == value);
    }

    let written = ["output", "kerrscope.log", "stats.json"].map(|name| exhibit.read(name)).concat();
    assert!(written.contains("it came from 127.0.0.2") && !written.contains("validation:"), "{written}");
    assert!(!written.contains(&exhibit.token) && !state.to_string().contains(&exhibit.token));
}

#[test]
fn bad_requests_stalled_clients_and_a_flood_are_refused_while_the_frames_go_on() {
    // The flood must come faster than the limit.
    let _turn = Turn::alone();
    let exhibit = Exhibit::start(tempfile::tempdir().unwrap(), "lens.model = 'none'\nquality.scale = 0.2");
    let before = exhibit.state_when(|_| true);
    let (token, state) = (&exhibit.token, exhibit.request("GET /api/state", ""));
    let set = |body: &str| exhibit.request("POST /api/set", body);
    let act = |body: &str| exhibit.request("POST /api/action", body);
    for (request, expected) in [
        ("GET / HTTP/1.1\r\n\r\n".to_owned(), 401),
        (format!("GET /?token={token} HTTP/1.1\r\n\r\n"), 200),
        (format!("GET /api/state?token={token} HTTP/1.1\r\n\r\n"), 401),
        (state.replace(token, &token[1..]), 401),
        (state.replace("Host", "Origin: http://other.example\r\nHost"), 403),
        (exhibit.request("OPTIONS /api/set", ""), 405),
        (exhibit.request("GET /../mine.toml", ""), 404),
        (state.replace("Host", &format!("Long: {}\r\nHost", "x".repeat(9000))), 431),
        ("\0\x01 nonsense\r\n\r\n".to_owned(), 400),
        (set(&" ".repeat(100_000)), 413),
        (set("").replace("Length: 0", "Length: 99999999999"), 413),
        (set("{\"hole.spin\": "), 400),
        (set(&"[".repeat(4000)), 400),
        (set("{\"hole.spin\": NaN}"), 400),
        (set("{\"hole.spin\": 1e999}"), 400),
        (set("{\"hole.spin\": 0.1, \"camera.radius\": 0.5}"), 400),
        (set("{\"sky.map\": \"mine.toml\"}"), 400),
        (set("{\"tour.language\": \"../mine\"}"), 400),
        (act("{\"action\": \"quit\"}"), 400),
        (act("{\"action\": \"chapter\", \"value\": 1e30}"), 400),
    ] {
        let (status, answer) =
            exhibit.wait(|| Some(exhibit.exchange(request.as_bytes())).filter(|(status, _)| *status != 503));
        assert_eq!(status, expected, "{request:.200}\n{}", String::from_utf8_lossy(&answer));
    }
    assert_eq!(exhibit.state_when(|_| true)["settings"], before["settings"]);

    let stall = |_| {
        let mut stream = TcpStream::connect(&exhibit.address).unwrap();
        let _ = stream.write_all(b"GET /api/st");
        stream
    };
    let stalled = Vec::from_iter((0..100).map(stall));
    exhibit.state_when(|_| true);
    assert!(stalled.into_iter().all(|stream| [0, 408, 503].contains(&response(stream).0)));

    let memory = || exhibit.wait(|| exhibit.stats()["memory_bytes"].as_f64());
    let flood = |request: &str| {
        let statuses = || Vec::from_iter((0..40).map(|_| exhibit.exchange(request.as_bytes()).0));
        std::thread::scope(|scope| {
            Vec::from_iter((0..30).map(|_| scope.spawn(statuses)))
                .into_iter()
                .flat_map(|each| each.join().unwrap())
                .collect()
        })
    };
    let (page, wrong): (String, _) = (exhibit.request("GET /", ""), state.replace(token, "wrong"));
    let refused: Vec<u16> = flood(&wrong);
    assert!(refused.iter().all(|status| [0, 401, 503].contains(status)) && refused.contains(&401));
    let (settled, frames) = (memory(), exhibit.stats()["mirror_frames"].as_u64());
    assert!(flood(&page).contains(&429));
    exhibit.wait(|| (exhibit.stats()["mirror_frames"].as_u64() > frames).then_some(()));
    exhibit.state_when(|_| true);
    assert!(memory() < settled + 30e6, "{} from {settled}", memory());
}
