//! Polygons in flat arrays. A *corner* is one use of a vertex by a face.

use std::ops::Range;

use super::shared::SharedVec;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Faces {
    /// The vertex at each corner, face after face.
    corners: SharedVec<u32>,
    /// The corner after each face's last. Empty while every face is a triangle.
    ends: SharedVec<u32>,
}

impl Faces {
    pub fn from_triangles(triangles: Vec<[u32; 3]>) -> Self {
        Self::from_triangle_corners(triangles.into_flattened())
    }

    /// Takes the corners three at a time.
    pub fn from_triangle_corners(corners: Vec<u32>) -> Self {
        debug_assert!(corners.len().is_multiple_of(3));
        Self { corners: corners.into(), ends: SharedVec::default() }
    }

    pub fn try_reserve(&mut self, corners: usize) -> Result<(), std::collections::TryReserveError> {
        self.corners.to_mut().try_reserve_exact(corners)
    }

    /// Adds faces of these sizes, each at least three, which use up `corners` in order.
    pub fn extend(&mut self, corners: &[u32], sizes: &[u32]) {
        if corners.len() != 3 * sizes.len() || !self.ends.is_empty() {
            self.list_ends();
            let mut end = self.corners.len() as u32;
            self.ends.to_mut().extend(sizes.iter().map(|size| {
                end += size;
                end
            }));
        }
        self.corners.to_mut().extend_from_slice(corners);
    }

    /// Adds a face of at least three vertices.
    pub fn push(&mut self, vertices: &[u32]) {
        debug_assert!(vertices.len() >= 3);
        self.extend(vertices, &[vertices.len() as u32]);
    }

    /// Adds another list's faces, whose vertices are numbered from `first_vertex` here.
    pub fn append(&mut self, other: &Self, first_vertex: u32) {
        if !self.ends.is_empty() || !other.ends.is_empty() {
            self.list_ends();
            let offset = self.corners.len();
            self.ends.to_mut().extend(
                (0..other.len()).map(|face| (offset + other.corner_range(face).end) as u32),
            );
        }
        self.corners.to_mut().extend(other.corners.iter().map(|vertex| vertex + first_vertex));
    }

    fn list_ends(&mut self) {
        if self.ends.is_empty() {
            self.ends.to_mut().extend((3..=self.corners.len() as u32).step_by(3));
        }
    }

    pub fn len(&self) -> usize {
        self.as_triangles().map_or(self.ends.len(), <[_]>::len)
    }

    pub fn is_empty(&self) -> bool {
        self.corners.is_empty()
    }

    /// The sum of n − 2 over all faces.
    pub fn triangle_count(&self) -> usize {
        self.corners.len() - 2 * self.len()
    }

    pub fn corner_range(&self, face: usize) -> Range<usize> {
        if self.ends.is_empty() {
            3 * face..3 * face + 3
        } else {
            let start = face.checked_sub(1).map_or(0, |previous| self.ends[previous]);
            start as usize..self.ends[face] as usize
        }
    }

    pub fn vertices(&self, face: usize) -> &[u32] {
        &self.corners[self.corner_range(face)]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.len()).map(|face| self.vertices(face))
    }

    #[inline]
    pub fn corners(&self) -> &[u32] {
        &self.corners
    }

    pub fn corners_mut(&mut self) -> &mut [u32] {
        self.corners.to_mut()
    }

    /// Reverses the winding of every face.
    pub fn reverse(&mut self) {
        let mut corners = std::mem::take(&mut self.corners);
        let list = corners.to_mut();
        if self.ends.is_empty() {
            list.as_chunks_mut::<3>().0.iter_mut().for_each(|triangle| triangle.reverse());
        }
        (0..self.ends.len()).for_each(|face| list[self.corner_range(face)].reverse());
        self.corners = corners;
    }

    /// The faces, if every one is a triangle.
    pub fn as_triangles(&self) -> Option<&[[u32; 3]]> {
        self.ends.is_empty().then(|| self.corners.as_chunks().0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn triangles_and_larger_polygons_mix_in_any_order() {
        let mut faces = Faces::from_triangles(vec![[0, 1, 2]]);
        let mut more = Faces::default();
        more.push(&[0, 1, 2, 3]);
        more.push(&[3, 2, 1]);
        faces.append(&more, 10);
        let expected: [&[u32]; 3] = [&[0, 1, 2], &[10, 11, 12, 13], &[13, 12, 11]];
        assert_eq!(faces.iter().collect::<Vec<_>>(), expected);
        assert_eq!(faces.triangle_count(), 4);
    }
}
