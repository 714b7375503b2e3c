//! Every setting, as plain data. `config/default.toml` holds the defaults and explains each key.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

/// All settings. Lengths and times are in units of the hole's mass M unless a name says otherwise.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub hole: Hole,
    pub lens: Lens,
    pub camera: Camera,
    pub flight: Flight,
    pub stereo: Stereo,
    pub sky: Sky,
    pub stars: Stars,
    pub disc: Disc,
    pub effects: Effects,
    pub quality: Quality,
    pub scene: Scene,
    #[serde(default)]
    pub objects: Vec<Object>,
    pub tour: Tour,
    pub kiosk: Kiosk,
    pub audience: Audience,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Hole {
    pub spin: f64,
    pub mass: Mass,
}

/// The hole's mass. It sets the real units of clocks and gauges, and never the picture.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Mass {
    #[serde(rename = "sgr-a")]
    SagittariusA,
    #[serde(rename = "m87")]
    M87,
    #[serde(untagged)]
    Suns(f64),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lens {
    pub model: LensModel,
    /// The share of the picture, swept round the hole like a clock hand, that the weak-field lens takes.
    pub wipe: f64,
    /// The impact parameter at which the weak-field lens starts to blend out.
    pub blend_distance: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum LensModel {
    Kerr,
    Schwarzschild,
    WeakField,
    Direct,
    None,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Camera {
    pub radius: f64,
    pub inclination_deg: f64,
    pub azimuth_deg: f64,
    pub motion: Motion,
    pub fov_deg: f64,
    pub yaw_deg: f64,
    pub pitch_deg: f64,
    pub roll_deg: f64,
}

/// How the observer moves. All but the first two are free fall along a geodesic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Motion {
    Hover,
    Orbit,
    Fall,
    Circular,
    Inclined,
    Eccentric,
    Plunge,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Flight {
    /// The wearer's time in M that passes in one real second.
    pub time_scale: f64,
    /// Orbital speed at the start, as a multiple of the circular orbit's.
    pub orbit_speed: f64,
    /// Multiplies the rates at which the controls fly.
    pub speed: f64,
    pub tilt_deg: f64,
    pub eccentricity: f64,
    pub lean: Switch,
    pub snap_turn_deg: f64,
    pub vignette: bool,
    pub safe_radius: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Switch {
    Auto,
    On,
    Off,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stereo {
    pub eye_distance: f64,
    pub comfort_deg: f64,
}

/// Where data comes from: `builtin`, `none`, or a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Source {
    Builtin,
    None,
    #[serde(untagged)]
    File(PathBuf),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sky {
    pub map: Source,
    pub frame: SkyFrame,
    /// Turns about z, then y, then x.
    pub orientation_deg: [f64; 3],
    pub brightness: f64,
    pub filter: SkyFilter,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum SkyFrame {
    Equatorial,
    Galactic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum SkyFilter {
    /// Quality in files, fast when live.
    Auto,
    Fast,
    Quality,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stars {
    pub catalog: Source,
    pub ra_unit: RaUnit,
    pub brightness: f64,
    /// Keeps only this many of the brightest; 0 keeps all.
    pub limit: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum RaUnit {
    Auto,
    Hours,
    Degrees,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Disc {
    pub enabled: bool,
    /// Never less, in effect, than the innermost stable orbit.
    pub inner: f64,
    pub outer: f64,
    /// Peak temperature in kelvin.
    pub temperature: f64,
    /// From 1, the physical Doppler and gravitational shift, to 0, the symmetric look.
    pub beaming: f64,
    pub brightness: f64,
    /// From 0, smooth gas, to 1.
    pub structure: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Effects {
    pub bloom: bool,
    pub spikes: bool,
    pub trails: bool,
    pub redshift: bool,
    pub magnification: bool,
    pub star_spread: bool,
    pub tone_mapping: bool,
    pub dither: bool,
    pub auto_exposure: bool,
    /// Stops added to the exposure.
    pub exposure: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Quality {
    /// Lowers resolution and effects to hold the headset's rate.
    pub governor: bool,
    /// The highest resolution, as a share of what the headset recommends.
    pub scale: f64,
    /// A file of baked grids, or none.
    pub baked_grids: Source,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scene {
    pub preset: ScenePreset,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ScenePreset {
    None,
    Beads,
    Plate,
    Probe,
}

/// A solid object near a still hole.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Object {
    pub position: [f64; 3],
    /// A radius.
    pub size: f64,
    /// Without one, the object is a glowing sprite.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mesh: Option<PathBuf>,
    /// Linear red, green and blue.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub colour: Option<[f64; 3]>,
    /// Follows the circular orbit through `position`.
    #[serde(default)]
    pub orbit: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tour {
    pub file: Source,
    /// A shipped language's code, or the name of a caption file beside the tour.
    pub language: String,
    /// Starts the tour at launch. The kiosk starts it for each visitor in any case.
    pub autostart: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Kiosk {
    pub enabled: bool,
    pub idle_seconds: f64,
    pub countdown_seconds: f64,
    /// The folder of the log, heartbeat and visit counts; `builtin` is the user's data folder.
    pub records: Source,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Audience {
    pub view: AudienceView,
    pub stereo: Layout,
    pub projection: Projection,
    pub fullscreen: bool,
    /// Counted from 1; 0 is the primary monitor.
    pub monitor: u32,
    pub diagram: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum AudienceView {
    Wearer,
    Independent,
}

/// How two eyes share one picture. The left eye is left, on top, or red.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Layout {
    Mono,
    SideBySide,
    TopBottom,
    Anaglyph,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Projection {
    Pinhole,
    Equirect,
    Fisheye,
}
