//! A device's pipelines: a bounded store, and the threads that compile for it ahead of need.

use std::collections::{HashMap, HashSet, VecDeque};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

use anyhow::Result;

use super::{Gpu, Pipeline, PipelineRecipe};
use crate::mutex::lock;

/// How many pipelines are stored besides the kept ones. A frame and the one that stands in for it need fewer together.
pub const MOST_SPARE_PIPELINES: usize = 176;
/// Half the cores compile, and at most this many, so that frames and grids have the rest.
const MOST_THREADS: usize = 4;

pub struct Pipelines {
    shared: Arc<Shared>,
    /// Started when there is first work for them.
    threads: Mutex<Vec<JoinHandle<()>>>,
}

struct Shared {
    gpu: Arc<Gpu>,
    state: Mutex<State>,
    /// Signals new work, a finished pipeline, and the end.
    changed: Condvar,
}

#[derive(Default)]
struct State {
    made: HashMap<PipelineRecipe, Made>,
    compiling: HashSet<PipelineRecipe>,
    /// What the threads compile first, and what they go on with.
    urgent: VecDeque<PipelineRecipe>,
    later: VecDeque<PipelineRecipe>,
    kept: HashSet<PipelineRecipe>,
    /// Counts uses, to tell which pipeline was used longest ago.
    clock: u64,
    waits: u64,
    is_closing: bool,
}

struct Made {
    /// None if the driver refused it. Whoever then asks for it tries again, and gets the error.
    pipeline: Option<Arc<Pipeline>>,
    used_at: u64,
}

impl Pipelines {
    pub fn new(gpu: &Arc<Gpu>) -> Self {
        let (state, changed, threads) = Default::default();
        Self { shared: Arc::new(Shared { gpu: gpu.clone(), state, changed }), threads }
    }

    /// The pipeline, after a wait for the compiler unless it is ready.
    pub fn get(&self, recipe: &PipelineRecipe) -> Result<Arc<Pipeline>> {
        let mut state = lock(&self.shared.state);
        if let Some(pipeline) = state.touch(recipe).and_then(|made| made.pipeline.clone()) {
            return Ok(pipeline);
        }
        state.waits += 1;
        while state.compiling.contains(recipe) {
            state = self.shared.wait(state);
        }
        match state.touch(recipe).and_then(|made| made.pipeline.clone()) {
            Some(pipeline) => Ok(pipeline),
            None => self.shared.compile(state, recipe),
        }
    }

    /// Whether none of these needs a wait. Asking counts as a use.
    pub fn are_ready(&self, recipes: &[PipelineRecipe]) -> bool {
        let mut state = lock(&self.shared.state);
        recipes.iter().filter(|recipe| state.touch(recipe).is_none()).count() == 0
    }

    /// Compiles these in the background before any others, in place of those that were last given here.
    pub fn compile_next(&self, recipes: &[PipelineRecipe]) -> Result<()> {
        lock(&self.shared.state).urgent = recipes.iter().cloned().collect();
        self.wake_threads()
    }

    /// Compiles these on several threads, and waits for them.
    pub fn compile_now(&self, recipes: &[PipelineRecipe], after_each: impl Fn()) -> Result<()> {
        self.compile_next(recipes)?;
        recipes.iter().rev().try_for_each(|recipe| self.get(recipe).map(|_| after_each()))
    }

    /// Compiles these in the background, in order, and never drops them.
    pub fn keep(&self, recipes: impl IntoIterator<Item = PipelineRecipe>) -> Result<()> {
        {
            let State { kept, later, .. } = &mut *lock(&self.shared.state);
            later.extend(recipes.into_iter().filter(|recipe| kept.insert(recipe.clone())));
        }
        self.wake_threads()
    }

    /// How often [`Self::get`] has had to wait.
    pub fn waits(&self) -> u64 {
        lock(&self.shared.state).waits
    }

    fn wake_threads(&self) -> Result<()> {
        let mut threads = lock(&self.threads);
        if threads.is_empty() {
            for _ in 0..(thread::available_parallelism()?.get() / 2).clamp(1, MOST_THREADS) {
                let shared = self.shared.clone();
                threads.push(thread::Builder::new().name("pipelines".into()).spawn(move || shared.work())?);
            }
        }
        self.shared.changed.notify_all();
        Ok(())
    }
}

impl Drop for Pipelines {
    /// A driver can crash if the process ends while it compiles, so this waits for the threads.
    fn drop(&mut self) {
        lock(&self.shared.state).is_closing = true;
        self.shared.changed.notify_all();
        lock(&self.threads).drain(..).for_each(|thread| _ = thread.join());
    }
}

impl Shared {
    fn wait<'a>(&self, state: MutexGuard<'a, State>) -> MutexGuard<'a, State> {
        self.changed.wait(state).unwrap_or_else(PoisonError::into_inner)
    }

    fn work(&self) {
        let mut has_compiled = false;
        loop {
            let mut state = lock(&self.state);
            if state.is_closing {
                return;
            }
            if let Some(recipe) = state.next_to_compile() {
                has_compiled |= self.compile(state, &recipe).is_ok();
            } else if std::mem::take(&mut has_compiled) && state.compiling.is_empty() {
                // An exhibit is usually switched off at the wall, so saving cannot wait for its end.
                drop(state);
                self.gpu.driver_cache.save(&self.gpu.device);
            } else {
                drop(self.wait(state));
            }
        }
    }

    /// Compiles and stores a pipeline, with the state unlocked meanwhile.
    fn compile(&self, mut state: MutexGuard<State>, recipe: &PipelineRecipe) -> Result<Arc<Pipeline>> {
        state.compiling.insert(recipe.clone());
        drop(state);
        let pipeline = Pipeline::compile(&self.gpu, recipe);
        let mut state = lock(&self.state);
        state.compiling.remove(recipe);
        let made = Made { pipeline: pipeline.as_ref().ok().cloned(), used_at: state.clock };
        state.made.insert(recipe.clone(), made);
        let surplus = state.take_surplus();
        drop((state, surplus));
        self.changed.notify_all();
        pipeline
    }
}

impl State {
    fn touch(&mut self, recipe: &PipelineRecipe) -> Option<&Made> {
        self.clock += 1;
        let made = self.made.get_mut(recipe)?;
        made.used_at = self.clock;
        Some(made)
    }

    fn next_to_compile(&mut self) -> Option<PipelineRecipe> {
        std::iter::from_fn(|| self.urgent.pop_front().or_else(|| self.later.pop_front()))
            .find(|recipe| !self.made.contains_key(recipe) && !self.compiling.contains(recipe))
    }

    /// Removes the spare pipeline that was used longest ago, if there are too many.
    fn take_surplus(&mut self) -> Option<Made> {
        let spare = Vec::from_iter(self.made.iter().filter(|(recipe, _)| !self.kept.contains(recipe)));
        let (oldest, _) = spare.iter().min_by_key(|(_, made)| made.used_at)?;
        let oldest = (spare.len() > MOST_SPARE_PIPELINES).then(|| (*oldest).clone())?;
        self.made.remove(&oldest)
    }
}

#[cfg(test)]
impl Pipelines {
    /// A moment, for [`Self::used_since`].
    pub fn clock(&self) -> u64 {
        lock(&self.shared.state).clock
    }

    pub fn used_since(&self, clock: u64) -> Vec<PipelineRecipe> {
        let state = lock(&self.shared.state);
        state.made.iter().filter(|(_, made)| made.used_at > clock).map(|(recipe, _)| recipe.clone()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shader;

    #[test]
    fn the_store_drops_the_pipeline_used_longest_ago_and_never_a_kept_one() {
        let pipelines = Pipelines::new(&Gpu::headless().unwrap());
        // The stage has no constants, so each number gives another recipe that is quick to compile.
        let numbered =
            |number: usize| [PipelineRecipe::specialised(shader!("accumulate.comp"), &[number as u32])];
        pipelines.keep(numbered(0)).unwrap();
        pipelines.compile_now(&[0, 1, 2].map(numbered).concat(), || ()).unwrap();
        for number in 3..2 * MOST_SPARE_PIPELINES {
            assert!(pipelines.are_ready(&numbered(1)) && !pipelines.are_ready(&numbered(number)));
            pipelines.get(&numbered(number)[0]).unwrap();
        }
        assert!(pipelines.are_ready(&numbered(0)) && !pipelines.are_ready(&numbered(2)));
        assert_eq!(lock(&pipelines.shared.state).made.len(), MOST_SPARE_PIPELINES + 1);
    }
}
