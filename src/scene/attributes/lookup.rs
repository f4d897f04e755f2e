//! Reading one attribute where a primitive is shaded.

use super::array::Array;
use crate::scene::cells::Cells;

/// An attribute's array on each domain, found by name once so that reading a value is cheap.
#[derive(Clone, Copy)]
pub(crate) struct Lookup<'a, T> {
    pub(super) corner: Option<&'a Array<T>>,
    pub(super) face: Option<&'a Array<T>>,
    pub(super) cell: Option<&'a Array<T>>,
    pub(super) line: Option<&'a Array<T>>,
    pub(super) vertex: Option<&'a Array<T>>,
    pub(super) cells: &'a Cells,
}

impl<T: Copy + Default> Lookup<'_, T> {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.corner.or(self.face).or(self.cell).or(self.line).or(self.vertex).is_none()
    }

    /// The most specific value: the corner's, the face's, the cell's, or else the vertex's.
    #[inline(always)]
    pub fn at_corner(&self, face: usize, corner: usize, vertex: u32) -> Option<T> {
        (self.corner.and_then(|array| array.get(corner)))
            .or_else(|| self.face?.get(face))
            .or_else(|| self.cell?.get(self.cells.of_face(face)?))
            .or_else(|| self.at_vertex(vertex))
    }

    /// The line's value, or else that of the vertex at one of its ends.
    #[inline(always)]
    pub fn at_line(&self, line: usize, vertex: u32) -> Option<T> {
        self.line.and_then(|array| array.get(line)).or_else(|| self.at_vertex(vertex))
    }

    #[inline(always)]
    pub fn at_vertex(&self, vertex: u32) -> Option<T> {
        self.vertex?.get(vertex as usize)
    }
}
