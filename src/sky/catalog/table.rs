//! Gathers the stars under one header, and brings their angles to degrees once all are in.

use super::columns::Columns;
use super::row::{Row, Spelling};
use super::tally::{Count, Fault, Place, Tally};
use super::units::Reading;
use super::{Catalog, RaUnit, Star};
use crate::sky::frames;

/// More sentences than this would bury the first.
const MOST_READINGS: usize = 20;

pub struct Table {
    pub columns: Columns,
    /// With their angles as they were written.
    stars: Vec<Star>,
    spellings: Vec<Spelling>,
    /// The number of each star's line or row.
    numbers: Vec<u32>,
    /// Makes a place of such a number.
    place: fn(u32) -> Place,
    tally: Tally,
}

impl Table {
    pub fn new(columns: Columns, place: fn(u32) -> Place) -> Self {
        let (stars, spellings, numbers, tally) = Default::default();
        Self { columns, stars, spellings, numbers, place, tally }
    }

    pub fn star_count(&self) -> usize {
        self.stars.len()
    }

    pub fn count(&mut self, fault: Fault, number: u32) {
        self.tally.add(fault, Count::one((self.place)(number)));
    }

    pub fn add(&mut self, row: Row, number: u32) {
        if row.bad_colour {
            self.count(Fault::BadColour, number);
        }
        self.stars.push(row.star);
        self.spellings.push(row.spelling);
        self.numbers.push(number);
    }

    /// Settles the units, and hands the stars over.
    pub fn finish(self, setting: Option<RaUnit>, catalog: &mut Catalog) -> anyhow::Result<()> {
        let Self { columns, mut stars, spellings, numbers, place, mut tally } = self;
        let origins = || spellings.iter().copied().zip(numbers.iter().copied().map(place));
        let reading = Reading::settle(&columns, &mut stars, origins, setting)?;
        if !stars.is_empty() {
            let has_colours = stars.iter().any(|star| star.bv.is_some());
            let light = columns.photometry.describe(&columns.titles, has_colours);
            for sentence in reading.sentences.iter().cloned().chain([light]) {
                if !catalog.readings.contains(&sentence) && catalog.readings.len() < MOST_READINGS {
                    catalog.readings.push(sentence);
                }
            }
        }

        let (equatorial_from_galactic, mut origins) =
            (frames::galactic_from_equatorial().transpose(), origins());
        stars.retain_mut(|star| {
            let Some((spelling, place)) = origins.next() else { return false };
            let angles =
                reading.degrees(star, spelling).inspect_err(|&fault| tally.add(fault, Count::one(place)));
            let Ok((mut longitude, mut latitude)) = angles else { return false };
            if columns.position.galactic {
                (longitude, latitude) =
                    frames::angles_deg(equatorial_from_galactic * frames::direction(longitude, latitude));
            }
            (star.ra_deg, star.dec_deg) = (longitude.rem_euclid(360.0) % 360.0, latitude);
            true
        });
        if catalog.stars.is_empty() {
            catalog.stars = stars;
        } else {
            catalog.stars.append(&mut stars);
        }
        catalog.tally.merge(tally);
        Ok(())
    }
}
