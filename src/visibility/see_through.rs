//! The triangles that the visibility buffer holds but the picture sees through: transparent ones,
//! and the backs of single-sided ones. The algorithms know nothing of materials.

use glam::Vec3;
use rayon::prelude::*;

use super::buffer::{NOTHING, VisibilityBuffer};
use super::job::{Cull, Job};
use super::view::View;
use crate::geometry::plane::Plane;
use crate::geometry::simd::{LANES, lanes_in};
use crate::mesh::Mesh;

/// Rounding lets a closed model show a few backs along its silhouette, seen at a smaller cosine
/// than this. They are drawn, so that such a model needs no BVH.
const GRAZING_COSINE: f64 = 2e-3;

#[derive(Clone, Copy)]
pub(crate) struct SeeThrough<'a> {
    mesh: &'a Mesh,
    view: &'a View,
    drops_backs: bool,
}

impl<'a> SeeThrough<'a> {
    pub fn new(mesh: &'a Mesh, view: &'a View, cull: Cull) -> Self {
        // Culling the fronts is a request to see the backs.
        Self { mesh, view, drops_backs: cull == Cull::None && mesh.has_single_sided_faces() }
    }

    /// Whether the picture may see through any triangle, once [`prepare`] has run.
    pub fn is_possible(self) -> bool {
        self.mesh.has_transparency() || (self.drops_backs && self.mesh.bvh_if_built().is_some())
    }

    pub fn includes(self, triangle: u32) -> bool {
        self.mesh.is_transparent(triangle) || self.is_dropped_back(triangle)
    }

    /// Whether a triangle is left out when it is seen from behind.
    pub fn drops_back_of(self, triangle: u32) -> bool {
        self.drops_backs && self.mesh.is_single_sided(triangle)
    }

    /// Those of the lanes whose triangle is single-sided, and is seen from behind.
    pub fn dropped_backs(self, triangles: &[u32; LANES], lanes: u64) -> u64 {
        if !self.drops_backs {
            return 0;
        }
        let (mut dropped, mut last, mut is_dropped) = (0, NOTHING, false);
        for lane in lanes_in(lanes) {
            if triangles[lane] != last {
                last = triangles[lane];
                is_dropped = self.is_dropped_back(last);
            }
            dropped |= u64::from(is_dropped) << lane;
        }
        dropped
    }

    fn is_dropped_back(self, triangle: u32) -> bool {
        if !self.drops_backs {
            return false;
        }
        let corners = self.mesh.triangle(triangle).map(Vec3::as_dvec3);
        let (normal, sight) =
            (Plane::through(corners).normal, self.view.view_direction(corners[0]));
        let along = normal.dot(sight);
        along > 0.0
            && along > GRAZING_COSINE * normal.length() * sight.length()
            && self.mesh.is_single_sided(triangle)
    }
}

/// Builds the BVH if some sample sees a back that must be looked behind. The stages that follow
/// run in parallel, and cannot build it themselves.
pub(crate) fn prepare(job: Job, buffer: &VisibilityBuffer) {
    /// A task of this many samples is worth handing to another thread.
    const TASK_SAMPLES: usize = 1 << 14;
    let see_through = SeeThrough::new(job.mesh, job.view, job.cull);
    if !see_through.drops_backs || job.mesh.bvh_if_built().is_some() {
        return;
    }
    let sees_a_back = |samples: &[u32]| {
        let mut runs = samples.chunk_by(|a, b| a == b);
        runs.any(|run| run[0] != NOTHING && see_through.is_dropped_back(run[0]))
    };
    if buffer.triangles.par_chunks(TASK_SAMPLES).any(sees_a_back) {
        job.mesh.bvh();
    }
}
