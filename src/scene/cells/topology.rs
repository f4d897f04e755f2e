//! Which nodes make each cell, and each of its faces.

use glam::DVec3;
use smallvec::SmallVec;

use super::lists::Lists;
use super::shape::Shape;
use crate::geometry::polygon::cyclic_pairs;

#[derive(Clone, Debug)]
pub(crate) enum Topology {
    Listed(CellList),
    Grid(Grid),
}

/// In a scene, every cell has the corners that its shape needs, and every index is in range.
#[derive(Clone, Debug, Default)]
pub(crate) struct CellList {
    pub shapes: Vec<Shape>,
    pub nodes: Lists,
    /// For each cell that is a polyhedron, the indices of its faces in `polygons`.
    pub faces: Lists,
    pub polygons: Lists,
}

/// The hexahedra between rows of nodes. The first axis runs fastest.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    /// The number of cells along each axis.
    pub size: [usize; 3],
    /// Whether each cell is left out. It is empty if none is.
    pub is_blank: Vec<bool>,
}

impl CellList {
    #[inline(always)]
    pub fn corners(&self, cell: usize) -> &[u32] {
        let nodes = self.nodes.get(cell);
        &nodes[..self.shapes[cell].corner_count(nodes.len())]
    }

    /// The outline of a cell that is one polygon, with no node twice in a row.
    pub fn outline(&self, cell: usize) -> SmallVec<[u32; 8]> {
        match (self.shapes[cell], self.corners(cell)) {
            (Shape::Pixel, &[a, b, c, d]) => distinct([a, b, d, c].into_iter()),
            (_, corners) => distinct(corners.iter().copied()),
        }
    }
}

impl Grid {
    #[inline]
    pub fn corners(&self, cell: usize) -> [u32; 8] {
        let [x, y, _] = self.size.map(|cells| cells as u32);
        let (row, layer) = (cell as u32 / x, cell as u32 / (x * y));
        let first = cell as u32 + row + layer * (x + 1);
        let (up, back) = (x + 1, (x + 1) * (y + 1));
        [0, 1, up, up + 1, back, back + 1, back + up, back + up + 1].map(|step| first + step)
    }
}

/// Solvers write a wedge as a hexahedron that repeats some nodes.
#[inline]
fn distinct(nodes: impl Iterator<Item = u32>) -> SmallVec<[u32; 8]> {
    let mut outline: SmallVec<[u32; 8]> = nodes.collect();
    outline.dedup();
    if outline.len() > 1 && outline.first() == outline.last() {
        outline.pop();
    }
    outline
}

impl Topology {
    pub fn len(&self) -> usize {
        match self {
            Self::Listed(list) => list.shapes.len(),
            Self::Grid(grid) => grid.size.iter().product(),
        }
    }

    #[inline]
    pub fn shape(&self, cell: usize) -> Shape {
        match self {
            Self::Listed(list) => list.shapes[cell],
            Self::Grid(grid) if grid.is_blank.get(cell) == Some(&true) => Shape::Empty,
            Self::Grid(_) => Shape::Voxel,
        }
    }

    /// Visits each corner of a cell at least once.
    #[inline(always)]
    pub fn for_each_corner(&self, cell: usize, mut visit: impl FnMut(u32)) {
        match self {
            Self::Listed(list) if list.shapes[cell] == Shape::Polyhedron => {
                for &face in list.faces.get(cell) {
                    list.polygons.get(face as usize).iter().for_each(|&node| visit(node));
                }
            }
            Self::Listed(list) => list.corners(cell).iter().for_each(|&node| visit(node)),
            Self::Grid(grid) => grid.corners(cell).into_iter().for_each(visit),
        }
    }

    #[inline(always)]
    pub fn any_corner(&self, cell: usize, test: impl Fn(u32) -> bool) -> bool {
        let mut is_found = false;
        self.for_each_corner(cell, |node| is_found |= test(node));
        is_found
    }

    /// Visits the number and the nodes of each face of a solid cell, but those that have collapsed.
    #[inline]
    pub fn for_each_face(&self, cell: usize, mut visit: impl FnMut(u32, &[u32])) {
        let mut offer = |face: u32, nodes: &[u32]| {
            if nodes.len() >= 3 && cyclic_pairs(nodes).all(|[from, to]| from != to) {
                return visit(face, nodes);
            }
            let outline = distinct(nodes.iter().copied());
            if outline.len() >= 3 {
                visit(face, &outline);
            }
        };
        let of_grid;
        let corners = match self {
            Self::Listed(list) if list.shapes[cell] == Shape::Polyhedron => {
                for (face, &polygon) in (0..).zip(list.faces.get(cell)) {
                    offer(face, list.polygons.get(polygon as usize));
                }
                return;
            }
            Self::Listed(list) => list.corners(cell),
            Self::Grid(grid) => {
                of_grid = grid.corners(cell);
                &of_grid
            }
        };
        let mut nodes = [0; 6];
        for (face, places) in (0..).zip(self.shape(cell).faces()) {
            for (node, &place) in nodes.iter_mut().zip(*places) {
                *node = corners[usize::from(place)];
            }
            offer(face, &nodes[..places.len()]);
        }
    }
}

/// The faces of one cell, wound outward. It keeps its buffers from cell to cell.
#[derive(Default)]
pub(crate) struct OutwardFaces {
    numbers: Vec<u32>,
    outlines: Lists,
    is_reversed: Vec<bool>,
}

impl OutwardFaces {
    /// Files hold mirrored cells, and polyhedra whose faces run either way, so the winding is
    /// settled by the sign of the cell's volume.
    pub fn set(&mut self, topology: &Topology, cell: usize, position: impl Fn(u32) -> DVec3) {
        self.numbers.clear();
        self.outlines.clear();
        topology.for_each_face(cell, |number, nodes| {
            self.numbers.push(number);
            self.outlines.push(nodes.iter().copied());
        });
        self.is_reversed.clear();
        self.is_reversed.resize(self.numbers.len(), false);
        if topology.shape(cell) == Shape::Polyhedron {
            self.wind_alike();
        }
        let Some(&first) = self.outlines.items().first() else { return };
        let origin = position(first);
        let mut volume = 0.0;
        for (outline, &is_reversed) in self.outlines.iter().zip(&self.is_reversed) {
            let corners: SmallVec<[DVec3; 8]> =
                outline.iter().map(|&node| position(node) - origin).collect();
            let centre = corners.iter().sum::<DVec3>() / corners.len() as f64;
            let cone: f64 = cyclic_pairs(&corners).map(|[a, b]| centre.dot(a.cross(b))).sum();
            volume += if is_reversed { -cone } else { cone };
        }
        if volume < 0.0 {
            self.is_reversed.iter_mut().for_each(|is_reversed| *is_reversed ^= true);
        }
    }

    /// Spreads the first face's winding across the edges that faces share.
    fn wind_alike(&mut self) {
        let key = |[from, to]: [u32; 2]| [from.min(to), from.max(to)];
        let mut uses = Vec::with_capacity(self.outlines.items().len());
        for (face, outline) in self.outlines.iter().enumerate() {
            uses.extend(cyclic_pairs(outline).map(|edge| (key(edge), face, edge[0])));
        }
        uses.sort_unstable();
        let mut is_reached = vec![false; self.numbers.len()];
        let mut stack = vec![0];
        while let Some(face) = stack.pop() {
            for edge in cyclic_pairs(self.outlines.get(face)) {
                is_reached[face] = true;
                let shared = &uses[uses.partition_point(|other| other.0 < key(edge))..];
                for &(other_edge, other, start) in shared.iter().take(2) {
                    if other_edge == key(edge) && !is_reached[other] {
                        is_reached[other] = true;
                        self.is_reversed[other] = self.is_reversed[face] ^ (start == edge[0]);
                        stack.push(other);
                    }
                }
            }
        }
    }

    /// The nodes of the face with this number.
    pub fn get(&self, number: u32) -> SmallVec<[u32; 8]> {
        let Ok(index) = self.numbers.binary_search(&number) else { return SmallVec::new() };
        let mut nodes = SmallVec::from_slice(self.outlines.get(index));
        if self.is_reversed[index] {
            nodes.reverse();
        }
        nodes
    }
}
