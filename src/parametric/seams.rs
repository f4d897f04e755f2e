//! Joining the samples that only rounding keeps apart, as at a sphere's seam and poles.

use glam::DVec3;

use super::grid::Grid;
use crate::geometry::weld::typical_magnitude;
use crate::sort;

/// A grid's samples as vertices.
pub(super) struct WeldedSamples {
    pub positions: Vec<DVec3>,
    /// Each sample's vertex, or `None` where the sample is undefined.
    pub of_sample: Vec<Option<u32>>,
}

/// A sample is joined to its neighbours, and one on the grid's border to any other there. Sheets
/// that merely pass through each other stay apart.
pub(super) fn weld(grid: &Grid) -> WeldedSamples {
    let (samples, width) = (&grid.samples, grid.width());
    let tolerance = tolerance(samples);
    let mut duplicates = border_duplicates(grid, tolerance).into_iter().peekable();
    let mut positions = Vec::with_capacity(samples.len());
    let mut of_sample: Vec<Option<u32>> = Vec::with_capacity(samples.len());
    for (index, &sample) in samples.iter().enumerate() {
        let on_border =
            duplicates.next_if(|duplicate| duplicate.0 == index).map(|duplicate| duplicate.1);
        let mut beside = [1, width].into_iter().filter_map(|back| index.checked_sub(back));
        let duplicate = on_border
            .or_else(|| beside.find(|&other| samples[other].abs_diff_eq(sample, tolerance)));
        of_sample.push(match duplicate {
            Some(earlier) => of_sample[earlier],
            None => sample.is_finite().then(|| {
                positions.push(sample);
                positions.len() as u32 - 1
            }),
        });
    }
    WeldedSamples { positions, of_sample }
}

fn tolerance(samples: &[DVec3]) -> f64 {
    let first = samples.iter().copied().find(|sample| sample.is_finite()).unwrap_or_default();
    let typical = typical_magnitude(samples.len(), &|sample| samples[sample as usize] - first);
    1e-9 * typical + 1e-14 * first.abs().max_element().min(1e9 * typical)
}

/// Pairs each sample on the border that repeats an earlier one with the earliest, in order.
fn border_duplicates(grid: &Grid, tolerance: f64) -> Vec<(usize, usize)> {
    /// Borders often lie across an axis or a diagonal, and seldom across this direction.
    const SORT_AXIS: DVec3 = DVec3::new(0.213_7, 0.335_9, 0.450_4);
    let (last_column, last_row) = (grid.u.count, grid.v.count);
    let mut border = Vec::new();
    let mut add = |column: usize, row: usize| {
        let index = grid.index(column, row);
        if grid.samples[index].is_finite() {
            border.push((grid.samples[index].dot(SORT_AXIS), index));
        }
    };
    for column in 0..=last_column {
        add(column, 0);
        add(column, last_row);
    }
    for row in 1..last_row {
        add(0, row);
        add(last_column, row);
    }
    sort::by(&mut border, |a, b| a.0.total_cmp(&b.0));
    let mut clusters: Vec<(f64, Vec<usize>)> = Vec::new();
    for (key, index) in border {
        let mut near = clusters.iter_mut().rev().take_while(|cluster| key - cluster.0 <= tolerance);
        let sample = grid.samples[index];
        match near.find(|cluster| grid.samples[cluster.1[0]].abs_diff_eq(sample, tolerance)) {
            Some(cluster) => cluster.1.push(index),
            None => clusters.push((key, vec![index])),
        }
    }
    let mut duplicates = Vec::new();
    for (_, mut cluster) in clusters {
        cluster.sort_unstable();
        duplicates.extend(cluster[1..].iter().map(|&index| (index, cluster[0])));
    }
    sort::by(&mut duplicates, Ord::cmp);
    duplicates
}
