//! A film's captions as SubRip subtitles.

use std::ops::Range;

use crate::app::Reading;

/// U+2060 shows as nothing, and keeps a player from reading the signs on its two sides as one.
const WORD_JOINER: char = '\u{2060}';

/// The text of a `.srt` file for these `seconds` of the tour. It is empty if they have no caption.
pub(super) fn subtitles(reading: Reading, seconds: Range<f64>) -> String {
    let mut entries = Vec::new();
    for caption in reading.show.tour.captions() {
        let [start, end] = [caption.seconds.start, caption.seconds.end]
            .map(|time| time.clamp(seconds.start, seconds.end) - seconds.start);
        // An empty line would end the entry.
        let text = plain(reading.text(caption.key));
        let lines = Vec::from_iter(text.lines().filter(|line| !line.trim().is_empty()));
        if start < end && !lines.is_empty() {
            entries.push(format!(
                "{}\n{} --> {}\n{}\n\n",
                entries.len() + 1,
                timestamp(start),
                timestamp(end),
                lines.join("\n")
            ));
        }
    }
    entries.concat()
}

/// Whether `text` is laid out as [`subtitles`] lays it out.
pub(super) fn are_subtitles(text: &str) -> bool {
    let is_entry =
        |(entry, number): (&str, u32)| entry.starts_with(&format!("{number}\n")) && entry.contains(" --> ");
    text.ends_with("\n\n") && text.split_terminator("\n\n").zip(1..).all(is_entry)
}

/// `text` in a form that players show as it is written. SubRip has no escapes, and they take tags, `\N`, entities and
/// arrows for markup.
fn plain(text: &str) -> String {
    let mut plain = String::new();
    for (place, letter) in text.char_indices() {
        let rest = &text[place + letter.len_utf8()..];
        plain.push(match letter {
            // Players hide all that lies between ordinary braces, so the wide ones stand in for them.
            '{' => '｛',
            '}' => '｝',
            '\n' | '\r' => '\n',
            _ if letter.is_control() => ' ',
            _ => letter,
        });
        let starts_markup = match letter {
            '<' => rest.contains('>') || rest.starts_with(|next: char| next.is_alphabetic() || next == '/'),
            '-' => rest.starts_with('>'),
            '&' => rest.split(char::is_whitespace).next().is_some_and(|word| word.contains(';')),
            _ => letter == '\\',
        };
        plain.extend(starts_markup.then_some(WORD_JOINER));
    }
    plain
}

fn timestamp(seconds: f64) -> String {
    let milliseconds = (1000.0 * seconds).round() as u64;
    let seconds = milliseconds / 1000;
    format!("{:02}:{:02}:{:02},{:03}", seconds / 3600, seconds / 60 % 60, seconds % 60, milliseconds % 1000)
}
