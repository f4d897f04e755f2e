//! Marc Lehmann's LZF, the compression of PCD's `binary_compressed`.

use crate::formats::diagnostics::{Result, diagnostic};
use crate::formats::limits::reserve;

/// Three bytes can repeat 264.
const MAX_RATIO: usize = 88;

pub(super) fn unpack(packed: &[u8], size: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reserve(&mut bytes, size.min(packed.len().saturating_mul(MAX_RATIO)))?;
    match unpack_into(packed, size, &mut bytes) {
        Some(()) if bytes.len() == size => Ok(bytes),
        _ => Err(diagnostic("the compressed points are damaged")),
    }
}

fn unpack_into(mut packed: &[u8], size: usize, bytes: &mut Vec<u8>) -> Option<()> {
    let take = |packed: &mut &[u8]| packed.split_off_first().map(|&byte| usize::from(byte));
    while let Some(control) = take(&mut packed) {
        let (length, distance) = match control >> 5 {
            0 => (control + 1, None),
            short => {
                let more = if short == 7 { take(&mut packed)? } else { 0 };
                (short + more + 2, Some(((control & 0x1F) << 8) + take(&mut packed)? + 1))
            }
        };
        if bytes.len() + length > size {
            return None;
        }
        match distance {
            None => bytes.extend_from_slice(packed.split_off(..length)?),
            Some(distance) => {
                // The copy may overlap what it adds.
                let start = bytes.len().checked_sub(distance)?;
                (start..start + length).for_each(|at| bytes.push(bytes[at]));
            }
        }
    }
    Some(())
}
