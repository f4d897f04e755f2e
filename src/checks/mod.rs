//! What is wrong with a scene's polygons and with the mesh that they make.
//!
//! A *shell* is a set of faces joined by edges that have just two faces, and a mesh is *closed*
//! when every edge has just two. A *hole* is a loop of edges that have one.
//! `topology` decides which faces share an edge.

pub(crate) mod bodies;
mod duplicates;
mod edges;
mod finding;
mod holes;
mod intersections;
mod kd_tree;
mod measure;
mod nesting;
pub(crate) mod planes;
mod polygon;
mod radial;
mod report;
mod shells;
mod solid;
pub(crate) mod summary;
#[cfg(test)]
mod tests;
mod topology;

pub(crate) use self::finding::{Finding, Kind};
pub(crate) use self::holes::Hole;
pub(crate) use self::intersections::Search;
pub(crate) use self::measure::{Measures, measure};
pub(crate) use self::report::{Item, Report, face_findings};

/// Every finding but those that must be asked for.
#[cfg(test)]
pub(crate) fn findings(scene: &crate::scene::Scene) -> Vec<Finding> {
    Report::of(scene, None, &Default::default()).unwrap().findings
}
