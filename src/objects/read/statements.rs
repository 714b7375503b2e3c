//! The syntax that OBJ, MTL and text STL files share: a keyword and its values on each line.

use std::borrow::Cow;

use anyhow::{Context, Result, ensure};
use encoding_rs::{Encoding, UTF_8};

use crate::files::text::{self, NOT_UTF8, ensure_decoded, excerpt};

pub struct Statement<'a> {
    /// The line on which it starts, counted from 1.
    pub line: usize,
    text: Cow<'a, str>,
}

/// As [`text::decode`], but each U+FFFD is followed by the bytes that it stands for, in hexadecimal. Otherwise two
/// materials whose names differ only in such bytes would count as one.
pub fn decode(bytes: &[u8]) -> String {
    if str::from_utf8(bytes).is_ok()
        || Encoding::for_bom(bytes).is_some_and(|(encoding, _)| encoding != UTF_8)
    {
        return text::decode(bytes);
    }
    let marked = bytes.utf8_chunks().map(|chunk| match chunk.invalid() {
        [] => chunk.valid().to_owned(),
        invalid => format!("{}\u{fffd}{invalid:02X?}", chunk.valid()),
    });
    text::decode(String::from_iter(marked).as_bytes())
}

/// Each line that is not blank, with those that a closing backslash joins to it.
pub fn statements(text: &str) -> impl Iterator<Item = Statement<'_>> {
    // Old programs end a file with a zero or with Ctrl+Z.
    let trimmed = text.lines().map(|line| line.trim_matches(|c: char| c <= ' ' || c == '\u{feff}'));
    let mut lines = trimmed.zip(1..);
    std::iter::from_fn(move || {
        let (first, line) = lines.find(|(line, _)| !line.is_empty())?;
        let mut text = Cow::from(first);
        // A comment or a name may well end in a Windows folder, and must not swallow the next line.
        let has_name =
            ["o ", "g ", "usemtl", "newmtl", "mtllib", "map_"].iter().any(|it| first.starts_with(it));
        let mark = if has_name { " \\" } else { "\\" };
        while !first.starts_with('#') && text.ends_with(mark) {
            let joined = text.to_mut();
            joined.pop();
            joined.push(' ');
            joined.push_str(lines.next().map_or("", |(next, _)| next));
        }
        Some(Statement { line, text })
    })
}

impl Statement<'_> {
    /// The first word, and all that follows it. Unknown keywords are passed over, so one of the `used` that is hidden
    /// by bytes that cannot be decoded, such as a no-break space, is an error.
    pub fn keyword_and_rest(&self, used: &[&str]) -> Result<(&str, &str)> {
        let (keyword, rest) = first_word(&self.text);
        let is_used = |word: &str| used.iter().any(|it| word.eq_ignore_ascii_case(it));
        let is_hidden = keyword.contains('\u{fffd}') && keyword.split(['\u{fffd}', '[', ']']).any(is_used);
        ensure!(
            keyword.starts_with('#') || !is_hidden && !keyword.contains('\0'),
            "line {}: {NOT_UTF8}",
            self.line
        );
        Ok((keyword, rest))
    }
}

/// The first word of `text`, and all that follows it.
pub fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (word, rest.trim())
}

/// The words of `text`, up to any comment.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split('#').next().unwrap_or_default().split_whitespace()
}

/// A number with a decimal point or comma. Microsoft's C library writes those that are not finite as `1.#QNAN`,
/// `-1.#IND` or `-nan(ind)`.
pub fn number(word: &str) -> Option<f64> {
    let is_not_finite = || word.contains(".#") || word.contains("nan(");
    let with_comma = || word.trim_end_matches(',').replacen(',', ".", 1).parse().ok();
    word.parse().ok().or_else(with_comma).or_else(|| is_not_finite().then_some(f64::NAN))
}

/// The first `N` numbers of `text`, padded with zeros, and how many there are. Nothing if a word is no number.
pub fn numbers<const N: usize>(text: &str) -> Option<([f64; N], usize)> {
    let (mut values, mut count) = ([0.0; N], 0);
    for word in text.split_whitespace().take_while(|word| !word.starts_with('#')).take(N) {
        values[count] = number(word).or_else(|| number(word.split_once('#')?.0))?;
        count += 1;
    }
    Some((values, count))
}

/// As [`numbers`], where there must be at least `fewest`.
pub fn required_numbers<const N: usize>(text: &str, fewest: usize) -> Result<([f64; N], usize)> {
    let found = numbers(text).filter(|&(_, count)| count >= fewest);
    if found.is_none() {
        words(text).try_for_each(ensure_decoded)?;
    }
    found.with_context(|| {
        format!("`{}` is not {fewest} or more numbers; mend it, or export again", excerpt(text))
    })
}
