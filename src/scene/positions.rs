//! Vertex positions, stored as precisely as the file gives them and no more.

use std::collections::TryReserveError;

use glam::{DAffine3, DMat3, DVec3, Vec3, Vec3A};

use super::shared::SharedVec;
use crate::geometry::bounds::Bounds;

/// Single precision while that loses nothing, and double precision from the first position on that
/// needs it.
#[derive(Clone, Debug)]
pub(crate) struct Positions(Storage);

#[derive(Clone, Debug)]
enum Storage {
    Single { origin: DVec3, offsets: SharedVec<Vec3> },
    Double(SharedVec<DVec3>),
}

/// The length of a plane's normal takes a coordinate to the fourth power, which must not overflow.
const LARGEST_COORDINATE: f64 = 1e60;

/// Whether a scene may hold this position.
#[inline]
pub(crate) fn is_usable(position: DVec3) -> bool {
    position.abs().cmplt(DVec3::splat(LARGEST_COORDINATE)).all()
}

/// The offset that gives back exactly this position, if there is one.
#[inline(always)]
fn exact_offset(origin: DVec3, position: DVec3) -> Option<Vec3> {
    let offset = (position - origin).as_vec3();
    // Scanners write NaN for a missing sample, which is no reason to widen.
    let is_exact = (origin + offset.as_dvec3()).cmpeq(position) | position.is_nan_mask();
    is_exact.all().then_some(offset)
}

impl Positions {
    pub fn from_offsets(origin: DVec3, offsets: Vec<Vec3>) -> Self {
        Self(Storage::Single { origin, offsets: offsets.into() })
    }

    #[inline]
    pub fn len(&self) -> usize {
        match &self.0 {
            Storage::Single { offsets, .. } => offsets.len(),
            Storage::Double(positions) => positions.len(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    pub fn get(&self, vertex: u32) -> DVec3 {
        match &self.0 {
            Storage::Single { origin, offsets } => origin + offsets[vertex as usize].as_dvec3(),
            Storage::Double(positions) => positions[vertex as usize],
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = DVec3> + Clone {
        // One of the lists is empty. A chain folds as two plain loops, with no test for each item.
        let (origin, single, double): (_, &[Vec3], &[DVec3]) = match &self.0 {
            Storage::Single { origin, offsets } => (*origin, offsets, &[]),
            Storage::Double(positions) => (DVec3::ZERO, &[], positions),
        };
        single.iter().map(move |offset| origin + offset.as_dvec3()).chain(double.iter().copied())
    }

    /// The box about all the positions, if there are any.
    pub fn bounds(&self) -> Option<Bounds> {
        let Some((origin, offsets)) = self.as_single() else { return Bounds::of(self.iter()) };
        let first = Vec3A::from(*offsets.first()?);
        let (min, max) = offsets
            .iter()
            .map(|&offset| Vec3A::from(offset))
            .fold((first, first), |(min, max), offset| (offset.min(min), offset.max(max)));
        Some(Bounds { min: origin + min.as_dvec3(), max: origin + max.as_dvec3() })
    }

    /// The origin and the offsets from it, while the storage is single precision.
    pub fn as_single(&self) -> Option<(DVec3, &SharedVec<Vec3>)> {
        match &self.0 {
            Storage::Single { origin, offsets } => Some((*origin, offsets)),
            Storage::Double(_) => None,
        }
    }

    pub fn capacity(&self) -> usize {
        match &self.0 {
            Storage::Single { offsets, .. } => offsets.capacity(),
            Storage::Double(positions) => positions.capacity(),
        }
    }

    pub fn try_reserve_exact(&mut self, more: usize) -> Result<(), TryReserveError> {
        match &mut self.0 {
            Storage::Single { offsets, .. } => offsets.to_mut().try_reserve_exact(more),
            Storage::Double(positions) => positions.to_mut().try_reserve_exact(more),
        }
    }

    /// A hot loop should use `extend`, which tests for sharing only once.
    pub fn push(&mut self, position: DVec3) {
        self.extend([position]);
    }

    /// An empty list takes over the other's origin.
    pub fn append(&mut self, other: &Self) {
        if let Storage::Single { origin, offsets } = &mut self.0
            && let Some((other_origin, more)) = other.as_single()
            && (offsets.is_empty() || *origin == other_origin)
        {
            *origin = other_origin;
            offsets.to_mut().extend_from_slice(more);
        } else {
            self.extend(other.iter());
        }
    }

    pub fn transform(&mut self, transform: DAffine3) {
        match &mut self.0 {
            Storage::Single { origin, .. } if transform.matrix3 == DMat3::IDENTITY => {
                *origin += transform.translation;
            }
            Storage::Single { .. } => {
                *self = self.iter().map(|position| transform.transform_point3(position)).collect();
            }
            Storage::Double(positions) => {
                for position in positions.to_mut() {
                    *position = transform.transform_point3(*position);
                }
            }
        }
    }

    /// Changes to double precision, keeping the room that was reserved if there is memory for it.
    #[cold]
    fn widen(&mut self, next: DVec3) {
        let mut positions = Vec::new();
        _ = positions.try_reserve_exact(self.capacity());
        positions.extend(self.iter().chain([next]));
        self.0 = Storage::Double(positions.into());
    }
}

impl Default for Positions {
    fn default() -> Self {
        Self::from_offsets(DVec3::ZERO, Vec::new())
    }
}

impl Extend<DVec3> for Positions {
    fn extend<I: IntoIterator<Item = DVec3>>(&mut self, positions: I) {
        let mut positions = positions.into_iter();
        if let Storage::Single { origin, offsets } = &mut self.0 {
            let (origin, offsets) = (*origin, offsets.to_mut());
            offsets.reserve(positions.size_hint().0);
            for position in positions.by_ref() {
                let Some(offset) = exact_offset(origin, position) else {
                    self.widen(position);
                    break;
                };
                offsets.push(offset);
            }
        }
        if let Storage::Double(list) = &mut self.0 {
            list.to_mut().extend(positions);
        }
    }
}

impl FromIterator<DVec3> for Positions {
    fn from_iter<I: IntoIterator<Item = DVec3>>(positions: I) -> Self {
        let mut list = Self::default();
        list.extend(positions);
        list
    }
}

/// The list is taken over without a copy if it needs double precision.
impl From<Vec<DVec3>> for Positions {
    fn from(positions: Vec<DVec3>) -> Self {
        if positions.iter().all(|&position| exact_offset(DVec3::ZERO, position).is_some()) {
            Self::from_offsets(DVec3::ZERO, positions.iter().map(|p| p.as_vec3()).collect())
        } else {
            Self(Storage::Double(positions.into()))
        }
    }
}

impl PartialEq for Positions {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

#[cfg(test)]
impl<const N: usize> PartialEq<[DVec3; N]> for Positions {
    fn eq(&self, other: &[DVec3; N]) -> bool {
        self.iter().eq(*other)
    }
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;

    #[test]
    fn storage_widens_at_the_first_position_that_needs_it() {
        let exact = [dvec3(0.5, -3.0, 16_777_216.0), DVec3::splat(0.1f32.into())];
        for inexact in [0.1, 16_777_217.0, 1e300, 1e-300].map(|x| dvec3(1.0, x, 2.0)) {
            let mut positions = Positions::from_iter(exact);
            assert!(positions.as_single().is_some());
            positions.extend([DVec3::X, inexact, DVec3::Y]);
            assert!(positions.as_single().is_none());
            assert_eq!(positions, [exact[0], exact[1], DVec3::X, inexact, DVec3::Y]);
            assert_eq!(Positions::from(vec![inexact]).get(0), inexact);
        }
        assert!(Positions::from(vec![DVec3::NAN, DVec3::INFINITY]).as_single().is_some());
    }

    #[test]
    fn a_translation_moves_only_the_origin() {
        let (near, shift) = (Positions::from_iter([DVec3::X]), dvec3(4_649_776.456, 0.1, 0.0));
        let mut far = near.clone();
        far.transform(DAffine3::from_translation(shift));
        assert_eq!(far.as_single().unwrap().1.as_ptr(), near.as_single().unwrap().1.as_ptr());
        let mut both = Positions::default();
        both.append(&far);
        assert!(both.as_single().is_some());
        both.append(&near);
        assert_eq!(both, [shift + DVec3::X, DVec3::X]);
    }
}
