//! The mesh culled, clipped and projected, for the algorithms that work on polygons.
//!
//! *Screen space* is screen x, screen y and reversed_z. Planes stay planes in it, and the observer
//! looks straight down from infinite reversed_z in either projection. A *piece* is all or part of a
//! planar face there: a set of convex *polygons* on one *plane*.

mod depth_plane;
mod few;
mod project;
mod samples;
mod screen_polygon;

use foldhash::{HashMap, HashMapExt};
use glam::DVec2;

pub(crate) use self::depth_plane::{DepthPlane, nearest};
use self::few::Few;
pub(super) use self::project::{MARGIN, overlap_tolerance, project};
pub(super) use self::samples::{PixelRect, first_column_from, first_row_from, sample};
pub(crate) use self::screen_polygon::ScreenPolygon;
use super::buffer::VisibilityBuffer;
use super::job::{Job, Report, Step};
use crate::geometry::bounds::Bounds;
use crate::geometry::plane::Plane;
use crate::mesh::Mesh;
use crate::progress::Cancelled;

#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub plane: DepthPlane,
    pub bounds: Bounds,
    /// They do not overlap each other.
    pub polygons: Few<ScreenPolygon, 1>,
}

impl Piece {
    fn new(plane: DepthPlane, mut polygons: impl Iterator<Item = ScreenPolygon>) -> Option<Self> {
        let polygons = match (polygons.next()?, polygons.next()) {
            (only, None) => Few::Usual([only]),
            (first, Some(second)) => {
                Few::Other([first, second].into_iter().chain(polygons).collect())
            }
        };
        let bounds =
            polygons.iter().map(|screen_polygon| screen_polygon.bounds).reduce(Bounds::union)?;
        Some(Self { plane, bounds, polygons })
    }

    /// Leaves the piece with no polygons.
    pub(super) fn clear(&mut self) {
        self.polygons = Few::Other(Vec::new());
    }

    /// In square pixels.
    pub(super) fn area(&self) -> f64 {
        self.polygons.iter().map(ScreenPolygon::area).sum()
    }

    /// The parts behind a plane and before it.
    pub(super) fn split(&self, along: &DepthPlane) -> impl Iterator<Item = Self> {
        let part = |half_space: Plane| {
            Self::new(self.plane, self.polygons.iter().filter_map(|whole| whole.clip(half_space)))
        };
        [part(-along.equation), part(along.equation)].into_iter().flatten()
    }

    /// Whether the piece's box holds the sample of any pixel.
    pub(super) fn may_show(&self) -> bool {
        !PixelRect::within(self.bounds).is_empty()
    }

    /// Closed loops about the piece, without the edges that two of its polygons share.
    pub fn outline(&self) -> Vec<Vec<DVec2>> {
        let key = |point: DVec2| point.to_array().map(f64::to_bits);
        let edges = || self.polygons.iter().flat_map(ScreenPolygon::edges);
        let mut leaving: HashMap<_, Vec<DVec2>> = HashMap::new();
        for [from, to] in edges() {
            let returning = leaving.entry(key(to)).or_default();
            match returning.iter().position(|&end| key(end) == key(from)) {
                Some(twin) => drop(returning.swap_remove(twin)),
                None => leaving.entry(key(from)).or_default().push(to),
            }
        }
        let mut follow = |from: &DVec2| leaving.get_mut(&key(*from))?.pop();
        let loops = edges()
            .map(|[start, _]| Vec::from_iter(std::iter::successors(follow(&start), &mut follow)));
        loops.filter(|corners| !corners.is_empty()).collect()
    }

    /// The step that paints this piece as the `number`th of `total`.
    fn painting_step(&self, mesh: &Mesh, number: usize, total: usize) -> Step {
        let name = match mesh.face_of(self.plane.triangle) {
            Some(face) => format!("Face {}", face + 1),
            None => "The section's cut".to_owned(),
        };
        Step {
            caption: format!("{name} is painted: piece {number} of {total}."),
            current: self.outline().iter().flat_map(|corners| cyclic_pairs(corners)).collect(),
            earlier: Vec::new(),
        }
    }
}

/// Paints pieces over each other in an empty buffer, one in each step, with no depth test.
pub(super) fn paint_in_order(
    job: Job,
    pieces: &[&Piece],
    buffer: &mut VisibilityBuffer,
) -> Result<Report, Cancelled> {
    let (width, height) = (job.view.raster.width, job.view.raster.height);
    buffer.clear(width, height);
    let steps = job.steps_allowed(pieces.len());
    for (done, piece) in pieces[..steps].iter().enumerate() {
        job.progress.advance(0.9 + 0.1 * done as f32 / steps as f32)?;
        if piece.may_show() {
            let picture = PixelRect::whole(width, height);
            piece.polygons.iter().for_each(|screen_polygon| screen_polygon.paint(picture, buffer));
        }
    }
    let describe = || pieces[steps - 1].painting_step(job.mesh, steps, pieces.len());
    Ok(Report { steps, last_step: job.last_step(steps, describe), ..Report::default() })
}

/// The edges of a polygon, the closing one included.
pub(crate) fn cyclic_pairs<T: Copy>(corners: &[T]) -> impl Iterator<Item = [T; 2]> {
    let next = |index: usize| if index + 1 == corners.len() { 0 } else { index + 1 };
    (0..corners.len()).map(move |index| [corners[index], corners[next(index)]])
}
