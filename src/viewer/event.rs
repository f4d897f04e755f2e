//! Events are what happens to the viewer, and effects are what it asks to have done.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use ratatui::layout::Size;

use super::action::Direction;
use super::analysis::Analysis;
use super::change::{Versions, Volumes};
use super::frames::Frame;
use super::loading::{LoadJob, LoadResult};
use super::posing::PoseJob;
use super::series_watch::{Listed, SeriesJob};
use super::step_loading::{LoadedStep, StepJob};
use crate::checks::Search;
use crate::display::{DisplayOptions, DisplayProfile};
use crate::formats::{Source, Stamp};
use crate::mesh::Mesh;
use crate::remote;
use crate::scene::Scene;

pub(super) enum Event {
    Input(crossterm::event::Event),
    Screen(Size, DisplayProfile),
    FileSaved,
    /// A remote host cannot be reached, and will be tried again.
    ConnectionLost(remote::Error),
    /// A converter has started on this source, and is known to read these files.
    Converting(Source, Vec<(PathBuf, Stamp)>),
    Loaded(Box<LoadResult>),
    /// The source with this index is a series, whose steps must be listed first.
    FoundSeries(usize),
    Listed(usize, Listed),
    StepLoaded(Arc<LoadedStep>),
    /// A step that could not be read has been waited for long enough.
    StepOverdue,
    Posed(Arc<PoseJob>, Arc<Mesh>),
    Drawn(Box<Frame>),
    /// A large mesh now has its BVH and normals.
    Prepared,
    Analyzed(Analysis),
    VolumesMeasured(Arc<Versions>, Volumes),
    /// The new version has become this mesh, which has the field of distances.
    Compared(Arc<Versions>, Arc<Mesh>),
    PictureSaved(io::Result<PathBuf>),
    /// This much time has passed in a spin or a playback.
    Tick(Duration),
    /// Nothing has moved for a moment.
    Rested,
}

#[derive(Debug)]
pub(super) enum Effect {
    Load(Box<LoadJob>),
    /// With `None`, no series is followed any more.
    List(Option<Box<SeriesJob>>),
    LoadStep(Arc<StepJob>),
    Pose(Arc<PoseJob>),
    /// These files of the source are to be watched, each from the state in which it was read.
    Watch(Source, Vec<(PathBuf, Stamp)>),
    Analyze(Arc<Scene>, Search),
    MeasureVolumes(Arc<Versions>),
    Compare(Arc<Versions>),
    SavePicture,
    Copy(String),
    Repaint,
    CycleDisplay(Direction),
    SetDisplay(DisplayOptions),
    Suspend,
    Quit,
}
