//! Cutting cells with a plane, and clipping walls to it.

use glam::{DVec3, Vec3};
use smallvec::SmallVec;

use super::hidden_cells::HiddenCells;
use super::index::CutIndex;
use super::polygons::{Corner, EdgePoint, Interior, Polygons};
use super::view::VolumeView;
use crate::geometry::fill::Triangulator;
use crate::geometry::plane::Plane;
use crate::geometry::polygon::cyclic_pairs;
use crate::mesh::cutaway::ON_PLANE;
use crate::mesh::positions::MeshPositions;
use crate::parallel;
use crate::scene::cells::block::{Block, Node};
use crate::scene::cells::shape::Shape;
use crate::sort;

const CELLS_PER_TASK: usize = 1 << 10;

/// A node with its position, and its height in front of the plane.
#[derive(Clone, Copy)]
struct PlacedNode {
    node: Node,
    position: Vec3,
    height: f64,
}

impl PlacedNode {
    /// A node on the plane counts as removed. A plane between two layers of cells then cuts the
    /// layer that stays, and shows its values.
    #[inline]
    fn is_kept(self) -> bool {
        self.height <= -ON_PLANE
    }

    #[inline]
    fn corner(self) -> Corner {
        Corner {
            edge_point: EdgePoint { nodes: [self.node; 2], along: 0.0 },
            position: self.position,
        }
    }

    /// Where the edge from this node, which is kept, meets the plane. Every cell finds the same
    /// place.
    #[inline]
    fn crossing(self, removed: Self) -> Corner {
        if removed.height <= ON_PLANE {
            return removed.corner();
        }
        let along = self.height / (self.height - removed.height);
        Corner {
            edge_point: EdgePoint { nodes: [self.node, removed.node], along: along as f32 },
            position: self.position.as_dvec3().lerp(removed.position.as_dvec3(), along).as_vec3(),
        }
    }
}

impl Interior {
    /// The interior that the hidden cells and the section leave. `positions` and `triangles` are
    /// those of the cut mesh so far.
    pub fn of(
        volume: VolumeView,
        hidden_cells: &HiddenCells,
        section: Option<(Plane, &CutIndex)>,
        positions: &mut MeshPositions,
        triangles: &mut Vec<[u32; 3]>,
    ) -> Self {
        let walls = walls(volume, hidden_cells, section.map(|(plane, _)| plane));
        let cut = section.map(|(plane, index)| cut(volume, hidden_cells, plane, index));
        Self::new(walls, cut.unwrap_or_default(), positions, triangles)
    }
}

fn walls(volume: VolumeView, hidden_cells: &HiddenCells, plane: Option<Plane>) -> Polygons {
    let (mut polygons, mut triangulator) = (Polygons::default(), Triangulator::default());
    let (mut nodes, mut corners) = (Vec::new(), Vec::new());
    let place = |&node: &Node| {
        let position = match node {
            Node::Vertex(vertex) => volume.positions.get(vertex),
            Node::OfLattice(_) => volume.space.to_mesh(volume.scene.node_position(node)).as_vec3(),
        };
        PlacedNode {
            node,
            position,
            height: plane.map_or(-1.0, |plane| plane.value(position.as_dvec3())),
        }
    };
    for (cell, outline) in &hidden_cells.walls {
        nodes.clear();
        nodes.extend(outline.iter().map(place));
        corners.clear();
        for [from, to] in cyclic_pairs(&nodes) {
            match (from.is_kept(), to.is_kept()) {
                (true, true) => corners.push(from.corner()),
                (true, false) => corners.extend([from.corner(), from.crossing(to)]),
                (false, true) => corners.push(to.crossing(from)),
                (false, false) => {}
            }
        }
        polygons.push(&corners, *cell, Some(&mut triangulator));
    }
    polygons
}

fn cut(
    volume: VolumeView,
    hidden_cells: &HiddenCells,
    plane: Plane,
    index: &CutIndex,
) -> Vec<Polygons> {
    let blocks = &volume.scene.cells.blocks;
    let of_block = |number: usize, found: &mut Vec<Polygons>| {
        let cells = index.cells_at(number, -plane.d - ON_PLANE);
        found.extend(parallel::map_chunks(cells.len(), CELLS_PER_TASK, &|chunk| {
            let (block, (polygons, triangulator)) = (&blocks[number], Default::default());
            let mut cutter = Cutter { volume, block, plane, polygons, triangulator };
            for &cell in &cells[chunk] {
                if !hidden_cells.hides(number, cell as usize) {
                    cutter.cut(cell as usize);
                }
            }
            cutter.polygons
        }));
    };
    parallel::gather(blocks.len(), 1, of_block)
}

struct Cutter<'a> {
    volume: VolumeView<'a>,
    block: &'a Block,
    plane: Plane,
    polygons: Polygons,
    triangulator: Triangulator,
}

/// An edge that the plane cuts, by its kept node and its removed one.
type CutEdge = [u32; 2];

impl Cutter<'_> {
    #[inline]
    fn place(&self, node: u32) -> PlacedNode {
        let position = self.volume.position(self.block, node);
        PlacedNode {
            node: self.block.node(node),
            position,
            height: self.plane.value(position.as_dvec3()),
        }
    }

    fn cut(&mut self, cell: usize) {
        let topology = &*self.block.topology;
        match topology.shape(cell) {
            Shape::Tetrahedron => {
                let (mut kept, mut removed) =
                    (SmallVec::<[PlacedNode; 4]>::new(), SmallVec::<[PlacedNode; 4]>::new());
                topology.for_each_corner(cell, |node| {
                    let placed = self.place(node);
                    if placed.is_kept() { kept.push(placed) } else { removed.push(placed) }
                });
                match (&kept[..], &removed[..]) {
                    (&[a], &[b, c, d]) => {
                        self.add(&mut [a.crossing(b), a.crossing(c), a.crossing(d)], cell, true)
                    }
                    (&[a, b, c], &[d]) => {
                        self.add(&mut [a.crossing(d), b.crossing(d), c.crossing(d)], cell, true)
                    }
                    (&[a, b], &[c, d]) => self.add(
                        &mut [a.crossing(c), a.crossing(d), b.crossing(d), b.crossing(c)],
                        cell,
                        true,
                    ),
                    _ => {}
                }
            }
            _ => {
                let is_box =
                    self.block.lattice.as_ref().is_some_and(|lattice| lattice.shifts.is_empty());
                let mut ends = SmallVec::<[CutEdge; 16]>::new();
                topology.for_each_face(cell, |_, nodes| self.cross_face(nodes, &mut ends));
                for_each_loop(&ends, |edges| {
                    let mut corners: SmallVec<[Corner; 8]> =
                        edges.iter().map(|&edge| self.crossing(edge)).collect();
                    self.add(&mut corners, cell, is_box);
                });
            }
        }
    }

    fn crossing(&self, [kept, removed]: CutEdge) -> Corner {
        self.place(kept).crossing(self.place(removed))
    }

    /// Adds the two ends of each segment along which the plane cuts a face.
    fn cross_face(&self, nodes: &[u32], ends: &mut SmallVec<[CutEdge; 16]>) {
        let sides: SmallVec<[(u32, bool); 8]> =
            nodes.iter().map(|&node| (node, self.place(node).is_kept())).collect();
        let [mut leaving, mut entering]: [SmallVec<[CutEdge; 2]>; 2] = Default::default();
        for [(from, from_is_kept), (to, to_is_kept)] in cyclic_pairs(&sides) {
            match (from_is_kept, to_is_kept) {
                (true, false) => leaving.push([from, to]),
                (false, true) => entering.push([to, from]),
                _ => {}
            }
        }
        if leaving.len() > 1 {
            // The segments across a concave face follow one another along one line.
            let at = |edge: &CutEdge| self.crossing(*edge).position;
            let (low, high) = leaving
                .iter()
                .chain(&entering)
                .map(at)
                .fold((Vec3::MAX, Vec3::MIN), |(low, high), at| (low.min(at), high.max(at)));
            let axis = (high - low).max_position();
            for edges in [&mut leaving, &mut entering] {
                sort::by(edges, |a, b| at(a)[axis].total_cmp(&at(b)[axis]));
            }
        }
        ends.extend(leaving.into_iter().zip(entering).flat_map(|(from, to)| [from, to]));
    }

    /// Adds a polygon, with its front toward what is removed.
    #[inline]
    fn add(&mut self, corners: &mut [Corner], cell: usize, is_convex: bool) {
        let Some(first) = corners.first().map(|corner| corner.position.as_dvec3()) else { return };
        let offset = |corner: &Corner| corner.position.as_dvec3() - first;
        let area: DVec3 =
            corners[1..].array_windows().map(|[a, b]| offset(a).cross(offset(b))).sum();
        if area.dot(self.plane.normal) < 0.0 {
            corners.reverse();
        }
        let triangulator = if is_convex { None } else { Some(&mut self.triangulator) };
        self.polygons.push(corners, self.block.first_cell + cell, triangulator);
    }
}

/// Joins segments, given as pairs of ends, into loops. The faces of a polyhedron may run either
/// way, so a segment has no direction.
fn for_each_loop(ends: &[CutEdge], mut visit: impl FnMut(&[CutEdge])) {
    let mut order: SmallVec<[u32; 16]> = (0..ends.len() as u32).collect();
    order.sort_unstable_by_key(|&end| ends[end as usize]);
    let mut partners: SmallVec<[Option<u32>; 16]> = smallvec::smallvec![None; ends.len()];
    for same in order.chunk_by(|&a, &b| ends[a as usize] == ends[b as usize]) {
        for &[a, b] in same.as_chunks().0 {
            (partners[a as usize], partners[b as usize]) = (Some(b), Some(a));
        }
    }
    let mut edges = SmallVec::<[CutEdge; 8]>::new();
    for start in 0..ends.len() {
        edges.clear();
        let mut end = start;
        while let Some(partner) = partners[end].take() {
            partners[partner as usize] = None;
            edges.push(ends[end]);
            // The two ends of a segment differ in their lowest bit.
            end = partner as usize ^ 1;
        }
        if !edges.is_empty() {
            visit(&edges);
        }
    }
}
