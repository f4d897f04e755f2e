//! The terminal's side: a vt100 screen that answers queries.

use std::num::NonZeroU16;

use vt100::{Callbacks, Color, Parser, Screen};

pub(super) type Watcher = Box<dyn FnMut(&Screen) + Send>;

#[derive(Default)]
pub(super) struct Answerer {
    /// What it says to DA1. Without it, it says nothing to anything.
    pub attributes: Option<String>,
    /// What it says to XTVERSION.
    pub name: Option<String>,
    pub on_frame: Option<Watcher>,
    pub replies: Vec<u8>,
}

impl Callbacks for Answerer {
    fn unhandled_csi(
        &mut self,
        screen: &mut Screen,
        marker: Option<u8>,
        _: Option<u8>,
        parameters: &[&[u16]],
        last: char,
    ) {
        let Some(attributes) = &self.attributes else { return };
        match (marker, parameters, last) {
            (None, _, 'c') => self.replies.extend(attributes.bytes()),
            (Some(b'>'), _, 'q') => {
                self.replies.extend(
                    self.name.iter().flat_map(|name| format!("\x1bP>|{name}\x1b\\").into_bytes()),
                );
            }
            (None, [[6]], 'n') => {
                let (row, column) = screen.cursor_position();
                self.replies.extend(format!("\x1b[{};{}R", row + 1, column + 1).bytes());
                self.on_frame.iter_mut().for_each(|watch| watch(screen));
            }
            _ => {}
        }
    }
}

pub(super) fn emulator((columns, rows): (u16, u16), answerer: Answerer) -> Parser<Answerer> {
    Parser::new_with_callbacks(at_least_one(rows), at_least_one(columns), 0, answerer)
}

pub(super) fn at_least_one(count: u16) -> NonZeroU16 {
    NonZeroU16::new(count).unwrap_or(NonZeroU16::MIN)
}

/// What can be seen of a cell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Appearance {
    /// A space if the cell is empty.
    pub text: String,
    /// The default for a space, which does not show it.
    pub fg: Color,
    /// The background.
    pub bg: Color,
    /// Whether the two colours change places.
    pub is_reversed: bool,
}

/// Every cell, row by row.
pub fn appearance(screen: &Screen) -> Vec<Appearance> {
    let (rows, columns) = screen.size();
    let places =
        (0..rows.get()).flat_map(|row| (0..columns.get()).map(move |column| (row, column)));
    let cells = places.filter_map(|(row, column)| screen.cell(row, column));
    cells
        .map(|cell| {
            let (bg, is_reversed) = (cell.bgcolor(), cell.inverse());
            match cell.contents() {
                "" | " " if !is_reversed => {
                    Appearance { text: " ".into(), fg: Color::Default, bg, is_reversed }
                }
                text => Appearance { text: text.into(), fg: cell.fgcolor(), bg, is_reversed },
            }
        })
        .collect()
}
