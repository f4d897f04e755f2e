//! Byte-order marks, UTF-16 and legacy code pages.
//!
//! Keywords and numbers are ASCII, so readers work on bytes and decode nothing but names.

use std::borrow::Cow;

use encoding_rs::{Encoding, GBK, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::diagnostic::printable;
use crate::formats::diagnostics::Result;
use crate::formats::input::Input;
use crate::formats::limits::out_of_memory;

/// Skips a byte-order mark, and turns UTF-16 and UTF-32 into UTF-8.
pub(crate) fn to_ascii_compatible(input: &mut Input) -> Result<()> {
    const UTF_8_MARK: &[u8] = b"\xEF\xBB\xBF";
    let head = input.peek(256)?;
    let utf_32 = |bytes: &[u8], unit: fn([u8; 4]) -> u32| -> String {
        let units = bytes.as_chunks().0.iter().skip(1);
        units.map(|&bytes| char::from_u32(unit(bytes)).unwrap_or('\u{fffd}')).collect()
    };
    let text = match (&head[..], utf_16(&head)) {
        ([0xFF, 0xFE, 0, 0, ..], _) => utf_32(&input.rest()?, u32::from_le_bytes),
        ([0, 0, 0xFE, 0xFF, ..], _) => utf_32(&input.rest()?, u32::from_be_bytes),
        (_, Some(encoding)) => {
            let bytes = input.rest()?;
            let mut decoder = encoding.new_decoder_with_bom_removal();
            let mut text = String::new();
            let room = decoder.max_utf8_buffer_length(bytes.len());
            room.and_then(|room| text.try_reserve_exact(room).ok()).ok_or_else(out_of_memory)?;
            let _ = decoder.decode_to_string(&bytes, &mut text, true);
            text
        }
        _ => {
            let marks = head.chunks(UTF_8_MARK.len()).take_while(|&chunk| chunk == UTF_8_MARK);
            input.seek(input.offset() + (marks.count() * UTF_8_MARK.len()) as u64);
            return Ok(());
        }
    };
    input.replace(text.into_bytes());
    Ok(())
}

/// Detects UTF-16 by its byte-order mark, or else by the zero in every other byte of mostly ASCII
/// text.
fn utf_16(head: &[u8]) -> Option<&'static Encoding> {
    let units = head.as_chunks().0;
    if units.contains(&[0, 0]) {
        return None;
    }
    if let Some((encoding, _)) = Encoding::for_bom(head) {
        return (encoding != UTF_8).then_some(encoding);
    }
    let is_text = |unit: fn([u8; 2]) -> u16| {
        let ascii = units.iter().filter(|&&bytes| matches!(unit(bytes), 9..=13 | 32..=126));
        2 * ascii.count() > units.len()
    };
    [(UTF_16LE, is_text(u16::from_le_bytes)), (UTF_16BE, is_text(u16::from_be_bytes))]
        .into_iter()
        .find_map(|(encoding, is_text)| is_text.then_some(encoding))
}

/// Zeros and an end-of-file mark after the text do not count: old tools pad with them.
pub(crate) fn is_binary(head: &[u8]) -> bool {
    let end = head.iter().rposition(|byte| !matches!(byte, 0 | 0x1A)).map_or(0, |last| last + 1);
    head[..end].iter().any(|byte| matches!(byte, 0..=6))
}

/// Decodes as UTF-8 if that is valid, then GBK if it reads as common Chinese, and Latin-1
/// otherwise.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    // Common hanzi are pairs of high bytes, the first below those of small accented letters.
    let in_pairs = bytes.split(u8::is_ascii).all(|high| high.len().is_multiple_of(2));
    let mut firsts = bytes.iter().filter(|byte| !byte.is_ascii()).step_by(2);
    // But two accented capitals may stand together in a word, as in AÇÃO.
    let is_in_word =
        |four: &[u8]| matches!(four, [b'A'..=b'Z', 0xC0..=0xDD, 0xC0..=0xDD, b'A'..=b'Z']);
    let is_chinese = in_pairs
        && !bytes.windows(4).any(is_in_word)
        && firsts.any(|first| (0xB0..=0xD7).contains(first));
    let chinese =
        is_chinese.then(|| GBK.decode_without_bom_handling_and_without_replacement(bytes));
    chinese.flatten().unwrap_or_else(|| WINDOWS_1252.decode_without_bom_handling(bytes).0)
}

/// The name of a part, fit to be shown.
pub(crate) fn name(bytes: &[u8]) -> String {
    const MAX_LENGTH: usize = 200;
    printable(&decode(bytes)).trim().chars().take(MAX_LENGTH).collect()
}
