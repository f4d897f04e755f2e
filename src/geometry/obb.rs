//! Oriented bounding boxes (OBBs).

use glam::{DMat3, DVec3, Vec3Swizzles};

use super::bounds::Bounds;

/// A box is widened by this fraction of its coordinates, which covers the rounding of every test.
const ROUNDING: f64 = 1e-14;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Obb {
    /// The rotation into the box's own coordinates, in which the other two are given.
    pub rotation: DMat3,
    centre: DVec3,
    half_size: DVec3,
}

impl Obb {
    pub fn about_points(rotation: DMat3, points: impl Iterator<Item = DVec3>) -> Self {
        Self::about_rotated(rotation, points.map(|point| rotation * point))
    }

    pub fn about_boxes(rotation: DMat3, boxes: &[Self]) -> Self {
        let extremes = boxes.iter().flat_map(|inner| {
            let relative = rotation * inner.rotation.transpose();
            let (centre, reach) = (relative * inner.centre, relative.abs() * inner.half_size);
            [centre - reach, centre + reach]
        });
        Self::about_rotated(rotation, extremes)
    }

    fn about_rotated(rotation: DMat3, points: impl Iterator<Item = DVec3>) -> Self {
        let Some(bounds) = Bounds::of(points) else { return Self::default() };
        let margin = ROUNDING * bounds.min.abs().max(bounds.max.abs()).max_element();
        Self { rotation, centre: bounds.centre(), half_size: bounds.size() / 2.0 + margin }
    }

    #[inline]
    pub fn distance_squared(&self, point: DVec3) -> f64 {
        let offset = self.rotation * point - self.centre;
        (offset.abs() - self.half_size).max(DVec3::ZERO).length_squared()
    }

    /// The separating axis test. Boxes that touch overlap.
    pub fn overlaps(&self, other: &Self) -> bool {
        let relative = self.rotation * other.rotation.transpose();
        let offset = relative * other.centre - self.centre;
        // The margin keeps the cross product of two parallel axes from separating anything.
        let absolute = relative.abs() + DMat3::from_cols_array(&[ROUNDING; 9]);
        let (own, others) = (self.half_size, other.half_size);
        let separates = |distances: DVec3, reaches: DVec3| distances.abs().cmpgt(reaches).any();
        let separates_across = |axis: usize| {
            let (along, next, last) = (absolute.col(axis), (axis + 1) % 3, (axis + 2) % 3);
            let own_reach = own.yzx() * along.zxy() + own.zxy() * along.yzx();
            let other_reach = absolute.col(last) * others[next] + absolute.col(next) * others[last];
            separates(offset.cross(relative.col(axis)), own_reach + other_reach)
        };
        !(separates(offset, own + absolute * others)
            || separates(relative.transpose() * offset, others + absolute.transpose() * own)
            || separates_across(0)
            || separates_across(1)
            || separates_across(2))
    }
}
