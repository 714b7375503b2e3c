//! The background worker that traces grids ahead of the flight, and the bounded cache that it fills.

use std::collections::HashMap;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread::{self, JoinHandle};

use anyhow::Result;
use thread_priority::{ThreadPriority, set_current_thread_priority};

use super::{Blend, Grid, Node, bake};
use crate::settings::Source;
use crate::spacetime::{Reach, Station};

/// Grids kept for a flight that turns back: about half a megabyte each.
const CAPACITY: usize = 96;
/// The most grids that one request may keep from eviction.
const MOST_WANTED: usize = 64;

type Key = (Node, Reach);

#[derive(Default)]
struct Orders {
    /// Most urgent last.
    queue: Vec<Key>,
    closed: bool,
}

struct Entry {
    grid: Arc<Grid>,
    wanted_at: u64,
}

/// The grids of a baked file.
pub struct Stock(HashMap<Key, Arc<Grid>>);

impl Stock {
    /// A file that cannot be used gives a warning and no grids, so that they are traced.
    pub fn read(source: &Source) -> Self {
        let grids = if let Source::File(path) = source { bake::load(path) } else { Ok(Vec::new()) };
        let grids = grids.inspect_err(|error| tracing::warn!("{error:#}; tracing its grids again"));
        Self(grids.into_iter().flatten().map(|(key, grid)| (key, Arc::new(grid))).collect())
    }
}

/// The frame thread's end. Only [`Supply::wait_for`] waits for the worker.
pub struct Supply {
    orders: Arc<(Mutex<Orders>, Condvar)>,
    deliveries: Receiver<(Key, Grid)>,
    worker: Option<JoinHandle<()>>,
    cache: HashMap<Key, Entry>,
    baked: HashMap<Key, Arc<Grid>>,
    clock: u64,
    traced: u64,
}

impl Supply {
    /// A supply for a live display. Its threads run at low priority and leave a core to the frame thread.
    pub fn in_background() -> Result<Self> {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let pool = rayon::ThreadPoolBuilder::new().num_threads((cores - 1).clamp(1, 8));
        // A system that refuses a lower priority still traces.
        Self::new(pool.start_handler(|_| drop(set_current_thread_priority(ThreadPriority::Min))))
    }

    /// A supply that uses every core, for work that waits for its grids.
    pub fn in_foreground() -> Result<Self> {
        Self::new(rayon::ThreadPoolBuilder::new())
    }

    fn new(pool: rayon::ThreadPoolBuilder) -> Result<Self> {
        let pool = pool.thread_name(|index| format!("tracer {index}")).build()?;
        let (orders, (deliver, deliveries)) = (Arc::<(Mutex<Orders>, Condvar)>::default(), channel());
        let shared = orders.clone();
        let worker =
            thread::Builder::new().name("grids".into()).spawn(move || work(&shared, &pool, &deliver))?;
        let (cache, baked) = Default::default();
        Ok(Self { orders, deliveries, worker: Some(worker), cache, baked, clock: 0, traced: 0 })
    }

    /// Keeps baked grids beside the cache, in place of any earlier ones.
    pub fn stock(&mut self, Stock(grids): Stock) {
        self.baked = grids;
    }

    /// Whether the worker still traces.
    pub fn is_alive(&self) -> bool {
        self.worker.as_ref().is_some_and(|worker| !worker.is_finished())
    }

    /// Takes in finished grids and asks for those of `stations`, most urgent first, dropping earlier requests.
    pub fn want(&mut self, stations: impl IntoIterator<Item = (Station, Reach)>) {
        self.clock += 1;
        // Holding the orders keeps the worker from finishing a grid that we would then ask for again.
        let shared = self.orders.clone();
        let mut orders = shared.0.lock().unwrap_or_else(PoisonError::into_inner);
        while let Ok(delivery) = self.deliveries.try_recv() {
            self.accept(delivery);
        }
        let mut keys: Vec<Key> = Vec::new();
        for key in stations
            .into_iter()
            .flat_map(|(station, reach)| Blend::at(station).nodes().map(move |n| (n, reach)))
        {
            if keys.len() < MOST_WANTED && !keys.contains(&key) && !self.baked.contains_key(&key) {
                keys.push(key);
            }
        }
        keys.retain(|key| self.cache.get_mut(key).map(|entry| entry.wanted_at = self.clock).is_none());
        keys.reverse();
        orders.queue = keys;
        if !orders.queue.is_empty() {
            shared.1.notify_one();
        }
        drop(orders);

        while self.cache.len() > CAPACITY {
            let stalest = self.cache.iter().min_by_key(|(_, entry)| entry.wanted_at).map(|(key, _)| *key);
            stalest.map(|key| self.cache.remove(&key));
        }
    }

    /// Blocks until a frame can be drawn at `station`.
    pub fn wait_for(&mut self, station: Station, reach: Reach) -> Result<()> {
        self.want([(station, reach)]);
        while !self.is_ready(station, reach) {
            let delivery = self.deliveries.recv()?;
            self.accept(delivery);
        }
        Ok(())
    }

    pub fn is_ready(&self, station: Station, reach: Reach) -> bool {
        Blend::at(station).nodes().all(|node| self.get(node, reach).is_some())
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
        self.cache.insert(key, Entry { grid: Arc::new(grid), wanted_at: self.clock - 1 });
    }
}

fn work((orders, wake): &(Mutex<Orders>, Condvar), pool: &rayon::ThreadPool, deliver: &Sender<(Key, Grid)>) {
    let mut finished: Option<(Key, Grid)> = None;
    loop {
        let mut orders = orders.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((key, grid)) = finished.take() {
            orders.queue.retain(|&queued| queued != key);
            orders.closed |= deliver.send((key, grid)).is_err();
        }
        let waiting = |orders: &mut Orders| orders.queue.is_empty() && !orders.closed;
        orders = wake.wait_while(orders, waiting).unwrap_or_else(PoisonError::into_inner);
        let Some((node, reach)) = orders.queue.pop().filter(|_| !orders.closed) else { return };
        drop(orders);
        finished = Some(((node, reach), pool.install(|| Grid::trace(node.station(), reach))));
    }
}

impl Drop for Supply {
    fn drop(&mut self) {
        self.orders.0.lock().unwrap_or_else(PoisonError::into_inner).closed = true;
        self.orders.1.notify_one();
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
        let mut supply = Supply::in_foreground().unwrap();
        for step in 0..70 {
            supply.wait_for(at(4.0 * 1.08f64.powi(step)), Reach::SkyOnly).unwrap();
            supply.want([(at(4.0), Reach::SkyOnly)]);
            assert!(supply.cache.len() <= CAPACITY && supply.is_ready(at(4.0), Reach::SkyOnly));
        }
        assert_eq!(supply.traced(), 140);
    }

    #[test]
    fn a_new_request_drops_the_stale_ones() {
        let mut supply = Supply::in_background().unwrap();
        supply.want((10..40).map(|r| (at(r.into()), Reach::Disc(20))));
        supply.wait_for(at(500.0), Reach::SkyOnly).unwrap();
        assert!(supply.orders.0.lock().unwrap().queue.is_empty());
        assert!(!supply.is_ready(at(39.0), Reach::Disc(20)));
    }
}
