//! Live sound. Threads of its own read the recordings and keep a device open, so that no frame waits for either.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use anyhow::Result;

use super::cue::Cue;
use super::device::{DeviceChoice, Output};
use super::mixer::Mixer;
use super::recording::{Recording, RecordingReader};
use crate::mutex::lock;

/// How often the device is checked, or sought while there is none.
const LOOK_EVERY: Duration = Duration::from_secs(2);

/// The frame thread's handle. The threads end when it is dropped, and are not waited for.
pub struct Player {
    mixer: Arc<Mutex<Mixer>>,
    /// What each thread was last asked for, and the way to ask it.
    recordings: (Vec<Recording>, Sender<Vec<Recording>>),
    choice: (DeviceChoice, Sender<DeviceChoice>),
    device_name: Arc<Mutex<Option<String>>>,
}

impl Player {
    pub fn start(choice: DeviceChoice) -> Result<Self> {
        let ((recordings, wanted), (choices, chosen)) = (channel(), channel());
        let player = Self {
            mixer: Arc::default(),
            recordings: (Vec::new(), recordings),
            choice: (choice.clone(), choices),
            device_name: Arc::default(),
        };
        let mixer = player.mixer.clone();
        thread::Builder::new().name("recordings".into()).spawn(move || read_recordings(&wanted, &mixer))?;
        let (mixer, name) = (player.mixer.clone(), player.device_name.clone());
        thread::Builder::new()
            .name("sound device".into())
            .spawn(move || keep_device(choice, &chosen, &mixer, &name))?;
        Ok(player)
    }

    /// Takes up the show's latest state. This never waits.
    pub fn follow(&mut self, cue: &Cue, choice: DeviceChoice) {
        let spoken = cue.speech.as_ref().map(|speech| &speech.recording);
        ask_if_changed(&mut self.recordings, spoken.into_iter().chain(&cue.upcoming).cloned().collect());
        ask_if_changed(&mut self.choice, choice);
        // A cue is the whole state, so the next one makes up for one that finds the mixer busy.
        if let Ok(mut mixer) = self.mixer.try_lock() {
            mixer.follow(cue);
        }
    }

    /// The name of the device that is playing.
    pub fn device_name(&self) -> Option<String> {
        lock(&self.device_name).clone()
    }
}

fn ask_if_changed<T: Clone + PartialEq>((asked, thread): &mut (T, Sender<T>), wanted: T) {
    if *asked != wanted {
        *asked = wanted.clone();
        let _ = thread.send(wanted);
    }
}

/// Gives the mixer the recordings of each request, and lets go of all others.
fn read_recordings(requests: &Receiver<Vec<Recording>>, mixer: &Mutex<Mixer>) {
    let (mut reader, mut held) = (RecordingReader::default(), Vec::new());
    while let Ok(wanted) = requests.recv() {
        let wanted = requests.try_iter().last().unwrap_or(wanted);
        held.retain(|(recording, _)| wanted.contains(recording));
        for recording in wanted {
            if held.iter().all(|(known, _)| *known != recording) {
                let clip = reader.read(&recording);
                held.push((recording, clip));
                lock(mixer).set_clips(held.clone());
            }
        }
    }
}

/// Keeps the chosen device open, and logs each time that it goes or comes.
fn keep_device(
    mut choice: DeviceChoice,
    choices: &Receiver<DeviceChoice>,
    mixer: &Arc<Mutex<Mixer>>,
    name: &Mutex<Option<String>>,
) {
    let (mut output, mut has_warned): (Option<Output>, bool) = (None, false);
    let publish = |playing: Option<String>| *lock(name) = playing;
    loop {
        if output.is_none() {
            match Output::open(&choice, mixer) {
                Ok(opened) => output = Some(opened),
                Err(error) if !has_warned => {
                    tracing::warn!("{error:#}. The show is silent until a device is there");
                    has_warned = true;
                }
                Err(_) => {}
            }
        }
        match choices.recv_timeout(LOOK_EVERY) {
            Ok(new) => (choice, has_warned, output) = (new, false, None),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
        let is_working = output.as_ref().is_some_and(Output::is_working);
        let playing = output.as_ref().filter(|_| is_working).map(|output| output.name.clone());
        let played = lock(name).clone();
        match (&playing, &output) {
            (Some(playing), _) if played.as_ref() != Some(playing) => {
                tracing::info!("sound goes to {playing}")
            }
            (None, Some(output)) if !has_warned => {
                tracing::warn!(
                    "the sound device {:?} has stopped; it will be taken up again when it is back",
                    output.name
                );
            }
            _ => {}
        }
        has_warned = !is_working && (has_warned || output.is_some());
        publish(playing);
        output.take_if(|output| !is_working || !output.is_still(&choice));
    }
}
