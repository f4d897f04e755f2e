//! The tests that settle which of two pieces, P and Q, is painted first.
//!
//! Tests 1 and 2, on the horizontal and vertical extents, are what the sweep does.

use glam::DVec3;

use crate::geometry::bounds::Bounds;
use crate::geometry::polygon;
use crate::visibility::order::{Test, Turn};
use crate::visibility::pieces::{Fragment, Piece, Surface};

/// What the tests say of Q.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    AnyOrder,
    Ordered(Turn, Test),
    /// Each hides part of the other, so one must be split.
    Piercing,
}

/// Tests 3 to 7, for pieces whose extents overlap. Outlines may overlap by `touching` pixels.
pub(super) fn settle(p: &Piece, q: &Piece, touching: f64) -> Verdict {
    let lies_beyond = |far: &Piece, near: &Piece| {
        let nearness = far.bounds.max.z;
        near.bounds.min.z - nearness > far.surface.slack_with(&near.surface, nearness)
    };
    if lies_beyond(p, q) {
        return Verdict::Ordered(Turn::After, Test::Depth);
    }
    if lies_beyond(q, p) {
        return Verdict::Ordered(Turn::Before, Test::Depth);
    }
    if !overlap(p, q, touching) {
        return Verdict::AnyOrder;
    }
    // Coincidence is judged in the overlap alone: rounding tilts a small face's plane, and far
    // from the face that would pass for one side or the other.
    let mut in_overlap = Lie::default();
    for corner in shared_parts(p, q, touching).flatten() {
        in_overlap.note(p.surface.plane.value(corner), p.surface.slack_with(&q.surface, corner.z));
    }
    if !in_overlap.nearer && !in_overlap.farther {
        let turn = if q.surface.outranks(&p.surface) { Turn::After } else { Turn::Before };
        return Verdict::Ordered(turn, Test::Coincident);
    }
    let (q_from_p, p_from_q) = (Lie::of(q, &p.surface), Lie::of(p, &q.surface));
    if let Some(turn) = q_from_p.turn() {
        return Verdict::Ordered(turn, Test::PlaneOfP);
    }
    if let Some(turn) = p_from_q.turn() {
        return Verdict::Ordered(turn.reversed(), Test::PlaneOfQ);
    }
    match in_overlap.turn() {
        Some(turn) => Verdict::Ordered(turn, Test::Overlap),
        None if q_from_p.is_astride() && p_from_q.is_astride() => Verdict::Piercing,
        // One lies in the other's plane, which is so nearly edge-on that it covers nothing.
        None => Verdict::AnyOrder,
    }
}

/// On which sides of a surface something reaches by more than the slack.
#[derive(Clone, Copy, Default)]
pub(super) struct Lie {
    nearer: bool,
    farther: bool,
}

impl Lie {
    pub fn of(piece: &Piece, surface: &Surface) -> Self {
        let mut lie = Self::default();
        for &corner in piece.fragments.iter().flat_map(|fragment| fragment.corners.iter()) {
            lie.note(surface.plane.value(corner), surface.slack(corner.z));
        }
        lie
    }

    fn note(&mut self, lead: f64, slack: f64) {
        self.nearer |= lead > slack;
        self.farther |= lead < -slack;
    }

    pub fn is_astride(self) -> bool {
        self.nearer && self.farther
    }

    /// What is wholly on the observer's side is painted after the surface.
    fn turn(self) -> Option<Turn> {
        (self.nearer != self.farther).then_some(if self.nearer {
            Turn::After
        } else {
            Turn::Before
        })
    }
}

/// Whether tests 1, 2 and 4 all fail to part two pieces.
pub(super) fn overlap(p: &Piece, q: &Piece, touching: f64) -> bool {
    overlapping_fragments(p, q, touching).next().is_some()
}

/// In square pixels.
pub(super) fn shared_area(p: &Piece, q: &Piece) -> f64 {
    shared_parts(p, q, 0.0).map(|part| polygon::newell_normal(&part).z / 2.0).sum()
}

/// The convex parts of Q that fall within P on the screen.
fn shared_parts<'a>(p: &'a Piece, q: &'a Piece, touching: f64) -> impl Iterator<Item = Vec<DVec3>> {
    overlapping_fragments(p, q, touching).map(|(of_p, of_q)| of_p.crop(&of_q.corners))
}

fn overlapping_fragments<'a>(
    p: &'a Piece,
    q: &'a Piece,
    touching: f64,
) -> impl Iterator<Item = (&'a Fragment, &'a Fragment)> {
    let meet = |a: Bounds, b: Bounds| {
        a.min.truncate().cmplt(b.max.truncate()).all()
            && b.min.truncate().cmplt(a.max.truncate()).all()
    };
    let separates = move |a: &Fragment, b: &Fragment| {
        a.walls().any(|wall| b.corners.iter().all(|&corner| wall.value(corner) <= touching))
    };
    let near_q = p.fragments.iter().filter(move |a| meet(a.bounds, q.bounds));
    near_q
        .flat_map(|a| q.fragments.iter().map(move |b| (a, b)))
        .filter(move |(a, b)| meet(a.bounds, b.bounds) && !separates(a, b) && !separates(b, a))
}
