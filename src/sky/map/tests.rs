use std::io::Cursor;

use image::{DynamicImage, ImageFormat, Rgb, Rgb32FImage, RgbImage};

use glam::Vec3A;

use super::texel::unpack;
use super::*;

fn encode(picture: &DynamicImage, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    picture.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

/// The name's ending is wrong for every format, since the content has to decide.
fn load(bytes: &[u8], max_width: u32) -> anyhow::Result<SkyMap> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("night.tif");
    std::fs::write(&path, bytes).unwrap();
    SkyMap::load(&path, MapFrame::Equatorial, max_width)
}

fn tilted(direction: DVec3) -> [f32; 3] {
    (direction + 1.0).as_vec3().into()
}

#[test]
fn the_builtin_map_is_a_night_sky_aligned_with_the_stars() {
    let map = SkyMap::builtin(16384);
    let green = |direction| map.sample(direction)[1];
    let omega_centauri = map.map_from_equatorial() * frames::direction(201.697, -47.480);
    let (l, b) = frames::angles_deg(omega_centauri);
    for (other_l, other_b) in [(-l, b), (l, -b), (l + 0.5, b), (l - 0.5, b), (l, b + 0.5), (l, b - 0.5)] {
        assert!(green(omega_centauri) > 4.0 * green(frames::direction(other_l, other_b)));
    }
    assert!(green(DVec3::Z) < 0.002 && green(DVec3::NEG_Z) < 0.002);
    // The picture is clipped in the bulge. The map's core is warm there, and keeps rising.
    let core = [0.0, 1.0, 2.0, 3.0].map(|l| map.sample(frames::direction(l, -4.0)));
    assert!(core.iter().all(|[red, green, blue]| red > green && green > blue), "{core:?}");
    let greens = core.map(|colour| colour[1]);
    assert!(greens.iter().any(|green| (1.3..5.0).contains(green)), "{greens:?}");
}

#[test]
fn odd_sizes_keep_the_picture_in_place_and_its_light() {
    let map = SkyMap::from_fn(203, 101, MapFrame::Galactic, tilted);
    let sizes: Vec<_> = map.levels.iter().map(|level| (level.width, level.height)).collect();
    assert_eq!(sizes, [(203, 101), (101, 50), (50, 25), (25, 12), (12, 6), (6, 3), (3, 1), (1, 1)]);
    for (index, level) in map.levels.iter().enumerate() {
        let last_row = map.column_sums(index).split_off(level.texels.len());
        let mean = last_row.into_iter().map(glam::Vec4::from).sum::<glam::Vec4>() / level.width as f32;
        assert!((mean - 2.0).abs().max_element() < 0.01, "level {index}: {mean}");
    }
    for index in 0..3 {
        let coarse = SkyMap { frame: map.frame, levels: map.levels[index..].to_vec() };
        for (longitude, latitude) in [(0.0, 0.0), (90.0, 30.0), (180.0, -20.0), (181.0, 5.0), (300.0, -65.0)]
        {
            let direction = frames::direction(longitude, latitude);
            assert!(Vec3A::from(coarse.sample(direction)).abs_diff_eq(tilted(direction).into(), 0.012));
        }
    }
}

#[test]
fn only_rows_toward_the_poles_are_smoothed() {
    let stripes = |direction| [(frames::angles_deg(direction).0 as u32 % 2) as f32; 3];
    let level = &SkyMap::from_fn(360, 180, MapFrame::Galactic, stripes).levels[0];
    let contrast = |y| (unpack(level.row(y)[0])[0] - unpack(level.row(y)[1])[0]).abs();
    assert!((45..135).all(|y| contrast(y) == 1.0));
    assert!(contrast(44) > 0.99 && contrast(30) < 0.1 && contrast(5) < 0.1);
    for level in &SkyMap::from_fn(64, 32, MapFrame::Galactic, tilted).levels[..4] {
        for row in [level.row(0), level.row(level.height as usize - 1)] {
            assert!(row.iter().all(|&texel| texel == row[0]));
        }
    }
}

#[test]
fn every_format_gives_linear_light_and_is_refused_when_cut() {
    let grey = DynamicImage::from(RgbImage::from_pixel(64, 32, Rgb([188; 3])));
    let linear = DynamicImage::from(Rgb32FImage::from_pixel(64, 32, Rgb([0.5; 3])));
    let radiance = encode(&linear, ImageFormat::Hdr);
    for bytes in [
        encode(&grey, ImageFormat::Png),
        encode(&grey.to_rgba16().into(), ImageFormat::Png),
        encode(&grey.to_luma_alpha8().into(), ImageFormat::Png),
        encode(&grey, ImageFormat::Jpeg),
        encode(&grey, ImageFormat::Bmp),
        encode(&linear, ImageFormat::OpenExr),
        [b"#?RGBE", &radiance[b"#?RADIANCE".len()..]].concat(),
        radiance,
    ] {
        let map = load(&bytes, 40).unwrap();
        assert_eq!((map.levels[0].width, map.levels[0].height), (40, 20));
        assert!(Vec3A::from(map.sample(DVec3::Y)).abs_diff_eq(Vec3A::splat(0.5), 0.01));
        for length in [0, 12, bytes.len() / 2, bytes.len() - 24] {
            assert!(load(&bytes[..length], 40).unwrap_err().to_string().contains("night.tif"));
        }
    }
}

#[test]
fn what_other_programs_write_is_the_picture_that_they_were_given() {
    let quarters = [
        (90.0, 30.0, [0.5, 0.1, 0.1]),
        (270.0, 30.0, [0.1, 0.5, 0.1]),
        (90.0, -30.0, [0.1, 0.1, 0.5]),
        (270.0, -30.0, [0.3; 3]),
    ];
    for file in crate::tests::files_of_other_programs("maps") {
        let map = SkyMap::load(&file, MapFrame::Equatorial, 64).unwrap();
        assert_eq!((map.levels[0].width, map.levels[0].height), (32, 16), "{file:?}");
        let is_grey = file.file_name().unwrap().to_string_lossy().starts_with("grey");
        for (longitude, latitude, colour) in quarters {
            let expected = if is_grey { Vec3A::splat(colour[0]) } else { colour.into() };
            let light = Vec3A::from(map.sample(frames::direction(longitude, latitude)));
            assert!(light.abs_diff_eq(expected, 0.02), "{file:?}: {light}");
        }
        let bytes = std::fs::read(&file).unwrap();
        assert!(load(&bytes[..bytes.len() * 3 / 4], 64).is_err(), "{file:?}");
    }
}

#[test]
fn bad_values_do_not_spread() {
    let pixel = |x, _| Rgb(if x % 2 == 0 { [f32::NAN, -5.0, f32::NEG_INFINITY] } else { [1.0; 3] });
    let bytes = encode(&Rgb32FImage::from_fn(8, 4, pixel).into(), ImageFormat::OpenExr);
    assert_eq!(load(&bytes, 4).unwrap().sample(DVec3::X), [0.5; 3]);
    assert_eq!(SkyMap::black().sample(DVec3::Z), [0.0; 3]);
    SkyMap::black().sample(DVec3::NAN);
}

#[test]
fn a_huge_picture_is_refused_from_its_header() {
    for size in ["-Y 2 +X 32769", "-Y 30000 +X 30000"] {
        let header = format!("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n{size}\n");
        assert!(format!("{:#}", load(header.as_bytes(), 64).unwrap_err()).contains("over the limit"));
    }
    let read = |name: &str| std::fs::read(crate::tests::data("readers/maps").join(name)).unwrap();
    // Each of these is followed by the picture's width, after so many bytes.
    let width_tag: &[u8] = b"\0\x01\x04\0\x01\0\0\0";
    let marks = [
        ("grey.exr", &b"displayWindow\0box2i\0"[..], 12),
        ("float.tif", width_tag, 0),
        ("grey-float.tif", width_tag, 0),
    ];
    for (name, mark, gap) in marks {
        let mut bytes = read(name);
        let width = bytes.windows(mark.len()).position(|window| window == mark).unwrap() + mark.len() + gap;
        bytes[width..width + 4].copy_from_slice(&40_000u32.to_le_bytes());
        assert!(format!("{:#}", load(&bytes, 64).unwrap_err()).contains("over the limit"), "{name}");
    }
}
