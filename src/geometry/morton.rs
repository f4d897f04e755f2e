//! The order of points along a Morton (Z-order) curve, which keeps neighbours mostly together.

use glam::Vec3;
use rayon::prelude::*;

/// A key has a point's index in this many low bits, and its cell on the curve above them.
const INDEX_BITS: u32 = 31;
const SAMPLE: usize = 1 << 12;

/// The indices `0..count` in the curve's order. It needs 12 bytes a point while it works.
pub(super) fn order(count: usize, position: impl Fn(u32) -> Vec3 + Sync) -> Vec<u32> {
    // The grid covers a sample of the points, so that a few far ones do not coarsen it.
    let sample = (0..count as u32).step_by(count / SAMPLE + 1).map(&position);
    let (min, max) =
        sample.fold((Vec3::MAX, Vec3::MIN), |(min, max), at| (min.min(at), max.max(at)));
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
    let mut keys: Vec<_> = (0..count as u32).into_par_iter().map(key).collect();
    keys.par_sort_unstable();
    keys.par_iter().map(|key| (key % (1 << INDEX_BITS)) as u32).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_square_grid_is_ordered_by_quadrants() {
        let order = order(16, |index| Vec3::new((index / 4) as f32, (index % 4) as f32, 7.0));
        assert_eq!(order, [0, 1, 4, 5, 2, 3, 6, 7, 8, 9, 12, 13, 10, 11, 14, 15]);
    }
}
