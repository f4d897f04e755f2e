//! All or part of a planar face in screen space, and painting such pieces in order.

use foldhash::{HashMap, HashMapExt};
use glam::DVec2;
use smallvec::SmallVec;

use super::depth_plane::DepthPlane;
use super::samples::PixelRect;
use super::screen_polygon::ScreenPolygon;
use crate::geometry::bounds::Bounds;
use crate::geometry::plane::Plane;
use crate::geometry::polygon::cyclic_pairs;
use crate::mesh::Mesh;
use crate::progress::Cancelled;
use crate::visibility::buffer::VisibilityBuffer;
use crate::visibility::job::{Job, Report, Step};

#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub plane: DepthPlane,
    pub bounds: Bounds,
    /// The polygons do not overlap each other. Nearly every piece has just one.
    pub polygons: SmallVec<[ScreenPolygon; 1]>,
}

impl Piece {
    pub(super) fn new(
        plane: DepthPlane,
        polygons: impl Iterator<Item = ScreenPolygon>,
    ) -> Option<Self> {
        let polygons: SmallVec<[ScreenPolygon; 1]> = polygons.collect();
        let bounds = polygons.iter().map(|polygon| polygon.bounds).reduce(Bounds::union)?;
        Some(Self { plane, bounds, polygons })
    }

    /// Leaves the piece with no polygons.
    pub(crate) fn clear(&mut self) {
        self.polygons = SmallVec::new();
    }

    /// The area in square pixels.
    pub(crate) fn area(&self) -> f64 {
        self.polygons.iter().map(ScreenPolygon::area).sum()
    }

    /// The parts behind a plane and in front of it.
    pub(crate) fn split(&self, along: &DepthPlane) -> impl Iterator<Item = Self> {
        let part = |half_space: Plane| {
            Self::new(self.plane, self.polygons.iter().filter_map(|whole| whole.clip(half_space)))
        };
        [part(-along.equation), part(along.equation)].into_iter().flatten()
    }

    /// Whether the piece's box holds the sample of any pixel.
    pub(crate) fn may_show(&self) -> bool {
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

pub(crate) fn polygon_count(pieces: &[Piece]) -> usize {
    pieces.iter().map(|piece| piece.polygons.len()).sum()
}

/// Paints pieces over each other in an empty buffer, one in each step, with no depth test.
pub(crate) fn paint_in_order(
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
            piece.polygons.iter().for_each(|polygon| polygon.paint(picture, buffer));
        }
    }
    let describe = || pieces[steps - 1].painting_step(job.mesh, steps, pieces.len());
    Ok(Report { steps, last_step: job.last_step(steps, describe), ..Report::default() })
}
