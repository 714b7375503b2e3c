//! What a column's title says, whatever its spelling.

/// A column's name in lower case, without spaces or punctuation.
pub fn normalised_name(title: &str) -> String {
    let lower = title.to_lowercase();
    match lower.as_str() {
        // Otherwise a radius would pass for `RA_d`, and an error for the value itself.
        "rad" if title != "RAd" => "radius".to_owned(),
        _ if lower.starts_with(['±', 'σ', char::REPLACEMENT_CHARACTER]) => String::new(),
        _ => lower.replace(['°', 'º'], "deg").chars().filter(|c| c.is_alphanumeric()).collect(),
    }
}

/// Whether the columns under this heading hold something else than their own names say.
pub fn is_of_other_quantity(heading: &str) -> bool {
    let name = normalised_name(heading);
    ["1855", "1875", "1900", "1950", "motion", "veloc", "uncertain"].iter().any(|word| name.contains(word))
        || ["pm", "err", "abs", "sigma"].iter().any(|word| name.starts_with(word))
}
