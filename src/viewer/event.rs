//! Events are what happens to the viewer, and effects are what it asks to have done.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use ratatui::layout::Size;

use super::action::Direction;
use super::frames::Frame;
use super::loading::{Analysis, LoadJob, LoadResult};
use crate::display::DisplayProfile;
use crate::geometry::fill::FillRule;
use crate::remote;
use crate::scene::Scene;

pub(super) enum Event {
    Input(crossterm::event::Event),
    Screen(Size, DisplayProfile),
    FileSaved,
    /// A remote host cannot be reached, and will be tried again.
    ConnectionLost(remote::Error),
    Loaded(Box<LoadResult>),
    Drawn(Box<Frame>),
    /// A large mesh now has its BVH and normals.
    Prepared,
    Analyzed(Analysis),
    PictureSaved(io::Result<PathBuf>),
    /// This much time has passed in a spin or a playback.
    Tick(Duration),
    /// Nothing has moved for a moment.
    Rested,
}

#[derive(Debug)]
pub(super) enum Effect {
    Load(Box<LoadJob>),
    Analyze(Arc<Scene>, FillRule),
    SavePicture,
    Copy(String),
    Repaint,
    CycleDisplay(Direction),
    Suspend,
    Quit,
}
