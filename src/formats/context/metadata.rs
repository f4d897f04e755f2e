//! The stamps and folder listings that one load has asked for, so that it asks for none twice.

use std::collections::{HashMap, HashSet};
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use super::code_pages;
use super::stamp::Stamp;
use super::storage::Storage;

/// A folder's names, by each way to read them, in lower case.
type Listing = HashMap<String, Vec<OsString>>;

#[derive(Default)]
pub(super) struct MetadataCache {
    pub storage: Storage,
    stamps: HashMap<PathBuf, Stamp>,
    listings: HashMap<PathBuf, Listing>,
    /// The remote files whose size has been counted against the limit on data.
    pub fetched: HashSet<PathBuf>,
}

impl MetadataCache {
    pub fn new(storage: Storage) -> Self {
        Self { storage, ..Self::default() }
    }

    /// Takes many stamps in one round trip, for `stamp` to give.
    pub fn prefetch(&mut self, paths: &[PathBuf]) {
        for (path, stamp) in paths.iter().zip(self.storage.stamps(paths).unwrap_or_default()) {
            self.stamps.entry(path.clone()).or_insert(stamp);
        }
    }

    /// The file's state when the load first asked for it.
    pub fn stamp(&mut self, path: &Path) -> Stamp {
        *self.stamps.entry(path.into()).or_insert_with(|| self.storage.stamp(path))
    }

    /// The name in a folder that is this one, or else is so in another case or code page.
    pub fn name_like(&mut self, folder: &Path, name: &OsStr) -> Option<&OsStr> {
        let list = || listing(self.storage.list(folder).unwrap_or_default());
        let listing = self.listings.entry(folder.into()).or_insert_with(list);
        let alike = listing.get(&name.to_string_lossy().to_lowercase())?;
        alike.iter().map(OsString::as_os_str).min_by_key(|&other| (other != name, other))
    }
}

/// An archive that was made on Windows may unpack to names in its code page.
fn listing(names: Vec<OsString>) -> Listing {
    let mut listing = Listing::new();
    for name in names {
        for reading in code_pages::readings(name.as_encoded_bytes()) {
            listing.entry(reading.to_lowercase()).or_default().push(name.clone());
        }
    }
    listing
}
