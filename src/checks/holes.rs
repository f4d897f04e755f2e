//! Holes: the loops that open edges make.

use super::edges::Edges;
use crate::geometry::bounds::Bounds;
use crate::notation;
use crate::scene::Scene;
use crate::scene::faces::Faces;
use crate::sort;

#[derive(Clone, Debug)]
pub(crate) struct Hole {
    /// The vertices in order, the way that a face that filled the hole would run.
    pub vertices: Vec<u32>,
    /// The first face on the rim.
    pub face: usize,
}

impl Hole {
    pub fn bounds(&self, scene: &Scene) -> Option<Bounds> {
        Bounds::of(self.vertices.iter().map(|&vertex| scene.positions.get(vertex)))
    }

    /// The hole's size and place.
    pub fn describe(&self, scene: &Scene) -> String {
        let edges = notation::counted(self.vertices.len(), "open edge");
        let Some(bounds) = self.bounds(scene) else { return edges };
        let size = notation::dimensions(bounds.size(), scene.unit.as_deref(), 3);
        format!("{edges}, {size} in size, at {}", notation::point(bounds.centre(), 4))
    }
}

/// An open edge, as a walk may take it.
#[derive(Clone, Copy)]
struct Step {
    from: u32,
    to: u32,
    edge: u32,
    face: u32,
    /// Whether the edge's face runs this way.
    is_with_face: bool,
}

/// The holes in the order of their first faces. No hole passes a vertex twice, so two that touch
/// are two. Open edges that end at a non-manifold edge, as those of a fin do, make no loop.
pub(super) fn of(welded: &Faces, edges: &Edges) -> Vec<Hole> {
    let mut steps = Vec::new();
    for (edge, uses) in (0..).zip(edges.iter().filter(|uses| uses.len() == 1)) {
        let (face, corner) = (uses[0].face, uses[0].corner as usize);
        let vertices = welded.vertices(face as usize);
        let (from, to) = (vertices[corner], vertices[(corner + 1) % vertices.len()]);
        steps.push(Step { from, to, edge, face, is_with_face: true });
        steps.push(Step { from: to, to: from, edge, face, is_with_face: false });
    }
    steps.sort_unstable_by_key(|step| (step.from, step.is_with_face, step.edge));
    let mut walk = Walk::new(&steps);
    let mut holes = Vec::new();
    for step in &steps {
        walk.take_loops_from(step.from, &mut holes);
    }
    sort::by_key(&mut holes, |hole| hole.face);
    holes
}

/// A walk along open edges, which gives up a loop whenever it comes back to its own path.
struct Walk<'a> {
    /// The steps are in the order of the vertices that they leave.
    steps: &'a [Step],
    /// For each vertex, the first of its steps that has not been tried.
    untried: Vec<u32>,
    is_edge_taken: Vec<bool>,
    path: Vec<Step>,
    is_on_path: Vec<bool>,
}

impl<'a> Walk<'a> {
    fn new(steps: &'a [Step]) -> Self {
        let vertices = steps.last().map_or(0, |last| last.from as usize + 1);
        let mut untried = vec![0; vertices];
        for (index, step) in steps.iter().enumerate().rev() {
            untried[step.from as usize] = index as u32;
        }
        let (is_edge_taken, is_on_path) = (vec![false; steps.len() / 2], vec![false; vertices]);
        Self { steps, untried, is_edge_taken, path: Vec::new(), is_on_path }
    }

    fn take_step_from(&mut self, vertex: u32) -> Option<Step> {
        loop {
            let untried = &mut self.untried[vertex as usize];
            let step = *self.steps.get(*untried as usize).filter(|step| step.from == vertex)?;
            *untried += 1;
            if !std::mem::replace(&mut self.is_edge_taken[step.edge as usize], true) {
                return Some(step);
            }
        }
    }

    fn take_loops_from(&mut self, mut vertex: u32, holes: &mut Vec<Hole>) {
        loop {
            let Some(step) = self.take_step_from(vertex) else {
                let Some(dead_end) = self.path.pop() else { return };
                vertex = dead_end.from;
                self.is_on_path[vertex as usize] = false;
                continue;
            };
            self.is_on_path[vertex as usize] = true;
            self.path.push(step);
            vertex = step.to;
            if self.is_on_path[vertex as usize] {
                let start = self.path.iter().rposition(|step| step.from == vertex).unwrap_or(0);
                holes.push(hole_along(&self.path[start..]));
                for step in self.path.drain(start..) {
                    self.is_on_path[step.from as usize] = false;
                }
            }
        }
    }
}

fn hole_along(steps: &[Step]) -> Hole {
    let mut vertices = Vec::from_iter(steps.iter().map(|step| step.from));
    if 2 * steps.iter().filter(|step| step.is_with_face).count() > steps.len() {
        vertices.reverse();
    }
    Hole { vertices, face: steps.iter().map(|step| step.face as usize).min().unwrap_or(0) }
}
