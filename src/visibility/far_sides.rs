//! The far sides of opaque solids, which a drawing can leave out before it compares any faces.
//!
//! A closed shell qualifies if it is star-shaped: all of it faces away from its centre, and it
//! wraps that once. It cannot pass through itself then, so from outside a front covers each of its
//! backs.

use foldhash::{HashSet, HashSetExt};
use glam::{DVec3, Vec3};

use super::job::{Cull, Job};
use super::pieces::Piece;
use super::shell::SolidAngles;
use crate::geometry::plane::Side;
use crate::geometry::union_find::UnionFind;
use crate::progress::Cancelled;

pub(crate) struct FarSides {
    /// Whether each triangle belongs to such a solid.
    is_of_solid: Vec<bool>,
    /// The edges that only backs share.
    edges: HashSet<[[u32; 3]; 2]>,
}

impl FarSides {
    pub fn find(job: Job, is_opaque: &dyn Fn(u32) -> bool) -> Result<Self, Cancelled> {
        let Job { mesh, view, progress, .. } = job;
        let count = mesh.triangles().len();
        let mut found = Self { is_of_solid: vec![false; count], edges: HashSet::new() };
        if job.cull != Cull::None {
            return Ok(found);
        }
        let welded = mesh.welded_vertices();
        let vertices =
            |triangle: u32| mesh.triangles()[triangle as usize].map(|at| welded[at as usize]);
        let corners = |triangle: u32| mesh.triangle(triangle).map(Vec3::as_dvec3);
        let mut shells = UnionFind::new(welded.len());
        for [a, b, c] in (0..count as u32).map(vertices) {
            shells.union(a, b);
            shells.union(a, c);
        }
        let mut by_shell = Vec::from_iter(
            (0..count as u32).map(|triangle| (shells.find(vertices(triangle)[0]), triangle)),
        );
        by_shell.sort_unstable();
        let [near, ..] = view.frustum(0.0);
        let is_beyond_near =
            |&triangle: &u32| corners(triangle).iter().all(|&corner| near.value(corner) > 0.0);
        for shell in by_shell.chunk_by(|a, b| a.0 == b.0) {
            let shell = Vec::from_iter(shell.iter().map(|&(_, triangle)| triangle));
            let angles = SolidAngles::of(mesh, &shell, progress)?;
            let qualifies = angles.is_star_shaped()
                && !angles.is_inside_out()
                && shell.iter().all(is_beyond_near)
                && is_closed(shell.iter().copied().map(vertices))
                && shell.iter().copied().all(is_opaque);
            if qualifies {
                found.add_solid(job, &shell);
            }
        }
        Ok(found)
    }

    fn add_solid(&mut self, Job { mesh, view, .. }: Job, triangles: &[u32]) {
        let mut seen_edges = Vec::new();
        for &triangle in triangles {
            self.is_of_solid[triangle as usize] = true;
            let corners @ [a, b, c] = mesh.triangle(triangle).map(Vec3::as_dvec3);
            let edges = [[a, b], [b, c], [c, a]].map(key);
            if view.side_of(corners) == Side::Back {
                self.edges.extend(edges);
            } else {
                seen_edges.extend(edges);
            }
        }
        for edge in &seen_edges {
            self.edges.remove(edge);
        }
    }

    pub fn contains_piece(&self, piece: &Piece) -> bool {
        piece.plane.side == Side::Back && self.is_of_solid[piece.plane.triangle as usize]
    }

    /// The ends are in mesh space.
    pub fn contains_edge(&self, ends: [DVec3; 2]) -> bool {
        self.edges.contains(&key(ends))
    }
}

fn key(ends: [DVec3; 2]) -> [[u32; 3]; 2] {
    // Adding zero turns −0 into 0.
    let [a, b] = ends.map(|end| (end.as_vec3() + 0.0).to_array().map(f32::to_bits));
    [a.min(b), a.max(b)]
}

/// Whether each edge is run as often one way as the other.
fn is_closed(triangles: impl Iterator<Item = [u32; 3]>) -> bool {
    let (mut edges, mut reversed) = (Vec::new(), Vec::new());
    for [a, b, c] in triangles {
        edges.extend([[a, b], [b, c], [c, a]]);
        reversed.extend([[b, a], [c, b], [a, c]]);
    }
    edges.sort_unstable();
    reversed.sort_unstable();
    edges == reversed
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Scene;
    use crate::visibility::pieces;
    use crate::visibility::tests::{Case, Setting, scenes};

    #[test]
    fn only_a_closed_opaque_solid_that_is_seen_from_outside_has_a_far_side() {
        let left_out = |polygons: &[Vec<DVec3>], setting, is_opaque: bool| {
            let case = Case::new(Scene::of_polygons(polygons), setting);
            let far_sides = FarSides::find(case.job(), &|_| is_opaque).unwrap();
            pieces::project(case.job(), &|piece| far_sides.contains_piece(piece)).unwrap().len()
        };
        let (cube, outside) =
            (scenes::polygons_of(&Scene::cube()), Setting::from_angles(30.0, 25.0));
        let mut inside = outside;
        inside.placement.rho = Some(0.1);
        let inside_out = scenes::moved(cube.clone(), |corner| -corner);
        assert_eq!(left_out(&cube, outside, true), 3);
        assert_eq!(left_out(&cube, outside, false), 0);
        assert_eq!(left_out(&cube, inside, true), 0);
        assert_eq!(left_out(&cube[1..], outside, true), 0);
        assert_eq!(left_out(&inside_out, outside, true), 0);
    }
}
