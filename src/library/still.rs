//! Rendering one picture.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use glam::UVec2;
use image::{Rgb32FImage, RgbImage};

use crate::app::Rig;
use crate::app::inputs;
use crate::app::offline::{LARGEST_SIDE, MOST_SUPERSAMPLING, StillOptions};
use crate::display::Encoding;
use crate::settings::{Layout, Projection, Settings};

/// A picture to be rendered, as `kerrscope render` would. It starts as the exhibit's opening view.
///
/// The scene is described by the exhibit's own settings, which `kerrscope init` writes out with an
/// explanation of each. Nothing is checked until the picture is rendered.
///
/// ```
/// let picture = kerrscope::Still::new(96, 54)
///     .set("hole.spin", 0.5)
///     .set("camera.inclination_deg", 60)
///     .set("sky.map", "none")
///     .set("stars.catalog", "none")
///     .render()?;
/// assert_eq!(picture.dimensions(), (96, 54));
/// // The disc is bright, and the empty sky in the corner is dark.
/// assert!(picture.pixels().any(|pixel| pixel[0] > 150) && picture[(0, 0)][0] < 50);
///
/// let error = kerrscope::Still::new(96, 54).set("hole.spn", 0.5).render().unwrap_err();
/// assert!(error.to_string().contains("did you mean `hole.spin`?"));
/// # anyhow::Ok(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Still {
    size: UVec2,
    projection: Projection,
    layout: Layout,
    supersample: u32,
    config: Option<PathBuf>,
    sets: Vec<String>,
}

impl Still {
    /// One view through a pinhole, with from 1 to 8192 pixels along each side.
    pub fn new(width: u32, height: u32) -> Self {
        Self {
            size: UVec2::new(width, height),
            projection: Projection::Pinhole,
            layout: Layout::Mono,
            supersample: 1,
            config: None,
            sets: Vec::new(),
        }
    }

    /// Takes the settings from a file. Those given to [`Still::set`] overrule it.
    pub fn config(self, path: impl Into<PathBuf>) -> Self {
        Self { config: Some(path.into()), ..self }
    }

    /// Changes one setting, as `--set table.key=VALUE` does.
    pub fn set(mut self, key: &str, value: impl std::fmt::Display) -> Self {
        self.sets.push(format!("{key}={value}"));
        self
    }

    /// Makes it a panorama or a dome master.
    pub fn projection(self, projection: Projection) -> Self {
        Self { projection, ..self }
    }

    /// Makes it a stereo pair. The size is then that of one eye's picture.
    pub fn stereo(self, layout: Layout) -> Self {
        Self { layout, ..self }
    }

    /// Takes this many samples, from 1 to 16, along each side of a pixel.
    pub fn supersample(self, samples: u32) -> Self {
        Self { supersample: samples, ..self }
    }

    /// The picture to look at: tone-mapped sRGB.
    ///
    /// # Errors
    /// If a setting, a size or a file that the settings name is wrong, or there is no Vulkan driver.
    pub fn render(&self) -> Result<RgbImage> {
        let (settings, rig) = self.load()?;
        Ok(StillOptions::plain(self.supersample).render(&settings, rig, Encoding::Display)?.0.into_rgb8())
    }

    /// The picture to measure: linear light, with no automatic exposure and no tone mapping.
    ///
    /// # Errors
    /// As for [`Still::render`].
    pub fn render_linear(&self) -> Result<Rgb32FImage> {
        let (settings, rig) = self.load()?;
        Ok(StillOptions::plain(self.supersample).render(&settings, rig, Encoding::Linear)?.0.into_rgb32f())
    }

    /// Renders into a `.png` or `.jpg` file to look at, or an `.exr` file of linear light.
    ///
    /// # Errors
    /// As for [`Still::render`], or if the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let (settings, rig) = self.load()?;
        StillOptions::plain(self.supersample).save(&settings, rig, path.as_ref(), &inputs(&settings, None))
    }

    fn load(&self) -> Result<(Settings, Rig)> {
        let Self { size, projection, layout, supersample, .. } = *self;
        ensure!(
            size.min_element() > 0 && size.max_element() <= LARGEST_SIDE,
            "the size is {}x{}; give from 1 to {LARGEST_SIDE} pixels for each side",
            size.x,
            size.y
        );
        ensure!(
            (1..=MOST_SUPERSAMPLING).contains(&supersample),
            "supersample is {supersample}; give 1 to {MOST_SUPERSAMPLING}"
        );
        let settings = Settings::load(self.config.as_deref(), &self.sets)?;
        let rig = Rig { projection, layout, ..Rig::pinhole(&settings.camera, size) };
        Ok((settings, rig))
    }
}
