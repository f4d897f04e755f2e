//! An action is what a key can do.

use crate::choice::Choice;
use crate::navigation::Zoom;
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Next,
    Previous,
}

impl Direction {
    pub fn sign(self) -> f64 {
        if self == Self::Next { 1.0 } else { -1.0 }
    }

    /// Returns the next index of `count`, wrapping around. From `None` it starts at one end.
    pub fn wrapping_step(self, from: Option<usize>, count: usize) -> Option<usize> {
        let last = count.checked_sub(1)?;
        Some(match self {
            Self::Next => from.filter(|&from| from < last).map_or(0, |from| from + 1),
            Self::Previous => {
                from.and_then(|from| from.checked_sub(1)).map_or(last, |to| to.min(last))
            }
        })
    }

    /// Moves `by` places in this direction, stopping at 0 and at `last`.
    pub fn clamped_step(self, from: usize, by: usize, last: usize) -> usize {
        if self == Self::Next { from.saturating_add(by) } else { from.saturating_sub(by) }.min(last)
    }

    /// Returns the neighbouring value of a flag.
    pub fn cycle<T: Choice>(self, value: T) -> T {
        let values = T::ALL;
        self.wrapping_step(values.iter().position(|other| *other == value), values.len())
            .map_or(value, |index| values[index])
    }
}

/// The first number counts steps to the right, and the second steps upward.
pub(super) type Steps = (i8, i8);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Navigate(Navigate),
    Select(Select),
    Draw(Draw),
    Field(FieldAction),
    Warp(WarpAction),
    Inspect(Inspect),
    List(List),
    Time(Time),
    Page(Direction),
    CommandLine,
    Reload,
    ShowChange,
    SavePicture,
    CopyCommand,
    TogglePanels,
    Toggle(Panel),
    Help,
    Info,
    ScrollPopup(Direction),
    Back,
    Repaint,
    Suspend,
    Quit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Navigate {
    /// The steps are in degrees.
    Orbit(Steps),
    Pan(Steps),
    Zoom(Zoom),
    Spin,
    Reset,
    Projection,
    Front,
    Right,
    Top,
    Opposite,
    UpAxis,
    SavedView,
    FaceOn,
    Fit,
    ZoomToSelection,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Select {
    Face(Direction),
    Screenful(Direction),
    End(Direction),
    ByNumber,
    Filter,
    Finding(Direction),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Draw {
    Algorithm(Direction),
    Shading(Direction),
    Edges,
    Display(Direction),
    Cull,
    Fill,
    Normals,
    Grid,
    Stepping,
    Play,
    Step(Direction),
    Jump(Direction),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Time {
    Play,
    Step(Direction),
    Jump(Direction),
    End(Direction),
    /// The step has this index.
    Seek(usize),
    Speed(Direction),
    Clip(Direction),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FieldAction {
    Choose(Direction),
    Colormap,
    Component,
    Logarithmic,
    RaiseMin,
    LowerMax,
    WholeRange,
    PointSize(Direction),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum WarpAction {
    Toggle,
    Scale(Direction),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Inspect {
    Crosshair,
    Aim(Steps),
    Choose,
    Measure,
    Pivot,
    Section,
    Slide(Direction),
    Flip,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum List {
    Parts,
    Labels,
    Parameters,
    Move(Direction),
    TogglePart,
    Isolate,
    ShowAll,
    /// The change is in hundredths of the parameter's order of magnitude.
    Adjust(i8),
    Restore,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Panel {
    Observer,
    Algorithm,
    Faces,
    Face,
    Field,
}
