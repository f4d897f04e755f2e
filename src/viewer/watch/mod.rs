//! The watcher notices that a model's files have been saved.
//!
//! A file has changed when its stamp has. The system's events only say when to look, so that a
//! file system that raises none is merely slower.

mod folders;
mod saves;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use self::folders::FolderWatcher;
use self::saves::SaveDetector;
use crate::formats::{Stamp, Storage};

enum Message {
    Follow(Vec<(PathBuf, Stamp)>),
    Event(notify::Event),
    Stop,
}

/// A watcher reports saves to a set of files. Dropping the watcher ends its thread.
pub(crate) struct Watcher {
    sender: Sender<Message>,
}

impl Watcher {
    /// `on_change` is called on another thread, once for each finished save.
    pub fn start(storage: Storage, on_change: impl Fn() + Send + 'static) -> Self {
        let (sender, receiver) = mpsc::channel();
        let events = sender.clone();
        std::thread::spawn(move || {
            let folders = FolderWatcher::new(move |event| drop(events.send(Message::Event(event))));
            watch(&receiver, &storage, folders, on_change);
        });
        Self { sender }
    }

    /// Replaces the set of files, each with the state in which it was read. One that has changed
    /// since counts as saved.
    pub fn follow(&self, files: Vec<(PathBuf, Stamp)>) {
        self.sender.send(Message::Follow(files)).ok();
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        self.sender.send(Message::Stop).ok();
    }
}

fn watch(
    receiver: &Receiver<Message>,
    storage: &Storage,
    mut folders: FolderWatcher,
    on_change: impl Fn(),
) {
    let mut saves = SaveDetector::default();
    let mut next_poll: Option<Instant> = None;
    loop {
        let wait =
            next_poll.map_or(Duration::MAX, |at| at.saturating_duration_since(Instant::now()));
        match receiver.recv_timeout(wait) {
            Ok(Message::Follow(mut files)) => {
                // Whatever happens to a pipe or a device, it cannot be read again.
                files.retain(|file| file.1 != Stamp::Special);
                saves = SaveDetector::of(files);
                folders.watch(saves.paths());
            }
            Ok(Message::Event(event)) => {
                let files = folders.files_in(&event);
                files.iter().for_each(|&file| saves.record_event(file, event.kind));
                // Events for a file's neighbours must neither cause a poll nor put one off.
                if files.is_empty() && next_poll.is_none_or(|at| at > Instant::now()) {
                    continue;
                }
            }
            Err(RecvTimeoutError::Timeout) => {}
            Ok(Message::Stop) | Err(RecvTimeoutError::Disconnected) => return,
        }
        let now = Instant::now();
        if saves.poll(now, |path| fresh_stamp(path, storage)) {
            // The save may have replaced a folder, or pointed a link elsewhere.
            folders.watch(saves.paths());
            on_change();
        }
        next_poll = saves.next_poll(now);
    }
}

/// NFS answers `stat` from a cache for up to a minute, but asks the server about whatever is opened.
/// Opening the folder shows a file that is new or renamed. On Windows an open file could make a save fail.
pub(super) fn fresh_stamp(path: &Path, storage: &Storage) -> Stamp {
    let cached = storage.stamp(path);
    // Opening a pipe would block, and nothing outside the root is opened.
    if !cfg!(unix) || !matches!(cached, Stamp::File { .. } | Stamp::Absent) {
        return cached;
    }
    if let Some(folder) = path.parent() {
        drop(File::open(folder.join(".")));
    }
    if cached != Stamp::Absent {
        drop(File::open(path));
    }
    storage.stamp(path)
}
