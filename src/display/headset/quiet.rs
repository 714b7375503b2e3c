//! Keeps repeated attempts to connect from flooding standard error.

/// Stops the OpenXR loader from printing its own complaints; [`super::HeadsetFinder::connect`] says the same once.
///
/// Call this first in `main`. The loader's only switch is an environment variable, so outside Windows this
/// does nothing once a second thread exists. A user's own `XR_LOADER_DEBUG` is kept.
pub fn quiet_loader() {
    const SWITCH: &str = "XR_LOADER_DEBUG";
    let alone = || std::fs::read_dir("/proc/self/task").is_ok_and(|threads| threads.count() == 1);
    if std::env::var_os(SWITCH).is_none() && (cfg!(windows) || alone()) {
        // SAFETY: Windows locks its environment; elsewhere no other thread exists to read it.
        unsafe { std::env::set_var(SWITCH, "none") };
    }
}

/// Runs `call` while C's `stderr` stream leads nowhere. Rust writes to the descriptor, and is still heard.
///
/// Monado and WiVRn print a banner whenever their service is down, and have no switch for it.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub(super) fn muted<T>(call: impl FnOnce() -> T) -> T {
    use std::ffi::c_void;
    use std::sync::atomic::{AtomicPtr, Ordering};
    use std::sync::{Mutex, PoisonError};

    unsafe extern "C" {
        // glibc documents this as a variable that a program may set.
        safe static stderr: AtomicPtr<c_void>;
    }
    /// Never closed, since another thread may still be writing to it.
    static NOWHERE: Mutex<AtomicPtr<c_void>> = Mutex::new(AtomicPtr::new(std::ptr::null_mut()));

    let mut guard = NOWHERE.lock().unwrap_or_else(PoisonError::into_inner);
    let nowhere = guard.get_mut();
    if nowhere.is_null() {
        // SAFETY: both arguments are C strings.
        *nowhere = unsafe { libc::fopen(c"/dev/null".as_ptr(), c"we".as_ptr()) }.cast();
    }
    if nowhere.is_null() {
        return call();
    }
    let heard = stderr.swap(*nowhere, Ordering::SeqCst);
    let result = call();
    stderr.store(heard, Ordering::SeqCst);
    result
}

/// Runs `call`. Only glibc lets a program redirect C's `stderr` stream alone.
#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub(super) fn muted<T>(call: impl FnOnce() -> T) -> T {
    call()
}
