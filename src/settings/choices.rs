//! The settings' types that are one of a few words.

use std::ops::RangeInclusive;
use std::path::Path;

use anyhow::Result;
use toml_edit::Value;

use super::document::Entry;
use super::field::{Choice, Field, Kind};
use crate::lens::LensModel;

/// Makes each enum from a line for each choice: its word in a file, and its label on the panel. Doc comments on the
/// choices are help for operators.
macro_rules! choices {
    ($(
        $(#[$attribute:meta])*
        enum $Type:ident {$($(#[doc = $help:literal])? $variant:ident = $word:literal, $label:literal;)+}
    )+) => {$(
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
        pub enum $Type {
            $($(#[doc = $help])? #[serde(rename = $word)] $variant,)+
        }

        impl Field for $Type {
            fn kind() -> Kind {
                Kind::Choice(vec![$(Choice { word: $word.into(), label: Some($label), help: concat!($($help)?) }),+])
            }

            fn read(&mut self, entry: &Entry, _: RangeInclusive<f64>) -> Result<()> {
                choose(entry, &[$(Self::$variant),+]).map(|choice| *self = choice)
            }

            fn write(&self, _: &Path) -> Value {
                spelling(self).into()
            }
        }
    )+};
}

choices! {
    /// How the observer moves. All but the first two are free fall along a geodesic.
    enum Motion {
        /// Keeps its place, as if on rockets, with no angular momentum.
        Hover = "hover", "Hover";
        /// Circles with the spin at a circular orbit's speed, under the controls.
        Orbit = "orbit", "Powered orbit";
        /// Drops as if from rest far away, through the horizon.
        Fall = "fall", "Fall";
        /// Coasts in a circle.
        Circular = "circular", "Circular orbit";
        /// Coasts on a tilted orbit.
        Inclined = "inclined", "Inclined orbit";
        /// Swings in and out.
        Eccentric = "eccentric", "Eccentric orbit";
        /// Spirals into the hole.
        Plunge = "plunge", "Plunge";
    }

    /// When a means of control that needs no hands is on.
    enum Switch {
        Auto = "auto", "With no controllers";
        On = "on", "Always";
        Off = "off", "Never";
    }

    enum SkyFrame {
        Equatorial = "equatorial", "Equatorial";
        Galactic = "galactic", "Galactic";
    }

    enum SkyFilter {
        Auto = "auto", "Automatic";
        Fast = "fast", "Fast";
        Quality = "quality", "Quality";
    }

    enum RaUnit {
        Auto = "auto", "Automatic";
        Hours = "hours", "Hours";
        Degrees = "degrees", "Degrees";
    }

    enum Foveation {
        /// Where the wearer looks, or with no eye tracking as "lens".
        Gaze = "gaze", "Where the eyes look";
        /// At each lens's centre.
        Lens = "lens", "In the middle";
        /// Everywhere alike.
        Off = "off", "Everywhere";
    }

    enum WorldKind {
        /// A spinning black hole.
        Kerr = "kerr", "Black hole";
        /// A tunnel to another sky. It pulls on nothing, so it holds no disc.
        Wormhole = "wormhole", "Wormhole";
        /// A turning sphere with hot spots.
        NeutronStar = "neutron-star", "Neutron star";
    }

    /// A ready-made world. Change it with `Settings::set_look`.
    enum SceneLook {
        /// A bright disc.
        Golden = "golden", "Golden disc";
        /// The centre of our galaxy, with flares.
        SagittariusA = "sgr-a", "Sgr A*";
        /// The first hole ever imaged, with its jet.
        M87 = "m87", "M87* and its jet";
        /// The wormhole of your settings.
        Wormhole = "wormhole", "Wormhole";
        /// A neutron star of 1.34 suns and 12.71 km.
        PsrJ0030 = "psr-j0030", "Pulsar J0030+0451";
        /// One of 2.07 suns and 12.39 km.
        PsrJ0740 = "psr-j0740", "Pulsar J0740+6620";
    }

    enum ScenePreset {
        None = "none", "None";
        Probe = "probe", "A probe in orbit";
        Beads = "beads", "Beads on rods";
        Lattice = "lattice", "4,000 points";
        Plate = "plate", "A colour wheel behind";
        Galaxy = "galaxy", "A galaxy behind";
    }

    /// What a label can stay on.
    enum Thing {
        None = "none", "Nothing";
        Shadow = "shadow", "The shadow";
        PhotonRing = "photon-ring", "The photon ring";
        EinsteinRing = "einstein-ring", "The Einstein ring";
        DiscFarSide = "disc-far-side", "The disc's far side";
        DiscApproaching = "disc-approaching", "The gas that comes closer";
        DiscReceding = "disc-receding", "The gas that moves away";
        Beacon = "beacon", "The newest beacon";
        Object = "object", "The first object";
        TornStar = "torn-star", "The star that is torn";
    }

    enum Drawing {
        None = "none", "None";
        /// The Sun and the planets' orbits, to the scale of `hole.mass`.
        SolarSystem = "solar-system", "The solar system, to scale";
        /// The orbit of the star S2 as Earth sees it, with its dates.
        S2 = "s2", "The orbit of S2";
        /// Flashes of light outside the horizon, on it and inside.
        Flashes = "flashes", "Flashes at the horizon";
    }

    enum BuiltinTour {
        /// Three minutes, in the world that `spacetime.kind` names. With the look "m87" it is that hole's.
        Visit = "visit", "Three minutes";
        /// Thirteen minutes, with the teaching views and the four questions.
        Class = "class", "For a class";
        /// Three minutes, at M87*.
        M87 = "m87", "At M87*";
        /// Three minutes, through a wormhole.
        Wormhole = "wormhole", "Through a wormhole";
        /// Three minutes, over two neutron stars.
        NeutronStar = "neutron-star", "Over a neutron star";
    }

    enum AudienceView {
        Wearer = "wearer", "The wearer's";
        Independent = "independent", "Independent";
    }

    /// How two eyes share one picture. The left eye is left, on top, or red.
    #[derive(clap::ValueEnum)]
    enum Layout {
        Mono = "mono", "None";
        SideBySide = "side-by-side", "Side by side";
        TopBottom = "top-bottom", "Top and bottom";
        Anaglyph = "anaglyph", "Red and cyan";
    }

    /// How directions map to a picture.
    #[derive(clap::ValueEnum)]
    enum Projection {
        /// An ordinary camera.
        Pinhole = "pinhole", "Camera";
        /// A whole-sphere panorama.
        Equirect = "equirect", "Panorama";
        /// For a dome.
        Fisheye = "fisheye", "Dome";
    }
}

/// The lenses list themselves, in `src/lens`.
impl Field for LensModel {
    fn kind() -> Kind {
        let choice =
            |model: &Self| Choice { word: spelling(model), label: model.lens().panel_label, help: "" };
        Kind::Choice(Self::ALL.iter().map(choice).collect())
    }

    fn read(&mut self, entry: &Entry, _: RangeInclusive<f64>) -> Result<()> {
        choose(entry, Self::ALL).map(|choice| *self = choice)
    }

    fn write(&self, _: &Path) -> Value {
        spelling(self).into()
    }
}

fn choose<T: Copy + serde::Serialize>(entry: &Entry, choices: &[T]) -> Result<T> {
    let words: Vec<String> = choices.iter().map(spelling).collect();
    let chosen = entry.choice(&Vec::from_iter(words.iter().map(String::as_str)))?;
    Ok(choices[words.iter().take_while(|word| *word != chosen).count()])
}

/// A choice as it is written in a file.
pub(super) fn spelling(choice: &impl serde::Serialize) -> String {
    serde_json::json!(choice).as_str().unwrap_or_default().to_owned()
}
