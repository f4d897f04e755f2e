//! The checks of one polygon, by itself.

use glam::{DVec2, DVec3};

use super::finding::{Fault, on_plane};
use crate::geometry::weld;
use crate::geometry::{crossing, polygon};
use crate::scene::Precision;

/// Distances too small to mean anything, for one polygon.
struct Tolerance {
    /// What arithmetic loses. A vertex this near an edge touches it.
    rounding: f64,
    /// A polygon no wider than this is a line.
    width: f64,
    /// How far a vertex may stand off the plane, or inside a straight edge.
    slack: f64,
}

impl Tolerance {
    /// A file rounds coordinates by their distance from the origin, but however far out a polygon
    /// lies, a fault that shows beside its own size is reported.
    fn new(size: f64, distance: f64, precision: Precision) -> Self {
        let rounding = 1e-12 * size + 16.0 * f64::EPSILON * distance;
        let (width, slack) = match precision {
            Precision::Double => (0.0, 1e-9 * size),
            // Six decimals round by a fixed amount, however near the origin.
            Precision::Single => {
                ((1e-6 * distance).min(1e-4 * size), (1e-5 * distance.max(0.2)).min(1e-2 * size))
            }
        };
        Self { rounding, width: rounding + width, slack: rounding + slack }
    }
}

/// Empty for a valid convex polygon.
pub(super) fn faults(vertices: &[DVec3], precision: Precision) -> Vec<Fault> {
    let mut faults = Vec::from_iter(repeated(vertices));
    let (size, spanning) = widest_triangle(vertices);
    let distance = vertices.iter().map(|vertex| vertex.abs().max_element()).fold(0.0, f64::max);
    let tolerance = Tolerance::new(size, distance, precision);
    if spanning.length() <= tolerance.width * size {
        faults.insert(0, Fault::Degenerate);
        return faults;
    }
    if vertices.len() == 3 {
        return faults;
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
    let warped = thickness > tolerance.slack;
    if warped {
        faults.insert(0, Fault::NonPlanar { corner: farthest_from_plane(vertices) });
    }
    faults.extend(Flat::new(vertices, normal, warped).fault(&tolerance));
    faults
}

fn repeated(vertices: &[DVec3]) -> Option<Fault> {
    /// Up to this many vertices, comparing every pair is quicker than hashing.
    const FEW: usize = 16;
    let corners = if vertices.len() <= FEW {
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
    corners.map(|corners| Fault::RepeatedVertex { corners })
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
    let (normal, origin) = (polygon::plane(vertices).normal, on_plane(vertices));
    index_of_greatest(vertices, |vertex| normal.dot(vertex - origin).abs()) as u32
}

/// A polygon seen from its front, without its edges of no length.
struct Flat {
    points: Vec<DVec2>,
    /// The corner that each point stands for.
    corners: Vec<u32>,
}

impl Flat {
    fn new(vertices: &[DVec3], normal: DVec3, warped: bool) -> Self {
        // Dropping a coordinate is exact, but shows only a planar outline as it is.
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
        let (points, corners) = (0..vertices.len())
            .filter(|&corner| flatten(corner) != flatten(corner + 1))
            .map(|corner| (flatten(corner), corner as u32))
            .unzip();
        Self { points, corners }
    }

    fn fault(&self, tolerance: &Tolerance) -> Option<Fault> {
        if let Some(edges) = crossing::intersecting_edges(&self.points, tolerance.rounding) {
            return Some(Fault::SelfIntersecting { edges: edges.map(|edge| self.corners[edge]) });
        }
        // In a finely sampled hollow no vertex stands clear of its neighbours' chord, so longer
        // and longer chords are tried.
        let n = self.points.len();
        let strides = std::iter::successors(Some(1), |stride| Some(stride * 2));
        strides.take_while(|stride| 2 * stride < n).find_map(|stride| {
            let mut reflex = (0..n).filter(|&point| {
                self.depth(point, stride) > tolerance.slack && self.depth(point, 1) > 0.0
            });
            let corner = self.corners[reflex.next()?];
            Some(Fault::Concave { corner, others: reflex.count() as u32 })
        })
    }

    /// How far a point lies inside the chord between the points `stride` before and after it.
    fn depth(&self, point: usize, stride: usize) -> f64 {
        let n = self.points.len();
        let [before, after] = [point + n - stride, point + stride].map(|i| self.points[i % n]);
        (after - before).normalize_or_zero().perp_dot(self.points[point] - before)
    }
}
