//! Finding a sound device, and playing a mixer on it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{BufferSize, Device, DeviceId, ErrorKind, Host, Stream, StreamConfig};

use super::clip::{Frame, SAMPLE_RATE};
use super::mixer::Mixer;
use crate::mutex::lock;

/// The frames that a device takes at a time: 25 ms, of which it holds two. Fewer would start speech sooner after its
/// caption, and crackle on a busy machine.
const PERIOD_FRAMES: u32 = 1200;
const OPENING_TIMEOUT: Duration = Duration::from_secs(3);

/// The device that is wanted.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum DeviceChoice {
    /// The one that the system uses for all programs.
    #[default]
    System,
    /// The one with the id that a headset's runtime has given, or else the system's.
    Headset(String),
    /// The one with this in its name, and no other.
    Named(String),
}

impl DeviceChoice {
    /// From `sound.device`, and the id of the headset's device where its runtime gives one.
    pub fn new(setting: &str, headset_device: Option<&str>) -> Self {
        match (setting.to_lowercase().as_str(), headset_device) {
            ("headset", Some(id)) => Self::Headset(id.to_lowercase()),
            ("headset" | "system" | "", _) => Self::System,
            _ => Self::Named(setting.to_owned()),
        }
    }

    /// Which of these devices, each an id and a name, is meant. None stands for the system's.
    fn among(&self, devices: &[(String, String)]) -> Result<Option<usize>> {
        let find = |wanted: &str, is_match: fn(&str, &str) -> bool| {
            let is_match = |text: &String| is_match(&text.to_lowercase(), &wanted.to_lowercase());
            devices.iter().position(|(id, name)| is_match(id) || is_match(name))
        };
        let best = |wanted| {
            find(wanted, |text, wanted| text == wanted)
                .or_else(|| find(wanted, |text, wanted| text.contains(wanted)))
        };
        match self {
            Self::System => Ok(None),
            Self::Headset(id) => Ok(best(id)),
            Self::Named(words) => best(words).map(Some).with_context(|| {
                let names = Vec::from_iter(devices.iter().map(|(_, name)| format!("{name:?}")));
                let others = if names.is_empty() { "there is none".to_owned() } else { names.join(", ") };
                format!("no sound device has {words:?} in its name; plug it in, or set sound.device to another ({others})")
            }),
        }
    }
}

/// A device that is playing. It stops when this is dropped.
pub struct Output {
    _stream: Stream,
    host: Host,
    id: Option<DeviceId>,
    pub name: String,
    health: Arc<Health>,
}

#[derive(Default)]
struct Health {
    has_failed: AtomicBool,
    has_taken_samples: AtomicBool,
}

impl Output {
    /// This can block for as long as a sound server likes.
    pub fn open(choice: &DeviceChoice, mixer: &Arc<Mutex<Mixer>>) -> Result<Self> {
        let host = connect();
        let device = find(&host, choice)?;
        let (name, health) = (name_of(&device), Arc::new(Health::default()));
        lock(mixer).restart_soundscape();
        let stream = start(&device, BufferSize::Fixed(PERIOD_FRAMES), mixer, &health)
            .or_else(|_| start(&device, BufferSize::Default, mixer, &health))
            .map_err(|error| {
                let cause = error.to_string();
                let cause = cause.trim_end_matches('.');
                anyhow!("the sound device {name:?} does not open ({cause}); plug one in, or set sound.device to another")
            })?;
        Ok(Self { _stream: stream, id: device.id().ok(), host, name, health })
    }

    /// Whether it has reported no fault, and has taken samples since the last call.
    pub fn is_working(&self) -> bool {
        !self.health.has_failed.load(Ordering::Relaxed)
            && self.health.has_taken_samples.swap(false, Ordering::Relaxed)
    }

    /// Whether `choice` still means this device. Runtimes change the system's device as a headset wakes.
    pub fn is_still(&self, choice: &DeviceChoice) -> bool {
        // A list of devices can leave out one that is busy, as this one is.
        find(&self.host, choice).map_or(true, |device| device.id().ok() == self.id)
    }
}

/// For the doctor: the device that would play, and the names of all.
pub fn describe_devices(choice: &DeviceChoice) -> Result<String> {
    let output = Output::open(choice, &Arc::default())?;
    let others =
        outputs(&output.host).iter().map(name_of).filter(|name| *name != output.name).collect::<Vec<_>>();
    Ok(if others.is_empty() {
        output.name
    } else {
        format!("{}; also there: {}", output.name, others.join("; "))
    })
}

fn connect() -> Host {
    // ALSA would print eight lines at each attempt on a machine with no sound card.
    #[cfg(target_os = "linux")]
    let _ = alsa::Output::local_error_handler();
    #[cfg(target_os = "linux")]
    if cpal::available_hosts().contains(&cpal::HostId::PulseAudio) {
        // Without it the server refuses us, and ALSA is tried.
        let _ = super::pulse_cookie::make_if_missing();
    }
    cpal::default_host()
}

fn outputs(host: &Host) -> Vec<Device> {
    host.output_devices().into_iter().flatten().collect()
}

fn find(host: &Host, choice: &DeviceChoice) -> Result<Device> {
    let mut devices = if *choice == DeviceChoice::System { Vec::new() } else { outputs(host) };
    let id_of = |device: &Device| device.id().map(|id| id.id().to_owned()).unwrap_or_default();
    match choice.among(&Vec::from_iter(devices.iter().map(|device| (id_of(device), name_of(device)))))? {
        Some(index) => Ok(devices.swap_remove(index)),
        None => host
            .default_output_device()
            .context("there is no sound device; plug one in, or set sound.enabled = false"),
    }
}

fn name_of(device: &Device) -> String {
    device.description().map_or_else(|_| "unnamed".to_owned(), |about| about.name().to_owned())
}

fn start(
    device: &Device,
    buffer_size: BufferSize,
    mixer: &Arc<Mutex<Mixer>>,
    health: &Arc<Health>,
) -> Result<Stream> {
    let config = StreamConfig { channels: 2, sample_rate: SAMPLE_RATE, buffer_size };
    let (mixer, for_samples, for_faults) = (mixer.clone(), health.clone(), health.clone());
    // Every device takes 16 bits, which is as many as a recording is kept in.
    let give_samples = move |samples: &mut [i16], _: &_| {
        let mut block: [Frame; 256] = [[0.0; 2]; 256];
        for part in samples.chunks_mut(2 * block.len()) {
            let frames = &mut block[..part.len() / 2];
            lock(&mixer).render(frames);
            for (sample, mixed) in part.iter_mut().zip(frames.as_flattened()) {
                *sample = (mixed * f32::from(i16::MAX)).round() as i16;
            }
        }
        for_samples.has_taken_samples.store(true, Ordering::Relaxed);
    };
    let note_fault = move |error: cpal::Error| {
        let goes_on =
            matches!(error.kind(), ErrorKind::Xrun | ErrorKind::DeviceChanged | ErrorKind::RealtimeDenied);
        for_faults.has_failed.fetch_or(!goes_on, Ordering::Relaxed);
    };
    let stream = device.build_output_stream(config, give_samples, note_fault, Some(OPENING_TIMEOUT))?;
    stream.play()?;
    Ok(stream)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_named_device_is_never_replaced_but_a_headsets_may_be() {
        let devices =
            [("{0.0.0}.{AB-12}", "Headphones (Quest) 2"), ("{0.0.0}.{CD-34}", "Headphones (Quest)")]
                .map(|(id, name)| (id.to_owned(), name.to_owned()));
        let chosen = |setting, headset| DeviceChoice::new(setting, headset).among(&devices);
        assert_eq!(chosen("Headset", Some("{cd-34}")).unwrap(), Some(1));
        assert_eq!(chosen("headset", Some("{gone}")).unwrap(), None);
        assert_eq!(chosen("system", Some("{cd-34}")).unwrap(), None);
        assert_eq!(
            [chosen("quest", None).unwrap(), chosen("headphones (quest)", None).unwrap()],
            [Some(0), Some(1)]
        );
        assert!(chosen("Index", None).unwrap_err().to_string().contains("\"Headphones (Quest)\""));
    }
}
