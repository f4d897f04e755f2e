//! What a load has cost, summed over all its files, so that an include starts no count again.

use std::collections::{HashMap, HashSet};
use std::ops::Add;
use std::path::{Path, PathBuf};

use crate::formats::diagnostics::Result;
use crate::formats::limits::Limits;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cost {
    pub texture_pixels: u64,
    /// The bytes held in memory.
    pub data: u64,
    /// The operations that sampling surfaces took.
    pub operations: u64,
}

impl Cost {
    pub(super) fn check(self, limits: &Limits) -> Result<()> {
        limits.check_texture(self.texture_pixels)?;
        limits.check_data(self.data)?;
        limits.check_operations(self.operations)
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            texture_pixels: self.texture_pixels.saturating_add(other.texture_pixels),
            data: self.data.saturating_add(other.data),
            operations: self.operations.saturating_add(other.operations),
        }
    }
}

/// It outlives a load, so that a file costs the same from the cache as when it is read.
#[derive(Default)]
pub(super) struct Budget {
    /// What each file cost when it was last read, without the files that it names.
    by_file: HashMap<PathBuf, Cost>,
    /// The files that are in this load's total.
    counted: HashSet<PathBuf>,
    total: Cost,
}

impl Budget {
    pub fn restart(&mut self) {
        self.counted.clear();
        self.total = Cost::default();
    }

    pub fn keep_only(&mut self, is_used: impl Fn(&Path) -> bool) {
        self.by_file.retain(|path, _| is_used(path));
    }

    pub fn total(&self) -> Cost {
        self.total
    }

    pub fn spend(&mut self, file: &Path, cost: Cost) {
        let own = self.by_file.entry(file.into()).or_default();
        *own = if self.counted.insert(file.into()) { cost } else { *own + cost };
        self.total = self.total + cost;
    }

    /// Counts files that come from the cache, and says so, if the total is then within the limits.
    pub fn reuse(&mut self, files: &[PathBuf], limits: &Limits) -> bool {
        let (mut total, mut uncounted) = (self.total, Vec::new());
        for file in files {
            if let Some(&cost) = self.by_file.get(file)
                && !self.counted.contains(file)
            {
                total = total + cost;
                uncounted.push(file.clone());
            }
        }
        if total.check(limits).is_err() {
            return false;
        }
        self.counted.extend(uncounted);
        self.total = total;
        true
    }
}
