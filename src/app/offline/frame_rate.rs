//! A film's frames in a second, as an exact fraction.

use std::fmt;
use std::str::FromStr;

const MOST: f64 = 240.0;
/// Television's rates are these, times 1000/1001. People write them to two or three decimals.
const TELEVISION_RATES: [u32; 5] = [24, 30, 48, 60, 120];

/// In its lowest terms. It prints as `30` or as `30000/1001`.
#[derive(Clone, Copy, PartialEq)]
pub struct FrameRate {
    frames: u32,
    seconds: u32,
}

impl FrameRate {
    pub fn whole(frames: u32) -> Self {
        Self { frames, seconds: 1 }
    }

    pub fn per_second(self) -> f64 {
        f64::from(self.frames) / f64::from(self.seconds)
    }

    fn reduced(frames: u32, seconds: u32) -> Option<Self> {
        let (mut divisor, mut rest) = (frames, seconds);
        while rest > 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        Some(Self { frames: frames.checked_div(divisor)?, seconds: seconds / divisor })
    }

    fn nearest(rate: f64) -> Option<Self> {
        match TELEVISION_RATES.into_iter().find(|&whole| (rate - f64::from(whole) / 1.001).abs() < 0.005) {
            Some(whole) => Self::reduced(1000 * whole, 1001),
            None => Self::reduced((1000.0 * rate).round() as u32, 1000),
        }
    }
}

impl FromStr for FrameRate {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let rate = match text.split_once('/') {
            Some((frames, seconds)) => frames
                .trim()
                .parse()
                .ok()
                .zip(seconds.trim().parse().ok())
                .and_then(|(a, b)| Self::reduced(a, b)),
            None => text.trim().replace(',', ".").parse().ok().and_then(Self::nearest),
        };
        let rate = rate.filter(|rate| (1.0..=MOST).contains(&rate.per_second()));
        rate.ok_or(format!("give a rate from 1 to {MOST}, such as 30, 29.97 or 30000/1001"))
    }
}

/// A film's recipe holds this text, and ffmpeg takes it.
impl fmt::Display for FrameRate {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.seconds {
            1 => write!(formatter, "{}", self.frames),
            seconds => write!(formatter, "{}/{seconds}", self.frames),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_way_to_write_a_rate_gives_its_exact_fraction() {
        let exact = |text: &str| text.parse::<FrameRate>().map(|rate| rate.to_string()).unwrap_or_default();
        assert_eq!(["30", "30.0", "60/2"].map(exact), ["30"; 3]);
        assert_eq!(["29.97", "29,97", "30000/1001", "29.97003"].map(exact), ["30000/1001"; 4]);
        assert_eq!(
            ["23.976", "23.98", "59.94", "12.5"].map(exact),
            ["24000/1001", "24000/1001", "60000/1001", "25/2"]
        );
        assert_eq!(["0", "0/0", "30/0", "-30", "nan", "inf", "241", "fast"].map(exact), [""; 8]);
    }
}
