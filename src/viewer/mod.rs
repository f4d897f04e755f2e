//! The interactive viewer.
//!
//! Everything that happens arrives as an event on one channel. `update` changes the state and
//! does no I/O; the loop hands the work that it asks for to workers, and presents what they draw.

mod action;
mod command_line;
mod event;
mod event_loop;
mod frames;
mod keys;
mod layout;
mod loading;
mod panels;
mod quality;
mod snapshot;
mod state;
mod table;
#[cfg(test)]
mod tests;
mod update;
mod watch;
mod worker;
mod workers;

use std::time::Duration;

pub(crate) use self::event_loop::{Exit, run};
use crate::display::DisplayOptions;
use crate::formats::{LoadOptions, Source};
use crate::render::renderer::Settings;
use crate::render::view_options::ViewOptions;

/// What the command line asks of the viewer.
#[derive(Clone, Debug, Default)]
pub(crate) struct ViewerOptions {
    /// At least one.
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
