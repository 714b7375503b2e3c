//! What a planetarium asks of `render`: warp meshes, exact rates, tagged videos, and shares for a farm.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use serde_json::Value;

use crate::{QUICK, kerrscope, run, succeed, words};

/// A sky of four colours, and nothing that is slow to draw.
const RULED: &str = "render --set sky.map=none --set stars.catalog=none --set disc.enabled=false \
                     --set teaching.ruled_sky=true --set effects.dither=false --set effects.bloom=false";

#[test]
fn a_warp_mesh_places_flips_and_dims_the_dome_master() {
    let folder = tempfile::tempdir().unwrap();
    // The master's middle half, mirrored, in the left half of a picture that is twice as wide as high.
    let mesh = "2\n2 2\n-2 -1 0.75 0.25 0.5\n0 -1 0.25 0.25 0.5\n-2 1 0.75 0.75 0.5\n0 1 0.25 0.75 0.5\n";
    fs::write(folder.path().join("mesh.data"), mesh).unwrap();
    let render = |options: &str| {
        succeed(folder.path(), &words(&format!("{RULED} --tilt 70 {options} -o out.png")), "");
        image::open(folder.path().join("out.png")).unwrap().into_rgb8()
    };
    let (master, warped) =
        (render("--projection fisheye --size 128x128"), render("--warp mesh.data --size 128x64"));
    assert!(
        warped.dimensions() == (128, 64)
            && warped.enumerate_pixels().all(|(x, _, pixel)| x < 64 || pixel.0 == [0; 3])
    );
    let errors = (0..64 * 64 * 3).map(|index| {
        let (x, y, channel) = (index / 3 % 64, index / 3 / 64, index as usize % 3);
        (0.5 * f64::from(master[(95 - x, 32 + y)][channel]) - f64::from(warped[(x, y)][channel])).abs()
    });
    let mean = errors.sum::<f64>() / f64::from(64 * 64 * 3);
    assert!(mean < 4.0 && warped.iter().any(|&level| level > 90), "{mean}");

    let narrow = format!("{RULED} --warp mesh.data --size 64x48 -o narrow.png");
    let notice = succeed(folder.path(), &words(&narrow), "").err;
    assert!(notice.contains("2:1") && notice.contains("4:3"), "{notice}");

    fs::write(folder.path().join("mesh.data"), mesh.replace("0 -1 0.25", "0 -1 x")).unwrap();
    let refused = run(kerrscope(folder.path(), &words("render --warp mesh.data -o out.png")), "");
    assert!(refused.code == Some(1) && refused.err.contains("mesh.data, line 4"), "{}", refused.err);
}

#[test]
fn a_still_can_be_a_jpeg_and_an_unknown_ending_lists_every_known_one() {
    let folder = tempfile::tempdir().unwrap();
    succeed(folder.path(), &words(&format!("{RULED} --size 64x48 -o a.JPG")), "");
    let bytes = fs::read(folder.path().join("a.JPG")).unwrap();
    assert!(bytes.starts_with(&[0xff, 0xd8]) && image::load_from_memory(&bytes).unwrap().width() == 64);
    for line in ["render -o a.tiff", "render --seconds 1 -o a.avi"] {
        let error = run(kerrscope(folder.path(), &words(line)), "").err;
        let known =
            [".png", ".jpg", ".jpeg", ".exr", ".mp4", ".mkv", ".mov", line.rsplit(' ').next().unwrap()];
        assert!(known.iter().all(|ending| error.contains(ending)), "{error}");
    }
}

/// What ffprobe says of a video's picture.
fn probe(path: &Path) -> Value {
    let options = words("-loglevel warning -select_streams v -count_frames -show_streams -of json");
    let output = Command::new("ffprobe").args(options).arg(path).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    serde_json::from_slice::<Value>(&output.stdout).unwrap()["streams"][0].take()
}

#[test]
fn a_panorama_has_its_exact_rate_its_colour_and_its_sphere_in_every_container() {
    let folder = tempfile::tempdir().unwrap();
    for (name, options, codec, stereo) in [
        ("a.mp4", "--stereo top-bottom", "h264", "top and bottom"),
        ("a.mkv", "--stereo side-by-side --encoder libx265", "hevc", "side by side"),
        ("a.mov", "--encoder prores_ks", "prores", "2D"),
    ] {
        let line = format!(
            "{RULED} --projection equirect --size 128x64 --seconds 0.1 --fps 29.97 {options} -o {name}"
        );
        succeed(folder.path(), &words(&line), "");
        let video = probe(&folder.path().join(name));
        assert!(
            video["codec_name"] == codec
                && video["r_frame_rate"] == "30000/1001"
                && video["nb_read_frames"] == "3",
            "{video:#}"
        );
        let colour =
            ["color_range", "color_space", "color_transfer", "color_primaries"].map(|key| &video[key]);
        assert_eq!(colour, ["tv", "bt709", "bt709", "bt709"], "{name}");
        let marks = video["side_data_list"].to_string();
        assert!(marks.contains("equirectangular") && marks.contains(stereo), "{name}: {marks}");
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
}

#[cfg(unix)]
#[test]
fn an_encoder_that_cannot_serve_is_refused_before_any_frame() {
    use std::os::unix::fs::PermissionsExt;
    let folder = tempfile::tempdir().unwrap();
    let stand_in = folder.path().join("ffmpeg");
    fs::write(&stand_in, "#!/bin/sh\necho ' V..... mpeg4'\necho ' V..... prores_ks'\n").unwrap();
    fs::set_permissions(stand_in, fs::Permissions::from_mode(0o755)).unwrap();
    let mut without_x264 = kerrscope(folder.path(), &words("render --seconds 1 -o a.mp4"));
    without_x264.env("PATH", folder.path());
    let error = run(without_x264, "").err;
    assert!(error.contains("no libx264 encoder") && error.contains("--encoder prores_ks"), "{error}");
    let error =
        run(kerrscope(folder.path(), &words("render --seconds 1 --encoder prores_ks -o a.mp4")), "").err;
    assert!(
        error.contains("cannot make a.mp4 with prores_ks") && !folder.path().join("a.frames").exists(),
        "{error}"
    );
}

#[test]
fn shares_at_once_in_any_order_with_one_killed_make_the_whole_film_byte_for_byte() {
    let folder = tempfile::tempdir().unwrap();
    let tour = "[[chapter]]\nname = 'In'\nseconds = 2\nto.camera.radius = 20\nthrows = [{ at = 0.2 }]\n\
                captions = [{ at = 0, text = 'tour.disc' }, { at = 1, text = 'tour.ring' }]";
    fs::write(folder.path().join("tour.toml"), tour).unwrap();
    let line = |more: &str| {
        format!(
            "render --tour --captions --set tour.file=tour.toml --fps 6 --size 160x90 {} {more}",
            QUICK.join(" ")
        )
    };
    let start = |more: &str| kerrscope(folder.path(), &words(&line(more))).spawn().unwrap();
    let frames = || fs::read_dir(folder.path().join("farm.frames")).into_iter().flatten().count();
    assert_eq!(succeed(folder.path(), &words(&line("-o farm.mp4 --count-frames")), "").out, "12\n");

    let (mut killed, others) = (start("-o farm.mp4 --frames 4-8"), [start("-o farm.mp4 --frames 9-99")]);
    while !folder.path().join("farm.frames/frame-00005.png").exists() {
        assert!(killed.try_wait().unwrap().is_none_or(|status| status.success()), "the share has failed");
        std::thread::sleep(Duration::from_millis(2));
    }
    killed.kill().unwrap();
    killed.wait().unwrap();
    for share in
        others.into_iter().chain(["1-3", "4-8"].map(|share| start(&format!("-o farm.mp4 --frames {share}"))))
    {
        assert!(share.wait_with_output().unwrap().status.success());
    }
    assert!(
        frames() >= 12
            && !folder.path().join("farm.mp4").exists()
            && !folder.path().join("farm.frames/frame-00000.png").exists()
    );
    for (more, expected) in [
        ("--frames 0-0 --set hole.spin=0.1", "other settings"),
        ("--frames 12-20", "frames are 0-11"),
        ("--frames 3-1", "FIRST-LAST"),
    ] {
        let refused = run(kerrscope(folder.path(), &words(&line(&format!("-o farm.mp4 {more}")))), "");
        assert!(refused.code != Some(0) && refused.err.contains(expected), "{}", refused.err);
    }
    assert_eq!(succeed(folder.path(), &words(&line("-o farm.mp4")), "").err.matches("left").count(), 1);
    succeed(folder.path(), &words(&line("-o whole.mp4")), "");
    let read = |name: &str| fs::read(folder.path().join(name)).unwrap();
    assert!(read("farm.mp4") == read("whole.mp4") && read("farm.srt") == read("whole.srt") && frames() == 0);
}
