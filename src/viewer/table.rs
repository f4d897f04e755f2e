//! The table holds the rows of faces that are on the screen. No other face is looked at.

use rayon::prelude::*;

use crate::progress::{Cancelled, Progress};
use crate::visibility::faces::{FaceCoverage, FaceVisibility, Visibility};

/// While the camera moves, a filter gives up after this many faces each way.
const MOVING_SEARCH_LIMIT: usize = 2048;
/// A search doubles its batch of faces up to this size, and can be cancelled between batches.
const MAX_BATCH: usize = 1 << 14;
const FACES_PER_TASK: usize = 64;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Query {
    /// The table is centred on this face. With none, the table starts at the first face.
    pub selected: Option<usize>,
    pub rows: usize,
    pub filter: Option<Visibility>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Table {
    /// The rows are in the order of their faces.
    pub rows: Vec<(usize, FaceCoverage)>,
    /// The selected face is here even if the filter leaves it out.
    pub selected: Option<(usize, FaceCoverage)>,
    /// A limited search may have missed rows.
    pub incomplete: bool,
}

impl Table {
    pub fn of(
        visibility: FaceVisibility,
        query: Query,
        limited: bool,
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        let count = visibility.mesh.scene.faces.len();
        let selected = query.selected.filter(|&face| face < count);
        let (anchor, limit) =
            (selected.unwrap_or(0), if limited { MOVING_SEARCH_LIMIT } else { count });
        let search =
            |length: usize, face_at: &(dyn Fn(usize) -> usize + Sync)| {
                let (mut found, mut searched, length) = (Vec::new(), 0, length.min(limit));
                while found.len() < query.rows && searched < length {
                    progress.advance(searched as f32 / length as f32)?;
                    let end = (searched + searched.clamp(query.rows, query.rows.max(MAX_BATCH)))
                        .min(length);
                    let judged = (searched..end)
                        .into_par_iter()
                        .with_min_len(FACES_PER_TASK)
                        .map(face_at)
                        .map(|face| (face, visibility.classify(face)));
                    found.par_extend(judged.filter(|(_, seen)| {
                        query.filter.is_none() || seen.visibility == query.filter
                    }));
                    searched = end;
                }
                Ok(found)
            };
        let (before, after) = (
            search(anchor, &|step| anchor - 1 - step)?,
            search(count - anchor, &|step| anchor + step)?,
        );
        let above = before
            .len()
            .min((query.rows.saturating_sub(1) / 2).max(query.rows.saturating_sub(after.len())));
        let rows: Vec<_> =
            before[..above].iter().rev().chain(&after).take(query.rows).copied().collect();
        Ok(Self {
            incomplete: rows.len() < query.rows && limit < anchor.max(count - anchor),
            selected: selected.map(|face| (face, visibility.classify(face))),
            rows,
        })
    }

    /// Returns as many rows as fit, with the selected face as near the middle as can be.
    pub fn window(&self, height: usize) -> &[(usize, FaceCoverage)] {
        let middle = self
            .selected
            .map_or(0, |(selected, _)| self.rows.partition_point(|row| row.0 < selected));
        let first = middle
            .saturating_sub(height.saturating_sub(1) / 2)
            .min(self.rows.len().saturating_sub(height));
        &self.rows[first..(first + height).min(self.rows.len())]
    }
}
