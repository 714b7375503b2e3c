//! Numbers and angles, in the spellings that people use.

use super::RaUnit;

/// Word processors and web pages swap the hyphen for these.
pub const MINUS_SIGNS: [char; 6] = ['-', '−', '–', '—', '‐', '‑'];

/// Whether a field is one of the ways of writing "no value".
pub fn is_missing(text: &str) -> bool {
    const WORDS: [&str; 9] = ["nan", "na", "n/a", "#n/a", "null", "none", "nil", "\\n", "no coord."];
    text.chars().all(|c| MINUS_SIGNS.contains(&c) || "~?.*_ ".contains(c))
        || WORDS.iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// A finite number, with a decimal point or comma. No value in a catalogue reaches a thousand, so a
/// comma never groups digits.
pub fn decimal(text: &str) -> Option<f64> {
    let tidied = || {
        let text = narrow(unguard(text)).replacen(',', ".", 1);
        let (negative, digits) = sign(&text);
        let value: f64 = digits.parse().ok().filter(|_| !digits.starts_with(['+', '-']))?;
        Some(if negative == Some(true) { -value } else { value })
    };
    text.parse().ok().or_else(tidied).filter(|value: &f64| value.is_finite())
}

/// An angle in the unit of its first part.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Angle {
    pub value: f64,
    /// The unit that the text itself gives, as `6h45m` and `101.3°` do.
    pub unit: Option<RaUnit>,
    pub sexagesimal: bool,
}

/// Reads `101.287`, `06 45 08.9`, `6:45.1`, `6h45m08.9s`, `−16° 42′ 58″`, `16 42 58 S` and the like.
pub fn angle(text: &str) -> Option<Angle> {
    if let Some(value) = decimal(text) {
        return Some(Angle { value, unit: None, sexagesimal: false });
    }
    let text = narrow(unguard(text));
    let (south, text) = hemisphere(&text);
    let (negative, mut rest) = sign(text);
    if south.is_some() && negative.is_some() && south != negative {
        return None;
    }
    let is_numeric = |c: char| c.is_ascii_digit() || c == '.' || c == ',';
    let (mut value, mut unit, mut parts, mut whole) = (0.0, None, 0, true);
    while !rest.is_empty() {
        let (digits, tail) = rest.split_at(rest.find(|c| !is_numeric(c)).unwrap_or(rest.len()));
        let (mark, tail) = tail.split_at(tail.find(is_numeric).unwrap_or(tail.len()));
        let part = decimal(digits).filter(|&part| whole && (parts == 0 || part <= 60.0))?;
        match (parts, mark.trim().to_lowercase().as_str()) {
            (0, "h" | "hr" | "hrs" | "hours" | "ʰ") => unit = Some(RaUnit::Hours),
            (0, "d" | "deg" | "degrees" | "°" | "º" | "˚") => unit = Some(RaUnit::Degrees),
            (0 | 1, ":") | (0..=2, "") => {}
            (1, "m" | "min" | "ᵐ" | "'" | "′" | "’" | "´") => {}
            (2, "s" | "sec" | "ˢ" | "\"" | "\"\"" | "''" | "″" | "′′" | "”" | "’’" | "´´") => {
            }
            _ => return None,
        }
        value += part / 60_f64.powi(parts);
        whole = part.fract() == 0.0;
        parts += 1;
        rest = tail;
    }
    // The sign comes from the text, because -00 degrees is no less than zero as a number.
    let value = if negative.or(south) == Some(true) { -value } else { value };
    (parts > 0).then_some(Angle { value, unit, sexagesimal: parts > 1 })
}

/// Parts a field that holds both coordinates: at the second one's sign, or else in the middle.
pub fn split_pair(text: &str) -> Option<(&str, &str)> {
    let at_sign = text.char_indices().skip(1).find(|&(_, c)| c == '+' || MINUS_SIGNS.contains(&c));
    let at = at_sign.map(|(at, _)| at).or_else(|| {
        let words = text.split_whitespace().count();
        let gaps =
            text.as_bytes().windows(2).enumerate().filter(|(_, pair)| pair[0] == b' ' && pair[1] != b' ');
        gaps.map(|(at, _)| at).nth((words / 2).checked_sub(1)?).filter(|_| words.is_multiple_of(2))
    })?;
    Some((text[..at].trim_end_matches([' ', ',', ';']), text[at..].trim()))
}

/// Removes what keeps a spreadsheet from turning a value into a time or a formula.
fn unguard(text: &str) -> &str {
    let formula = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    let apostrophe = || text.strip_prefix('\'').map(|rest| rest.strip_suffix('\'').unwrap_or(rest));
    formula.or_else(apostrophe).unwrap_or(text)
}

/// Replaces the full-width forms that East Asian keyboards type.
fn narrow(text: &str) -> String {
    let narrow = |c| if ('！'..='～').contains(&c) { char::from((c as u32 - 0xfee0) as u8) } else { c };
    text.chars().map(narrow).collect()
}

/// Whether a leading sign is a minus, if there is one, and the text after it.
fn sign(text: &str) -> (Option<bool>, &str) {
    match (text.strip_prefix(MINUS_SIGNS), text.strip_prefix('+')) {
        (Some(rest), _) => (Some(true), rest.trim_start()),
        (_, Some(rest)) => (Some(false), rest.trim_start()),
        _ => (None, text),
    }
}

/// Whether an N or S at either end says south, if there is one, and the text without it.
fn hemisphere(text: &str) -> (Option<bool>, &str) {
    if let Some(rest) = text.strip_prefix(['N', 'n', 'S', 's']) {
        return (Some(text.starts_with(['S', 's'])), rest.trim_start());
    }
    let Some(rest) = text.strip_suffix(['N', 'n', 'S', 's']).map(str::trim_end) else { return (None, text) };
    let south = text.ends_with(['S', 's']);
    let after_digit = rest.ends_with(|c: char| c.is_ascii_digit());
    let seconds = south && after_digit && (rest.contains(['m', 'M']) || text.strip_suffix('s') == Some(rest));
    let in_word = rest.ends_with(['r', 'R', 'e', 'E', 'i', 'I']);
    if seconds || in_word { (None, text) } else { (Some(south), rest) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_declination_agree() {
        let spellings = "-16.71611|−16,71611|- 16.71611°|-16 42 58|-16:42:58.0|-16d42m58s|-16D42M58S|\
                         –16° 42′ 58″|-16°42'58\"|16 42 58 S|S16 42 58|16°42'58\"S|16d42m58sS|\
                         -16 42,9667|'-16:42:58|\
                         -16 deg 42 min 58 sec|-1.671611e1|－１６：４２：５８|-16.71611 degrees";
        for text in spellings.split('|') {
            assert!(angle(text).is_some_and(|angle| (angle.value + 16.71611).abs() < 1e-4), "{text}");
        }
        assert_eq!(angle("-00 30 00").unwrap().value, -0.5);
        assert_eq!(angle("6ʰ45ᵐ"), Some(Angle { value: 6.75, unit: Some(RaUnit::Hours), sexagesimal: true }));
    }

    #[test]
    fn doubtful_angles_are_refused() {
        let doubtful = "|nan|inf|--5|6 75 00|6.5 30|1 2 3 4|6h 30s|45m|+16 S|1.2.3|6:45:09 PM|16 -42|1,234.5";
        for text in doubtful.split('|') {
            assert_eq!(angle(text), None, "{text}");
        }
    }
}
