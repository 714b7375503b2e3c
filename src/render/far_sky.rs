//! The sky at a wormhole's other end. The built-in one costs nothing until a wormhole is about to be shown.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use anyhow::Result;
use glam::{DMat3, DVec3};

use super::Scene;
use super::scene::{catalog_from_sky, sky_from_hole};
use super::sky::Sky;
use super::star_buffer::StarBuffer;
use crate::gpu::Recorder;
use crate::sky::{SkyMap, StarIndex, imagined};

/// Brings the built-in map to where its stars stand out from it.
const BUILTIN_MAP_BRIGHTNESS: f64 = 1.5;

/// In main memory.
#[derive(Default)]
pub struct FarSkyAssets {
    /// Each is None for the built-in one.
    pub map: Option<Arc<SkyMap>>,
    pub stars: Option<Arc<StarIndex>>,
    most_builtin_stars: usize,
    loaded: OnceLock<(Arc<SkyMap>, Arc<StarIndex>)>,
    is_requested: AtomicBool,
}

impl FarSkyAssets {
    pub fn new(
        map: Option<Arc<SkyMap>>,
        stars: Option<Arc<StarIndex>>,
        most_builtin_stars: usize,
    ) -> Arc<Self> {
        Arc::new(Self { map, stars, most_builtin_stars, ..Self::default() })
    }

    /// Whether it can be uploaded without waiting. If not, it is loaded in the background.
    pub fn request(self: &Arc<Self>) -> bool {
        if self.loaded.get().is_none() && !self.is_requested.swap(true, Ordering::Relaxed) {
            let own = self.clone();
            rayon::spawn(move || _ = own.load());
        }
        self.loaded.get().is_some()
    }

    /// Its map and its stars. The first call makes the built-in ones, which takes about a second.
    pub fn load(&self) -> &(Arc<SkyMap>, Arc<StarIndex>) {
        self.loaded.get_or_init(|| {
            let builtin_stars = || Arc::new(StarIndex::new(&imagined::stars(), self.most_builtin_stars));
            let map = self.map.clone().unwrap_or_else(|| Arc::new(SkyMap::imagined()));
            (map, self.stars.clone().unwrap_or_else(builtin_stars))
        })
    }
}

/// On the device.
pub struct FarSky {
    pub sky: Sky,
    pub stars: StarBuffer,
}

impl FarSky {
    /// It waits for the assets, unless [`FarSkyAssets::request`] has said that it need not.
    pub fn new(recorder: &mut Recorder, assets: &FarSkyAssets) -> Result<Self> {
        let (map, stars) = assets.load();
        let brightness = if assets.map.is_some() { 1.0 } else { BUILTIN_MAP_BRIGHTNESS };
        Ok(Self {
            sky: Sky::new(recorder, map.clone(), brightness)?,
            stars: StarBuffer::new(recorder, stars)?,
        })
    }
}

/// On the far side l grows inward, so the same angles make a mirror image of space. The reflection here undoes that, and
/// leaves north up.
pub fn far_catalog_from_hole(scene: &Scene) -> DMat3 {
    let unmirrored = DMat3::from_diagonal(DVec3::new(1.0, -1.0, 1.0));
    catalog_from_sky(scene.settings.far_sky.orientation_deg) * unmirrored * sky_from_hole(&scene.pose)
}
