//! Finds out beforehand whether winit would panic for want of a keyboard library.

use anyhow::Result;

/// Fails, naming the package, if a library that winit loads without a check is missing.
#[cfg(target_os = "linux")]
pub(super) fn check() -> Result<()> {
    use std::ffi::CStr;

    use anyhow::ensure;

    let require = |library: &CStr, package: &str| {
        // SAFETY: this runs only the library's initialisers. It stays loaded, as winit is about to use it.
        let found = !unsafe { libc::dlopen(library.as_ptr(), libc::RTLD_LAZY) }.is_null();
        ensure!(found, "{library:?} is missing; install it (on Debian and Ubuntu: {package})");
        Ok(())
    };
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if is_set("WAYLAND_DISPLAY") || is_set("WAYLAND_SOCKET") {
        require(c"libxkbcommon.so.0", "libxkbcommon0")
    } else {
        ensure!(is_set("DISPLAY"), "neither DISPLAY nor WAYLAND_DISPLAY is set");
        require(c"libxkbcommon-x11.so.0", "libxkbcommon-x11-0")
    }
}

/// On other systems winit loads no library that could be missing.
#[cfg(not(target_os = "linux"))]
pub(super) fn check() -> Result<()> {
    Ok(())
}
