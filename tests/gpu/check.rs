//! The checking program in the kit that `scripts/check-gpu` makes. `docs/internals/testing.md` describes it.

mod program;
mod scenes;
#[expect(dead_code, reason = "the tests of the commands use the rest")]
mod scores;
mod world_scores;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use serde_json::Value;

use self::program::Program;
use self::scenes::{Difference, Scene};
use self::scores::{Figure, SHADERS, score_glow, score_rays};

/// 120 Hz, less the compositor's 15%.
const MOST_FRAME_MS: f64 = 0.85 * 1e3 / 120.0;
const LEAST_DECIBELS: f64 = 40.0;
const SHORT_FORM_SCENES: [&str; 5] = ["opening", "m87", "beads", "wormhole", "neutron-star"];

#[derive(Parser)]
struct Kit {
    /// The kerrscope to run
    program: PathBuf,
    /// The folder of the pictures that lavapipe drew
    pictures: PathBuf,
    /// Checks the device, and writes to this folder. Without it, the pictures are drawn
    results: Option<PathBuf>,
    /// Takes a few small pictures, accepts a software device, and judges no speed
    #[arg(long)]
    short: bool,
}

/// Whether a check passed, and what it measured.
type Finding = Result<(bool, String)>;

impl Kit {
    fn eye_size(&self) -> &'static str {
        if self.short { "258x276" } else { "2064x2208" }
    }

    fn scenes(&self) -> impl Iterator<Item = Scene> {
        Scene::all().filter(|scene| !self.short || SHORT_FORM_SCENES.contains(&scene.name))
    }

    fn reference_picture(&self, scene: &Scene) -> PathBuf {
        self.pictures.join(format!("{}.png", scene.name))
    }

    fn draw_reference_pictures(&self, program: &Program) -> Result<()> {
        fs::create_dir_all(&self.pictures)?;
        for scene in self.scenes() {
            eprintln!("drawing {}", scene.name);
            scene.sample(program, self.eye_size())?.save(self.reference_picture(&scene))?;
        }
        Ok(())
    }

    /// Prints a line for each check as it ends, and counts those that failed.
    fn check(&self, program: &Program, results: &Path) -> usize {
        let mut failures = 0;
        let mut tell = |subject: &str, finding: Finding| {
            let (passed, words) = finding.unwrap_or_else(|error| (false, format!("{error:#}")));
            println!("{} {subject:<19} {words}", if passed { "pass" } else { "FAIL" });
            failures += usize::from(!passed);
        };
        let run = |arguments: &[&str], input: &str| program.run(arguments, input);
        tell("doctor", self.doctor(program, results));
        for lens in ["kerr", "schwarzschild", "direct"] {
            tell(&format!("rays, {lens}"), score_rays(&run, &SHADERS, lens).map(judge));
        }
        for world in world_scores::WORLDS {
            tell(&format!("rays, {}", world.0), world_scores::score_world(&run, &SHADERS, world).map(judge));
        }
        tell("glow", score_glow(&run, &SHADERS).map(judge));
        for scene in self.scenes() {
            tell(scene.name, self.picture(program, &scene, results));
        }
        // Last, since on a slow device it runs until the kit's time is up.
        tell("benchmark", self.benchmark(program, results));
        failures
    }

    fn doctor(&self, program: &Program, results: &Path) -> Finding {
        let path = results.join("report.json");
        program.run(&["doctor", &format!("--report={}", path.display())], "")?;
        let report: Value = serde_json::from_slice(&fs::read(path)?)?;
        let [device, self_check] = ["GPU", "self-check"].map(|name| &report["checks"][name]);
        let passed = self_check["verdict"] == "ok" && (self.short || device["verdict"] == "ok");
        Ok((passed, [device, self_check].map(|check| check["words"].as_str().unwrap_or_default()).join("; ")))
    }

    fn benchmark(&self, program: &Program, results: &Path) -> Finding {
        let frames = if self.short { "--frames=1" } else { "--frames=98" };
        let json = program.run(&["bench", "--json", "--size", self.eye_size(), frames], "")?;
        fs::write(results.join("bench.json"), &json)?;
        let ms = serde_json::from_str::<Value>(&json)?["frame_ms"]["full_with_mirror"].as_f64();
        let ms = ms.context("it timed no frame")?;
        let words = format!("{ms:.2} ms for two eyes of {} and the mirror", self.eye_size());
        Ok(if self.short {
            (true, words)
        } else {
            (ms <= MOST_FRAME_MS, format!("{words} (120 Hz leaves {MOST_FRAME_MS:.2})"))
        })
    }

    fn picture(&self, program: &Program, scene: &Scene, results: &Path) -> Finding {
        let path = self.reference_picture(scene);
        let reference = image::open(&path).with_context(|| format!("cannot read {}", path.display()))?;
        let own = scene.sample(program, self.eye_size())?;
        own.save(results.join(format!("{}.png", scene.name)))?;
        let Difference { decibels, far_off_pixels } = Difference::between(&own, &reference.into_rgb8())?;
        let not_finite = scene.count_not_finite(program, self.eye_size())?;
        Ok((
            decibels >= LEAST_DECIBELS && not_finite == 0,
            format!(
                "{decibels:.1} dB (least {LEAST_DECIBELS}), {far_off_pixels} far off, {not_finite} not finite"
            ),
        ))
    }
}

/// It names the figures that miss their limits, and the first four, which matter most.
fn judge(figures: Vec<Figure>) -> (bool, String) {
    let named = figures.iter().enumerate().filter(|(place, figure)| *place < 4 || !figure.passes());
    (
        figures.iter().all(Figure::passes),
        Vec::from_iter(named.map(|(_, figure)| figure.to_string())).join(", "),
    )
}

fn run(kit: &Kit) -> Result<()> {
    let program = Program::new(&kit.program)?;
    let Some(results) = &kit.results else { return kit.draw_reference_pictures(&program) };
    let failures = kit.check(&program, results);
    ensure!(failures == 0, "{failures} of the checks failed");
    println!("Every check passed.");
    Ok(())
}

fn main() -> ExitCode {
    run(&Kit::parse())
        .inspect_err(|error| eprintln!("{error:#}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
