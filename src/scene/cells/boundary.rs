//! The boundary of solid cells: the faces that no two of them share.
//!
//! Sorting all the faces would take more memory than the mesh. So each face's hash is first added,
//! by exclusive or, to a sum at its lowest node. The two uses of an inner face cancel, and only the
//! faces at the nodes that keep a sum are sorted. The order of the cells does not matter.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use glam::DVec3;
use rayon::prelude::*;

use super::lists::Lists;
use super::shape::Shape;
use super::topology::{CellList, Grid, OutwardFaces, Topology};
use crate::parallel;

pub(crate) const CELLS_PER_TASK: usize = 1 << 12;

/// A face, by its cell and its number in that cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct CellFace {
    pub cell: u32,
    pub face: u32,
}

/// This stands for the number of a face where the cell is itself a polygon.
const WHOLE_CELL: u32 = u32::MAX;

/// Each list is in ascending order.
#[derive(Debug, Default)]
pub(crate) struct Boundary {
    pub faces: Vec<CellFace>,
    /// The faces on which a flat cell lies, with that cell.
    pub covered: Vec<(CellFace, u32)>,
    /// The flat cells that lie between two solid ones.
    pub buried: Vec<u32>,
}

/// The finaliser of SplitMix64.
#[inline(always)]
fn node_hash(node: u32) -> u64 {
    let mixed = (u64::from(node) + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let mixed = (mixed ^ mixed >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    mixed ^ mixed >> 31
}

/// The low bit of a plain sum would cancel round any closed fan of faces, so the sum is mixed.
#[inline(always)]
fn mixed(sum: u64) -> u64 {
    let product = (sum ^ sum >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93);
    product ^ product >> 32
}

/// It is the same for the same nodes in any order.
#[inline(always)]
pub(crate) fn face_hash(nodes: &[u32]) -> u64 {
    mixed(nodes.iter().fold(0, |sum: u64, &node| sum.wrapping_add(node_hash(node))))
}

#[inline(always)]
fn lowest(nodes: &[u32]) -> usize {
    nodes.iter().copied().min().unwrap_or(0) as usize
}

/// Splits cells into tasks, and joins what each task finds in order.
pub(crate) fn gather<T: Send>(cells: usize, find: impl Fn(usize, &mut Vec<T>) + Sync) -> Vec<T> {
    parallel::gather(cells, CELLS_PER_TASK, find)
}

impl Boundary {
    /// The boundary of the cells that are not hidden. `is_hidden` may be empty.
    pub fn of(topology: &Topology, node_count: usize, is_hidden: &[bool]) -> Self {
        match topology {
            Topology::Listed(list) => Self::of_list(topology, list, node_count, is_hidden),
            Topology::Grid(grid) => Self { faces: of_grid(grid, is_hidden), ..Self::default() },
        }
    }

    fn of_list(
        topology: &Topology,
        list: &CellList,
        node_count: usize,
        is_hidden: &[bool],
    ) -> Self {
        let shape = |cell: usize| {
            if is_hidden.get(cell) == Some(&true) { Shape::Empty } else { list.shapes[cell] }
        };
        let sums = Vec::from_iter((0..node_count).map(|_| AtomicU64::new(0)));
        let add = |node: usize, hash: u64| _ = sums[node].fetch_xor(hash, Relaxed);
        let polygons = gather(topology.len(), |cell, polygons| match shape(cell) {
            Shape::Tetrahedron if add_tetrahedron(list.corners(cell), add) => {}
            Shape::Hexahedron if add_hexahedron(list.corners(cell), add) => {}
            shape if shape.is_polygon() => polygons.push(cell as u32),
            Shape::Empty => {}
            _ => topology.for_each_face(cell, |_, nodes| add(lowest(nodes), face_hash(nodes))),
        });
        let mut is_open = Vec::from_iter(sums.into_iter().map(|sum| sum.into_inner() != 0));
        let mut flat = Vec::with_capacity(polygons.len());
        for cell in polygons {
            let outline = list.outline(cell as usize);
            if outline.len() >= 3 {
                is_open[lowest(&outline)] = true;
                flat.push((face_hash(&outline), CellFace { cell, face: WHOLE_CELL }));
            }
        }
        let mut uses = gather(topology.len(), |cell, uses| {
            if shape(cell).is_solid() && topology.any_corner(cell, |node| is_open[node as usize]) {
                topology.for_each_face(cell, |face, nodes| {
                    if is_open[lowest(nodes)] {
                        uses.push((face_hash(nodes), CellFace { cell: cell as u32, face }));
                    }
                });
            }
        });
        uses.extend(flat);
        uses.par_sort_unstable_by_key(|&(hash, _)| hash);
        Self::of_sorted(&uses)
    }

    fn of_sorted(uses: &[(u64, CellFace)]) -> Self {
        let mut boundary = Self::default();
        for same in uses.chunk_by(|a, b| a.0 == b.0) {
            let all = same.iter().map(|&(_, face)| face);
            let solid = all.clone().filter(|face| face.face != WHOLE_CELL);
            let flat = all.filter(|face| face.face == WHOLE_CELL).map(|face| face.cell);
            match solid.clone().min() {
                Some(face) if solid.count() % 2 == 1 => {
                    boundary.faces.push(face);
                    boundary.covered.extend(flat.map(|cell| (face, cell)));
                }
                Some(_) => boundary.buried.extend(flat),
                None => {}
            }
        }
        boundary.faces.sort_unstable();
        boundary.covered.sort_unstable();
        boundary.buried.sort_unstable();
        boundary
    }
}

/// Three faces of a tetrahedron have the same lowest node, which halves the atomic operations.
/// Returns false, having added nothing, if the cell repeats a node.
#[inline(always)]
fn add_tetrahedron(corners: &[u32], add: impl Fn(usize, u64)) -> bool {
    let &[a, b, c, d] = corners else { return false };
    let order = |x: u32, y: u32| (x.min(y), x.max(y));
    let ((a, b), (c, d)) = (order(a, b), order(c, d));
    let ((a, c), (b, d)) = (order(a, c), order(b, d));
    let (b, c) = order(b, c);
    if a == b || b == c || c == d {
        return false;
    }
    let hashes = [node_hash(a), node_hash(b), node_hash(c), node_hash(d)];
    let all = hashes.iter().fold(0, |sum: u64, &hash| sum.wrapping_add(hash));
    let without = |corner: usize| mixed(all.wrapping_sub(hashes[corner]));
    add(a as usize, without(1) ^ without(2) ^ without(3));
    add(b as usize, without(0));
    true
}

/// The same for a hexahedron, whose nodes are hashed once and not once for each face.
#[inline(always)]
fn add_hexahedron(corners: &[u32], add: impl Fn(usize, u64)) -> bool {
    let Ok(nodes) = <[u32; 8]>::try_from(corners) else { return false };
    if (1..8).fold(false, |repeats, at| repeats | nodes[..at].contains(&nodes[at])) {
        return false;
    }
    let (hashes, first) = (nodes.map(node_hash), lowest(&nodes));
    let mut at_first = 0;
    for face in Shape::Hexahedron.faces() {
        let places = [0, 1, 2, 3].map(|corner| usize::from(face[corner]));
        let node = lowest(&places.map(|place| nodes[place]));
        let hash = mixed(places.iter().fold(0, |sum: u64, &place| sum.wrapping_add(hashes[place])));
        if node == first { at_first ^= hash } else { add(node, hash) }
    }
    add(first, at_first);
    true
}

fn of_grid(grid: &Grid, is_hidden: &[bool]) -> Vec<CellFace> {
    let size @ [x, y, z] = grid.size;
    let is_absent =
        |cell: usize| grid.is_blank.get(cell) == Some(&true) || is_hidden.get(cell) == Some(&true);
    let is_full = grid.is_blank.is_empty() && is_hidden.is_empty();
    gather(y * z, |row, faces| {
        let (j, k) = (row % y, row / y);
        // Of a row through a full grid, only the two ends have outer faces.
        let is_inner = is_full && j > 0 && j + 1 < y && k > 0 && k + 1 < z;
        for i in (0..x).step_by(if is_inner { (x - 1).max(1) } else { 1 }) {
            let cell = row * x + i;
            if is_absent(cell) {
                continue;
            }
            for (axis, (place, stride)) in [(i, 1), (j, x), (k, x * y)].into_iter().enumerate() {
                let mut add = |side: usize| {
                    faces.push(CellFace { cell: cell as u32, face: (2 * axis + side) as u32 })
                };
                if place == 0 || is_absent(cell - stride) {
                    add(0);
                }
                if place + 1 == size[axis] || is_absent(cell + stride) {
                    add(1);
                }
            }
        }
    })
}

/// The nodes of each of these faces, wound outward. A face that has collapsed has none.
pub(crate) fn outlines(
    topology: &Topology,
    faces: &[CellFace],
    position: impl Fn(u32) -> DVec3 + Sync,
) -> Lists {
    let parts = parallel::map_chunks(faces.len(), CELLS_PER_TASK, &|chunk| {
        let (mut outward, mut outlines) = (OutwardFaces::default(), Lists::default());
        for of_cell in faces[chunk].chunk_by(|a, b| a.cell == b.cell) {
            outward.set(topology, of_cell[0].cell as usize, &position);
            of_cell.iter().for_each(|face| outlines.push(outward.get(face.face)));
        }
        outlines
    });
    let mut all = Lists::default();
    for part in &parts {
        all.append(part);
    }
    all
}
