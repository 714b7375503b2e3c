mod encodings;
mod forms;

use std::io::{self, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub use self::forms::TYPED_TABLES;
use super::collector::MAX_STARS;
use super::*;
use crate::sky::frames;

fn read(bytes: impl AsRef<[u8]>) -> anyhow::Result<Catalog> {
    form::read(bytes.as_ref(), None, MAX_STARS)
}

fn refusal(bytes: impl AsRef<[u8]>) -> String {
    format!("{:#}", read(bytes).unwrap_err())
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn is_sirius(star: &Star) -> bool {
    star.direction().distance(frames::direction(101.287, -16.716)) < 2e-5 && (star.mag + 1.45).abs() < 0.02
}

#[test]
fn the_builtin_catalogue_is_whole() {
    let catalog = Catalog::builtin();
    assert_eq!((catalog.stars.len(), catalog.tally.skipped()), (118_216, 0));
    assert_eq!(catalog.stars.iter().filter(|star| star.bv.is_none()).count(), 1279);
    assert!(is_sirius(catalog.stars.iter().min_by(|a, b| a.mag.total_cmp(&b.mag)).unwrap()));
}

#[test]
fn every_form_gives_sirius_alone() {
    let forms = [
        // Archives' exports.
        "StarID\tProperName\tRA\tDec\tMag\r\n0\tSol\t0\t0\t-26.7\r\n1\t \t06.75247\t-16.716\t-1.46\r\n",
        "\"id\",\"proper\",\"ra\",\"dec\",\"absmag\",\"mag\",\"rarad\"\n\
         1,\"\",6.75247,-16.716,1.4,-1.46,1.7678",
        "#RESOURCE=x\n#Column\tRAJ2000\tVmag\n\nRAJ2000;DEJ2000;n_Vmag;Vmag\n\"h:m:s\";\"d:m:s\"; ;mag\n\
         --;--;-;--\n06 45 08.9;-16 42 58;H;-1.46\n ; ; ;\n#Table\tnotes\nA;B;C;D\n1;2;3;4\n",
        "RAJ2000|DEJ2000|Vmag\nh|deg|mag\n6.75247|-16.716|-1.46",
        "Vmag < 0\n----\n # \tcoord1 (ICRS,J2000/2000)\tMag B\tMag V\n1\t06 45 08.9 -16 42 58\t~\t-1.46\n\
         2\tNo Coord.\t~\t1\n=====\n",
        "#|coord1 (Gal,J2000/2000)|Mag V\n1|227.2303 -08.8903|-1.46",
        "RAh1900,RAm1900,RAh,RAm,RAs,DE-,DEd,DEm,DEs,Vmag,Note\n06,40,06,45,08.9,-,16,42,58,-1.46\n",
        "ra,dec,phot_bp_mean_mag,phot_g_mean_mag\n101.287,-16.716,3,-1.46",
        "# %ECSV 1.0\n# - {name: ra, unit: deg}\nra dec phot_g_mean_mag\n101.287 -16.716 -1.46",
        "GLON,GLAT,Vmag\n227.2303,-8.8903,-1.46",
        "ra_rad,dec_rad,mag\n1.767792,-0.291749,-1.46",
        // Typed and saved by people.
        "sep=;\nStars: RA, Dec, mag\n\nMagnitude;DEC (°);Right Ascension (h)\n−1,46;−16,716;6,75247;;",
        "ra,dec,mag\n\"101,287\",\"-16,716\",\"-1,46\"",
        "name, RA, Dec, V\n\"Sirius, \"\"Dog\"\"\nStar\", 6h45m8.9s, -16°42'58\", -1.46",
        "# ra dec mag\n# ra and dec and mag are from a book\n6:45:08.9 -16:42:58 -1.46",
        "\"name;ra;dec;mag\",\n\"\"\"Sirius\"\";101,287;-16,716;-1,46\",",
        "RA (deg) Dec (deg) mag\n101.287   -16.716 -1.46",
        "name ra dec mag\nSirius 06 45 08.9 -16 42 58 -1.46",
        "Star name   RA           Dec         Mag\nDog Star    06 45 08.9   -16 42 58   -1.46",
        "| RA | Dec | Vmag |\n|---|---|---|\n| 101° 17′ 13″ | 16° 42′ 58″ S | -1.46 |",
        "ra,dec,mag\n101 17 13,-16 42 58,-1.46\nra,dec,mag\n#1,2,3\n",
    ];
    for form in forms {
        let wide: Vec<u8> = format!("\u{feff}{form}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [
            form.into(),
            form.replace("\r\n", "\n").replace('\n', "\r").into(),
            gzip(form.as_bytes()),
            gzip(&wide),
            wide,
        ] {
            let stars = read(bytes).unwrap_or_else(|error| panic!("{form}\n{error:#}")).stars;
            assert!(stars.len() == 1 && is_sirius(&stars[0]), "{form}\n{stars:?}");
        }
    }
}

#[test]
fn a_sign_of_its_own_holds_for_zero_degrees() {
    for sign in ["DE-", "DE", "sign", "Dec sign", "+/-"] {
        let text = format!("RAh,RAm,RAs,{sign},DEd,DEm,DEs,Vmag\n01,00,00,-,00,30,00,5");
        assert_eq!(read(text).unwrap().stars, [Star { ra_deg: 15.0, dec_deg: -0.5, mag: 5.0, bv: None }]);
    }
    assert_eq!(read("Vmag,DEm,DEd,DE-,RAm,RAh\n5,30,00,-,00,01").unwrap().stars[0].dec_deg, -0.5);
}

#[test]
fn joined_files_are_each_read_under_their_own_header() {
    for mark in ["", "# "] {
        let text =
            format!("{mark}ra_deg,dec,mag\n30,5,1\n{mark}mag,dec,ra_h\n1,5,2\n# ra and dec, mag too\n1,5,2");
        assert_eq!(read(text).unwrap().stars, [Star { ra_deg: 30.0, dec_deg: 5.0, mag: 1.0, bv: None }; 3]);
    }
}

#[test]
fn a_remark_that_looks_like_a_header_changes_nothing_however_far_down_it_is() {
    let rows = "30,5,1\n".repeat(11_000);
    let text = format!("# ra_deg,dec,mag\n{rows}# ra and dec, mag too\n30,5,1\n# mag,dec,ra_h\n1,5,2");
    assert!(read(text).unwrap().stars == [Star { ra_deg: 30.0, dec_deg: 5.0, mag: 1.0, bv: None }; 11_002]);
}

#[test]
fn the_unit_of_ra_is_never_guessed() {
    let ra = |text: &str, unit| form::read(text.as_bytes(), unit, 100).map(|it| it.stars[0].ra_deg);
    let doubtful = "ra,dec,mag\n6,0,1\n";
    assert!(refusal(doubtful).contains("stars.ra_unit"));
    assert_eq!(ra(doubtful, Some(RaUnit::Hours)).unwrap(), 90.0);
    assert_eq!(ra(doubtful, Some(RaUnit::Degrees)).unwrap(), 6.0);
    assert_eq!(ra("ra_deg,dec,mag\n6,0,1", Some(RaUnit::Hours)).unwrap(), 6.0);
    assert_eq!(ra("ra,dec,phot_g_mean_mag\n6,0,1", None).unwrap(), 6.0);
    assert_eq!(ra("proper,ra,dec,mag\n,6,0,1\n,200,0,1", None).unwrap(), 6.0);
    assert!(ra("ra,dec,mag\n200,0,1", Some(RaUnit::Hours)).is_err());
    let one_slip = format!("{doubtful}{}61,0,1", "7,0,1\n".repeat(9));
    assert!(refusal(&one_slip).contains("line 12"));
    assert_eq!(form::read(one_slip.as_bytes(), Some(RaUnit::Hours), 100).unwrap().stars.len(), 10);
}

#[test]
fn skipped_rows_are_counted_by_reason() {
    let text = "ra_deg,dec_deg,mag,bv,name\n1,2,3,red,\n,,3,,\n1,91,3,,\n1,2,,,\n1,2,99.99,,\n1,2,,,\n\
                1,5,2,5,3,5\n0,0,-26.7,,\n400,0,1,,\n1,2,3,,\"stray\n4,5,6,,\n";
    let report = read(format!("{text}{}", "7,8,9,,\n".repeat(4))).unwrap().report();
    for expected in [
        "7 rows read, 8 skipped",
        "1 skipped: no position (first on line 3)",
        "2 skipped: no magnitude (first on line 5)",
        "1 skipped: the Sun (first on line 9)",
        "1 kept: an unusable colour",
        "RA from `ra_deg`, in degrees",
    ] {
        assert!(report.contains(expected), "{expected} is not in\n{report}");
    }
}

#[test]
fn other_photometry_becomes_v_and_b_v() {
    // Each row is a star of the Sun's colour with V = 5.
    for (names, values) in [
        ("phot_g_mean_mag,bp_rp", "4.848,0.82"),
        ("Gmag,BPmag,RPmag", "4.848,5.17,4.35"),
        ("BTmag,VTmag", "5.834,5.069"),
        ("mag,ci,mag_src", "5.069,0.765,T"),
        ("B,V", "5.65,5"),
        ("Vmag,Gmag,B-V (mag)", ",5,0.65"),
    ] {
        let star = read(format!("ra_deg,dec,{names}\n1,2,{values}")).unwrap().stars[0];
        assert!((star.mag - 5.0).abs() < 0.01 && (star.bv.unwrap() - 0.65).abs() < 0.01, "{names}: {star:?}");
    }
}

#[test]
fn refusals_name_the_cause() {
    let packed = gzip(format!("ra,dec,mag\n{}", "100,2,3\n".repeat(50)).as_bytes());
    let cases: [(&[u8], &str); 10] = [
        (b"", "empty"),
        (b"#Title\nHIP;Vmag;B-V\n1;9.1;0.4", "no coordinates"),
        (b"RAB1950,DEB1950,Vmag\n100,2,3", "J2000"),
        (b"ra,dec,absmag\n100,2,3", "no magnitudes"),
        (b"100,2,3\n", "ra_deg,dec_deg,mag,bv"),
        (b"ra,dec,mag\n", "no row"),
        (b"ra,dec,mag\n100,5,2,5,3,5", "separator"),
        (b"PK\x03\x04", "spreadsheet"),
        (b"\x01\x00\x00\x02", "binary"),
        (&packed[..packed.len() - 6], "cut short"),
    ];
    for (bytes, cause) in cases {
        assert!(refusal(bytes).contains(cause), "{cause} is not in: {}", refusal(bytes));
    }
    assert!(Catalog::load(Path::new("absent.csv"), None).unwrap_err().to_string().contains("absent.csv"));
}

#[test]
fn another_programs_format_is_named() {
    let speck = b"# Stars\ndatavar 0 lum\ndatavar 1 appmag\n10 0 0 1 4.8\n";
    let cases: [(&[u8], &str); 9] = [
        (speck, "speck"),
        (&gzip(speck), "speck"),
        (b"x,y,z,mag\n10,0,0,4.8\n", "Cartesian"),
        (br#"[{"x": 10, "y": 0, "z": 0, "absmag": 4.8}]"#, "Cartesian"),
        (b"1 \"Vega\" {\n RA 279.2\n Dec 38.8\n Distance 25\n AppMag 0.03\n}\n", "Celestia"),
        (b"CELSTARS\0\x01", "Celestia"),
        (b"SQLite format 3\0", "SQLITE"),
        (b"\x89PNG\r\n\x1a\n\0\0", "PNG"),
        (b"BMAG,name\n3,Vega\n", "coordinates"),
    ];
    for (bytes, name) in cases {
        assert!(refusal(bytes).contains(name), "{name} is not in: {}", refusal(bytes));
    }
}

#[test]
fn endless_input_is_refused() {
    use std::io::Read;
    let endless =
        |byte| form::read(b"ra,dec,mag\n".chain(io::repeat(byte)), None, 9).unwrap_err().to_string();
    assert!(endless(b'1').contains("longer than"));
    assert!(endless(b'\n').contains("only 0 stars"));
    let many = format!("ra,dec,mag\n{}", "100,2,3\n".repeat(10));
    assert!(form::read(many.as_bytes(), None, 9).unwrap_err().to_string().contains("limit of 9 stars"));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn output_reads_back(
        rows in prop::collection::vec(
            (0.0..359.9, -90.0..90.0, -2.0f32..25.0, prop::option::of(-0.5f32..5.0)),
            1..9,
        )
    ) {
        let star = |(ra_deg, dec_deg, mag, bv)| Star { ra_deg, dec_deg, mag, bv };
        let stars = rows.into_iter().map(star).collect();
        let (mut first, mut second) = (Vec::new(), Vec::new());
        Catalog { stars, ..Catalog::default() }.write_csv(&mut first).unwrap();
        read(&first).unwrap().write_csv(&mut second).unwrap();
        prop_assert_eq!(first, second);
    }

    #[test]
    fn sexagesimal_spellings_agree(
        (degrees, minutes, seconds) in (0..90, 0..60, 0..60),
        (sign, factor) in prop::sample::select(&[("", 1.0), ("+", 1.0), ("-", -1.0), ("−", -1.0)]),
        [d, m, s] in prop::sample::select(&[
            [":", ":", ""], [" ", " ", ""], ["d", "m", "s"], ["° ", "′ ", "″"],
        ]),
    ) {
        let angle = number::angle(&format!("{sign}{degrees:02}{d}{minutes:02}{m}{seconds:02}{s}")).unwrap();
        let expected = factor * f64::from(3600 * degrees + 60 * minutes + seconds) / 3600.0;
        prop_assert!((angle.value - expected).abs() < 1e-12);
    }

    #[test]
    fn any_rows_give_valid_stars_or_an_error(
        header in prop::sample::select(&[
            "ra_deg,dec,mag,bv", "ra dec mag", "coord;V", "RAh,RAm,DE-,DEd,DEm,V", "",
        ]),
        rows in "(([-+−]?[0-9]{1,2}|[0-9.:\"'#°hmsS\t é]{0,4})[, ;]?[,,\n]?){0,80}",
    ) {
        for star in read(format!("{header}\n{rows}")).unwrap_or_default().stars {
            prop_assert!((0.0..360.0).contains(&star.ra_deg) && star.dec_deg.abs() <= 90.0);
            prop_assert!(star.mag.is_finite());
        }
    }

    #[test]
    fn any_bytes_decode_and_read_without_a_panic(bytes in prop::collection::vec(any::<u8>(), 0..300)) {
        prop_assert!(!crate::files::text::decode(&bytes).contains('\r'));
        let _ = read([b"ra,dec,mag\n", &bytes[..]].concat());
        let _ = read(bytes);
    }
}
