//! The cells of a volume mesh, such as tetrahedra, known here only by the faces that bound them.

use super::shared::SharedVec;

const NO_CELL: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(crate) struct Cells {
    pub count: usize,
    /// The cell that each face bounds. Faces past the end of the list bound none.
    pub by_face: SharedVec<u32>,
}

impl Cells {
    #[inline]
    pub fn of_face(&self, face: usize) -> Option<usize> {
        let cell = *self.by_face.get(face)?;
        (cell != NO_CELL).then_some(cell as usize)
    }

    /// Adds the cells of faces that are numbered from `first_face` here.
    pub fn append(&mut self, first_face: usize, other: &Self) {
        if !other.by_face.is_empty() {
            let first_cell = self.count as u32;
            let by_face = self.by_face.to_mut();
            by_face.resize(first_face, NO_CELL);
            by_face.extend(other.by_face.iter().map(|cell| cell.saturating_add(first_cell)));
        }
        self.count += other.count;
    }
}
