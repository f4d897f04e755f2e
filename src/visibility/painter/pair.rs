//! The tests that settle which of two pieces, P and Q, is painted first.
//!
//! Tests 1 and 2, on the horizontal and vertical extents, are what the sweep does.

use glam::DVec3;

use crate::geometry::polygon;
use crate::visibility::order::{Precedence, Test};
use crate::visibility::pieces::{DepthPlane, Piece, ScreenPolygon, boxes_meet};

/// What the tests say of Q.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    AnyOrder,
    Ordered(Precedence, Test),
    /// Each hides part of the other, so one must be split.
    Piercing,
}

/// Tests 3 to 7, for pieces whose extents overlap. The tolerance is in pixels.
pub(super) fn settle(p: &Piece, q: &Piece, overlap_tolerance: f64) -> Verdict {
    let lies_beyond = |far: &Piece, near: &Piece| {
        let reversed_z = far.bounds.max.z;
        near.bounds.min.z - reversed_z > far.plane.tolerance_with(&near.plane, reversed_z)
    };
    if lies_beyond(p, q) {
        return Verdict::Ordered(Precedence::After, Test::Depth);
    }
    if lies_beyond(q, p) {
        return Verdict::Ordered(Precedence::Before, Test::Depth);
    }
    if !overlap(p, q, overlap_tolerance) {
        return Verdict::AnyOrder;
    }
    // Coincidence is judged in the overlap alone: rounding tilts a small face's plane, and far
    // from the face that would pass for one side or the other.
    let mut in_overlap = Sidedness::default();
    for corner in shared_parts(p, q, overlap_tolerance).flatten() {
        in_overlap.note(p.plane.equation.value(corner), p.plane.tolerance_with(&q.plane, corner.z));
    }
    if !in_overlap.nearer && !in_overlap.farther {
        let precedence =
            if q.plane.wins_tie(&p.plane) { Precedence::After } else { Precedence::Before };
        return Verdict::Ordered(precedence, Test::Coincident);
    }
    let (q_from_p, p_from_q) = (Sidedness::of(q, &p.plane), Sidedness::of(p, &q.plane));
    if let Some(precedence) = q_from_p.precedence() {
        return Verdict::Ordered(precedence, Test::PlaneOfP);
    }
    if let Some(precedence) = p_from_q.precedence() {
        return Verdict::Ordered(precedence.reversed(), Test::PlaneOfQ);
    }
    match in_overlap.precedence() {
        Some(precedence) => Verdict::Ordered(precedence, Test::Overlap),
        None if q_from_p.straddles() && p_from_q.straddles() => Verdict::Piercing,
        // One lies in the other's plane, which is so nearly edge-on that it covers nothing.
        None => Verdict::AnyOrder,
    }
}

/// On which sides of a plane something reaches by more than the tolerance.
#[derive(Clone, Copy, Default)]
pub(super) struct Sidedness {
    nearer: bool,
    farther: bool,
}

impl Sidedness {
    pub fn of(piece: &Piece, plane: &DepthPlane) -> Self {
        let mut sidedness = Self::default();
        for &corner in piece.polygons.iter().flat_map(|polygon| polygon.corners.iter()) {
            sidedness.note(plane.equation.value(corner), plane.tolerance(corner.z));
        }
        sidedness
    }

    fn note(&mut self, lead: f64, tolerance: f64) {
        self.nearer |= lead > tolerance;
        self.farther |= lead < -tolerance;
    }

    pub fn straddles(self) -> bool {
        self.nearer && self.farther
    }

    /// What is wholly on the observer's side is painted after the plane.
    fn precedence(self) -> Option<Precedence> {
        (self.nearer != self.farther).then_some(if self.nearer {
            Precedence::After
        } else {
            Precedence::Before
        })
    }
}

/// Whether tests 1, 2 and 4 all fail to part two pieces.
pub(super) fn overlap(p: &Piece, q: &Piece, overlap_tolerance: f64) -> bool {
    overlapping_polygons(p, q, overlap_tolerance).next().is_some()
}

/// The area that two pieces share, in square pixels.
pub(super) fn shared_area(p: &Piece, q: &Piece) -> f64 {
    shared_parts(p, q, 0.0).map(|part| polygon::newell_normal(&part).z / 2.0).sum()
}

/// The convex parts of Q that fall within P on the screen.
fn shared_parts<'a>(
    p: &'a Piece,
    q: &'a Piece,
    overlap_tolerance: f64,
) -> impl Iterator<Item = Vec<DVec3>> {
    overlapping_polygons(p, q, overlap_tolerance).map(|(of_p, of_q)| of_p.crop(&of_q.corners))
}

fn overlapping_polygons<'a>(
    p: &'a Piece,
    q: &'a Piece,
    overlap_tolerance: f64,
) -> impl Iterator<Item = (&'a ScreenPolygon, &'a ScreenPolygon)> {
    let near_q = p.polygons.iter().filter(move |a| boxes_meet(a.bounds, q.bounds));
    near_q
        .flat_map(|a| q.polygons.iter().map(move |b| (a, b)))
        .filter(move |(a, b)| a.overlaps(b, overlap_tolerance))
}
