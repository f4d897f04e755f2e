//! The system raises events for a set of files. A watch on a file dies at the first save by rename,
//! so it is their folders that are watched.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use notify::{Config, Event, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};

/// This limit ends a loop of links.
const MAX_LINKS: usize = 16;

/// This holds the watches on the files' folders. The default raises no events, which is also what
/// is left if the system refuses a watcher.
#[derive(Default)]
pub(super) struct FolderWatcher {
    watcher: Option<RecommendedWatcher>,
    watched: BTreeSet<PathBuf>,
    /// Each name that an event may give leads to the files that are reached through it.
    names: HashMap<PathBuf, Vec<usize>>,
}

impl FolderWatcher {
    pub fn new(on_event: impl Fn(Event) + Send + 'static) -> Self {
        // Opening and reading are left out, or each load would set off the next.
        let kinds = EventKindMask::CORE | EventKindMask::ACCESS_CLOSE;
        let handler = move |event: notify::Result<Event>| event.into_iter().for_each(&on_event);
        let watcher = RecommendedWatcher::new(handler, Config::default().with_event_kinds(kinds));
        Self { watcher: watcher.ok(), ..Self::default() }
    }

    /// Replaces every watch, since a folder of the same name may be a new one. A folder that
    /// cannot be watched is left to the regular poll of the stamps.
    pub fn watch<'a>(&mut self, files: impl Iterator<Item = &'a Path>) {
        let Some(watcher) = &mut self.watcher else { return };
        for folder in std::mem::take(&mut self.watched) {
            watcher.unwatch(&folder).ok();
        }
        self.names.clear();
        for (file, path) in files.enumerate() {
            for name in names(path) {
                let Some(folder) = name.parent().map(Path::to_owned) else { continue };
                self.names.entry(name).or_default().push(file);
                self.names.entry(folder.clone()).or_default().push(file);
                self.watched.insert(folder);
            }
        }
        self.watched.retain(|folder| watcher.watch(folder, RecursiveMode::NonRecursive).is_ok());
    }

    /// Returns the indices of the files that an event concerns.
    pub fn files_in(&self, event: &Event) -> Vec<usize> {
        event.paths.iter().filter_map(|path| self.names.get(path)).flatten().copied().collect()
    }
}

/// Returns a file's name in its real folder, and then that of each link's target in turn.
fn names(path: &Path) -> impl Iterator<Item = PathBuf> {
    let resolve = |path: &Path| {
        let path = std::path::absolute(path).ok()?;
        Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
    };
    let target = move |link: &PathBuf| resolve(&link.parent()?.join(link.read_link().ok()?));
    std::iter::successors(resolve(path), target).take(MAX_LINKS)
}
