//! What the viewer hands to the terminal for one frame.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use crate::shading::picture::Picture;

pub(crate) struct ScreenUpdate<'a> {
    /// The whole screen, from (0, 0), in any colours and glyphs.
    pub screen: &'a Buffer,
    /// Where `display::draw` put the picture.
    pub area: Rect,
    /// What it drew. Only pixel displays read it.
    pub picture: &'a Picture,
    pub motion: Motion,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Motion {
    /// Another frame will follow, so this one need not become exact.
    Moving,
    Resting,
}
