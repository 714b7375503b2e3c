//! The museum exhibit: tour, captions, visitors and quality, as logic that the frame loop steps by `dt`.

mod captions;
mod credits;
mod flashes;
mod governor;
mod kiosk;
mod local_time;
mod narration;
mod opening;
mod presence;
mod readouts;
mod records;
pub mod shipped;
#[cfg(test)]
mod tests;
mod time_step;
mod tour;

pub use captions::{CAPTION_FOLDER, Captions};
pub use credits::credits;
pub use flashes::{FlashTest, Flashing};
pub use governor::{Governor, QualityLevel};
pub use kiosk::{Event, Kiosk, Phase};
pub use local_time::LocalTime;
pub use narration::Narration;
pub use opening::Opening;
pub use presence::{Presence, Signals};
pub use readouts::EYES_TOGETHER_BELOW;
pub use readouts::{clocks, countdown, eye_gauge, true_spin};
pub use records::{Counted, LENGTH_STEPS, Records, Totals, read_counts};
pub use tour::{Label, Moment, Question, Tour, TourPicture, tour_schema};
