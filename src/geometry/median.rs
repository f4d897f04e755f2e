//! The median split, by which both kinds of tree are built.

use glam::Vec3;

/// Below this many centres, handing half of a split to another thread costs more than it saves.
pub(super) const MIN_PARALLEL: usize = 1 << 13;

/// A primitive's centre, times its number of corners.
pub(super) struct Centre {
    pub position: Vec3,
    pub index: u32,
}

/// The least and the greatest coordinates.
pub(super) fn extremes(positions: impl Iterator<Item = Vec3>) -> (Vec3, Vec3) {
    positions.fold((Vec3::MAX, Vec3::MIN), |(min, max), at| (min.min(at), max.max(at)))
}

/// The `count` centres that are lowest along an axis, and the rest.
pub(super) fn split(centres: &mut [Centre], axis: usize, count: usize) -> [&mut [Centre]; 2] {
    match axis {
        0 => centres.select_nth_unstable_by(count, |a, b| a.position.x.total_cmp(&b.position.x)),
        1 => centres.select_nth_unstable_by(count, |a, b| a.position.y.total_cmp(&b.position.y)),
        _ => centres.select_nth_unstable_by(count, |a, b| a.position.z.total_cmp(&b.position.z)),
    };
    centres.split_at_mut(count).into()
}
