//! Equirectangular maps of the diffuse sky, ready to upload.

mod exr;
mod level;
mod milky_way;
mod picture;
mod pixels;
mod pyramid;
#[cfg(test)]
mod tests;
mod texel;
mod tiff;

use std::path::Path;

use anyhow::Context;
use glam::{DMat3, DVec3, DVec4};

use super::frames;
use crate::files::catch_panic;
pub use level::{MAX_MAP_SIDE, MapLevel};

/// The coordinates in which a map is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MapFrame {
    /// Galactic longitude and latitude.
    Galactic,
    /// Right ascension and declination.
    Equatorial,
}

/// The sky as seen from inside: `u = fract(0.5 - longitude / 360)` and `v = 0.5 - latitude / 180`.
#[derive(Clone, Debug)]
pub struct SkyMap {
    /// What longitude and latitude mean.
    pub frame: MapFrame,
    /// A full Vulkan mip chain, largest first. Rows are smoothed in longitude as they near the poles,
    /// so that one level of detail serves in both directions.
    pub levels: Vec<MapLevel>,
}

impl SkyMap {
    /// The Milky Way as Gaia saw it, without the bright stars, at most `max_width` across.
    pub fn builtin(max_width: u32) -> Self {
        Self::new(MapFrame::Galactic, milky_way::load(max_width))
    }

    /// The imagined sky at a wormhole's other end. Every device takes its size.
    pub fn imagined() -> Self {
        let jpeg = include_bytes!("../../../assets/far-sky.jpg");
        let picture = image::load_from_memory(jpeg).expect("the embedded map is valid").into_rgb8();
        // Its codes are the cube root of its light, which leaves no bands in the dark.
        let light: [f32; 256] = std::array::from_fn(|code| (code as f32 / 255.0).powi(3));
        let top = pyramid::resample(picture.dimensions(), picture.dimensions(), |y, row| {
            for (out, x) in row.iter_mut().zip(0..) {
                *out = picture[(x, y as u32)].0.map(|code| light[usize::from(code)]).into();
            }
        });
        Self::new(MapFrame::Equatorial, top)
    }

    /// Reads a PNG, JPEG, WebP, TIFF, BMP, Radiance HDR or OpenEXR picture. One that is wider or taller than
    /// `max_width` is scaled down, with a warning in the log.
    pub fn load(path: &Path, frame: MapFrame, max_width: u32) -> anyhow::Result<Self> {
        let top = catch_panic(|| picture::load(path, max_width))
            .with_context(|| format!("cannot read the sky map {}", path.display()))?;
        Ok(Self::new(frame, top))
    }

    /// A sky with no light, in one texel.
    pub fn black() -> Self {
        Self::new(MapFrame::Equatorial, MapLevel { width: 1, height: 1, texels: vec![0] })
    }

    /// Calls `light` with the centre of each texel, as a unit vector in the map's frame.
    pub fn from_fn(
        width: u32,
        height: u32,
        frame: MapFrame,
        light: impl Fn(DVec3) -> [f32; 3] + Sync,
    ) -> Self {
        let size = (width.max(1), height.max(1));
        let top = pyramid::resample(size, size, |y, row| {
            let latitude = 90.0 - 180.0 * (y as f64 + 0.5) / f64::from(size.1);
            for (x, out) in row.iter_mut().enumerate() {
                let longitude = 180.0 - 360.0 * (x as f64 + 0.5) / f64::from(size.0);
                *out = light(frames::direction(longitude, latitude)).into();
            }
        });
        Self::new(frame, top)
    }

    fn new(frame: MapFrame, top: MapLevel) -> Self {
        Self { frame, levels: pyramid::build(top) }
    }

    /// The light from a direction, interpolated bilinearly in the largest level.
    #[cfg(test)]
    pub fn sample(&self, direction_in_map_frame: DVec3) -> [f32; 3] {
        let level = &self.levels[0];
        let (width, height) = (f64::from(level.width), f64::from(level.height));
        let (longitude, latitude) = frames::angles_deg(direction_in_map_frame);
        let x = (1.5 - longitude / 360.0) * width - 0.5;
        let y = ((0.5 - latitude / 180.0) * height - 0.5).clamp(0.0, height - 1.0);
        let along = |y: f64| -> glam::Vec3A {
            let row = level.row(y as usize);
            let [left, right] = [0, 1].map(|step| texel::light(row[(x as usize + step) % row.len()]));
            left.lerp(right, x.fract() as f32)
        };
        along(y.floor()).lerp(along(y.ceil()), y.fract() as f32).into()
    }

    /// Turns a star's direction into the map's frame.
    pub fn map_from_equatorial(&self) -> DMat3 {
        match self.frame {
            MapFrame::Galactic => frames::galactic_from_equatorial(),
            MapFrame::Equatorial => DMat3::IDENTITY,
        }
    }

    /// Running sums down each column of a level, in `height + 1` rows of `width`, the first all zero.
    ///
    /// Each texel adds its light times `cos(theta_top) - cos(theta_bottom)`, and that weight alone to
    /// the fourth channel, which so ends at 2. A level beyond the last means the last.
    pub fn column_sums(&self, level: usize) -> Vec<[f32; 4]> {
        let level = &self.levels[level.min(self.levels.len() - 1)];
        let (width, height) = (level.width as usize, level.height as usize);
        let mut running = vec![DVec4::ZERO; width];
        let mut sums = Vec::with_capacity(width * (height + 1));
        sums.resize(width, [0.0; 4]);
        for y in 0..height {
            let weight = pyramid::band_area(y as f64 / height as f64, (y + 1) as f64 / height as f64);
            for (sum, &texel) in running.iter_mut().zip(level.row(y)) {
                *sum += texel::light(texel).as_dvec3().extend(1.0) * weight;
                sums.push(sum.as_vec4().to_array());
            }
        }
        sums
    }
}
