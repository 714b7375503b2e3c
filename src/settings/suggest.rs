//! What someone meant by a word that is not known.

/// Words that people try, and those that they may mean, likeliest first.
const SYNONYMS: [(&[&str], &[&str]); 9] = [
    (&["duration", "length", "time", "lasts"], &["seconds", "until", "at"]),
    (&["start", "from", "begin", "when"], &["at"]),
    (&["end", "stop"], &["until"]),
    (&["title"], &["name", "text"]),
    (&["text", "words", "subtitle", "caption"], &["caption", "text"]),
    (&["image", "images", "photo", "logo"], &["pictures", "file"]),
    (&["path", "src", "source", "model"], &["file", "mesh"]),
    (&["target", "thing"], &["on"]),
    (&["distance"], &["radius"]),
];

/// The candidate that `word` is a slip for, a part of, or another word for.
pub fn suggestion<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (word, candidates) = (word.to_lowercase(), Vec::from_iter(candidates));
    let slips = |candidate: &&str| strsim::damerau_levenshtein(&word, &candidate.to_lowercase());
    let most_slips = (word.chars().count() / 3).clamp(1, 3);
    let is_part = |part: &str, whole: &str| {
        part.len() >= 3 && (whole.starts_with(part) || whole.split(['_', '-']).any(|each| each == part))
    };
    let mut synonyms =
        SYNONYMS.iter().filter(|(tried, _)| tried.contains(&word.as_str())).flat_map(|(_, meant)| *meant);
    let all = || candidates.iter().copied();
    synonyms
        .find_map(|meant| all().find(|candidate| candidate == meant))
        .or_else(|| all().min_by_key(slips).filter(|nearest| slips(nearest) <= most_slips))
        .or_else(|| all().filter(|known| is_part(&word, known) || is_part(known, &word)).min_by_key(slips))
}

/// The rest of a message about an unknown `word`: the likely one, or else all that are `known`.
pub fn advice(word: &str, known: &[&str]) -> String {
    match suggestion(word, known.iter().copied()) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("choose from {}", known.join(", ")),
    }
}

/// Ends a sentence about an unknown `word`, with a question if one of the `known` is likely.
pub fn quoted_guess<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    suggestion(word, known).map_or(".".into(), |meant| format!("; did you mean {meant:?}?"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_slip_a_part_or_a_synonym_is_suggested() {
        let known = ["name", "seconds", "caption", "captions", "pictures", "fov_deg"];
        for (word, meant) in [
            ("Captoin", Some("caption")),
            ("picture", Some("pictures")),
            ("fov", Some("fov_deg")),
            ("duration", Some("seconds")),
            ("title", Some("name")),
            ("camera", None),
            ("music", None),
            ("", None),
        ] {
            assert_eq!(suggestion(word, known), meant, "{word}");
        }
    }
}
