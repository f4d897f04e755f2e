//! The body of an OFF file in text.

use super::builder::OffBuilder;
use super::layout::Layout;
use crate::formats::context::Context;
use crate::formats::convert::unscaled_colors::Spelling;
use crate::formats::diagnostics::{Result, diagnostic, with_place};
use crate::formats::text::Scanner;

const MAX_CHANNELS: usize = 4;

/// What tells where a vertex or a face ends, given that a colour may follow it.
#[derive(Clone, Copy, PartialEq)]
enum Wrapping {
    /// The end of its line does.
    ByLine,
    /// Lines break anywhere among the vertices, and each has this many colour channels.
    Vertices { channels: usize },
    /// Lines break anywhere among the faces too, which then have no colours.
    All { channels: usize },
}

/// Nearly every file has one item to a line. Another is accepted only if its numbers come out
/// exactly, so a line that lacks one is still an error at that line.
pub(super) fn read(scanner: Scanner, layout: Layout, context: &mut Context) -> Result<OffBuilder> {
    read_as(Wrapping::ByLine, scanner, layout, context).or_else(|error| {
        let channels: &[usize] = if layout.color { &[4, 3] } else { &[0] };
        let wrappings =
            |&channels: &usize| [Wrapping::Vertices { channels }, Wrapping::All { channels }];
        let mut wrappings = channels.iter().flat_map(wrappings);
        wrappings.find_map(|wrapping| read_as(wrapping, scanner, layout, context).ok()).ok_or(error)
    })
}

fn read_as(
    wrapping: Wrapping,
    mut scanner: Scanner,
    layout: Layout,
    context: &mut Context,
) -> Result<OffBuilder> {
    let size = scanner.unread().len().max(1);
    let progress = context.progress();
    let advance =
        |scanner: &Scanner| progress.advance(1.0 - scanner.unread().len() as f32 / size as f32);
    let (vertices, faces) = counts(&mut scanner, layout)?;
    // Counts that the file is too short for are reported where it ends.
    if vertices.saturating_add(faces) < size as u64 {
        context.limits().check_vertices(vertices)?;
    }
    let mut builder = OffBuilder::new(layout, *context.limits());
    let mut numbers = Vec::new();
    let start = |scanner: &mut Scanner, done: u64, count: u64, what: &str| {
        advance(scanner)?;
        if scanner.find_word() {
            return Ok(scanner.place());
        }
        Err(scanner.diagnostic(format!("the file ends after {done} of its {count} {what}")))
    };
    for done in 0..vertices {
        let previous = scanner.place();
        let place = start(&mut scanner, done, vertices, "vertices")?;
        numbers.clear();
        // Texture coordinates come after the colour.
        let leading = layout.fixed_numbers() - 2 * usize::from(layout.uv);
        let mut take = |scanner: &mut Scanner, count: usize| {
            (0..count).try_for_each(|_| {
                if wrapping != Wrapping::ByLine {
                    scanner.find_word();
                }
                scanner.number("a coordinate").map(|number| numbers.push(number))
            })
        };
        take(&mut scanner, leading)?;
        let color_start = scanner;
        take(&mut scanner, layout.fixed_numbers() - leading)?;
        match wrapping {
            // Where items share a line, a colour could not be told from the next of them.
            Wrapping::ByLine if place == previous => {}
            Wrapping::ByLine => take_color(&mut scanner, &mut numbers)?,
            Wrapping::Vertices { channels } | Wrapping::All { channels } => {
                take(&mut scanner, channels)?
            }
        }
        builder
            .add_vertex(&numbers, Spelling::between(&color_start, &scanner))
            .map_err(|error| with_place(Some(place), error))?;
    }
    for done in 0..faces {
        let place = start(&mut scanner, done, faces, "faces")?;
        let here = |error| with_place(Some(place), error);
        for _ in 0..scanner.count("the number of vertices in a face")? {
            scanner.find_word();
            builder.add_corner(scanner.count("a vertex index")? as f64).map_err(here)?;
        }
        numbers.clear();
        let color_start = scanner;
        if !matches!(wrapping, Wrapping::All { .. }) {
            if scanner.place() != place && scanner.has_word() {
                return Err(diagnostic("this face lists fewer vertices than it counts").at(place));
            }
            take_color(&mut scanner, &mut numbers)?;
        }
        builder
            .end_face(place, &numbers, Spelling::between(&color_start, &scanner))
            .map_err(here)?;
    }
    if scanner.find_word() {
        let excess =
            scanner.diagnostic(format!("left out data after the {faces} faces that are counted"));
        if wrapping != Wrapping::ByLine {
            return Err(excess);
        }
        context.warn(excess);
    }
    Ok(builder)
}

/// The count of edges is never used, and often left out.
fn counts(scanner: &mut Scanner, layout: Layout) -> Result<(u64, u64)> {
    let mut count = |what| {
        scanner.find_word();
        scanner.count(what)
    };
    if layout.states_dimension && count("the dimension")? != 3 {
        return Err(scanner.diagnostic("only three dimensions can be shown"));
    }
    let counts = (count("the number of vertices")?, count("the number of faces")?);
    scanner.try_count();
    let mut next_line = *scanner;
    if next_line.find_word() && next_line.try_count().is_some() && !next_line.has_word() {
        *scanner = next_line;
    }
    Ok(counts)
}

/// Takes the rest of the line, unless it is too long for a colour and so holds the next item.
fn take_color(scanner: &mut Scanner, numbers: &mut Vec<f64>) -> Result<()> {
    let (mut ahead, before) = (*scanner, numbers.len());
    while ahead.has_word() {
        if numbers.len() == before + MAX_CHANNELS {
            numbers.truncate(before);
            return Ok(());
        }
        numbers.push(ahead.number("a colour or the end of the line")?);
    }
    *scanner = ahead;
    Ok(())
}
