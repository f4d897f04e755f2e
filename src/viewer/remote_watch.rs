//! This watcher notices that a remote model's files have been saved, and mends a lost connection.
//! SFTP has no events, so the files' stamps are polled.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::event::Event;
use crate::formats::{Root, Stamp, Storage};
use crate::remote::{self, Host};

const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// Each file adds this to the interval, so that a model of many does not fill a slow link.
const INTERVAL_PER_FILE: Duration = Duration::from_millis(2);

/// Changed files must be quiet for this long: when they seem whole, and when one is missing, is
/// empty, or has been seen to grow.
const QUIET_IF_COMPLETE: Duration = Duration::from_millis(300);
const QUIET_IF_UNFINISHED: Duration = Duration::from_millis(700);
/// Files that are never quiet are read anyway after this long.
const LONGEST_SAVE: Duration = Duration::from_secs(10);

const FIRST_RETRY: Duration = Duration::from_millis(500);
const LONGEST_RETRY: Duration = Duration::from_secs(5);
/// A server may ban an address that keeps failing to log in.
const RETRY_AFTER_FAILED_LOGIN: Duration = Duration::from_secs(300);

/// The watcher's thread ends when it is dropped.
pub(super) struct RemoteWatcher {
    sender: Sender<Option<Followed>>,
}

impl RemoteWatcher {
    pub fn start(root: Option<Root>, post: impl Fn(Event) + Send + 'static) -> Self {
        let (sender, receiver) = mpsc::channel::<Option<Followed>>();
        std::thread::spawn(move || {
            let mut followed: Option<Followed> = None;
            loop {
                match receiver.recv_timeout(followed.as_ref().map_or(Duration::MAX, Followed::wait))
                {
                    Ok(next) => followed = next,
                    Err(RecvTimeoutError::Timeout) => {
                        let event = followed.as_mut().and_then(|it| it.step(root.as_ref()));
                        event.into_iter().for_each(&post);
                    }
                    Err(RecvTimeoutError::Disconnected) => return,
                }
            }
        });
        Self { sender }
    }

    /// Replaces the set of files, each with the state in which it was read. With no host, nothing
    /// is watched.
    pub fn follow(&self, host: Option<&Arc<Host>>, files: &[(PathBuf, Stamp)]) {
        let followed = host.map(|host| Followed {
            host: host.clone(),
            paths: files.iter().map(|(path, _)| path.clone()).collect(),
            saves: Saves { stamps: files.iter().map(|&(_, stamp)| stamp).collect(), save: None },
            retry: host.check_load().err().map(|error| next_retry(FIRST_RETRY, &error)),
        });
        self.sender.send(followed).ok();
    }
}

struct Followed {
    host: Arc<Host>,
    paths: Vec<PathBuf>,
    saves: Saves,
    /// While the connection is lost, the next try waits this long.
    retry: Option<Duration>,
}

impl Followed {
    fn wait(&self) -> Duration {
        self.retry.unwrap_or(POLL_INTERVAL + INTERVAL_PER_FILE * self.paths.len() as u32)
    }

    fn step(&mut self, root: Option<&Root>) -> Option<Event> {
        let must_load = match self.retry {
            Some(_) => self.host.recover().map(|()| true),
            None => self.poll(root),
        };
        match must_load {
            Ok(must_load) => {
                self.retry = None;
                must_load.then_some(Event::FileSaved)
            }
            Err(error) => {
                self.retry = Some(next_retry(self.retry.unwrap_or_default(), &error));
                Some(Event::ConnectionLost(error))
            }
        }
    }

    /// Says whether a save has just finished.
    fn poll(&mut self, root: Option<&Root>) -> Result<bool, remote::Error> {
        let missed_a_save = self.host.confirm_copies()?;
        let paths = Vec::from_iter(self.paths.iter().map(PathBuf::as_path));
        let stamps = Storage::new(Some(&self.host), root).stamps(&paths)?;
        let has_finished = self.saves.record(Instant::now(), stamps);
        if missed_a_save {
            // That save is a second old, and so needs no wait.
            self.saves.save = None;
        }
        Ok(has_finished || missed_a_save)
    }
}

fn next_retry(last: Duration, error: &remote::Error) -> Duration {
    match error {
        remote::Error::LoginFailed(_) => RETRY_AFTER_FAILED_LOGIN,
        _ => (2 * last).clamp(FIRST_RETRY, LONGEST_RETRY),
    }
}

/// This detector tells when a change to some files is a finished save.
struct Saves {
    stamps: Vec<Stamp>,
    save: Option<Save>,
}

/// This save is under way.
struct Save {
    first_change: Instant,
    latest_change: Instant,
    quiet: Duration,
}

impl Saves {
    /// Takes the latest stamps, and says whether a save has just finished.
    fn record(&mut self, now: Instant, stamps: Vec<Stamp>) -> bool {
        let size = |stamp: &Stamp| match stamp {
            Stamp::File { size, .. } => *size,
            _ => 0,
        };
        let changes = self.stamps.iter().zip(&stamps).filter(|(old, new)| old != new);
        let quiet = changes.map(|(old, new)| {
            let is_growing = self.save.is_some() && size(new) > size(old);
            if size(new) == 0 || is_growing { QUIET_IF_UNFINISHED } else { QUIET_IF_COMPLETE }
        });
        if let Some(quiet) = quiet.max() {
            let first_change = self.save.as_ref().map_or(now, |save| save.first_change);
            self.save = Some(Save { first_change, latest_change: now, quiet });
        }
        self.stamps = stamps;
        let has_finished = |save: &mut Save| {
            now >= (save.latest_change + save.quiet).min(save.first_change + LONGEST_SAVE)
        };
        self.save.take_if(has_finished).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Polls a file of these sizes every 100 ms, and gives the poll at which each save is announced.
    fn announced(sizes: impl IntoIterator<Item = u64>) -> Vec<usize> {
        let sized = |size| vec![Stamp::File { size, modified: None, inode: Default::default() }];
        let (start, mut saves) = (Instant::now(), Saves { stamps: sized(9), save: None });
        let mut polls = Vec::new();
        for (poll, size) in sizes.into_iter().enumerate() {
            if saves.record(start + Duration::from_millis(100 * poll as u64), sized(size)) {
                polls.push(poll);
            }
        }
        polls
    }

    #[test]
    fn a_whole_save_is_read_soon_and_a_file_being_written_once_it_has_stopped() {
        assert_eq!(announced([9; 20]), [0; 0]);
        assert_eq!(announced([5; 20]), [3]);
        let with_pauses = [0, 3, 6].into_iter().flat_map(|size| [size; 6]).chain([8; 20]);
        assert_eq!(announced(with_pauses), [25]);
        assert_eq!(announced(10..160), [100]);
    }
}
