//! Cutting the picture's area into the rectangles that are each sent as one image.

use ratatui::layout::{Position, Rect, Size};

use crate::display::{CellSize, kitty};

/// xterm cuts an image off at this many pixels.
const LONGEST_SIDE: u16 = 1000;
/// xterm redraws an uncovered window from the 16 images that it keeps.
pub(super) const SIXELS_KEPT: u16 = 16;
/// tmux 3.4 and 3.5 keep nine, for all their panes together.
const TMUX_SIXELS: usize = 8;
/// The others are for the rectangles around text.
const TMUX_SIXELS_WITHOUT_TEXT: u16 = 5;
const BANDS: u16 = 8;

/// The size of patches of about this many cells. They are neither thin nor tall, since each has
/// its own palette, and the picture sharpens from the top.
pub(super) fn size_for_cells(area: Rect, cell: CellSize, cells: u16) -> Size {
    let largest = largest(cell);
    let least = area.area().div_ceil(u32::from(kitty::MAX_IMAGES) / 2);
    let cells = cells.max(least.try_into().unwrap_or(u16::MAX));
    let height = area.height.div_ceil(BANDS).min(cells.isqrt()).clamp(1, largest.height);
    Size::new((cells / height).min(area.width).clamp(1, largest.width), height)
}

/// The size of the smallest patches of which `count` cover the area, if any are large enough.
pub(super) fn size_for_count(area: Rect, cell: CellSize, count: u16) -> Size {
    let largest = largest(cell);
    let columns = area.width.div_ceil(largest.width).max(1);
    let height = area.height.div_ceil((count / columns).max(1));
    Size::new(area.width.div_ceil(columns).max(1), height.clamp(1, largest.height))
}

fn largest(cell: CellSize) -> Size {
    let cells = |pixels: u16| (LONGEST_SIDE / pixels).min(kitty::MAX_CELLS);
    Size::new(cells(cell.width), cells(cell.height))
}

/// The area in patches of this size, row by row. Cells beyond the last image that can be named stay text.
pub(super) fn grid(area: Rect, size: Size) -> Vec<Rect> {
    let rows = (area.top()..area.bottom()).step_by(size.height.into());
    let corners = rows
        .flat_map(|y| (area.left()..area.right()).step_by(size.width.into()).map(move |x| (x, y)));
    let patches = corners.map(|(x, y)| Rect::new(x, y, size.width, size.height).intersection(area));
    patches.take(kitty::MAX_IMAGES.into()).collect()
}

/// As many rectangles of free cells as tmux keeps, each the largest that is left, to cover what is
/// inked. tmux rounds an image up to whole bands of six pixels, so each is a whole number of them.
pub(super) fn around_text(
    whole: Rect,
    inked: Rect,
    cell: CellSize,
    is_free: impl Fn(Position) -> bool,
) -> Vec<Rect> {
    let step = (1..6).find(|rows| (rows * cell.height).is_multiple_of(6)).unwrap_or(6);
    let area = Rect { height: inked.height.next_multiple_of(step), ..inked }.clamp(whole);
    let mut size = size_for_count(area, cell, TMUX_SIXELS_WITHOUT_TEXT);
    size.height = size.height.next_multiple_of(step).min(largest(cell).height);
    let mut patches: Vec<Rect> = Vec::new();
    while patches.len() < TMUX_SIXELS {
        let is_left = |at: Position| is_free(at) && !patches.iter().any(|it| it.contains(at));
        match largest_rectangle(area, size, step, is_left) {
            Some(patch) => patches.push(patch),
            None => break,
        }
    }
    patches.sort_by_key(|patch| (patch.y, patch.x));
    patches
}

/// Its height is a multiple of `step`.
fn largest_rectangle(
    area: Rect,
    limit: Size,
    step: u16,
    is_free: impl Fn(Position) -> bool,
) -> Option<Rect> {
    let mut best = Rect::ZERO;
    // For each column, the number of free cells that end in the current row.
    let mut heights = vec![0; area.width.into()];
    for y in area.top()..area.bottom() {
        for (x, height) in (area.left()..).zip(&mut heights) {
            *height = if is_free(Position::new(x, y)) { limit.height.min(*height + 1) } else { 0 };
        }
        for left in 0..area.width {
            let mut height = limit.height;
            for (width, &free) in (1..=limit.width).zip(&heights[left.into()..]) {
                height = height.min(free) / step * step;
                if u32::from(width) * u32::from(height) > best.area() {
                    best = Rect::new(area.x + left, y + 1 - height, width, height);
                }
            }
        }
    }
    (!best.is_empty()).then_some(best)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn times_covered(patches: &[Rect], at: Position) -> usize {
        patches.iter().filter(|patch| patch.contains(at)).count()
    }

    #[test]
    fn a_grid_covers_each_cell_once_with_no_more_images_than_are_kept() {
        for (width, height) in [(1, 1), (80, 23), (166, 49), (300, 7), (384, 107)] {
            let (area, cell) = (Rect::new(3, 1, width, height), CellSize::DEFAULT);
            let sixels = grid(area, size_for_count(area, cell, SIXELS_KEPT));
            assert!(sixels.len() <= 16);
            let others =
                [1, 130, u16::MAX].map(|cells| grid(area, size_for_cells(area, cell, cells)));
            for patches in others.iter().chain([&sixels]) {
                assert!(area.positions().all(|at| times_covered(patches, at) == 1), "{area}");
                assert!(patches.iter().all(|patch| patch.width <= 100 && patch.height <= 50));
            }
        }
    }

    #[test]
    fn rectangles_for_tmux_are_whole_bands_high() {
        let (whole, inked) = (Rect::new(0, 0, 90, 34), Rect::new(9, 15, 50, 19));
        for height in [16, 18, 19, 21] {
            let patches = around_text(whole, inked, CellSize { width: 9, height }, |_| true);
            assert!(patches.iter().all(|patch| (patch.height * height).is_multiple_of(6)));
            assert!(inked.positions().all(|at| times_covered(&patches, at) == 1), "{patches:?}");
        }
    }

    #[test]
    fn rectangles_go_around_a_popup_and_cover_all_else() {
        let (area, popup) = (Rect::new(2, 1, 70, 39), Rect::new(20, 16, 30, 9));
        let patches = around_text(area, area, CellSize::DEFAULT, |at| !popup.contains(at));
        assert!(patches.len() <= 8);
        for at in area.positions() {
            assert_eq!(times_covered(&patches, at), usize::from(!popup.contains(at)), "{at}");
        }
    }
}
