//! A scene as the primitives that are drawn: triangles, segments and points, with a BVH for each.
//!
//! A mesh's segments are first its *lines*, which are always drawn, and then the polygons' *edges*,
//! which are found only when a line drawing needs them.
//!
//! What is built on first use is built with rayon. Ask for it before parallel work, not inside it.

mod cap;
pub(crate) mod cutaway;
pub(crate) mod edges;
mod field;
mod ghost;
pub(crate) mod interior;
pub(crate) mod normals;
pub(crate) mod positions;
pub(crate) mod precision;
pub(crate) mod primitives;
mod section;
pub(crate) mod space;
mod transparency;
mod triangulate;
mod update;
mod volume;

use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};

use glam::{DVec3, Vec3};

use self::cutaway::{Cutaway, ON_PLANE};
use self::edges::EdgeList;
use self::interior::{CutIndex, HiddenCells, Interior};
use self::normals::PackedNormal;
use self::positions::MeshPositions;
use self::primitives::{KeptPoints, Segment, SegmentKind, Stroke};
use self::space::Space;
use self::triangulate::Triangles;
use crate::checks::bodies::BodyFace;
use crate::fields::{FieldColoring, StatisticsCache};
use crate::geometry::bounds::Bounds;
use crate::geometry::bvh::Bvh;
use crate::geometry::fill::FillRule;
use crate::geometry::plane::Plane;
use crate::geometry::polygon::cyclic_pairs;
use crate::geometry::weld;
use crate::scene::Scene;
use crate::scene::bulk::Bulk;
use crate::scene::material::{Lighting, Material};

/// A clone shares everything large.
#[derive(Clone, Debug)]
pub(crate) struct Mesh {
    pub scene: Arc<Scene>,
    pub fill: FillRule,
    pub space: Space,
    /// Faces that are this close in mesh space coincide. A front is then seen rather than a back,
    /// and otherwise the lower-numbered.
    pub coincident: f64,
    /// The box about all that the scene draws, in the file's coordinates.
    pub bounds: Option<Bounds>,
    /// The scene without its far strays, if it has any.
    pub bulk: Option<Bulk>,
    pub positions: MeshPositions,
    pub cutaway: Cutaway,
    /// The field that colours the primitives in place of their materials.
    pub field: Option<Arc<FieldColoring>>,
    /// The cutaway's plane in mesh space, with a unit normal.
    pub section: Option<Plane>,
    /// It is `None` where the scene's faces are the triangles, which saves copying millions.
    triangulation: Option<Arc<Triangles>>,
    /// What the cutaway lays bare of a volume's cells.
    interior: Option<Arc<Interior>>,
    lines: Arc<[Segment]>,
    /// The indices of the scene's points that the cutaway leaves, or `None` for all.
    kept_points: Option<Arc<Vec<u32>>>,
    /// Whether a face that has no material may have a colour that is not opaque.
    has_translucent_colors: bool,
    primitive_caches: Arc<PrimitiveCaches>,
    scene_caches: Arc<SceneCaches>,
}

#[derive(Debug, Default)]
struct PrimitiveCaches {
    triangle_bvh: OnceLock<Bvh<3>>,
    decal_bvh: OnceLock<Bvh<3>>,
    stroke_bvhs: OnceLock<StrokeBvhs>,
    edges: OnceLock<EdgeList>,
    outline_edges: OnceLock<EdgeList>,
    edge_bvh: OnceLock<Bvh<2>>,
    cut_ghost: OnceLock<Arc<Mesh>>,
}

#[derive(Debug)]
pub(crate) struct StrokeBvhs {
    pub lines: Bvh<2>,
    pub points: Bvh<1>,
}

/// What depends on the scene alone, and so outlives a change of cutaway.
#[derive(Debug, Default)]
struct SceneCaches {
    vertex_normals: OnceLock<Vec<PackedNormal>>,
    corner_normals: OnceLock<Vec<PackedNormal>>,
    field_statistics: StatisticsCache,
    ghost: OnceLock<Arc<Mesh>>,
    body_faces: OnceLock<Vec<Option<BodyFace>>>,
    cut_index: Mutex<Option<Arc<CutIndex>>>,
    hidden_cells: Mutex<Option<Arc<HiddenCells>>>,
}

impl Mesh {
    /// Triangulates every face, by `fill` unless the face has a rule of its own.
    pub fn new(scene: Arc<Scene>, fill: FillRule) -> Self {
        let bounds = scene.drawn_bounds();
        let bulk = Bulk::of(&scene, bounds);
        let space = Space::about(bulk.map(|bulk| bulk.bounds).or(bounds), &scene.positions);
        let mut positions = MeshPositions::new(&scene.positions, space);
        let triangulation = match scene.faces.as_triangles() {
            Some(_) => None,
            None => Some(Arc::new(Triangles::of(&scene, fill, space, &mut positions))),
        };
        let mesh = Self {
            coincident: precision::coincident(&scene.positions, space),
            has_translucent_colors: scene.has_translucent_colors(),
            scene,
            fill,
            space,
            bounds,
            bulk,
            positions,
            cutaway: Cutaway::default(),
            field: None,
            section: None,
            triangulation,
            interior: None,
            lines: Arc::default(),
            kept_points: None,
            primitive_caches: Arc::default(),
            scene_caches: Arc::default(),
        };
        Self { lines: mesh.scene_segments().into(), ..mesh }
    }

    /// The box about all that the scene draws but its strays, in the file's coordinates.
    pub fn framed_bounds(&self) -> Option<Bounds> {
        self.bulk.map(|bulk| bulk.bounds).or(self.bounds)
    }

    pub fn position(&self, vertex: u32) -> DVec3 {
        self.positions.get(vertex).as_dvec3()
    }

    pub fn primitive_count(&self) -> usize {
        self.triangles().len() + self.lines.len() + self.points().len()
    }

    pub fn has_hidden_labels(&self) -> bool {
        self.field.as_ref().is_some_and(|field| !field.hidden_labels.is_empty())
    }

    /// Whether the section leaves a vertex.
    pub fn keeps(&self, vertex: u32) -> bool {
        self.section.is_none_or(|plane| plane.value(self.position(vertex)) <= ON_PLANE)
    }
}

/// Triangles.
impl Mesh {
    /// Each triangle's vertices, counter-clockwise from the front.
    pub fn triangles(&self) -> &[[u32; 3]] {
        match &self.triangulation {
            Some(triangles) => &triangles.vertices,
            None => self.scene.faces.corners().as_chunks().0,
        }
    }

    #[inline]
    pub fn triangle(&self, triangle: u32) -> [Vec3; 3] {
        self.positions.of(self.triangles()[triangle as usize])
    }

    /// For each vertex up to the last that a triangle uses, the first vertex at its position.
    pub fn welded_vertices(&self) -> Vec<u32> {
        weld::representatives_of_used(self.triangles().as_flattened(), |vertex| {
            self.position(vertex)
        })
    }

    /// A triangle's face, or `None` for a triangle of a section's cap or of a volume's interior.
    pub fn face_of(&self, triangle: u32) -> Option<usize> {
        match &self.triangulation {
            Some(triangles) => triangles.faces.get(triangle as usize).map(|&face| face as usize),
            None => Some(triangle as usize),
        }
    }

    /// A face's triangles. A face that the cutaway takes has none.
    pub fn triangles_of(&self, face: usize) -> Range<u32> {
        let first_from = |face: usize| match &self.triangulation {
            Some(triangles) => triangles.faces.partition_point(|&other| (other as usize) < face),
            None => face,
        };
        first_from(face) as u32..first_from(face + 1) as u32
    }

    /// Three corners of the triangle's face that span its plane, for interpolating attributes.
    /// They are the triangle's own unless it ends at a crossing or a cut.
    #[inline(always)]
    pub fn spanning_corners(&self, triangle: u32) -> Option<[u32; 3]> {
        match &self.triangulation {
            Some(triangles) => triangles.corners.get(triangle as usize).copied(),
            None => Some([0, 1, 2].map(|corner| 3 * triangle + corner)),
        }
    }

    fn material_of(&self, face: usize) -> Option<&Material> {
        self.scene.material(self.scene.face_styles.get(face))
    }

    pub fn has_outlined_faces(&self) -> bool {
        self.scene.materials.iter().any(is_outlined)
    }
}

fn is_outlined(material: &Material) -> bool {
    material.lighting == Lighting::Outline
}

/// Segments and points.
impl Mesh {
    /// The scene's lines, the edges of outlined faces, and the outline of a section.
    pub fn lines(&self) -> &[Segment] {
        &self.lines
    }

    /// The edges of the polygons, not of their triangulation.
    pub fn edges(&self) -> &EdgeList {
        self.primitive_caches.edges.get_or_init(|| self.find_edges(false))
    }

    pub fn edges_if_found(&self) -> Option<&EdgeList> {
        self.primitive_caches.edges.get()
    }

    /// The edges of the outlined faces, which are among the mesh's lines.
    pub fn outline_edges(&self) -> &EdgeList {
        self.primitive_caches.outline_edges.get_or_init(|| self.find_edges(true))
    }

    pub fn segment(&self, index: u32) -> Segment {
        match self.lines.get(index as usize) {
            Some(&line) => line,
            None => self.edges().segments[index as usize - self.lines.len()],
        }
    }

    /// The ends of what the section leaves of one of the mesh's segments.
    #[inline]
    pub fn segment_corners(&self, segment: Segment) -> [Vec3; 2] {
        let ends = segment.vertices.map(|end| self.positions.get(end));
        if self.section.is_none() || segment.kind == SegmentKind::SectionOutline {
            return ends;
        }
        self.clip_to_section(segment.vertices).map_or(ends, |ends| ends.map(DVec3::as_vec3))
    }

    pub fn points(&self) -> KeptPoints<'_> {
        KeptPoints { scene: &self.scene, indices: self.kept_points.as_deref().map(Vec::as_slice) }
    }

    #[inline]
    pub fn point_corners(&self, point: u32) -> [Vec3; 1] {
        [self.positions.get(self.points().vertex(point))]
    }

    /// A segment's ends, or a point's position twice.
    pub fn stroke_ends(&self, stroke: Stroke) -> [DVec3; 2] {
        match stroke {
            Stroke::Segment(index) => self.segment_corners(self.segment(index)).map(Vec3::as_dvec3),
            Stroke::Point(index) => [self.position(self.points().vertex(index)); 2],
        }
    }

    /// What the cutaway leaves of one face's edges.
    pub fn edges_of(&self, face: usize) -> impl Iterator<Item = [DVec3; 2]> {
        let is_shown = self.cutaway.shows(self.scene.face_styles.get(face));
        let vertices = if is_shown { self.scene.faces.vertices(face) } else { &[] };
        cyclic_pairs(vertices).filter_map(|ends| self.clip_to_section(ends))
    }

    fn clip_to_section(&self, vertices: [u32; 2]) -> Option<[DVec3; 2]> {
        self.clip_ends(vertices.map(|end| self.position(end)))
    }

    /// What the section leaves of a segment in mesh space.
    pub fn clip_ends(&self, ends: [DVec3; 2]) -> Option<[DVec3; 2]> {
        match self.section {
            Some(plane) => (-Plane { d: plane.d - ON_PLANE, ..plane }).clip_segment(ends),
            None => Some(ends),
        }
    }

    /// The scene's lines and the edges of outlined faces, less what the cutaway takes.
    fn scene_segments(&self) -> Vec<Segment> {
        let mut segments = Vec::new();
        for (line, &vertices) in (0..).zip(self.scene.lines.iter()) {
            let is_shown = self.cutaway.shows(self.scene.line_styles.get(line as usize));
            if is_shown && vertices.into_iter().any(|end| self.keeps(end)) {
                segments.push(Segment { vertices, kind: SegmentKind::Line(line) });
            }
        }
        if self.has_outlined_faces() {
            segments.extend(&self.outline_edges().segments);
        }
        segments
    }

    fn find_edges(&self, of_outlined_faces: bool) -> EdgeList {
        let is_chosen = |face: usize| {
            self.cutaway.shows(self.scene.face_styles.get(face))
                && (self.triangulation.is_none()
                    || !self.has_hidden_labels()
                    || !self.triangles_of(face).is_empty())
                && self.material_of(face).is_some_and(is_outlined) == of_outlined_faces
        };
        let kind = if of_outlined_faces { SegmentKind::OutlineEdge } else { SegmentKind::Edge };
        let mut edges = EdgeList::new(&self.scene, self.space, &is_chosen, kind);
        edges.segments.retain(|edge| edge.vertices.into_iter().any(|end| self.keeps(end)));
        if !of_outlined_faces {
            self.add_interior_edges(&mut edges);
        }
        edges
    }
}

/// What is built on first use.
impl Mesh {
    /// The BVH of the triangles.
    pub fn bvh(&self) -> &Bvh<3> {
        let triangles = self.triangles();
        let corners = |triangle: u32| self.positions.of(triangles[triangle as usize]);
        self.primitive_caches.triangle_bvh.get_or_init(|| Bvh::build(triangles.len(), corners))
    }

    pub fn bvh_if_built(&self) -> Option<&Bvh<3>> {
        self.primitive_caches.triangle_bvh.get()
    }

    /// Whether the triangles, lines and points all have their BVHs.
    pub fn has_bvhs(&self) -> bool {
        self.bvh_if_built().is_some() && self.stroke_bvhs_if_built().is_some()
    }

    pub fn stroke_bvhs(&self) -> &StrokeBvhs {
        self.primitive_caches.stroke_bvhs.get_or_init(|| StrokeBvhs {
            lines: self.segment_bvh(&self.lines),
            points: Bvh::of_points(self.points().len(), |point| self.point_corners(point)),
        })
    }

    pub fn stroke_bvhs_if_built(&self) -> Option<&StrokeBvhs> {
        self.primitive_caches.stroke_bvhs.get()
    }

    pub fn edge_bvh(&self) -> &Bvh<2> {
        let edges = self.edges();
        let build =
            || self.segment_bvh(&edges.segments).with_normals(|edge| edges.cone_normals(edge));
        self.primitive_caches.edge_bvh.get_or_init(build)
    }

    pub fn edge_bvh_if_built(&self) -> Option<&Bvh<2>> {
        self.primitive_caches.edge_bvh.get()
    }

    fn segment_bvh(&self, segments: &[Segment]) -> Bvh<2> {
        Bvh::build(segments.len(), |index| self.segment_corners(segments[index as usize]))
    }

    /// A normal for each vertex, smooth across every edge.
    pub fn vertex_normals(&self) -> &[PackedNormal] {
        self.scene_caches
            .vertex_normals
            .get_or_init(|| normals::by_vertex(&self.scene, &self.positions))
    }

    pub fn has_vertex_normals(&self) -> bool {
        self.scene_caches.vertex_normals.get().is_some()
    }

    /// A normal for each corner, smooth across every edge but a crease. There are none if the file
    /// gives every corner its own.
    pub fn corner_normals(&self) -> &[PackedNormal] {
        self.scene_caches.corner_normals.get_or_init(|| {
            if normals::are_all_given(&self.scene) {
                Vec::new()
            } else {
                normals::by_corner(&self.scene, &self.positions)
            }
        })
    }

    pub fn has_corner_normals(&self) -> bool {
        self.scene_caches.corner_normals.get().is_some()
    }
}

#[cfg(test)]
impl Mesh {
    pub fn of(scene: Scene) -> Self {
        Self::new(Arc::new(scene), FillRule::OddEven)
    }
}

#[cfg(test)]
mod tests {
    use glam::{DAffine3, dvec3};

    use super::*;

    #[test]
    fn triangles_and_faces_lead_to_each_other() {
        let mesh = Mesh::of(Scene::cube());
        assert_eq!(mesh.triangles_of(2), 4..6);
        assert_eq!([4, 5, 6].map(|triangle| mesh.face_of(triangle)), [Some(2), Some(2), Some(3)]);
    }

    #[test]
    fn survey_coordinates_keep_their_millimetres_in_single_and_double_precision() {
        for scale in [1.0, 1.1] {
            let mut scene = Scene::cube();
            scene.transform(DAffine3::from_scale(DVec3::splat(scale)));
            scene.transform(DAffine3::from_translation(dvec3(500_000.123, 4_649_776.456, 0.0)));
            let mesh = Mesh::of(scene);
            for (vertex, position) in (0..).zip(mesh.scene.positions.iter()) {
                assert!(mesh.space.to_file(mesh.position(vertex)).abs_diff_eq(position, 1e-6));
            }
        }
    }
}
