//! The ways in which people's typing differs from TOML: mended where that is safe, otherwise explained.

use toml_parser::Source;
use toml_parser::lexer::TokenKind;

use crate::files::text::ensure_decoded;

pub(super) const CURLY_QUOTES: [char; 7] = ['“', '”', '‘', '’', '„', '«', '»'];

/// Whether a line or an argument may give `remote.token`, whose value no message may repeat.
pub(super) fn holds_a_secret(line: &str) -> bool {
    line.to_ascii_lowercase().contains("token")
}

/// Rewrites paths such as `"C:\new\table.csv"` so that their backslashes are not read as escapes.
/// Lines keep their numbers.
pub(super) fn protect_windows_paths(text: &str, holds_a_path: fn(&str) -> bool) -> String {
    let (mut output, mut rest) = (String::new(), text);
    // A path that ends in a backslash misleads the lexer, so it starts afresh after each one.
    while let Some((start, path)) = first_unescaped_path(rest, holds_a_path) {
        output = output + &rest[..start] + &toml_edit::Value::from(path).to_string();
        rest = &rest[start + path.len() + 2..];
    }
    output + rest
}

/// Where its opening quote stands, and the path.
fn first_unescaped_path(text: &str, holds_a_path: fn(&str) -> bool) -> Option<(usize, &str)> {
    let mut last_two = ["", ""];
    Source::new(text).lex().filter(|token| token.kind() != TokenKind::Whitespace).find_map(|token| {
        let ([key, sign], start) = (last_two, token.span().start());
        last_two = [sign, &text[start..token.span().end()]];
        let is_path = sign == "="
            && token.kind() == TokenKind::BasicString
            && key.trim_matches(['"', '\'']).rsplit('.').next().is_some_and(holds_a_path);
        is_path.then(|| Some((start, unescaped_path(&text[start..])?))).flatten()
    })
}

/// The content of the double-quoted string that starts `rest`, if it has a backslash that can only be a
/// separator. Programs that write TOML escape a path with `\\` and `\uXXXX` alone.
fn unescaped_path(rest: &str) -> Option<&str> {
    let (content, _) = rest.strip_prefix('"')?.lines().next()?.split_once('"')?;
    let is_unicode = |after: &str| {
        let digits = after.strip_prefix('u').and_then(|digits| digits.get(..4));
        digits.is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()))
    };
    content.replace(r"\\", "/").split('\\').skip(1).any(|after| !is_unicode(after)).then_some(content)
}

/// Says why `line` does not parse, in an operator's terms where the cause is a common one.
pub(super) fn explain(line: &str, parser_message: &str) -> String {
    // Zero bytes are UTF-16 with no byte-order mark, which spoils comments too.
    let code = if line.contains('\0') { line } else { line.split('#').next().unwrap_or_default() };
    if let Err(error) = ensure_decoded(code) {
        return error.to_string();
    }
    if holds_a_secret(line) {
        return "cannot read the line with the token; give it once, as token = \"TEXT\" in straight quotes"
            .into();
    }
    let shown: String = line.trim().chars().take(100).collect();
    let cause = cause(line, parser_message).unwrap_or_else(|| parser_message.trim().replace('\n', "; "));
    format!("cannot read `{shown}`: {cause}")
}

fn cause(line: &str, parser_message: &str) -> Option<String> {
    let code = line.split('#').next()?.trim_matches([' ', '\t']);
    let value = code.split_once('=').map_or("", |(_, value)| value.trim());
    let unquoted: String = code.split('"').step_by(2).collect();
    let hint = if parser_message.contains("duplicate") {
        "this is given twice; keep only one"
    } else if unquoted.contains(CURLY_QUOTES) || code.ends_with(CURLY_QUOTES) {
        "it has curly quotes, as word processors type them; use straight ones (\")"
    } else if unquoted.contains(['−', '–', '—']) {
        "it has a typographic dash; use the plain minus sign (-)"
    } else if unquoted.contains(|c: char| c.is_whitespace() && !c.is_ascii() || c == '\u{200b}') {
        "it has a non-breaking or invisible space; retype the line with ordinary spaces"
    } else if parser_message.contains("escape") || (value.starts_with('"') && value.contains('\\')) {
        "a backslash in double quotes starts an escape; write it twice, or use 'single quotes'"
    } else if let Some(hint) = number_hint(value).filter(|_| value.parse::<toml_edit::Value>().is_err()) {
        return Some(hint);
    } else if let Some(hint) = unquoted.split([' ', '=', ',', '}']).find_map(clock_hint) {
        return Some(hint);
    } else if has_decimal_comma(&unquoted) && !value.contains('[') {
        "it has a decimal comma; use a decimal point, as in 0.5"
    } else if ["true", "false", "yes", "no"].contains(&value.to_lowercase().as_str()) {
        "write true or false, in small letters"
    } else if value.starts_with(char::is_alphabetic) {
        return Some(format!("text needs straight quotes: \"{value}\""));
    } else if code.starts_with("```") {
        "this marks an example in a document and is no part of it; delete the line"
    } else if code.starts_with([';', '/']) {
        "a comment starts with #"
    } else if !code.contains('=') && code.contains(':') {
        "write key = value, with an equals sign"
    } else {
        return None;
    };
    Some(hint.to_owned())
}

fn has_decimal_comma(text: &str) -> bool {
    text.as_bytes().windows(3).any(|w| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit())
}

/// How to respell `text`, if it is minutes and seconds, with or without hours.
fn clock_hint(text: &str) -> Option<String> {
    let parts: Vec<f64> = text.trim().split(':').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let seconds = parts.iter().fold(0.0, |sum, part| 60.0 * sum + part);
    let form = *["minutes:seconds", "hours:minutes:seconds"].get(parts.len().checked_sub(2)?)?;
    Some(format!("times are plain seconds; if this is {form}, write {seconds}"))
}

/// How to respell `text`, if it is meant as a number.
pub(super) fn number_hint(text: &str) -> Option<String> {
    let parse = |text: &str| text.trim().parse::<f64>().ok().filter(|number| number.is_finite());
    if let Some(number) = parse(text) {
        return Some(format!("write it as {number}, with no quotes"));
    }
    if text.contains(':') {
        return clock_hint(text);
    }
    let number = parse(&text.replace(',', "."))?;
    Some(if text.trim().rsplit(',').next()?.len() == 3 && number.abs() >= 1.0 {
        format!(
            "a decimal comma or thousands separator is not read; write {number} or {}",
            text.replace(',', "")
        )
    } else {
        format!("it has a decimal comma; write {number}, with a decimal point")
    })
}
