//! The pieces that later ones paint over entirely.

use glam::DVec3;
use rayon::prelude::*;

use crate::geometry::plane::Plane;
use crate::progress::Cancelled;
use crate::visibility::job::Job;
use crate::visibility::pieces::{self, Piece, ScreenPolygon};
use crate::visibility::sweep::Sweep;

/// A polygon cut into more remainders than this is taken to show, which is safe and bounds the work.
const MAX_REMAINDERS: usize = 256;

/// For each of the pieces, which are in the painter's order, whether opaque ones occlude it.
pub(crate) fn find(job: Job, pieces: &[Piece], opaque: &[bool]) -> Result<Vec<bool>, Cancelled> {
    let sweep = Sweep::new(pieces.iter().map(|piece| piece.bounds));
    let bands = sweep.gather(job.progress, |found: &mut Vec<(u32, u32)>, earlier, later| {
        found.extend(opaque[later as usize].then_some((earlier, later)));
    })?;
    let mut covers: Vec<Vec<&Piece>> = vec![Vec::new(); pieces.len()];
    for (earlier, later) in bands.into_iter().flatten() {
        covers[earlier as usize].push(&pieces[later as usize]);
    }
    let overlap_tolerance = pieces::overlap_tolerance(job.view);
    let judge = |(piece, covers): (&Piece, &Vec<&Piece>)| -> Result<bool, Cancelled> {
        job.progress.check()?;
        Ok(piece
            .polygons
            .iter()
            .all(|screen_polygon| is_occluded(screen_polygon, covers, overlap_tolerance)))
    };
    pieces.par_iter().zip(covers.par_iter()).map(judge).collect()
}

fn is_occluded(screen_polygon: &ScreenPolygon, covers: &[&Piece], overlap_tolerance: f64) -> bool {
    let mut remainders = vec![screen_polygon.corners.to_vec()];
    // A speck's edges are too short to say where it is.
    let covers = covers.iter().flat_map(|piece| piece.polygons.iter());
    for cover in covers.filter(|cover| cover.area() > overlap_tolerance * overlap_tolerance) {
        // The cover is taken a little larger, so that neighbours leave no remainder between them.
        let edge_planes = Vec::from_iter(
            cover
                .edge_planes()
                .map(|edge_plane| Plane { d: edge_plane.d + overlap_tolerance, ..edge_plane }),
        );
        remainders =
            remainders.into_iter().flat_map(|remainder| outside(remainder, &edge_planes)).collect();
        if remainders.is_empty() || remainders.len() > MAX_REMAINDERS {
            break;
        }
    }
    remainders.is_empty()
}

/// The convex parts of a convex polygon that are behind any of the planes.
fn outside(mut polygon: Vec<DVec3>, edge_planes: &[Plane]) -> Vec<Vec<DVec3>> {
    if edge_planes
        .iter()
        .any(|edge_plane| polygon.iter().all(|&corner| edge_plane.value(corner) <= 0.0))
    {
        return vec![polygon];
    }
    let mut parts = Vec::new();
    for &edge_plane in edge_planes {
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
