//! A cut mesh's interior: making it, and reading its cells, corners and edges.

use std::sync::{Arc, Mutex, PoisonError};

use glam::DVec3;

use super::Mesh;
use super::edges::EdgeList;
use super::interior::{CutIndex, EdgePoint, HiddenCells, HiddenKey, Interior, VolumeView};
use super::primitives::SegmentKind;
use super::space::Space;
use crate::scene::Scene;
use crate::scene::cells::block::Block;
use crate::scene::positions::Positions;

/// Gives the value that was made last if it is still wanted, since a section mostly slides.
fn latest<T>(
    slot: &Mutex<Option<Arc<T>>>,
    is_wanted: impl FnOnce(&T) -> bool,
    make: impl FnOnce() -> T,
) -> Arc<T> {
    let held = || slot.lock().unwrap_or_else(PoisonError::into_inner);
    // The lock is not held over parallel work, in which this thread may take another job.
    let earlier = held().take();
    let value = earlier.filter(|value| is_wanted(value)).unwrap_or_else(|| Arc::new(make()));
    held().insert(value).clone()
}

impl Mesh {
    /// Adds what this mesh's cutaway lays bare of the whole one's cells.
    pub(super) fn add_interior(&mut self, whole: &Self, triangles: &mut Vec<[u32; 3]>) {
        let (scene, caches) = (&*whole.scene, &whole.scene_caches);
        if scene.cells.blocks.is_empty() {
            return;
        }
        let volume = VolumeView { scene, positions: &whole.positions, space: whole.space };
        let hiding = whole.field.as_ref().filter(|field| !field.hidden_labels.is_empty());
        let key = HiddenKey {
            parts: self.cutaway.hidden_parts.clone(),
            labels: hiding
                .map(|field| (field.name.clone(), field.component, field.hidden_labels.clone())),
        };
        let (labels, cutaway) = (whole.label_filter(), &self.cutaway);
        let shows = |block: &Block, cell: usize| {
            cutaway.shows(scene.cell_styles.get(block.first_cell + cell))
                && labels.shows_cell(block, cell)
        };
        let hidden_cells = latest(
            &caches.hidden_cells,
            |own| own.key == key,
            || HiddenCells::new(scene, key.clone(), shows),
        );
        let index = self.section.map(|plane| {
            latest(
                &caches.cut_index,
                |own| own.normal == plane.normal,
                || CutIndex::new(volume, plane.normal),
            )
        });
        let section = self.section.zip(index.as_deref());
        self.interior = Some(Arc::new(Interior::of(
            volume,
            &hidden_cells,
            section,
            &mut self.positions,
            triangles,
        )));
    }

    /// The cell of a triangle of the interior, and where its corners lie between the nodes.
    #[inline]
    pub fn interior_triangle(&self, triangle: u32) -> Option<(usize, [EdgePoint; 3])> {
        let interior = self.interior.as_deref()?;
        let cell = interior.cell_of(triangle)?;
        Some((cell, self.triangles()[triangle as usize].map(|vertex| interior.edge_point(vertex))))
    }

    /// The first triangle that lies in the section's plane. All the later ones do too.
    pub(super) fn first_cut_triangle(&self) -> u32 {
        let walls = self.interior.as_ref().map_or(0, |interior| interior.wall_triangles);
        self.triangles_of(self.scene.faces.len()).start + walls as u32
    }

    pub(super) fn add_interior_edges(&self, edges: &mut EdgeList) {
        let Some(interior) =
            self.interior.as_deref().filter(|interior| !interior.vertices().is_empty())
        else {
            return;
        };
        let positions = interior.vertices().map(|vertex| self.positions.get(vertex)).collect();
        let mut polygons = Scene {
            positions: Positions::from_offsets(DVec3::ZERO, positions),
            ..Scene::default()
        };
        let sizes = Vec::from_iter(interior.polygons().map(|vertices| vertices.len() as u32));
        polygons.faces.extend(&Vec::from_iter(0..interior.vertices().len() as u32), &sizes);
        let mut more = EdgeList::new(
            &polygons,
            Space { origin: DVec3::ZERO, scale: 1.0 },
            &|_| true,
            SegmentKind::Edge,
        );
        if let Some(plane) = self.section {
            // Rounding tilts a sliver of the cut, which would make a crease.
            more.set_planes_from(interior.wall_polygons, plane);
        }
        edges.append(more, interior.first_vertex);
    }
}
