use serde_json::json;

use super::gltf::{Gltf, PRIMITIVE};
use super::*;
use crate::formats::context::images;

/// Basis Universal's encoder made these of 8 × 8 texels, red above and half-clear blue below.
const BASIS: [&str; 2] = ["red-over-blue-etc1s.ktx2", "red-over-blue-uastc.ktx2"];

fn decode(file: &[u8]) -> Result<Vec<Rgba>, Diagnostic> {
    let limits = Limits { max_texture: 1, max_data: 16, ..Limits::default() };
    images::decode(file, &limits, &mut 0).map(|texture| texture.image.texels.clone())
}

/// An image of 2 × 2 texels, whose level unpacks to 12 bytes.
fn plain(format: u32, supercompression: u32, entries: &[&str], level: &[u8]) -> Vec<u8> {
    let mut key_values = Vec::new();
    for entry in entries {
        key_values.extend((entry.len() as u32).to_le_bytes());
        key_values.extend(entry.bytes());
        key_values.resize(key_values.len().next_multiple_of(4), 0);
    }
    let header =
        [format, 1, 2, 2, 0, 0, 1, 1, supercompression, 0, 0, 104, key_values.len() as u32];
    let index = [0, 0, 104 + key_values.len() as u64, level.len() as u64, 12];
    let (header, index) = (header.map(u32::to_le_bytes), index.map(u64::to_le_bytes));
    [b"\xabKTX 20\xbb\r\n\x1a\n", header.as_flattened(), index.as_flattened(), &key_values, level]
        .concat()
}

/// A Zstandard frame of one block that is stored as it is. Its window is 1 KiB times 2 to this power.
fn zstandard(window_log: u8, bytes: &[u8]) -> Vec<u8> {
    [&[0x28, 0xb5, 0x2f, 0xfd, 0, window_log << 3, (bytes.len() as u8) << 3 | 1, 0, 0], bytes]
        .concat()
}

#[test]
fn basis_images_give_back_what_was_encoded() {
    for name in BASIS {
        let texels = decode(&sample(name)).unwrap();
        assert_eq!(texels.len(), 64);
        for (index, texel) in texels.into_iter().enumerate() {
            let expected = if index < 32 { RED } else { Rgba { a: 128, ..BLUE } };
            assert!(
                texel.to_fractions().abs_diff_eq(expected.to_fractions(), 0.03),
                "{name}: {texel:?}"
            );
        }
    }
}

#[test]
fn plain_texels_are_unpacked_swizzled_and_turned_upright() {
    let level = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12];
    let mut zlib = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    zlib.write_all(&level).unwrap();
    for (file, reds) in [
        (plain(29, 0, &[], &level), [1, 4, 7, 10]),
        (plain(29, 2, &[], &zstandard(0, &level)), [1, 4, 7, 10]),
        (plain(30, 3, &[], &zlib.finish().unwrap()), [3, 6, 9, 12]),
        (plain(23, 0, &["KTXorientation\0ru\0", "KTXswizzle\0g001\0"], &level), [8, 11, 2, 5]),
        (plain(9, 0, &["KTXorientation\0ld\0"], &level[..4]), [2, 1, 4, 3]),
    ] {
        assert_eq!(Vec::from_iter(decode(&file).unwrap().iter().map(|texel| texel.r)), reds);
    }
}

#[test]
fn an_image_past_a_limit_or_of_another_kind_is_refused_by_its_header() {
    let with = |at: usize, value: u32| {
        let mut file = sample(BASIS[1]);
        file[at..at + 4].copy_from_slice(&value.to_le_bytes());
        decode(&file).unwrap_err()
    };
    assert_says(with(20, u32::MAX), "--max-texture");
    assert_says(with(96, u32::MAX), "--max-data");
    assert_says(decode(&plain(29, 2, &[], &zstandard(20, &[0; 12]))).unwrap_err(), "--max-data");
    // This is the number of BC7.
    assert_says(with(12, 145), "is not ETC1S, UASTC, ASTC or plain texels");
}

#[test]
fn a_cut_image_is_an_error_and_a_changed_one_never_panics() {
    for file in
        BASIS.map(sample).into_iter().chain([plain(29, 2, &["a\0b"], &zstandard(0, &[7; 12]))])
    {
        for at in 0..file.len() {
            assert!(decode(&file[..at]).is_err());
            for byte in [0, 0x7f, 0xff] {
                let mut changed = file.clone();
                changed[at] = byte;
                assert!(decode(&changed).ok().is_none_or(|texels| texels.len() <= 1_000_000));
            }
        }
    }
}

#[test]
fn gltf_takes_a_ktx2_image_or_else_its_fallback() {
    let mut gltf = Gltf::triangle();
    gltf.set(PRIMITIVE, json!({"material": 0})).set(
        "",
        json!({
            "extensionsRequired": ["KHR_texture_basisu"],
            "materials": [{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}],
            "textures": [{"source": 1, "extensions": {"KHR_texture_basisu": {"source": 0}}}],
            "images": [{"uri": "a.ktx2"}, {"uri": "a.png"}],
        }),
    );
    let (text, whole) = (gltf.text(), sample(BASIS[0]));
    for (ktx2, width) in [(&whole[..], 8), (&whole[..100], 1)] {
        let scene =
            load_files(&[("m.gltf", text.as_bytes()), ("a.ktx2", ktx2), ("a.png", RED_OVER_BLUE)]);
        assert_eq!(material(&scene, 0).texture.as_ref().unwrap().texture.image.width, width);
        assert_eq!(scene.warnings, []);
    }
}
