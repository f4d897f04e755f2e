//! File names in legacy code pages. Nothing in a file says which one it uses, but a name that is
//! read in the right one is the name of a file.

use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, Encoding, GBK, IBM866, ISO_8859_2, KOI8_R, MACINTOSH, SHIFT_JIS, UTF_8,
    WINDOWS_874, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1253, WINDOWS_1254,
    WINDOWS_1255, WINDOWS_1256, WINDOWS_1257, WINDOWS_1258,
};

use crate::formats::text;

static CODE_PAGES: [&Encoding; 20] = [
    UTF_8,
    WINDOWS_1252,
    WINDOWS_1251,
    WINDOWS_1250,
    GBK,
    SHIFT_JIS,
    EUC_KR,
    BIG5,
    WINDOWS_1253,
    WINDOWS_1254,
    WINDOWS_1255,
    WINDOWS_1256,
    WINDOWS_1257,
    WINDOWS_1258,
    WINDOWS_874,
    IBM866,
    KOI8_R,
    EUC_JP,
    ISO_8859_2,
    MACINTOSH,
];

/// The text that these bytes are in each code page where they are valid.
pub(super) fn readings(bytes: &[u8]) -> impl Iterator<Item = String> {
    let pages = if bytes.is_ascii() { &CODE_PAGES[..1] } else { &CODE_PAGES[..] };
    pages.iter().filter_map(|page| {
        Some(page.decode_without_bom_handling_and_without_replacement(bytes)?.into_owned())
    })
}

/// What else a name may be, if `text::decode` guessed its code page wrongly.
pub(super) fn other_readings(name: &str) -> Vec<String> {
    let mut names = Vec::new();
    for guess in [UTF_8, WINDOWS_1252, GBK] {
        let (bytes, _, is_lossy) = guess.encode(name);
        if !is_lossy && text::decode(&bytes) == name {
            names.extend(readings(&bytes).filter(|reading| reading != name));
        }
    }
    names
}
