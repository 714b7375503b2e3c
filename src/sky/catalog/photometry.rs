//! Finds a table's brightness and colour columns, and brings their values to Johnson V and B-V.

use super::number::{decimal, is_missing};
use super::tally::Fault;
use crate::sky::temperature_from_bv;

/// Column names as [`super::names::normalised_name`] leaves them, best first.
const V: &str = "vmag magv vmagnitude magnitudev fluxv visualmagnitude visualmag vismag johnsonv mag \
                 magnitude apparentmagnitude apparentmag appmag appmagnitude apparentmagnitudev v";
const B: &str = "bmag magb bmagnitude fluxb";
const B_V: &str = "bv bminusv bvcolor bvcolour bvindex bvcolorindex bvcolourindex colorbv colourbv \
                   colorindexbv colourindexbv ci colorindex colourindex";
const VT: &str = "vtmag magvt vt";
const BT: &str = "btmag magbt bt";
const G: &str = "photgmeanmag gmag magg fluxg g";
const BP: &str = "photbpmeanmag bpmag";
const RP: &str = "photrpmeanmag rpmag";
/// A column named `K` may as well hold infrared magnitudes, which are too small to pass for temperatures.
const TEMPERATURE: &str = "teff teffk temperature temperaturek k";

/// BP-RP and B-V along the main sequence, from early B to middle M.
const B_V_BY_BP_RP: [(f64, f64); 11] = [
    (-0.45, -0.30),
    (-0.04, 0.0),
    (0.19, 0.16),
    (0.38, 0.30),
    (0.59, 0.44),
    (0.82, 0.65),
    (0.98, 0.82),
    (1.43, 1.15),
    (1.84, 1.42),
    (2.23, 1.51),
    (3.35, 1.83),
];

/// A star's magnitude and colour, from one row.
pub struct Magnitudes {
    pub mag: f32,
    pub bv: Option<f32>,
    /// A colour was given but could not be used.
    pub bad_colour: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Photometry {
    v: Option<usize>,
    b: Option<usize>,
    b_v: Option<usize>,
    vt: Option<usize>,
    bt: Option<usize>,
    g: Option<usize>,
    bp: Option<usize>,
    rp: Option<usize>,
    bp_rp: Option<usize>,
    hp: Option<usize>,
    temperature: Option<usize>,
    /// AT-HYG's `mag_src`, whose `T` marks a row's magnitude and colour as Tycho's.
    source: Option<usize>,
}

impl Photometry {
    /// Returns nothing if no column holds a magnitude.
    pub fn find(names: &[String]) -> Option<Self> {
        let exact = |wanted: &str| names.iter().position(|name| name == wanted);
        let with_unit = |wanted: &str| names.iter().position(|name| name.strip_suffix("mag") == Some(wanted));
        let find =
            |list: &str| list.split(' ').find_map(|wanted| exact(wanted).or_else(|| with_unit(wanted)));
        let found = Self {
            v: find(V),
            // A lone `b` is otherwise the galactic latitude.
            b: find(B).or_else(|| exact("b").filter(|_| exact("v").is_some() && exact("l").is_none())),
            b_v: find(B_V),
            vt: find(VT),
            bt: find(BT),
            g: find(G),
            bp: find(BP),
            rp: find(RP),
            bp_rp: find("bprp"),
            hp: find("hpmag"),
            temperature: TEMPERATURE.split(' ').find_map(exact),
            source: exact("magsrc"),
        };
        found.v.or(found.vt).or(found.g).or(found.hp).map(|_| found)
    }

    /// Whether a column of this name holds a magnitude or a colour.
    pub fn knows(name: String) -> bool {
        Self::find(&[name, "hpmag".to_owned()]).is_some_and(|found| found.columns().any(|column| column == 0))
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        let Self { v, b, b_v, vt, bt, g, bp, rp, bp_rp, hp, temperature, source } = *self;
        [v, b, b_v, vt, bt, g, bp, rp, bp_rp, hp, temperature, source].into_iter().flatten()
    }

    /// Says which columns are used, in the order in which a row's are tried.
    pub fn describe(&self, titles: &[String], has_colours: bool) -> String {
        let list = |columns: &[(Option<usize>, &str)]| {
            let named = columns.iter().filter_map(|&(at, how)| Some(format!("`{}`{how}", titles[at?])));
            let list = named.collect::<Vec<_>>().join(", else ");
            if list.is_empty() { "no column".to_owned() } else { list }
        };
        let tycho = if self.source.is_some() { " (converted from Tycho where mag_src is T)" } else { "" };
        let magnitude = list(&[
            (self.v, tycho),
            (self.vt, " (converted from Tycho)"),
            (self.g, " (converted from Gaia)"),
            (self.hp, ""),
        ]);
        let colour = list(&[
            (self.b_v, ""),
            (self.v.and(self.b), " minus V"),
            (self.vt.and(self.bt), " minus VT (converted)"),
            (self.bp_rp, " (converted)"),
            (self.rp.and(self.bp).filter(|_| self.bp_rp.is_none()), " minus RP (converted)"),
            (self.temperature, " (as a temperature)"),
        ]);
        let colour = if has_colours { &colour } else { "no column" };
        format!("V from {magnitude}; B-V from {colour}")
    }

    pub fn read<'a>(&self, field: impl Fn(usize) -> &'a str) -> Result<Magnitudes, Fault> {
        let given = |column: Option<usize>| column.map(&field).filter(|text| !is_missing(text));
        // A sign that stands apart from a whole number is the dash of a variable star's range, as in `- 11`.
        let is_range = |text: &str| text.starts_with("- ") && !text.contains(['.', ',']);
        let value = |column| {
            given(column)
                .filter(|text| !is_range(text))
                .and_then(|text| decimal(text.trim_end_matches("mag").trim_end()))
        };
        // These ranges also shut out placeholders such as 99.99.
        let magnitude = |column| value(column).filter(|mag| (-20.0..=40.0).contains(mag) && *mag != -9.99);
        let plausible = |index: &f64| (-1.5..=9.0).contains(index);
        let index = |column| value(column).filter(plausible);
        let difference = |blue, red| Some(magnitude(blue)? - magnitude(red)?).filter(plausible);

        let (v, b_v, vt, bt_vt) = if given(self.source) == Some("T") {
            (None, None, magnitude(self.v), index(self.b_v))
        } else {
            let b_v = index(self.b_v).or_else(|| difference(self.b, self.v));
            (magnitude(self.v), b_v, magnitude(self.vt), difference(self.bt, self.vt))
        };
        let bp_rp = index(self.bp_rp).or_else(|| difference(self.bp, self.rp));

        let mag = v
            .or_else(|| Some(vt? - 0.090 * bt_vt.unwrap_or(0.0)))
            .or_else(|| Some(magnitude(self.g)? - bp_rp.map_or(0.0, g_minus_v)))
            .or_else(|| magnitude(self.hp));
        let Some(mag) = mag else {
            return Err(
                match [self.v, self.vt, self.g, self.hp].into_iter().find(|&at| given(at).is_some()) {
                    None => Fault::NoMagnitude,
                    Some(at) if value(at).is_some_and(|mag| (-28.0..-26.0).contains(&mag)) => Fault::Sun,
                    Some(_) => Fault::BadMagnitude,
                },
            );
        };
        let bv = b_v.or(bt_vt.map(|index| 0.850 * index)).or(bp_rp.map(b_v_from_bp_rp));
        let bv = bv.or_else(|| {
            value(self.temperature).filter(|it| (1e3..1e5).contains(it)).map(b_v_from_temperature)
        });
        // A column named `B` may hold Bayer's letters.
        let bad_colour =
            bv.is_none() && (given(self.b_v).or(given(self.bp_rp)).is_some() || value(self.b).is_some());
        Ok(Magnitudes { mag: mag as f32, bv: bv.map(|bv| bv as f32), bad_colour })
    }
}

/// The Gaia EDR3 relation (Riello and others, 2021), held to the colours for which it was fitted.
fn g_minus_v(bp_rp: f64) -> f64 {
    let x = bp_rp.clamp(-0.5, 5.0);
    -0.02704 + x * (0.01424 + x * (-0.2156 + x * 0.01426))
}

fn b_v_from_bp_rp(bp_rp: f64) -> f64 {
    let above = B_V_BY_BP_RP.partition_point(|&(x, _)| x < bp_rp).clamp(1, B_V_BY_BP_RP.len() - 1);
    let ((x0, y0), (x1, y1)) = (B_V_BY_BP_RP[above - 1], B_V_BY_BP_RP[above]);
    y0 + (y1 - y0) * ((bp_rp - x0) / (x1 - x0)).clamp(0.0, 1.0)
}

/// The colour that the sky is drawn with at this temperature, found by halving the range of stars' colours.
fn b_v_from_temperature(kelvin: f64) -> f64 {
    let (mut bluest, mut reddest) = (-0.4, 2.5);
    while reddest - bluest > 1e-3 {
        let middle = f64::midpoint(bluest, reddest);
        (bluest, reddest) =
            if temperature_from_bv(middle) > kelvin { (middle, reddest) } else { (bluest, middle) };
    }
    bluest
}
