//! A change to some files counts as a save only once it is finished. A file being rewritten is for
//! a while missing, empty or cut short, and reading it then would flash an error.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use notify::EventKind;
use notify::event::ModifyKind;

use crate::formats::Stamp;

/// Idle polls are this far apart. They serve file systems that raise no events.
const IDLE_POLL_INTERVAL: Duration = Duration::from_millis(500);
/// Polls are this far apart while a save is under way.
const BUSY_POLL_INTERVAL: Duration = Duration::from_millis(25);

/// A changed file must be quiet for this long: when it seems whole, when it is missing or empty,
/// and when its writer still has it open.
const QUIET_IF_COMPLETE: Duration = Duration::from_millis(10);
const QUIET_IF_EMPTY: Duration = Duration::from_millis(400);
const QUIET_IF_OPEN: Duration = Duration::from_millis(1000);

/// With no event, nothing but a long quiet tells that the writer has finished.
const QUIET_IF_POLLED: Duration = Duration::from_millis(700);

/// Files that are never quiet are read anyway, after this many times their wait. A slow copy to a
/// network share is given longer.
const MAX_WAITS: u32 = 5;
const MAX_WAITS_IF_POLLED: u32 = 40;

/// Only inotify tells when a writer closes a file.
const CLOSING_IS_REPORTED: bool = cfg!(any(target_os = "linux", target_os = "android"));

struct File {
    path: PathBuf,
    stamp: Stamp,
    /// The file has changed since the last save was announced.
    changed: bool,
    /// An event reported a write since the last poll. A coarse clock can hide a write from the
    /// stamp.
    written: bool,
    open: bool,
    /// An event has come for the change under way.
    reported: bool,
}

impl File {
    fn wait(&self) -> Duration {
        match self.stamp {
            _ if self.open => QUIET_IF_OPEN,
            _ if !self.reported => QUIET_IF_POLLED,
            Stamp::Absent | Stamp::File { size: 0, .. } => QUIET_IF_EMPTY,
            _ => QUIET_IF_COMPLETE,
        }
    }
}

#[derive(Default)]
pub(super) struct SaveDetector {
    files: Vec<File>,
    /// The save under way had its first and its latest change at these times.
    changes: Option<[Instant; 2]>,
}

impl SaveDetector {
    pub fn of(files: Vec<(PathBuf, Stamp)>) -> Self {
        let file = |(path, stamp)| File {
            path,
            stamp,
            changed: false,
            written: false,
            open: false,
            reported: false,
        };
        Self { files: files.into_iter().map(file).collect(), changes: None }
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(|file| file.path.as_path())
    }

    pub fn record_event(&mut self, file: usize, event: EventKind) {
        let Some(file) = self.files.get_mut(file) else { return };
        file.reported = true;
        match event {
            EventKind::Modify(ModifyKind::Data(_)) => {
                (file.written, file.open) = (true, CLOSING_IS_REPORTED);
            }
            EventKind::Modify(ModifyKind::Metadata(_)) => {}
            _ => file.open = false,
        }
    }

    /// Takes each file's stamp, and says whether a save has just finished.
    pub fn poll(&mut self, now: Instant, stamp_of: impl Fn(&Path) -> Stamp) -> bool {
        for file in &mut self.files {
            let stamp = stamp_of(&file.path);
            if std::mem::take(&mut file.written) || stamp != file.stamp {
                (file.stamp, file.changed) = (stamp, true);
                self.changes = Some([self.changes.map_or(now, |[first, _]| first), now]);
            }
            file.reported &= file.changed;
        }
        let finished = self.due().is_some_and(|due| due <= now);
        if finished {
            self.changes = None;
            for file in &mut self.files {
                (file.changed, file.open, file.reported) = (false, false, false);
            }
        }
        finished
    }

    fn due(&self) -> Option<Instant> {
        let [first, latest] = self.changes?;
        let mut changed = self.files.iter().filter(|file| file.changed);
        let wait = changed.clone().map(File::wait).max()?;
        let waits = if changed.all(|file| file.reported) { MAX_WAITS } else { MAX_WAITS_IF_POLLED };
        Some((latest + wait).min(first + wait * waits))
    }

    /// Returns the time of the next poll, or `None` while there is no file to look at.
    pub fn next_poll(&self, now: Instant) -> Option<Instant> {
        (!self.files.is_empty()).then(|| {
            self.due().map_or(now + IDLE_POLL_INTERVAL, |due| due.min(now + BUSY_POLL_INTERVAL))
        })
    }
}

#[cfg(test)]
mod tests {
    use notify::event::{AccessKind, AccessMode, DataChange};

    use super::*;

    const WRITE: EventKind = EventKind::Modify(ModifyKind::Data(DataChange::Any));
    const CLOSE: EventKind = EventKind::Access(AccessKind::Close(AccessMode::Write));

    fn sized(size: u64) -> Stamp {
        Stamp::File { size, modified: None, inode: Default::default() }
    }

    /// Plays events and stamps at their milliseconds on a made-up clock, and gives the stamp at
    /// each save that is announced.
    fn announced(script: &[(u64, Option<EventKind>, Stamp)]) -> Vec<Stamp> {
        let (start, mut stamp, mut seen) = (Instant::now(), sized(1), Vec::new());
        let mut saves = SaveDetector::of(vec![("model".into(), stamp)]);
        for tick in 0..5000 {
            for &(_, event, next) in script.iter().filter(|step| step.0 == tick) {
                event.into_iter().for_each(|event| saves.record_event(0, event));
                stamp = next;
            }
            if saves.poll(start + Duration::from_millis(tick), |_| stamp) {
                seen.push(stamp);
            }
        }
        seen
    }

    #[test]
    fn a_file_that_is_briefly_missing_or_empty_is_read_once_it_is_whole() {
        for event in [None, Some(CLOSE)] {
            let script =
                [(0, event, Stamp::Absent), (200, event, sized(0)), (400, event, sized(9))];
            assert_eq!(announced(&script), [sized(9)]);
            assert_eq!(announced(&script[..1]), [Stamp::Absent]);
        }
    }

    #[test]
    fn without_events_a_file_that_is_written_over_seconds_is_read_once() {
        let script: Vec<_> = (0..9).map(|step| (450 * step, None, sized(2 + step))).collect();
        assert_eq!(announced(&script), [sized(10)]);
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_slow_writer_is_waited_for_but_not_for_ever() {
        let script = [
            (0, Some(WRITE), sized(3)),
            (600, Some(WRITE), sized(6)),
            (900, Some(CLOSE), sized(9)),
        ];
        assert_eq!(announced(&script), [sized(9)]);
        assert_eq!(announced(&script[..2]), [sized(6)]);
    }

    #[test]
    fn a_write_that_leaves_the_stamp_as_it_was_is_still_a_save() {
        assert_eq!(
            announced(&[(0, Some(WRITE), sized(1)), (1, Some(CLOSE), sized(1))]),
            [sized(1)]
        );
        assert_eq!(announced(&[(0, Some(CLOSE), sized(1))]), []);
    }

    #[test]
    fn a_file_that_is_never_quiet_is_read_as_it_goes() {
        let script: Vec<_> =
            (0..500).map(|step| (2 * step, Some(CLOSE), sized(2 + step))).collect();
        let seen = announced(&script);
        assert!(seen.len() > 10);
        assert_eq!(seen.last(), Some(&sized(501)));
    }
}
