//! One remote machine: the connection to it, made again when it is lost, and its files' records.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use super::connection::Connection;
use super::error::{Error, Result};
use super::lock::lock;
use super::packet::{Reply, Request};
use super::record::{Record, Version};
use super::ssh::Prompts;
use super::transfer::Transfer;

/// The seconds of silence after which the viewer calls the connection lost. It goes on trying, so
/// it can say so sooner than a command, which gives up.
const WATCHED_TIMEOUT_SECONDS: u32 = 5;
/// The most requests for attributes that are in flight together.
const BATCH: usize = 256;
/// A server that lists more names than this in a folder may never stop.
const MAX_NAMES: usize = 1_000_000;

struct Link {
    connection: Arc<Connection>,
    /// While this is set, every request fails at once.
    fault: Option<Error>,
    /// A fault since the latest load began, even if it has been mended.
    interruption: Option<Error>,
}

pub(crate) struct Host {
    login: String,
    link: Mutex<Link>,
    /// This is held during a reconnection, so that two threads do not make one each.
    recovery: Mutex<()>,
    is_watched: AtomicBool,
    pub(super) records: Mutex<HashMap<PathBuf, Record>>,
}

impl Host {
    /// ssh may prompt on the terminal here, and never afterwards.
    pub fn connect(login: &str) -> Result<Self> {
        let connection = Connection::open(login, Prompts::Allowed)?.into();
        Ok(Self {
            login: login.into(),
            link: Link { connection, fault: None, interruption: None }.into(),
            recovery: Mutex::default(),
            is_watched: false.into(),
            records: Mutex::default(),
        })
    }

    /// `[USER@]HOST`, as it was typed.
    pub fn login(&self) -> &str {
        &self.login
    }

    pub fn disconnect(&self) {
        lock(&self.link).connection.close();
    }

    /// Says that the files will be watched for saves.
    pub fn set_watched(&self) {
        self.is_watched.store(true, Relaxed);
        lock(&self.link).connection.set_timeout(WATCHED_TIMEOUT_SECONDS);
    }

    pub(super) fn is_watched(&self) -> bool {
        self.is_watched.load(Relaxed)
    }

    /// Mends a lost connection. One that only fell silent is tried first, and is kept until there
    /// is another, since a login that needs a password cannot be made again.
    pub fn recover(&self) -> Result<()> {
        let _only_one = lock(&self.recovery);
        let mut connection = match &*lock(&self.link) {
            link if link.fault.is_none() && link.connection.is_open() => return Ok(()),
            link => link.connection.clone(),
        };
        let probe = connection.ask(Request::Stat(Path::new(".")));
        if probe.is_err_and(|error| error.connection_fault().is_some()) {
            let fresh = Connection::open(&self.login, Prompts::Forbidden);
            let fresh = fresh.inspect_err(|error| lock(&self.link).fault = Some(error.clone()))?;
            if self.is_watched() {
                fresh.set_timeout(WATCHED_TIMEOUT_SECONDS);
            }
            std::mem::replace(&mut connection, fresh.into()).close();
        }
        let mut link = lock(&self.link);
        (link.connection, link.fault) = (connection, None);
        Ok(())
    }

    /// Runs requests, and remembers a fault of the connection.
    pub(super) fn with_connection<T>(
        &self,
        work: impl FnOnce(&Arc<Connection>) -> Result<T>,
    ) -> Result<T> {
        let connection = match &*lock(&self.link) {
            Link { fault: Some(fault), .. } => Err(fault.clone()),
            link => Ok(link.connection.clone()),
        };
        connection.and_then(|connection| work(&connection)).inspect_err(|error| {
            if error.connection_fault().is_some() {
                let mut link = lock(&self.link);
                (link.fault, link.interruption) = (Some(error.clone()), Some(error.clone()));
            }
        })
    }

    pub fn begin_load(&self) {
        let fault = self.recover().err();
        lock(&self.link).interruption = fault;
        // A fault here is remembered, and fails the load.
        let _ = self.confirm_copies();
        lock(&self.records).values_mut().for_each(|record| record.is_used = false);
    }

    /// Fails if the connection has, since the load began. A reader cannot tell that from a missing
    /// companion.
    pub fn check_load(&self) -> Result<()> {
        lock(&self.link).interruption.clone().map_or(Ok(()), Err)
    }

    /// The bytes in all the copies.
    pub fn bytes_held(&self) -> u64 {
        lock(&self.records).values().map(|record| record.copy.bytes.len() as u64).sum()
    }

    /// Forgets the files that the latest load did not ask for.
    pub fn drop_unused(&self) {
        lock(&self.records).retain(|_, record| record.is_used);
    }

    /// Each file's state, or why it has none, in one round trip. It follows symbolic links.
    pub fn versions(&self, paths: &[&Path]) -> Result<Vec<Result<Version>>> {
        self.with_connection(|connection| {
            let mut versions = Vec::new();
            for batch in paths.chunks(BATCH) {
                let sent = batch.iter().map(|path| connection.send(Request::Stat(path)));
                for (path, pending) in batch.iter().zip(sent.collect::<Result<Vec<_>>>()?) {
                    let attributes = match connection.wait(&pending).map(|answer| answer.reply) {
                        Ok(Reply::Attributes(attributes)) => Ok(attributes),
                        Ok(_) => return Err(Error::malformed()),
                        Err(error) if error.connection_fault().is_some() => return Err(error),
                        Err(error) => Err(error),
                    };
                    let (mut records, seen) = (lock(&self.records), attributes.clone().ok());
                    let record = records.entry(path.into()).or_insert_with(|| Record::new(seen));
                    record.update(seen);
                    versions.push(attributes.and(record.version.ok_or(Error::NoSuchFile)));
                }
            }
            Ok(versions)
        })
    }

    pub fn version(&self, path: &Path) -> Result<Version> {
        self.versions(&[path])?.pop().unwrap_or(Err(Error::NoSuchFile))
    }

    /// Compares each provisional copy with its file, once that has settled. Says whether any had
    /// missed a save.
    pub fn confirm_copies(&self) -> Result<bool> {
        let due = Vec::from_iter(
            (lock(&self.records).iter().filter(|(_, record)| record.needs_confirming()))
                .map(|(path, record)| (path.clone(), record.copy.bytes.len())),
        );
        let mut any_changed = false;
        for (path, length) in due {
            let fetched = self.with_connection(|connection| {
                let (mut transfer, mut bytes) =
                    (Transfer::open(connection.clone(), &path, 0)?, vec![]);
                while bytes.len() < length {
                    bytes.extend(transfer.next(length)?);
                }
                Ok(bytes)
            });
            // If the file has been saved meanwhile, this drops the copy.
            self.versions(&[&path])?;
            if let Some(record) = lock(&self.records).get_mut(&path)
                && record.needs_confirming()
            {
                any_changed |= record.confirm(fetched.unwrap_or_default());
            }
        }
        Ok(any_changed)
    }

    /// The names in a folder, in no order.
    pub fn list(&self, folder: &Path) -> Result<Vec<OsString>> {
        /// OpenSSH answers each with up to a hundred names.
        const REQUESTS_AT_ONCE: usize = 8;
        let read_all = |connection: &Connection, handle: &[u8]| {
            let mut names = Vec::new();
            while names.len() <= MAX_NAMES {
                let sent = [(); REQUESTS_AT_ONCE]
                    .map(|()| connection.send(Request::ReadFolder { handle }));
                for pending in sent {
                    match connection.wait(&pending?)?.reply {
                        Reply::Names(more) if !more.is_empty() => names.extend(more),
                        Reply::Names(_) | Reply::End => return Ok(names),
                        _ => return Err(Error::malformed()),
                    }
                }
            }
            Err(Error::Other(format!("the folder has over {MAX_NAMES} files")))
        };
        let mut names = self.with_connection(|connection| {
            let Reply::Handle(handle) = connection.ask(Request::OpenFolder(folder))? else {
                return Err(Error::malformed());
            };
            let names = read_all(connection, &handle);
            connection.send(Request::Close { handle: &handle })?;
            names
        })?;
        names.retain(|name| Path::new(name).file_name() == Some(name));
        Ok(names)
    }

    /// The absolute path with no links in it.
    pub fn real_path(&self, path: &Path) -> Result<PathBuf> {
        self.ask_for_path(Request::RealPath(path))
    }

    pub fn read_link(&self, path: &Path) -> Result<PathBuf> {
        self.ask_for_path(Request::ReadLink(path))
    }

    fn ask_for_path(&self, request: Request) -> Result<PathBuf> {
        self.with_connection(|connection| match connection.ask(request)? {
            Reply::Names(mut names) => names.pop().map(PathBuf::from).ok_or_else(Error::malformed),
            _ => Err(Error::malformed()),
        })
    }
}

impl PartialEq for Host {
    fn eq(&self, other: &Self) -> bool {
        self.login == other.login
    }
}

impl Eq for Host {}

impl fmt::Debug for Host {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Host").field(&self.login).finish()
    }
}
