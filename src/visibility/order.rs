//! The painter's order, told by faces, with the reasons for it.

use std::fmt;
use std::ops::Range;

use crate::progress::{Cancelled, Progress};

/// A test that can put one face before another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Test {
    Depth,
    PlaneOfP,
    PlaneOfQ,
    Coincident,
    Overlap,
}

impl Test {
    /// Its number among the seven and what it found, in at most 24 characters. P is the
    /// lower-numbered face.
    pub fn label(self) -> &'static str {
        match self {
            Self::Depth => "3: apart in depth",
            Self::PlaneOfP => "5: Q on one side of P",
            Self::Coincident => "5: in the same plane",
            Self::PlaneOfQ => "6: P on one side of Q",
            Self::Overlap => "7: nearer in the overlap",
        }
    }
}

/// When another piece is painted, relative to the current one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precedence {
    Before,
    After,
}

impl Precedence {
    pub(super) fn reversed(self) -> Self {
        if self == Self::Before { Self::After } else { Self::Before }
    }
}

/// Another face that must be painted before or after a given one, and the test that decided it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Constraint {
    pub precedence: Precedence,
    pub face: u32,
    pub test: Test,
}

/// Faces that are culled, edge-on or out of the picture have no place in it.
#[derive(Clone, Debug, Default)]
pub(crate) struct PaintOrder {
    /// The faces from back to front, a split or warped face once for each piece.
    pub faces: Vec<u32>,
    /// The splits, in the order in which they were made.
    pub splits: Vec<Split>,
    /// The entries are sorted by face, then by place.
    entries: Vec<Entry>,
    constraints: Vec<Constraint>,
}

/// A face that was cut along another's plane.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Split {
    pub face: u32,
    pub along: u32,
    /// Each of these covers the next, and the last the first. Empty where the two faces pierce.
    pub cycle: Vec<u32>,
}

impl fmt::Display for Split {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (face, along) = (self.face + 1, self.along + 1);
        let Some(first) = self.cycle.first() else {
            return write!(f, "{face} pierces {along}, so it is split along {along}'s plane.");
        };
        f.write_str("A cycle: ")?;
        self.cycle.iter().try_for_each(|covering| write!(f, "{} covers ", covering + 1))?;
        write!(f, "{}. So {face} is split along {along}'s plane.", first + 1)
    }
}

/// One piece.
#[derive(Clone, Debug)]
struct Entry {
    face: u32,
    place: u32,
    constraints: Range<usize>,
}

impl PaintOrder {
    /// Takes the faces in order, and each piece's place among them with its constraints.
    pub(super) fn new<C: Iterator<Item = Constraint>>(
        faces: Vec<u32>,
        splits: Vec<Split>,
        pieces: impl Iterator<Item = (u32, C)>,
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        let (mut entries, mut constraints) = (Vec::with_capacity(faces.len()), Vec::new());
        for (place, own) in pieces {
            progress.check()?;
            let (face, start) = (faces[place as usize], constraints.len());
            constraints.extend(own.filter(|constraint| constraint.face != face));
            entries.push(Entry { face, place, constraints: start..constraints.len() });
        }
        entries.sort_by_key(|entry| (entry.face, entry.place));
        Ok(Self { faces, splits, entries, constraints })
    }

    fn entries_of(&self, face: usize) -> impl Iterator<Item = &Entry> {
        let first = self.entries.partition_point(|entry| (entry.face as usize) < face);
        self.entries[first..].iter().take_while(move |entry| entry.face as usize == face)
    }

    /// Where in `faces` the face's first piece is.
    pub fn position(&self, face: usize) -> Option<usize> {
        self.entries_of(face).next().map(|entry| entry.place as usize)
    }

    /// The faces that must come before this one, then those that must come after it, each by
    /// number. Where a face was split, another can be among both.
    pub fn constraints(&self, face: usize) -> Vec<Constraint> {
        let of_piece = |entry: &Entry| &self.constraints[entry.constraints.clone()];
        let mut constraints = Vec::from_iter(self.entries_of(face).flat_map(of_piece).copied());
        constraints.sort_unstable();
        constraints.dedup_by_key(|constraint| (constraint.precedence, constraint.face));
        constraints
    }
}
