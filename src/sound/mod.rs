//! Speech and the soundscape.
//!
//! The show gives a [`Cue`] at each step, and a [`Mixer`] turns cues into samples. Live, a [`Player`] sends those
//! to a device. A film runs the same mixer into a file.

mod chime;
mod clip;
mod cue;
mod device;
mod mixer;
mod player;
#[cfg(target_os = "linux")]
mod pulse_cookie;
mod recording;
mod soundscape;

pub use clip::{Frame, SAMPLE_RATE};
pub use cue::{Ambience, BeaconClock, Cue, Speech};
pub use device::{DeviceChoice, describe_devices};
pub use mixer::Mixer;
pub use player::Player;
#[cfg(test)]
pub use recording::write_test_tone;
pub use recording::{Recording, RecordingReader};
