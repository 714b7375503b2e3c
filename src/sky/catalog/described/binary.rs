//! The big-endian cells that FITS and VOTable share.

use std::fmt::Write;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// Characters of one byte, or of two.
    Text,
    WideText,
    Unsigned8,
    Signed16,
    Signed32,
    Signed64,
    Float32,
    Float64,
    /// Bits, which are packed eight to a byte.
    Bits,
    /// Something of this many bytes that no coordinate or magnitude is stored as.
    Other(usize),
}

impl Kind {
    /// The bytes that `count` of them take.
    pub fn bytes(self, count: usize) -> usize {
        count.saturating_mul(match self {
            Self::Bits => return count.div_ceil(8),
            Self::Text | Self::Unsigned8 => 1,
            Self::WideText | Self::Signed16 => 2,
            Self::Signed32 | Self::Float32 => 4,
            Self::Signed64 | Self::Float64 => 8,
            Self::Other(bytes) => bytes,
        })
    }
}

/// How a column's bytes are read.
#[derive(Clone, Copy)]
pub struct Encoding {
    pub kind: Kind,
    /// The integer that stands for no value.
    pub null: Option<i64>,
    /// A value is `zero` plus `scale` times what is stored.
    pub scale: f64,
    pub zero: f64,
}

impl Encoding {
    pub fn plain(kind: Kind) -> Self {
        Self { kind, null: None, scale: 1.0, zero: 0.0 }
    }

    /// Sets `cell` to the text of these bytes. It is empty for no value, and for an array of numbers.
    pub fn write(self, bytes: &[u8], cell: &mut String) {
        cell.clear();
        let integer =
            |value: Option<i64>| value.filter(|&value| Some(value) != self.null).map(|value| value as f64);
        let value = match self.kind {
            Kind::Text => {
                let text = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
                return cell.push_str(&String::from_utf8_lossy(text));
            }
            Kind::WideText => {
                let units = bytes.as_chunks().0.iter().map(|pair| u16::from_be_bytes(*pair));
                return cell.extend(char::decode_utf16(units.take_while(|&unit| unit != 0)).flatten());
            }
            Kind::Unsigned8 => integer(bytes.try_into().ok().map(|it| u8::from_be_bytes(it).into())),
            Kind::Signed16 => integer(bytes.try_into().ok().map(|it| i16::from_be_bytes(it).into())),
            Kind::Signed32 => integer(bytes.try_into().ok().map(|it| i32::from_be_bytes(it).into())),
            Kind::Signed64 => integer(bytes.try_into().ok().map(i64::from_be_bytes)),
            Kind::Float32 => bytes.try_into().ok().map(|it| f32::from_be_bytes(it).into()),
            Kind::Float64 => bytes.try_into().ok().map(f64::from_be_bytes),
            Kind::Bits | Kind::Other(_) => None,
        };
        if let Some(value) = value {
            self.write_scaled(value, cell);
        }
    }

    /// Sets `cell` to the value that a stored number stands for.
    pub fn write_scaled(self, stored: f64, cell: &mut String) {
        cell.clear();
        // Adding a zero would lose the sign of -0 degrees.
        let value = if self.zero == 0.0 { self.scale * stored } else { self.zero + self.scale * stored };
        // A float of -9.99, which marks no magnitude, must not read as -9.98999977.
        let is_single = self.kind == Kind::Float32 && value == stored;
        let _ = if is_single { write!(cell, "{}", value as f32) } else { write!(cell, "{value}") };
    }
}
