//! A closed shell with two sides, and what it encloses.

use glam::DVec3;

use crate::geometry::bounds::Bounds;
use crate::geometry::fill::{FillRule, Triangulator};
use crate::geometry::polygon;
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

    /// Six times the signed volume of the pyramid between the face and `apex`.
    pub fn volume(self, scene: &Scene, apex: DVec3) -> f64 {
        self.triangles(scene).map(|[a, b, c]| (a - apex).dot((b - a).cross(c - a))).sum()
    }

    /// The normal as the shell is wound, twice as long as the face's area.
    fn normal(self, scene: &Scene) -> DVec3 {
        self.triangles(scene).map(|triangle| polygon::newell_normal(&triangle)).sum()
    }
}

pub(super) struct Solid {
    /// The shell's first face, which stands for it.
    pub first_face: u32,
    /// The signed volume, which is negative where the shell faces inward.
    pub volume: f64,
    pub bounds: Bounds,
    pub inside_out: bool,
    /// The first face of the outer shell of the body that this one bounds: its own, unless it is a
    /// cavity.
    pub body: u32,
    /// Whether it lies in the material of a larger body. This is known only where some shell faces
    /// inward.
    pub is_enclosed: bool,
}

impl Solid {
    pub fn new(scene: &Scene, members: &[ShellFace]) -> Option<Self> {
        let (first, mut bounds) = (members.first()?, Bounds::EMPTY);
        for member in members {
            bounds = bounds.union(Bounds::of(scene.face_positions(member.face as usize))?);
        }
        let apex = polygon::centroid(&first.triangles(scene).next()?[..2]);
        // The divergence theorem gives the volume as a sum of signed pyramids.
        let volume = members.iter().map(|member| member.volume(scene, apex)).sum::<f64>() / 6.0;
        // Two sheets back to back enclose nothing, and rounding must not give that a sign.
        let noise = 1e-12 * bounds.size().max_element().powi(3);
        let volume = if volume.abs() > noise { volume } else { 0.0 };
        let first_face = first.face;
        let (body, inside_out, is_enclosed) = (first_face, false, false);
        Some(Self { first_face, volume, bounds, inside_out, body, is_enclosed })
    }

    pub fn corrected_volume(&self) -> f64 {
        if self.inside_out { -self.volume } else { self.volume }
    }

    /// A point just within the shell, behind its largest face. A point on the shell would not do,
    /// since another solid may touch it there.
    pub fn inner_point(
        &self,
        scene: &Scene,
        members: &[ShellFace],
        triangulator: &mut Triangulator,
    ) -> Option<DVec3> {
        let by_length = |a: DVec3, b: DVec3| a.length_squared().total_cmp(&b.length_squared());
        let normals = members.iter().map(|member| (member.face, member.normal(scene)));
        let doubled_area: f64 = normals.clone().map(|(_, normal)| normal.length()).sum();
        let (face, normal) = normals.max_by(|a, b| by_length(a.1, b.1))?;
        let outline = Vec::from_iter(scene.face_positions(face as usize));
        let triangles = triangulator.polygon(&outline, FillRule::NonZero).corners(&outline);
        let largest = triangles
            .max_by(|a, b| by_length(polygon::newell_normal(a), polygon::newell_normal(b)))?;
        // The volume over the area measures the thickness, and its sign says which side is within.
        let depth = 0.01 * self.volume / doubled_area;
        Some(polygon::centroid(&largest) - normal.try_normalize()? * depth)
    }
}
