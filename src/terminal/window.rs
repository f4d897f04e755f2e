//! The size that the tty's driver reports.

use ratatui::layout::Size;

use crate::display::CellSize;

/// Windows' ssh reports this many pixels for any window.
const WINDOWS_SSH_PIXELS: Size = Size::new(640, 480);
/// Go's ssh library reports this for any cell.
const GO_SSH_CELL: CellSize = CellSize { width: 8, height: 8 };

#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    pub cells: Size,
    pub cell: Option<CellSize>,
}

impl Window {
    pub const DEFAULT: Self = Self { cells: Size::new(80, 24), cell: None };

    pub fn measure() -> Self {
        match crossterm::terminal::window_size() {
            Ok(size) => {
                Self::of((size.columns, size.rows).into(), (size.width, size.height).into())
            }
            Err(_) => crossterm::terminal::size()
                .map_or(Self::DEFAULT, |cells| Self { cells: cells.into(), cell: None }),
        }
    }

    fn of(cells: Size, pixels: Size) -> Self {
        // A serial line has no size.
        if cells.width == 0 || cells.height == 0 {
            return Self::DEFAULT;
        }
        let cell = divide(pixels, cells);
        let is_made_up = pixels == WINDOWS_SSH_PIXELS || cell == Some(GO_SSH_CELL);
        Self { cells, cell: if is_made_up { None } else { cell } }
    }
}

/// The cell size that tmux worked out from its own tty, unless ssh seems to have made it up.
pub(super) fn believable_cell(cell: Size, cells: Size) -> Option<CellSize> {
    CellSize::plausible(cell.width, cell.height)
        .filter(|&cell| cell != GO_SSH_CELL && Some(cell) != divide(WINDOWS_SSH_PIXELS, cells))
}

fn divide(pixels: Size, cells: Size) -> Option<CellSize> {
    let width = pixels.width.checked_div(cells.width)?;
    CellSize::plausible(width, pixels.height.checked_div(cells.height)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sizes_that_ssh_clients_make_up_are_not_believed() {
        let cells = Size::new(120, 30);
        let real = Some(CellSize { width: 9, height: 21 });
        for (pixels, cell) in [((640, 480), None), ((960, 240), None), ((1080, 630), real)] {
            assert_eq!(Window::of(cells, pixels.into()).cell, cell);
            assert_eq!(believable_cell(Size::new(pixels.0 / 120, pixels.1 / 30), cells), cell);
        }
    }
}
