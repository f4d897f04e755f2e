//! The bytes of one file, unpacked, to be taken in blocks or whole.

use std::borrow::Cow;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use super::gzip::Gzip;
use crate::formats::diagnostics::{Result, diagnostic, io_error};
use crate::formats::limits::{Limits, reserve};
use crate::progress::Progress;
use crate::remote::RemoteFile;

/// The size of a block, small enough for it and what is parsed from it to stay in a core's cache.
pub(crate) const BLOCK: usize = 256 << 10;

enum Content<'a> {
    File(File),
    Gzip(Box<Gzip>),
    Memory(Cow<'a, [u8]>),
    Remote(Box<RemoteFile>),
}

pub(crate) struct Input<'a> {
    content: Content<'a>,
    size: u64,
    offset: u64,
    pub limits: Limits,
    progress: &'a Progress,
}

impl<'a> Input<'a> {
    pub fn of_bytes(bytes: Cow<'a, [u8]>, limits: Limits, progress: &'a Progress) -> Self {
        let size = bytes.len() as u64;
        Self { content: Content::Memory(bytes), size, offset: 0, limits, progress }
    }

    pub fn of_remote(file: RemoteFile, limits: Limits, progress: &'a Progress) -> Result<Self> {
        let size = file.size();
        limits.check_data(size)?;
        Ok(Self { content: Content::Remote(Box::new(file)), size, offset: 0, limits, progress })
    }

    /// A pipe is read to its end at once, because only its size tells a binary STL.
    pub fn open(path: &Path, limits: Limits, progress: &'a Progress) -> Result<Self> {
        let mut file = File::open(path).map_err(io_error)?;
        let metadata = file.metadata().map_err(io_error)?;
        if !metadata.is_file() {
            let bytes = read_to_end(&mut file, &limits, progress)?;
            return Ok(Self::of_bytes(bytes.into(), limits, progress));
        }
        Ok(Self { content: Content::File(file), size: metadata.len(), offset: 0, limits, progress })
    }

    pub fn size(&self) -> u64 {
        self.size
    }

    pub fn offset(&self) -> u64 {
        self.offset
    }

    pub fn remaining(&self) -> u64 {
        self.size - self.offset
    }

    pub fn seek(&mut self, offset: u64) {
        self.offset = offset.min(self.size);
    }

    /// Copies up to `count` of the next bytes, without consuming them.
    pub fn peek(&mut self, count: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.copy(count, &mut bytes)?;
        Ok(bytes)
    }

    /// Appends up to `count` bytes and says how many: fewer only at the end.
    pub fn read(&mut self, count: usize, bytes: &mut Vec<u8>) -> Result<usize> {
        self.progress.advance(self.offset as f32 / self.size.max(1) as f32)?;
        let count = self.copy(count, bytes)?;
        self.offset += count as u64;
        Ok(count)
    }

    fn copy(&mut self, count: usize, bytes: &mut Vec<u8>) -> Result<usize> {
        let count = self.remaining().min(count as u64);
        reserve(bytes, count as usize)?;
        match &mut self.content {
            Content::Memory(all) => {
                bytes.extend_from_slice(&all[self.offset as usize..][..count as usize]);
            }
            Content::Remote(file) => {
                let all = file.bytes_to((self.offset + count) as usize, self.progress)?;
                bytes.extend_from_slice(&all[self.offset as usize..]);
            }
            Content::Gzip(gzip) => gzip.copy(self.offset, count, bytes)?,
            Content::File(file) => {
                file.seek(SeekFrom::Start(self.offset)).map_err(io_error)?;
                if (file.take(count).read_to_end(bytes).map_err(io_error)? as u64) < count {
                    return Err(diagnostic("the file shrank while it was read"));
                }
            }
        }
        Ok(count as usize)
    }

    /// All that is left, in one piece.
    pub fn rest(&mut self) -> Result<Cow<'_, [u8]>> {
        match self.content {
            Content::Memory(ref all) => Ok(all[self.offset as usize..].into()),
            Content::Remote(ref mut file) => {
                Ok(file.bytes_to(self.size as usize, self.progress)?[self.offset as usize..].into())
            }
            Content::File(_) | Content::Gzip(_) => {
                self.limits.check_data(self.remaining())?;
                let mut bytes = Vec::new();
                reserve(&mut bytes, self.remaining() as usize)?;
                while self.read(16 * BLOCK, &mut bytes)? > 0 {}
                Ok(bytes.into())
            }
        }
    }

    pub fn into_rest(mut self) -> Result<Vec<u8>> {
        if let Content::Memory(Cow::Owned(mut bytes)) = self.content {
            bytes.drain(..self.offset as usize);
            return Ok(bytes);
        }
        self.rest().map(Cow::into_owned)
    }

    /// Goes on with other bytes in place of the file's: the same text, decoded.
    pub fn replace(&mut self, bytes: Vec<u8>) {
        *self = Self::of_bytes(bytes.into(), self.limits, self.progress);
    }

    pub fn is_gzipped(&mut self) -> Result<bool> {
        const MAGIC: &[u8] = b"\x1F\x8B\x08";
        Ok(self.peek(MAGIC.len())? == MAGIC)
    }

    pub fn gunzip(&mut self) -> Result<()> {
        let packed = self.rest()?.into_owned();
        let (gzip, size) = Gzip::open(packed, &self.limits, self.progress)?;
        (self.content, self.size, self.offset) = (Content::Gzip(Box::new(gzip)), size, 0);
        Ok(())
    }
}

/// Reads a stream of unknown length, as far as the limit on data.
pub(crate) fn read_to_end(
    stream: &mut dyn Read,
    limits: &Limits,
    progress: &Progress,
) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    loop {
        progress.check()?;
        reserve(&mut bytes, BLOCK)?;
        let count = stream.take(BLOCK as u64).read_to_end(&mut bytes).map_err(io_error)?;
        limits.check_data(bytes.len() as u64)?;
        if count < BLOCK {
            bytes.shrink_to_fit();
            return Ok(bytes);
        }
    }
}
