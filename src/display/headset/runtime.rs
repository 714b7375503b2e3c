//! Finding the loader, the runtime and the headset.

use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, ensure};
use openxr::{self as xr, sys};

use super::quiet::muted;
use super::validation::{self, Messenger};
use crate::gpu;

const LOADERS: &[&str] =
    if cfg!(windows) { &["openxr_loader.dll"] } else { &["libopenxr_loader.so.1", "libopenxr_loader.so"] };
const MEND_LOADER: &str = if cfg!(windows) {
    "put openxr_loader.dll, from the Khronos OpenXR SDK, beside the program"
} else {
    "install it (on Debian and Ubuntu: libopenxr-loader1)"
};
/// Some runtimes look for headsets only as a program connects, and the operator may choose another runtime.
const RECONNECT_AFTER: Duration = Duration::from_secs(20);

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
pub struct Seeker {
    /// A runtime that has no headset yet, and when it answered. Connecting anew can restart a runtime.
    waiting: Option<(Runtime, Instant)>,
    failing: bool,
}

impl Seeker {
    /// Connects, or says whether the loader, the runtime or the headset is missing, and how to mend that.
    ///
    /// This can block while a runtime starts. Of several failures in a row, only the first lets it print.
    pub fn connect(&mut self) -> Result<Runtime> {
        let result = if self.failing { muted(|| self.attempt()) } else { self.attempt() };
        self.failing = result.is_err();
        result
    }

    fn attempt(&mut self) -> Result<Runtime> {
        let waiting = self.waiting.take().filter(|(_, since)| since.elapsed() < RECONNECT_AFTER);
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
             SteamVR, Meta Link, Monado or WiVRn the active runtime"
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

    /// What the runtime calls itself.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the runtime calls the headset.
    pub fn headset_name(&self) -> &str {
        &self.headset_name
    }
}

/// The loader, which stays loaded once it is found.
fn loader() -> Result<&'static xr::Entry> {
    static LOADER: OnceLock<xr::Entry> = OnceLock::new();
    if let Some(entry) = LOADER.get() {
        return Ok(entry);
    }
    let entry = loader_paths(std::env::current_exe().ok())
        .iter()
        // SAFETY: a library of this name is the Khronos loader, which conforms to the specification.
        .find_map(|path| unsafe { xr::Entry::load_from(path, &()) }.ok())
        .with_context(|| format!("the OpenXR loader is missing; {MEND_LOADER}"))?;
    Ok(LOADER.get_or_init(|| entry))
}

/// Every name of the loader beside `program`, and then on the system's search path.
fn loader_paths(program: Option<PathBuf>) -> Vec<PathBuf> {
    let beside = program.iter().flat_map(|program| LOADERS.iter().map(|name| program.with_file_name(name)));
    beside.chain(LOADERS.iter().map(PathBuf::from)).collect()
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
    wanted.ext_user_presence = offered.ext_user_presence;
    wanted
}

fn no_runtime(error: sys::Result) -> anyhow::Error {
    match error {
        sys::Result::ERROR_API_LAYER_NOT_PRESENT => anyhow!(
            "KERRSCOPE_VALIDATE asks for the OpenXR validation layer, which is missing; install it (on \
             Debian and Ubuntu: openxr-layer-corevalidation)"
        ),
        sys::Result::ERROR_LIMIT_REACHED => {
            anyhow!("the last connection to the OpenXR runtime is still open")
        }
        _ => anyhow!(
            "no OpenXR runtime answers ({error:?}); start SteamVR, Meta Link, Monado or WiVRn, and make it \
             the active OpenXR runtime in its settings"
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
    fn the_loader_is_sought_beside_the_program_first_and_under_every_name() {
        let paths = loader_paths(Some(PathBuf::from("exhibit").join("kerrscope")));
        assert_eq!(paths[0], PathBuf::from("exhibit").join(LOADERS[0]));
        assert!(LOADERS.iter().all(|name| paths.contains(&PathBuf::from(name))));
    }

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
