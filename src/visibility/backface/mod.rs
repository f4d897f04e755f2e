//! The back-face test: draw the faces that are turned to the observer, with no depth test. Those
//! of one convex body never overlap.

pub(super) mod convexity;

use self::convexity::Convexity;
use super::buffer::VisibilityBuffer;
use super::job::{Cull, Job, Report};
use super::pieces::{self, Piece};
use crate::geometry::plane::Side;
use crate::progress::Cancelled;

const NOT_CONVEX: &str = "The back-face test is not exact: the scene is not one convex body.";

/// Draws the triangles. A step paints one piece.
pub(super) fn draw(job: Job, buffer: &mut VisibilityBuffer) -> Result<Report, Cancelled> {
    let pieces = pieces::project(job, &|_| true)?;
    let convexity = Convexity::of(job.mesh, job.progress)?;
    let outside = if convexity.is_inside_out { Side::Back } else { Side::Front };
    let (facing, turned_away): (Vec<&Piece>, _) =
        pieces.iter().partition(|piece| piece.plane.side == outside);

    // The far side shows only where the near one is taken away, by culling or by the near plane.
    let near_side_is_culled = job.cull != Cull::None && !job.cull.keeps(outside);
    let far_side_shows = near_side_is_culled || (convexity.is_convex && near_plane_cuts_in(job));
    let drawn = if far_side_shows { [turned_away, facing].concat() } else { facing };

    let painted = pieces::paint_in_order(job, &drawn, buffer)?;
    let counts = vec![
        ("faces drawn", drawn.len() as u64),
        ("faces turned away", (pieces.len() - drawn.len()) as u64),
    ];
    Ok(Report { counts, caveat: (!convexity.is_convex).then_some(NOT_CONVEX), ..painted })
}

fn near_plane_cuts_in(job: Job) -> bool {
    let [near, ..] = job.view.frustum(0.0);
    let mut corners = job.mesh.triangles().iter().flatten();
    corners.any(|&point| near.value(job.mesh.position(point)) < 0.0)
}
