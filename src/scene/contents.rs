//! The scene itself: its primitives, their attributes and styles, and the settings from its file.

use std::sync::Arc;

use glam::DVec3;

use super::animation::{PlacedRig, Pose};
use super::attributes::{Array, Attributes, COLOR, Domain, Key, Lookup, Value};
use super::cells::Cells;
use super::cells::block::Node;
use super::distance::DistanceField;
use super::faces::Faces;
use super::material::Material;
use super::parts::Parts;
use super::points::Points;
use super::positions::Positions;
use super::runs::Runs;
use super::shared::SharedVec;
use super::source_map::SourceMap;
use crate::camera::{Axis, Placement};
use crate::color::Rgba;
use crate::diagnostic::Diagnostic;
use crate::geometry::fill::FillRule;
use crate::geometry::weld;

/// Readers promise that every index is in range and every position finite.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scene {
    /// The file, as the user named it.
    pub name: String,
    /// The format, as `--format` spells it.
    pub format: &'static str,
    /// This program made the model from the file.
    pub converter: Option<String>,
    pub up: Axis,
    pub unit: Option<String>,
    pub precision: Precision,
    /// The limit that the scene was loaded under, which the cap of a section must keep too.
    pub max_crossings: Option<u64>,

    pub positions: Positions,
    /// How each run of vertices joins faces.
    pub connectivity: Runs<Connectivity>,
    pub faces: Faces,
    /// Straight segments between two vertices.
    pub lines: SharedVec<[u32; 2]>,
    pub points: Points,
    pub cells: Cells,
    pub attributes: Attributes,

    pub face_styles: Runs<Style>,
    pub line_styles: Runs<Style>,
    pub point_styles: Runs<Style>,
    pub cell_styles: Runs<Style>,
    pub materials: Vec<Material>,
    pub parts: Parts,
    pub source_map: SourceMap,

    /// A step of a series has this time, and so has a scene that includes one.
    pub time: Option<f64>,
    /// These are the times of all the steps, if the series was listed to find this one.
    pub times: Vec<f64>,
    /// Each rig has at least one clip.
    pub rigs: Vec<PlacedRig>,
    /// It is `None` in the default pose.
    pub pose: Option<Pose>,

    /// A scene that has been compared with an older one has this field.
    pub distance: Option<Arc<DistanceField>>,
    /// These primitives of the older scene are not all in this one.
    pub removed: Option<Arc<Self>>,

    pub camera: Placement,
    /// The direction from which a flat mesh is seen face on, where nothing else gives the angles.
    pub facing: Option<DVec3>,
    /// The field that colours the scene unless the user chooses.
    pub default_field: Option<String>,
    pub standard_labels: Option<StandardLabels>,
    pub views: Vec<SavedView>,
    pub parameters: Vec<Parameter>,
    pub warnings: Vec<Diagnostic>,
}

/// The labels of one field, as a format defines them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StandardLabels {
    pub field: &'static str,
    /// Each label has a name, and the sRGB colour that is usual for it.
    pub labels: &'static [(i64, &'static str, [u8; 3])],
}

/// What a run of faces, lines, points or cells has in common.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Style {
    pub material: Option<u32>,
    pub part: Option<u32>,
    /// This rule wins over `--fill`.
    pub fill: Option<FillRule>,
}

/// What makes two faces neighbours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Connectivity {
    /// Vertices at equal positions may be welded.
    #[default]
    ByPosition,
    /// The format says that only shared indices do.
    ByIndex,
}

/// How finely the file's coordinates were written, which sets the tolerances of checks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precision {
    /// The coordinates were typed or computed here, and count as exact.
    #[default]
    Double,
    /// The coordinates were rounded to f32 or to about six decimal digits.
    Single,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SavedView {
    pub name: String,
    pub placement: Placement,
}

/// A named number that a scene file's formulas use.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Parameter {
    pub name: String,
    pub value: f64,
}

impl Scene {
    /// The number of elements in a domain.
    pub fn count(&self, domain: Domain) -> usize {
        match domain {
            Domain::Vertex => self.positions.len(),
            Domain::Corner => self.faces.corners().len(),
            Domain::Face => self.faces.len(),
            Domain::Line => self.lines.len(),
            Domain::Cell => self.cells.count,
            Domain::Node => self.cells.node_count,
        }
    }

    /// Searches by name, so a loop should keep the result.
    pub fn attribute<T: Value>(&self, key: Key<T>) -> Lookup<'_, T> {
        self.attributes.lookup(key, &self.cells)
    }

    /// The positions of a face's vertices, in order.
    pub fn face_positions(&self, face: usize) -> impl Iterator<Item = DVec3> + Clone {
        self.faces.vertices(face).iter().map(|&vertex| self.positions.get(vertex))
    }

    /// For each vertex up to the last that a face uses, the first vertex at its position.
    pub fn welded_vertices(&self) -> Vec<u32> {
        weld::representatives_of_used(self.faces.corners(), |vertex| self.positions.get(vertex))
    }

    /// The point with these barycentric coordinates. It stays in the plane whatever their rounding.
    pub fn point_between(&self, vertices: [u32; 3], barycentric: DVec3) -> DVec3 {
        let [a, b, c] = vertices.map(|vertex| self.positions.get(vertex));
        a + ((b - a) * barycentric.y + (c - a) * barycentric.z)
    }

    pub fn node_position(&self, node: Node) -> DVec3 {
        match node {
            Node::Vertex(vertex) => self.positions.get(vertex),
            Node::OfLattice(node) => self.cells.node_position(node as usize).unwrap_or_default(),
        }
    }

    pub fn material(&self, style: Style) -> Option<&Material> {
        self.materials.get(style.material? as usize)
    }

    /// Whether some faces have no material, and some colours are not opaque.
    pub fn has_translucent_colors(&self) -> bool {
        let is_bare =
            |(start, style): (usize, Style)| start < self.faces.len() && style.material.is_none();
        let is_translucent = |colors: &Array<Rgba>| {
            (0..colors.len()).filter_map(|index| colors.get(index)).any(|color| color.a < u8::MAX)
        };
        let domains = [Domain::Vertex, Domain::Corner, Domain::Face, Domain::Cell];
        self.face_styles.iter().any(is_bare)
            && domains
                .into_iter()
                .filter_map(|domain| self.attributes.get(COLOR, domain))
                .any(is_translucent)
    }
}

#[cfg(test)]
impl Scene {
    /// Polygons that share no vertices.
    pub fn of_polygons<P: AsRef<[DVec3]>>(polygons: impl IntoIterator<Item = P>) -> Self {
        let mut scene = Self::default();
        for polygon in polygons {
            let first = scene.positions.len() as u32;
            scene.positions.extend(polygon.as_ref().iter().copied());
            scene.faces.push(&Vec::from_iter(first..scene.positions.len() as u32));
        }
        scene
    }

    /// The cube from −1 to 1, facing outward: +x, −x, +y, −y, +z, −z.
    pub fn cube() -> Self {
        let sign = |vertex: u32, bit: u32| if vertex & bit == 0 { -1.0 } else { 1.0 };
        let mut scene = Self {
            positions: (0..8).map(|v| DVec3::new(sign(v, 1), sign(v, 2), sign(v, 4))).collect(),
            ..Self::default()
        };
        for face in
            [[1, 3, 7, 5], [0, 4, 6, 2], [2, 6, 7, 3], [0, 1, 5, 4], [4, 5, 7, 6], [0, 2, 3, 1]]
        {
            scene.faces.push(&face);
        }
        scene
    }

    /// A closed unit sphere of triangles: an octahedron with each face quartered `depth` times.
    pub fn sphere(depth: u32) -> Self {
        let mut triangles: Vec<[DVec3; 3]> = (0..8)
            .map(|octant: u32| {
                let [x, y, z] = [0, 1, 2]
                    .map(|i| DVec3::AXES[i] * if octant >> i & 1 == 0 { 1.0 } else { -1.0 });
                if octant.count_ones().is_multiple_of(2) { [x, y, z] } else { [x, z, y] }
            })
            .collect();
        for _ in 0..depth {
            let quarter = |[a, b, c]: [DVec3; 3]| {
                let [ab, bc, ca] = [a + b, b + c, c + a].map(DVec3::normalize);
                [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]]
            };
            triangles = triangles.into_iter().flat_map(quarter).collect();
        }
        Self::of_polygons(triangles)
    }
}
