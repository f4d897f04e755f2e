//! The order of points along a Morton (Z-order) curve, which keeps neighbours mostly together.

use std::ops::Range;

use glam::Vec3;

use super::median;
use crate::parallel;

/// A key has a point's index in this many low bits, and its cell on the curve above them.
const INDEX_BITS: u32 = 31;
const SAMPLE: usize = 1 << 12;
/// Points are first grouped by this many top bits of their keys, so that all keys are never held at
/// once.
const BUCKET_BITS: u32 = 12;
const BUCKETS: usize = 1 << BUCKET_BITS;

/// The indices `0..count` in the curve's order. It needs little memory beside the result.
pub(super) fn order(count: usize, position: impl Fn(u32) -> Vec3 + Sync) -> Vec<u32> {
    // The grid covers a sample of the points, so that a few far ones do not coarsen it.
    let sample = (0..count as u32).step_by(count / SAMPLE + 1).map(&position);
    let (min, max) = median::extremes(sample);
    // Each bit halves the axis whose cells are then the longest, so a flat cloud wastes none.
    let (mut cell, mut bits, mut axes) = (max - min, [0; 3], Vec::new());
    for _ in 0..u64::BITS - INDEX_BITS {
        let axis = cell.max_position();
        cell[axis] /= 2.0;
        if bits[axis] < 16 {
            bits[axis] += 1;
            axes.push(axis);
        }
    }
    // A table for each axis spreads a cell's number to that axis's places in the key.
    let tables = [0, 1, 2].map(|axis| {
        let places = Vec::from_iter(
            (INDEX_BITS..)
                .zip(axes.iter().rev())
                .filter(|&(_, &own)| own == axis)
                .map(|(place, _)| place),
        );
        let spread = |number: u64| {
            places.iter().enumerate().map(|(bit, place)| (number >> bit & 1) << place).sum::<u64>()
        };
        Vec::from_iter((0..1 << bits[axis]).map(spread))
    });
    let key = |index: u32| {
        let fraction = (position(index) - min) / (max - min);
        let of_axis = |(axis, table): (usize, &Vec<u64>)| {
            table[((fraction[axis] * table.len() as f32) as usize).min(table.len() - 1)]
        };
        tables.iter().enumerate().map(of_axis).sum::<u64>() | u64::from(index)
    };
    let top_shift = (INDEX_BITS + axes.len() as u32).saturating_sub(BUCKET_BITS);
    let (mut order, sizes) = counting_sort(count, |index| (key(index) >> top_shift) as usize);
    let mut rest = &mut order[..];
    let buckets = Vec::from_iter(sizes.into_iter().filter_map(|size| rest.split_off_mut(..size)));
    parallel::for_each(buckets.into_iter(), |bucket| {
        let mut keys = Vec::from_iter(bucket.iter().map(|&index| key(index)));
        keys.sort_unstable();
        bucket
            .iter_mut()
            .zip(keys)
            .for_each(|(index, key)| *index = (key % (1 << INDEX_BITS)) as u32);
    });
    order
}

/// The indices `0..count` grouped by their buckets, and the size of each bucket.
fn counting_sort(count: usize, bucket_of: impl Fn(u32) -> usize + Sync) -> (Vec<u32>, Vec<usize>) {
    let per_task = count.div_ceil(4 * rayon::current_num_threads()).max(1);
    let tasks = Vec::from_iter(
        (0..count).step_by(per_task).map(|first| first as u32..count.min(first + per_task) as u32),
    );
    let count_task = |task: &Range<u32>| {
        let mut sizes = vec![0; BUCKETS];
        task.clone().for_each(|index| sizes[bucket_of(index)] += 1);
        sizes
    };
    let sizes: Vec<Vec<usize>> = parallel::map(tasks.len(), |task| count_task(&tasks[task]));

    // Each task gets its own part of each bucket to fill.
    let mut order = vec![0; count];
    let (mut rest, mut parts) = (&mut order[..], Vec::from_iter(tasks.iter().map(|_| Vec::new())));
    for bucket in 0..BUCKETS {
        for (parts, sizes) in parts.iter_mut().zip(&sizes) {
            parts.push(rest.split_off_mut(..sizes[bucket]).unwrap_or_default().iter_mut());
        }
    }
    parallel::for_each(tasks.into_iter().zip(parts), |(task, mut parts)| {
        for index in task {
            if let Some(slot) = parts[bucket_of(index)].next() {
                *slot = index;
            }
        }
    });
    (order, (0..BUCKETS).map(|bucket| sizes.iter().map(|sizes| sizes[bucket]).sum()).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_on_a_line_are_ordered_along_it_across_buckets_and_within_them() {
        const COUNT: u32 = 20_011;
        let place = |index: u32| index * 7919 % COUNT;
        let order = order(COUNT as usize, |index| Vec3::X * place(index) as f32);
        // The grid covers only a sample, so the outermost few share its end cells.
        assert!(
            order[50..COUNT as usize - 50].iter().map(|&index| place(index)).eq(50..COUNT - 50)
        );
    }

    #[test]
    fn a_square_grid_is_ordered_by_quadrants() {
        let order = order(16, |index| Vec3::new((index / 4) as f32, (index % 4) as f32, 7.0));
        assert_eq!(order, [0, 1, 4, 5, 2, 3, 6, 7, 8, 9, 12, 13, 10, 11, 14, 15]);
    }
}
