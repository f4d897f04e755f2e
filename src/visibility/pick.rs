//! Picking: the primitive that a ray or a pixel sees, told in the file's own coordinates.

use glam::{DVec2, DVec3};

use super::job::{Cull, Job};
use super::strokes::{self, DepthTest, Relation, StrokeStyle};
use super::view::View;
use crate::geometry::plane::{Plane, Side};
use crate::geometry::proximity;
use crate::geometry::ray::Ray;
use crate::geometry::trace::{Hit, Tracer};
use crate::mesh::Mesh;
use crate::mesh::interior::EdgePoint;
use crate::mesh::primitives::{SegmentKind, Stroke};
use crate::progress::Progress;
use crate::scene::cells::block::Node;

/// A ray hits a line or a point that it passes within this distance of, in mesh space.
const STROKE_RADIUS: f64 = 1e-3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pick {
    pub distance: f64,
    pub point: DVec3,
    pub element: Element,
    /// The cell that the element is or belongs to, in a file that has cells.
    pub cell: Option<usize>,
}

/// What was picked. Vertices are counted from 0, as in the scene.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Element {
    Face(FacePoint, Side),
    /// The cap that fills the cut of a section.
    Cap(Side),
    /// The inside of a volume, where a section or a hidden part lays it bare.
    Interior(NodeWeights, Side),
    Line {
        vertices: [u32; 2],
    },
    Point {
        vertex: u32,
    },
}

/// A point of a face, in barycentric coordinates of three of the face's vertices.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FacePoint {
    pub face: usize,
    pub vertices: [u32; 3],
    pub barycentric: DVec3,
}

/// A point in a cell, as a weighted mean of nodes. A node may be there more than once.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct NodeWeights {
    pub nodes: [Node; 6],
    pub weights: [f64; 6],
}

impl Pick {
    pub fn face(self) -> Option<FacePoint> {
        match self.element {
            Element::Face(on_face, _) => Some(on_face),
            Element::Cap(_)
            | Element::Interior(..)
            | Element::Line { .. }
            | Element::Point { .. } => None,
        }
    }

    pub fn side(self) -> Option<Side> {
        match self.element {
            Element::Face(_, side) | Element::Cap(side) | Element::Interior(_, side) => Some(side),
            Element::Line { .. } | Element::Point { .. } => None,
        }
    }
}

/// What is seen at a point of the screen. A stroke that lies on a face gives the face.
pub(crate) fn on_screen(mesh: &Mesh, view: &View, screen: DVec2, cull: Cull) -> Option<Pick> {
    let progress = &Progress::default();
    let job = Job::whole(mesh, view, cull, progress);
    let ray = view.ray(screen);
    let hit = nearest_triangle(mesh, ray, view.near, cull);
    let style = StrokeStyle::of_width(view.raster.stroke_scale().round() as usize);
    mesh.stroke_bvhs();
    let stroke = strokes::nearest_at(job, style, [screen.x as usize, screen.y as usize]);
    let is_in_front = |&stroke: &Stroke| {
        let position = ray.closest_approach(mesh.stroke_ends(stroke)).position;
        let bias = strokes::depth_bias(mesh, stroke);
        hit.is_none_or(|hit| {
            DepthTest::new(job).relation(hit.triangle, ray, position, bias) == Relation::InFront
        })
    };
    let on_stroke = stroke.filter(is_in_front).and_then(|stroke| on_stroke(mesh, ray, stroke));
    on_stroke.or(hit.map(|hit| on_triangle(mesh, ray, hit)))
}

/// The first hit along a ray in the file's coordinates. A stroke that lies on a face gives the
/// face.
pub(crate) fn along(mesh: &Mesh, ray: Ray, cull: Cull) -> Option<Pick> {
    let ray = Ray { origin: mesh.space.to_mesh(ray.origin), ..ray };
    let hit = nearest_triangle(mesh, ray, 0.0, cull);
    let is_in_front = |stroke: Stroke, position: DVec3, t: f64| {
        hit.is_none_or(|hit| {
            let plane = Plane::through(mesh.triangle(hit.triangle).map(|corner| corner.as_dvec3()));
            let height = plane.value(position).abs() / plane.normal.length();
            t < hit.t && height > STROKE_RADIUS + strokes::depth_bias(mesh, stroke)
        })
    };
    let bvhs = mesh.stroke_bvhs();
    let points =
        proximity::near_ray(&bvhs.points, |point| mesh.point_corners(point), ray, STROKE_RADIUS)
            .into_iter();
    let lines = proximity::near_ray(
        &bvhs.lines,
        |line| mesh.segment_corners(mesh.segment(line)),
        ray,
        STROKE_RADIUS,
    )
    .into_iter();
    let candidates = (points.map(|(index, near)| (Stroke::Point(index), near)))
        .chain(lines.map(|(index, near)| (Stroke::Segment(index), near)))
        .filter(|&(stroke, near)| near.t > 0.0 && is_in_front(stroke, near.position, near.t));
    let on_stroke = (candidates.filter_map(|(stroke, _)| on_stroke(mesh, ray, stroke)))
        .min_by(|a, b| a.distance.total_cmp(&b.distance));
    on_stroke.or(hit.map(|hit| on_triangle(mesh, ray, hit)))
}

/// The ray is in mesh space.
pub(crate) fn nearest_triangle(mesh: &Mesh, ray: Ray, t_min: f64, cull: Cull) -> Option<Hit> {
    Tracer::new(mesh.bvh(), mesh.coincident).nearest(ray, t_min, |_, side| cull.keeps(side))
}

/// The ray in the file's coordinates, with a unit direction.
fn in_file(mesh: &Mesh, ray: Ray) -> Ray {
    Ray { origin: mesh.space.to_file(ray.origin), direction: ray.direction.normalize() }
}

/// The BVH holds f32, so the answer is worked out again from the file's own vertices.
fn on_triangle(mesh: &Mesh, ray: Ray, hit: Hit) -> Pick {
    let file_ray = in_file(mesh, ray);
    let rounded = hit.t * ray.direction.length() / mesh.space.scale;
    let at = |distance, element, cell| Pick {
        distance,
        point: file_ray.at(distance) + 0.0,
        element,
        cell,
    };
    let meet = |corners| exact_hit(file_ray, corners).unwrap_or((rounded, hit.barycentric));
    if let Some((cell, edge_points)) = mesh.interior_triangle(hit.triangle) {
        let (distance, barycentric) = meet(edge_points.map(|EdgePoint { nodes, along }| {
            let [from, to] = nodes.map(|node| mesh.scene.node_position(node));
            from.lerp(to, along.into())
        }));
        let weight = |index: usize| {
            let along = f64::from(edge_points[index / 2].along);
            barycentric[index / 2] * [1.0 - along, along][index % 2]
        };
        let nodes = std::array::from_fn(|index| edge_points[index / 2].nodes[index % 2]);
        let weights = NodeWeights { nodes, weights: std::array::from_fn(weight) };
        return at(distance, Element::Interior(weights, hit.side), Some(cell));
    }
    let (Some(face), Some(corners)) =
        (mesh.face_of(hit.triangle), mesh.spanning_corners(hit.triangle))
    else {
        return at(rounded, Element::Cap(hit.side), None);
    };
    let vertices = corners.map(|corner| mesh.scene.faces.corners()[corner as usize]);
    let (distance, barycentric) = meet(vertices.map(|vertex| mesh.scene.positions.get(vertex)));
    let on_face = Element::Face(FacePoint { face, vertices, barycentric }, hit.side);
    at(distance, on_face, mesh.scene.cells.of_face(face))
}

/// The distance to a triangle's plane, and the barycentric coordinates there.
fn exact_hit(ray: Ray, corners @ [p1, p2, p3]: [DVec3; 3]) -> Option<(f64, DVec3)> {
    let normal = Plane::through(corners).normal;
    let distance = (p1 - ray.origin).dot(normal) / ray.direction.dot(normal);
    let offset = ray.origin - p1 + ray.direction * distance;
    let [c1, c2] = [offset.cross(p3 - p1), (p2 - p1).cross(offset)]
        .map(|area| area.dot(normal) / normal.length_squared());
    distance.is_finite().then(|| (distance, DVec3::new(1.0 - c1 - c2, c1, c2) + 0.0))
}

/// It is `None` for a segment that is not one of the file's lines.
fn on_stroke(mesh: &Mesh, ray: Ray, stroke: Stroke) -> Option<Pick> {
    let cells = &mesh.scene.cells;
    let (vertices, element, cell) = match stroke {
        Stroke::Point(index) => {
            let vertex = mesh.points().vertex(index);
            ([vertex; 2], Element::Point { vertex }, cells.of_vertex(vertex))
        }
        Stroke::Segment(index) => {
            let segment = mesh.segment(index);
            let SegmentKind::Line(line) = segment.kind else { return None };
            (
                segment.vertices,
                Element::Line { vertices: segment.vertices },
                cells.of_line(line as usize),
            )
        }
    };
    let near =
        in_file(mesh, ray).closest_approach(vertices.map(|end| mesh.scene.positions.get(end)));
    Some(Pick { distance: near.t, point: near.position + 0.0, element, cell })
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;
    use crate::geometry::polygon::tests::points;
    use crate::scene::Scene;
    use crate::visibility::tests::{Case, Setting};

    fn triangle() -> Scene {
        Scene::of_polygons([points([[0, 0, 0], [4, 0, 0], [0, 4, 0]])])
    }

    #[test]
    fn the_worked_ray_gives_a_distance_however_long_its_direction() {
        let mesh = Mesh::of(triangle());
        let ray = Ray { origin: dvec3(1.0, 2.0, 5.0), direction: dvec3(0.0, 0.0, -3.0) };
        let on_face =
            FacePoint { face: 0, vertices: [0, 1, 2], barycentric: dvec3(0.25, 0.25, 0.5) };
        let element = Element::Face(on_face, Side::Front);
        assert_eq!(
            along(&mesh, ray, Cull::None),
            Some(Pick { distance: 5.0, point: dvec3(1.0, 2.0, 0.0), element, cell: None })
        );
        assert_eq!(along(&mesh, ray, Cull::Front), None);
    }

    #[test]
    fn a_ray_and_a_pixel_pick_a_stroke_in_front_of_a_face_and_the_face_where_it_is_not() {
        let scene = triangle().with_line(points([[0, 1, 2], [4, 1, -2]])).with_points(points([
            [1, 2, 3],
            [0, 3, -1],
            [4, 4, 0],
        ]));
        let case = Case::new(scene, Setting::from_angles(270.0, 90.0).parallel());
        let cases = [
            (dvec3(1.0, 1.0, 1.0), Some(Element::Line { vertices: [3, 4] })),
            (dvec3(1.0, 2.0, 3.0), Some(Element::Point { vertex: 5 })),
            (dvec3(4.0, 4.0, 0.0), Some(Element::Point { vertex: 7 })),
            (dvec3(2.0, 1.0, 0.0), None),
            (dvec3(2.5, 1.0, 0.0), None),
        ];
        for (point, stroke) in cases {
            let ray = Ray { origin: point.with_z(9.0), direction: DVec3::NEG_Z };
            let screen = case.view.project(case.mesh.space.to_mesh(point)).truncate();
            let by_pixel = on_screen(&case.mesh, &case.view, screen, Cull::None);
            for pick in [along(&case.mesh, ray, Cull::None), by_pixel].map(Option::unwrap) {
                assert!(pick.point.abs_diff_eq(point, 1e-9), "{pick:?}");
                assert_eq!(pick.face().is_none().then_some(pick.element), stroke);
            }
        }
    }
}
