//! The layout places the picture, the side panels, the time line and the status line.

use ratatui::layout::{Rect, Size};

/// This width fits a face's number, a short equation, its side and its visibility.
const NARROWEST_SIDE: u16 = 38;
/// This width lets such an equation keep its spaces, in a terminal that has the room.
const SPACED_SIDE: u16 = 45;
const ROOM_FOR_SPACES: u16 = 120;
const WIDEST_SIDE: u16 = 66;
/// In a smaller terminal the panels start hidden.
const ROOM_FOR_PANELS: Size = Size::new(72, 12);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Layout {
    pub picture: Rect,
    /// The column of panels is empty when they are hidden.
    pub side: Rect,
    /// The time line is empty unless a series or an animated model is shown.
    pub timeline: Rect,
    pub status: Rect,
}

impl Layout {
    /// `panels` is the user's choice, if one was made.
    pub fn of(size: Size, panels: Option<bool>, has_timeline: bool) -> Self {
        let roomy = size.width >= ROOM_FOR_PANELS.width && size.height >= ROOM_FOR_PANELS.height;
        let least = if size.width >= ROOM_FOR_SPACES { SPACED_SIDE } else { NARROWEST_SIDE };
        let wanted = (size.width / 10 * 3).clamp(least, WIDEST_SIDE);
        let side =
            if panels.unwrap_or(roomy) { wanted.min(size.width.saturating_sub(1)) } else { 0 };
        let status = u16::from(size.height > 1);
        let timeline = u16::from(has_timeline && size.height > 2);
        let (width, height) = (size.width - side, size.height - status - timeline);
        Self {
            picture: Rect::new(0, 0, width, height),
            side: Rect::new(width, 0, side, height),
            timeline: Rect::new(0, height, size.width, timeline),
            status: Rect::new(0, height + timeline, size.width, status),
        }
    }
}

/// A panel asks for this many rows of the side column.
#[derive(Clone, Copy, Debug)]
pub(super) struct RowRequest {
    pub least: u16,
    pub most: u16,
}

/// Gives each claim its least, earlier claims first, and then deals out what is left in turn.
pub(super) fn share(mut rows: u16, claims: &[RowRequest]) -> Vec<u16> {
    let mut grant = |claim: &RowRequest| {
        let wanted = claim.least.min(claim.most);
        let least = if wanted <= rows { wanted } else { 0 };
        rows -= least;
        least
    };
    let mut shares: Vec<_> = claims.iter().map(&mut grant).collect();
    loop {
        let before = rows;
        for (share, claim) in shares.iter_mut().zip(claims) {
            if rows > 0 && (1..claim.most).contains(share) {
                (*share, rows) = (*share + 1, rows - 1);
            }
        }
        if rows == before {
            return shares;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panel_gets_its_least_or_nothing_and_never_more_than_its_most() {
        let claims = [(3, 4), (2, 100), (6, 6)].map(|(least, most)| RowRequest { least, most });
        assert_eq!(share(20, &claims), [4, 10, 6]);
        assert_eq!(share(8, &claims), [4, 4, 0]);
        assert_eq!(share(0, &claims), [0, 0, 0]);
    }
}
