use std::fs;
#[cfg(unix)]
use std::path::Path;

use tempfile::TempDir;

use super::*;

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(20);

struct Bench {
    folder: TempDir,
    watcher: Watcher,
    changes: Receiver<()>,
}

impl Bench {
    fn new(start: fn(Sender<()>) -> Watcher) -> Self {
        let (sender, changes) = mpsc::channel();
        Self { folder: TempDir::new().unwrap(), watcher: start(sender), changes }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    fn follow(&self, name: &str) {
        self.watcher.follow(vec![(self.path(name), Stamp::of(&self.path(name)))]);
    }

    /// Reloads at each announcement, as the viewer does, until it has read this text.
    fn await_text(&self, name: &str, text: &str) {
        loop {
            self.changes.recv_timeout(PATIENCE).expect(text);
            self.follow(name);
            if fs::read_to_string(self.path(name)).is_ok_and(|read| read == text) {
                return;
            }
        }
    }
}

fn with_events(changed: Sender<()>) -> Watcher {
    Watcher::start(Storage::default(), move || changed.send(()).unwrap_or_default())
}

fn without_events(changed: Sender<()>) -> Watcher {
    let (sender, receiver) = mpsc::channel();
    let on_change = move || changed.send(()).unwrap_or_default();
    std::thread::spawn(move || {
        watch(&receiver, &Storage::default(), FolderWatcher::default(), on_change)
    });
    Watcher { sender }
}

#[test]
fn every_way_of_saving_is_noticed_with_events_or_without() {
    for start in [with_events, without_events] {
        let bench = Bench::new(start);
        bench.follow("out/model");
        bench.write("out/model", "created with its folder");
        bench.await_text("out/model", "created with its folder");

        bench.write("draft", "renamed");
        fs::rename(bench.path("draft"), bench.path("out/model")).unwrap();
        bench.await_text("out/model", "renamed");

        fs::remove_dir_all(bench.path("out")).unwrap();
        bench.write("out/model", "rebuilt");
        bench.await_text("out/model", "rebuilt");

        bench.write("out/model", "written in place");
        bench.await_text("out/model", "written in place");
    }
}

#[test]
fn a_save_between_reading_and_following_is_not_lost() {
    let bench = Bench::new(with_events);
    bench.write("model", "old");
    let stale = Stamp::of(&bench.path("model"));
    bench.write("model", "newer");
    bench.watcher.follow(vec![(bench.path("model"), stale)]);
    bench.await_text("model", "newer");
}

#[test]
fn reading_a_file_and_writing_its_neighbours_are_no_saves() {
    let bench = Bench::new(with_events);
    bench.write("model", "same");
    bench.write("dropped", "old");
    bench.follow("dropped");
    bench.follow("model");
    for round in 0..12 {
        assert!(bench.changes.recv_timeout(Duration::from_millis(50)).is_err());
        assert_eq!(fs::read(bench.path("model")).unwrap(), b"same");
        bench.write(if round < 6 { "neighbour" } else { "dropped" }, "new");
    }
}

#[test]
fn dropping_the_watcher_ends_its_thread() {
    let Bench { watcher, changes, .. } = Bench::new(with_events);
    drop(watcher);
    assert_eq!(changes.recv_timeout(PATIENCE), Err(RecvTimeoutError::Disconnected));
}

/// The regular look would hide a dead watch from the tests above.
#[cfg(unix)]
#[test]
fn events_come_through_a_chain_of_links_and_from_a_replaced_folder() {
    let bench = Bench::new(with_events);
    bench.write("real/model", "first");
    std::os::unix::fs::symlink("real/model", bench.path("middle")).unwrap();
    std::os::unix::fs::symlink("middle", bench.path("link")).unwrap();
    let (sender, events) = mpsc::channel();
    let mut folders = FolderWatcher::new(move |event| drop(sender.send(event)));
    for _ in 0..2 {
        folders.watch([Path::new("unrelated"), &bench.path("link")].into_iter());
        bench.write("real/model", "second");
        let mut arriving = std::iter::from_fn(|| events.recv_timeout(PATIENCE).ok());
        let is_write = |kind| matches!(kind, notify::EventKind::Modify(_));
        assert!(arriving.any(|event| is_write(event.kind) && folders.files_in(&event) == [1]));
        fs::remove_dir_all(bench.path("real")).unwrap();
        assert!(arriving.any(|event| event.kind.is_remove()));
        fs::create_dir(bench.path("real")).unwrap();
    }
}

/// Opening a file is what makes NFS ask its server.
#[cfg(target_os = "linux")]
#[test]
fn each_poll_opens_the_file_and_its_folder() {
    use notify::event::{AccessKind, EventKind};
    use notify::{Config, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};

    let bench = Bench::new(without_events);
    bench.write("out/model", "same");
    let (sender, events) = mpsc::channel();
    let config = Config::default().with_event_kinds(EventKindMask::ACCESS_OPEN);
    let mut spy = RecommendedWatcher::new(sender, config).unwrap();
    spy.watch(&bench.path("out"), RecursiveMode::NonRecursive).unwrap();
    bench.follow("out/model");
    let arriving = std::iter::from_fn(|| events.recv_timeout(PATIENCE).ok()?.ok());
    let mut opened =
        arriving.filter(|it| matches!(it.kind, EventKind::Access(AccessKind::Open(_))));
    for name in ["out", "model", "out", "model"] {
        assert!(opened.any(|event| event.paths[0].ends_with(name)), "{name}");
    }
}
