//! The ways in which images reach the screen, and what each can do.

use crate::display::{Display, DisplayProfile, Route};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Protocol {
    /// Images lie over the text until they are deleted.
    Kitty,
    /// kitty's images, shown by placeholders that tmux takes for text.
    Placeholders,
    Sixel,
    /// tmux keeps the sixels, and drops a whole one when text is written on any of its cells.
    TmuxSixel,
    Iterm2,
}

impl Protocol {
    pub fn of(profile: &DisplayProfile) -> Option<Self> {
        match (profile.display, profile.route) {
            (Display::Kitty, Route::Direct) => Some(Self::Kitty),
            (Display::Kitty, Route::Tmux { .. }) => Some(Self::Placeholders),
            (Display::Sixel, Route::Direct) => Some(Self::Sixel),
            (Display::Sixel, Route::Tmux { .. }) => Some(Self::TmuxSixel),
            (Display::Iterm2, _) => Some(Self::Iterm2),
            _ => None,
        }
    }

    /// Whether an image is painted into its cells, so that text wipes it out and it can scroll the
    /// screen. The others have ids, by which they are deleted.
    pub fn paints_cells(self) -> bool {
        !matches!(self, Self::Kitty | Self::Placeholders)
    }

    pub fn can_stretch(self) -> bool {
        !matches!(self, Self::Sixel | Self::TmuxSixel)
    }
}
