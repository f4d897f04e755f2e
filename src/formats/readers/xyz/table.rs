//! The form of a table of points, as its first lines show it, and the parsing of its rows.

use super::cells::{self, Line, Separator};
use crate::diagnostic::Place;
use crate::formats::cloud::Layout;
use crate::formats::column::Column;
use crate::formats::diagnostics::{Result, SkipCounter, diagnostic, quoted};
use crate::formats::text::{self, Scanner};

/// The most lines, other than comments, that may stand before the first point.
const MAX_PREAMBLE: usize = 30;

/// Whether a column holds numbers or text is judged from this many rows.
const VOTING_ROWS: usize = 50;

pub(super) struct Table<'a> {
    pub first_row: Line<'a>,
    /// The lines before the first row that are not comments.
    pub preamble: Vec<Line<'a>>,
    /// The number of points, where the line before the first row gives it.
    pub declared: Option<u64>,
    separator: Separator,
    /// Whether each cell of a row holds a number, rather than text.
    pub is_numeric: Vec<bool>,
    /// The name of each cell, if there is a header.
    pub names: Option<Vec<String>>,
}

#[derive(Default)]
pub(super) struct Rows {
    /// There is a column for each cell that holds numbers.
    pub columns: Vec<Column>,
    /// The points that further counts declare, as a PTS file has one for each scan.
    pub declared: u64,
    pub overlong: SkipCounter,
}

impl<'a> Table<'a> {
    /// The first row is the first line with three numbers, unless it is a title above better rows.
    pub fn find(head: &'a [u8]) -> Option<Self> {
        let (mut before, mut preamble, mut cells) = (Vec::new(), Vec::new(), Vec::new());
        let mut lines =
            cells::lines(Scanner::new(head)).filter(|line| !line.text.is_empty()).peekable();
        while let Some(line) = lines.next() {
            if !line.is_blank_or_comment() {
                if let Some(separator) = separator_of(line.text) {
                    separator.split(line.text, &mut cells);
                    let next = lines.peek().filter(|next| !next.is_blank_or_comment());
                    let is_title = !are_numbers(&cells)
                        && next.is_some_and(|next| {
                            let mut below = Vec::new();
                            let Some(own) = separator_of(next.text) else { return false };
                            own.split(next.text, &mut below);
                            are_numbers(&below) && (own != separator || below.len() != cells.len())
                        });
                    if !is_title {
                        return Some(Self::new(line, separator, cells, &before, preamble));
                    }
                }
                if preamble.len() == MAX_PREAMBLE {
                    return None;
                }
                preamble.push(line);
            }
            before.push(line);
        }
        None
    }

    fn new(
        first_row: Line<'a>,
        separator: Separator,
        cells: Vec<&[u8]>,
        before: &[Line],
        preamble: Vec<Line<'a>>,
    ) -> Self {
        let filled = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        let header = |is_header: &dyn Fn(&Line, &[String]) -> bool| {
            before.iter().rev().take(MAX_PREAMBLE).find_map(|line| {
                let names = names_in(line.text, separator);
                ((filled..=cells.len()).contains(&names.len()) && is_header(line, &names))
                    .then_some(names)
            })
        };
        // A row of units may follow the header. Other words between blanks are as likely a title.
        let names = header(&|_, names| has_position(names)).or_else(|| {
            header(&|line, _| separator != Separator::Blanks && !line.is_blank_or_comment())
        });
        let width = names.as_ref().map_or(filled, Vec::len);
        // Most rows decide, so that a typo in the first is an error and not a column of text.
        let (mut votes, mut row) = (vec![0_i32; width], Vec::new());
        let rows =
            cells::lines(Scanner::new(first_row.onward)).filter(|line| !line.is_blank_or_comment());
        for line in rows.take(VOTING_ROWS) {
            separator.split(line.text, &mut row);
            for (vote, cell) in
                votes.iter_mut().zip(&row).filter(|(_, cell)| !cells::is_missing(cell))
            {
                *vote += if cells::number(cell).is_some() { 1 } else { -1 };
            }
        }
        let is_numeric = votes.into_iter().map(|vote| vote >= 0).collect();
        let declared = preamble.last().and_then(Line::count);
        Self { first_row, preamble, declared, separator, is_numeric, names }
    }

    /// Parses the rows among the next `max_lines` lines.
    pub fn parse(&self, scanner: Scanner, max_lines: usize) -> Result<Rows> {
        let numeric = Vec::from_iter((0..self.is_numeric.len()).filter(|&at| self.is_numeric[at]));
        let mut rows = Rows { columns: vec![Column::default(); numeric.len()], ..Rows::default() };
        let (width, mut cells) = (self.is_numeric.len(), Vec::new());
        for line in cells::lines(scanner).take(max_lines).filter(|line| !line.is_blank_or_comment())
        {
            let place = Place::Line(line.number);
            self.separator.split(line.text, &mut cells);
            if cells.iter().all(|cell| cell.is_empty()) {
                continue;
            }
            if cells.len() < width {
                if let (Some(_), Some(count)) = (self.declared, line.count()) {
                    rows.declared = rows.declared.saturating_add(count);
                    continue;
                }
                let message = format!("expected {width} columns, found {}", cells.len());
                return Err(diagnostic(message).at(place));
            }
            for (column, &at) in rows.columns.iter_mut().zip(&numeric) {
                let cell = cells[at];
                column.push(match cells::number(cell) {
                    Some(value) => value,
                    None if cells::is_missing(cell) => f64::NAN,
                    None => {
                        let message = format!(
                            "expected a number in column {}, found {}",
                            at + 1,
                            quoted(cell)
                        );
                        return Err(diagnostic(message).at(place));
                    }
                })?;
            }
            if cells[width..].iter().any(|cell| !cell.is_empty()) {
                rows.overlong.add(place);
            }
        }
        Ok(rows)
    }
}

pub(super) fn has_position(names: &[String]) -> bool {
    Layout::of_scalars(names).is_ok()
}

fn is_value(cell: &[u8]) -> bool {
    cells::is_missing(cell) || cells::number(cell).is_some()
}

fn are_numbers(cells: &[&[u8]]) -> bool {
    cells.iter().all(|cell| is_value(cell))
}

/// The separator that finds the most numbers in the line, if it finds three.
fn separator_of(line: &[u8]) -> Option<Separator> {
    let mut cells = Vec::new();
    let counted = Separator::ALL.map(|separator| {
        separator.split(line, &mut cells);
        (separator, cells.iter().filter(|cell| cells::number(cell).is_some()).count())
    });
    // Of equal items `max_by_key` takes the last.
    let (separator, numbers) = counted.into_iter().rev().max_by_key(|&(_, numbers)| numbers)?;
    (numbers >= 3).then_some(separator)
}

/// A header may be written as a comment. Where it has tabs, its names may have blanks.
fn names_in(line: &[u8], separator: Separator) -> Vec<String> {
    let marks = line.iter().take_while(|byte| b"#/% \t".contains(byte)).count();
    let (line, mut cells) = (&line[marks..], Vec::new());
    let own = match separator {
        Separator::Blanks => {
            b"\t,".iter().find(|byte| line.contains(byte)).map(|&byte| Separator::Byte(byte))
        }
        Separator::Byte(_) => None,
    };
    own.unwrap_or(separator).split(line, &mut cells);
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    if separator == Separator::Blanks {
        cells.retain(|cell| !cell.is_empty());
    }
    cells.into_iter().map(text::name).collect()
}
