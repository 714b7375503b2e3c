//! The museum exhibit: tour, captions, visitors and quality, as logic that the frame loop steps by `dt`.

mod captions;
mod governor;
mod kiosk;
mod presence;
mod readouts;
mod records;
#[cfg(test)]
mod tests;
mod tour;

pub use captions::{CAPTION_FOLDER, Captions, SHIPPED_CAPTIONS};
pub use governor::{Governor, Level};
pub use kiosk::{Event, Kiosk, Phase};
pub use presence::{Presence, Signals};
pub use readouts::{clocks, countdown, eye_gauge};
pub use records::{Log, Records};
pub use tour::{Moment, TOUR_TOML, Tour};

/// A time step that is safe to add to a timer: a broken clock counts as no time.
fn elapsed(dt: f64) -> f64 {
    if dt.is_finite() { dt.max(0.0) } else { 0.0 }
}
