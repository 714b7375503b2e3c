//! Names the columns beneath a merged heading. A spreadsheet saves `RA` over three cells as `RA,,`, perhaps with
//! `h,m,s` in the next row.

use crate::sky::catalog::columns::{Axis, Unit, normalised_name};
use crate::sky::catalog::number::{self, MINUS_SIGNS};
use crate::sky::catalog::photometry::Photometry;

/// The part of an angle that a subheading names, in a word that [`crate::sky::catalog::columns`] knows.
fn part_named(text: &str) -> Option<&'static str> {
    Some(match (text.trim_matches(['(', ')', '[', ']']), normalised_name(text).as_str()) {
        ("'" | "′" | "’" | "ᵐ", _) | (_, "m" | "mm" | "min" | "mins" | "minute" | "minutes" | "arcmin") => {
            "m"
        }
        ("\"" | "\"\"" | "''" | "″" | "”" | "ˢ", _)
        | (_, "s" | "ss" | "sec" | "secs" | "second" | "seconds" | "arcsec") => "s",
        ("±" | "+" | "-" | "+/-" | "+-", _) | (_, "sign" | "ns") => "sign",
        ("ʰ", _) | (_, "h" | "hh" | "hr" | "hrs" | "hour" | "hours") => "h",
        (_, "d" | "dd" | "deg" | "degree" | "degrees") => "d",
        _ => return None,
    })
}

/// Whether a title only continues the `heading` to its left. Pandas fills such titles in.
fn continues(title: &str, heading: &str) -> bool {
    let is_repeat = title.strip_prefix(heading).is_some_and(|rest| ["", ".1", ".2", ".3"].contains(&rest));
    title.is_empty() || is_repeat || title.starts_with("Unnamed:")
}

/// Gives a title of its own to each column under a merged heading. `below` holds the cells of the lines under the
/// header, of which the first may be subheadings.
pub fn spread_headings(titles: &mut [String], below: &[Vec<&str>]) {
    let has_numbers = |cells: &&Vec<&str>| cells.iter().any(|cell| number::angle(cell).is_some());
    let subheadings = below.first().filter(|cells| !has_numbers(cells));
    let subheading =
        |column: usize| subheadings.and_then(|cells| cells.get(column).copied()).unwrap_or_default();
    let rows = Vec::from_iter(below.iter().filter(has_numbers));
    // A heading may stand over the middle one of its three columns.
    for column in 1..titles.len() {
        let is_over_minutes = part_named(subheading(column)) == Some("m") && titles[column - 1].is_empty();
        if is_over_minutes && Axis::named(&titles[column]).is_some() {
            titles.swap(column - 1, column);
        }
    }
    let mut start = 0;
    while start < titles.len() {
        let heading = titles[start].clone();
        let axis = Axis::named(&heading);
        let belongs = |title: &&String| {
            continues(title, &heading) || axis.is_some() && matches!(part_named(title), Some("m" | "s"))
        };
        let end = start + 1 + titles[start + 1..].iter().take_while(belongs).count();
        match axis {
            Some((axis, unit)) => {
                let label = |column: usize| part_named(subheading(column)).or(part_named(&titles[column]));
                let labels = Vec::from_iter((start..end).map(label));
                let has_labels = labels.contains(&Some("m"));
                let parts = if has_labels { labels } else { parts_by_values(start..end, axis, &rows) };
                name_parts(&mut titles[start..end], &parts, &heading, axis, unit);
                // The heading may seem to reach over a column that only has a subheading.
                for column in start + 1..end {
                    titles[column] = title_under(&titles[column], subheading(column))
                        .unwrap_or(std::mem::take(&mut titles[column]));
                }
            }
            None if subheadings.is_some() && (end > start + 1 || heading.is_empty()) => {
                for (column, title) in titles.iter_mut().enumerate().take(end).skip(start) {
                    *title = title_under(&heading, subheading(column)).unwrap_or(std::mem::take(title));
                }
            }
            None => {}
        }
        start = end;
    }
}

/// The title of a column of magnitudes or colours, such as `V` under `Magnitude`. Under other headings, such as
/// `Error`, there is none.
fn title_under(heading: &str, subheading: &str) -> Option<String> {
    let is_known = |title: &String| Photometry::knows(normalised_name(title));
    let is_general =
        ["", "magnitude", "magnitudes", "mag", "photometry", "color", "colour", "colors", "colours"]
            .contains(&normalised_name(heading).as_str());
    let joined = [format!("{heading} {subheading}"), format!("{subheading} {heading}")];
    let title = joined.into_iter().chain(is_general.then(|| subheading.to_owned())).find(is_known)?;
    (!subheading.is_empty()).then(|| title.trim().to_owned())
}

/// What the columns under a coordinate's heading hold, judging by their values. The whole units have no label.
fn parts_by_values(
    columns: std::ops::Range<usize>,
    axis: Axis,
    rows: &[&Vec<&str>],
) -> Vec<Option<&'static str>> {
    let mostly = |column: usize, test: &dyn Fn(&str) -> bool| {
        let passing =
            rows.iter().filter(|cells| test(cells.get(column).copied().unwrap_or_default())).count();
        columns.contains(&column) && 2 * passing > rows.len()
    };
    let is_sign = |cell: &str| ["", "+", "N", "S", "n", "s"].contains(&cell.trim_start_matches(MINUS_SIGNS));
    let is_whole =
        |cell: &str| number::angle(cell).is_some_and(|it| it.value.fract() == 0.0 && !it.sexagesimal);
    let is_sixtieths = |cell: &str| number::decimal(cell).is_some_and(|value| (0.0..=60.0).contains(&value));
    let mut parts =
        Vec::from_iter((axis == Axis::Dec && mostly(columns.start, &is_sign)).then_some(Some("sign")));
    parts.push(None);
    for label in ["m", "s"] {
        let next = columns.start + parts.len();
        if mostly(next - 1, &is_whole) && mostly(next, &is_sixtieths) {
            parts.push(Some(label));
        } else {
            break;
        }
    }
    parts
}

fn name_parts(titles: &mut [String], parts: &[Option<&str>], heading: &str, axis: Axis, unit: Unit) {
    let Some(minutes) = parts.iter().position(|&part| part == Some("m")).filter(|&at| at > 0) else { return };
    for (column, (title, part)) in titles.iter_mut().zip(parts).enumerate() {
        *title = match part {
            Some(whole @ ("h" | "d")) if unit == Unit::Unstated => format!("{heading} {whole}"),
            _ if column + 1 == minutes => heading.to_owned(),
            Some(part @ ("m" | "s" | "sign")) => format!("{} {part}", axis.title()),
            _ => String::new(),
        };
    }
}
