//! The topological sort by depth-first search, which breaks each cycle that it meets.

use super::graph::Graph;
use super::pair::{self, Sidedness, Verdict};
use crate::geometry::polygon::cyclic_pairs;
use crate::progress::Progress;
use crate::visibility::budget::Stopped;
use crate::visibility::order::{Precedence, Test};
use crate::visibility::pieces::DepthPlane;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Waiting,
    /// The piece is on the path, at this place.
    Open(u32),
    /// The piece is sorted, or replaced by its parts.
    Done,
}

/// A piece on the path of the search, each of which must be painted after the next.
struct Visit {
    piece: u32,
    links_followed: usize,
}

/// The pieces from back to front. Where the links leave a choice, the farthest comes first.
pub(super) fn back_to_front(graph: &mut Graph, progress: &Progress) -> Result<Vec<u32>, Stopped> {
    let state_of = |index| if graph.was_split(index) { State::Done } else { State::Waiting };
    let mut states = Vec::from_iter((0..graph.pieces.len() as u32).map(state_of));
    let mut by_depth = Vec::from_iter(graph.pieces.iter().map(|p| p.bounds.min.z as f32).zip(0..));
    by_depth.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(b.1.cmp(&a.1)));
    let mut waiting = Vec::from_iter(by_depth.into_iter().map(|(_, index)| index));
    let mut sorted = Vec::with_capacity(states.len());
    let mut path: Vec<Visit> = Vec::new();
    loop {
        progress.advance(0.6 + 0.3 * sorted.len() as f32 / states.len().max(1) as f32)?;
        let next = match path.last_mut() {
            Some(visit) => match next_before(graph, &states, visit) {
                Some(before) => before,
                None => {
                    states[visit.piece as usize] = State::Done;
                    sorted.push(visit.piece);
                    path.pop();
                    continue;
                }
            },
            None => match waiting.pop() {
                Some(farthest) => farthest,
                None => return Ok(sorted),
            },
        };
        match states[next as usize] {
            State::Done => {}
            State::Waiting => {
                states[next as usize] = State::Open(path.len() as u32);
                path.push(Visit { piece: next, links_followed: 0 });
            }
            State::Open(place) => {
                let cycle = Vec::from_iter(path.drain(place as usize..).map(|visit| visit.piece));
                let known = graph.pieces.len() as u32;
                break_cycle(graph, &cycle)?;
                states.resize(graph.pieces.len(), State::Waiting);
                waiting.extend(known..graph.pieces.len() as u32);
                waiting.push(next);
                for piece in cycle {
                    let gone = graph.was_split(piece);
                    states[piece as usize] = if gone { State::Done } else { State::Waiting };
                }
                if let Some(visit) = path.last_mut() {
                    visit.links_followed -= 1;
                }
            }
        }
    }
}

/// The next piece that must be painted before the visited one, and is not sorted yet.
fn next_before(graph: &Graph, states: &[State], visit: &mut Visit) -> Option<u32> {
    let links = &graph.links[visit.piece as usize][visit.links_followed..];
    let found = links.iter().position(|link| {
        matches!(link.verdict, Verdict::Ordered(Precedence::Before, _))
            && states[link.other as usize] != State::Done
    })?;
    visit.links_followed += found + 1;
    Some(links[found].other)
}

/// Removes a link or splits a piece. Neither can be done for ever, so the sort ends.
fn break_cycle(graph: &mut Graph, cycle: &[u32]) -> Result<(), Stopped> {
    // The search follows these links again. Several take as long as one comparison.
    let links: usize = cycle.iter().map(|&piece| graph.links[piece as usize].len()).sum();
    graph.budget.spend(links / 16)?;
    // Test 3 also orders pieces that do not overlap, and such a link binds nothing.
    let idle = cyclic_pairs(cycle).find(|&[p, q]| {
        graph.test_between(p, q) == Some(Test::Depth)
            && !pair::overlap(graph.piece(p), graph.piece(q), graph.overlap_tolerance)
    });
    if let Some([p, q]) = idle {
        graph.unlink(p, q);
        return Ok(());
    }
    graph.counts.cycles += 1;
    if let Some((piece, along)) = best_split(graph, cycle) {
        return graph.split(piece, along, cycle);
    }
    // If no piece straddles another's plane, the cycle is made of rounding.
    let area = |&[p, q]: &[u32; 2]| pair::shared_area(graph.piece(p), graph.piece(q));
    if let Some([p, q]) = cyclic_pairs(cycle).min_by(|a, b| area(a).total_cmp(&area(b))) {
        graph.unlink(p, q);
    }
    Ok(())
}

/// A cycle leaves the plane of each of its pieces toward the observer and comes back from behind,
/// so some piece of it straddles that plane. The best such split separates the piece's two
/// neighbours on the cycle.
fn best_split(graph: &Graph, cycle: &[u32]) -> Option<(u32, DepthPlane)> {
    /// Trying more would make a long cycle cost the square of its length.
    const TRIED: usize = 16;
    let planes = cycle.iter().map(|&piece| graph.piece(piece).plane);
    let splits = planes.flat_map(|along| (0..cycle.len()).map(move |place| (place, along)));
    let mut splits = splits
        .filter(|(place, along)| Sidedness::of(graph.piece(cycle[*place]), along).straddles());
    let parts_neighbours = |(place, along): &(usize, DepthPlane)| {
        let neighbours = [1, cycle.len() - 1].map(|step| cycle[(place + step) % cycle.len()]);
        graph.piece(cycle[*place]).split(along).all(|part| {
            !neighbours
                .iter()
                .all(|&other| pair::overlap(&part, graph.piece(other), graph.overlap_tolerance))
        })
    };
    let (place, along) =
        splits.clone().take(TRIED).find(parts_neighbours).or_else(|| splits.next())?;
    Some((cycle[place], along))
}
