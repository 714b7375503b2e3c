//! Which sound device belongs to the headset.

use openxr::sys;

use super::Runtime;

impl Runtime {
    /// Its id in Windows, from a runtime that has `XR_OCULUS_audio_device_guid`. Other runtimes make the headset's
    /// device the system's usual one instead.
    pub fn sound_device(&self) -> Option<String> {
        let extension = self.instance.exts().oculus_audio_device_guid.as_ref()?;
        let mut id = [0; sys::MAX_AUDIO_DEVICE_STR_SIZE_OCULUS];
        // SAFETY: the instance is live and has the extension, and the buffer has the length that it specifies.
        let result =
            unsafe { (extension.get_audio_output_device_guid)(self.instance.as_raw(), id.as_mut_ptr()) };
        // An id is all ASCII, whatever the width of the system's wide characters.
        let id: String = id
            .iter()
            .map_while(|&unit| u8::try_from(unit).ok().filter(|&byte| byte != 0))
            .map(char::from)
            .collect();
        (result == sys::Result::SUCCESS && !id.is_empty()).then_some(id)
    }
}
