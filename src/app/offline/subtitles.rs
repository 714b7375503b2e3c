//! A film's captions as SubRip subtitles.

use std::ops::Range;

use anyhow::Result;

use super::timeline::FilmTimeline;
use crate::app::{Reading, Show};

/// U+2060 shows as nothing, and keeps a player from reading the signs on its two sides as one.
const WORD_JOINER: char = '\u{2060}';

/// A caption that is held back for no longer than this keeps its written time.
const MOMENT_SECONDS: f64 = 0.2;

/// The seconds of the tour in which a new `show` holds a caption back, since it is not yet true.
pub(super) fn held_back(timeline: &FilmTimeline, show: Show) -> Result<Vec<Range<f64>>> {
    let mut spans: Vec<Range<f64>> = Vec::new();
    timeline.play(show, |step| {
        let Some((now, moment)) = step.show.playing() else { return Ok(()) };
        if moment.caption.is_some() && step.show.caption_key().is_none() {
            let start = spans.pop_if(|span| now - span.end < MOMENT_SECONDS).map_or(now, |span| span.start);
            spans.push(start..now + step.seconds.end - step.seconds.start);
        }
        Ok(())
    })?;
    spans.retain(|span| span.end - span.start > MOMENT_SECONDS);
    Ok(spans)
}

/// The text of a `.srt` file for these `seconds` of the tour. It is empty if they have no caption.
pub(super) fn subtitles(reading: Reading, seconds: Range<f64>, held_back: &[Range<f64>]) -> String {
    let mut entries = Vec::new();
    for caption in reading.show.tour.captions() {
        let wait = held_back.iter().find(|span| span.contains(&(caption.seconds.start + MOMENT_SECONDS)));
        let [start, end] = [wait.map_or(caption.seconds.start, |span| span.end), caption.seconds.end]
            .map(|time| time.clamp(seconds.start, seconds.end) - seconds.start);
        // An empty line would end the entry.
        let text = plain(reading.text(caption.key));
        let lines = Vec::from_iter(text.lines().filter(|line| !line.trim().is_empty()));
        if end - start > 1e-3 && !lines.is_empty() {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::Settings;

    #[test]
    fn a_fall_that_never_arrives_has_no_subtitle_about_the_inside() {
        let folder = tempfile::tempdir().unwrap();
        let tour = folder.path().join("tour.toml");
        let fall = "[[chapter]]\nname = 'c'\nseconds = 4\nset.flight.time_scale = 6\nset.camera = { motion = 'fall', radius = 3 }\n\
                    captions = [{ at = 0, text = 'tour.fall' }, { at = 3, text = 'tour.inside' }]";
        std::fs::write(&tour, fall).unwrap();
        let says_inside = |time_scale: &str| {
            let sets = [format!("tour.file={}", tour.display()), format!("flight.time_scale={time_scale}")];
            let new_show = || Show::new(Settings::load(None, &sets).unwrap()).unwrap();
            let timeline = FilmTimeline::whole_tour(1);
            let (show, held_back) = (new_show(), held_back(&timeline, new_show()).unwrap());
            subtitles(show.reading(), 0.0..show.tour.duration(), &held_back).contains("You are inside")
        };
        assert_eq!(["6", "0"].map(says_inside), [true, false]);
    }
}
