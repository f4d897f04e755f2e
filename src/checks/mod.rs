//! What is wrong with a scene's polygons and with the mesh that they make.
//!
//! A *shell* is a set of faces joined by edges that have just two faces, and a mesh is *closed*
//! when every edge has just two. `topology` decides which faces share an edge.

pub(crate) mod bodies;
mod duplicates;
mod edges;
mod finding;
mod kd_tree;
mod measure;
mod nesting;
pub(crate) mod planes;
mod polygon;
mod radial;
mod shells;
mod solid;
pub(crate) mod summary;
#[cfg(test)]
mod tests;
mod topology;

use rayon::prelude::*;

pub(crate) use self::finding::{Finding, Kind};
pub(crate) use self::measure::{Measures, measure};
use self::shells::Shells;
use self::topology::Topology;
use crate::scene::Scene;

/// Everything that is wrong, in the order of the faces and then of the kinds.
pub(crate) fn findings(scene: &Scene) -> Vec<Finding> {
    let faces = (0..scene.faces.len()).into_par_iter();
    let (mut found, Topology { welded, edges }): (Vec<_>, _) = rayon::join(
        || faces.flat_map_iter(|face| face_findings(scene, face)).collect(),
        || Topology::of(scene),
    );
    let shells = Shells::of(scene, &edges);
    found.extend(duplicates::findings(&welded, &shells));
    found.extend(edges.findings());
    found.extend(shells.findings());
    found.par_sort_by_key(|finding| (finding.face, finding.kind));
    found
}

/// What is wrong with one face, taken by itself. A valid convex polygon has no findings.
pub(crate) fn face_findings(scene: &Scene, face: usize) -> Vec<Finding> {
    let defects = match *scene.faces.vertices(face) {
        // This spares an allocation for each of millions of triangles.
        [a, b, c] => polygon::defects(&[a, b, c].map(|v| scene.positions.get(v)), scene.precision),
        _ => polygon::defects(&Vec::from_iter(scene.face_positions(face)), scene.precision),
    };
    defects.into_iter().map(|defect| Finding::new(face, defect)).collect()
}
