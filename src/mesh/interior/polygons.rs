//! The polygons of an interior, each with its cell, and their triangles.

use std::ops::Range;

use glam::{DVec3, Vec3};
use smallvec::SmallVec;

use crate::geometry::fill::{FillRule, Triangulator};
use crate::mesh::positions::MeshPositions;
use crate::scene::cells::block::Node;

/// A longer outline is drawn as a fan, which bounds the crossings that it may have.
const MAX_CONCAVE_CORNERS: usize = 256;

/// A place on the edge between two nodes, where their values are interpolated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct EdgePoint {
    pub nodes: [Node; 2],
    /// The fraction of the way from the first to the second.
    pub along: f32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Corner {
    pub edge_point: EdgePoint,
    pub position: Vec3,
}

/// Polygons that share no corners.
#[derive(Debug, Default)]
pub(super) struct Polygons {
    corners: Vec<Corner>,
    /// The corner after each polygon's last.
    ends: Vec<u32>,
    triangles: Vec<[u32; 3]>,
    /// The cell of each triangle.
    cells: Vec<u32>,
}

impl Polygons {
    /// Adds a polygon, unless it has collapsed. One that may be concave needs the triangulator.
    pub fn push(
        &mut self,
        corners: &[Corner],
        cell: usize,
        triangulator: Option<&mut Triangulator>,
    ) {
        let first = self.corners.len();
        for corner in corners {
            if self.corners[first..].last().is_none_or(|last| last.edge_point != corner.edge_point)
            {
                self.corners.push(*corner);
            }
        }
        if let [start, .., end] = &self.corners[first..]
            && start.edge_point == end.edge_point
        {
            self.corners.pop();
        }
        let size = self.corners.len() - first;
        if size < 3 {
            return self.corners.truncate(first);
        }
        let filled = match (triangulator, size) {
            (Some(triangulator), 4..=MAX_CONCAVE_CORNERS) => {
                let outline: SmallVec<[DVec3; 8]> =
                    self.corners[first..].iter().map(|corner| corner.position.as_dvec3()).collect();
                Some(triangulator.polygon(&outline, FillRule::NonZero))
            }
            _ => None,
        };
        let numbered = |triangle: [u32; 3]| triangle.map(|corner| first as u32 + corner);
        match filled {
            Some(filled) if filled.crossings.is_empty() => {
                self.triangles.extend(filled.triangles.iter().copied().map(numbered))
            }
            _ => self.triangles.extend((2..size as u32).map(|last| numbered([0, last - 1, last]))),
        }
        self.cells.resize(self.triangles.len(), cell as u32);
        self.ends.push(self.corners.len() as u32);
    }
}

/// The walls and then the cut, as vertices and triangles that follow a mesh's own.
#[derive(Debug, Default)]
pub(in crate::mesh) struct Interior {
    pub first_vertex: u32,
    pub first_triangle: u32,
    pub wall_triangles: usize,
    pub wall_polygons: usize,
    /// Where each vertex lies between the nodes.
    edge_points: Vec<EdgePoint>,
    /// The vertex after each polygon's last, counted from the interior's first.
    ends: Vec<u32>,
    cells: Vec<u32>,
}

impl Interior {
    /// Adds the polygons' vertices and triangles to those of a mesh.
    pub(super) fn new(
        walls: Polygons,
        cut: Vec<Polygons>,
        positions: &mut MeshPositions,
        triangles: &mut Vec<[u32; 3]>,
    ) -> Self {
        let mut interior = Self {
            first_vertex: positions.len() as u32,
            first_triangle: triangles.len() as u32,
            wall_triangles: walls.triangles.len(),
            wall_polygons: walls.ends.len(),
            ..Self::default()
        };
        let all = || std::iter::once(&walls).chain(&cut);
        let (corners, count) =
            (all().map(|part| part.corners.len()).sum(), all().map(|part| part.cells.len()).sum());
        positions.reserve(corners);
        interior.edge_points.reserve_exact(corners);
        interior.cells.reserve_exact(count);
        triangles.reserve_exact(count);
        for part in all() {
            let (vertex, own) = (positions.len() as u32, interior.edge_points.len() as u32);
            triangles.extend(
                part.triangles.iter().map(|triangle| triangle.map(|corner| vertex + corner)),
            );
            positions.extend(part.corners.iter().map(|corner| corner.position));
            interior.edge_points.extend(part.corners.iter().map(|corner| corner.edge_point));
            interior.ends.extend(part.ends.iter().map(|end| own + end));
            interior.cells.extend_from_slice(&part.cells);
        }
        interior
    }

    /// The cell of one of the mesh's triangles, if that is one of these.
    #[inline]
    pub fn cell_of(&self, triangle: u32) -> Option<usize> {
        self.cells
            .get(triangle.checked_sub(self.first_triangle)? as usize)
            .map(|&cell| cell as usize)
    }

    #[inline]
    pub fn edge_point(&self, vertex: u32) -> EdgePoint {
        self.edge_points[(vertex - self.first_vertex) as usize]
    }

    /// Each polygon's vertices, counted from the interior's first.
    pub fn polygons(&self) -> impl Iterator<Item = Range<u32>> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| start..end)
    }

    pub fn vertices(&self) -> Range<u32> {
        self.first_vertex..self.first_vertex + self.edge_points.len() as u32
    }
}
