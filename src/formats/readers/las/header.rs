//! The public header of a LAS file, and the variable-length records that say how to read its points.

use crate::diagnostic::Place;
use crate::formats::diagnostics::{Result, diagnostic};
use crate::formats::input::Input;
use crate::formats::limits::extend;

pub(super) const FORMAT_OFFSET: usize = 104;
const SHORTEST_HEADER: usize = 227;
/// Version 1.4 has this length, and a count of 64 bits.
const LONGEST_HEADER: usize = 375;
const RECORD_HEADER: usize = 54;

pub(super) struct Header {
    pub points_start: u64,
    pub format: u8,
    pub is_compressed: bool,
    pub stride: usize,
    pub count: u64,
    pub scale: [f64; 3],
    pub offset: [f64; 3],
    /// The contents of LASzip's record and of those that describe extra bytes, or nothing.
    pub laszip: Vec<u8>,
    pub extra_bytes: Vec<u8>,
}

/// The bytes at an offset, or zeros if the list ends before them.
pub(super) fn bytes_at<const N: usize>(bytes: &[u8], offset: usize) -> [u8; N] {
    bytes.get(offset..).and_then(<[u8]>::first_chunk).copied().unwrap_or([0; N])
}

impl Header {
    pub fn read(input: &mut Input) -> Result<Self> {
        let head = input.peek(LONGEST_HEADER)?;
        if !head.starts_with(b"LASF") {
            return Err(diagnostic("expected `LASF`").at(Place::Byte(0)));
        }
        if head.len() < SHORTEST_HEADER {
            return Err(diagnostic("the file ends in its header").at(Place::Byte(input.size())));
        }
        let short = |at| u16::from_le_bytes(bytes_at(&head, at));
        let long = |at| u64::from(u32::from_le_bytes(bytes_at(&head, at)));
        let triple =
            |at: usize| [0, 8, 16].map(|step| f64::from_le_bytes(bytes_at(&head, at + step)));
        let (minor_version, length, points_start) = (head[25], short(94), long(96));
        if points_start < SHORTEST_HEADER as u64 {
            return Err(diagnostic("the points start inside the header").at(Place::Byte(96)));
        }
        let has_long_count = minor_version >= 4 && usize::from(length) >= LONGEST_HEADER;
        let long_count = if has_long_count { u64::from_le_bytes(bytes_at(&head, 247)) } else { 0 };
        let mut header = Self {
            points_start,
            format: head[FORMAT_OFFSET] & 0x3F,
            is_compressed: head[FORMAT_OFFSET] & 0xC0 != 0,
            stride: short(105).into(),
            count: if long_count > 0 { long_count } else { long(107) },
            scale: triple(131),
            offset: triple(155),
            laszip: Vec::new(),
            extra_bytes: Vec::new(),
        };
        input.seek(length.into());
        header.read_records(input, long(100))?;
        Ok(header)
    }

    /// Some writers declare more records than lie before the points.
    fn read_records(&mut self, input: &mut Input, count: u64) -> Result<()> {
        for _ in 0..count {
            if input.offset() + RECORD_HEADER as u64 > self.points_start.min(input.size()) {
                break;
            }
            let (mut head, mut contents) = (Vec::new(), Vec::new());
            input.read(RECORD_HEADER, &mut head)?;
            input.read(u16::from_le_bytes(bytes_at(&head, 20)).into(), &mut contents)?;
            let user: [u8; 16] = bytes_at(&head, 2);
            match u16::from_le_bytes(bytes_at(&head, 18)) {
                22204 if user.starts_with(b"laszip encoded") => self.laszip = contents,
                4 if user.starts_with(b"LASF_Spec") => extend(&mut self.extra_bytes, &contents)?,
                _ => {}
            }
        }
        Ok(())
    }
}
