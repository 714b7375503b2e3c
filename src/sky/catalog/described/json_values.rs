//! Walks JSON where it lies in its text. A tree of values would take twenty times the file's size.

use std::borrow::Cow;
use std::fmt;

use anyhow::Result;
use serde::Deserializer;
use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

/// The text of one value, which is known to be valid.
#[derive(Clone, Copy)]
pub struct Value<'a>(pub &'a str);

type Visit<'a, 'call> = &'call mut dyn FnMut(&str, Value<'a>) -> Result<()>;

impl<'a> Value<'a> {
    pub fn is_list(self) -> bool {
        self.0.starts_with('[')
    }

    pub fn is_object(self) -> bool {
        self.0.starts_with('{')
    }

    /// A string's contents or a number's digits. Anything else is empty.
    pub fn cell(self) -> Cow<'a, str> {
        match self.0.as_bytes().first() {
            Some(b'"') if self.0.contains('\\') => {
                serde_json::from_str::<String>(self.0).unwrap_or_default().into()
            }
            Some(b'"') => self.0.trim_matches('"').into(),
            Some(b'-' | b'0'..=b'9') => self.0.into(),
            _ => "".into(),
        }
    }

    /// Visits an object's members with their keys, or a list's with empty keys. Other values have none.
    pub fn for_each(self, mut visit: impl FnMut(&str, Value<'a>) -> Result<()>) -> Result<()> {
        if !self.is_list() && !self.is_object() {
            return Ok(());
        }
        let mut failure = None;
        let walked =
            serde_json::Deserializer::from_str(self.0).deserialize_any(Members(&mut visit, &mut failure));
        failure.map_or(walked.map_err(Into::into), Err)
    }

    /// At most the first `most` members.
    pub fn members(self, most: usize) -> Vec<(String, Value<'a>)> {
        let mut members = Vec::new();
        // An error is how a walk is ended early.
        let _ = self.for_each(|key, value| {
            anyhow::ensure!(members.len() < most);
            members.push((key.to_owned(), value));
            Ok(())
        });
        members
    }
}

/// Hands each member on, and keeps the error with which that fails.
struct Members<'a, 'call>(Visit<'a, 'call>, &'call mut Option<anyhow::Error>);

impl<'a> Members<'a, '_> {
    fn hand_on<E: Error>(&mut self, key: &str, value: &'a RawValue) -> Result<(), E> {
        self.0(key, Value(value.get())).map_err(|error| {
            *self.1 = Some(error);
            E::custom("stopped")
        })
    }
}

impl<'a> Visitor<'a> for Members<'a, '_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a list or an object")
    }

    fn visit_seq<A: SeqAccess<'a>>(mut self, mut list: A) -> Result<(), A::Error> {
        while let Some(value) = list.next_element()? {
            self.hand_on("", value)?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut object: A) -> Result<(), A::Error> {
        while let Some((key, value)) = object.next_entry::<&RawValue, _>()? {
            self.hand_on(&Value(key.get()).cell(), value)?;
        }
        Ok(())
    }
}

/// Python writes `NaN` and `Infinity`, which JSON lacks. They become empty strings of the same length, so that the
/// place of an error stays true.
pub fn blank_out_non_numbers(text: &mut [u8]) {
    let (mut at, mut is_in_string) = (0, false);
    while let Some(&byte) = text.get(at) {
        match byte {
            b'\\' => at += 1,
            b'"' => is_in_string = !is_in_string,
            b'N' | b'I' | b'-' if !is_in_string => {
                let words: [&[u8]; 3] = [b"NaN", b"Infinity", b"-Infinity"];
                if let Some(word) = words.iter().find(|word| text[at..].starts_with(word)) {
                    text[at..at + word.len()].fill(b' ');
                    text[at..at + 2].fill(b'"');
                    at += 1;
                }
            }
            _ => {}
        }
        at += 1;
    }
}
