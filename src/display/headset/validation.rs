//! The OpenXR validation layer's messages.

use std::ffi::{CStr, c_void};
use std::ptr;

use anyhow::{Context, Result, ensure};
use openxr::sys::{self, Handle};
use openxr::{self as xr, DebugUtilsMessageSeverityFlagsEXT as Severity};

pub(super) const LAYER: &str = "XR_APILAYER_LUNARG_core_validation";

/// Logs the layer's warnings and errors for as long as it lives.
pub(super) struct Messenger {
    instance: xr::Instance,
    raw: sys::DebugUtilsMessengerEXT,
}

impl Messenger {
    pub(super) fn new(instance: &xr::Instance) -> Result<Self> {
        let utils = instance.exts().ext_debug_utils.context("XR_EXT_debug_utils is missing")?;
        let info = sys::DebugUtilsMessengerCreateInfoEXT {
            ty: sys::DebugUtilsMessengerCreateInfoEXT::TYPE,
            next: ptr::null(),
            message_severities: Severity::WARNING | Severity::ERROR,
            message_types: xr::DebugUtilsMessageTypeFlagsEXT::VALIDATION,
            user_callback: Some(report),
            user_data: ptr::null_mut(),
        };
        let mut raw = sys::DebugUtilsMessengerEXT::NULL;
        // SAFETY: the callback is a plain function; `drop` destroys the messenger.
        let result = unsafe { (utils.create_debug_utils_messenger)(instance.as_raw(), &info, &mut raw) };
        ensure!(result == sys::Result::SUCCESS, "OpenXR's messages cannot be heard: {result}");
        Ok(Self { instance: instance.clone(), raw })
    }
}

impl Drop for Messenger {
    fn drop(&mut self) {
        if let Some(utils) = &self.instance.exts().ext_debug_utils {
            // SAFETY: the messenger is ours, and we keep its instance alive.
            unsafe { (utils.destroy_debug_utils_messenger)(self.raw) };
        }
    }
}

unsafe extern "system" fn report(
    _: Severity,
    _: xr::DebugUtilsMessageTypeFlagsEXT,
    data: *const sys::DebugUtilsMessengerCallbackDataEXT,
    _: *mut c_void,
) -> sys::Bool32 {
    // SAFETY: the layer passes data, and C strings in it, that live for the length of this call.
    if let Some(data) = unsafe { data.as_ref() } {
        let [function, message] = [data.function_name, data.message].map(|text| {
            if text.is_null() { "".into() } else { unsafe { CStr::from_ptr(text) }.to_string_lossy() }
        });
        tracing::error!("OpenXR validation: {function}: {message}");
    }
    sys::FALSE
}
