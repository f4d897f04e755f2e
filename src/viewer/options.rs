//! The viewer's command-line options.

use std::time::Duration;

use crate::display::DisplayOptions;
use crate::formats::{LoadOptions, Source};
use crate::render::Settings;
use crate::render::view_options::ViewOptions;

/// What the command line asks of the viewer.
#[derive(Clone, Debug, Default)]
pub(crate) struct ViewerOptions {
    /// The files to page through, of which there is at least one.
    pub sources: Vec<Source>,
    pub options: LoadOptions,
    pub view_options: ViewOptions,
    pub settings: Settings,
    pub choices: DisplayOptions,
    pub spin: bool,
    /// The least time from one frame to the next.
    pub frame_interval: Duration,
    pub watch: bool,
}
