//! The pieces that later ones paint over entirely.

use glam::DVec3;

use crate::geometry::bounds::Bounds;
use crate::geometry::plane::Plane;
use crate::parallel;
use crate::visibility::budget::{Budget, Stopped};
use crate::visibility::hull_tree;
use crate::visibility::job::Job;
use crate::visibility::pieces::{self, Piece, ScreenPolygon, boxes_meet};

/// A polygon cut into more remainders than this is taken to show, which is safe and bounds the
/// work.
const MAX_REMAINDERS: usize = 1024;

/// For each of the pieces, which are in the painter's order, whether opaque ones occlude it.
pub(crate) fn find(job: Job, pieces: &[Piece], opaque: &[bool]) -> Result<Vec<bool>, Stopped> {
    let tolerance = pieces::overlap_tolerance(job.view);
    let budget = Budget::for_polygons(job.max_comparisons, pieces::polygon_count(pieces));
    let overlapping = hull_tree::later_overlapping(pieces, tolerance, &budget, job.progress)?;
    parallel::try_map(pieces.len(), &|index| {
        job.progress.check()?;
        let mut covers = Vec::new();
        for &later in overlapping[index].iter().filter(|&&later| opaque[later as usize]) {
            // A speck's edges are too short to say where it is.
            let polygons = pieces[later as usize].polygons.iter();
            covers.extend(polygons.filter(|cover| cover.area() > tolerance * tolerance));
        }
        Ok(pieces[index].polygons.iter().all(|polygon| is_occluded(polygon, &covers, tolerance)))
    })
}

/// Takes the covers away one by one, depth first, so that the first remainder to outlast them ends
/// the search.
fn is_occluded(polygon: &ScreenPolygon, covers: &[&ScreenPolygon], tolerance: f64) -> bool {
    let mut remainders = vec![(polygon.corners.to_vec(), covers)];
    for _ in 0..MAX_REMAINDERS {
        let Some((remainder, covers)) = remainders.pop() else { return true };
        let Some(bounds) = Bounds::of(remainder.iter().copied()) else { continue };
        // A cover is taken a little larger, so that neighbours leave no remainder between them.
        let enlarged = |edge: Plane| Plane { d: edge.d + tolerance, ..edge };
        let reaches = |cover: &&ScreenPolygon| {
            let is_beyond = |edge: Plane| remainder.iter().all(|&corner| edge.value(corner) <= 0.0);
            boxes_meet(cover.bounds, bounds) && !cover.edge_planes().map(enlarged).any(is_beyond)
        };
        let Some(place) = covers.iter().position(reaches) else { return false };
        let parts = outside(remainder, covers[place].edge_planes().map(enlarged));
        remainders.extend(parts.into_iter().map(|part| (part, &covers[place + 1..])));
    }
    false
}

/// The convex parts of a convex polygon that are behind any of the planes.
fn outside(mut polygon: Vec<DVec3>, edge_planes: impl Iterator<Item = Plane>) -> Vec<Vec<DVec3>> {
    let mut parts = Vec::new();
    for edge_plane in edge_planes {
        let (mut behind, mut within) = (Vec::new(), Vec::new());
        (-edge_plane).clip(&polygon, &mut behind);
        edge_plane.clip(&polygon, &mut within);
        if behind.len() >= 3 {
            parts.push(behind);
        }
        polygon = within;
    }
    parts
}
