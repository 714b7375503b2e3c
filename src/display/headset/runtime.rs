//! Finding the runtime and the headset.

use std::ptr;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, ensure};
use openxr::{self as xr, sys};

use super::loader::loader;
use super::quiet::muted;
use super::validation::{self, Messenger};
use crate::gpu;

const USUAL_RUNTIMES: &str =
    if cfg!(windows) { "SteamVR, Meta Link or Virtual Desktop" } else { "SteamVR, Monado or WiVRn" };
const VALIDATION_LAYER_SOURCE: &str = if cfg!(windows) {
    "from Khronos's OpenXR SDK"
} else {
    "on Debian and Ubuntu: openxr-layer-corevalidation"
};
/// Some runtimes look for headsets only as a program connects, and the operator may choose another runtime.
pub const RECONNECT_AFTER: Duration = Duration::from_secs(20);

/// A connection to an OpenXR runtime that has a headset.
///
/// The loader allows one at a time: drop the last one, or its [`super::Headset`], before connecting again.
pub struct Runtime {
    _messenger: Option<Messenger>,
    pub(super) instance: xr::Instance,
    pub(super) system: xr::SystemId,
    name: String,
    headset_name: String,
}

/// Looks for a headset, as often as it is asked.
#[derive(Default)]
pub struct HeadsetFinder {
    /// A runtime that has no headset yet, and when it answered. Connecting anew can restart a runtime.
    waiting: Option<(Runtime, Instant)>,
    failing: bool,
    reconnect_after: Option<Duration>,
}

impl HeadsetFinder {
    /// Connects, or says whether the loader, the runtime or the headset is missing, and how to mend that.
    ///
    /// This can block while a runtime starts. Of several failures in a row, only the first lets it print.
    pub fn connect(&mut self) -> Result<Runtime> {
        let result = if self.failing { muted(|| self.attempt()) } else { self.attempt() };
        self.failing = result.is_err();
        result
    }

    /// Whether it is connected to a runtime that has no headset yet.
    pub fn has_runtime(&self) -> bool {
        self.waiting.is_some()
    }

    /// Keeps such a connection for this long before it makes a new one, which can launch the runtime again.
    pub fn reconnect_after(&mut self, age: Duration) {
        self.reconnect_after = Some(age);
    }

    fn attempt(&mut self) -> Result<Runtime> {
        let longest_kept = self.reconnect_after.unwrap_or(RECONNECT_AFTER);
        let waiting = self.waiting.take().filter(|(_, since)| since.elapsed() < longest_kept);
        let (mut runtime, since) = match waiting {
            Some(waiting) => waiting,
            None => (Runtime::without_headset()?, Instant::now()),
        };
        let Err(error) = runtime.find_headset() else { return Ok(runtime) };
        let reason = no_headset(&runtime.name, error);
        self.waiting = (error == sys::Result::ERROR_FORM_FACTOR_UNAVAILABLE).then_some((runtime, since));
        Err(reason)
    }
}

impl Runtime {
    fn without_headset() -> Result<Self> {
        let instance = instance(loader()?)?;
        let messenger = gpu::validation_wanted().then(|| Messenger::new(&instance)).transpose()?;
        let name = instance.properties().map_err(no_runtime)?.runtime_name;
        ensure!(
            instance.exts().khr_vulkan_enable2.is_some(),
            "the OpenXR runtime {name} does not offer Vulkan (XR_KHR_vulkan_enable2); update it, or make \
             {USUAL_RUNTIMES} the active runtime"
        );
        Ok(Self {
            _messenger: messenger,
            instance,
            system: xr::SystemId::NULL,
            name,
            headset_name: String::new(),
        })
    }

    fn find_headset(&mut self) -> xr::Result<()> {
        self.system = self.instance.system(xr::FormFactor::HEAD_MOUNTED_DISPLAY)?;
        self.headset_name = self.instance.system_properties(self.system)?.system_name;
        Ok(())
    }

    /// Whether the headset has an eye tracker. Runtimes offer the extension without one too.
    pub(super) fn tracks_eyes(&self) -> bool {
        let mut gaze = sys::SystemEyeGazeInteractionPropertiesEXT {
            ty: sys::SystemEyeGazeInteractionPropertiesEXT::TYPE,
            next: ptr::null_mut(),
            supports_eye_gaze_interaction: false.into(),
        };
        let mut properties = sys::SystemProperties::out((&raw mut gaze).cast());
        let ask = self.instance.fp().get_system_properties;
        self.instance.exts().ext_eye_gaze_interaction.is_some()
            // SAFETY: both structures outlive the call, and the chained one's extension is enabled.
            && unsafe { ask(self.instance.as_raw(), self.system, properties.as_mut_ptr()) } == sys::Result::SUCCESS
            && gaze.supports_eye_gaze_interaction.into()
    }

    /// What the runtime calls itself.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the runtime calls the headset.
    pub fn headset_name(&self) -> &str {
        &self.headset_name
    }
}

fn instance(entry: &xr::Entry) -> Result<xr::Instance> {
    let application = xr::ApplicationInfo {
        application_name: "Kerrscope",
        // Runtimes refuse a later version than their own, and nothing here needs one.
        api_version: xr::Version::new(1, 0, 0),
        ..Default::default()
    };
    let mut extensions = wanted_extensions(&entry.enumerate_extensions().map_err(no_runtime)?);
    extensions.ext_debug_utils = gpu::validation_wanted();
    let layer = gpu::validation_wanted().then_some(validation::LAYER);
    entry.create_instance(&application, &extensions, layer.as_slice(), &()).map_err(no_runtime)
}

/// The `offered` extensions that we use. A runtime without Vulkan is still opened, to learn its name.
fn wanted_extensions(offered: &xr::ExtensionSet) -> xr::ExtensionSet {
    let mut wanted = xr::ExtensionSet::default();
    wanted.khr_vulkan_enable2 = offered.khr_vulkan_enable2;
    wanted.khr_visibility_mask = offered.khr_visibility_mask;
    wanted.khr_composition_layer_depth = offered.khr_composition_layer_depth;
    wanted.ext_user_presence = offered.ext_user_presence;
    wanted.ext_hand_interaction = offered.ext_hand_interaction;
    wanted.ext_eye_gaze_interaction = offered.ext_eye_gaze_interaction;
    wanted.fb_display_refresh_rate = offered.fb_display_refresh_rate;
    wanted.oculus_audio_device_guid = offered.oculus_audio_device_guid;
    wanted
}

fn no_runtime(error: sys::Result) -> anyhow::Error {
    match error {
        sys::Result::ERROR_API_LAYER_NOT_PRESENT => anyhow!(
            "KERRSCOPE_VALIDATE asks for the OpenXR validation layer, which is missing; install it \
             ({VALIDATION_LAYER_SOURCE})"
        ),
        sys::Result::ERROR_LIMIT_REACHED => {
            anyhow!("the last connection to the OpenXR runtime is still open")
        }
        _ => anyhow!(
            "no OpenXR runtime answers ({error:?}); start {USUAL_RUNTIMES}, and make it the active \
             OpenXR runtime in its settings"
        ),
    }
}

fn no_headset(runtime: &str, error: sys::Result) -> anyhow::Error {
    anyhow!("{runtime} finds no headset ({error:?}); plug it in or connect it, and wake it")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_offered_extensions_are_asked_for() {
        let mut offered = xr::ExtensionSet::default();
        offered.khr_vulkan_enable2 = true;
        let expected = offered.clone();
        offered.khr_opengl_enable = true;
        assert_eq!(wanted_extensions(&offered), expected);
    }

    #[test]
    fn a_connection_can_be_made_on_another_thread() {
        fn sendable<T: Send>() {}
        sendable::<Runtime>();
    }
}
