//! The background worker that traces grids ahead of the flight, and the bounded cache that it fills.

use std::collections::HashMap;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread::{self, JoinHandle};

use anyhow::Result;
use thread_priority::{ThreadPriority, set_current_thread_priority};

use super::{Grid, GridWeights, Node, bake};
use crate::files::Source;
use crate::mutex::lock;
use crate::spacetime::{Reach, Station};

/// How many grids are kept, at about half a megabyte each. More saves tracing when a flight turns back.
const CAPACITY: usize = 96;
/// The most grids that one request may keep from eviction.
const MOST_WANTED: usize = 64;

type Key = (Node, Reach);

/// What the worker is to trace.
#[derive(Default)]
struct Requests {
    /// Most urgent last.
    queue: Vec<Key>,
    closed: bool,
}

struct Entry {
    grid: Arc<Grid>,
    /// The number of the last request for it. The grid with the lowest is evicted first.
    wanted_at: u64,
}

/// The grids of a baked file.
pub struct BakedGrids(HashMap<Key, Arc<Grid>>);

impl BakedGrids {
    /// A file that cannot be used gives a warning and no grids, so that they are traced.
    pub fn read(source: &Source) -> Self {
        let grids = if let Source::File(path) = source { bake::load(path) } else { Ok(Vec::new()) };
        let grids = grids.inspect_err(|error| tracing::warn!("{error:#}; tracing its grids again"));
        Self(grids.into_iter().flatten().map(|(key, grid)| (key, Arc::new(grid))).collect())
    }
}

/// Traced grids, and the handle to the worker that traces more. Only [`GridCache::wait_for`] waits for it.
pub struct GridCache {
    requests: Arc<(Mutex<Requests>, Condvar)>,
    results: Receiver<(Key, Grid)>,
    worker: Option<JoinHandle<()>>,
    cache: HashMap<Key, Entry>,
    baked: HashMap<Key, Arc<Grid>>,
    request_count: u64,
    traced: u64,
}

impl GridCache {
    /// A cache for a live display. Its threads run at low priority and leave a core to the frame thread.
    pub fn in_background() -> Result<Self> {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let pool = rayon::ThreadPoolBuilder::new().num_threads((cores - 1).clamp(1, 8));
        // A system that refuses a lower priority still traces.
        Self::new(pool.start_handler(|_| drop(set_current_thread_priority(ThreadPriority::Min))))
    }

    /// A cache that uses every core, for work that waits for its grids.
    pub fn in_foreground() -> Result<Self> {
        Self::new(rayon::ThreadPoolBuilder::new())
    }

    fn new(pool: rayon::ThreadPoolBuilder) -> Result<Self> {
        let pool = pool.thread_name(|index| format!("tracer {index}")).build()?;
        let (requests, (sender, results)) = (Arc::<(Mutex<Requests>, Condvar)>::default(), channel());
        let shared = requests.clone();
        let worker =
            thread::Builder::new().name("grids".into()).spawn(move || work(&shared, &pool, &sender))?;
        let (cache, baked) = Default::default();
        Ok(Self { requests, results, worker: Some(worker), cache, baked, request_count: 0, traced: 0 })
    }

    /// Keeps baked grids beside the cache, in place of any earlier ones.
    pub fn add_baked(&mut self, BakedGrids(grids): BakedGrids) {
        self.baked = grids;
    }

    /// Whether the worker still traces.
    pub fn is_alive(&self) -> bool {
        self.worker.as_ref().is_some_and(|worker| !worker.is_finished())
    }

    /// Takes in finished grids and asks for those of `stations`, most urgent first, dropping earlier
    /// requests.
    pub fn want(&mut self, stations: impl IntoIterator<Item = (Station, Reach)>) {
        self.request_count += 1;
        // Holding the lock keeps the worker from finishing a grid that we would then ask for again.
        let shared = self.requests.clone();
        let mut requests = lock(&shared.0);
        while let Ok(result) = self.results.try_recv() {
            self.accept(result);
        }
        let mut keys: Vec<Key> = Vec::new();
        for key in stations
            .into_iter()
            .flat_map(|(station, reach)| GridWeights::at(station).nodes().map(move |n| (n, reach)))
        {
            if keys.len() < MOST_WANTED && !keys.contains(&key) && !self.baked.contains_key(&key) {
                keys.push(key);
            }
        }
        // Marks the cached grids as wanted, and keeps the keys of the others.
        keys.retain(|key| {
            self.cache.get_mut(key).map(|entry| entry.wanted_at = self.request_count).is_none()
        });
        keys.reverse();
        requests.queue = keys;
        if !requests.queue.is_empty() {
            shared.1.notify_one();
        }
        drop(requests);

        while self.cache.len() > CAPACITY {
            let stalest = self.cache.iter().min_by_key(|(_, entry)| entry.wanted_at).map(|(key, _)| *key);
            stalest.map(|key| self.cache.remove(&key));
        }
    }

    /// Blocks until a frame can be drawn at `station`.
    pub fn wait_for(&mut self, station: Station, reach: Reach) -> Result<()> {
        self.want([(station, reach)]);
        while !self.is_ready(station, reach) {
            let result = self.results.recv()?;
            self.accept(result);
        }
        Ok(())
    }

    pub fn is_ready(&self, station: Station, reach: Reach) -> bool {
        GridWeights::at(station).nodes().all(|node| self.get(node, reach).is_some())
    }

    pub fn get(&self, node: Node, reach: Reach) -> Option<&Arc<Grid>> {
        self.cache.get(&(node, reach)).map(|entry| &entry.grid).or_else(|| self.baked.get(&(node, reach)))
    }

    /// How many grids the worker has delivered.
    pub fn traced(&self) -> u64 {
        self.traced
    }

    /// The bytes of the cached grids.
    pub fn cached_bytes(&self) -> usize {
        self.cache.values().map(|entry| entry.grid.bytes()).sum()
    }

    fn accept(&mut self, (key, grid): (Key, Grid)) {
        self.traced += 1;
        self.cache.insert(key, Entry { grid: Arc::new(grid), wanted_at: self.request_count - 1 });
    }
}

fn work(
    (requests, wake): &(Mutex<Requests>, Condvar),
    pool: &rayon::ThreadPool,
    sender: &Sender<(Key, Grid)>,
) {
    let mut finished: Option<(Key, Grid)> = None;
    loop {
        let mut requests = lock(requests);
        if let Some((key, grid)) = finished.take() {
            requests.queue.retain(|&queued| queued != key);
            requests.closed |= sender.send((key, grid)).is_err();
        }
        let waiting = |requests: &mut Requests| requests.queue.is_empty() && !requests.closed;
        requests = wake.wait_while(requests, waiting).unwrap_or_else(PoisonError::into_inner);
        let Some((node, reach)) = requests.queue.pop().filter(|_| !requests.closed) else { return };
        drop(requests);
        finished = Some(((node, reach), pool.install(|| Grid::trace(node.station(), reach))));
    }
}

impl Drop for GridCache {
    fn drop(&mut self) {
        lock(&self.requests.0).closed = true;
        self.requests.1.notify_one();
        self.worker.take().map(JoinHandle::join);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(radius: f64) -> Station {
        Station { spin: 0.0, radius, inclination: std::f64::consts::FRAC_PI_2 }
    }

    #[test]
    fn the_cache_stays_bounded_and_keeps_what_is_wanted() {
        let mut grids = GridCache::in_foreground().unwrap();
        for step in 0..70 {
            grids.wait_for(at(5.0 * 1.08f64.powi(step)), Reach::SkyOnly).unwrap();
            grids.want([(at(5.0), Reach::SkyOnly)]);
            assert!(grids.cache.len() <= CAPACITY && grids.is_ready(at(5.0), Reach::SkyOnly));
        }
        assert_eq!(grids.traced(), 140);
    }

    #[test]
    fn a_new_request_drops_the_stale_ones() {
        let mut grids = GridCache::in_background().unwrap();
        grids.want((10..40).map(|r| (at(r.into()), Reach::Disc(20))));
        grids.wait_for(at(500.0), Reach::SkyOnly).unwrap();
        assert!(grids.requests.0.lock().unwrap().queue.is_empty());
        assert!(!grids.is_ready(at(39.0), Reach::Disc(20)));
    }
}
