//! A gzipped file, read at any offset without holding all that it unpacks to.

use std::io::{self, Cursor, Read};

use flate2::bufread::MultiGzDecoder;

use crate::diagnostic::Diagnostic;
use crate::formats::diagnostics::{Result, diagnostic};
use crate::formats::limits::{Limits, extend};
use crate::progress::Progress;

/// A file that unpacks to no more than this is unpacked only once.
const WINDOW: u64 = 64 << 20;

pub(super) struct Gzip {
    decoder: MultiGzDecoder<Cursor<Vec<u8>>>,
    /// The latest bytes out of the decoder, and the offset of the first.
    window: Vec<u8>,
    start: u64,
}

fn damaged(error: io::Error) -> Diagnostic {
    diagnostic(format!("the gzip data is damaged or cut short: {error}"))
}

impl Gzip {
    /// Also gives the unpacked size, which takes a pass through the whole file.
    pub fn open(packed: Vec<u8>, limits: &Limits, progress: &Progress) -> Result<(Self, u64)> {
        const STEP: u64 = 1 << 20;
        let decoder = MultiGzDecoder::new(Cursor::new(packed));
        let mut gzip = Self { decoder, window: Vec::new(), start: 0 };
        loop {
            progress.check()?;
            let size = gzip.end();
            limits.check_data(size)?;
            if gzip.unpack(STEP, size)? == 0 {
                return Ok((gzip, size));
            }
        }
    }

    fn end(&self) -> u64 {
        self.start + self.window.len() as u64
    }

    /// Unpacks up to `count` more bytes. A full window first drops all before `needed`.
    fn unpack(&mut self, count: u64, needed: u64) -> Result<usize> {
        if self.window.len() as u64 > WINDOW {
            let dropped = needed.min(self.end()) - self.start;
            self.window.drain(..dropped as usize);
            self.start += dropped;
        }
        self.decoder.by_ref().take(count).read_to_end(&mut self.window).map_err(damaged)
    }

    /// Appends the `count` bytes at `offset`, which must be within the unpacked size.
    pub fn copy(&mut self, offset: u64, count: u64, bytes: &mut Vec<u8>) -> Result<()> {
        if offset < self.start {
            let packed = std::mem::take(self.decoder.get_mut().get_mut());
            self.decoder = MultiGzDecoder::new(Cursor::new(packed));
            self.window.clear();
            self.start = 0;
        }
        while self.end() < offset + count {
            if self.unpack((offset + count - self.end()).min(WINDOW), offset)? == 0 {
                return Err(damaged(io::ErrorKind::UnexpectedEof.into()));
            }
        }
        extend(bytes, &self.window[(offset - self.start) as usize..][..count as usize])
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn bytes_beyond_one_window_are_reached_in_any_order() {
        const MEMBER: u64 = 251 * 4096;
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(&Vec::from_iter(0..251).repeat(4096)).unwrap();
        let packed = encoder.finish().unwrap().repeat(70);
        let (mut gzip, size) =
            Gzip::open(packed, &Limits::default(), &Progress::default()).unwrap();
        assert_eq!(size, 70 * MEMBER);
        for offset in [0, WINDOW - 1, WINDOW + 5, size - 3, 7] {
            let mut bytes = Vec::new();
            gzip.copy(offset, 3, &mut bytes).unwrap();
            assert_eq!(bytes, [0, 1, 2].map(|step| ((offset + step) % 251) as u8));
        }
    }
}
