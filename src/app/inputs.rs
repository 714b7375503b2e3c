//! Every file that the settings lead the program to read or to keep.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::exhibit::{Captions, Narration, Records, Tour};
use crate::files::Inputs;
use crate::objects::Mesh;
use crate::remote::TOKEN_FILE;
use crate::settings::{Settings, keys};
use crate::ui::font_files;

/// All that no output may replace. `config` is the file that `settings` came from.
pub fn inputs(settings: &Settings, config: Option<&Path>) -> Inputs {
    let mut inputs = inputs_without_records(settings, config);
    inputs.add("one of the exhibit's records", record_files(settings));
    inputs
}

/// The same for the records themselves. A tour or a mesh that is broken counts as far as it can be read.
pub fn inputs_without_records(settings: &Settings, config: Option<&Path>) -> Inputs {
    let mut inputs = Inputs::default();
    inputs.add("the program itself", std::env::current_exe());
    inputs.add("the settings file", config);
    for key in keys() {
        key.input_role.into_iter().for_each(|role| inputs.add(role, key.path_in(settings)));
    }
    inputs.add("a file of captions", Captions::files(settings));
    inputs.add("a font", font_files(config));
    let languages = Narration::folders(settings).into_iter().skip(1);
    let recordings = languages.flat_map(|folder| folder.read_dir()).flatten().flatten();
    inputs.add("a recording", recordings.map(|entry| entry.path()));

    let tour = Tour::load(settings).ok();
    inputs.add("a picture of the tour", tour.iter().flat_map(Tour::pictures).map(|timed| timed.item.file));
    let all_settings = tour.iter().flat_map(Tour::chapter_settings).chain([settings]);
    let objects = all_settings.flat_map(|settings| &settings.objects);
    for mesh in BTreeSet::from_iter(objects.filter_map(|object| object.mesh.as_ref())) {
        inputs.add("a mesh", [mesh]);
        inputs.add("a mesh's material, texture or buffer", Mesh::other_files(mesh));
    }
    inputs
}

/// What a live show keeps in the folder of `kiosk.records`.
pub fn record_files(settings: &Settings) -> Vec<PathBuf> {
    let records = Records::new(&settings.kiosk.records);
    let names = Records::FILES.iter().chain([&TOKEN_FILE]);
    names.filter_map(|name| Some(records.folder()?.join(name))).collect()
}
