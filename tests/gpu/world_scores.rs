//! Scores `kerrscope probe` in a wormhole's world and a neutron star's (`tests/data/README.md`).

use glam::DVec3;

use crate::scores::{ARCMINUTES_PER_RADIAN, Figure, Row, Run, Way, number, rows, usual_and_worst};

/// Each `spacetime.kind`, with rays that another integrator traced.
pub const WORLDS: [(&str, &str); 2] = [
    ("wormhole", include_str!("../data/reference-wormhole.csv")),
    ("neutron-star", include_str!("../data/reference-neutron-star.csv")),
];

/// What `probe` answers for a table of rays.
pub fn ask_world(run: Run, way: &Way, kind: &str, table: &str) -> anyhow::Result<Vec<Row>> {
    Ok(rows(&run(&["probe", "--via", way.via, "--set", &format!("spacetime.kind={kind}")], table)?)?)
}

pub fn end(row: &Row) -> DVec3 {
    DVec3::from(["end_x", "end_y", "end_z"].map(|name| number(row, name).unwrap_or(f64::NAN)))
}

/// A miss counts as an angle in the viewer's eye, so each wanted row has its `stretch`.
pub fn compare(way: &Way, want: &[Row], got: &[Row]) -> Vec<Figure> {
    let pairs = Vec::from_iter(want.iter().zip(got).filter(|(want, got)| want["fate"] == got["fate"]));
    let in_the_eye = |&(want, got): &(&Row, &Row)| {
        ARCMINUTES_PER_RADIAN * end(want).distance(end(got))
            / number(want, "stretch").map_or(1.0, |it| it.max(1.0))
    };
    let mut figures =
        Vec::from(usual_and_worst("end", pairs.iter().map(in_the_eye).collect(), 99, way.ray_limits[0]));
    for (name, limits) in [("shift", way.ray_limits[2]), ("delay", way.ray_limits[4])] {
        let error = |&(want, got): &(&Row, &Row)| {
            Some((number(got, name).unwrap_or(f64::NAN) / number(want, name)? - 1.0).abs())
        };
        let errors = Vec::from_iter(pairs.iter().filter_map(error));
        if !errors.is_empty() {
            figures.extend(usual_and_worst(name, errors, 99, limits));
        }
    }
    let value = (want.len() - pairs.len()) as f64 / want.len() as f64;
    figures.push(Figure { name: "wrong ends".into(), value, limit: way.wrong_share });
    figures
}

pub fn score_world(run: Run, way: &Way, (kind, table): (&str, &str)) -> anyhow::Result<Vec<Figure>> {
    Ok(compare(way, &rows(table)?, &ask_world(run, way, kind, table)?))
}
