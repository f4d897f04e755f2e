//! Warnock's area subdivision: fill a square at once if what shows in it is plain, and otherwise
//! quarter it.
//!
//! A polygon *meets* a square if it reaches the rectangle that the square's samples span. At one
//! pixel that is a point, which whatever meets it surrounds, so the division always ends there.

use glam::{DVec2, USizeVec2};

use super::budget::{Budget, Stopped};
use super::buffer::VisibilityBuffer;
use super::job::{Job, Report, Step};
use super::pieces::{self, DepthPlane, Piece, PixelRect, ScreenPolygon, nearest};
use crate::geometry::polygon;
use crate::geometry::polygon::cyclic_pairs;

/// One polygon of a face. Those of one face stay next to each other in every list.
#[derive(Clone, Copy)]
struct Polygon<'a> {
    screen_polygon: &'a ScreenPolygon,
    plane: &'a DepthPlane,
    /// The pixels in its box.
    rect: PixelRect,
    /// Whether it covers all of the current square, and so all of its quarters.
    surrounds: bool,
}

#[derive(Clone, Copy)]
enum Outcome {
    Empty,
    OneFace,
    Surrounded,
    OnePixel,
    Divided,
}

impl Outcome {
    const ALL: [Self; 5] =
        [Self::Divided, Self::Empty, Self::OneFace, Self::Surrounded, Self::OnePixel];

    fn label(self) -> &'static str {
        match self {
            Self::Empty => "empty",
            Self::OneFace => "with one face",
            Self::Surrounded => "with one face in front",
            Self::OnePixel => "down to one pixel",
            Self::Divided => "divided",
        }
    }

    fn reason(self) -> &'static str {
        match self {
            Self::Empty => "no face meets it",
            Self::OneFace => "only one face meets it",
            Self::Surrounded => "a face surrounds it and hides the rest",
            Self::OnePixel => "its nearest face is taken",
            Self::Divided => "several faces may show, so it is quartered",
        }
    }
}

/// Draws the triangles. A step settles or divides one square.
pub(super) fn draw(job: Job, buffer: &mut VisibilityBuffer) -> Result<Report, Stopped> {
    let (width, height) = (job.view.raster.width, job.view.raster.height);
    buffer.clear(width, height);
    let pieces = pieces::project(job, &Piece::may_show)?;
    let polygons = Vec::from_iter(pieces.iter().flat_map(|piece| {
        piece.polygons.iter().map(|screen_polygon| Polygon {
            screen_polygon,
            plane: &piece.plane,
            rect: PixelRect::within(screen_polygon.bounds),
            surrounds: false,
        })
    }));
    let mut subdivision = Subdivision {
        job,
        budget: Budget::for_samples(job.max_comparisons, width * height),
        buffer,
        outcomes: [0; Outcome::ALL.len()],
        steps: 0,
        pixels_settled: 0,
        last: None,
        divisions: Vec::new(),
    };
    subdivision.square(USizeVec2::ZERO, width.max(height).next_power_of_two(), &polygons)?;

    let mut counts = vec![("squares", subdivision.steps as u64)];
    counts.extend(
        Outcome::ALL.map(|outcome| (outcome.label(), subdivision.outcomes[outcome as usize])),
    );
    let last_step = subdivision.last.and_then(|(rect, outcome)| {
        let size = rect.end - rect.start;
        job.last_step(subdivision.steps, || Step {
            caption: format!("Square of {} × {}: {}.", size.x, size.y, outcome.reason()),
            current: cyclic_pairs(&rect.corners()).collect(),
            earlier: subdivision.divisions,
        })
    });
    Ok(Report { counts, steps: subdivision.steps, last_step, ..Report::default() })
}

struct Subdivision<'a> {
    job: Job<'a>,
    budget: Budget,
    buffer: &'a mut VisibilityBuffer,
    /// How many squares had each [`Outcome`].
    outcomes: [u64; Outcome::ALL.len()],
    steps: usize,
    pixels_settled: usize,
    last: Option<(PixelRect, Outcome)>,
    /// The lines that quartered squares, kept only when stepping.
    divisions: Vec<[DVec2; 2]>,
}

impl Subdivision<'_> {
    fn square(&mut self, start: USizeVec2, side: usize, about: &[Polygon]) -> Result<(), Stopped> {
        let picture = PixelRect::whole(self.buffer.width, self.buffer.height);
        let rect = PixelRect { start, end: start + side }.intersection(picture);
        if rect.is_empty() || self.job.step_limit == Some(self.steps) {
            return Ok(());
        }
        let settled = self.pixels_settled as f32 / self.buffer.triangles.len() as f32;
        self.job.progress.advance(settled)?;

        let meeting = Vec::from_iter(about.iter().filter_map(|polygon| polygon.meeting(rect)));
        // Only polygons that lie over each other count, and each is compared at four corners.
        let layers = meeting.iter().filter(|polygon| polygon.surrounds).count();
        self.budget.spend(4 * layers.saturating_sub(1))?;
        let (outcome, shown) = judge(&meeting, rect);
        self.steps += 1;
        self.outcomes[outcome as usize] += 1;
        self.last = Some((rect, outcome));
        if let Outcome::Divided = outcome {
            let half = side / 2;
            self.note_division(rect, start + half);
            for quarter in [[0, 0], [1, 0], [0, 1], [1, 1]].map(USizeVec2::from) {
                self.square(start + quarter * half, half, &meeting)?;
            }
        } else {
            shown.iter().for_each(|polygon| polygon.paint(rect, self.buffer));
            self.pixels_settled += (rect.end - rect.start).element_product();
        }
        Ok(())
    }

    fn note_division(&mut self, rect: PixelRect, middle: USizeVec2) {
        if self.job.step_limit.is_some() {
            let [start, end, middle] = [rect.start, rect.end, middle].map(|at| at.as_dvec2());
            let down = (middle.x < end.x).then_some([start.with_x(middle.x), end.with_x(middle.x)]);
            let across =
                (middle.y < end.y).then_some([start.with_y(middle.y), end.with_y(middle.y)]);
            self.divisions.extend(down.into_iter().chain(across));
        }
    }
}

/// What becomes of a square, and the polygons that fill it if it is settled.
fn judge<'p, 'a>(meeting: &'p [Polygon<'a>], rect: PixelRect) -> (Outcome, &'p [Polygon<'a>]) {
    let faces = || meeting.chunk_by(|a, b| a.plane.triangle == b.plane.triangle);
    match faces().take(2).count() {
        0 => return (Outcome::Empty, &[]),
        1 => return (Outcome::OneFace, meeting),
        _ => {}
    }
    let corners = rect.corner_samples();
    let surrounding = faces().filter(|face| surrounds(face, rect));
    let Some(front) = nearest(surrounding, |face| face[0].plane, corners[0]) else {
        return (Outcome::Divided, &[]);
    };
    let plane = front[0].plane;
    let mut others = meeting.iter().filter(|other| other.plane.triangle != plane.triangle);
    if rect.end - rect.start == USizeVec2::ONE {
        (Outcome::OnePixel, front)
    } else if others.all(|other| other.is_behind(plane, corners)) {
        (Outcome::Surrounded, front)
    } else {
        (Outcome::Divided, &[])
    }
}

/// Whether a face covers a square, by one polygon or by several between them.
fn surrounds(face: &[Polygon], rect: PixelRect) -> bool {
    /// This many square pixels is more than rounding loses of a sum of areas.
    const ROUNDING: f64 = 1e-7;
    let together = || {
        let square = rect.corners().map(|corner| corner.extend(0.0));
        let area = |corners: &[_]| polygon::newell_normal(corners).z / 2.0;
        let covered: f64 =
            face.iter().map(|polygon| area(&polygon.screen_polygon.crop(&square))).sum();
        covered >= area(&square) - ROUNDING
    };
    face.iter().any(|polygon| polygon.surrounds) || (face.len() > 1 && together())
}

impl Polygon<'_> {
    /// The polygon as it stands to a square, or `None` if they are disjoint.
    fn meeting(self, square: PixelRect) -> Option<Self> {
        if self.surrounds {
            return Some(self);
        }
        let shared = self.rect.intersection(square);
        if shared.is_empty() {
            return None;
        }
        let corners = shared.corner_samples().map(|corner| corner.extend(0.0));
        let mut surrounds = shared == square;
        for edge_plane in self.screen_polygon.edge_planes() {
            match corners.iter().filter(|&&corner| edge_plane.value(corner) >= 0.0).count() {
                0 => return None,
                4 => {}
                _ => surrounds = false,
            }
        }
        Some(Self { surrounds, ..self })
    }

    /// Whether a plane hides the polygon's plane across a square, or the whole polygon.
    fn is_behind(&self, front: &DepthPlane, square: [DVec2; 4]) -> bool {
        square.iter().all(|&corner| front.hides(self.plane, corner))
            || self
                .screen_polygon
                .corners
                .iter()
                .all(|&at| front.equation.value(at) < -front.tolerance(at.z))
    }

    fn paint(&self, square: PixelRect, buffer: &mut VisibilityBuffer) {
        if self.surrounds {
            for row in square.rows() {
                buffer.row_mut(row)[square.start.x..square.end.x]
                    .fill(self.screen_polygon.triangle);
            }
        } else {
            self.screen_polygon.paint(square, buffer);
        }
    }
}
