//! What is to be heard at one moment of the show.

use glam::DVec3;

use super::recording::Recording;

/// The default is silence.
#[derive(Clone, Default)]
pub struct Cue {
    /// Multiplies the amplitude of all sound.
    pub volume: f64,
    pub speech: Option<Speech>,
    /// The recording that is likely to come next, to be read in good time.
    pub upcoming: Option<Recording>,
    pub ambience: Ambience,
    /// Speech and the soundscape fall silent, and speech keeps its place.
    pub is_paused: bool,
    /// For a listener who finds the hole by ear: its direction, to the head's right, above it and behind it.
    pub hole: Option<DVec3>,
}

/// The recording of the caption on show.
#[derive(Clone)]
pub struct Speech {
    pub recording: Recording,
    /// Changes each time that a caption appears, so that a repeated one is spoken again.
    pub showing: u64,
    /// How long the caption has been on show.
    pub seconds: f64,
}

/// The physics that the soundscape follows.
#[derive(Clone, Default)]
pub struct Ambience {
    /// Multiplies the soundscape's amplitude.
    pub level: f64,
    /// The visitor's turns round the hole in one real second.
    pub orbit_hz: f64,
    /// The visitor's time over that of a distant clock, from 0 to 1.
    pub clock_rate: f64,
    pub beacons: Vec<BeaconClock>,
    /// A neutron star's true turns in a second.
    pub pulsar_hz: f64,
    /// Its light curve just now, from 0 between pulses to 1. It is 0 with no star.
    pub pulse: f64,
}

/// A beacon's clock, as the visitor sees it.
#[derive(Clone, Copy)]
pub struct BeaconClock {
    /// Tells it from the others.
    pub number: u64,
    /// It flashes at each whole number.
    pub flashes: f64,
    /// Frequency seen over frequency sent.
    pub shift: f64,
}
