//! Opens a sound file's bytes for the decoder.

use std::io::Cursor;

use anyhow::{Result, anyhow};
use symphonia::core::errors::Error;
use symphonia::core::formats::FormatReader;
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};

pub fn open(stream: &[u8]) -> Result<Box<dyn FormatReader + '_>> {
    // Where it can seek in bare MPEG frames, the library guesses their length from the first few, and stops there.
    let source: Box<dyn MediaSource> = match stream {
        [0xff, ..] => Box::new(ReadOnlySource::new(stream)),
        _ => Box::new(Cursor::new(stream)),
    };
    let source = MediaSourceStream::new(source, Default::default());
    let probe = symphonia::default::get_probe();
    probe.probe(&Default::default(), source, Default::default(), Default::default()).map_err(|error| {
        match error {
            Error::Unsupported(cause) | Error::DecodeError(cause) if stream.starts_with(b"RIFF") => {
                anyhow!("its header is not understood ({cause})")
            }
            _ => anyhow!("it is cut short, or is no sound file of a known kind"),
        }
    })
}
