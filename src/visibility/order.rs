//! The painter's order, told by faces, with the reasons for it.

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
    /// Its number among the seven. Coincident faces are found by the first test on planes.
    pub fn number(self) -> u8 {
        match self {
            Self::Depth => 3,
            Self::PlaneOfP | Self::Coincident => 5,
            Self::PlaneOfQ => 6,
            Self::Overlap => 7,
        }
    }

    /// Its number and what it found, in at most 24 characters. P is the lower-numbered face.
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

/// When another piece is painted, relative to the one in hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Turn {
    Before,
    After,
}

impl Turn {
    pub(super) fn reversed(self) -> Self {
        if self == Self::Before { Self::After } else { Self::Before }
    }
}

/// Another face that must be painted before or after a given one, and the test that decided it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Constraint {
    pub turn: Turn,
    pub face: u32,
    pub test: Test,
}

/// Faces that are culled, edge-on or out of the picture have no place in it.
#[derive(Clone, Debug, Default)]
pub(crate) struct PaintOrder {
    /// From back to front, a split or warped face once for each piece.
    pub faces: Vec<u32>,
    /// Each face with each of its places in `faces`, sorted.
    places: Vec<(u32, u32)>,
    /// The constraints on the piece at place `i` are `constraints[starts[i]..starts[i + 1]]`.
    starts: Vec<usize>,
    constraints: Vec<Constraint>,
}

impl PaintOrder {
    /// From each piece's face and constraints, back to front.
    pub(super) fn new<C: Iterator<Item = Constraint>>(
        pieces: impl Iterator<Item = (u32, C)>,
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        let mut order = Self { starts: vec![0], ..Self::default() };
        for ((face, constraints), place) in pieces.zip(0..) {
            progress.check()?;
            order.faces.push(face);
            order.places.push((face, place));
            order.constraints.extend(constraints.filter(|constraint| constraint.face != face));
            order.starts.push(order.constraints.len());
        }
        order.places.sort_unstable();
        Ok(order)
    }

    fn positions(&self, face: usize) -> impl Iterator<Item = usize> {
        let first = self.places.partition_point(|&(other, _)| (other as usize) < face);
        let own =
            self.places[first..].iter().take_while(move |&&(other, _)| other as usize == face);
        own.map(|&(_, place)| place as usize)
    }

    /// Where in `faces` the face's first piece is.
    pub fn position(&self, face: usize) -> Option<usize> {
        self.positions(face).next()
    }

    /// The faces that must come before this one, then those that must come after it, each by
    /// number. Where a face was split, another can be among both.
    pub fn constraints(&self, face: usize) -> Vec<Constraint> {
        let of_piece = |place: usize| &self.constraints[self.starts[place]..self.starts[place + 1]];
        let mut constraints = Vec::from_iter(self.positions(face).flat_map(of_piece).copied());
        constraints.sort_unstable();
        constraints.dedup_by_key(|constraint| (constraint.turn, constraint.face));
        constraints
    }
}
