//! Decodes text files: as UTF-8, or as UTF-16 where a byte-order mark says so. No other encoding is guessed.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, ensure};
use encoding_rs::UTF_8;
use encoding_rs_io::DecodeReaderBytesBuilder;

/// What to say of text that is to be used and could not be decoded, after its file and line.
pub const NOT_UTF8: &str = "the text is not UTF-8; save the file as UTF-8";
const MAX_WHOLE_FILE_BYTES: u64 = 256 << 20;

/// At most the start of some text from a file, on one line, for a message.
pub fn excerpt(text: &str) -> String {
    text.trim().chars().take(100).map(|c| if c.is_control() { ' ' } else { c }).collect()
}

/// Reads a whole text file of up to 256 MiB. Larger ones need a [`decoding_reader`].
pub fn read(path: &Path) -> anyhow::Result<String> {
    ensure!(!path.is_dir(), "{} is a folder; name a file in it", path.display());
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_WHOLE_FILE_BYTES + 1).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {}", path.display()))?;
    ensure!(
        bytes.len() as u64 <= MAX_WHOLE_FILE_BYTES,
        "{} is larger than {} MiB; check that it is the file you meant",
        path.display(),
        MAX_WHOLE_FILE_BYTES >> 20
    );
    Ok(decode(&bytes))
}

/// Decodes text that is already in memory, with `\n` line ends. Bytes that cannot be decoded become U+FFFD; see
/// [`ensure_decoded`].
pub fn decode(bytes: &[u8]) -> String {
    UTF_8.decode(bytes).0.replace("\r\n", "\n").replace('\r', "\n")
}

/// Refuses a piece of decoded text that is to be used, if some of its bytes could not be decoded. The caller adds the
/// file and the line.
pub fn ensure_decoded(text: &str) -> anyhow::Result<()> {
    ensure!(is_decoded(text), NOT_UTF8);
    Ok(())
}

/// Whether all of a text's bytes could be decoded. Zeros are the sign of UTF-16 without a byte-order mark.
pub fn is_decoded(text: &str) -> bool {
    !text.contains([char::REPLACEMENT_CHARACTER, '\0'])
}

/// As [`decode`], in constant memory, but line ends stay as they are.
pub fn decoding_reader(source: impl Read) -> impl Read {
    DecodeReaderBytesBuilder::new().encoding(Some(UTF_8)).bom_override(true).build(source)
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "name = \"Boötes, 19° – €\"\nspin = 0.9\n";

    fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes_of).collect()
    }

    fn streamed(bytes: &[u8]) -> String {
        std::io::read_to_string(decoding_reader(bytes)).unwrap()
    }

    #[test]
    fn every_marked_encoding_and_line_end_reads_the_same() {
        for line_end in ["\n", "\r\n", "\r"] {
            let plain = TEXT.replace('\n', line_end);
            let marked = format!("\u{feff}{plain}");
            let (little, big) = (utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes));
            for bytes in [plain.as_bytes(), marked.as_bytes(), &little, &big] {
                assert_eq!([decode(bytes), streamed(bytes)], [TEXT, &plain]);
            }
        }
        assert_eq!(decode(b""), "");
        assert!(ensure_decoded(TEXT).is_ok());
    }

    #[test]
    fn no_other_encoding_is_guessed() {
        let legacy = encoding_rs::WINDOWS_1252.encode(TEXT).0.into_owned();
        for bytes in [legacy, utf16(TEXT, u16::to_le_bytes), utf16("spin", u16::to_be_bytes)] {
            assert_eq!(decode(&bytes), streamed(&bytes));
            assert!(
                ensure_decoded(&decode(&bytes)).unwrap_err().to_string().contains("save the file as UTF-8")
            );
        }
        assert_eq!(decode(b"caf\xe9 1"), "caf\u{fffd} 1");
    }

    #[test]
    fn characters_survive_the_border_of_a_buffer() {
        for padding in (1 << 16) - 16..=1 << 16 {
            let text = "x".repeat(padding) + "🌌\r\n€\r\n";
            assert!(streamed(text.as_bytes()) == text);
            assert!(streamed(&utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)) == text);
        }
    }

    #[test]
    fn errors_name_the_file() {
        let folder = tempfile::tempdir().unwrap();
        assert!(read(&folder.path().join("absent.toml")).unwrap_err().to_string().contains("absent.toml"));
        assert!(read(folder.path()).unwrap_err().to_string().contains("is a folder"));
    }
}
