//! What a key can do.

use crate::choice::Choice;
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Way {
    Next,
    Previous,
}

impl Way {
    pub fn sign(self) -> f64 {
        if self == Self::Next { 1.0 } else { -1.0 }
    }

    /// One step round a ring of `count` places, from one of them or from outside it.
    pub fn round(self, from: Option<usize>, count: usize) -> Option<usize> {
        let last = count.checked_sub(1)?;
        Some(match self {
            Self::Next => from.filter(|&from| from < last).map_or(0, |from| from + 1),
            Self::Previous => {
                from.and_then(|from| from.checked_sub(1)).map_or(last, |to| to.min(last))
            }
        })
    }

    /// `by` places this way, stopping at 0 and at `last`.
    pub fn along(self, from: usize, by: usize, last: usize) -> usize {
        if self == Self::Next { from.saturating_add(by) } else { from.saturating_sub(by) }.min(last)
    }

    /// The neighbouring value of a flag.
    pub fn cycle<T: Choice>(self, value: T) -> T {
        let values = T::ALL;
        self.round(values.iter().position(|other| *other == value), values.len())
            .map_or(value, |index| values[index])
    }
}

/// Steps right and up.
pub(super) type Steps = (i8, i8);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Steer(Steer),
    Select(Select),
    Draw(Draw),
    Inspect(Inspect),
    List(List),
    Page(Way),
    Reload,
    SavePicture,
    CopyCommand,
    TogglePanels,
    Toggle(Panel),
    Help,
    Info,
    ScrollSheet(Way),
    Back,
    Suspend,
    Quit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Steer {
    /// In degrees.
    Orbit(Steps),
    Pan(Steps),
    Zoom(Way),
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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Select {
    Face(Way),
    Screenful(Way),
    End(Way),
    ByNumber,
    Filter,
    Finding(Way),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Draw {
    Algorithm(Way),
    Shading(Way),
    Cull,
    Fill,
    Normals,
    Grid,
    Stepping,
    Play,
    Step(Way),
    Leap(Way),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Inspect {
    Crosshair,
    Aim(Steps),
    Choose,
    Measure,
    Pivot,
    Section,
    Slide(Way),
    Flip,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum List {
    Parts,
    Parameters,
    Move(Way),
    TogglePart,
    Isolate,
    ShowAll,
    /// In hundredths of the parameter's size.
    Nudge(i8),
    Restore,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Panel {
    Observer,
    Algorithm,
    Faces,
    Face,
}
