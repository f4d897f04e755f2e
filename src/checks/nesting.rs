//! Which closed shells lie inside which. A shell that faces inward is a cavity if it is inside a
//! solid, and inside out if it is not.

use std::cmp::Ordering;

use glam::DVec3;

use crate::geometry::bounds::Bounds;
use crate::geometry::{crossing, polygon};
use crate::scene::Scene;

/// A face of a shell.
#[derive(Clone, Copy, Debug)]
pub(super) struct ShellFace {
    pub face: u32,
    /// Whether the face is wound against most faces of its shell.
    pub reversed: bool,
}

impl ShellFace {
    /// A fan of triangles, wound as the shell is. Where the face is concave, the triangles that
    /// stray outside it cancel.
    pub fn triangles(self, scene: &Scene) -> impl Iterator<Item = [DVec3; 3]> {
        let vertices = scene.faces.vertices(self.face as usize);
        vertices[1..].windows(2).map(move |edge| {
            let [b, c] = if self.reversed { [edge[1], edge[0]] } else { [edge[0], edge[1]] };
            [vertices[0], b, c].map(|vertex| scene.positions.get(vertex))
        })
    }
}

/// A closed shell with two sides.
pub(super) struct Solid<'a> {
    pub members: &'a [ShellFace],
    /// The signed volume, which is negative where the shell faces inward.
    pub volume: f64,
    pub inside_out: bool,
    bounds: Bounds,
    /// A position on the shell.
    sample: DVec3,
}

impl<'a> Solid<'a> {
    pub fn new(scene: &Scene, members: &'a [ShellFace]) -> Option<Self> {
        let triangles = || members.iter().flat_map(|member| member.triangles(scene));
        let bounds = Bounds::of(triangles().flatten())?;
        let sample = polygon::centroid(&triangles().next()?[..2]);
        // The divergence theorem gives the volume as a sum of signed tetrahedra.
        let tetrahedron = |[a, b, c]: [DVec3; 3]| (a - sample).dot((b - a).cross(c - a));
        let volume = triangles().map(tetrahedron).sum::<f64>() / 6.0;
        // Two sheets back to back enclose nothing, and rounding must not give that a sign.
        let noise = 1e-12 * bounds.size().max_element().powi(3);
        let volume = if volume.abs() > noise { volume } else { 0.0 };
        Some(Self { members, volume, inside_out: false, bounds, sample })
    }

    pub fn corrected_volume(&self) -> f64 {
        if self.inside_out { -self.volume } else { self.volume }
    }
}

pub(super) fn mark_inside_out(scene: &Scene, solids: &mut [Solid]) {
    if solids.iter().all(|solid| solid.volume >= 0.0) {
        return;
    }
    // The largest come first, so that a shell is judged after all that contain it.
    solids.sort_by(|a, b| b.volume.abs().total_cmp(&a.volume.abs()));
    let tree = KdTree::new(solids.iter().map(|solid| solid.sample).zip(0..).collect());
    let mut surroundings = vec![Surroundings::default(); solids.len()];
    for outer in 0..solids.len() {
        let Surroundings { depth, inside_out } = surroundings[outer];
        let solid = &mut solids[outer];
        // The cavities of a body that is inside out are inside out with it.
        solid.inside_out = if depth > 0 { inside_out } else { solid.volume < 0.0 };
        let (inside_out, layer) = (solid.inside_out, solid.corrected_volume().signum() as i32);
        for inner in contents(scene, solids, outer, &tree) {
            let depth = surroundings[inner].depth + layer;
            surroundings[inner] = Surroundings { depth, inside_out };
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Surroundings {
    /// The solids about a shell, less the cavities.
    depth: i32,
    /// Whether the nearest of them is inside out.
    inside_out: bool,
}

/// The smaller solids that lie within `outer`, by their winding number along an upward ray.
fn contents(scene: &Scene, solids: &[Solid], outer: usize, tree: &KdTree) -> Vec<usize> {
    let Solid { bounds, members, .. } = solids[outer];
    let mut candidates = Vec::new();
    tree.visit(bounds, &mut |_, inner| {
        if inner > outer && bounds.union(solids[inner].bounds) == bounds {
            candidates.push(inner);
        }
    });
    if candidates.is_empty() {
        return candidates;
    }
    let near = KdTree::new(candidates.iter().map(|&inner| solids[inner].sample).zip(0..).collect());
    let mut windings = vec![0; candidates.len()];
    for [a, b, c] in members.iter().flat_map(|member| member.triangles(scene)) {
        let beneath = Bounds { min: a.min(b).min(c).with_z(f64::MIN), max: a.max(b).max(c) };
        near.visit(beneath, &mut |point, index| {
            windings[index] += signed_crossing([a, b, c], point)
        });
    }
    let wound = candidates.into_iter().zip(windings);
    wound.filter_map(|(inner, winding)| (winding != 0).then_some(inner)).collect()
}

/// Gives 1 where a ray up from the point leaves through the triangle's front, −1 where it enters
/// there, and 0 where it misses. A ray through an edge passes just one of the edge's triangles.
fn signed_crossing([a, b, c]: [DVec3; 3], point: DVec3) -> i32 {
    let crossings = [[a, b], [b, c], [c, a]].map(|[from, to]| {
        let side = crossing::side(from.truncate(), to.truncate(), point.truncate());
        match (from.y <= point.y, to.y <= point.y, side) {
            (true, false, Ordering::Greater) => 1,
            (false, true, Ordering::Less) => -1,
            _ => 0,
        }
    });
    let winding: i32 = crossings.iter().sum();
    let above = (a - point).dot((b - a).cross(c - a)) * f64::from(winding) > 0.0;
    if above { winding } else { 0 }
}

/// An implicit k-d tree of numbered positions: the median splits the rest along x, y and z in turn.
struct KdTree(Vec<(DVec3, usize)>);

impl KdTree {
    fn new(mut items: Vec<(DVec3, usize)>) -> Self {
        fn build(items: &mut [(DVec3, usize)], axis: usize) {
            if items.len() > 1 {
                let (low, _, high) = items.select_nth_unstable_by(items.len() / 2, |a, b| {
                    a.0[axis].total_cmp(&b.0[axis])
                });
                build(low, (axis + 1) % 3);
                build(high, (axis + 1) % 3);
            }
        }
        build(&mut items, 0);
        Self(items)
    }

    fn visit(&self, within: Bounds, each: &mut impl FnMut(DVec3, usize)) {
        fn descend(
            items: &[(DVec3, usize)],
            axis: usize,
            within: Bounds,
            each: &mut impl FnMut(DVec3, usize),
        ) {
            let middle = items.len() / 2;
            let Some(&(point, number)) = items.get(middle) else { return };
            if point.cmpge(within.min).all() && point.cmple(within.max).all() {
                each(point, number);
            }
            if within.min[axis] <= point[axis] {
                descend(&items[..middle], (axis + 1) % 3, within, each);
            }
            if within.max[axis] >= point[axis] {
                descend(&items[middle + 1..], (axis + 1) % 3, within, each);
            }
        }
        descend(&self.0, 0, within, each);
    }
}
