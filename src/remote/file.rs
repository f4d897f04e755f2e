//! A remote file's bytes, fetched as a reader asks for them. A reader can so refuse a file by its
//! header, and parses while the rest arrives.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::error::{Error, Result};
use super::host::Host;
use super::lock::lock;
use super::packet::Kind;
use super::record::{LocalCopy, Version};
use super::transfer::Transfer;
use crate::progress::Progress;

/// This much is fetched at once, since detection asks for it piece by piece.
const HEAD_LENGTH: usize = 64 << 10;

/// It holds the host's copy of the file, and gives it back when it is dropped.
pub(crate) struct RemoteFile {
    host: Arc<Host>,
    path: PathBuf,
    version: Version,
    size: usize,
    settles_at: Instant,
    /// Whether to wait until the file has settled, rather than fetch it twice.
    is_fetched_once: bool,
    copy: LocalCopy,
    transfer: Option<Transfer>,
    transfer_time: Duration,
}

impl RemoteFile {
    /// Fetches nothing yet. The file is taken as it was when its version was last asked for.
    pub fn open(host: &Arc<Host>, path: &Path) -> Result<Self> {
        if lock(&host.records).get(path).is_none_or(|record| record.version.is_none()) {
            host.version(path)?;
        }
        let mut records = lock(&host.records);
        let record = records.get_mut(path).ok_or(Error::NoSuchFile)?;
        let version = record.version.ok_or(Error::NoSuchFile)?;
        // A pipe would stop the server for every later request.
        match version.attributes.kind {
            Kind::File => {}
            Kind::Folder => return Err(Error::Other("a folder, not a file".into())),
            Kind::Special => return Err(Error::Other("not a regular file".into())),
        }
        Ok(Self {
            host: host.clone(),
            path: path.into(),
            version,
            size: version.attributes.size.try_into().map_err(|_| too_large())?,
            settles_at: record.settles_at,
            is_fetched_once: host.is_watched() && !record.is_quick_to_fetch(),
            copy: std::mem::take(&mut record.copy),
            transfer: None,
            transfer_time: Duration::ZERO,
        })
    }

    pub fn size(&self) -> u64 {
        self.version.attributes.size
    }

    /// The file's bytes up to the offset `end`, which must be within its size.
    pub fn bytes_to(&mut self, end: usize, progress: &Progress) -> Result<&[u8]> {
        if self.copy.bytes.len() < end {
            if self.is_fetched_once {
                std::thread::sleep(self.settles_at.saturating_duration_since(Instant::now()));
            }
            let start = Instant::now();
            self.copy.is_provisional |= start < self.settles_at;
            let fetched = self.fetch(end, progress);
            self.transfer_time += start.elapsed();
            fetched?;
        }
        Ok(&self.copy.bytes[..end])
    }

    fn fetch(&mut self, end: usize, progress: &Progress) -> Result<()> {
        // A reader that wants more than the head may still be reading a header, and refuse the file.
        let is_in_body = self.copy.bytes.len() > HEAD_LENGTH;
        let ahead = if is_in_body { self.size } else { end.max(HEAD_LENGTH).min(self.size) };
        let bytes = &mut self.copy.bytes;
        bytes.try_reserve_exact(ahead - bytes.len()).map_err(|_| too_large())?;
        self.host.with_connection(|connection| {
            // A transfer that fails is not put back, as it has lost its place.
            let mut transfer = match self.transfer.take() {
                Some(transfer) => transfer,
                None => Transfer::open(connection.clone(), &self.path, bytes.len())?,
            };
            while bytes.len() < end {
                progress.advance(bytes.len() as f32 / self.size as f32)?;
                bytes.extend(transfer.next(ahead)?);
            }
            self.transfer = Some(transfer);
            Ok(())
        })
    }
}

impl Drop for RemoteFile {
    fn drop(&mut self) {
        if let Some(record) = lock(&self.host.records).get_mut(&self.path)
            && record.version == Some(self.version)
        {
            if self.transfer.is_some() && self.copy.bytes.len() == self.size {
                record.transfer_time = Some(self.transfer_time);
            }
            record.copy = std::mem::take(&mut self.copy);
        }
    }
}

fn too_large() -> Error {
    Error::Other("there is not enough memory for it".into())
}
