//! The checks of one polygon, by itself.

use glam::{DVec2, DVec3};

use super::finding::Defect;
use crate::geometry::weld;
use crate::geometry::{crossing, polygon};
use crate::scene::Precision;

/// Distances too small to mean anything, for one polygon.
struct Tolerance {
    /// The rounding error of the arithmetic. A vertex this near an edge touches it.
    rounding: f64,
    /// A polygon no wider than this is a line.
    width: f64,
    /// How far a vertex may stand off the plane, or inside a straight edge.
    deviation: f64,
}

impl Tolerance {
    /// A file rounds coordinates by their distance from the origin, but however far out a polygon
    /// lies, a defect that shows beside its own size is reported.
    fn new(size: f64, distance: f64, precision: Precision) -> Self {
        let rounding = 1e-12 * size + 16.0 * f64::EPSILON * distance;
        let (width, deviation) = match precision {
            Precision::Double => (0.0, 1e-9 * size),
            // Six decimals round by a fixed amount, however near the origin.
            Precision::Single => {
                ((1e-6 * distance).min(1e-4 * size), (1e-5 * distance.max(0.2)).min(1e-2 * size))
            }
        };
        Self { rounding, width: rounding + width, deviation: rounding + deviation }
    }
}

/// A valid convex polygon has no defects.
pub(super) fn defects(vertices: &[DVec3], precision: Precision) -> Vec<Defect> {
    let mut defects = Vec::from_iter(repeated(vertices));
    let (size, spanning) = widest_triangle(vertices);
    let distance = vertices.iter().map(|vertex| vertex.abs().max_element()).fold(0.0, f64::max);
    let tolerance = Tolerance::new(size, distance, precision);
    if spanning.length() <= tolerance.width * size {
        defects.insert(0, Defect::Degenerate);
        return defects;
    }
    if vertices.len() == 3 {
        return defects;
    }
    // The lobes of a bow-tie cancel in Newell's normal, and leave only noise.
    let whole = polygon::newell_normal(vertices);
    let normal = if whole.length() > 0.1 * spanning.length() {
        whole.normalize_or_zero()
    } else {
        spanning.normalize_or_zero() * spanning.dot(whole).signum()
    };
    let heights = vertices.iter().map(|&vertex| (vertex - vertices[0]).dot(normal));
    let thickness = heights.clone().fold(0.0, f64::max) - heights.fold(0.0, f64::min);
    let warped = thickness > tolerance.deviation;
    if warped {
        defects.insert(0, Defect::NonPlanar { corner: farthest_from_plane(vertices) });
    }
    defects.extend(ProjectedPolygon::new(vertices, normal, warped).defect(&tolerance));
    defects
}

fn repeated(vertices: &[DVec3]) -> Option<Defect> {
    /// Up to this many vertices, comparing every pair is quicker than hashing.
    const MAX_PAIRWISE: usize = 16;
    let corners = if vertices.len() <= MAX_PAIRWISE {
        (1..vertices.len()).find_map(|again| {
            let first = vertices[..again].iter().position(|&vertex| vertex == vertices[again])?;
            Some([first as u32, again as u32])
        })
    } else {
        let firsts = weld::representatives(vertices.len(), |vertex| vertices[vertex as usize])
            .into_iter()
            .zip(0..);
        firsts.map(<[u32; 2]>::from).find(|[first, again]| first != again)
    };
    corners.map(|corners| Defect::RepeatedVertex { corners })
}

fn index_of_greatest(vertices: &[DVec3], measure: impl Fn(DVec3) -> f64) -> usize {
    let measured = vertices.iter().map(|&vertex| measure(vertex)).enumerate();
    measured.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |greatest| greatest.0)
}

/// The long side and the normal of a triangle of vertices that is nearly as large as any.
fn widest_triangle(vertices: &[DVec3]) -> (f64, DVec3) {
    let farthest =
        |from: DVec3| vertices[index_of_greatest(vertices, |to| from.distance_squared(to))];
    let a = farthest(vertices[0]);
    let base = farthest(a) - a;
    let c = vertices[index_of_greatest(vertices, |c| base.cross(c - a).length_squared())];
    (base.length(), base.cross(c - a))
}

fn farthest_from_plane(vertices: &[DVec3]) -> u32 {
    let (normal, origin) = (polygon::plane(vertices).normal, polygon::vertex_in_plane(vertices));
    index_of_greatest(vertices, |vertex| normal.dot(vertex - origin).abs()) as u32
}

/// A polygon seen from its front, without its edges of no length.
struct ProjectedPolygon {
    vertices: Vec<DVec2>,
    /// The corner that each vertex stands for.
    corners: Vec<u32>,
}

impl ProjectedPolygon {
    fn new(vertices: &[DVec3], normal: DVec3, warped: bool) -> Self {
        // Dropping a coordinate is exact, but shows only a planar polygon as it is.
        let (origin, (u, v)) = if warped {
            (vertices[0], normal.any_orthonormal_pair())
        } else {
            let axis = normal.abs().max_position();
            (DVec3::ZERO, (DVec3::AXES[(axis + 1) % 3], DVec3::AXES[(axis + 2) % 3]))
        };
        let v = v * u.cross(v).dot(normal).signum();
        let flatten = |corner: usize| {
            let offset = vertices[corner % vertices.len()] - origin;
            DVec2::new(offset.dot(u), offset.dot(v))
        };
        let (vertices, corners) = (0..vertices.len())
            .filter(|&corner| flatten(corner) != flatten(corner + 1))
            .map(|corner| (flatten(corner), corner as u32))
            .unzip();
        Self { vertices, corners }
    }

    fn defect(&self, tolerance: &Tolerance) -> Option<Defect> {
        if let Some(edges) = crossing::intersecting_edges(&self.vertices, tolerance.rounding) {
            return Some(Defect::SelfIntersecting { edges: edges.map(|edge| self.corners[edge]) });
        }
        // In a finely sampled concavity no vertex stands clear of its neighbours' chord, so longer
        // and longer chords are tried.
        let n = self.vertices.len();
        let strides = std::iter::successors(Some(1), |stride| Some(stride * 2));
        strides.take_while(|stride| 2 * stride < n).find_map(|stride| {
            let mut reflex = (0..n).filter(|&vertex| {
                self.depth(vertex, stride) > tolerance.deviation && self.depth(vertex, 1) > 0.0
            });
            let corner = self.corners[reflex.next()?];
            Some(Defect::Concave { corner, others: reflex.count() as u32 })
        })
    }

    /// How far a vertex lies inside the chord between the vertices `stride` before and after it.
    fn depth(&self, vertex: usize, stride: usize) -> f64 {
        let n = self.vertices.len();
        let [before, after] = [vertex + n - stride, vertex + stride].map(|i| self.vertices[i % n]);
        (after - before).normalize_or_zero().perp_dot(self.vertices[vertex] - before)
    }
}
