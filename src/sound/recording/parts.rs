//! A sound file as the streams that were joined to make it.

use std::borrow::Cow;

pub struct Parts<'a> {
    /// Each can be decoded by itself.
    pub streams: Vec<Cow<'a, [u8]>>,
    /// False if something was seen to be missing.
    pub is_whole: bool,
}
