//! Names the columns beneath a merged heading. A spreadsheet saves `RA` over three cells as `RA,,`, perhaps with
//! `h,m,s` in the next row.

use crate::sky::catalog::names::{is_of_other_quantity, normalised_name};
use crate::sky::catalog::number::{self, MINUS_SIGNS};
use crate::sky::catalog::photometry::Photometry;
use crate::sky::catalog::position::{Axis, Unit};

/// The part of an angle that a subheading names, in a word that [`crate::sky::catalog::position`] knows.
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
    move_centred_headings(titles, subheading, &rows);
    let (mut start, mut is_ra_whole) = (0, false);
    while start < titles.len() {
        let heading = titles[start].clone();
        let axis = Axis::named(&heading);
        let belongs = |title: &&String| {
            continues(title, &heading) || axis.is_some() && matches!(part_named(title), Some("m" | "s"))
        };
        let end = start + 1 + titles[start + 1..].iter().take_while(belongs).count();
        let is_merged = heading.is_empty() || (start + 1..end).any(|column| !subheading(column).is_empty());
        if let Some((axis, unit)) = axis {
            let label = |column: usize| part_named(subheading(column)).or(part_named(&titles[column]));
            let labels = Vec::from_iter((start..end).map(label));
            // An `M` by itself may as well be an absolute magnitude, so then the values decide.
            let has_labels = labels.contains(&Some("m")) && (is_merged || labels.contains(&Some("s")));
            // A decimal declination can be whole too, but then the right ascension is not in parts.
            let is_whole_angle = axis == Axis::Dec && is_ra_whole;
            let mut parts = match (has_labels, is_whole_angle) {
                (true, _) => labels,
                (_, true) => Vec::new(),
                _ => parts_by_values(start..end, axis, &rows),
            };
            is_ra_whole |= axis == Axis::Ra && !parts.contains(&Some("m"));
            parts.resize(end - start, None);
            for (part, column) in parts.iter_mut().zip(start..).skip(1).filter(|(part, _)| part.is_none()) {
                let is_given_sign = |cell: &str| is_sign(cell) && !cell.is_empty();
                let holds_signs =
                    rows.iter().any(|cells| cells.get(column).is_some_and(|cell| is_given_sign(cell)));
                *part =
                    (axis == Axis::Dec && holds_signs && mostly(&rows, column, is_sign)).then_some("sign");
            }
            name_parts(&mut titles[start..end], &parts, &heading, axis, unit);
            // The heading may seem to reach over a column that only has a subheading.
            for (title, column) in
                titles[start..end].iter_mut().zip(start..).filter(|(title, _)| title.is_empty())
            {
                *title = title_under("", subheading(column));
            }
        } else if is_merged {
            for (title, column) in titles[start..end].iter_mut().zip(start..) {
                *title = title_under(&heading, subheading(column));
            }
        }
        start = end;
    }
}

/// Completes a header from the `headings` in the row above it. Those stand in for blank titles, and set apart the
/// columns that are beneath one such as `B1950`.
pub fn take_headings_above(titles: &mut [String], headings: &[&str]) {
    // One heading alone is the table's title, and a row with numbers in it is no heading at all.
    let is_number = |heading: &&str| number::angle(heading).is_some() && !is_of_other_quantity(heading);
    if headings.iter().filter(|heading| !heading.is_empty()).count() < 2 || headings.iter().any(is_number) {
        return;
    }
    let mut heading = "";
    for (column, title) in titles.iter_mut().enumerate() {
        let own = headings.get(column).copied().unwrap_or_default();
        heading = if own.is_empty() { heading } else { own };
        if title.is_empty() && Axis::named(own).is_none() {
            *title = own.to_owned();
        } else if is_of_other_quantity(heading) && (Axis::named(title).is_some() || !own.is_empty()) {
            *title = format!("{heading} {title}");
        }
    }
}

/// A coordinate's heading may stand over the middle one of its three columns. This moves it to the first.
fn move_centred_headings<'a>(
    titles: &mut [String],
    subheading: impl Fn(usize) -> &'a str,
    rows: &[&Vec<&str>],
) {
    let pattern = String::from_iter(titles.iter().map(|title| match Axis::named(title) {
        Some(_) => 'c',
        None if title.is_empty() => '_',
        None => 'x',
    }));
    // With no subheadings, only both coordinates together show it.
    let both = (pattern + "x").find("_c__c_x").filter(|&first| mostly(rows, first, is_whole));
    for column in 1..titles.len() {
        let is_over_minutes = part_named(subheading(column)) == Some("m")
            || both.is_some_and(|it| [it + 1, it + 4].contains(&column));
        if is_over_minutes && titles[column - 1].is_empty() && Axis::named(&titles[column]).is_some() {
            titles.swap(column - 1, column);
        }
    }
}

/// The title of a column under a merged heading that is no coordinate, such as `V` under `Magnitude`.
fn title_under(heading: &str, subheading: &str) -> String {
    let is_known = |title: &String| Photometry::knows(normalised_name(title));
    let is_general =
        ["", "magnitude", "magnitudes", "mag", "photometry", "color", "colour", "colors", "colours"]
            .contains(&normalised_name(heading).as_str());
    let joined = format!("{heading} {subheading}");
    let others =
        [format!("{subheading} {heading}")].into_iter().chain(is_general.then(|| subheading.to_owned()));
    [joined.clone()].into_iter().chain(others).find(is_known).unwrap_or(joined).trim().to_owned()
}

/// Whether most of the `rows` have a cell in this `column` that passes `test`.
fn mostly(rows: &[&Vec<&str>], column: usize, test: fn(&str) -> bool) -> bool {
    2 * rows.iter().filter(|cells| test(cells.get(column).copied().unwrap_or_default())).count() > rows.len()
}

/// A byte that cannot be decoded may be a dash, and its column must then be used, so that the file is refused.
fn is_sign(cell: &str) -> bool {
    ["", "+", "N", "S", "n", "s", "\u{fffd}"].contains(&cell.trim_start_matches(MINUS_SIGNS))
}

fn is_whole(cell: &str) -> bool {
    number::angle(cell).is_some_and(|it| it.value.fract() == 0.0 && !it.sexagesimal)
}

/// What the columns under a coordinate's heading hold, judging by their values. The whole units have no label.
fn parts_by_values(
    columns: std::ops::Range<usize>,
    axis: Axis,
    rows: &[&Vec<&str>],
) -> Vec<Option<&'static str>> {
    let mostly = |column: usize, test| columns.contains(&column) && mostly(rows, column, test);
    let is_sixtieths = |cell: &str| number::decimal(cell).is_some_and(|value| (0.0..=60.0).contains(&value));
    let mut parts =
        Vec::from_iter((axis == Axis::Dec && mostly(columns.start, is_sign)).then_some(Some("sign")));
    parts.push(None);
    for label in ["m", "s"] {
        let next = columns.start + parts.len();
        if mostly(next - 1, is_whole) && mostly(next, is_sixtieths) {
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
