//! Tables that were not saved as UTF-8.

use super::*;

const MEND: &str = "the text is not UTF-8; save the file as UTF-8";

fn windows_1252(text: &str) -> Vec<u8> {
    encoding_rs::WINDOWS_1252.encode(text).0.into()
}

#[test]
fn bytes_that_cannot_be_decoded_change_nothing_in_text_that_is_not_used() {
    let described = "Byte-by-byte Description\n 1- 4 A4 --- Name\n 5- 7 I3 deg RAdeg\n 8-10 I3 deg DEdeg ±90°\n\
                     11-12 I2 mag Vmag\n-------------------------\n";
    for text in [
        "# within 5° of RA, Dec (°), mag\nname,ra,dec,mag,size (°)\nBoötes,101,-16,1,3°\n",
        "Étoiles: RA (°), Dec (°), mag\nra_deg,dec,mag\n101,-16,1\n© 2020 Observatoire, édition 2, 5°\n",
        "ra_deg,dec,±Vmag,Vmag\n101,-16,9,1",
        "RA,Dec,V\nh,°,mag\n6.7,-16,1",
        "Name     RA         Dec       Vmag\nalf Boö  06 45 08.9 -16 42 58 -1.46\né°       00 05 03.8 -00 30 11  6.29",
        &format!("{described}é°ab101-16 1\n"),
        r#"[{"name": "Boötes", "ra": 101, "dec": -16, "mag": 1, "°": 2}]"#,
        "<?xml version='1.0' encoding='ISO-8859-1'?><VOTABLE><INFO>5°</INFO><TABLE><FIELD name='ra'/><FIELD name='dec'/>\
         <FIELD name='V'/><FIELD name='é'/><DATA><TR><TD>101</TD><TD>2</TD><TD>3</TD><TD>°</TD></TR></DATA></TABLE></VOTABLE>",
    ] {
        let [legacy, plain] = [windows_1252(text), text.into()].map(|bytes| read(bytes).expect(text));
        assert_eq!((&legacy.stars, legacy.report()), (&plain.stars, plain.report()), "{text}");
    }
}

#[test]
fn used_text_that_cannot_be_decoded_refuses_the_file_with_its_place() {
    let good = "ra_deg,dec,mag,bv\n1,2,3,0\n1,2,3,0\n";
    for (text, place) in [
        (format!("{good}1,16° 42' 58,3,0"), "line 4"),
        (format!("{good}1,–2,3,0"), "line 4"),
        (format!("{good}1,2,–1,0"), "line 4"),
        (format!("{good}1,2,3,–0.1"), "line 4"),
        ("ra_deg,dec,V,Gmag\n1,2,–1,5".into(), "line 2"),
        ("Stars\nRA (°),Dec,mag\n6,2,3".into(), "line 2"),
        ("ra_deg,dec,V,B–V\n6,2,3,0".into(), "line 1"),
        ("RA,Dec,mag\n°,°,mag\n6,2,3".into(), "line 2"),
        ("|ra  |dec |mag |\n|real|real|real|\n|°   |°   |mag |\n 6    2    3".into(), "line 3"),
        ("RA,,,Dec,,,,V\n6,45,8,–,16,42,58,1".into(), "line 2"),
        ("Name     RA         Dec         Vmag\nalf CMa  06 45 08.9 -16° 42' 58 -1.46".into(), "line 2"),
        (r#"[{"ra": 101, "dec": 2, "mag": 1}, {"ra": 101, "dec": "16°", "mag": 1}]"#.into(), "row 2"),
        (r#"[{"RA (°)": 6, "dec": 2, "mag": 1}]"#.into(), ")`"),
    ] {
        assert!(read(&text).is_ok(), "{text}");
        let error = refusal(windows_1252(&text));
        assert!(error.ends_with(&format!("{place}: {MEND}")), "{text}\n{error}");
    }
    let greek = refusal(b"\xe1,\xe4,mag\n101,2,3");
    assert!(greek.contains("line 1") && greek.ends_with(MEND), "{greek}");
}

#[test]
fn utf16_without_a_mark_is_refused() {
    for text in TYPED_TABLES {
        for bytes_of in [u16::to_le_bytes, u16::to_be_bytes] {
            let error = refusal(Vec::from_iter(text.encode_utf16().flat_map(bytes_of)));
            assert!(error.starts_with("line 1") && error.ends_with(MEND), "{text}\n{error}");
        }
    }
}
