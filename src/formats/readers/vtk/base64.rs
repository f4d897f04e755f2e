//! The bytes of an array, as they stand or in base64.

use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::formats::diagnostics::{Result, diagnostic};
use crate::parallel;

/// The groups of four characters that one task decodes.
const GROUPS_PER_TASK: usize = 1 << 14;

pub(super) enum Bytes<'a> {
    Raw(&'a [u8]),
    /// Some writers encode an array's header and its data apart, and others as one. So padding may
    /// stand anywhere, and a group may have bytes to spare for the next read.
    Base64 {
        text: &'a [u8],
        spare: Vec<u8>,
    },
}

fn cut_short<T>() -> Result<T> {
    Err(diagnostic("the data is cut short"))
}

impl<'a> Bytes<'a> {
    pub fn base64(text: &'a [u8]) -> Self {
        Self::Base64 { text, spare: Vec::new() }
    }

    pub fn take(&mut self, count: usize) -> Result<Cow<'a, [u8]>> {
        match self {
            Self::Raw(bytes) => {
                bytes.split_off(..count).map_or_else(cut_short, |taken| Ok(taken.into()))
            }
            Self::Base64 { text, spare } if count.saturating_sub(spare.len()) > text.len() => {
                cut_short()
            }
            Self::Base64 { text, spare } => {
                let mut bytes = std::mem::take(spare);
                decode_plain(text, count, &mut bytes);
                while bytes.len() < count {
                    decode_group(text, &mut bytes)?;
                }
                *spare = bytes.split_off(count);
                Ok(bytes.into())
            }
        }
    }
}

/// Decodes most of what is wanted on all cores, unless the text has blanks or padding in it.
fn decode_plain(text: &mut &[u8], count: usize, bytes: &mut Vec<u8>) {
    *text = text.trim_ascii_start();
    let (start, groups) = (bytes.len(), count.saturating_sub(bytes.len()) / 3);
    let Some((plain, rest)) = text.split_at_checked(4 * groups) else { return };
    bytes.reserve_exact(3 * groups + 3);
    bytes.resize(start + 3 * groups, 0);
    let (outputs, is_plain) =
        (bytes[start..].chunks_mut(3 * GROUPS_PER_TASK), AtomicBool::new(true));
    parallel::for_each(plain.chunks(4 * GROUPS_PER_TASK).zip(outputs), |(text, bytes)| {
        if is_plain.load(Relaxed) && STANDARD.decode_slice(text, bytes) != Ok(bytes.len()) {
            is_plain.store(false, Relaxed);
        }
    });
    if is_plain.into_inner() {
        *text = rest;
    } else {
        bytes.truncate(start);
    }
}

fn decode_group(text: &mut &[u8], bytes: &mut Vec<u8>) -> Result<()> {
    let (mut bits, mut digits) = (0_u32, 0_usize);
    for place in 0..4 {
        *text = text.trim_ascii_start();
        let digit = match text.split_off_first() {
            Some(letter @ b'A'..=b'Z') => letter - b'A',
            Some(letter @ b'a'..=b'z') => letter - b'a' + 26,
            Some(numeral @ b'0'..=b'9') => numeral - b'0' + 52,
            Some(b'+') => 62,
            Some(b'/') => 63,
            Some(b'=') | None if digits >= 2 => continue,
            None | Some(b'<') => return cut_short(),
            Some(_) => return Err(diagnostic("the data is not valid base64")),
        };
        bits |= u32::from(digit) << (18 - 6 * place);
        digits += 1;
    }
    bytes.extend_from_slice(&bits.to_be_bytes()[1..digits]);
    Ok(())
}
