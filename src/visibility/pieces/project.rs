//! From the mesh's triangles to pieces.

use std::ops::Range;

use glam::{DVec3, Vec3};

use smallvec::SmallVec;

use super::{DepthPlane, Piece, ScreenPolygon};
use crate::geometry::plane::{Plane, Side};
use crate::geometry::polygon;
use crate::mesh::precision::MIN_COINCIDENT;
use crate::parallel;
use crate::progress::Cancelled;
use crate::visibility::job::Job;
use crate::visibility::view::View;

/// How many pixels beyond the picture pieces are clipped, so that no stroke shows the cut.
pub(crate) const MARGIN: f64 = 2.0;

/// Outlines that overlap by no more pixels than this only touch. It is what
/// [`MIN_COINCIDENT`] comes to when the model fills the picture.
pub(crate) fn overlap_tolerance(view: &View) -> f64 {
    MIN_COINCIDENT * view.raster.height as f64
}

/// The pieces that are in view, not culled and `wanted`, in the order of their triangles: one for
/// each planar face, and one for each triangle of a warped face.
pub(crate) fn project(
    job: Job,
    wanted: &(dyn Fn(&Piece) -> bool + Sync),
) -> Result<Vec<Piece>, Cancelled> {
    const BATCH: usize = 1024;
    job.progress.advance(0.0)?;
    let projector = Projector { job, frustum: job.view.frustum(MARGIN) };
    let count = job.mesh.triangles().len();
    let batches = parallel::try_map(count.div_ceil(BATCH), &|batch| {
        job.progress.check()?;
        let mut pieces = Vec::new();
        let triangles = (batch * BATCH) as u32..count.min((batch + 1) * BATCH) as u32;
        for face in triangles.filter_map(|first| projector.face_starting_at(first)) {
            match projector.common_plane(face.clone()) {
                Some(plane) => pieces.extend(projector.piece(plane, face).filter(wanted)),
                None => pieces.extend(face.filter_map(|one| projector.lone(one)).filter(wanted)),
            }
        }
        Ok(pieces)
    })?;
    let mut pieces = Vec::with_capacity(batches.iter().map(Vec::len).sum());
    batches.into_iter().for_each(|batch| pieces.extend(batch));
    Ok(pieces)
}

struct Projector<'a> {
    job: Job<'a>,
    frustum: [Plane; 5],
}

impl Projector<'_> {
    fn corners(&self, triangle: u32) -> [DVec3; 3] {
        self.job.mesh.triangle(triangle).map(Vec3::as_dvec3)
    }

    /// The triangles of the face, if this is its first. One with no face stands alone.
    fn face_starting_at(&self, first: u32) -> Option<Range<u32>> {
        let mesh = self.job.mesh;
        let face = mesh.face_of(first);
        let belongs = |triangle: u32| face.is_some() && mesh.face_of(triangle) == face;
        let starts = !first.checked_sub(1).is_some_and(belongs);
        starts.then(|| {
            let others = (first + 1..mesh.triangles().len() as u32).take_while(|&t| belongs(t));
            first..first + 1 + others.count() as u32
        })
    }

    /// The plane that holds several triangles, if one does.
    fn common_plane(&self, triangles: Range<u32>) -> Option<Plane> {
        if triangles.len() < 2 {
            return None;
        }
        let (mut normal, mut centre) = (DVec3::ZERO, DVec3::ZERO);
        for corners in triangles.clone().map(|triangle| self.corners(triangle)) {
            normal += Plane::through(corners).normal;
            centre += polygon::centroid(&corners);
        }
        let plane = Plane::new(normal.try_normalize()?, centre / triangles.len() as f64);
        let mut corners = triangles.flat_map(|triangle| self.corners(triangle));
        // The tolerance is halved, so that two coincident faces stay coincident.
        corners
            .all(|corner| plane.value(corner).abs() <= self.job.mesh.coincident / 2.0)
            .then_some(plane)
    }

    fn lone(&self, triangle: u32) -> Option<Piece> {
        let corners = self.corners(triangle);
        let normal = Plane::through(corners).normal.try_normalize()?;
        self.piece(Plane::new(normal, corners[0]), triangle..triangle + 1)
    }

    fn piece(&self, plane: Plane, triangles: Range<u32>) -> Option<Piece> {
        let view = self.job.view;
        let onto_plane = |point: DVec3| point - plane.normal * plane.value(point);
        let view_direction = view.view_direction(onto_plane(self.corners(triangles.start)[0]));
        let side = Side::seen(plane.normal, view_direction);
        if side == Side::EdgeOn || !self.job.cull.keeps(side) {
            return None;
        }
        let mut polygons =
            triangles.filter_map(|triangle| self.screen_polygon(triangle, side)).peekable();
        let first = polygons.peek()?;
        let depth_plane = DepthPlane::new(self.job, plane, side, first.corners[0], first.triangle);
        Piece::new(depth_plane, polygons)
    }

    fn screen_polygon(&self, triangle: u32, side: Side) -> Option<ScreenPolygon> {
        let view = self.job.view;
        let [a, b, c] = self.corners(triangle);
        // A front runs counter-clockwise on the screen, and a polygon clockwise.
        let whole @ [a, b, c] = if side == Side::Front { [c, b, a] } else { [a, b, c] };
        let outside =
            |edge_plane: &Plane| whole.iter().filter(|&&at| edge_plane.value(at) < 0.0).count();
        let corners = match self.frustum.iter().map(outside).max() {
            Some(0) => SmallVec::from_buf([view.project(a), view.project(b), view.project(c)]),
            Some(3) => return None,
            _ => view.clip(&whole, MARGIN).into_iter().map(|at| view.project(at)).collect(),
        };
        ScreenPolygon::new(triangle, corners)
    }
}
