//! The scan-line algorithm.
//!
//! The *edge table* lists every edge under the first row that it crosses. The *active* edges are
//! those that cross the current row, kept from left to right. Between two neighbours lies a *span*,
//! all of whose pixels are inside the same polygons.

use std::ops::Range;

use glam::DVec2;

use super::buffer::VisibilityBuffer;
use super::job::{Job, Report, Step};
use super::pieces::{self, DepthPlane, Piece, first_column_from, first_row_from, nearest, sample};
use crate::progress::Cancelled;

#[derive(Clone, Copy)]
struct Polygon<'a> {
    /// Its number among the polygons of the edge table.
    index: u32,
    triangle: u32,
    plane: &'a DepthPlane,
}

#[derive(Clone, Copy)]
struct Edge<'a> {
    polygon: Polygon<'a>,
    top: DVec2,
    x_per_y: f64,
    /// The first row that it no longer crosses.
    end_row: usize,
    /// The first column to its right, on the current row.
    column: usize,
}

#[derive(Default)]
struct Counts {
    spans: u64,
    splits: u64,
}

/// Draws the triangles. A step scans one row.
pub(super) fn draw(job: Job, buffer: &mut VisibilityBuffer) -> Result<Report, Cancelled> {
    let (width, height) = (job.view.raster.width, job.view.raster.height);
    buffer.clear(width, height);
    let pieces = pieces::project(job, &Piece::may_show)?;
    let table = edge_table(job, &pieces)?;
    let steps = job.steps_allowed(height);
    let mut active: Vec<Edge> = Vec::new();
    let mut places = vec![0; pieces::polygon_count(&pieces)];
    let (mut counts, mut spans_above, mut most_active) = (Counts::default(), 0, 0);
    for (row, starting) in table.iter().enumerate().take(steps) {
        job.progress.advance(row as f32 / steps as f32)?;
        active.retain(|edge| edge.end_row > row);
        active.extend(starting);
        for edge in &mut active {
            let x = edge.top.x + edge.x_per_y * (sample(0, row).y - edge.top.y);
            edge.column = first_column_from(x).min(width);
        }
        active.sort_by_key(|edge| edge.column);
        (spans_above, most_active) = (counts.spans, most_active.max(active.len()));
        scan(&active, &mut places, row, buffer.row_mut(row), &mut counts);
    }

    let last_step = job.last_step(steps, || {
        let (edges, spans) = (active.len(), counts.spans - spans_above);
        Step::row(format!("Row {steps}: active edges {edges}, spans {spans}."), steps - 1, width)
    });
    let counts = vec![
        ("edges", table.iter().map(|starting| starting.len() as u64).sum()),
        ("most active edges", most_active as u64),
        ("spans", counts.spans),
        ("spans split", counts.splits),
    ];
    Ok(Report { counts, steps, last_step, ..Report::default() })
}

fn edge_table<'a>(job: Job, pieces: &'a [Piece]) -> Result<Vec<Vec<Edge<'a>>>, Cancelled> {
    let (mut table, mut index) = (vec![Vec::new(); job.view.raster.height], 0);
    for piece in pieces {
        job.progress.check()?;
        for screen_polygon in piece.polygons.iter() {
            let polygon = Polygon { index, triangle: screen_polygon.triangle, plane: &piece.plane };
            index += 1;
            for [from, to] in screen_polygon.edges() {
                let (top, bottom) = if from.y < to.y { (from, to) } else { (to, from) };
                let (row, end_row) = (first_row_from(top.y), first_row_from(bottom.y));
                if row < end_row
                    && let Some(starting) = table.get_mut(row)
                {
                    let x_per_y = (bottom.x - top.x) / (bottom.y - top.y);
                    starting.push(Edge { polygon, top, x_per_y, end_row, column: 0 });
                }
            }
        }
    }
    Ok(table)
}

/// Walks along a row. Each edge takes the walk into its polygon or out of it. `places` says
/// where each polygon was last put among those that the walk is inside.
fn scan(
    active: &[Edge],
    places: &mut [usize],
    row: usize,
    pixels: &mut [u32],
    counts: &mut Counts,
) {
    let mut inside: Vec<Polygon> = Vec::new();
    for [edge, next] in active.array_windows() {
        let place = places[edge.polygon.index as usize];
        if inside.get(place).is_some_and(|polygon| polygon.index == edge.polygon.index) {
            inside.swap_remove(place);
            if let Some(moved) = inside.get(place) {
                places[moved.index as usize] = place;
            }
        } else {
            places[edge.polygon.index as usize] = inside.len();
            inside.push(edge.polygon);
        }
        if edge.column < next.column {
            fill_span(&inside, row, edge.column..next.column, pixels, counts);
        }
    }
}

/// Reversed Z is linear along a span, so a polygon that is nearest at both ends is nearest
/// throughout. If two differ, the span is split where they pass through each other.
fn fill_span(
    inside: &[Polygon],
    row: usize,
    span: Range<usize>,
    pixels: &mut [u32],
    counts: &mut Counts,
) {
    let seen_at = |x| nearest(inside.iter().copied(), |polygon| polygon.plane, sample(x, row));
    let (mut start, mut end) = (span.start, span.end);
    while start < span.end {
        let (Some(left), Some(right)) = (seen_at(start), seen_at(end - 1)) else { return };
        if left.triangle == right.triangle {
            pixels[start..end].fill(left.triangle);
            counts.spans += 1;
            (start, end) = (end, span.end);
        } else {
            let [first, last] = [start, end - 1].map(|x| sample(x, row));
            let lead = |at| left.plane.reversed_z(at) - right.plane.reversed_z(at);
            let crossing = first.x + (last.x - first.x) * lead(first) / (lead(first) - lead(last));
            end = first_column_from(crossing).clamp(start + 1, end - 1);
            counts.splits += 1;
        }
    }
}
