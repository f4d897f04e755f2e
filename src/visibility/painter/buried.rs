//! The pieces that later ones paint over entirely.

use glam::DVec3;
use rayon::prelude::*;

use crate::geometry::plane::Plane;
use crate::progress::Cancelled;
use crate::visibility::job::Job;
use crate::visibility::pieces::{self, Fragment, Piece};
use crate::visibility::sweep::Sweep;

/// A fragment cut into more scraps than this is taken to show, which is safe and bounds the work.
const MOST_SCRAPS: usize = 256;

/// For each of the pieces, which are in the painter's order, whether opaque ones bury it.
pub(crate) fn find(job: Job, pieces: &[Piece], opaque: &[bool]) -> Result<Vec<bool>, Cancelled> {
    let sweep = Sweep::new(pieces.iter().map(|piece| piece.bounds));
    let bands = sweep.gather(job.progress, |found: &mut Vec<(u32, u32)>, earlier, later| {
        found.extend(opaque[later as usize].then_some((earlier, later)));
    })?;
    let mut covers: Vec<Vec<&Piece>> = vec![Vec::new(); pieces.len()];
    for (earlier, later) in bands.into_iter().flatten() {
        covers[earlier as usize].push(&pieces[later as usize]);
    }
    let touching = pieces::touching_distance(job.view);
    let judge = |(piece, covers): (&Piece, &Vec<&Piece>)| -> Result<bool, Cancelled> {
        job.progress.check()?;
        Ok(piece.fragments.iter().all(|fragment| is_buried(fragment, covers, touching)))
    };
    pieces.par_iter().zip(covers.par_iter()).map(judge).collect()
}

fn is_buried(fragment: &Fragment, covers: &[&Piece], touching: f64) -> bool {
    let mut scraps = vec![fragment.corners.to_vec()];
    // A speck's edges are too short to say where it is.
    let covers = covers.iter().flat_map(|piece| piece.fragments.iter());
    for cover in covers.filter(|cover| cover.area() > touching * touching) {
        // Taken a little larger, so that neighbours leave no scrap between them.
        let walls =
            Vec::from_iter(cover.walls().map(|wall| Plane { d: wall.d + touching, ..wall }));
        scraps = scraps.into_iter().flat_map(|scrap| outside(scrap, &walls)).collect();
        if scraps.is_empty() || scraps.len() > MOST_SCRAPS {
            break;
        }
    }
    scraps.is_empty()
}

/// The convex parts of a convex polygon that are behind any of the walls.
fn outside(mut polygon: Vec<DVec3>, walls: &[Plane]) -> Vec<Vec<DVec3>> {
    if walls.iter().any(|wall| polygon.iter().all(|&corner| wall.value(corner) <= 0.0)) {
        return vec![polygon];
    }
    let mut parts = Vec::new();
    for &wall in walls {
        let (mut behind, mut within) = (Vec::new(), Vec::new());
        (-wall).clip(&polygon, &mut behind);
        wall.clip(&polygon, &mut within);
        parts.extend(Some(behind).filter(|part| part.len() >= 3));
        polygon = within;
    }
    parts
}
