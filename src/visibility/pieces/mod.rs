//! The mesh culled, clipped and projected, for the algorithms that work on polygons.
//!
//! *Screen space* is screen x, screen y and nearness. Planes stay planes in it, and the observer
//! looks straight down from infinite nearness in either projection. A *piece* is all or part of a
//! planar face there: a set of convex *fragments* on one *surface*.

mod few;
mod fragment;
mod project;
mod samples;
mod surface;

use foldhash::{HashMap, HashMapExt};
use glam::DVec2;

use self::few::Few;
pub(crate) use self::fragment::Fragment;
pub(super) use self::project::{MARGIN, project, touching_distance};
pub(super) use self::samples::{Window, first_column_from, first_row_from, sample};
pub(crate) use self::surface::{Surface, nearest};
use super::buffer::VisibilityBuffer;
use super::job::{Job, Report, Step};
use crate::geometry::bounds::Bounds;
use crate::geometry::plane::Plane;
use crate::mesh::Mesh;
use crate::progress::Cancelled;

#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub surface: Surface,
    pub bounds: Bounds,
    /// They do not overlap each other.
    pub fragments: Few<Fragment, 1>,
}

impl Piece {
    fn new(surface: Surface, mut fragments: impl Iterator<Item = Fragment>) -> Option<Self> {
        let fragments = match (fragments.next()?, fragments.next()) {
            (only, None) => Few::Usual([only]),
            (first, Some(second)) => {
                Few::Other([first, second].into_iter().chain(fragments).collect())
            }
        };
        let bounds = fragments.iter().map(|fragment| fragment.bounds).reduce(Bounds::union)?;
        Some(Self { surface, bounds, fragments })
    }

    /// Leaves the piece with no fragments.
    pub(super) fn clear(&mut self) {
        self.fragments = Few::Other(Vec::new());
    }

    /// In square pixels.
    pub(super) fn area(&self) -> f64 {
        self.fragments.iter().map(Fragment::area).sum()
    }

    /// The parts behind a surface and before it.
    pub(super) fn split(&self, along: &Surface) -> impl Iterator<Item = Self> {
        let part = |plane: Plane| {
            Self::new(self.surface, self.fragments.iter().filter_map(|whole| whole.clip(plane)))
        };
        [part(-along.plane), part(along.plane)].into_iter().flatten()
    }

    /// Whether the piece's box holds the sample of any pixel.
    pub(super) fn may_show(&self) -> bool {
        !Window::within(self.bounds).is_empty()
    }

    /// Closed loops about the piece, without the edges that two of its fragments share.
    pub fn outline(&self) -> Vec<Vec<DVec2>> {
        let key = |point: DVec2| point.to_array().map(f64::to_bits);
        let edges = || self.fragments.iter().flat_map(Fragment::edges);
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
        let name = match mesh.face_of(self.surface.triangle) {
            Some(face) => format!("Face {}", face + 1),
            None => "The section's cut".to_owned(),
        };
        Step {
            caption: format!("{name} is painted: piece {number} of {total}."),
            current: self.outline().iter().flat_map(|corners| closed(corners)).collect(),
            earlier: Vec::new(),
        }
    }
}

/// Paints pieces over each other in an empty buffer, one in each step, with no depth test.
pub(super) fn paint_in_turn(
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
            let picture = Window::whole(width, height);
            piece.fragments.iter().for_each(|fragment| fragment.paint(picture, buffer));
        }
    }
    let describe = || pieces[steps - 1].painting_step(job.mesh, steps, pieces.len());
    Ok(Report { steps, last_step: job.last_step(steps, describe), ..Report::default() })
}

/// The edges of a polygon, the closing one included.
pub(crate) fn closed<T: Copy>(corners: &[T]) -> impl Iterator<Item = [T; 2]> {
    let next = |index: usize| if index + 1 == corners.len() { 0 } else { index + 1 };
    (0..corners.len()).map(move |index| [corners[index], corners[next(index)]])
}
