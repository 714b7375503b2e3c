//! The cache that loads a scene's *mesh set*: all its shapes, joined into one mesh.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard};

use anyhow::{Context, Result};

use super::mesh::{check_triangles, share_textures};
use super::{MOST_TRIANGLES, Mesh, Vertex, presets};
use crate::mutex::lock;
use crate::settings::{ScenePreset, Settings};

/// The most triangles that refinement adds to one mesh. More bend more smoothly, and cost time in each frame.
const MOST_ADDED: usize = 30_000;
/// How many mesh sets stay loaded: enough for the scenes of a tour.
const KEPT_SETS: usize = 16;

/// All that a mesh set depends on. Moving, resizing or recolouring an object changes none of it.
#[derive(Clone, PartialEq)]
struct MeshSetKey {
    meshes: Vec<PathBuf>,
    preset: ScenePreset,
}

fn meshes(settings: &Settings) -> impl Iterator<Item = &PathBuf> {
    settings.objects.iter().filter_map(|object| object.mesh.as_ref())
}

impl MeshSetKey {
    fn of(settings: &Settings) -> Self {
        Self { meshes: meshes(settings).cloned().collect(), preset: settings.scene.preset }
    }

    fn matches(&self, settings: &Settings) -> bool {
        self.preset == settings.scene.preset && self.meshes.iter().eq(meshes(settings))
    }

    /// All meshes of the scene as one.
    fn load(&self) -> Result<Mesh> {
        let preset = presets::mesh(self.preset)?;
        let mut count = preset.as_ref().map_or(0, |mesh| mesh.triangles.len());
        // Each file is loaded once, however many objects show it.
        let (mut shapes, mut paths, mut shape_of_body) = (Vec::new(), Vec::new(), Vec::new());
        for path in &self.meshes {
            let shape = paths.iter().position(|&known| known == path).unwrap_or(paths.len());
            if shape == paths.len() {
                shapes.push(Mesh::load(path)?);
                paths.push(path);
            }
            count += shapes[shape].triangles.len();
            check_triangles(count).with_context(|| format!("cannot add the mesh {}", path.display()))?;
            shape_of_body.push(shape);
        }
        shape_of_body.extend(preset.is_some().then_some(shapes.len()));
        shapes.extend(preset);
        let names = || Vec::from_iter(paths.iter().map(|path| path.display().to_string())).join(", ");
        let (textures, is_whole) =
            share_textures(&mut shapes).with_context(|| format!("cannot add the meshes {}", names()))?;
        if !is_whole {
            tracing::warn!(
                "{} are shown without the emissive textures beyond the limit on textures",
                names()
            );
        }

        let mut whole = Mesh { textures, ..Mesh::default() };
        let spare = ((MOST_TRIANGLES - count) / shape_of_body.len().max(1)).min(MOST_ADDED);
        shapes.iter_mut().for_each(|shape| shape.refine(spare));
        for (part, body) in shape_of_body.into_iter().map(|shape| &shapes[shape]).zip(0..) {
            let first = whole.vertices.len() as u32;
            whole.triangles.extend(part.triangles.iter().map(|triangle| triangle.map(|index| first + index)));
            whole.vertices.extend(part.vertices.iter().map(|&vertex| Vertex { body, ..vertex }));
        }
        Ok(whole)
    }
}

/// A shared handle to the mesh sets that have been loaded. Any thread may use it.
#[derive(Clone, Default)]
pub struct MeshCache(Arc<Mutex<CacheState>>);

#[derive(Default)]
struct CacheState {
    /// Oldest first. There is no set while it loads in the background, or after that failed.
    sets: Vec<(MeshSetKey, Option<Arc<Mesh>>)>,
    never_waits: bool,
}

impl CacheState {
    fn put(&mut self, key: MeshSetKey, set: Option<Arc<Mesh>>) {
        self.sets.retain(|(known, _)| *known != key);
        self.sets.drain(..self.sets.len().saturating_sub(KEPT_SETS - 1));
        self.sets.push((key, set));
    }
}

impl MeshCache {
    /// Reads and checks the meshes of `settings`, afresh, and readies the tables that the lens needs.
    ///
    /// It may take seconds. After it, frames with these settings wait for nothing.
    pub fn load(&self, settings: &Settings) -> Result<()> {
        if let Some(load_tables) = settings.lens.model.lens().load_tables {
            load_tables();
        }
        if settings.has_objects() { self.fetch(MeshSetKey::of(settings)).map(drop) } else { Ok(()) }
    }

    /// For a live show. From now on a frame whose objects are not loaded is drawn without them, while a
    /// thread loads them. If that fails, the error is logged once and the show goes on.
    pub fn never_wait(&self) {
        self.state().never_waits = true;
    }

    /// Whether a frame waits for what it lacks, as it does in a file.
    pub fn waits(&self) -> bool {
        !self.state().never_waits
    }

    /// The mesh set for a frame, if there are objects to draw.
    pub fn mesh_set(&self, settings: &Settings) -> Result<Option<Arc<Mesh>>> {
        if !settings.has_objects() {
            return Ok(None);
        }
        let mut state = self.state();
        if let Some((_, set)) = state.sets.iter().find(|(key, _)| key.matches(settings)) {
            return Ok(set.clone());
        }
        let (key, cache) = (MeshSetKey::of(settings), self.clone());
        if !state.never_waits {
            drop(state);
            return self.fetch(key).map(Some);
        }
        state.put(key.clone(), None);
        let load = move || {
            if let Err(error) = cache.fetch(key) {
                tracing::error!("{error:#}; the show goes on without objects");
            }
        };
        if let Err(error) = std::thread::Builder::new().name("objects".into()).spawn(load) {
            tracing::error!("cannot start loading objects: {error}; the show goes on without them");
        }
        Ok(None)
    }

    fn fetch(&self, key: MeshSetKey) -> Result<Arc<Mesh>> {
        let set = Arc::new(key.load()?);
        self.state().put(key, Some(set.clone()));
        Ok(set)
    }

    fn state(&self) -> MutexGuard<'_, CacheState> {
        lock(&self.0)
    }
}
