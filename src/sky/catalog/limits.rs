//! How much of a file is read.

use anyhow::{Result, ensure};

use super::tally::Place;

/// The most stars that a catalogue may hold.
pub const MAX_STARS: usize = 20_000_000;
/// The longest line, row or cell.
pub const MAX_LINE_BYTES: usize = 1 << 20;

/// Stops a reader that has found too many `stars` by this `place`, or has read too many `bytes` for so few.
pub fn check_progress(place: Place, bytes: u64, stars: usize, max_stars: usize) -> Result<()> {
    ensure!(stars <= max_stars, "{place} passes the limit of {max_stars} stars; keep the brightest");
    // Tying the work allowed to the stars found stops a small gzip file that unpacks without end.
    ensure!(
        u64::from(place.number()) <= 1_000_000 + 16 * stars as u64
            && bytes <= (64 << 20) + 8192 * stars as u64,
        "only {stars} stars were found up to {place}; remove the rows and columns that are not needed"
    );
    Ok(())
}
