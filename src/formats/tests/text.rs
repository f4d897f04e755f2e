use super::*;
use crate::formats::text::Scanner;

const TEXT_PYRAMIDS: [&str; 5] =
    ["pyramid.obj", "pyramid-text.stl", "pyramid-text.ply", "pyramid-text.off", "pyramid.txt"];

fn text_of(name: &str) -> String {
    String::from_utf8(sample(name)).unwrap()
}

#[test]
fn every_text_format_reads_the_same_in_every_encoding() {
    for name in TEXT_PYRAMIDS.into_iter().chain(["pyramid.gltf"]) {
        let text = text_of(name);
        let marked = format!("\u{feff}{text}");
        assert_is_pyramid(&load(&marked));
        for text in [&marked, &text] {
            for unit in [u16::to_le_bytes, u16::to_be_bytes] {
                assert_is_pyramid(&load(Vec::from_iter(text.encode_utf16().flat_map(unit))));
            }
        }
        for unit in [u32::to_le_bytes, u32::to_be_bytes] {
            assert_is_pyramid(&load(Vec::from_iter(marked.chars().map(u32::from).flat_map(unit))));
        }
    }
}

#[test]
fn line_ends_blanks_case_and_comments_change_nothing() {
    let respellings: [fn(&str) -> String; 9] = [
        |text| text.replace('\n', "\r\n"),
        |text| text.replace('\n', "\r"),
        |text| text.replace(' ', "\t"),
        |text| text.replace(' ', "\u{a0}"),
        |text| text.replace('\n', "  \n").replace(' ', "   "),
        |text| text.replace('\n', " # remark\n").replace("\\ # remark", "\\"),
        |text| text.to_uppercase(),
        |text| text.trim_end().into(),
        |text| format!("{text}\x1a\0\0"),
    ];
    for name in TEXT_PYRAMIDS {
        let plain = load(sample(name));
        for respell in respellings {
            let scene = load(respell(&text_of(name)));
            assert_is_pyramid(&scene);
            assert_eq!(scene.source_map.place(4), plain.source_map.place(4), "{name}");
        }
    }
}

#[test]
fn numbers_are_read_however_they_are_spelt() {
    let spellings = [
        (".5", 0.5),
        ("+1", 1.0),
        ("-.25", -0.25),
        ("3.", 3.0),
        ("1e+05", 1e5),
        ("2E-2", 0.02),
        ("1,5", 1.5),
        ("-1,5e+001", -15.0),
        ("1.5,", 1.5),
        ("1.5D2", 150.0),
        ("−4", -4.0),
        ("7#remark", 7.0),
        ("4649776.456", 4_649_776.456),
    ];
    for (text, value) in spellings {
        assert_eq!(Scanner::new(text.as_bytes()).try_number(), Some(value), "{text}");
    }
    for text in ["nan", "-1.#IND00", "1.#QNAN", "-nan(ind)"] {
        assert!(Scanner::new(text.as_bytes()).try_number().unwrap().is_nan(), "{text}");
    }
    for text in ["1,234.5", "1.2.3", "1x", "-", "1e", "0x10", "1,2,3"] {
        assert_eq!(Scanner::new(text.as_bytes()).try_number(), None, "{text}");
    }
}

#[test]
fn survey_coordinates_keep_every_digit() {
    let points = "500000.123 4649776.456 0\n0 1 0\n1 0 0\n";
    let prefixed = |word| points.lines().map(|line| format!("{word} {line}\n")).collect::<String>();
    let properties = "property float x\nproperty float y\nproperty float z";
    for text in [
        prefixed("v"),
        format!("solid\nfacet\n{}endfacet", prefixed("vertex")),
        format!("ply\nformat ascii 1.0\nelement vertex 3\n{properties}\nend_header\n{points}"),
        format!("OFF 3 0 0\n{points}"),
    ] {
        assert_eq!(load(text).positions.get(0), dvec3(500_000.123, 4_649_776.456, 0.0));
    }
}

#[test]
fn names_are_decoded_and_lose_their_control_characters() {
    let names: [(&[u8], &str); 5] = [
        ("Würfel 名".as_bytes(), "Würfel 名"),
        (b"W\xFCrfel", "Würfel"),
        (b"Gr\xF6\xDFe", "Größe"),
        (b"\xC1\xA2\xB7\xBD\xCC\xE5", "立方体"),
        (b"a\x1b[2Jb\x07", "a[2Jb"),
    ];
    for (bytes, name) in names {
        assert_eq!(load([b"o ", bytes, b"\nv 0 0 0\np 1"].concat()).parts.names(), [name]);
    }
}
