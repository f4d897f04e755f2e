//! A map from each face to the file, and the line or byte, that defined it.

use std::sync::Arc;

use crate::diagnostic::Place;

/// Faces that stand at even steps in a file share one entry, so a million cost a few bytes.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct SourceMap {
    progressions: Vec<Progression>,
    /// The first face of each included file, and its name; `None` returns to the scene's own.
    files: Vec<(usize, Option<Arc<str>>)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Progression {
    first_face: usize,
    first_place: Option<Place>,
    step: u64,
}

impl Progression {
    fn place(self, face: usize) -> Option<Place> {
        let offset = (face - self.first_face) as u64 * self.step;
        self.first_place.map(|place| match place {
            Place::Line(line) => Place::Line(line + offset),
            Place::Byte(byte) => Place::Byte(byte + offset),
        })
    }
}

impl SourceMap {
    /// Says that `first_face` stands at `first_place`, and each later face `step` further on.
    pub fn set_from(&mut self, first_face: usize, first_place: Option<Place>, step: u64) {
        self.progressions.push(Progression { first_face, first_place, step });
    }

    /// Says where the next face stands, for a reader that meets them one by one.
    #[inline]
    pub fn record(&mut self, face: usize, place: Place) {
        if let Some(last) = self.progressions.last_mut() {
            if last.place(face) == Some(place) {
                return;
            }
            if let (Some(Place::Line(first)), Place::Line(next))
            | (Some(Place::Byte(first)), Place::Byte(next)) = (last.first_place, place)
                && face == last.first_face + 1
                && next >= first
            {
                last.step = next - first;
                return;
            }
        }
        self.set_from(face, Some(place), 0);
    }

    /// Says that the next face stands where `other_face` does among the others.
    pub fn copy(&mut self, face: usize, other: &Self, other_face: usize) {
        match other.place(other_face) {
            Some(place) => self.record(face, place),
            None if self.place(face).is_some() => self.set_from(face, None, 0),
            None => {}
        }
        if self.file(face) != other.file(other_face) {
            self.files.push((face, other.file(other_face).map(Arc::from)));
        }
    }

    /// The memory that the map takes.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.progressions[..]) + size_of_val(&self.files[..])
    }

    pub fn place(&self, face: usize) -> Option<Place> {
        let after = self.progressions.partition_point(|progression| progression.first_face <= face);
        self.progressions[..after].last()?.place(face)
    }

    /// The file that the face came from, unless that is the scene's own.
    pub fn file(&self, face: usize) -> Option<&str> {
        let after = self.files.partition_point(|file| file.0 <= face);
        self.files[..after].last()?.1.as_deref()
    }

    /// Continues from `first_face` with the places of faces that came from `file`.
    pub fn append(&mut self, first_face: usize, other: &Self, file: Option<Arc<str>>) {
        if self.progressions.last().is_some_and(|progression| progression.first_place.is_some())
            && other.progressions.first().is_none_or(|progression| progression.first_face > 0)
        {
            self.set_from(first_face, None, 0);
        }
        self.progressions.extend(other.progressions.iter().map(|progression| Progression {
            first_face: first_face + progression.first_face,
            ..*progression
        }));
        if self.file(first_face) != file.as_deref() {
            self.files.push((first_face, file.clone()));
        }
        let nested = other
            .files
            .iter()
            .map(|(start, name)| (first_face + start, name.clone().or(file.clone())));
        self.files.extend(nested);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_recorded_line_comes_back_from_few_entries() {
        let lines = [10, 11, 12, 13, 20, 27, 34, 35, 35];
        let mut source_map = SourceMap::default();
        for (face, line) in lines.into_iter().enumerate() {
            source_map.record(face, Place::Line(line));
        }
        assert_eq!(
            std::array::from_fn(|face| source_map.place(face)),
            lines.map(|line| Some(Place::Line(line)))
        );
        assert_eq!(source_map.progressions.len(), 3);
    }
}
