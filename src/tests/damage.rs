//! Damages a file at random, in the ways that break readers.

use fastrand::Rng;

/// Counts, sizes and indices at the edges of their types, and numbers that are none.
const AWKWARD_NUMBERS: [&str; 16] = [
    "0",
    "1",
    "2",
    "3",
    "-1",
    "255",
    "65536",
    "250001",
    "2147483647",
    "4294967296",
    "18446744073709551615",
    "-9223372036854775808",
    "1e38",
    "1e308",
    "1e-320",
    "nan",
];
const AWKWARD_TEXTS: [&str; 16] =
    ["\n", " ", "\t", ",", "|", "\"", "\\", "\\\n", "#", "/", "-", "é", "🌌", "[", "{", "<"];

/// A copy of `original` with one to four faults.
pub fn damaged(original: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..random.usize(1..=2) * random.usize(1..=2) {
        if bytes.is_empty() {
            break;
        }
        let at = random.usize(..bytes.len());
        let run = at..bytes.len().min(at + random.usize(1..40));
        match random.u8(..12) {
            0 => bytes.truncate(at),
            1 => drop(bytes.drain(run)),
            2 => {
                let (copy, to) = (bytes[run].to_vec(), random.usize(..bytes.len()));
                bytes.splice(to..to, copy);
            }
            3 => drop(bytes.splice(at..at, random.choice(AWKWARD_TEXTS).unwrap().bytes())),
            4 | 5 => bytes[at] = random.u8(..),
            6 => bytes[at..].iter_mut().take(random.usize(1..=4)).for_each(|byte| *byte = 0xff),
            kind => {
                let Some(start) = bytes[at..].iter().position(u8::is_ascii_digit).map(|step| at + step)
                else {
                    continue;
                };
                if kind < 9 {
                    // This keeps the places of all that follows.
                    bytes[start] = random.digit(10) as u8;
                } else {
                    let length =
                        bytes[start..].iter().take_while(|byte| b"0123456789.".contains(byte)).count();
                    bytes.splice(start..start + length, random.choice(AWKWARD_NUMBERS).unwrap().bytes());
                }
            }
        }
    }
    bytes
}
