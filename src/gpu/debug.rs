//! The validation layer's messages.

use std::ffi::c_void;
use std::sync::atomic::{AtomicU64, Ordering};

use ash::vk;

static MESSAGES: AtomicU64 = AtomicU64::new(0);

/// Whether `KERRSCOPE_VALIDATE` asks for the Vulkan and OpenXR validation layers. Unit tests always have them.
pub fn validation_wanted() -> bool {
    cfg!(test)
        || std::env::var_os("KERRSCOPE_VALIDATE").is_some_and(|value| !value.is_empty() && value != "0")
}

/// How many warnings and errors Vulkan validation has raised in this process.
#[cfg(test)]
pub fn validation_messages() -> u64 {
    MESSAGES.load(Ordering::Relaxed)
}

pub(super) fn messenger_info() -> vk::DebugUtilsMessengerCreateInfoEXT<'static> {
    use vk::DebugUtilsMessageSeverityFlagsEXT as Severity;
    vk::DebugUtilsMessengerCreateInfoEXT::default()
        .message_severity(Severity::WARNING | Severity::ERROR)
        .message_type(vk::DebugUtilsMessageTypeFlagsEXT::VALIDATION)
        .pfn_user_callback(Some(report))
}

unsafe extern "system" fn report(
    _: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    _: *mut c_void,
) -> vk::Bool32 {
    MESSAGES.fetch_add(1, Ordering::Relaxed);
    // SAFETY: the layer passes data that lives for the length of this call.
    let message = unsafe { data.as_ref().and_then(|data| data.message_as_c_str()) };
    tracing::error!("Vulkan validation: {}", message.unwrap_or_default().to_string_lossy());
    vk::FALSE
}
