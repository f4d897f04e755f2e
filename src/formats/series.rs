//! A series is a list of steps, each of which has a time and the files to show at that time.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::diagnostics::{Result, diagnostic};
use super::limits::{BYTES_PER_NAME, Limits};
use crate::sort;

/// A step of more files than this would take minutes to join.
const MAX_FILES_IN_STEP: usize = 10_000;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Series {
    /// There is at least one step, and the times are finite and strictly ascending.
    pub steps: Vec<Step>,
    /// The list stops before its end, as it does while it is being written.
    pub is_cut_short: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Step {
    pub time: f64,
    pub files: Vec<StepFile>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct StepFile {
    /// The name is as the list has it, relative to the list's folder.
    pub name: String,
    /// The file is a part of this name, in a series that has several files in some step.
    pub part: Option<String>,
}

/// An entry is one file of a list. One with no time belongs to every step.
pub(super) struct Entry {
    pub time: Option<f64>,
    pub file: StepFile,
}

impl StepFile {
    pub fn path_in(&self, folder: &Path) -> PathBuf {
        folder.join(self.name.replace('\\', "/"))
    }
}

impl Series {
    /// Groups the entries by their times, which must be finite.
    pub(super) fn of(entries: Vec<Entry>, limits: &Limits) -> Result<Self> {
        let (mut timed, mut constant) = (Vec::new(), Vec::new());
        for Entry { time, file } in entries {
            match time {
                // Adding zero turns -0 into 0.
                Some(time) => timed.push((time + 0.0, file)),
                None => constant.push(file),
            }
        }
        sort::by(&mut timed, |a, b| a.0.total_cmp(&b.0));
        let mut steps: Vec<Step> = Vec::new();
        for (time, file) in timed {
            match steps.last_mut() {
                Some(step) if step.time == time => step.files.push(file),
                _ => steps.push(Step { time, files: vec![file] }),
            }
        }
        if steps.is_empty() {
            if constant.is_empty() {
                return Err(diagnostic("the series has no steps"));
            }
            steps.push(Step { time: 0.0, files: Vec::new() });
        }
        let text = |file: &StepFile| file.name.len() + file.part.as_ref().map_or(0, String::len);
        limits.check_items(
            steps.len(),
            constant.iter().map(|file| BYTES_PER_NAME + text(file)).sum(),
        )?;
        for step in &mut steps {
            let own = std::mem::replace(&mut step.files, constant.clone());
            step.files.extend(own);
            remove_repeats(&mut step.files);
            if step.files.len() > MAX_FILES_IN_STEP {
                return Err(diagnostic(format!("a step has over {MAX_FILES_IN_STEP} files")));
            }
        }
        let has_parts = steps.iter().any(|step| step.files.len() > 1);
        for step in &mut steps {
            for (index, file) in step.files.iter_mut().enumerate() {
                let own = file.part.take();
                file.part = has_parts.then(|| own.unwrap_or_else(|| format!("part {index}")));
            }
        }
        Ok(Self { steps, is_cut_short: false })
    }

    /// Returns the index of the step nearest to a time, the earlier of two, or else of the first.
    pub fn nearest(&self, time: Option<f64>) -> usize {
        let Some(time) = time else { return 0 };
        let later = self.steps.partition_point(|step| step.time < time).min(self.last());
        let earlier = later.saturating_sub(1);
        if time - self.steps[earlier].time <= self.steps[later].time - time {
            earlier
        } else {
            later
        }
    }

    /// Returns the index of the last step.
    pub fn last(&self) -> usize {
        self.steps.len() - 1
    }

    pub fn times(&self) -> Vec<f64> {
        self.steps.iter().map(|step| step.time).collect()
    }
}

/// A solver that is restarted lists its last steps again.
fn remove_repeats(files: &mut Vec<StepFile>) {
    if files.len() > 1 {
        let mut seen = HashSet::new();
        files.retain(|file| seen.insert(file.name.clone()));
    }
}
