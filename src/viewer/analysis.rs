//! A thread measures the model, and finds what is wrong with it.

use std::sync::Arc;

use super::keymap::Keymap;
use crate::checks::{self, Item, Measures, Report, Search};
use crate::notation;
use crate::progress::{Cancelled, Progress};
use crate::scene::Scene;

pub(super) struct Analysis {
    pub scene: Arc<Scene>,
    pub measures: Measures,
    pub report: Arc<Report>,
    /// The key for findings steps through these.
    pub items: Vec<Item>,
}

impl Analysis {
    pub fn of(scene: Arc<Scene>, search: Search, progress: &Progress) -> Result<Self, Cancelled> {
        let report = Arc::new(Report::of(&scene, Some(search), progress)?);
        let measures = checks::measure(&scene, search.fill);
        Ok(Self { scene, measures, items: report.items(), report })
    }

    /// Counts the holes and the intersections, which are what keeps a model from printing.
    pub fn faults(&self) -> Option<String> {
        let counts =
            [(self.report.holes.len(), "hole"), (self.report.intersections.len(), "intersection")];
        let counts = counts.into_iter().filter(|&(count, _)| count > 0);
        let counts = Vec::from_iter(counts.map(|(count, noun)| notation::counted(count, noun)));
        (!counts.is_empty()).then(|| counts.join(", "))
    }

    pub fn faults_with_key(&self, keymap: &Keymap) -> Option<String> {
        self.faults().map(|faults| faults + &keymap.with_keys(" ({next-finding})"))
    }
}
