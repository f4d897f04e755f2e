//! The painter's algorithm, after Newell, Newell and Sancha: put the pieces in an order in which
//! none hides a later one, and paint them over each other with no depth test.

mod counts;
mod graph;
pub(crate) mod occluded;
mod pair;
mod sort;

use std::sync::Arc;

use self::graph::Graph;
use self::pair::Verdict;
use super::budget::Stopped;
use super::buffer::VisibilityBuffer;
use super::far_sides::FarSides;
use super::job::{Job, Report};
use super::order::{Constraint, PaintOrder, Split};
use super::pieces::{self, Piece};
use crate::progress::Cancelled;

/// The order is right at every point of the picture, not only at the centres of pixels.
fn arrange(mut graph: Graph, job: Job) -> Result<(Graph, Vec<u32>), Stopped> {
    graph.split_piercing_pieces(job.progress)?;
    let sorted = sort::back_to_front(&mut graph, job.progress)?;
    Ok((graph, sorted))
}

/// Draws the triangles. A step paints one piece.
pub(super) fn draw(job: Job, buffer: &mut VisibilityBuffer) -> Result<Report, Stopped> {
    let pieces = pieces::project(job, &|_| true)?;
    job.progress.advance(0.1)?;
    let (graph, sorted) = arrange(Graph::of_all_pairs(pieces, job)?, job)?;
    let pieces = Vec::from_iter(sorted.iter().map(|&index| graph.piece(index)));
    let painted = pieces::paint_in_order(job, &pieces, buffer)?;
    let order = order_by_faces(job, &graph, &sorted)?;
    Ok(Report {
        counts: graph.counts.labelled(sorted.len()),
        order: Some(Arc::new(order)),
        ..painted
    })
}

fn order_by_faces(job: Job, graph: &Graph, sorted: &[u32]) -> Result<PaintOrder, Cancelled> {
    let faces = &Vec::from_iter((0..graph.pieces.len() as u32).map(|index| {
        if graph.was_split(index) {
            return None;
        }
        job.mesh.face_of(graph.piece(index).plane.triangle).map(|face| face as u32)
    }));
    let constraints = |piece: u32| {
        graph.links[piece as usize].iter().filter_map(move |link| {
            let Verdict::Ordered(precedence, test) = link.verdict else { return None };
            Some(Constraint { precedence, face: faces[link.other as usize]?, test })
        })
    };
    let (mut in_order, mut places) = (Vec::with_capacity(sorted.len()), vec![None; faces.len()]);
    for &piece in sorted {
        places[piece as usize] = faces[piece as usize].map(|_| in_order.len() as u32);
        in_order.extend(faces[piece as usize]);
    }
    let pieces =
        places.into_iter().zip(0..).filter_map(|(place, at)| Some((place?, constraints(at))));
    let face = |triangle: u32| job.mesh.face_of(triangle).map(|face| face as u32);
    let by_faces = |split: &Split| {
        let cycle = split.cycle.iter().copied().map(face).collect::<Option<_>>()?;
        Some(Split { face: face(split.face)?, along: face(split.along)?, cycle })
    };
    PaintOrder::new(
        in_order,
        graph.splits.iter().filter_map(by_faces).collect(),
        pieces,
        job.progress,
    )
}

/// The pieces from back to front, for painting as vectors. The far sides of solids are left out.
pub(crate) fn back_to_front(
    job: Job,
    is_opaque: &dyn Fn(u32) -> bool,
) -> Result<Vec<Piece>, Stopped> {
    let far_sides = FarSides::find(job, is_opaque)?;
    let pieces = pieces::project(job, &|piece| !far_sides.contains_piece(piece))?;
    let (graph, sorted) = arrange(Graph::of_overlapping_pairs(pieces, job)?, job)?;
    let mut pieces = Vec::from_iter(graph.pieces.into_iter().map(Some));
    Ok(sorted.into_iter().filter_map(|index| pieces[index as usize].take()).collect())
}
