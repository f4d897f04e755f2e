//! The greatest and the mean distance from one surface to another.
//!
//! The vertices and the triangles' centres are measured. Then, by branch and bound, a piece is
//! divided for as long as it may hold a greater distance than any found, or much of the mean.

use glam::DVec3;

use super::piece::{self, Piece, Sample, Target};
use crate::geometry::nearest::Nearest;
use crate::parallel;
use crate::progress::{Cancelled, Progress};
use crate::scene::distance::Surface;

/// The default tolerance, as a fraction of the diagonal.
const TOLERANCE: f64 = 1e-6;
/// A distance under this fraction of the diagonal is rounding.
const ZERO: f64 = 1e-9;
/// The search for the maximum ends when no bound is more than this fraction above it.
const MAX_ACCURACY: f64 = 1e-5;
/// A piece is divided if it may hold more than this share of the integral of the distance.
const MEAN_SHARE: f64 = 1.0 / 16_384.0;
/// At most this many pieces are divided, which bounds the time for any input.
const MAX_DIVISIONS: usize = 200_000;
/// A surface of this many triangles is *dense*: its vertices alone are a fine sample of it.
const DENSE: usize = 250_000;
const MAX_DENSE_DIVISIONS: usize = 24_000;
/// On a dense surface, the distance is taken as linear over a triangle whose corners are all this
/// share of its length away.
const SMOOTH_BEYOND: f64 = 0.25;
const MAX_ROUNDS: usize = 200;
/// Fixed batches make the result the same on any number of threads.
const BATCH: usize = 1 << 11;
/// A piece may take several searches, so a few are worth a task.
const PIECES_PER_TASK: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Deviation {
    /// The greatest distance that was found.
    pub max: f64,
    /// The point that has it, in the file's coordinates.
    pub farthest: DVec3,
    /// No point is farther than this.
    pub bound: f64,
    /// The mean by area. With no area it is by length, and with no length over the points.
    pub mean: f64,
}

/// A deviation with what is known of each vertex and triangle, in the order of the surface's tree.
pub(super) struct Measured {
    pub deviation: Deviation,
    pub vertices: Vec<Nearest>,
    pub triangles: Vec<MeasuredTriangle>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct MeasuredTriangle {
    pub centre: Nearest,
    pub bound: f64,
}

pub(crate) fn default_tolerance(a: &Surface, b: &Surface) -> f64 {
    TOLERANCE * a.diagonal.max(b.diagonal)
}

/// From the first surface to the second, and back. A `tolerance` below the default makes the search
/// finer, so that it can be decided.
pub(crate) fn deviations(
    a: &Surface,
    b: &Surface,
    tolerance: f64,
) -> Result<[Deviation; 2], Cancelled> {
    Ok(measure_both(a, b, tolerance, &Progress::default())?.map(|measured| measured.deviation))
}

pub(super) fn measure_both(
    a: &Surface,
    b: &Surface,
    tolerance: f64,
    progress: &Progress,
) -> Result<[Measured; 2], Cancelled> {
    let rounding = 4.0 * f64::EPSILON * a.origin.abs().max(b.origin.abs()).max_element();
    let zero = ZERO * a.diagonal.max(b.diagonal) + rounding;
    let negligible = tolerance.min(default_tolerance(a, b)).max(4.0 * zero);
    let one_way = |from: &Surface, to: &Surface| {
        let target = Target { tree: &to.tree, zero, negligible };
        Search::start(from, to.origin, target, progress)?.refine(progress)
    };
    let (there, back) = parallel::join(|| one_way(a, b), || one_way(b, a));
    Ok([there?, back?])
}

/// What a piece counts for in the mean.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Weight {
    One,
    Length,
    Area,
}

impl Weight {
    fn of(self, [a, b, c]: [DVec3; 3]) -> f64 {
        match self {
            Self::One => 1.0,
            Self::Length => a.distance(b),
            Self::Area => (b - a).cross(c - a).length() / 2.0,
        }
    }

    fn for_surface(surface: &Surface) -> Self {
        let all = 0..surface.tree.triangles.len() as u32;
        let has = |weight: &Self| all.clone().any(|at| weight.of(surface.tree.corners(at)) > 0.0);
        [Self::Area, Self::Length].into_iter().find(has).unwrap_or(Self::One)
    }
}

/// The sums over some pieces.
#[derive(Clone, Copy)]
struct Totals {
    weight: f64,
    integral: f64,
    farthest: Sample,
}

impl Totals {
    fn add(self, other: Self) -> Self {
        Self {
            weight: self.weight + other.weight,
            integral: self.integral + other.integral,
            farthest: self.farthest.farther(other.farthest),
        }
    }
}

struct Search<'a> {
    from: &'a Surface,
    /// The origin of the target's tree.
    origin: DVec3,
    target: Target<'a>,
    weight: Weight,
    vertices: Vec<Nearest>,
    triangles: Vec<MeasuredTriangle>,
}

impl<'a> Search<'a> {
    /// Measures the vertices and the centres. Each search starts where its neighbour's ended.
    fn start(
        from: &'a Surface,
        origin: DVec3,
        target: Target<'a>,
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        let (positions, shift) = (&from.tree.positions, from.origin - origin);
        let mut vertices = vec![Nearest::default(); positions.len()];
        let batches = vertices.chunks_mut(BATCH).zip(positions.chunks(BATCH));
        parallel::for_each(batches, |(vertices, positions)| {
            if progress.check().is_err() {
                return;
            }
            let mut last = Sample::default();
            for (vertex, position) in vertices.iter_mut().zip(positions) {
                last = target.sample(position + shift, last);
                *vertex = last.nearest;
            }
        });
        progress.check()?;
        let weight = Weight::for_surface(from);
        let search = Self { from, origin, target, weight, vertices, triangles: Vec::new() };
        let mut triangles = vec![MeasuredTriangle::default(); from.tree.triangles.len()];
        parallel::for_each(triangles.chunks_mut(BATCH).enumerate(), |(batch, triangles)| {
            if progress.check().is_err() {
                return;
            }
            for (index, triangle) in ((batch * BATCH) as u32..).zip(triangles) {
                *triangle = search.measure(index);
            }
        });
        progress.check()?;
        Ok(Self { triangles, ..search })
    }

    fn is_dense(&self) -> bool {
        self.from.tree.triangles.len() >= DENSE
    }

    fn measure(&self, triangle: u32) -> MeasuredTriangle {
        let corners @ [a, b, c] = self.corners(triangle);
        let length = a.point.distance(b.point).max(a.point.distance(c.point));
        let least = a.distance().min(b.distance()).min(c.distance());
        let Piece { centre, bound, .. } = if length == 0.0 {
            Piece { triangle, corners, centre: a, bound: a.distance() }
        } else if !self.is_dense() {
            Piece::new(triangle, corners, self.target)
        } else if least > SMOOTH_BEYOND * length {
            Piece::interpolated(triangle, corners, self.target)
        } else {
            // A search ends much sooner if it need not tell rounding from zero.
            Piece::new(
                triangle,
                corners,
                Target { zero: self.target.negligible / 4.0, ..self.target },
            )
        };
        MeasuredTriangle { centre: centre.nearest, bound }
    }

    fn corners(&self, triangle: u32) -> [Sample; 3] {
        let (tree, shift) = (&self.from.tree, self.from.origin - self.origin);
        tree.triangles[triangle as usize].map(|vertex| Sample {
            point: tree.positions[vertex as usize] + shift,
            nearest: self.vertices[vertex as usize],
        })
    }

    /// A triangle as it was first measured.
    fn whole(&self, triangle: u32) -> Piece {
        let (corners, MeasuredTriangle { centre, bound }) =
            (self.corners(triangle), self.triangles[triangle as usize]);
        let point = piece::centre_of(corners.map(|corner| corner.point));
        Piece { triangle, corners, centre: Sample { point, nearest: centre }, bound }
    }

    fn totals(&self, piece: &Piece) -> Totals {
        let weight = self.weight.of(piece.points());
        Totals { weight, integral: weight * piece.mean(), farthest: piece.farthest() }
    }

    fn needs_dividing(&self, piece: &Piece, totals: Totals) -> bool {
        let may_hold_max = piece.bound > totals.farthest.distance() * (1.0 + MAX_ACCURACY);
        let may_sway_mean = || {
            self.weight != Weight::One
                && self.weight.of(piece.points()) * piece.bound > totals.integral * MEAN_SHARE
        };
        piece.bound > self.target.negligible && (may_hold_max || may_sway_mean())
    }

    fn refine(mut self, progress: &Progress) -> Result<Measured, Cancelled> {
        let count = self.triangles.len();
        let batches = parallel::map_chunks(count, BATCH, &|batch| {
            batch.map(|triangle| self.totals(&self.whole(triangle as u32))).reduce(Totals::add)
        });
        let none = Totals { weight: 0.0, integral: 0.0, farthest: Sample::default() };
        let mut totals = batches.into_iter().flatten().reduce(Totals::add).unwrap_or(none);

        let mut wanted = parallel::gather(count, 1, |triangle, wanted| {
            let piece = self.whole(triangle as u32);
            if self.needs_dividing(&piece, totals) {
                wanted.push(Priority::of(piece.triangle, &piece));
            }
        });
        let mut divisions_left = if self.is_dense() { MAX_DENSE_DIVISIONS } else { MAX_DIVISIONS };
        keep_most_urgent(&mut wanted, divisions_left / 2);
        let mut open = parallel::map(wanted.len(), |at| self.whole(wanted[at].index));
        // A triangle's bound is made again from those of its pieces.
        open.iter().for_each(|piece| self.triangles[piece.triangle as usize].bound = 0.0);

        let mut tightened = 0;
        for _ in 0..MAX_ROUNDS {
            progress.check()?;
            totals.farthest =
                totals.farthest.farther(tighten_all(&mut open[tightened..], self.target));
            let done =
                Vec::from_iter(open.extract_if(.., |piece| !self.needs_dividing(piece, totals)));
            self.settle(&done);
            if open.is_empty() || divisions_left == 0 {
                break;
            }
            // Some divisions are always kept back, so that the most urgent pieces can go deep.
            let chosen = take_most_urgent(&mut open, divisions_left.div_ceil(3));
            divisions_left -= chosen.len();
            let waiting = take_most_urgent(&mut open, divisions_left);
            self.settle(&std::mem::replace(&mut open, waiting));
            tightened = open.len();
            divide_all(&chosen, self.target, &mut open);
            let integral = |pieces: &[Piece]| {
                pieces.iter().map(|piece| self.totals(piece).integral).sum::<f64>()
            };
            totals.integral += integral(&open[tightened..]) - integral(&chosen);
        }
        self.settle(&open);

        let Totals { weight, integral, farthest } = totals;
        let max = farthest.distance();
        let bound = self.triangles.iter().map(|triangle| triangle.bound).fold(max, f64::max);
        let mean = (integral / weight).clamp(0.0, max);
        let deviation = Deviation { max, farthest: farthest.point + self.origin, bound, mean };
        Ok(Measured { deviation, vertices: self.vertices, triangles: self.triangles })
    }

    fn settle(&mut self, pieces: &[Piece]) {
        for piece in pieces {
            let bound = &mut self.triangles[piece.triangle as usize].bound;
            *bound = bound.max(piece.bound);
        }
    }
}

/// Returns the farthest sample that it finds.
fn tighten_all(pieces: &mut [Piece], target: Target) -> Sample {
    let mut peaks = vec![Sample::default(); pieces.len().div_ceil(PIECES_PER_TASK)];
    parallel::for_each(pieces.chunks_mut(PIECES_PER_TASK).zip(&mut peaks), |(pieces, peak)| {
        for piece in pieces {
            *peak = peak.farther(piece.tighten(target));
        }
    });
    peaks.into_iter().fold(Sample::default(), Sample::farther)
}

fn divide_all(pieces: &[Piece], target: Target, parts: &mut Vec<Piece>) {
    let tasks = parallel::map_chunks(pieces.len(), PIECES_PER_TASK, &|chunk| {
        let mut parts = Vec::with_capacity(2 * chunk.len());
        for piece in &pieces[chunk] {
            for corners in piece.divide(target) {
                parts.push(Piece::new(piece.triangle, corners, target));
            }
        }
        parts
    });
    for mut more in tasks {
        parts.append(&mut more);
    }
}

/// A piece's claim to be divided, where not all can be.
struct Priority {
    index: u32,
    bound: f64,
    /// This is large for a large piece of which little is known.
    uncertainty: f64,
}

impl Priority {
    fn of(index: u32, piece: &Piece) -> Self {
        let uncertainty = (piece.bound - piece.mean()) * piece.longest_edge().1;
        Self { index, bound: piece.bound, uncertainty }
    }
}

/// Half of those kept have the greatest bounds, and half the most uncertainty.
fn keep_most_urgent(priorities: &mut Vec<Priority>, count: usize) {
    if priorities.len() > count {
        let half = count / 2;
        priorities.select_nth_unstable_by(half, |a, b| b.bound.total_cmp(&a.bound));
        priorities[half..]
            .select_nth_unstable_by(count - half, |a, b| b.uncertainty.total_cmp(&a.uncertainty));
        priorities.truncate(count);
        priorities.sort_unstable_by_key(|priority| priority.index);
    }
}

fn take_most_urgent(pieces: &mut Vec<Piece>, count: usize) -> Vec<Piece> {
    if pieces.len() <= count {
        return std::mem::take(pieces);
    }
    let mut priorities =
        Vec::from_iter((0..).zip(&*pieces).map(|(index, piece)| Priority::of(index, piece)));
    keep_most_urgent(&mut priorities, count);
    priorities.iter().rev().map(|priority| pieces.swap_remove(priority.index as usize)).collect()
}
