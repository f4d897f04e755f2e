//! A scene's area and volume, and the number of its shells and holes.

use glam::DVec3;

use super::holes;
use super::shells::Shells;
use super::topology::Topology;
use crate::geometry::fill::{FillRule, Triangulator};
use crate::geometry::polygon;
use crate::parallel;
use crate::scene::Scene;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Measures {
    /// The area that is filled, so that a self-crossing face counts as it is drawn.
    pub area: f64,
    /// Every edge has just two faces.
    pub closed: bool,
    /// What the mesh encloses, however its faces are wound. `None` unless it is closed and has two
    /// sides.
    pub volume: Option<f64>,
    pub shells: usize,
    pub holes: usize,
}

/// `fill` is the rule for faces that have none of their own.
pub(crate) fn measure(scene: &Scene, fill: FillRule) -> Measures {
    let Topology { welded, edges } = Topology::of(scene);
    let (shells, holes) =
        parallel::join(|| Shells::of(scene, &edges), || holes::of(&welded, &edges));
    let closed = edges.are_closed();
    Measures {
        area: area(scene, fill),
        closed,
        volume: if closed { shells.volume() } else { None },
        shells: shells.iter().count(),
        holes: holes.len(),
    }
}

fn area(scene: &Scene, fill: FillRule) -> f64 {
    /// Fixed batches make the sum the same on any number of threads.
    const BATCH: usize = 1 << 12;
    let batches = parallel::map_chunks(scene.faces.len(), BATCH, &|faces| {
        let (mut triangulator, mut vertices) = (Triangulator::default(), Vec::new());
        let face_area = |face: usize| {
            vertices.clear();
            vertices.extend(scene.face_positions(face));
            filled_area(
                &mut triangulator,
                &vertices,
                scene.face_styles.get(face).fill.unwrap_or(fill),
            )
        };
        faces.map(face_area).sum::<f64>()
    });
    batches.iter().fold(0.0, |total, batch| total + batch)
}

fn filled_area(triangulator: &mut Triangulator, vertices: &[DVec3], rule: FillRule) -> f64 {
    let area = |triangle: &[DVec3]| polygon::newell_normal(triangle).length() / 2.0;
    if vertices.len() == 3 {
        return area(vertices);
    }
    // A polygon that retraces one loop is so many copies of that polygon, as duplicate faces are.
    let is_period = |&length: &usize| {
        vertices.len().is_multiple_of(length)
            && vertices[length..] == vertices[..vertices.len() - length]
    };
    if let Some(length) = (3..=vertices.len() / 2).find(is_period) {
        return filled_area(triangulator, &vertices[..length], rule)
            * (vertices.len() / length) as f64;
    }
    triangulator.polygon(vertices, rule).corners(vertices).map(|corners| area(&corners)).sum()
}
