//! Decodes text files as people save them, into UTF-8 with `\n` line ends.
//!
//! UTF-16 is told by its byte-order mark or, without one, by its zero bytes. Anything else is read as
//! UTF-8, and the bytes that are not valid UTF-8 as Windows-1252.

use std::fs::File;
use std::io::{self, BufRead, Read};
use std::path::Path;

use anyhow::{Context, ensure};
use encoding_rs::{Decoder, Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

const CHUNK_BYTES: usize = 1 << 16;
const MAX_WHOLE_FILE_BYTES: u64 = 256 << 20;

/// At most the start of some text from a file, on one line, for a message.
pub fn excerpt(text: &str) -> String {
    text.trim().chars().take(100).map(|c| if c.is_control() { ' ' } else { c }).collect()
}

/// Reads a whole text file of up to 256 MiB. Larger ones need a [`Reader`].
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

/// Decodes text that is already in memory. Bytes that cannot be decoded become U+FFFD; see [`ensure_decoded`].
pub fn decode(bytes: &[u8]) -> String {
    encoding_rs::UTF_8.decode(bytes).0.replace("\r\n", "\n").replace('\r', "\n")
}

/// Refuses a piece of decoded text that is to be used, if some of its bytes could not be decoded. The caller adds the
/// file and the line.
pub fn ensure_decoded(text: &str) -> anyhow::Result<()> {
    ensure!(!text.contains(['\u{fffd}', '\0']), "the text is not UTF-8; save the file as UTF-8");
    Ok(())
}

/// The streaming form of [`decode`]: yields the same text, in constant memory.
pub struct Reader<R> {
    source: R,
    started: bool,
    finished: bool,
    utf16: Option<Decoder>,
    /// Bytes still to decode. Between chunks, the start of a character that a chunk's end cut in two.
    raw: Vec<u8>,
    text: Vec<u8>,
    position: usize,
    after_carriage_return: bool,
}

impl<R: Read> Reader<R> {
    /// Wraps a source of bytes, which need not be buffered.
    pub fn new(source: R) -> Self {
        Self {
            source,
            started: false,
            finished: false,
            utf16: None,
            raw: Vec::new(),
            text: Vec::new(),
            position: 0,
            after_carriage_return: false,
        }
    }

    fn decode_chunk(&mut self) -> io::Result<()> {
        self.finished = (&mut self.source).take(CHUNK_BYTES as u64).read_to_end(&mut self.raw)? < CHUNK_BYTES;
        if !self.started {
            self.utf16 = sniff_utf16(&self.raw).map(Encoding::new_decoder_without_bom_handling);
        }
        // No byte grows to more than three, in any of these encodings.
        let mut decoded = String::with_capacity(3 * self.raw.len() + 16);
        let used = match &mut self.utf16 {
            Some(decoder) => decoder.decode_to_string(&self.raw, &mut decoded, self.finished).1,
            None => decode_utf8_or_legacy(&self.raw, &mut decoded, self.finished),
        };
        self.raw.drain(..used);
        let decoded = if self.started { &decoded } else { decoded.trim_start_matches('\u{feff}') };
        self.started = true;

        self.text.clear();
        self.position = 0;
        if !self.after_carriage_return && !decoded.contains('\r') {
            self.text.extend_from_slice(decoded.as_bytes());
            return Ok(());
        }
        for byte in decoded.bytes() {
            match byte {
                b'\n' if self.after_carriage_return => {}
                b'\r' => self.text.push(b'\n'),
                _ => self.text.push(byte),
            }
            self.after_carriage_return = byte == b'\r';
        }
        Ok(())
    }
}

impl<R: Read> BufRead for Reader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.position == self.text.len() && !self.finished {
            self.decode_chunk()?;
        }
        Ok(&self.text[self.position..])
    }

    fn consume(&mut self, amount: usize) {
        self.position = (self.position + amount).min(self.text.len());
    }
}

impl<R: Read> Read for Reader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

/// Our formats are mostly ASCII, which in UTF-16 leaves every other byte zero.
fn sniff_utf16(start: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(start) {
        return [UTF_16LE, UTF_16BE].contains(&encoding).then_some(encoding);
    }
    let zeros = |offset| start.chunks_exact(2).filter(|pair| pair[offset] == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    let dominates = |many: usize, few: usize| many > start.len() / 8 && many > 4 * few;
    if dominates(odd, even) { Some(UTF_16LE) } else { dominates(even, odd).then_some(UTF_16BE) }
}

/// Returns how many bytes were used. Falling back byte by byte needs no second pass over a stream, and
/// copes with a file that two editors have each written part of.
fn decode_utf8_or_legacy(bytes: &[u8], text: &mut String, last: bool) -> usize {
    if let Ok(valid) = str::from_utf8(bytes) {
        text.push_str(valid);
        return bytes.len();
    }
    let mut used = 0;
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        used += chunk.valid().len();
        if !last && used + chunk.invalid().len() == bytes.len() {
            break;
        }
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
        used += chunk.invalid().len();
    }
    used
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "name = \"Boötes, 19° – €\"\nspin = 0.9\n";

    fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes_of).collect()
    }

    #[test]
    fn every_encoding_and_line_end_reads_the_same() {
        for line_end in ["\n", "\r\n", "\r"] {
            let plain = TEXT.replace('\n', line_end);
            assert_eq!(decode(&WINDOWS_1252.encode(&plain).0), TEXT);
            for text in [format!("\u{feff}{plain}"), plain] {
                assert_eq!(decode(text.as_bytes()), TEXT);
                assert_eq!(decode(&utf16(&text, u16::to_le_bytes)), TEXT);
                assert_eq!(decode(&utf16(&text, u16::to_be_bytes)), TEXT);
            }
        }
        assert_eq!(decode(b""), "");
        assert_eq!(decode(b"caf\xe9"), "café");
    }

    #[test]
    fn characters_and_line_ends_survive_a_chunk_border() {
        for padding in CHUNK_BYTES - 16..=CHUNK_BYTES {
            let text = "x".repeat(padding) + "🌌\r\n€\r\n";
            let expected = text.replace('\r', "");
            assert!(decode(text.as_bytes()) == expected);
            assert!(decode(&utf16(&text, u16::to_le_bytes)) == expected);
        }
    }

    #[test]
    fn errors_name_the_file() {
        let folder = tempfile::tempdir().unwrap();
        assert!(read(&folder.path().join("absent.toml")).unwrap_err().to_string().contains("absent.toml"));
        assert!(read(folder.path()).unwrap_err().to_string().contains("is a folder"));
    }
}
