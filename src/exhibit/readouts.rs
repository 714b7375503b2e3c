//! The gauge, the clocks and the countdown, in words and real units.

use super::Captions;
use crate::settings::Mass;

/// Below this distance, in M, the gauge says that the eyes are together.
pub const EYES_TOGETHER_BELOW: f64 = 0.0005;
/// A familiar length is used for distances from this fraction of it upward.
const MIN_COMPARISON: f64 = 0.1;

const GROUP_MARK: &str = "language.group_mark";

/// Familiar lengths, ascending: each one's caption key, and its size in kilometres.
const COMPARISONS: [(&str, f64); 7] = [
    ("comparison.pitch", 0.105),
    ("comparison.marathon", 42.195),
    ("comparison.earth", 12_742.0),
    ("comparison.moon", 384_400.0),
    ("comparison.sun", 1.495_978_707e8),
    ("comparison.neptune", 9.0e9),
    ("comparison.light_year", 9.460_73e12),
];
/// Units, in the same form. Times are in seconds.
const LENGTHS: [(&str, f64); 3] =
    [("unit.kilometres", 1.0), ("unit.million_kilometres", 1e6), ("unit.billion_kilometres", 1e9)];
const SHORT_TIMES: [(&str, f64); 3] =
    [("unit.microseconds", 1e-6), ("unit.milliseconds", 1e-3), ("unit.seconds", 1.0)];
const LONG_TIMES: [(&str, f64); 5] = [
    ("unit.seconds", 1.0),
    ("unit.minutes", 60.0),
    ("unit.hours", 3600.0),
    ("unit.days", 86_400.0),
    ("unit.years", 31_557_600.0),
];

/// Two lines: the distance between the eyes in kilometres, and something to compare it with.
pub fn eye_gauge(captions: &Captions, language: &str, eye_distance_m: f64, mass: Mass) -> String {
    let formatter = Formatter { captions, language };
    if eye_distance_m.is_nan() || eye_distance_m < EYES_TOGETHER_BELOW {
        return formatter.text("gauge.together").to_owned();
    }
    let kilometres = eye_distance_m * mass.kilometres_per_m();
    formatter
        .text("gauge.apart")
        .replace("{m}", &formatter.number(eye_distance_m))
        .replace("{distance}", &formatter.in_best_unit(kilometres, &LENGTHS, 1.0))
        .replace("{comparison}", &formatter.in_best_unit(kilometres, &COMPARISONS, MIN_COMPARISON))
}

/// Two lines: the wearer's seconds and a distant clock's, which is `None` inside the horizon.
pub fn clocks(captions: &Captions, language: &str, wearer: f64, distant: Option<f64>) -> String {
    let formatter = Formatter { captions, language };
    let line = |key, seconds: f64| formatter.text(key).replace("{time}", &formatter.duration(seconds));
    let distant = match distant.filter(|time| time.is_finite()) {
        Some(time) => line("clock.distant", time),
        None => formatter.text("clock.inside").to_owned(),
    };
    format!("{}\n{distant}", line("clock.wearer", wearer))
}

/// How often a neutron star really turns.
pub fn true_spin(captions: &Captions, language: &str, hertz: f64) -> String {
    captions.text(language, "note.true_spin").replace("{n}", &Formatter { captions, language }.number(hertz))
}

/// The kiosk's warning that it is about to reset, in these `words`.
pub fn countdown(words: &str, seconds_left: f64) -> String {
    words.replace("{seconds}", &(seconds_left.ceil() as u32).to_string())
}

/// Writes numbers and units in one language.
struct Formatter<'a> {
    captions: &'a Captions,
    language: &'a str,
}

impl<'a> Formatter<'a> {
    fn text(&self, key: &'a str) -> &'a str {
        self.captions.text(self.language, key)
    }

    /// Two significant figures below 10, and whole numbers above, so that a moving value can be read.
    fn number(&self, value: f64) -> String {
        let decimals = if value > 0.0 { (1.0 - value.log10().floor()).clamp(0.0, 6.0) as usize } else { 0 };
        let mut text = format!("{value:.decimals$}");
        if decimals > 0 {
            return text.replace('.', self.text("language.decimal_mark"));
        }
        // A space is the usual mark, since commas and points mean different things in different languages. In text
        // that runs from right to left it would put the groups in the wrong order.
        let mark = Some(self.text(GROUP_MARK)).filter(|mark| !mark.is_empty() && *mark != GROUP_MARK);
        if text.len() > 4 {
            for index in (1..text.len() - 2).rev().step_by(3) {
                text.insert_str(index, mark.unwrap_or(" "));
            }
        }
        text
    }

    /// Writes `value` in the largest of `units` that gives a number of at least `min_count`.
    fn in_best_unit(&self, value: f64, units: &[(&'a str, f64)], min_count: f64) -> String {
        let (key, size) = units.iter().rfind(|(_, size)| value >= min_count * size).unwrap_or(&units[0]);
        self.text(key).replace("{n}", &self.number(value / size))
    }

    /// From a minute up this uses two units, such as "3 min 31 s", and below that one.
    fn duration(&self, seconds: f64) -> String {
        let whole = |key, count: f64| self.text(key).replace("{n}", &format!("{:.0}", count.floor()));
        match LONG_TIMES.windows(2).rfind(|pair| seconds >= pair[1].1) {
            Some(&[(small_key, small), (large_key, large)]) => {
                format!("{} {}", whole(large_key, seconds / large), whole(small_key, seconds % large / small))
            }
            _ if seconds > 0.0 => self.in_best_unit(seconds, &SHORT_TIMES, 1.0),
            _ => whole("unit.seconds", 0.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::Settings;

    #[test]
    fn the_gauge_compares_with_something_of_a_like_size() {
        let captions = Captions::load(&Settings::default()).unwrap();
        for (language, m, mass, expected) in [
            ("en", 0.4, Mass::SagittariusA, "Eyes 2.5 million km apart\n6.6 × the Earth-Moon distance"),
            (
                "es",
                3.0,
                Mass::SagittariusA,
                "Ojos separados 19 millones de km\n0,13 × la distancia Tierra-Sol",
            ),
            ("en", 0.1, Mass::Suns(1e6), "Eyes 147 662 km apart\n0.38 × the Earth-Moon distance"),
            ("en", 2.0, Mass::M87, "Eyes 19 billion km apart\n2.1 × the width of Neptune's orbit"),
            ("en", 0.0, Mass::M87, "Both eyes in one place\nNo depth at all"),
            ("zh", 0.1, Mass::Suns(1e6), "双眼相距 147,662 千米\n地月距离的 0.38 倍"),
        ] {
            assert_eq!(eye_gauge(&captions, language, m, mass), expected);
        }
    }

    #[test]
    fn clocks_suit_the_mass() {
        let captions = Captions::load(&Settings::default()).unwrap();
        for (wearer, distant, mass, expected) in [
            (10.0, Some(200.0), Mass::SagittariusA, "Your clock: 3 min 31 s\nA clock far away: 1 h 10 min"),
            (10.0, None, Mass::M87, "Your clock: 3 d 16 h\nA clock far away: beyond reach"),
            (0.0, Some(100.0), Mass::Suns(10.0), "Your clock: 0 s\nA clock far away: 4.9 ms"),
        ] {
            let seconds = |time: f64| time * mass.seconds_per_m();
            assert_eq!(clocks(&captions, "en", seconds(wearer), distant.map(seconds)), expected);
        }
        assert!(countdown(captions.text("en", "kiosk.countdown"), 2.1).ends_with("in 3 s"));
    }
}
