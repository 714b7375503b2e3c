//! No command writes over what it reads, and a film replaces only its own files.

use std::fs;

use crate::{TINY_FILM, contents, refuse, succeed, words, write_files};

const TOUR: &str = "[[chapter]]\nname = 'c'\nseconds = 1\ncaption = 'tour.disc'\n";
const TRIANGLE: &str = "mtllib a.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n";
const GLTF: &str = r#"{"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
    "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
    "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
    "bufferViews": [{"buffer": 0, "byteLength": 36}], "buffers": [{"uri": "b.bin", "byteLength": 36}]}"#;

#[test]
fn no_command_writes_over_a_file_that_it_reads() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let settings = "sky.map = 'sky-00001.png'\nstars.catalog = 'f-credits.txt'\ntour.file = 't.toml'\n\
                    quality.baked_grids = 't.grids'\nkiosk.records = 'records'\naudience.warp = 'v.srt'\n\
                    [[objects]]\nposition = [9, 0, 0]\nsize = 1\nmesh = 'b.gltf'";
    let tour = format!("{TOUR}set.objects = [{{ position = [9, 0, 0], size = 1, mesh = 'a.obj' }}]");
    let mut files = vec![("c.toml", settings), ("t.toml", &tour), ("a.obj", TRIANGLE), ("b.gltf", GLTF)];
    files.extend([
        ("a.mtl", "newmtl m\nmap_Kd skin.jpg"),
        ("warp.png", "2\n2 2\n-1 -1 0 0 1\n1 -1 1 0 1\n-1 1 0 1 1\n1 1 1 1 1"),
    ]);
    let others = "sky-00001.png f-credits.txt t.grids v.srt skin.png b.bin captions/en.toml fonts/a.ttf \
                  narration/en/n-sound.wav records/remote-token.toml records/visits.toml heartbeat";
    files.extend(words(others).into_iter().map(|name| (name, "# mine")));
    write_files(folder, &files);
    fs::hard_link(folder.join("sky-00001.png"), folder.join("hard.png")).unwrap();
    let cases = [
        ("render -o sky-00001.png", ["the picture", "the sky map", "-o"]),
        ("render -o hard.png", ["hard.png", "the sky map", "sky-00001.png"]),
        ("render -o fonts/../skin.png", ["the picture", "a mesh's material, texture", "-o"]),
        ("render -o warp.png --warp warp.png", ["the picture", "the warp mesh", "-o"]),
        ("render --tour --restart -o sky.png", ["a frame", "the sky map", "-o"]),
        ("render --tour --frames 0-1 -o sky.png", ["a frame", "the sky map", "-o"]),
        ("render --tour --restart -o new/../f.png", ["the film's credits", "the star catalogue", "-o"]),
        ("render --tour --restart -o narration/en/n.png", ["the film's sound", "a recording", "-o"]),
        ("render --tour --restart -o v.mp4", ["the film's subtitles", "the warp mesh", "-o"]),
        ("bake -o t.toml", ["the baked grids", "the tour", "-o"]),
        ("bake -o a.obj", ["the baked grids", "a mesh", "-o"]),
        ("bake -o a.mtl", ["the baked grids", "a mesh's material", "-o"]),
        ("bake -o b.bin", ["the baked grids", "buffer", "-o"]),
        ("bake -o captions/en.toml", ["the baked grids", "captions", "-o"]),
        ("run --stats ./c.toml", ["the statistics", "the settings file", "--stats"]),
        ("run --stats t.grids", ["the statistics", "the baked grids", "--stats"]),
        ("run --stats records/remote-token.toml", ["the statistics", "records", "--stats"]),
        ("run --set kiosk.records=. --set sky.map=heartbeat", ["records", "the sky map", "kiosk.records"]),
        ("supervise --stats records/visits.toml", ["the statistics", "records", "--stats"]),
        ("doctor --report fonts/a.ttf", ["the report", "a font", "--report"]),
        ("doctor --report t.toml --set hole.spin=7", ["the report", "t.toml", "--report"]),
    ];
    let before = contents(folder);
    for (command, names) in cases {
        refuse(folder, &words(&format!("{command} --config c.toml")), &names);
        assert!(contents(folder) == before, "{command}");
    }
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("c.toml", folder.join("link.json")).unwrap();
        refuse(
            folder,
            &words("doctor --report link.json --config c.toml"),
            &["link.json", "the settings file"],
        );
        assert_eq!(fs::read_to_string(folder.join("c.toml")).unwrap(), settings);
    }
}

#[test]
fn baking_renews_the_grids_that_the_settings_name() {
    let folder = tempfile::tempdir().unwrap();
    write_files(folder.path(), &[("t.toml", TOUR), ("t.grids", "stale")]);
    let command =
        "bake -o t.grids --set tour.file=t.toml --set lens.model=none --set quality.baked_grids=t.grids";
    succeed(folder.path(), &words(command), "");
    assert!(fs::read(folder.path().join("t.grids")).unwrap().starts_with(b"kerrscope grids"));
}

#[test]
fn frames_replace_only_their_own_sound_and_subtitles() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    write_files(folder, &[("tour.toml", TOUR)]);
    let command = format!("{TINY_FILM} -o take.png");
    for name in
        ["take-sound.wav", "take-subtitles.srt", "take-credits.txt", "take-film.png.toml", "take-00007.png"]
    {
        write_files(folder, &[(name, "mine")]);
        let before = contents(folder);
        refuse(folder, &words(&command), &[name, "--restart"]);
        assert!(contents(folder) == before, "{name}");
        fs::remove_file(folder.join(name)).unwrap();
    }

    succeed(folder, &words(&command), "");
    let read = |name: &str| fs::read(folder.join(name)).unwrap();
    let english_sound = read("take-sound.wav");
    let progress = succeed(folder, &words(&format!("{command} --set tour.language=de")), "").err;
    assert!(!progress.contains("left") && read("take-sound.wav") != english_sound, "{progress}");
    assert!(String::from_utf8(read("take-subtitles.srt")).unwrap().contains("Gas wirbelt"));

    write_files(folder, &[("tour.toml", &TOUR.replace("tour.disc", ""))]);
    succeed(folder, &words(&format!("{command} --set sound.enabled=false")), "");
    assert!(!folder.join("take-subtitles.srt").exists() && !folder.join("take-sound.wav").exists());
}

#[test]
fn a_finished_video_and_its_subtitles_are_replaced_only_by_a_restart() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    write_files(folder, &[("tour.toml", &TOUR.replace("tour.disc", "")), ("film.srt", "edited")]);
    let command = format!("{TINY_FILM} -o film.mp4");
    refuse(folder, &words(&command), &["film.srt", "--restart"]);
    write_files(folder, &[("film.mp4", "finished")]);
    let before = contents(folder);
    refuse(folder, &words(&command), &["film.mp4", "--restart"]);
    assert!(contents(folder) == before && !folder.join("film.frames").exists());

    succeed(folder, &words(&format!("{command} --restart")), "");
    assert_eq!(&fs::read(folder.join("film.mp4")).unwrap()[4..8], b"ftyp");
    assert!(!folder.join("film.srt").exists());
}
