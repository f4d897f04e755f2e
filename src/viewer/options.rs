//! The command line gives the viewer its options.

use std::time::Duration;

use super::flags::Flags;
use super::keymap::Keymap;
use crate::display::DisplayOptions;
use crate::formats::{LoadOptions, Source};
use crate::render::Settings;
use crate::render::view_options::ViewOptions;

/// The command line asks this of the viewer.
#[derive(Clone, Debug, Default)]
pub(crate) struct ViewerOptions {
    /// There is at least one file to page through.
    pub sources: Vec<Source>,
    pub options: LoadOptions,
    pub view_options: ViewOptions,
    pub settings: Settings,
    pub choices: DisplayOptions,
    pub spin: bool,
    /// At least this time passes from one frame to the next.
    pub frame_interval: Duration,
    pub watch: bool,
    pub keymap: Keymap,
    pub flags: Flags,
}
