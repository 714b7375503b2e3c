//! The sky map and the stars that the settings name, loaded and ready to upload to any device.

use std::sync::Arc;

use anyhow::Result;

use super::far_sky::FarSkyAssets;
use crate::gpu::Gpu;
use crate::settings::{FarSky, RaUnit, Settings, SkyFrame, Source};
use crate::sky::{self, Catalog, MapFrame, SkyMap, StarIndex};

/// Brings the built-in map, whose bulge has radiance 1, down to where stars stand out from it.
const BUILTIN_MAP_BRIGHTNESS: f64 = 0.28;

/// A sky map and an index of stars, in main memory. Clones share them.
#[derive(Clone)]
pub struct SkyAssets {
    pub(super) map: Arc<SkyMap>,
    pub(super) map_brightness: f64,
    pub(super) stars: Arc<StarIndex>,
    pub(super) far: Arc<FarSkyAssets>,
}

impl SkyAssets {
    /// With the built-in far sky.
    pub fn new(map: SkyMap, stars: &[sky::Star]) -> Self {
        let stars = Arc::new(StarIndex::new(stars, usize::MAX));
        Self {
            map: Arc::new(map),
            map_brightness: 1.0,
            stars,
            far: FarSkyAssets::new(None, None, usize::MAX),
        }
    }

    /// With the map and the stars of `far` at a wormhole's other end.
    pub fn with_far_sky(self, far: Self) -> Self {
        Self { far: FarSkyAssets::new(Some(far.map), Some(far.stars), 0), ..self }
    }

    pub(super) fn empty() -> Self {
        Self::new(SkyMap::black(), &[]).with_far_sky(Self::new(SkyMap::black(), &[]))
    }

    /// Loads what `settings` name, within the limits of `gpu`.
    pub fn load(settings: &Settings, gpu: &Gpu) -> Result<Self> {
        let (map, stars) =
            rayon::join(|| Self::load_map(settings, gpu.max_image_size()), || index(settings, gpu));
        let map_brightness = if settings.sky.map == Source::Builtin { BUILTIN_MAP_BRIGHTNESS } else { 1.0 };
        Ok(Self {
            map: Arc::new(map?),
            map_brightness,
            stars: Arc::new(stars?),
            far: far_sky(settings, gpu)?,
        })
    }

    /// The same map, with the stars that `settings` name.
    pub fn with_stars(&self, settings: &Settings, gpu: &Gpu) -> Result<Self> {
        Ok(Self { stars: Arc::new(index(settings, gpu)?), ..self.clone() })
    }

    /// Whether a change from `old` to `new` names other data.
    pub fn differ(old: &Settings, new: &Settings) -> bool {
        let sources = |s: &Settings| {
            let far = (s.far_sky.map.clone(), s.far_sky.frame, s.far_sky.catalog.clone());
            (s.sky.map.clone(), s.sky.frame, s.stars.catalog.clone(), s.stars.ra_unit, s.stars.limit, far)
        };
        sources(old) != sources(new)
    }

    /// Whether a device with these limits can hold what was loaded for another.
    pub fn fit(&self, gpu: &Gpu) -> bool {
        let mut sides =
            self.far.map.iter().chain([&self.map]).map(|map| map.levels[0].width.max(map.levels[0].height));
        let mut counts = self.far.stars.iter().chain([&self.stars]).map(|index| index.stars.len());
        sides.all(|side| side <= gpu.max_image_size()) && counts.all(|count| count <= most_stars(gpu))
    }

    /// Whether a wormhole can be drawn without waiting for its far sky. If not, that starts to load.
    pub fn request_far_sky(&self) -> bool {
        self.far.request()
    }

    pub fn star_count(&self) -> usize {
        self.stars.stars.len()
    }

    /// Settings whose own sky is the far sky of `settings`, so that it can be loaded or checked in the same way. The
    /// built-in one counts as none.
    pub fn far_as_own(settings: &Settings) -> Settings {
        let own = |source: &Source| if *source == Source::Builtin { Source::None } else { source.clone() };
        let (mut far, FarSky { map, frame, catalog, .. }) = (settings.clone(), &settings.far_sky);
        (far.sky.map, far.sky.frame, far.stars.catalog) = (own(map), *frame, own(catalog));
        far
    }

    /// The catalogue that `settings` name.
    pub fn load_catalog(settings: &Settings) -> Result<Catalog> {
        let unit = match settings.stars.ra_unit {
            RaUnit::Auto => None,
            RaUnit::Hours => Some(sky::RaUnit::Hours),
            RaUnit::Degrees => Some(sky::RaUnit::Degrees),
        };
        match &settings.stars.catalog {
            Source::Builtin => Ok(Catalog::builtin()),
            Source::None => Ok(Catalog::default()),
            Source::File(path) => {
                Catalog::load(path, unit).inspect(|catalog| tracing::info!("{}", catalog.report()))
            }
        }
    }

    /// The map that `settings` name, at most `max_width` texels across.
    pub fn load_map(settings: &Settings, max_width: u32) -> Result<SkyMap> {
        let frame =
            if settings.sky.frame == SkyFrame::Galactic { MapFrame::Galactic } else { MapFrame::Equatorial };
        match &settings.sky.map {
            Source::Builtin => Ok(SkyMap::builtin(max_width)),
            Source::None => Ok(SkyMap::black()),
            Source::File(path) => SkyMap::load(path, frame, max_width),
        }
    }
}

/// The user's own files are loaded at once, so that a fault in them shows before a visitor is there.
fn far_sky(settings: &Settings, gpu: &Gpu) -> Result<Arc<FarSkyAssets>> {
    let (far, FarSky { map, catalog, .. }) = (SkyAssets::far_as_own(settings), &settings.far_sky);
    let map = (*map != Source::Builtin).then(|| SkyAssets::load_map(&far, gpu.max_image_size()));
    let stars = (*catalog != Source::Builtin).then(|| index(&far, gpu));
    let limit = if settings.stars.limit == 0 { usize::MAX } else { settings.stars.limit as usize };
    let assets = FarSkyAssets::new(map.transpose()?.map(Arc::new), stars.transpose()?.map(Arc::new), limit);
    if settings.shows_far_sky() {
        assets.load();
    }
    Ok(assets)
}

fn most_stars(gpu: &Gpu) -> usize {
    gpu.max_buffer_bytes() / size_of::<glam::Vec4>()
}

fn index(settings: &Settings, gpu: &Gpu) -> Result<StarIndex> {
    let stars = SkyAssets::load_catalog(settings)?.stars;
    let wanted =
        if settings.stars.limit == 0 { stars.len() } else { stars.len().min(settings.stars.limit as usize) };
    if wanted > most_stars(gpu) {
        tracing::warn!(
            "{} holds {} stars at most, so the faintest of {wanted} are left out",
            gpu.name(),
            most_stars(gpu)
        );
    }
    Ok(StarIndex::new(&stars, wanted.min(most_stars(gpu))))
}
