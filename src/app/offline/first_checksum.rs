//! The checksum that release 0.1.0 gave a captioned film of its built-in tour.
//!
//! It was taken from `Debug` text. The fields of that time are listed here, so newer ones do not change it.

use std::collections::BTreeSet;
use std::fs;

use anyhow::Result;

use super::film::Film;
use super::frame_rate::FrameRate;
use crate::app::Show;
use crate::settings::{Settings, Source};

/// The text of these fields of a value, as of a struct that has no others.
macro_rules! fields {
    ($value:expr; $($field:ident)*) => {
        [$(format!("{}: {:?}", stringify!($field), $value.$field)),*].join(", ")
    };
}

/// `show` is that release's, before its first step.
pub(super) fn of(film: &Film, rate: FrameRate, show: &Show) -> Result<String> {
    let moments = (0..show.tour.duration() as u32).filter_map(|second| show.tour.at(second.into()));
    let moments = Vec::from_iter(moments.map(|moment| {
        let others = fields!(moment; chapter caption gauge clocks fade cuts);
        format!("Moment {{ settings: {}, {others} }}", settings_text(&moment.settings))
    }));
    let (settings, moments, captions) = (settings_text(&show.base), moments.join(", "), &show.captions);
    let choices =
        format!("(true, {:?}, {rate}, {:?}, {}, \"0.1.0\")", film.script.from, film.rig, film.supersample);
    let mut sum = crc32fast::Hasher::new();
    sum.update(format!("({settings}, [{moments}], Some({captions:?}), {choices})").as_bytes());

    let Settings { sky, stars, objects, .. } = &show.base;
    let mut files = BTreeSet::from_iter(objects.iter().filter_map(|object| object.mesh.as_ref()));
    for source in [&sky.map, &stars.catalog] {
        if let Source::File(path) = source {
            files.insert(path);
        }
    }
    for path in files {
        sum.update(&fs::read(path)?);
    }
    Ok(format!("{:08x}", sum.finalize()))
}

fn settings_text(settings: &Settings) -> String {
    let Settings { hole, lens, camera, flight, stereo, sky, stars, disc, effects, quality, .. } = settings;
    let Settings { scene, objects, tour, kiosk, audience, .. } = settings;
    let table = |name: &str, fields: String| format!("{}: {name} {{ {fields} }}", name.to_lowercase());
    let tables = [
        table("Hole", fields!(hole; spin mass)),
        table("Lens", fields!(lens; model wipe blend_distance)),
        table(
            "Camera",
            fields!(camera; radius inclination_deg azimuth_deg motion fov_deg yaw_deg pitch_deg roll_deg),
        ),
        table(
            "Flight",
            fields!(flight; time_scale orbit_speed speed tilt_deg eccentricity lean
                snap_turn_deg vignette safe_radius),
        ),
        table("Stereo", fields!(stereo; eye_distance comfort_deg)),
        table("Sky", fields!(sky; map frame orientation_deg brightness filter)),
        table("Stars", fields!(stars; catalog ra_unit brightness limit)),
        table("Disc", fields!(disc; enabled inner outer temperature beaming brightness structure)),
        table(
            "Effects",
            fields!(effects; bloom spikes trails redshift magnification star_spread
                tone_mapping dither auto_exposure exposure),
        ),
        table("Quality", fields!(quality; governor scale baked_grids)),
        table("Scene", fields!(scene; preset)),
        format!("objects: {objects:?}"),
        table("Tour", fields!(tour; file language autostart)),
        table("Kiosk", fields!(kiosk; enabled idle_seconds countdown_seconds records)),
        table("Audience", fields!(audience; view stereo projection fullscreen monitor diagram)),
    ];
    format!("Settings {{ {} }}", tables.join(", "))
}
