//! Points as a table in text: XYZ, PTS and CSV.

mod cells;
mod table;

use std::cmp::Reverse;

use self::table::{Table, has_position};
use super::{off, polyhedron};
use crate::diagnostic::Place;
use crate::formats::cloud::{Cloud, Layout, SAMPLE_ROWS, guess_names};
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, SkipCounter, diagnostic, quoted};
use crate::formats::file_name;
use crate::formats::format::{Evidence, HEAD_LENGTH, Head};
use crate::formats::input::Input;
use crate::formats::input::pipeline::parse_blocks;
use crate::formats::text::{Block, Blocks, Scanner};
use crate::scene::Scene;

pub(crate) const EXTENSIONS: &[&str] = &["xyz", "xyzn", "xyzrgb", "pts"];
pub(crate) const SHARED_EXTENSIONS: &[&str] = &["csv", "tsv", "asc"];

/// This beats the formats that look only for counts on the first line.
const BEFORE_ANY_LINE: Evidence = Evidence::Line(Reverse(0));

pub(crate) fn detect(head: &Head) -> Option<Evidence> {
    if head.is_binary {
        return None;
    }
    let is_named =
        [EXTENSIONS, SHARED_EXTENSIONS].iter().any(|list| list.contains(&head.extension));
    if is_named && head.scanner().try_number().is_some() {
        return Some(BEFORE_ANY_LINE);
    }
    let text = whole_lines(head.bytes);
    let table = Table::find(text)?;
    if is_named {
        let has_header = table.names.as_deref().is_some_and(has_position);
        return Some(if has_header { BEFORE_ANY_LINE } else { Evidence::Plausible });
    }
    let rows = table.parse(Scanner::new(table.first_row.onward), usize::MAX).ok()?;
    let count = rows.columns.first()?.len() as u64;
    if count < 2 || table.is_numeric.contains(&false) || !rows.overlong.is_empty() {
        return None;
    }
    // An OFF file with no keyword starts with three counts, of which the first covers the vertices.
    let may_be_off = table.names.is_none()
        && table.is_numeric.len() == 3
        && head.scanner().leading_counts().0 == 3
        && head.scanner().try_count().is_some_and(|vertices| vertices >= (count - 1).max(3))
        || off::EXTENSIONS.contains(&head.extension);
    let is_bare = table.preamble.len() == usize::from(table.declared.is_some());
    let is_certain = is_bare && !may_be_off && polyhedron::read(head.bytes).is_err();
    Some(if is_certain { BEFORE_ANY_LINE } else { Evidence::Plausible })
}

/// Many tables are no clouds, so a folder lists one with a header only if that names coordinates.
pub(crate) fn confirm(head: &[u8]) -> bool {
    Table::find(whole_lines(head))
        .is_some_and(|table| table.names.as_deref().is_none_or(has_position))
}

/// The head without a last line that goes on past it.
fn whole_lines(head: &[u8]) -> &[u8] {
    if head.len() < HEAD_LENGTH {
        return head;
    }
    &head[..memchr::memrchr2(b'\n', b'\r', head).unwrap_or(0)]
}

pub(crate) fn read(input: &mut Input, context: &mut Context) -> Result<Scene> {
    let head = input.peek(HEAD_LENGTH)?;
    let text = whole_lines(&head);
    let Some(table) = Table::find(text) else {
        let mut scanner = Scanner::new(text);
        scanner.find_word();
        return Err(scanner.diagnostic("expected lines of three numbers or more: x, y and z"));
    };
    let layout = layout(&table, context)?;
    input.seek(input.offset() + (text.len() - table.first_row.onward.len()) as u64);

    let (mut cloud, mut overlong, mut declared) =
        (Cloud::default(), SkipCounter::default(), table.declared);
    let (limits, mut blocks) = (*context.limits(), Blocks::new(input, table.first_row.number));
    let parse = |block: Block| {
        let mut rows = table.parse(block.scanner(), usize::MAX)?;
        Ok((Cloud::of(&layout, std::mem::take(&mut rows.columns))?, rows))
    };
    parse_blocks(
        || blocks.next(),
        parse,
        |(more, rows)| {
            overlong.merge(rows.overlong);
            declared = declared.map(|count| count.saturating_add(rows.declared));
            limits.check_points((cloud.len() + more.len()) as u64)?;
            cloud.append(&layout, more)
        },
    )?;
    context.warn(overlong.warning("line ending", "past the columns of the first point"));
    if let (Some(count), Some(line)) = (declared, table.preamble.last())
        && count != cloud.len() as u64
    {
        let message = format!("the file declares {count} points, but has {}", cloud.len());
        context.warn(diagnostic(message).at(Place::Line(line.number)));
    }
    cloud.into_scene(&layout)
}

fn layout(table: &Table, context: &mut Context) -> Result<Layout> {
    let row = table.first_row;
    let mut names = Vec::new();
    for (at, &is_numeric) in table.is_numeric.iter().enumerate() {
        let name =
            table.names.as_ref().map(|names| names[at].as_str()).filter(|name| !name.is_empty());
        if is_numeric {
            names.push(name.map_or_else(|| format!("column{}", at + 1), String::from));
        } else {
            let column = name.map_or_else(|| (at + 1).to_string(), quoted);
            let message = format!("left out column {column}, which holds text");
            context.warn(diagnostic(message).at(Place::Line(row.number)));
        }
    }
    if names.len() < 3 {
        return Err(
            diagnostic("expected three columns of numbers: x, y and z").at(Place::Line(row.number))
        );
    }
    if table.names.is_none() {
        let sample = table.parse(Scanner::from_line(row.onward, row.number), SAMPLE_ROWS)?;
        let is_pts = table.declared.is_some() || file_name::extension(context.name()) == "pts";
        return Layout::of_scalars(&guess_names(&sample.columns, is_pts));
    }
    Layout::of_scalars(&names).or_else(|_| {
        let first = Vec::from_iter(names.iter().take(3).map(quoted)).join(", ");
        context.warn(diagnostic(format!(
            "the header has no x, y and z, so they are taken from {first}"
        )));
        names.iter_mut().zip(["x", "y", "z"]).for_each(|(name, axis)| *name = axis.into());
        Layout::of_scalars(&names)
    })
}
