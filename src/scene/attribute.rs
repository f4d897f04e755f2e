//! Normals, texture coordinates and colours, which files give by vertex, by corner or not at all.

/// The type's default value stands for "not given". Either list may stop short or be empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Attribute<T> {
    pub by_vertex: Vec<T>,
    /// Wins over `by_vertex`. A face's colour is the same value at each of its corners.
    pub by_corner: Vec<T>,
}

impl<T: Copy + Default + PartialEq> Attribute<T> {
    pub fn is_empty(&self) -> bool {
        self.by_vertex.is_empty() && self.by_corner.is_empty()
    }

    pub fn at_vertex(&self, vertex: usize) -> Option<T> {
        given(&self.by_vertex, vertex)
    }

    pub fn at(&self, corner: usize, vertex: usize) -> Option<T> {
        given(&self.by_corner, corner).or_else(|| self.at_vertex(vertex))
    }

    /// Continues with another attribute, whose first vertex and corner have these numbers here.
    pub fn append(&mut self, other: &Self, first_vertex: usize, first_corner: usize) {
        let lists = [
            (&mut self.by_vertex, &other.by_vertex, first_vertex),
            (&mut self.by_corner, &other.by_corner, first_corner),
        ];
        for (list, more, start) in lists {
            if !more.is_empty() {
                list.resize(start, T::default());
                list.extend_from_slice(more);
            }
        }
    }
}

fn given<T: Copy + Default + PartialEq>(list: &[T], index: usize) -> Option<T> {
    list.get(index).copied().filter(|value| *value != T::default())
}
