//! The visits as a table and small charts, to be read.

use jiff::civil::Date;

use crate::exhibit::Totals;
use crate::files::text::excerpt;

/// A longer span has a row for each month.
const MOST_DAY_ROWS: usize = 62;
const LONGEST_BAR: f64 = 24.0;

/// `classes` name those of length.
pub fn report(days: &[(Date, Totals)], classes: &[String]) -> String {
    let (Some((first, _)), Some((last, _))) = (days.first(), days.last()) else { return String::new() };
    let name = |date: &Date| {
        date.strftime(if days.len() > MOST_DAY_ROWS { "%Y-%m" } else { "%Y-%m-%d %a" }).to_string()
    };
    let sum = |days: &[(Date, Totals)]| Totals::sum(days.iter().map(|(_, totals)| totals));
    let rows = Vec::from_iter(
        days.chunk_by(|a, b| name(&a.0) == name(&b.0)).map(|days| (name(&days[0].0), sum(days))),
    );
    let (all, most) = (sum(days), rows.iter().map(|(_, totals)| totals.visits).max().unwrap_or(0));

    let mut lines = vec![format!("Visits from {first} to {last}"), String::new()];
    lines.push(format!(
        "{:<16}{:>7}{:>10}{:>13}{:>16}",
        "", "visits", "finished", "mean length", "lost to faults"
    ));
    lines.extend(
        rows.iter().map(|(name, totals)| format!("{}  {}", row(name, totals), bar(totals.visits, most))),
    );
    lines.push(row("In all", &all));

    let is_busy = |&hour: &usize| all.by_hour[hour] > 0;
    let hours =
        (0..24).find(is_busy).zip((0..24).rfind(is_busy)).into_iter().flat_map(|(first, last)| first..=last);
    lines.extend(chart("By hour", hours.map(|hour| (format!("{hour:02}:00"), all.by_hour[hour])).collect()));
    lines.extend(chart("By length", classes.iter().cloned().zip(all.by_length).collect()));
    lines.extend(chart(
        "By language",
        all.languages.iter().map(|(code, &count)| (excerpt(code), count)).collect(),
    ));
    if all.ended() < all.visits {
        let count = all.visits - all.ended();
        lines.push(format!(
            "\nNo length or language is known for {count} of the visits: an earlier release counted them,"
        ));
        lines.push("a crash cut them short, or they are under way.".into());
    }
    lines.iter().map(|line| format!("{}\n", line.trim_end())).collect()
}

fn row(name: &str, totals: &Totals) -> String {
    let known = |text: Option<String>| text.unwrap_or("-".into());
    let finished = known((totals.ended() > 0).then(|| totals.finished_tour.to_string()));
    let lost = known((totals.lost_seconds > 0.0).then(|| duration(totals.lost_seconds)));
    format!(
        "{name:<16}{:>7}{finished:>10}{:>13}{lost:>16}",
        totals.visits,
        known(totals.mean_seconds().map(duration))
    )
}

fn duration(seconds: f64) -> String {
    match seconds.round() as u64 {
        seconds @ ..60 => format!("{seconds} s"),
        seconds @ ..3600 => format!("{} min {:02} s", seconds / 60, seconds % 60),
        seconds => format!("{} h {:02} min", seconds / 3600, seconds / 60 % 60),
    }
}

/// No lines if there is nothing to count.
fn chart(title: &str, counts: Vec<(String, u64)>) -> Vec<String> {
    let Some(most) = counts.iter().map(|(_, count)| *count).max().filter(|&most| most > 0) else {
        return Vec::new();
    };
    let lines = counts.iter().map(|(name, count)| format!("{name:<16}{count:>7}  {}", bar(*count, most)));
    [format!("\n{title}")].into_iter().chain(lines).collect()
}

fn bar(count: u64, most: u64) -> String {
    "█".repeat((LONGEST_BAR * count as f64 / most.max(1) as f64).ceil() as usize)
}
