//! Reading edited settings, tours, captions and fonts while the show runs, off the frame thread.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};

use super::expected_texts::expected_texts;
use super::output::affordable_sky;
use crate::app::Pictures;
use crate::app::show::Story;
use crate::exhibit::{CAPTION_FOLDER, Narration, Tour};
use crate::files::FileWatcher;
use crate::gpu::Gpu;
use crate::grid::BakedGrids;
use crate::objects::MeshCache;
use crate::render::{SkyAssets, WarpMesh};
use crate::settings::{Settings, SettingsChange, Source};
use crate::ui::{font_folder, load_font_folder, open_fonts_for};

/// How often the files' metadata is read. Two looks fit in the second within which an edit should show.
const LOOK_EVERY: Duration = Duration::from_millis(250);

/// An edit on disk, with the files that it names.
pub struct Edit {
    pub change: SettingsChange,
    pub story: Story,
    pub pictures: Pictures,
    /// These two are large, and None where they are those in use.
    pub sky: Option<SkyAssets>,
    pub baked_grids: Option<BakedGrids>,
    pub warp: Option<Arc<WarpMesh>>,
}

/// The frame thread's handle to the watching thread.
pub struct Reloader {
    edits: Receiver<Result<Settings>>,
    /// The settings on disk as they were last taken up.
    pub accepted: Settings,
    /// The latest that have been read. Loading their files needs a device, to know its limits.
    awaiting_device: Option<Settings>,
    loading: Option<JoinHandle<Result<Edit>>>,
    /// The watching thread ends when this is dropped.
    _alive: Arc<()>,
}

impl Reloader {
    /// Watches the files that gave `loaded`.
    pub fn start(loaded: &Settings, config: Option<PathBuf>, sets: Vec<String>) -> Result<Self> {
        let ((edit, edits), alive) = (channel(), Arc::new(()));
        let (keep_running, mut watcher) = (Arc::downgrade(&alive), FileWatcher::default());
        watcher.watch(watched_paths(config.as_deref(), loaded));
        let (fonts, mut font_watcher) = (font_folder(config.as_deref()), FileWatcher::default());
        font_watcher.watch([fonts.clone()]);
        thread::Builder::new().name("settings watch".into()).spawn(move || {
            while keep_running.strong_count() > 0 {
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
        Ok(Self { edits, accepted: loaded.clone(), awaiting_device: None, loading: None, _alive: alive })
    }

    /// An edit whose files are all loaded, or what is wrong with it, once. This never waits.
    pub fn poll(&mut self, device: Option<(&Arc<Gpu>, &MeshCache)>) -> Result<Option<Edit>> {
        if let Ok(settings) = self.edits.try_recv() {
            (self.awaiting_device, self.loading) = (None, None);
            self.awaiting_device = Some(settings?);
        }
        if let Some((gpu, meshes)) = device
            && let Some(new) = self.awaiting_device.take()
        {
            let (change, gpu, meshes) =
                (SettingsChange { old: self.accepted.clone(), new }, gpu.clone(), meshes.clone());
            self.loading = Some(
                thread::Builder::new().name("loading".into()).spawn(move || load(change, &gpu, &meshes))?,
            );
        }
        let Some(loaded) = self.loading.take_if(|loading| loading.is_finished()) else { return Ok(None) };
        loaded.join().map_err(|_| anyhow!("the edited files could not be loaded"))?.map(Some)
    }
}

/// The settings file, the warp mesh, the pictures, the folders of recordings, and the tour with its folder of captions.
fn watched_paths(config: Option<&Path>, settings: &Settings) -> Vec<PathBuf> {
    let mut paths =
        Vec::from_iter(config.map(Path::to_owned).into_iter().chain(Narration::folders(settings)));
    paths.extend(settings.audience.warp_file().map(Path::to_owned));
    paths.extend(Tour::load(settings).iter().flat_map(|tour| Pictures::files(settings, tour)));
    if let Source::File(tour) = &settings.tour.file {
        paths.extend([tour.clone(), tour.with_file_name(CAPTION_FOLDER)]);
    }
    paths
}

fn load(change: SettingsChange, gpu: &Gpu, meshes: &MeshCache) -> Result<Edit> {
    let SettingsChange { old, new } = &change;
    meshes.load(new)?;
    let story = Story::load(new)?;
    open_fonts_for(expected_texts(new, &story.captions, &story.tour));
    let has_new_grids = new.quality.baked_grids != old.quality.baked_grids;
    Ok(Edit {
        pictures: Pictures::load(Pictures::files(new, &story.tour))?,
        story,
        sky: SkyAssets::differ(old, new).then(|| affordable_sky(new, gpu)).transpose()?,
        baked_grids: has_new_grids.then(|| BakedGrids::read(&new.quality.baked_grids)),
        warp: new.audience.warp_file().map(WarpMesh::load).transpose()?.map(Arc::new),
        change,
    })
}
