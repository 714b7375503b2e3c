//! Reading edited settings, tours, captions and fonts while the show runs, off the frame thread.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;

use super::expected_texts::expected_texts;
use super::output::affordable_sky;
use crate::exhibit::{CAPTION_FOLDER, Captions, Narration, Tour};
use crate::files::FileWatcher;
use crate::gpu::Gpu;
use crate::grid::BakedGrids;
use crate::objects::MeshCache;
use crate::render::{SkyAssets, WarpMesh};
use crate::settings::{Settings, SettingsChange, Source};
use crate::ui::{font_folder, load_font_folder, open_fonts_for};

/// How often the files' metadata is read. Two looks fit in the second within which an edit should show.
const LOOK_EVERY: Duration = Duration::from_millis(250);

/// The large files that an edit names, where they are not those in use.
#[derive(Default)]
pub struct LoadedFiles {
    pub sky: Option<SkyAssets>,
    pub baked_grids: Option<BakedGrids>,
    /// The mesh that it names, changed or not. It is small.
    pub warp: Option<Arc<WarpMesh>>,
}

/// How far the latest edit has got.
#[derive(Default)]
enum Progress {
    #[default]
    NoEdit,
    /// The settings are read. Loading their files needs a device, to know its limits.
    Read(Settings),
    Loading(Settings, Receiver<Result<LoadedFiles>>),
    /// It has been handed to the world, which may refuse it.
    Offered(Settings, LoadedFiles),
}

/// The frame thread's handle to the watching thread.
pub struct Reloader {
    edits: Receiver<Result<Settings>>,
    /// The settings on disk as they were last accepted.
    accepted: Settings,
    progress: Progress,
    /// The watching thread ends when this is dropped.
    _alive: Arc<()>,
}

impl Reloader {
    /// Watches the files that gave `loaded`.
    pub fn start(loaded: &Settings, config: Option<PathBuf>, sets: Vec<String>) -> Result<Self> {
        let ((edit, edits), alive) = (channel(), Arc::new(()));
        let (wanted, mut watcher) = (Arc::downgrade(&alive), FileWatcher::default());
        watcher.watch(watched_paths(config.as_deref(), loaded));
        let (fonts, mut font_watcher) = (font_folder(config.as_deref()), FileWatcher::default());
        font_watcher.watch([fonts.clone()]);
        thread::Builder::new().name("settings watch".into()).spawn(move || {
            while wanted.strong_count() > 0 {
                thread::sleep(LOOK_EVERY);
                if font_watcher.was_edited(Instant::now()) {
                    load_font_folder(&fonts).iter().for_each(|fault| tracing::warn!("{fault}"));
                }
                if watcher.was_edited(Instant::now()) {
                    let settings = Settings::load(config.as_deref(), &sets);
                    if let Ok(settings) = &settings {
                        watcher.watch(watched_paths(config.as_deref(), settings));
                    }
                    let _ = edit.send(settings);
                }
            }
        })?;
        Ok(Self { edits, accepted: loaded.clone(), progress: Progress::NoEdit, _alive: alive })
    }

    /// An edit whose files are all loaded, or what is wrong with it, once. This never waits.
    pub fn poll(&mut self, device: Option<(&Arc<Gpu>, &MeshCache)>) -> Option<Result<SettingsChange>> {
        self.advance(device).transpose()
    }

    fn advance(&mut self, device: Option<(&Arc<Gpu>, &MeshCache)>) -> Result<Option<SettingsChange>> {
        let mut progress = std::mem::take(&mut self.progress);
        if let Ok(edit) = self.edits.try_recv() {
            progress = Progress::Read(edit?);
        }
        self.progress = match (progress, device) {
            (Progress::Read(new), Some((gpu, meshes))) => {
                let loading = start_loading(&self.accepted, new.clone(), gpu, meshes)?;
                Progress::Loading(new, loading)
            }
            (Progress::Loading(new, loading), _) => match loading.try_recv() {
                Ok(files) => {
                    self.progress = Progress::Offered(new.clone(), files?);
                    return Ok(Some(SettingsChange { old: self.accepted.clone(), new }));
                }
                Err(_) => Progress::Loading(new, loading),
            },
            // It was not accepted in the step that it was offered to.
            (Progress::Offered(..), _) => Progress::NoEdit,
            (waiting, _) => waiting,
        };
        Ok(None)
    }

    /// Notes that the edit from the last [`Self::poll`] is in use, and gives the files that came with it.
    pub fn accept(&mut self) -> LoadedFiles {
        let Progress::Offered(settings, files) = std::mem::take(&mut self.progress) else {
            return LoadedFiles::default();
        };
        settings.notices().iter().for_each(|notice| tracing::warn!("{notice}"));
        tracing::info!("the edited settings are in use");
        self.accepted = settings;
        files
    }
}

/// The settings file, the warp mesh, the folders of recordings, and the tour's file with the folder of captions beside it.
fn watched_paths(config: Option<&Path>, settings: &Settings) -> Vec<PathBuf> {
    let mut paths =
        Vec::from_iter(config.map(Path::to_owned).into_iter().chain(Narration::folders(settings)));
    paths.extend(settings.audience.warp_file().map(Path::to_owned));
    if let Source::File(tour) = &settings.tour.file {
        paths.extend([tour.clone(), tour.with_file_name(CAPTION_FOLDER)]);
    }
    paths
}

fn start_loading(
    old: &Settings,
    new: Settings,
    gpu: &Arc<Gpu>,
    meshes: &MeshCache,
) -> Result<Receiver<Result<LoadedFiles>>> {
    let (meshes, gpu_for_sky) = (meshes.clone(), SkyAssets::differ(old, &new).then(|| gpu.clone()));
    let has_new_grids = new.quality.baked_grids != old.quality.baked_grids;
    let load = move || {
        meshes.load(&new)?;
        // The world reads these for itself, and says what is wrong with them.
        if let (Ok(captions), Ok(tour)) = (Captions::load(&new), Tour::load(&new)) {
            open_fonts_for(expected_texts(&new, &captions, &tour));
        }
        Ok(LoadedFiles {
            sky: gpu_for_sky.map(|gpu| affordable_sky(&new, &gpu)).transpose()?,
            warp: new.audience.warp_file().map(WarpMesh::load).transpose()?.map(Arc::new),
            baked_grids: has_new_grids.then(|| BakedGrids::read(&new.quality.baked_grids)),
        })
    };
    let (deliver, delivery) = channel();
    thread::Builder::new().name("loading".into()).spawn(move || _ = deliver.send(load()))?;
    Ok(delivery)
}
