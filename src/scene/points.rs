//! Point primitives: the vertices that are drawn as dots.

use std::ops::Range;

use super::shared::SharedVec;

/// A plain point cloud is a range of vertices, and takes no memory.
#[derive(Clone, Debug)]
pub(crate) enum Points {
    Range(Range<u32>),
    List(SharedVec<u32>),
}

impl Points {
    /// One point at each of `count` vertices.
    pub fn every_vertex(count: usize) -> Self {
        Self::Range(0..count as u32)
    }

    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Self::Range(range) => range.len(),
            Self::List(list) => list.len(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    pub fn vertex(&self, point: usize) -> u32 {
        match self {
            Self::Range(range) => range.start + point as u32,
            Self::List(list) => list[point],
        }
    }

    /// The vertex of each point.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = u32> + Clone {
        (0..self.len()).map(|point| self.vertex(point))
    }

    pub fn push(&mut self, vertex: u32) {
        match self {
            Self::Range(range) if range.start == range.end && vertex < u32::MAX => {
                *range = vertex..vertex + 1;
            }
            Self::Range(range) if range.end == vertex && vertex < u32::MAX => range.end += 1,
            Self::Range(range) => *self = Self::List(range.chain([vertex]).collect()),
            Self::List(list) => list.to_mut().push(vertex),
        }
    }
}

impl Default for Points {
    fn default() -> Self {
        Self::every_vertex(0)
    }
}

impl Extend<u32> for Points {
    fn extend<I: IntoIterator<Item = u32>>(&mut self, vertices: I) {
        let mut vertices = vertices.into_iter();
        loop {
            if let Self::List(list) = self {
                return list.to_mut().extend(vertices);
            }
            let Some(vertex) = vertices.next() else { return };
            self.push(vertex);
        }
    }
}

impl FromIterator<u32> for Points {
    fn from_iter<I: IntoIterator<Item = u32>>(vertices: I) -> Self {
        let mut points = Self::default();
        points.extend(vertices);
        points
    }
}

#[cfg(test)]
impl<const N: usize> PartialEq<[u32; N]> for Points {
    fn eq(&self, other: &[u32; N]) -> bool {
        self.iter().eq(*other)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn consecutive_vertices_need_no_list() {
        let mut points = Points::from_iter([4, 5, 6]);
        assert!(matches!(points, Points::Range(_)));
        points.extend([7, 2, 3]);
        assert_eq!(points, [4, 5, 6, 7, 2, 3]);
    }
}
