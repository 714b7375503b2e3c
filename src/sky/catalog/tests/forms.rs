//! Each form of table, as programs write it and as people type it.

use super::*;
use crate::tests::{Folder, files_of_other_programs};

/// Sirius, and a star just south of the equator.
const TWO_STARS: [[f64; 3]; 2] = [[101.287, -16.716, -1.46], [1.266, -0.503, 6.29]];

/// Tables that each hold [`TWO_STARS`].
pub const TYPED_TABLES: &[&str] = &[
    // JSON.
    r#"[{"RA": "06h 45m 08.9s", "Dec": "-16\u00b0 42′ 58″", "V": "-1.46", "B": "α"}, {"V": 6.29, "Dec": "-00° 30′ 11″", "RA": "00h 05m 03.8s"}]"#,
    "{\"ra\": 101.287, \"dec\": -16.716, \"mag\": -1.46, \"bv\": NaN}\n{\"ra\": 1.266, \"dec\": -0.503, \"mag\": 6.29, \"bv\": null}\n",
    r#"{"title": "two", "result": {"stars": [{"at": {"ra": 101.287, "dec": -16.716}, "mag": -1.46}, {"at": {"ra": 1.266, "dec": -0.503}, "mag": 6.29}]}}"#,
    r#"{"metadata": [{"name": "ra", "unit": "h"}, {"name": "dec"}, {"name": "V"}], "data": [[6.75247, -16.716, -1.46], [0.0844, -0.503, 6.29]]}"#,
    r#"{"columns": ["ra", "dec", "V"], "index": [0, 1], "data": [[101.287, -16.716, -1.46], [1.266, -0.503, 6.29]]}"#,
    r#"[["ra", "dec", "V"], [101.287, -16.716, -1.46], [1.266, -0.503, 6.29]]"#,
    r#"{"ra": [101.287, 1.266], "dec": [-16.716, -0.503], "mag": [-1.46, 6.29], "source": "a book"}"#,
    r#"{"ra": {"0": 101.287, "1": 1.266}, "dec": {"1": -0.503, "0": -16.716}, "mag": {"0": -1.46, "1": 6.29}}"#,
    r#"{"version": 1, "Sirius": {"ra": 101.287, "dec": -16.716, "mag": -1.46}, "HR 2": {"ra": 1.266, "dec": -0.503, "mag": 6.29}}"#,
    r#"{"features": [{"properties": {"mag": -1.46}, "geometry": {"coordinates": [101.287, -16.716]}}, {"properties": {"mag": 6.29}, "geometry": {"coordinates": [1.266, -0.503]}}]}"#,
    // VOTable.
    "<!-- two --><v:VOTABLE><v:TABLE><v:FIELD name='RA' unit='&quot;h:m:s&quot;'/><v:FIELD ID='DEC'/><v:FIELD name='V'/>\
     <v:DATA><v:TR><v:TD>06 45 08.9</v:TD><v:TD>&#45;16 42 58</v:TD><v:TD><![CDATA[-1.46]]></v:TD></v:TR>\
     <v:TR><v:TD>00 05 03.8</v:TD><v:TD>-00 30 11</v:TD><v:TD> 6.29 </v:TD></v:TR></v:DATA></v:TABLE></v:VOTABLE>",
    // Fixed columns.
    "\\fixlen = T\n\\ ra dec mag\n|  name|     ra|    dec| mag|\n|  char| double| double|real|\n|      |    deg|    deg| mag|\n\
     |    -9|   -999|   -999| -99|\n α CMa  101.287 -16.716 -1.46\n          1.266  -0.503 6.29",
    "Stars\n-----\nName    |No. | RA       |  Dec     |Notes| V  | B-V\n        |    |          |          |     |    |\n-----\n\
     alp CMa  2491  6 45 08.9  -16 42 58  odb  -1.46  0.00\n            2  0 05 03.8  - 0 30 11        6.29 +1.10",
    "#(1)       (2)      (3)  (4)        (5)\n#Name      ID       mag  RA(J2000)  Dec(J2000) Notes\n\
     Dog Star   HR 2491 -1.45 101.287155 -16.716116\nÆ Ø        _        6.29   1.266000  -0.503000 *",
    "Name     RA         Dec       Vmag  B-V\nalf CMa  06 45 08.9 -16 42 58 -1.46\n         00 05 03.8 -00 30 11  6.29 1.10",
    "   name         RA       Dec  Vmag\nalf CMa 06 45 08.9 -16 42 58 -1.46\n     HR  0 05 03.8 -00 30 11  6.29",
    "2491                                                        064044.6-163444064508.9-164258227.22-08.88-1.46   0.00\n   \
     2                                                        235956.2-010330000503.8-003011 98.33-61.14 6.29  +1.10",
    "H|       32349| |06 45 08.92|-16 42 58.0|-1.46|\nH|           2| |00 05 03.80|-00 30 11.0| 6.29|",
    // Merged headings.
    "name,RA,,,Dec,,,mag\n,h,m,s,deg,min,sec,\nSirius,6,45,8.9,-16,42,58,-1.46\n,0,5,3.8,-0,30,11,6.29",
    "RA (J2000);;;Dec (J2000);;;V\n6;45;8,9;-16;42;58;-1,46\n0;5;3,8;-00;30;11;6,29",
    "RA,,,Dec,,,,V\n6,45,8.9,-,16,42,58,-1.46\n0,5,3.8,-,0,30,11,6.29",
    "Right ascension\t\t\tDeclination\t\t\t\tMagnitude\t\nh\tm\ts\t±\t°\t′\t″\tV\tB-V\n6\t45\t8.9\t-\t16\t42\t58\t-1.46\t0\n0\t5\t3.8\t-\t0\t30\t11\t6.29\t1.1",
    "RA,Unnamed: 1,Dec,Unnamed: 3,mag\n6,45.148,-16,42.97,-1.46\n0,5.063,-0,30.18,6.29",
    "RA,RA,RA,Dec,Dec,Dec,mag\nh,m,s,d,m,s,\n6,45,8.9,-16,42,58,-1.46\n0,5,3.8,-0,30,11,6.29",
    "RA,m,s,Dec,m,s,mag\n6,45,8.9,-16,42,58,-1.46\n0,5,3.8,-0,30,11,6.29",
    "mag,,RA,,,Dec,\n,h,m,s,d,m,s\n-1.46,6,45,8.9,-16,42,58\n6.29,0,5,3.8,-0,30,11",
    ",RA,,,Dec,,,\nname,h,m,s,d,m,s,mag\n,6,45,8.9,-16,42,58,-1.46\n,0,5,3.8,-0,30,11,6.29",
    "RA,,,Dec,,,,Mag\n6,45,8.9,16,42,58,S,-1.46\n0,5,3.8,0,30,11,S,6.29",
    "Name,,RA,,,Dec,,Mag\nSirius,6,45,8.9,-16,42,58,-1.46\n,0,5,3.8,-0,30,11,6.29",
    "RA,Dec,Magnitude,\n,,Absolute,Apparent\n101.287,-16.716,1.4,-1.46\n1.266,-0.503,0.2,6.29",
    "B1950,,J2000,,Vmag\nRA,Dec,RA,Dec,\n100.7,-16.6,101.287,-16.716,-1.46\n0.6,-0.8,1.266,-0.503,6.29",
    // Titles and values that could be taken for one another.
    "Name   HR    RA       Dec     V\nDog  2491 06 45.148 -16 42.97 -1.46\n        2 00 05.063 -00 30.18  6.29",
    "Star  RA (h m s)  Dec (d m s) Mag\nDog   06 45 08.9  -16 42 58   -1.46\nA b   00 05 03.8  -00 30 11    6.29",
    "R.A. 2000 Dec. 2000 Abs Mag App Mag\n101.287 -16.716 1.4 -1.46\n1.266 -0.503 0.2 6.29",
    "R.A. 2000   Dec. 2000   V mag B-V\n06 45 08.9  -16 42 58   -1.46 0.00\n00 05 03.8  -00 30 11    6.29 1.10",
    "RA Dec B mag V mag\n101.287 -16.716 -1.40 -1.46\n1.266 -0.503 7.39 6.29",
    "RA Dec R mag\n101.287 -16.716 1.7 -1.46\n1.266 -0.503 9.0 6.29",
    "   ra_hours      dec   mag\n0   6.75247 -16.7161 -1.46  A1 V\n1    0.0844  -0.5030  6.29  G9",
    "ra_deg,dec_deg,M,Vmag\n101.287,-16.716,1.4,-1.46\n1.266,-0.503,0.2,6.29",
    r#"{"query": {"ra": 95, "dec": -5, "mag": 6}, "a": [{"pm": {"ra": 1, "dec": 2}, "at": {"ra": 101.287, "dec": -16.716}, "mag": -1.46}], "b": [{"ra_deg": 1.266, "dec": -0.503, "mag": 6.29}]}"#,
    // Empty titles that merge nothing.
    "ra_deg,,dec,,mag\n101.287,1,-16.716,2,-1.46\n1.266,3,-0.503,4,6.29",
    // Names that cannot be right. These come last.
    "HIP,RArad,DErad,Hpmag\n1,101.287,-16.716,-1.46\n2,1.266,-0.503,6.29",
    "ra_hours,dec,mag\n101.287,-16.716,-1.46\n1.266,-0.503,6.29",
    "ra,dec,mag\n-16.716,101.287,-1.46\n-0.503,1.266,6.29",
];

fn assert_stars(catalog: &Catalog, expected: &[[f64; 3]], name: &str) {
    assert_eq!(catalog.stars.len(), expected.len(), "{name}\n{}", catalog.report());
    for (star, &[ra, dec, mag]) in catalog.stars.iter().zip(expected) {
        let is_in_place = star.direction().distance(frames::direction(ra, dec)) < 2e-5;
        assert!(is_in_place && (f64::from(star.mag) - mag).abs() < 0.02, "{name}\n{star:?}");
    }
}

#[test]
fn typed_tables_give_their_two_stars_and_a_notice_only_where_a_name_is_overruled() {
    for (index, text) in TYPED_TABLES.iter().copied().enumerate() {
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        for bytes in
            [text.into(), gzip(text.as_bytes()), windows.encode_utf16().flat_map(u16::to_le_bytes).collect()]
        {
            let catalog = read(bytes).unwrap_or_else(|error| panic!("{text}\n{error:#}"));
            assert_stars(&catalog, &TWO_STARS, text);
            let report = catalog.report();
            assert!(report.contains(", 0 skipped") && !report.contains("kept"), "{text}\n{report}");
            assert_eq!(report.contains("notice"), index >= TYPED_TABLES.len() - 3, "{text}\n{report}");
        }
    }
}

#[test]
fn what_astropy_writes_is_the_table_that_it_was_given() {
    let expected = [TWO_STARS[0], [88.793, 7.407, 0.5], [279.235, 38.784, 0.03], TWO_STARS[1]];
    for file in files_of_other_programs("stars") {
        let catalog = Catalog::load(&file, None).unwrap();
        assert_stars(&catalog, &expected, &file.to_string_lossy());
        assert!(
            catalog.stars.iter().map(|star| star.bv).eq([Some(0.0), Some(1.85), None, Some(1.1)]),
            "{file:?}"
        );
        assert!(
            catalog.tally.skipped() <= 1 && !catalog.report().contains("notice"),
            "{file:?}\n{}",
            catalog.report()
        );
    }
}

#[test]
fn a_unit_in_an_ecsv_header_settles_small_values() {
    let ecsv = |unit: &str| {
        format!("# %ECSV 1.0\n# ---\n# datatype:\n# - name: ra\n#   unit: {unit}\nra dec Vmag\n10 41 9")
    };
    assert_eq!(["deg", "hourangle"].map(|unit| read(ecsv(unit)).unwrap().stars[0].ra_deg), [10.0, 150.0]);
}

#[test]
fn what_a_file_says_of_a_column_counts_for_more_than_its_name() {
    let fields = "<FIELD name='ra_deg'/><FIELD name='dec'/><FIELD name='v' unit='km/s'/><FIELD name='j' ucd='phot.mag;em.opt.V'/>";
    let table = format!(
        "<VOTABLE><TABLE>{fields}<DATA><TR><TD>1</TD><TD>2</TD><TD>3</TD><TD>4</TD></TR></DATA></TABLE></VOTABLE>"
    );
    assert_eq!(read(table).unwrap().stars[0].mag, 4.0);
    let ipac =
        "|ra  |dec |mag |\n|real|real|real|\n|deg |deg |mag |\n|null|null|-9  |\n 1    2    -9\n 1    2    3";
    assert_eq!(read(ipac).unwrap().stars.len(), 1);
}

#[test]
fn a_merged_header_may_be_repeated_any_number_of_times() {
    let catalog = read("RA,,,Dec,,,V\nh,m,s,d,m,s,\n6,45,8.9,-16,42,58,-1.46\n".repeat(80)).unwrap();
    assert_stars(&catalog, &[TWO_STARS[0]; 80], "repeated");
}

#[test]
fn a_few_slips_overrule_no_name() {
    let catalog = read(format!("ra_rad,dec_rad,mag\n{}101,-16,1", "1,0.5,1\n".repeat(5))).unwrap();
    assert!(catalog.stars.len() == 5 && catalog.stars[0].ra_deg == 1f64.to_degrees());
    // These could be hours as well as degrees.
    assert!(refusal("ra_rad,dec_rad,mag\n7,-16,1").contains("stars.ra_unit"));
    assert_eq!(read("ra_deg,dec_deg,mag\n06:00:00,1,1").unwrap().stars[0].ra_deg, 90.0);
    assert_eq!(read("ra_dms,dec_dms,mag\n06:00:00,1,1").unwrap().stars[0].ra_deg, 6.0);
}

#[test]
fn a_variable_star_s_range_is_no_magnitude() {
    let catalog = read("ra_deg,dec,V\n1,2,- 11\n1,2,2-10\n1,2,- 1.4\n1,2,-1").unwrap();
    assert!(catalog.stars.iter().map(|star| star.mag).eq([-1.4, -1.0]));
}

#[test]
fn the_distributed_catalogues_give_their_colours() {
    let hipparcos = format!("{:245} 0.482|0.025", "H|           1| |00 00 00.22|+01 05 20.4| 9.10|");
    assert_eq!(read(hipparcos).unwrap().stars[0].bv, Some(0.482));
    assert_eq!(read(TYPED_TABLES[16]).unwrap().stars[1].bv, Some(1.1));
}

#[test]
fn a_temperature_gives_a_colour() {
    let catalog = read("ra_deg,dec,V,K\n1,2,3,5778\n1,2,3,1.5").unwrap();
    assert!((catalog.stars[0].bv.unwrap() - 0.65).abs() < 0.01 && catalog.stars[1].bv.is_none());
}

#[test]
fn losing_most_rows_is_an_error_that_names_the_cause() {
    for (rows, cause) in [
        ("1,2,\n1,2,\n1,2,3", "2 of its 3 rows are skipped, 2 for no magnitude (first on line 2)"),
        ("1,2,3\n1,2,350\n1,2,410\n1,x2,3", "3 of its 4 rows are skipped, 2 for a magnitude that is not"),
        ("100,2,3\n100,100,3\n100,120,3", "declination outside -90 to 90 (first on line 3); check"),
    ] {
        let error = refusal(format!("ra_deg,dec,mag\n{rows}"));
        assert!(error.contains(cause), "{error}");
    }
    assert!(read("ra_deg,dec,mag\n1,2,3\n#4,5,6\n#7,8,9\nFrom a book\nof stars").is_ok());
}

#[test]
fn refusals_of_the_described_forms_name_the_cause() {
    let file = |name: &str| std::fs::read(crate::tests::data("readers/stars").join(name)).unwrap();
    let mut fits = Vec::new();
    io::copy(&mut flate2::read::GzDecoder::new(&file("binary.fits.gz")[..]), &mut fits).unwrap();
    let [cells, stream] = ["tabledata.vot", "binary2.vot"].map(file);
    let cases: [(&[u8], &str); 9] = [
        (br#"[{"name": "Vega", "mag": 0}]"#, "it has no coordinates"),
        (br#"{"stars": [{"ra": 1, "dec": 2}]}"#, "(its columns are ra, dec)"),
        (b"[{\"ra\": 1},\n{\"ra\" 2}]", "line 2 column"),
        (b"<?xml version='1.0'?><svg/>", "not a VOTable"),
        (b"<VOTABLE><INFO name='QUERY_STATUS' value='ERROR'/></VOTABLE>", "query failed"),
        (&cells[..cells.len() - 200], "cut short"),
        (&stream[..stream.len() - 120], "cut short"),
        (&fits[..2 * 2880], "holds no table"),
        (&fits[..fits.len() - 2800], "row 3 of 5: it is damaged or cut short"),
    ];
    for (bytes, cause) in cases {
        assert!(refusal(bytes).contains(cause), "{cause} is not in: {}", refusal(bytes));
    }
    assert!(Catalog::load(&Folder::new().save("a.json", "[]"), None).is_err());
}

#[test]
fn every_form_keeps_to_the_limits() {
    use std::io::Read;
    for file in files_of_other_programs("stars") {
        let error = form::read(std::fs::File::open(&file).unwrap(), None, 3).unwrap_err();
        assert!(format!("{error:#}").contains("limit of 3 stars"), "{file:?}: {error:#}");
    }
    assert!(
        format!("{:#}", form::read(TYPED_TABLES[6].as_bytes(), None, 1).unwrap_err()).contains("limit of 1")
    );
    let endless = form::read(b"<VOTABLE>".chain(io::repeat(b'x')), None, 9).unwrap_err();
    assert!(endless.to_string().contains("longer than 1 MiB"));
}
