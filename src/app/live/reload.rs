//! Taking up edited settings, tours and captions while the show runs.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::thread;
use std::time::{Duration, SystemTime};

use anyhow::Result;

use super::easel::Easel;
use super::pacing::afforded_heavens;
use super::world::World;
use crate::exhibit::CAPTION_FOLDER;
use crate::grid::Stock;
use crate::render::Heavens;
use crate::settings::{Settings, Source, Watcher};

const LOOK_EVERY: Duration = Duration::from_millis(250);

/// Says whether an edit's sky, meshes and tables could be loaded, and gives a new sky and new baked grids.
type Loading = Receiver<Result<(Option<Heavens>, Option<Stock>)>>;

/// The frame thread's end of the watch.
pub struct Reloader {
    edits: Receiver<Result<Settings>>,
    /// The files as they were last taken up.
    loaded: Settings,
    /// An edit that has not been taken up, and the loading of its files once that has started.
    waiting: Option<(Settings, Option<Loading>)>,
    /// The watching thread ends once it alone holds this.
    _alive: Arc<()>,
}

impl Reloader {
    /// Watches the files that gave `loaded`.
    pub fn start(loaded: &Settings, config: Option<PathBuf>, sets: Vec<String>) -> Result<Self> {
        let ((edit, edits), alive) = (channel(), Arc::new(()));
        let mut watcher = config.clone().map(|config| Watcher::new(config, sets.clone()));
        let (wanted, mut tour) = (Arc::downgrade(&alive), TourWatcher::new(&loaded.tour.file));
        thread::Builder::new().name("settings watch".into()).spawn(move || {
            while wanted.strong_count() > 0 {
                thread::sleep(LOOK_EVERY);
                let edited = watcher.as_mut().and_then(Watcher::poll);
                let Some(settings) =
                    edited.or_else(|| tour.poll().then(|| Settings::load(config.as_deref(), &sets)))
                else {
                    continue;
                };
                if let Ok(settings) = &settings {
                    tour = TourWatcher::new(&settings.tour.file);
                }
                let _ = edit.send(settings);
            }
        })?;
        Ok(Self { edits, loaded: loaded.clone(), waiting: None, _alive: alive })
    }

    /// Takes up an edit whole or not at all. Returns its sky, if that is a new one.
    pub fn poll(&mut self, world: &mut World, easel: Option<&Easel>) -> Option<Heavens> {
        self.try_poll(world, easel).unwrap_or_else(|error| {
            let fault = format!("{error:#}. The last good settings stay");
            tracing::warn!("{fault}");
            world.console.say(fault.clone());
            (world.console.fault, self.waiting) = (Some(fault), None);
            None
        })
    }

    fn try_poll(&mut self, world: &mut World, easel: Option<&Easel>) -> Result<Option<Heavens>> {
        if let Ok(edit) = self.edits.try_recv() {
            self.waiting = Some((edit?, None));
        }
        let Some((new, loading)) = &mut self.waiting else { return Ok(None) };
        if let (None, Some(easel)) = (&loading, easel) {
            *loading = Some(load(&self.loaded, new.clone(), easel)?);
        }
        let Some(loaded) = loading.as_ref().and_then(|loading| loading.try_recv().ok()) else {
            return Ok(None);
        };
        let (heavens, stock) = loaded?;
        world.show.reload(&self.loaded, new)?;
        if let Some(stock) = stock {
            world.supply.stock(stock);
        }
        new.notices().iter().for_each(|notice| tracing::warn!("{notice}"));
        tracing::info!("the edited settings are in use");
        self.loaded = new.clone();
        (world.console.fault, self.waiting) = (None, None);
        Ok(heavens)
    }
}

fn load(old: &Settings, new: Settings, easel: &Easel) -> Result<Loading> {
    let (deliver, delivery) = channel();
    let (objects, sky_for) =
        (easel.renderer.objects().clone(), Heavens::differ(old, &new).then(|| easel.gpu.clone()));
    let restock = new.quality.baked_grids != old.quality.baked_grids;
    thread::Builder::new().name("loading".into()).spawn(move || {
        let sky = || sky_for.map(|gpu| afforded_heavens(&new, &gpu)).transpose();
        let stock = || restock.then(|| Stock::read(&new.quality.baked_grids));
        let _ = deliver.send(objects.load(&new).and_then(|()| Ok((sky()?, stock()))));
    })?;
    Ok(delivery)
}

/// Notices edits to a tour's file and to the captions in the folder beside it.
struct TourWatcher {
    file: Option<PathBuf>,
    stamps: Vec<(Option<SystemTime>, u64)>,
    changed: bool,
}

impl TourWatcher {
    fn new(source: &Source) -> Self {
        let file = if let Source::File(path) = source { Some(path.clone()) } else { None };
        Self { stamps: file.as_deref().map(stamps).unwrap_or_default(), file, changed: false }
    }

    /// True once for each edit, at the first look that finds the files still again.
    fn poll(&mut self) -> bool {
        let stamps = self.file.as_deref().map(stamps).unwrap_or_default();
        let changed = stamps != self.stamps;
        self.stamps = stamps;
        std::mem::replace(&mut self.changed, changed) && !changed
    }
}

fn stamps(tour: &Path) -> Vec<(Option<SystemTime>, u64)> {
    let captions = tour.with_file_name(CAPTION_FOLDER).read_dir().into_iter().flatten().flatten();
    let files = captions.map(|entry| entry.path()).chain([tour.to_owned()]);
    files.filter_map(|path| path.metadata().ok()).map(|found| (found.modified().ok(), found.len())).collect()
}
