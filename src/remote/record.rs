//! What is known of one remote file, and the copy of it.
//!
//! SFTP gives times in whole seconds, so a second save of the same size in the same second changes
//! nothing that can be asked for. A file has *settled* a second after its attributes were first
//! seen, since any later write changes its time. A copy made before that is *provisional*, and is
//! compared with the file afterwards.

use std::time::{Duration, Instant, SystemTime};

use super::packet::Attributes;

/// A second, and a little for file systems whose clock is coarse.
const SETTLING_TIME: Duration = Duration::from_millis(1030);
/// A file seen for the first time may be unsettled if its time is within this many seconds of now.
const RECENT: u64 = 2;

/// A file is fetched twice, to show it sooner, only if that takes less time than this. Until the
/// time is known, the size decides.
const QUICK_TRANSFER: Duration = Duration::from_millis(500);
const SMALL_FILE: u64 = 64 << 10;

/// A state of a file, which differs after every save that has been noticed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Version {
    pub attributes: Attributes,
    /// The number of saves that left the attributes as they were.
    pub revision: u64,
}

/// The first bytes of a file, or all of them.
#[derive(Default)]
pub(super) struct LocalCopy {
    pub bytes: Vec<u8>,
    pub is_provisional: bool,
}

pub(super) struct Record {
    /// A file that is missing has none.
    pub version: Option<Version>,
    pub settles_at: Instant,
    pub copy: LocalCopy,
    /// How long the latest whole copy took to fetch.
    pub transfer_time: Option<Duration>,
    /// Whether the latest load has asked for the file.
    pub is_used: bool,
}

impl Record {
    pub fn new(attributes: Option<Attributes>) -> Self {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
        let is_recent = attributes.is_some_and(|file| now.abs_diff(file.modified.into()) <= RECENT);
        Self {
            version: attributes.map(|attributes| Version { attributes, revision: 0 }),
            settles_at: Instant::now() + if is_recent { SETTLING_TIME } else { Duration::ZERO },
            copy: LocalCopy::default(),
            transfer_time: None,
            is_used: true,
        }
    }

    /// A change that is seen to happen is recent, whatever the server's clock says.
    pub fn update(&mut self, attributes: Option<Attributes>) {
        self.is_used = true;
        if self.version.map(|version| version.attributes) != attributes {
            let settles_at = Instant::now() + SETTLING_TIME;
            *self = Self { settles_at, transfer_time: self.transfer_time, ..Self::new(attributes) };
        }
    }

    pub fn is_quick_to_fetch(&self) -> bool {
        self.version.is_none_or(|version| version.attributes.size <= SMALL_FILE)
            || self.transfer_time.is_some_and(|time| time < QUICK_TRANSFER)
    }

    pub fn needs_confirming(&self) -> bool {
        self.copy.is_provisional && self.settles_at <= Instant::now()
    }

    /// Takes the bytes of the settled file, and says whether the copy differed.
    pub fn confirm(&mut self, bytes: Vec<u8>) -> bool {
        let has_changed = self.copy.bytes != bytes;
        self.copy = LocalCopy { bytes, is_provisional: false };
        if has_changed && let Some(version) = &mut self.version {
            version.revision += 1;
        }
        has_changed
    }
}
