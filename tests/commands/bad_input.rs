//! Each fault gives one message that names its cause, and a failing status.

use std::fs;

use crate::{Outcome, kerrscope, run, succeed};

const HEADING: &str = "spin,radius,inclination_deg,motion,look_r,look_theta,look_phi\n";

fn assert_refused(outcome: &Outcome, names: &[&str]) {
    let Outcome { code, out, err } = outcome;
    assert!(matches!(code, Some(1 | 2)) && out.is_empty(), "status {code:?}: {out}{err}");
    assert_eq!(err.matches("error:").count(), 1, "{err}");
    assert!(names.iter().all(|name| err.contains(name)), "{names:?} are not all in: {err}");
}

#[test]
fn bad_arguments_settings_and_files_are_named() {
    let folder = tempfile::tempdir().unwrap();
    let files: [(&str, &[u8]); 4] = [
        ("cut.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"),
        ("cut.csv.gz", b"\x1f\x8b\x08\0\0\0"),
        ("typo.toml", b"[hole]\n\nspinn = 0.5\n"),
        ("empty.obj", b""),
    ];
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    let cases: [(&[&str], &[&str]); 13] = [
        (&["-o", "a.png", "--size", "0x100"], &["WIDTHxHEIGHT"]),
        (&["-o", "a.png", "--size", "9000x100"], &["8192"]),
        (&["-o", "a.png", "--seconds", "nan"], &["--seconds", "give a number"]),
        (&["-o", "a.gif"], &["a.gif", ".png"]),
        (&["-o", "a.mp4"], &["a.mp4", "--tour"]),
        (&["-o", "nowhere/a.png"], &["nowhere", "cannot write"]),
        (&["-o", "a.png", "--set", "camera.radius=nan"], &["camera.radius"]),
        (&["-o", "a.png", "--set", "camera.radius=1.2", "--set", "camera.motion=hover"], &["horizon"]),
        (&["-o", "a.png", "--config", "typo.toml"], &["typo.toml", "3", "hole.spin"]),
        (&["-o", "a.png", "--config", "absent.toml"], &["absent.toml"]),
        (&["-o", "a.png", "--set", "sky.map=cut.png"], &["cut.png"]),
        (&["-o", "a.png", "--set", "stars.catalog=cut.csv.gz", "--set", "sky.map=none"], &["cut.csv.gz"]),
        (
            &[
                "-o",
                "a.png",
                "--set",
                "objects=[{position=[9,0,0],size=1,mesh='empty.obj'}]",
                "--set",
                "sky.map=none",
            ],
            &["empty.obj"],
        ),
    ];
    for (arguments, names) in cases {
        assert_refused(&run(kerrscope(folder.path(), &[&["render"], arguments].concat()), ""), names);
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), files.len());
}

#[test]
fn a_missing_vulkan_driver_is_one_clear_message() {
    let folder = tempfile::tempdir().unwrap();
    let mut command = kerrscope(folder.path(), &["render", "-o", "a.png"]);
    command.env("VK_ICD_FILENAMES", "absent.json").env("VK_DRIVER_FILES", "absent.json");
    assert_refused(&run(command, ""), &["Vulkan", "install"]);
}

#[test]
fn bad_rays_are_named_by_line() {
    let cases = [
        ("0,10,90,hover,nan,0,0", "look_r"),
        ("0,10,90,hover,0,0,0", "no length"),
        ("1.2,10,90,hover,1,0,0", "0.999"),
        ("0,1,90,hover,1,0,0", "horizon"),
        ("0,10,90,swim,1,0,0", "swim"),
        ("0,10", "inclination_deg"),
    ];
    let probe = |input: &str| run(kerrscope(std::path::Path::new("."), &["probe"]), input);
    for (row, name) in cases {
        assert_refused(&probe(&format!("{HEADING}0,10,90,hover,1,0,0\n{row}\n")), &["line 3", name]);
    }
    assert_refused(&probe(""), &["spin"]);
}

#[test]
fn rays_read_the_same_as_a_spreadsheet_saves_them() {
    let probe = |input: &str| succeed(std::path::Path::new("."), &["probe"], input).out;
    let saved = "\u{feff}Name;MOTION;Spin;radius;inclination_deg;look_r;look_theta;look_phi\r\na; Orbit;0,5;9;80;-1;0,5;0,25\r\n;;;;;;;\r\n";
    let plain = probe(&format!("{HEADING}0.5,9,80,orbit,-1,0.5,0.25\n"));
    assert!(probe(saved) == plain && plain.lines().count() == 2);
}
