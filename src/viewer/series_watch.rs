//! A thread lists the steps of a series, and lists them again as a solver adds more.
//!
//! It polls, since a cluster's file system raises no events for another node's writes.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::step_loading::PATIENCE;
use super::watch::fresh_stamp;
use crate::diagnostic::Diagnostic;
use crate::formats::{self, LoadOptions, Series, Source, Stamp, Step, Storage};

const POLL_INTERVAL: Duration = Duration::from_millis(200);
/// A slow poll is followed by a pause this many times as long, so that it never fills a link.
const PAUSE_PER_POLL: u32 = 4;
/// The files of this many steps are asked for together.
const STEPS_AT_ONCE: usize = 64;

/// A text format reads well when it is cut short, so the newest step is held back until it has been
/// quiet for this long. One that is much smaller than the step before it is held back for longer.
const QUIET: Duration = Duration::from_millis(500);
const QUIET_IF_SMALL: Duration = Duration::from_secs(4);
const SMALL: f64 = 0.85;

#[derive(Debug)]
pub(super) struct SeriesJob {
    /// The source has this index among the viewer's.
    pub index: usize,
    pub source: Source,
    pub options: LoadOptions,
    pub is_watched: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Listing {
    /// The steps at the end that are not finished are left out.
    pub series: Arc<Series>,
    /// This file is the first of those that are left out.
    pub unfinished: Option<String>,
}

#[derive(Debug)]
pub(super) enum Listed {
    Steps(Listing),
    Unreadable(Diagnostic),
    /// A single model has been saved over the list.
    OneModel,
}

/// The watcher's thread ends when it is dropped.
pub(super) struct SeriesWatcher {
    sender: Sender<Option<SeriesJob>>,
}

impl SeriesWatcher {
    /// `post` gets the source's index and each listing that differs from the one before.
    pub fn start(post: impl Fn(usize, Listed) + Send + 'static) -> Self {
        let (sender, receiver) = mpsc::channel::<Option<SeriesJob>>();
        std::thread::spawn(move || {
            let (mut lister, mut pause) = (None, Duration::MAX);
            loop {
                match receiver.recv_timeout(pause) {
                    Ok(job) => lister = job.map(Lister::new),
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => return,
                }
                pause = Duration::MAX;
                let Some(lister) = &mut lister else { continue };
                let start = Instant::now();
                if let Some(listed) = lister.poll(start) {
                    post(lister.job.index, listed);
                }
                if lister.job.is_watched {
                    pause = POLL_INTERVAL.max(start.elapsed() * PAUSE_PER_POLL);
                }
            }
        });
        Self { sender }
    }

    /// Replaces the series that is followed.
    pub fn follow(&self, job: Option<SeriesJob>) {
        self.sender.send(job).ok();
    }
}

/// A list is read again only when this has changed.
#[derive(PartialEq)]
enum Version {
    File(Stamp),
    Folder(Vec<OsString>),
}

pub(super) struct Lister {
    job: SeriesJob,
    storage: Storage,
    /// The list had these steps at this version.
    read: Option<(Version, Arc<Series>)>,
    /// The list has been unreadable, or has lacked steps that it had, since this time.
    failing_since: Option<Instant>,
    /// The files of each step that is held back have had these stamps since this time.
    held_back: HashMap<u64, (Vec<Stamp>, Instant)>,
    /// This was the last listing to be posted, and it came from these steps.
    posted: Option<(Listing, Arc<Series>)>,
    posted_error: Option<Diagnostic>,
}

impl Lister {
    pub fn new(mut job: SeriesJob) -> Self {
        job.source = formats::list_of(&job.source, &job.options).unwrap_or(&job.source).clone();
        Self {
            storage: Storage::new(job.source.host(), job.options.root.as_ref()),
            job,
            read: None,
            failing_since: None,
            held_back: HashMap::new(),
            posted: None,
            posted_error: None,
        }
    }

    /// Returns what has changed since the last poll, if anything has.
    pub fn poll(&mut self, now: Instant) -> Option<Listed> {
        let version = match self.version() {
            Ok(version) => version,
            // The watcher of the shown step reports a lost connection, and mends it.
            Err(_) if self.posted.is_some() => return None,
            Err(_) => Version::File(Stamp::Absent),
        };
        let is_old = matches!(version, Version::File(stamp) if stamp.age().is_some_and(|age| age > PATIENCE));
        let listed = self.list(version);
        let posted_count =
            self.posted.as_ref().map_or(0, |(listing, _)| listing.series.steps.len());
        let is_whole =
            |series: &Arc<Series>| !series.is_cut_short || series.steps.len() >= posted_count;
        if listed.as_ref().is_ok_and(is_whole) {
            self.failing_since = None;
        } else {
            let since = *self.failing_since.get_or_insert(now);
            let was_always_broken = is_old && self.posted.is_none();
            if self.job.is_watched && !was_always_broken && now < since + PATIENCE {
                return None;
            }
        }
        match listed {
            Ok(series) => self.post(series, now).map(Listed::Steps),
            Err(error) if self.posted_error.as_ref() == Some(&error) => None,
            Err(_) if formats::has_become_one_model(&self.job.source, &self.job.options) => {
                Some(Listed::OneModel)
            }
            Err(error) => Some(Listed::Unreadable(self.posted_error.insert(error).clone())),
        }
    }

    fn version(&self) -> Result<Version, Diagnostic> {
        let Some(path) = self.job.source.path() else { return Ok(Version::File(Stamp::Special)) };
        Ok(match self.stamps(&[path.into()])?[..] {
            [Stamp::Folder] => Version::Folder(self.storage.list(path)?),
            [stamp] => Version::File(stamp),
            _ => Version::File(Stamp::Absent),
        })
    }

    fn stamps(&self, paths: &[PathBuf]) -> Result<Vec<Stamp>, Diagnostic> {
        if self.storage.is_remote() {
            return Ok(self.storage.stamps(paths)?);
        }
        Ok(paths.iter().map(|path| fresh_stamp(path, &self.storage)).collect())
    }

    fn list(&mut self, version: Version) -> Result<Arc<Series>, Diagnostic> {
        if let Some((known, series)) = &self.read
            && *known == version
        {
            return Ok(series.clone());
        }
        // A pipe was read to its end when it was opened, and would now block.
        if version == Version::File(Stamp::Special) && self.job.source.path().is_some() {
            return Err(Diagnostic::new(self.job.source.name(), "a series must be a regular file"));
        }
        let series = Arc::new(formats::list_series(&self.job.source, &self.job.options)?);
        self.read = Some((version, series.clone()));
        Ok(series)
    }

    fn post(&mut self, all: Arc<Series>, now: Instant) -> Option<Listing> {
        // With no finished step, the load of the first says what is wrong with it.
        let count = match self.count_finished(&all.steps, now) {
            Ok(0) => all.steps.len(),
            Ok(count) => count,
            Err(_) if self.posted.is_some() => return None,
            Err(_) => all.steps.len(),
        };
        let is_known = self.posted.as_ref().is_some_and(|(listing, from)| {
            listing.series.steps.len() == count && (Arc::ptr_eq(from, &all) || *from == all)
        });
        if self.posted_error.take().is_none() && is_known {
            return None;
        }
        let listing = Listing {
            series: Arc::new(Series { steps: all.steps[..count].to_vec(), ..*all }),
            unfinished: all.steps.get(count).map(|step| step.files[0].name.clone()),
        };
        self.posted = Some((listing.clone(), all));
        Some(listing)
    }

    /// Counts the steps up to the last finished one. A solver writes them in order, so a step is
    /// also finished once the next has begun.
    fn count_finished(&mut self, steps: &[Step], now: Instant) -> Result<usize, Diagnostic> {
        let last_posted = self.posted.as_ref().and_then(|(listing, _)| listing.series.steps.last());
        let known =
            last_posted.map_or(0, |last| steps.partition_point(|step| step.time <= last.time));
        let (earlier, mut has_next) = (std::mem::take(&mut self.held_back), false);
        for start in (known..steps.len()).step_by(STEPS_AT_ONCE).rev() {
            let (first, end) = (start.saturating_sub(1), steps.len().min(start + STEPS_AT_ONCE));
            let stamps = self.stamps_of(&steps[first..end])?;
            for index in (start..end).rev() {
                let own = &stamps[index - first];
                let Some(size) = total_size(own) else { continue };
                let key = steps[index].time.to_bits();
                let since = earlier
                    .get(&key)
                    .filter(|(old, _)| old == own)
                    .map_or(now, |&(_, since)| since);
                let before = total_size(&stamps[index.saturating_sub(1) - first]).unwrap_or(0);
                let quiet =
                    if (size as f64) < SMALL * before as f64 { QUIET_IF_SMALL } else { QUIET };
                if has_next || self.posted.is_none() || now >= since + quiet {
                    return Ok(index + 1);
                }
                self.held_back.insert(key, (own.clone(), since));
                has_next = true;
            }
        }
        Ok(known)
    }

    fn stamps_of(&self, steps: &[Step]) -> Result<Vec<Vec<Stamp>>, Diagnostic> {
        let path = self.job.source.path().unwrap_or(Path::new(""));
        let is_folder = matches!(self.read, Some((Version::Folder(_), _)));
        let folder = if is_folder { path } else { path.parent().unwrap_or(path) };
        let files = steps.iter().flat_map(|step| &step.files);
        let mut stamps =
            self.stamps(&Vec::from_iter(files.map(|file| file.path_in(folder))))?.into_iter();
        Ok(steps.iter().map(|step| stamps.by_ref().take(step.files.len()).collect()).collect())
    }
}

/// Returns `None` if a file is missing or empty. What is no regular file is left to fail its load.
fn total_size(stamps: &[Stamp]) -> Option<u64> {
    stamps.iter().try_fold(0, |total: u64, stamp| match stamp {
        Stamp::Absent | Stamp::File { size: 0, .. } => None,
        Stamp::File { size, .. } => Some(total.saturating_add(*size)),
        Stamp::Folder | Stamp::Special | Stamp::OutsideRoot => Some(total),
    })
}
