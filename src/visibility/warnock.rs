//! Warnock's area subdivision: fill a square at once if what shows in it is plain, and otherwise
//! quarter it.
//!
//! A polygon *meets* a square if it reaches the rectangle that the square's samples span. At one
//! pixel that is a point, which whatever meets it surrounds, so the division always ends there.

use glam::{DVec2, USizeVec2};

use super::buffer::VisibilityBuffer;
use super::job::{Job, Report, Step};
use super::pieces::{self, Fragment, Piece, Surface, Window, closed, nearest};
use crate::geometry::polygon;
use crate::progress::Cancelled;

/// One fragment of a face. Those of one face stay next to each other in every list.
#[derive(Clone, Copy)]
struct Polygon<'a> {
    fragment: &'a Fragment,
    surface: &'a Surface,
    /// The pixels in its box.
    window: Window,
    /// Whether it covers all of the square in hand, and so all of its quarters.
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

/// A step settles or divides one square.
pub(super) fn draw(job: Job, buffer: &mut VisibilityBuffer) -> Result<Report, Cancelled> {
    let (width, height) = (job.view.raster.width, job.view.raster.height);
    buffer.clear(width, height);
    let pieces = pieces::project(job, Piece::may_show)?;
    let polygons = Vec::from_iter(pieces.iter().flat_map(|piece| {
        piece.fragments.iter().map(|fragment| Polygon {
            fragment,
            surface: &piece.surface,
            window: Window::within(fragment.bounds),
            surrounds: false,
        })
    }));
    let mut run = Run {
        job,
        buffer,
        outcomes: [0; Outcome::ALL.len()],
        steps: 0,
        pixels_settled: 0,
        last: None,
        divisions: Vec::new(),
    };
    run.square(USizeVec2::ZERO, width.max(height).next_power_of_two(), &polygons)?;

    let mut counts = vec![("squares", run.steps as u64)];
    counts.extend(Outcome::ALL.map(|outcome| (outcome.label(), run.outcomes[outcome as usize])));
    let last_step = run.last.and_then(|(window, outcome)| {
        let size = window.end - window.start;
        job.last_step(run.steps, || Step {
            caption: format!("Square of {} × {}: {}.", size.x, size.y, outcome.reason()),
            current: closed(&window.corners()).collect(),
            earlier: run.divisions,
        })
    });
    Ok(Report { counts, steps: run.steps, last_step, ..Report::default() })
}

struct Run<'a> {
    job: Job<'a>,
    buffer: &'a mut VisibilityBuffer,
    /// How many squares had each [`Outcome`].
    outcomes: [u64; Outcome::ALL.len()],
    steps: usize,
    pixels_settled: usize,
    last: Option<(Window, Outcome)>,
    /// The lines that quartered squares, kept only when stepping.
    divisions: Vec<[DVec2; 2]>,
}

impl Run<'_> {
    fn square(
        &mut self,
        start: USizeVec2,
        side: usize,
        about: &[Polygon],
    ) -> Result<(), Cancelled> {
        let picture = Window::whole(self.buffer.width, self.buffer.height);
        let window = Window { start, end: start + side }.intersection(picture);
        if window.is_empty() || self.job.step_limit == Some(self.steps) {
            return Ok(());
        }
        let settled = self.pixels_settled as f32 / self.buffer.triangles.len() as f32;
        self.job.progress.advance(settled)?;

        let meeting = Vec::from_iter(about.iter().filter_map(|polygon| polygon.meeting(window)));
        let (outcome, shown) = judge(&meeting, window);
        self.steps += 1;
        self.outcomes[outcome as usize] += 1;
        self.last = Some((window, outcome));
        if let Outcome::Divided = outcome {
            let half = side / 2;
            self.note_division(window, start + half);
            for quarter in [[0, 0], [1, 0], [0, 1], [1, 1]].map(USizeVec2::from) {
                self.square(start + quarter * half, half, &meeting)?;
            }
        } else {
            shown.iter().for_each(|polygon| polygon.paint(window, self.buffer));
            self.pixels_settled += (window.end - window.start).element_product();
        }
        Ok(())
    }

    fn note_division(&mut self, window: Window, middle: USizeVec2) {
        if self.job.step_limit.is_some() {
            let [start, end, middle] = [window.start, window.end, middle].map(|at| at.as_dvec2());
            let down = (middle.x < end.x).then_some([start.with_x(middle.x), end.with_x(middle.x)]);
            let across =
                (middle.y < end.y).then_some([start.with_y(middle.y), end.with_y(middle.y)]);
            self.divisions.extend(down.into_iter().chain(across));
        }
    }
}

/// What becomes of a square, and the polygons that fill it if it is settled.
fn judge<'p, 'a>(meeting: &'p [Polygon<'a>], window: Window) -> (Outcome, &'p [Polygon<'a>]) {
    let faces = || meeting.chunk_by(|a, b| a.surface.triangle == b.surface.triangle);
    match faces().take(2).count() {
        0 => return (Outcome::Empty, &[]),
        1 => return (Outcome::OneFace, meeting),
        _ => {}
    }
    let corners = window.corner_samples();
    let surrounding = faces().filter(|face| surrounds(face, window));
    let Some(front) = nearest(surrounding, |face| face[0].surface, corners[0]) else {
        return (Outcome::Divided, &[]);
    };
    let surface = front[0].surface;
    let mut others = meeting.iter().filter(|other| other.surface.triangle != surface.triangle);
    if window.end - window.start == USizeVec2::ONE {
        (Outcome::OnePixel, front)
    } else if others.all(|other| other.is_behind(surface, corners)) {
        (Outcome::Surrounded, front)
    } else {
        (Outcome::Divided, &[])
    }
}

/// Whether a face covers a square, by one fragment or by several between them.
fn surrounds(face: &[Polygon], window: Window) -> bool {
    /// In square pixels: more than rounding loses of a sum of areas.
    const ROUNDING: f64 = 1e-7;
    let together = || {
        let square = window.corners().map(|corner| corner.extend(0.0));
        let area = |corners: &[_]| polygon::newell_normal(corners).z / 2.0;
        let covered: f64 = face.iter().map(|polygon| area(&polygon.fragment.crop(&square))).sum();
        covered >= area(&square) - ROUNDING
    };
    face.iter().any(|polygon| polygon.surrounds) || (face.len() > 1 && together())
}

impl Polygon<'_> {
    /// The polygon as it stands to a square, or `None` if they are disjoint.
    fn meeting(self, square: Window) -> Option<Self> {
        if self.surrounds {
            return Some(self);
        }
        let shared = self.window.intersection(square);
        if shared.is_empty() {
            return None;
        }
        let corners = shared.corner_samples().map(|corner| corner.extend(0.0));
        let mut surrounds = shared == square;
        for wall in self.fragment.walls() {
            match corners.iter().filter(|&&corner| wall.value(corner) >= 0.0).count() {
                0 => return None,
                4 => {}
                _ => surrounds = false,
            }
        }
        Some(Self { surrounds, ..self })
    }

    /// Whether a surface hides the polygon's plane across a square, or the whole polygon.
    fn is_behind(&self, front: &Surface, square: [DVec2; 4]) -> bool {
        square.iter().all(|&corner| front.hides(self.surface, corner))
            || self.fragment.corners.iter().all(|&at| front.plane.value(at) < -front.slack(at.z))
    }

    fn paint(&self, square: Window, buffer: &mut VisibilityBuffer) {
        if self.surrounds {
            for row in square.rows() {
                buffer.row_mut(row)[square.start.x..square.end.x].fill(self.fragment.triangle);
            }
        } else {
            self.fragment.paint(square, buffer);
        }
    }
}
