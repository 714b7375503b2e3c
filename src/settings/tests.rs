use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use proptest::prelude::*;

use super::describe::commented_file;
use super::*;

fn parse(text: &str) -> Result<Settings> {
    Layers::of_file(&TomlDocument::parse(Path::new("show/my.toml"), text, SETTINGS_FORMAT)?)?.checked()
}

/// Settings from `--set` arguments separated by spaces.
fn with(sets: &str) -> Result<Settings> {
    Settings::load(None, &sets.split(' ').map(String::from).collect::<Vec<_>>())
}

#[track_caller]
fn assert_refused(result: Result<Settings>, expected: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(expected), "{message}");
}

fn file(text: &str) -> (tempfile::TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("settings.toml");
    fs::write(&path, text).unwrap();
    (folder, path)
}

/// The commented file, with the # taken from before each key.
fn every_key_written() -> String {
    let is_key = |line: &str| {
        keys().any(|key| line.starts_with(&format!("# {} = {}", key.parts().1, key.default_text())))
    };
    let file = commented_file();
    let lines = file.split_inclusive('\n').take_while(|line| !line.contains("[[objects]]"));
    lines.map(|line| if is_key(line) { &line[2..] } else { line }).collect()
}

#[test]
fn the_commented_file_changes_nothing_and_shows_every_default() {
    let count = |text: &str| {
        let tables = text.parse::<toml::Table>().unwrap();
        tables.values().filter_map(toml::Value::as_table).map(toml::Table::len).sum::<usize>()
    };
    assert_eq!((count(&commented_file()), count(&every_key_written())), (0, keys().count() - 1));
    assert_eq!(parse(&commented_file()).unwrap(), Settings::default());
    assert_eq!(parse(&every_key_written()).unwrap(), Settings::default());
    let file = commented_file();
    let example = file[file.find("# [[objects]]").unwrap()..].replace("\n# ", "\n");
    assert_eq!(parse(&example[2..]).unwrap().objects[0].size, 0.5);
}

#[test]
fn every_number_is_declared_with_a_range() {
    let is_number = |key: &&Key| matches!(key.kind, Kind::Number | Kind::Count | Kind::Triple | Kind::Mass);
    assert!(keys().filter(is_number).all(|key| *key.range.end() <= 1e12));
    assert_eq!(range("hole.spin"), 0.0..=0.999);
}

#[test]
fn a_written_key_counts_however_many_others_are_written() {
    let all = parse(&every_key_written().replace("look = \"golden\"", "look = \"m87\"")).unwrap();
    assert_eq!(all.keys_that_differ(&Settings::default()), ["scene.look"]);
    let m87 = with_key_written("scene.look", "m87").unwrap();
    assert_eq!(parse(&m87).unwrap(), with("scene.look=m87").unwrap());
    let spinning = parse(&m87.replace("# spin = 0.8", "spin = 0.8")).unwrap();
    assert_eq!(spinning, with("scene.look=m87 hole.spin=0.8").unwrap());
}

/// What `kerrscope init` wrote in these commits.
fn files_of_version_1() -> [String; 2] {
    let read = |commit| fs::read_to_string(crate::tests::data(&format!("init/{commit}/kerrscope.toml")));
    ["9ff4ea6", "c4688fd"].map(|commit| read(commit).unwrap())
}

#[test]
fn files_of_version_1_keep_their_meaning_and_are_saved_as_version_2() {
    let edits = [
        (vec![], ""),
        (vec![("preset = \"none\"", "look = \"m87\"")], "scene.look=m87"),
        (
            vec![("preset = \"none\"", "look = 'sgr-a'"), ("spin = 0.8", "spin = 0.3")],
            "scene.look=sgr-a hole.spin=0.3",
        ),
        (vec![("model = \"kerr\"", "model = 'schwarzschild'")], "lens.model=schwarzschild hole.spin=0.8"),
    ];
    for original in files_of_version_1() {
        for (replacements, sets) in &edits {
            let text = original.replace("\nlook = \"golden\"", "");
            let text = replacements.iter().fold(text, |text, (old, new)| text.replace(old, new));
            let (folder, path) = file(&text);
            let mut meant = with(format!("camera.radius=33 {sets}").trim()).unwrap();
            meant.tour.file = Source::File(folder.path().join("tour.toml"));
            assert_eq!(Settings::load(Some(&path), &[]).unwrap(), meant, "{sets}");

            meant.save(&path).unwrap();
            let saved = fs::read_to_string(&path).unwrap();
            assert_eq!(Settings::load(Some(&path), &[]).unwrap(), meant, "{sets}");
            let words = |text: &str| text.replace("# ", "").replace("version = 2", "version = 1");
            assert!(saved.contains("\nversion = 2\n") && words(&saved) == words(&text), "{sets}: {saved}");
        }
        // Once it is saved, a look still chooses what nobody else has.
        let (_folder, path) = file(&original.replace("\nlook = \"golden\"", ""));
        Settings::load(Some(&path), &[]).unwrap().save(&path).unwrap();
        let m87 =
            parse(&fs::read_to_string(path).unwrap().replace("preset = \"none\"", "look = 'm87'")).unwrap();
        assert!(m87.is_whole_look() && m87.jet.enabled);
    }
}

#[test]
fn arguments_override_the_file() {
    let (folder, path) = file("[camera]\nradius = 50\nmotion = 'Hover'\n[sky]\nmap = 'maps\\a.png'");
    let sets =
        ["camera.radius=60", "stars.catalog=2024", "objects=[{position=[0,0,8],size=0.5}]", "hole.mass=10"];
    let settings = Settings::load(Some(&path), &sets.map(String::from)).unwrap();
    assert_eq!((settings.camera.radius, settings.camera.motion), (60.0, Motion::Hover));
    assert_eq!(settings.sky.map, Source::File(folder.path().join("maps/a.png")));
    assert_eq!(settings.stars.catalog, Source::File("2024".into()));
    assert_eq!((settings.objects[0].position, settings.hole.mass), ([0.0, 0.0, 8.0], Mass::Suns(10.0)));
}

#[test]
fn windows_paths_read_as_typed() {
    for (typed, meant) in [
        (r#""C:\new\table.csv""#, r"C:\new\table.csv"),
        (r#""C:\Users\O'Neil\x.csv" # it's "mine""#, r"C:\Users\O'Neil\x.csv"),
        (r#""C:\\new\\caf\u00e9.csv""#, r"C:\new\café.csv"),
        (r#""\\server\share\""#, r"\\server\share\"),
        (r"'C:\new\table.csv'", r"C:\new\table.csv"),
    ] {
        let settings = parse(&format!("# don't\n[stars]\ncatalog = {typed}\n")).unwrap();
        assert_eq!(settings.stars.catalog, Source::File(meant.into()));
    }
    assert_eq!(with(r"sky.map=C:\new\t.png").unwrap().sky.map, Source::File(r"C:\new\t.png".into()));
}

#[test]
fn mistakes_are_named_with_place_and_mend() {
    for (text, expected) in [
        ("[hole]\nspn = 0", "my.toml, line 2: unknown key `hole.spn`; did you mean `hole.spin`"),
        ("[camera]\nspin = 0", "did you mean `hole.spin`"),
        ("raduis = 9", "did you mean `camera.radius`"),
        ("camera.fov = 9", "did you mean `camera.fov_deg`"),
        ("\n[disk]", "line 2: unknown table `disk`; did you mean `disc`"),
        ("[[object]]", "did you mean `objects`"),
        ("[objects]", "double brackets"),
        ("hole = 3", "hole must be a table"),
        ("hole.spin = 1", "nearest valid value is 0.999"),
        ("hole.spin = nan", "NaN"),
        ("hole.spin = '0.5'", "with no quotes"),
        ("[hole]\nspin = 0,5", "line 2: cannot read `spin = 0,5`: it has a decimal comma"),
        ("hole.spin = .5", "write it as 0.5"),
        ("disc.temperature = 5,500", "5500"),
        ("sky.orientation_deg = [0,5, 0, 0]", "decimal comma"),
        ("lens.model = “kerr”", "curly quotes"),
        ("lens.model = kerr", "straight quotes"),
        ("lens.model = 'schwarzchild'", "did you mean \"schwarzschild\""),
        ("disc.enabled = True", "small letters"),
        ("stars.limit = 2.5", "whole number"),
        ("[hole]\n[hole]", "given twice"),
        ("version = 3\nnovelty = 1", "update Kerrscope"),
        ("[[objects]]\nposition = [0, 0, 8]\nsize = 0", "line 3: objects.size = 0"),
        ("objects = [{ position = [0, 0, 8], size = -1 }]", "give a radius above 0"),
        (
            "objects = [{ position = [0, 0, 8], size = 1, velocity = [0, 1.5, 0] }]",
            "times the speed of light",
        ),
        ("[[objects]]\nposition = [0, 0, 1.6]\nsize = 1", "line 1: objects.position"),
        ("\n[[objects]]\nsize = 1", "line 2: objects has no `position`"),
        ("disc.inner = 30\ndisc.outer = 30", "line 2 and show/my.toml, line 1: disc.outer"),
    ] {
        assert_refused(parse(text), expected);
    }
    assert_refused(with("hole.spin=0,5"), "--set hole.spin=0,5: hole.spin must be a number");
    assert_refused(with("hole.spin=0,5"), "decimal comma");
    assert_refused(with("hole.spin"), "value is missing");
    assert_refused(with("sky.map=“a.png”"), "curly quotes");
    assert_refused(with("hole.mass=m78"), "did you mean \"m87\"");
}

#[test]
fn bytes_that_cannot_be_decoded_matter_only_in_text_that_is_used() {
    let (_folder, path) = file("");
    let comments = b"version = 2\n# Mus\xe9e \xed\xe5\xe1\xee\n[hole]\nspin = 0.5 # 5\xb0\n";
    fs::write(&path, comments).unwrap();
    let mut settings = Settings::load(Some(&path), &[]).unwrap();
    assert_eq!(settings.hole.spin, 0.5);
    settings.hole.spin = 0.7;
    settings.save(&path).unwrap();
    assert_eq!(
        fs::read(&path).unwrap(),
        b"version = 2\n# Mus\xe9e \xed\xe5\xe1\xee\n[hole]\nspin = 0.7 # 5\xb0\n"
    );

    let used: [&[u8]; 5] = [
        b"\nsky.map = '\xe9t\xe9.png'",
        b"\nsky.map = '\xed\xe5\xe1\xee.png'",
        b"\ncredits.text = 'Mus\xe9e'",
        b"\nlens.model = \x93kerr\x94",
        b"\n\0#\0 \0a\0",
    ];
    for bytes in used {
        fs::write(&path, bytes).unwrap();
        assert_refused(
            Settings::load(Some(&path), &[]),
            "line 2: the text is not UTF-8; save the file as UTF-8",
        );
    }
}

#[test]
fn impossible_states_are_refused_with_the_reason() {
    let at = |spin: f64, motion: &str, radius: f64| {
        with(&format!("hole.spin={spin} camera.motion={motion} camera.radius={radius}"))
    };
    for (spin, motion, limit, boundary) in [
        (0.0, "hover", 2.0, "the horizon"),
        (0.6, "plunge", 1.8, "the horizon"),
        (0.0, "orbit", 3.0, "the photon orbit"),
        (0.9, "inclined", 1.5578, "the photon orbit"),
        (0.8, "fall", 0.4, "the inner horizon"),
    ] {
        assert_refused(at(spin, motion, limit), boundary);
        at(spin, motion, limit + 0.001).unwrap();
    }
    with("scene.preset=beads hole.spin=0.5").unwrap();
    let object = |keys: &str| with(&format!("hole.spin=0.9 objects=[{{size=0.1,{keys}}}]"));
    assert_refused(object("position=[1.9,0,0]"), "nothing can keep still");
    assert_refused(object("position=[1.4,0,0],velocity=[0,0,0]"), "inside the horizon");
    assert_refused(object("position=[9,0,0],velocity=[0.6,0.8,0]"), "1.000 times the speed of light");
    assert_refused(object("position=[9,0,0],velocity=[0,0,0],orbit=true"), "remove one of the two");
    assert_refused(with("teaching.camera_velocity=[0.8,0.8,0]"), "times the speed of light");
    object("position=[0,0,1.9]").unwrap();
    assert_eq!(
        object("position=[1.9,0,0],velocity=[0,0.5,0]").unwrap().objects[0].velocity,
        Some([0.0, 0.5, 0.0])
    );
    assert_refused(with("scene.preset=beads lens.model=none"), "cannot be shown");
}

#[test]
fn objects_leave_the_spin_as_it_is() {
    for objects in ["scene.preset=\"plate\"", "objects=[{position=[0,0,8],size=0.5}]"] {
        assert_eq!(with(objects).unwrap().spin(), Settings::default().spin());
        assert_eq!(parse(objects).unwrap().spin(), Settings::default().spin());
        assert_eq!(with(&format!("{objects} scene.look=m87")).unwrap().spin(), 0.5);

        // As a tour or a remote lays them over the settings in force.
        let mut layers = Layers::over(with("hole.spin=0.7").unwrap());
        let document = TomlDocument::argument("a cue".into(), objects, SETTINGS_FORMAT).unwrap();
        visit_keys(&document.root(), &mut |key, entry| layers.set(key, entry)).unwrap();
        let mut settings = layers.checked().unwrap();
        assert!(settings.has_objects() && settings.spin() == 0.7);
        settings.set_look(SceneLook::M87);
        assert_eq!(settings.spin(), 0.5);
    }
}

#[test]
fn spin_gives_way_to_a_lens_unless_it_was_chosen() {
    for sets in ["lens.model=Weak_Field", "lens.model=schwarzschild"] {
        let settings = with(sets).unwrap();
        assert_eq!((settings.hole.spin, settings.notices().len()), (0.0, 0));
    }
    let settings = with("lens.model=schwarzschild hole.spin=0.5 scene.preset=plate").unwrap();
    assert_eq!((settings.hole.spin, settings.spin(), settings.notices().len()), (0.5, 0.0, 1));
}

#[test]
fn saving_changes_only_what_differs() {
    let text = "# Mine\r\n[hole]\r\nspin   = 0 # still\r\n\r\n[sky]\r\nmap = '../sky.png'\r\n\r\n\
                # A moon\r\n[[objects]]\r\nposition = [0, 0, 8] # up\r\nsize = 1 # big\r\n";
    let (folder, path) = file(text);
    let mut settings = Settings::load(Some(&path), &[]).unwrap();
    settings.objects[0].size = 0.5;
    settings.sky.map = Source::File(folder.path().join("none"));
    settings.save(&path).unwrap();
    let expected = text.replace("1 # big", "0.5 # big").replace("'../sky.png'", "\"./none\"");
    let expected = expected.replace("[hole]", "version = 2\r\n[hole]");
    assert_eq!(fs::read_to_string(&path).unwrap(), expected);
    assert_eq!(Settings::load(Some(&path), &[]).unwrap(), settings);
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn a_new_file_starts_from_the_commented_default() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new/settings.toml");
    Settings::default().save(&path).unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), commented_file());
    with("jet.speed=0.9").unwrap().save(&path).unwrap();
    assert_eq!(fs::read_to_string(path).unwrap(), commented_file().replace("# speed = 0.5", "speed = 0.9"));
}

#[test]
fn saving_neither_replaces_nor_makes_a_broken_file() {
    let mut impossible = Settings::default();
    impossible.hole.spin = f64::NAN;
    for (text, settings) in
        [("[hole", Settings::default()), ("hole.spn = 0", Settings::default()), ("", impossible)]
    {
        let (_folder, path) = file(text);
        assert!(settings.save(&path).unwrap_err().to_string().contains("was not saved"));
        assert_eq!(fs::read_to_string(path).unwrap(), text);
    }
}

#[test]
fn an_edited_file_leaves_live_changes_alone() {
    let old = parse("camera.radius = 50").unwrap();
    let new = parse("camera.radius = 50\ndisc.outer = 77").unwrap();
    let mut live = old.clone();
    live.camera.radius = 12.0;
    live.adopt_changes(&old, &new);
    assert_eq!((live.camera.radius, live.disc.outer), (12.0, 77.0));
}

proptest! {
    #![proptest_config(seeded_cases())]

    #[test]
    fn any_value_is_read_or_refused_with_its_place(key in 0..keys().count(), value in "[-0-9a-fnu.,\"'\\\\\\[\\]{}=# “é\n]{0,9}") {
        let name = keys().nth(key).unwrap().name;
        if let Err(error) = parse(&format!("{name} = {value}")) {
            prop_assert!(error.to_string().starts_with("show/my.toml, line "), "{error}");
        }
        if let Err(error) = Settings::load(None, &[format!("{name}={value}")]) {
            prop_assert!(error.to_string().starts_with("--set "), "{error}");
        }
    }

    #[test]
    fn any_windows_path_reads_as_typed(path in r"C:(\\[a-tA-Z0-9é'#][a-z .]{0,3}[a-z]){1,4}") {
        let settings = parse(&format!("sky = {{ map = \"{path}\" }}")).unwrap();
        prop_assert_eq!(settings.sky.map, Source::File(path.into()));
    }

    #[test]
    fn what_is_saved_loads_again(
        text in prop::sample::select(vec![
            "", commented_file().leak(), files_of_version_1()[1].clone().leak(), "scene.preset = 'beads'", "hole = { mass = 5 }\n'hole.spin' = 0.1",
            "objects = [{ position = [9, 0, 0], size = 1, orbit = true }]",
            "[[objects]]\nposition = [9, 0, 0]\nsize = 1\nmesh = 'a.obj'\n[disc]",
        ]),
        sets in prop::sample::select(vec![
            "hole.spin=0", "hole.spin=0.9 lens.model=weak-field", "hole.mass=m87 tour.language=es",
            "objects=[{position=[0,0,8],size=0.5},{position=[0,5,0],size=1,colour=[1,0,0]}]",
            "objects=[{position=[0,0,8],size=0.5},{position=[0,5,0],size=1,velocity=[0.1,0,0]}]",
        ]),
        radius in 4.0..1000.0f64,
    ) {
        let (_folder, path) = file(text);
        let settings = with(&format!("{sets} camera.radius={radius}")).unwrap();
        settings.save(&path).unwrap();
        prop_assert_eq!(Settings::load(Some(&path), &[]).unwrap(), settings);
    }
}

#[test]
fn a_look_is_one_word_and_other_keys_adjust_it_in_any_order() {
    let m87 = with("scene.look=m87").unwrap();
    assert!(m87.hole.mass == Mass::M87 && m87.flow.enabled && m87.jet.enabled && !m87.disc.enabled);
    assert_eq!(parse("scene.look = 'm87'").unwrap(), m87);
    assert_eq!(with("scene.look=m87 scene.look=golden").unwrap(), Settings::default());

    let adjusted = with("jet.speed=0.9 scene.look=m87 hole.spin=0.1").unwrap();
    assert_eq!((adjusted.jet.speed, adjusted.hole.spin, adjusted.jet.enabled), (0.9, 0.1, true));
    assert_eq!(parse("jet.speed = 0.9\nscene.look = 'm87'\nhole.spin = 0.1").unwrap(), adjusted);
    assert_eq!(with("scene.look=sgr-a scene.preset=beads").unwrap().spin(), 0.9);
}

#[test]
fn a_short_file_can_switch_off_a_part_of_its_look() {
    let settings = parse("scene.look = 'm87'\njet.enabled = false\ndisc.enabled = true").unwrap();
    assert!(settings.flow.enabled && !settings.jet.enabled && settings.disc.enabled);
}

#[test]
fn a_saved_look_loads_as_it_was_however_it_has_been_adjusted() {
    for sets in ["scene.look=m87", "scene.look=sgr-a flow.scale=9", "scene.look=m87 jet.enabled=false"] {
        for text in
            ["", &commented_file(), &every_key_written(), &files_of_version_1()[1], "scene.look = 'sgr-a'"]
        {
            let ((_folder, path), settings) = (file(text), with(sets).unwrap());
            settings.save(&path).unwrap();
            let loaded = Settings::load(Some(&path), &[]).unwrap();
            assert_eq!(loaded, settings, "{sets}");
        }
    }
}

#[test]
fn no_message_repeats_the_token() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml");
    let from_files = [
        "token = hunter2",
        "token = 'hunter2 2'",
        "token = ['hunter2']",
        "token = \"hunter2",
        "tokn = 'hunter2'",
    ]
    .map(|line| {
        std::fs::write(&path, format!("[remote]\n{line}")).unwrap();
        Settings::load(Some(&path), &[])
    });
    let from_sets = ["remote.token=hunter2 é", "remote.token='hunter2", "remot.token=hunter2"]
        .map(|set| Settings::load(None, &[set.into()]));
    for error in from_files.into_iter().chain(from_sets).map(|loaded| format!("{:#}", loaded.unwrap_err())) {
        assert!(error.contains("token") && !error.contains("hunter2"), "{error}");
    }
    let settings = Settings::load(None, &["remote.token=12345".into()]).unwrap();
    assert!(settings.remote.token.reveal() == "12345" && !format!("{settings:?}").contains("12345"));
}

#[test]
fn a_mistyped_token_is_not_repeated() {
    for set in ["remote.token:sesame", "remote.token sesame", "remote.tokn=sesame"] {
        let error = Settings::load(None, &[set.to_owned()]).unwrap_err().to_string();
        assert!(error.contains("remote.token=VALUE") && !error.contains("sesame"), "{error}");
    }
}

#[test]
fn an_earlier_releases_copy_of_a_tour_is_pointed_out() {
    for commit in ["9ff4ea6", "c4688fd"] {
        let settings =
            Settings::load(Some(&crate::tests::data(&format!("init/{commit}/kerrscope.toml"))), &[]).unwrap();
        assert!(settings.notices().concat().contains("tour.toml is an earlier release's tour"));
    }
}

#[test]
fn saving_leaves_the_operators_own_comments_and_writes_no_key_twice() {
    let own =
        "version = 2\n[camera]\n# radius = 12\n# radius = 33.0 # usual\n[disc]\n# [jet]\n# enabled = true\n";
    let quoted = commented_file().replace("version = 2\n", "version = 2\n'sound.mute' = false\n");
    let settings = with("camera.radius=50 disc.enabled=false sound.mute=true").unwrap();
    for (text, kept) in [(own, &own.lines().collect::<Vec<_>>()[..]), (&quoted, &["# mute = false"])] {
        let (_folder, path) = file(text);
        settings.save(&path).unwrap();
        let saved = fs::read_to_string(&path).unwrap();
        assert!(kept.iter().all(|line| saved.lines().any(|saved| saved == *line)), "{saved}");
        assert_eq!(Settings::load(Some(&path), &[]).unwrap(), settings);
    }
}
