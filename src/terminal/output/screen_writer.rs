//! What the terminal is showing, and the bytes that change it.

use ratatui::layout::{Position, Rect, Size};
use ratatui::style::Color;

use crate::display::sgr::{SgrState, push_number};
use crate::display::tile::Tile;

/// Equal to nothing that is ever wanted, so a cell that holds it gets painted.
const UNKNOWN: Tile = Tile::new('\0', Color::Reset, Color::Reset);

/// Erasing and then moving on takes up to ten bytes.
const SHORTEST_ERASE: usize = 10;
/// Moving right takes four.
const LONGEST_BRIDGE: usize = 3;

/// The screen as it will be once all that was sent has arrived. Cells are numbered row by row.
#[derive(Default)]
pub(super) struct ScreenWriter {
    /// Whether a blank cell may hold pixels, which writing a space over it would wipe out.
    pub has_sixels: bool,
    columns: usize,
    shown: Vec<Tile>,
    sgr: SgrState,
    cursor: Option<usize>,
    bytes: Vec<u8>,
}

/// Changes that can be measured, and then sent or thrown away. Cells are painted in rising order.
pub(super) struct Draft<'a> {
    writer: &'a ScreenWriter,
    changes: Changes,
}

pub(super) struct Changes {
    bytes: Vec<u8>,
    painted: Vec<(usize, Tile)>,
    sgr: SgrState,
    cursor: Option<usize>,
}

impl ScreenWriter {
    pub fn clear(&mut self, size: Size) {
        self.bytes.extend_from_slice(b"\x1b[m\x1b[2J");
        self.columns = size.width.into();
        self.shown = vec![Tile::BLANK; self.columns * usize::from(size.height)];
        (self.sgr, self.cursor) = (SgrState::default(), None);
    }

    pub fn shown(&self) -> &[Tile] {
        &self.shown
    }

    pub fn index(&self, position: Position) -> usize {
        usize::from(position.y) * self.columns + usize::from(position.x)
    }

    pub fn cells_in(&self, area: Rect) -> Vec<usize> {
        area.positions().map(|position| self.index(position)).collect()
    }

    /// Marks as unknown a cell that something other than text has been drawn on.
    pub fn forget(&mut self, index: usize) {
        self.shown[index] = UNKNOWN;
    }

    pub fn draft(&self) -> Draft<'_> {
        let (sgr, cursor) = (self.sgr, self.cursor);
        Draft {
            writer: self,
            changes: Changes { bytes: Vec::new(), painted: Vec::new(), sgr, cursor },
        }
    }

    pub fn commit(&mut self, changes: Changes) {
        for (index, tile) in changes.painted {
            // Writing on either half of a wide glyph wipes out the other.
            match self.shown[index].width {
                0 => self.forget(index - 1),
                2 => self.forget(index + 1),
                _ => {}
            }
            self.shown[index] = tile;
        }
        self.bytes.extend(changes.bytes);
        (self.sgr, self.cursor) = (changes.sgr, changes.cursor);
    }

    /// Paints these cells exactly, stopping once `limit` bytes are used. True if it got through.
    pub fn paint(&mut self, wanted: &[Tile], cells: &[usize], limit: usize) -> bool {
        let mut draft = self.draft();
        let finished = draft.paint_exactly(wanted, cells, limit);
        self.commit(draft.finish());
        finished
    }

    /// Sends graphics that start at a cell, and leave the cursor at an unknown place.
    pub fn place(&mut self, position: Position, graphics: &[u8]) {
        let mut draft = self.draft();
        draft.move_to(self.index(position));
        self.commit(draft.finish());
        self.append(graphics);
        self.cursor = None;
    }

    pub fn append(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
    }

    pub fn len(&self) -> usize {
        self.bytes.len()
    }

    /// Ends the frame. The pacer moves the cursor between frames.
    pub fn take(&mut self) -> Vec<u8> {
        self.cursor = None;
        std::mem::take(&mut self.bytes)
    }
}

impl Draft<'_> {
    pub fn len(&self) -> usize {
        self.changes.bytes.len()
    }

    pub fn sgr(&self) -> SgrState {
        self.changes.sgr
    }

    pub fn finish(self) -> Changes {
        self.changes
    }

    pub fn paint_exactly(&mut self, wanted: &[Tile], cells: &[usize], limit: usize) -> bool {
        let shown = &self.writer.shown;
        let mut next = 0;
        for &index in cells.iter().filter(|&&index| wanted[index] != shown[index]) {
            if index < next || wanted[index].width == 0 {
                continue;
            }
            if self.len() >= limit {
                return false;
            }
            next = index
                + self.erase(wanted, index).unwrap_or_else(|| self.paint(index, wanted[index]));
        }
        true
    }

    /// Returns how many cells the tile covers.
    pub fn paint(&mut self, index: usize, tile: Tile) -> usize {
        self.move_to(index);
        let changes = &mut self.changes;
        changes.sgr.write(&tile, &mut changes.bytes);
        changes.painted.push((index, tile));
        if tile.width == 2 {
            changes.painted.push((index + 1, Tile { width: 0, ..Tile::BLANK }));
        }
        // Terminals differ on where the cursor is after the last column and after unusual glyphs.
        let is_usual = tile.is_simple();
        let is_last_column = (index + 1).is_multiple_of(self.writer.columns);
        changes.cursor = (is_usual && !is_last_column).then_some(index + 1);
        tile.width.into()
    }

    /// Blanks the cells from this one on, if that beats painting it alone, and returns how many.
    ///
    /// It goes one cell too far on purpose: in xterm a block overhangs the cell to its right.
    pub fn erase(&mut self, wanted: &[Tile], index: usize) -> Option<usize> {
        if wanted[index] != Tile::BLANK || self.writer.has_sixels {
            return None;
        }
        let row_end = (index + 1).next_multiple_of(self.writer.columns);
        let blanks = wanted[index..row_end].iter().take_while(|&&tile| tile == Tile::BLANK).count();
        let shown = &self.writer.shown[index..index + blanks];
        if shown.iter().filter(|&&tile| tile != Tile::BLANK).count() < SHORTEST_ERASE {
            let is_last = shown.get(1) == Some(&Tile::BLANK);
            return is_last
                .then(|| self.paint(index, Tile::BLANK) + self.paint(index + 1, Tile::BLANK));
        }
        let count = blanks.min(2 + shown.iter().rposition(|&tile| tile != Tile::BLANK)?);
        self.move_to(index);
        let changes = &mut self.changes;
        changes.sgr.change_to(changes.sgr.for_tile(&Tile::BLANK), &mut changes.bytes);
        push_control(&[count], b'X', &mut changes.bytes);
        changes.painted.extend((index..index + count).map(|index| (index, Tile::BLANK)));
        Some(count)
    }

    fn move_to(&mut self, index: usize) {
        let from = self.changes.cursor.replace(index);
        if from == Some(index) {
            return;
        }
        let place = |index: usize| (index / self.writer.columns, index % self.writer.columns);
        let (row, column) = place(index);
        let Changes { bytes, sgr, painted, .. } = &mut self.changes;
        match from.map(place) {
            Some((from_row, from_column)) if from_row == row && from_column < column => {
                let start = index - (column - from_column);
                let gap = &self.writer.shown[start..index];
                let is_one_byte = |tile: &Tile| {
                    (' '..='~').contains(&tile.glyph)
                        && tile.is_simple()
                        && sgr.for_tile(tile) == *sgr
                };
                let follows_text = painted.last().is_some_and(|last| last.0 + 1 == start);
                let may_bridge = follows_text && !self.writer.has_sixels;
                if gap.len() <= LONGEST_BRIDGE && may_bridge && gap.iter().all(is_one_byte) {
                    gap.iter().for_each(|tile| tile.write_glyph(bytes));
                } else {
                    push_control(&[gap.len()], b'C', bytes);
                }
            }
            Some((from_row, _)) if from_row + 1 == row && column == 0 => bytes.extend(b"\r\n"),
            _ => push_control(&[row + 1, column + 1], b'H', bytes),
        }
    }
}

/// Leaves out a last number of 1, which is the default.
fn push_control(numbers: &[usize], last: u8, out: &mut Vec<u8>) {
    out.extend_from_slice(b"\x1b[");
    for &number in numbers.strip_suffix(&[1]).unwrap_or(numbers) {
        push_number(number, out);
        out.push(b';');
    }
    out.pop_if(|byte| *byte == b';');
    out.push(last);
}
