//! Finds the borders between columns that are aligned under their titles. Places count characters, not bytes.

use std::ops::Range;

/// A strip is a gutter between columns if at most one row in this many writes in it.
const ROWS_PER_INTRUDER: usize = 20;
/// How far beyond the last title a gutter is sought.
const WIDEST_OVERHANG: usize = 40;

/// The runs of characters in `line` that pass `test`.
fn runs(line: impl Iterator<Item = bool>) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for (place, _) in line.enumerate().filter(|&(_, passes)| passes) {
        match runs.last_mut() {
            Some(run) if run.end == place => run.end += 1,
            _ => runs.push(place..place + 1),
        }
    }
    runs
}

/// The borders of columns that fill the whole line, from those `between` them.
fn without_margins(between: impl Iterator<Item = usize>) -> Vec<usize> {
    [0].into_iter().chain(between).chain([usize::MAX]).collect()
}

/// The borders that the bars in a header mark.
pub fn borders_at_bars(header: &str) -> Vec<usize> {
    without_margins(header.chars().enumerate().filter(|&(_, c)| c == '|').map(|(place, _)| place))
}

/// The borders that a `rule` marks, if it has a run of dashes for each of so many `columns`.
pub fn borders_in_rule(rule: &str, columns: usize) -> Option<Vec<usize>> {
    let dashes = runs(rule.chars().map(|c| c == '-' || c == '='));
    (dashes.len() == columns).then(|| without_margins(dashes[1..].iter().map(|run| run.start)))
}

/// The borders round each of the `titles`, where the `rows` leave a gutter. Of equal gutters, the one
/// beside the titles' ends is taken if they are `right_aligned`, and otherwise the one beside their starts.
pub fn borders_at_gutters(titles: &[Range<usize>], rows: &[&str], right_aligned: bool) -> Vec<usize> {
    let width = titles.last().map_or(0, |title| title.end) + WIDEST_OVERHANG;
    let (mut written, mut signs) = (vec![0; width], vec![false; width + 1]);
    for row in rows {
        for (place, c) in row.chars().take(width).enumerate() {
            written[place] += usize::from(c != ' ');
            signs[place] |= c == '-' || c == '+';
        }
    }
    let gutters = runs(written.iter().map(|&count| count <= rows.len() / ROWS_PER_INTRUDER));
    // Columns without a title may lie outside the others, as the index does that pandas prints. A single blank there
    // may be within an angle.
    let mut wide = gutters.iter().filter(|gutter| gutter.len() > 1);
    let (first, last) = (titles.first().map_or(0, |it| it.start), titles.last().map_or(0, |it| it.end));
    let left_margin = wide.clone().rfind(|gutter| gutter.start < first && gutter.start > 0);
    let right_margin = wide.find(|gutter| gutter.end > last && gutter.end < width);
    let mut borders = vec![left_margin.map_or(0, |gutter| gutter.start)];
    for pair in titles.windows(2) {
        let (left, right) = (&pair[0], &pair[1]);
        let least = borders.last().map_or(0, |&border| border).max(left.start);
        let within = &gutters[gutters.partition_point(|gutter| gutter.end <= least)..];
        // The parts of `06 45 08.9 -16 42 58` all have gutters between them, and the sign tells which is the border.
        let merit = |gutter: &&Range<usize>| {
            let distance = gutter.start.saturating_sub(right.start).max(left.end.saturating_sub(gutter.end));
            (
                std::cmp::Reverse(distance),
                gutter.len(),
                signs[gutter.end],
                std::cmp::Reverse(gutter.start * usize::from(right_aligned)),
            )
        };
        let best = within.iter().take_while(|gutter| gutter.start < right.end).max_by_key(merit);
        // A column that few rows fill lies inside a gutter, so the emptiest place next to the title is taken.
        let emptiest =
            |gutter: &Range<usize>| gutter.clone().min_by_key(|&it| (written[it], it.abs_diff(right.start)));
        borders.push(best.and_then(emptiest).unwrap_or(right.start).max(least));
    }
    borders.push(right_margin.map_or(usize::MAX, |gutter| gutter.end - 1));
    borders
}
