//! The shapes that a scene needs, and the store that loads them.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result};

use super::mesh::check_triangles;
use super::{MOST_TRIANGLES, Mesh, Vertex, presets};
use crate::settings::{LensModel, ScenePreset, Settings};
use crate::tables::{LensTables, LinkTables};

/// The most triangles that refinement adds to one mesh.
const MOST_ADDED: usize = 30_000;
/// Enough for the scenes of a tour.
const KEPT_CASTS: usize = 16;

/// All that a cast depends on. Moving, resizing or recolouring an object changes none of it.
#[derive(Clone, PartialEq)]
struct Playbill {
    meshes: Vec<PathBuf>,
    preset: ScenePreset,
}

fn meshes(settings: &Settings) -> impl Iterator<Item = &PathBuf> {
    settings.objects.iter().filter_map(|object| object.mesh.as_ref())
}

impl Playbill {
    fn of(settings: &Settings) -> Self {
        Self { meshes: meshes(settings).cloned().collect(), preset: settings.scene.preset }
    }

    fn suits(&self, settings: &Settings) -> bool {
        self.preset == settings.scene.preset && self.meshes.iter().eq(meshes(settings))
    }
}

/// All meshes of a scene as one, and the tables that project them.
pub struct Cast {
    pub mesh: Mesh,
    pub tables: &'static LinkTables,
}

impl Cast {
    fn load(playbill: &Playbill) -> Result<Self> {
        let preset = presets::mesh(playbill.preset)?;
        let mut count = preset.as_ref().map_or(0, |mesh| mesh.triangles.len());
        let mut parts: Vec<Mesh> = Vec::new();
        let mut whole = Mesh::default();
        let mut take_textures = |part: &mut Mesh| -> Result<()> {
            let numbers: Vec<u32> =
                part.textures.drain(..).map(|texture| whole.add_texture(texture)).collect::<Result<_>>()?;
            for vertex in part.vertices.iter_mut().filter(|vertex| vertex.texture > 0) {
                vertex.texture = numbers[vertex.texture as usize - 1];
            }
            Ok(())
        };
        for (index, path) in playbill.meshes.iter().enumerate() {
            let earlier = playbill.meshes[..index].iter().position(|earlier| earlier == path);
            let mut part = earlier.map_or_else(|| Mesh::load(path), |earlier| Ok(parts[earlier].clone()))?;
            count += part.triangles.len();
            check_triangles(count)
                .and_then(|()| if earlier.is_none() { take_textures(&mut part) } else { Ok(()) })
                .with_context(|| format!("cannot add the mesh {}", path.display()))?;
            parts.push(part);
        }
        if let Some(mut preset) = preset {
            take_textures(&mut preset)?;
            parts.push(preset);
        }

        let spare = ((MOST_TRIANGLES - count) / parts.len().max(1)).min(MOST_ADDED);
        for (mut part, body) in parts.into_iter().zip(0..) {
            part.refine(spare);
            let first = whole.vertices.len() as u32;
            whole.triangles.extend(part.triangles.iter().map(|triangle| triangle.map(|index| first + index)));
            whole.vertices.extend(part.vertices.iter().map(|&vertex| Vertex { body, ..vertex }));
        }
        Ok(Self { mesh: whole, tables: LinkTables::get() })
    }
}

/// A shared handle to the casts that have been loaded. Any thread may use it.
#[derive(Clone, Default)]
pub struct Store(Arc<Mutex<Shelf>>);

#[derive(Default)]
struct Shelf {
    /// Oldest first. There is no cast while it loads in the background, or after that failed.
    casts: Vec<(Playbill, Option<Arc<Cast>>)>,
    never_waits: bool,
}

impl Shelf {
    fn put(&mut self, playbill: Playbill, cast: Option<Arc<Cast>>) {
        self.casts.retain(|(known, _)| *known != playbill);
        self.casts.drain(..self.casts.len().saturating_sub(KEPT_CASTS - 1));
        self.casts.push((playbill, cast));
    }
}

impl Store {
    /// Reads and checks the meshes of `settings`, afresh, and readies the tables that they and the lens need.
    ///
    /// It may take seconds. After it, frames with these settings wait for nothing.
    pub fn load(&self, settings: &Settings) -> Result<()> {
        if settings.lens.model == LensModel::Schwarzschild {
            LensTables::get();
        }
        if settings.has_objects() { self.fetch(Playbill::of(settings)).map(drop) } else { Ok(()) }
    }

    /// For a live show. From now on a frame whose objects are not loaded is drawn without them, while a
    /// thread loads them. If that fails, the error is logged once and the show goes on.
    pub fn never_wait(&self) {
        self.shelf().never_waits = true;
    }

    /// The cast for a frame, if there are objects to draw.
    pub fn cast(&self, settings: &Settings) -> Result<Option<Arc<Cast>>> {
        if !settings.has_objects() {
            return Ok(None);
        }
        let mut shelf = self.shelf();
        if let Some((_, cast)) = shelf.casts.iter().find(|(playbill, _)| playbill.suits(settings)) {
            return Ok(cast.clone());
        }
        let (playbill, store) = (Playbill::of(settings), self.clone());
        if !shelf.never_waits {
            drop(shelf);
            return self.fetch(playbill).map(Some);
        }
        shelf.put(playbill.clone(), None);
        let load = move || {
            if let Err(error) = store.fetch(playbill) {
                tracing::error!("{error:#}; the show goes on without objects");
            }
        };
        if let Err(error) = std::thread::Builder::new().name("objects".into()).spawn(load) {
            tracing::error!("cannot start loading objects: {error}; the show goes on without them");
        }
        Ok(None)
    }

    fn fetch(&self, playbill: Playbill) -> Result<Arc<Cast>> {
        let cast = Arc::new(Cast::load(&playbill)?);
        self.shelf().put(playbill, Some(cast.clone()));
        Ok(cast)
    }

    fn shelf(&self) -> MutexGuard<'_, Shelf> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
