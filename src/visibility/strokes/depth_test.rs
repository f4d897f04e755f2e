//! Whether a triangle hides a stroke.
//!
//! A stroke is wider than its own line, so at most of its pixels the two depths are not taken at
//! the same place. The test therefore asks whether the stroke's point is behind the triangle's
//! plane. Unlike a comparison of depths, that needs no slope-scaled depth bias.

use glam::{DVec3, Vec3};

use crate::geometry::plane::Plane;
use crate::geometry::ray::Ray;
use crate::geometry::trace::Tracer;
use crate::mesh::Mesh;
use crate::mesh::primitives::{SegmentKind, Stroke};
use crate::visibility::buffer::NOTHING;
use crate::visibility::job::Job;
use crate::visibility::see_through::SeeThrough;

/// A point this many pixels from a plane counts as on it, which keeps strokes whole where the
/// surface under them bends.
const PIXEL_TOLERANCE: f64 = 0.4;

/// How far behind a face, in mesh space, a stroke still counts as lying on it.
pub(crate) fn depth_bias(mesh: &Mesh, stroke: Stroke) -> f64 {
    /// A curve may dip this far under the facets of the surface that it lies on.
    const LINE_DEPTH_BIAS: f64 = 2e-3;
    match stroke {
        Stroke::Segment(index)
            if mesh
                .lines()
                .get(index as usize)
                .is_some_and(|segment| matches!(segment.kind, SegmentKind::Line(_))) =>
        {
            LINE_DEPTH_BIAS
        }
        Stroke::Segment(_) | Stroke::Point(_) => 0.0,
    }
}

/// Where a point of a stroke is, relative to a triangle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    InFront,
    On,
    Behind,
}

/// It is cheap to clone, so each thread takes its own.
#[derive(Clone)]
pub(crate) struct DepthTest<'a> {
    job: Job<'a>,
    see_through: SeeThrough<'a>,
    /// The tracer finds what is behind the faces that are seen through, if there are any.
    tracer: Option<Tracer<'a>>,
    /// The last triangle tested, which the next pixel mostly sees too.
    triangle: u32,
    /// That triangle's plane, with a unit normal that faces the observer.
    plane: Plane,
}

impl<'a> DepthTest<'a> {
    pub fn new(job: Job<'a>) -> Self {
        let see_through = SeeThrough::new(job.mesh, job.view, job.cull);
        let tracer =
            see_through.is_possible().then(|| Tracer::new(job.mesh.bvh(), job.mesh.coincident));
        Self { job, see_through, tracer, triangle: NOTHING, plane: Plane::default() }
    }

    fn plane_of(&mut self, triangle: u32) -> Plane {
        if self.triangle != triangle {
            let corners = self.job.mesh.triangle(triangle).map(Vec3::as_dvec3);
            let normal = Plane::through(corners).unit_normal();
            let toward_observer = -normal.dot(self.job.view.view_direction(corners[0])).signum();
            (self.triangle, self.plane) =
                (triangle, Plane::new(normal * toward_observer, corners[0]));
        }
        self.plane
    }

    /// Whether a ray reaches this eye depth before it meets the triangle. A stroke there is seen.
    pub fn reaches(&mut self, triangle: u32, ray: Ray, depth: f64) -> bool {
        self.plane_of(triangle).value(ray.at(depth)) > 0.0
    }

    /// Where `position` is relative to the triangle that `ray` sees. The ray passes beside it.
    pub fn relation(&mut self, triangle: u32, ray: Ray, position: DVec3, bias: f64) -> Relation {
        let view = self.job.view;
        let height = self.plane_of(triangle).value(position);
        if height.abs()
            <= bias + 2.0 * self.job.mesh.coincident + PIXEL_TOLERANCE * view.pixel_size(position)
        {
            Relation::On
        } else if height > 0.0 || self.reaches(triangle, ray, view.to_eye(position).z) {
            Relation::InFront
        } else {
            Relation::Behind
        }
    }

    /// Whether that triangle, or an opaque one seen through it, hides the position.
    pub fn hides(&mut self, triangle: u32, ray: Ray, position: DVec3, bias: f64) -> bool {
        let (Job { view, cull, .. }, see_through) = (self.job, self.see_through);
        if self.relation(triangle, ray, position, bias) != Relation::Behind {
            return false;
        }
        match &mut self.tracer {
            Some(tracer) if see_through.includes(triangle) => {
                let is_opaque = |other, side| cull.keeps(side) && !see_through.includes(other);
                tracer.nearest(ray, view.near, is_opaque).is_some_and(|hit| {
                    self.relation(hit.triangle, ray, position, bias) == Relation::Behind
                })
            }
            _ => true,
        }
    }
}
