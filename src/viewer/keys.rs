//! One table holds all the keys, and also makes the help.

use crossterm::event::{KeyCode, KeyModifiers};

use super::action::Direction::{Next, Previous};
use super::action::{Action, Draw, Inspect, List, Navigate, Panel, Select, Time};
use super::action::{FieldAction, WarpAction};
use super::key::Key;
use crate::navigation::Zoom;

/// A context is a situation in which a group of keys applies. Its keys then win over those that
/// always do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Context {
    Always,
    Popup,
    Crosshair,
    Parts,
    Parameters,
    Stepping,
    Time,
}

pub(super) struct Group {
    pub title: &'static str,
    pub context: Context,
    pub bindings: &'static [Binding],
}

/// A binding is one line of the help.
pub(super) struct Binding {
    pub label: &'static str,
    pub help: &'static str,
    pub keys: &'static [(Key, Action)],
    /// The settings file knows the actions by these names.
    pub names: &'static [(&'static str, Action)],
}

const fn key(code: KeyCode) -> Key {
    Key(KeyModifiers::NONE, code)
}

const fn letter(letter: char) -> Key {
    key(KeyCode::Char(letter))
}

const fn shift(key: Key) -> Key {
    Key(KeyModifiers::SHIFT, key.1)
}

const fn control(key: Key) -> Key {
    Key(KeyModifiers::CONTROL, key.1)
}

const LEFT: Key = key(KeyCode::Left);
const RIGHT: Key = key(KeyCode::Right);
const UP: Key = key(KeyCode::Up);
const DOWN: Key = key(KeyCode::Down);
const ENTER: Key = key(KeyCode::Enter);
const PAGE_UP: Key = key(KeyCode::PageUp);
const PAGE_DOWN: Key = key(KeyCode::PageDown);

/// A binding is written as its label, its help, and then `keys => name: action` for each action.
macro_rules! bind {
    ($label:literal, $help:literal, $($($key:expr),+ => $name:literal: $action:expr);+) => {
        Binding {
            label: $label,
            help: $help,
            keys: &[$($(($key, $action)),+),+],
            names: &[$(($name, $action)),+],
        }
    };
}

const fn orbit(right: i8, up: i8) -> Action {
    Action::Navigate(Navigate::Orbit((right, up)))
}

const fn pan(right: i8, up: i8) -> Action {
    Action::Navigate(Navigate::Pan((right, up)))
}

const fn aim(right: i8, up: i8) -> Action {
    Action::Inspect(Inspect::Aim((right, up)))
}

const fn adjust(hundredths: i8) -> Action {
    Action::List(List::Adjust(hundredths))
}

const CHOOSE_IN_LIST: Binding = bind! { "↑ ↓  k j", "choose",
    UP, letter('k') => "list-up": Action::List(List::Move(Previous));
    DOWN, letter('j') => "list-down": Action::List(List::Move(Next))
};

pub(super) const GROUPS: &[Group] = &[
    Group { title: "Observer", context: Context::Always, bindings: OBSERVER },
    Group { title: "General", context: Context::Always, bindings: GENERAL },
    Group { title: "Faces", context: Context::Always, bindings: FACES },
    Group { title: "Picture", context: Context::Always, bindings: PICTURE },
    Group { title: "Fields and points", context: Context::Always, bindings: FIELDS },
    Group { title: "Inspecting", context: Context::Always, bindings: INSPECTING },
    Group { title: "In a series or an animation", context: Context::Time, bindings: TIME },
    Group { title: "While stepping", context: Context::Stepping, bindings: STEPPING },
    Group { title: "With the crosshair", context: Context::Crosshair, bindings: CROSSHAIR },
    Group { title: "In the parts or labels", context: Context::Parts, bindings: PARTS },
    Group { title: "In the parameters", context: Context::Parameters, bindings: PARAMETERS },
    Group { title: "In the help", context: Context::Popup, bindings: POPUP },
];

const OBSERVER: &[Binding] = &[
    bind! { "arrows hjkl", "orbit by 5°",
        LEFT, letter('h') => "orbit-left": orbit(-5, 0);
        RIGHT, letter('l') => "orbit-right": orbit(5, 0);
        UP, letter('k') => "orbit-up": orbit(0, 5); DOWN, letter('j') => "orbit-down": orbit(0, -5)
    },
    bind! { "Ctrl-arrows", "orbit by 1°",
        control(LEFT) => "nudge-left": orbit(-1, 0); control(RIGHT) => "nudge-right": orbit(1, 0);
        control(UP) => "nudge-up": orbit(0, 1); control(DOWN) => "nudge-down": orbit(0, -1)
    },
    bind! { "HJKL", "pan (or Shift-arrows)",
        shift(LEFT), letter('H') => "pan-left": pan(-1, 0);
        shift(RIGHT), letter('L') => "pan-right": pan(1, 0);
        shift(UP), letter('K') => "pan-up": pan(0, 1);
        shift(DOWN), letter('J') => "pan-down": pan(0, -1)
    },
    bind! { "+ -", "zoom in, out",
        letter('+'), letter('=') => "zoom-in": Action::Navigate(Navigate::Zoom(Zoom::In));
        letter('-'), letter('_') => "zoom-out": Action::Navigate(Navigate::Zoom(Zoom::Out))
    },
    bind! { "z", "fit: view, strays, orbit",
        letter('z') => "fit": Action::Navigate(Navigate::Fit)
    },
    bind! { "Z", "zoom to the selection",
        letter('Z') => "zoom-to-selection": Action::Navigate(Navigate::ZoomToSelection)
    },
    bind! { "Space", "spin", letter(' ') => "spin": Action::Navigate(Navigate::Spin) },
    bind! { "r 0", "reset the view",
        letter('r'), letter('0') => "reset": Action::Navigate(Navigate::Reset)
    },
    bind! { "o 5", "perspective or parallel",
        letter('o'), letter('5') => "projection": Action::Navigate(Navigate::Projection)
    },
    bind! { "1 3 7", "from front, right, top",
        letter('1') => "front": Action::Navigate(Navigate::Front);
        letter('3') => "right": Action::Navigate(Navigate::Right);
        letter('7') => "top": Action::Navigate(Navigate::Top)
    },
    bind! { "9", "from the opposite side",
        letter('9') => "opposite": Action::Navigate(Navigate::Opposite)
    },
    bind! { "u", "change the up axis",
        letter('u') => "up-axis": Action::Navigate(Navigate::UpAxis)
    },
    bind! { "v", "next saved view",
        letter('v') => "next-view": Action::Navigate(Navigate::SavedView)
    },
];

const GENERAL: &[Binding] = &[
    bind! { "n N", "next, previous file",
        letter('n') => "next-file": Action::Page(Next);
        letter('N') => "previous-file": Action::Page(Previous)
    },
    bind! { ":", "type a flag or a face", letter(':') => "command-line": Action::CommandLine },
    bind! { "i", "size, volume, watertight", letter('i') => "info": Action::Info },
    bind! { "Tab", "hide or show the panels", key(KeyCode::Tab) => "panels": Action::TogglePanels },
    bind! { "F2 to F6", "hide or show one panel",
        key(KeyCode::F(2)) => "observer-panel": Action::Toggle(Panel::Observer);
        key(KeyCode::F(3)) => "algorithm-panel": Action::Toggle(Panel::Algorithm);
        key(KeyCode::F(4)) => "faces-panel": Action::Toggle(Panel::Faces);
        key(KeyCode::F(5)) => "face-panel": Action::Toggle(Panel::Face);
        key(KeyCode::F(6)) => "field-panel": Action::Toggle(Panel::Field)
    },
    bind! { "w", "write a PNG", letter('w') => "write-png": Action::SavePicture },
    bind! { "y", "copy this view's command", letter('y') => "copy-command": Action::CopyCommand },
    bind! { "R", "read the file again", letter('R') => "reload": Action::Reload },
    bind! { "@", "what a save changed", letter('@') => "changes": Action::ShowChange },
    bind! { "Esc", "close, clear, deselect", key(KeyCode::Esc) => "back": Action::Back },
    bind! { "? F1", "this help", letter('?'), key(KeyCode::F(1)) => "help": Action::Help },
    bind! { "Ctrl-L", "repaint the screen", control(letter('l')) => "repaint": Action::Repaint },
    bind! { "Ctrl-Z", "suspend", control(letter('z')) => "suspend": Action::Suspend },
    bind! { "q Ctrl-C", "quit", letter('q'), control(letter('c')) => "quit": Action::Quit },
];

const FACES: &[Binding] = &[
    bind! { "] [", "next, previous face",
        letter(']') => "next-face": Action::Select(Select::Face(Next));
        letter('[') => "previous-face": Action::Select(Select::Face(Previous))
    },
    bind! { "PgDn PgUp", "a screenful of faces",
        PAGE_DOWN => "faces-down": Action::Select(Select::Screenful(Next));
        PAGE_UP => "faces-up": Action::Select(Select::Screenful(Previous))
    },
    bind! { "Home End", "first, last face",
        key(KeyCode::Home) => "first-face": Action::Select(Select::End(Previous));
        key(KeyCode::End) => "last-face": Action::Select(Select::End(Next))
    },
    bind! { "g", "go to a face by number",
        letter('g') => "go-to-face": Action::Select(Select::ByNumber)
    },
    bind! { "f", "filter by visibility", letter('f') => "filter": Action::Select(Select::Filter) },
    bind! { "F", "face on: front, back",
        letter('F') => "face-on": Action::Navigate(Navigate::FaceOn)
    },
    bind! { "e E", "next, previous finding",
        letter('e') => "next-finding": Action::Select(Select::Finding(Next));
        letter('E') => "previous-finding": Action::Select(Select::Finding(Previous))
    },
];

const PICTURE: &[Binding] = &[
    bind! { "a A", "next, previous algorithm",
        letter('a') => "next-algorithm": Action::Draw(Draw::Algorithm(Next));
        letter('A') => "previous-algorithm": Action::Draw(Draw::Algorithm(Previous))
    },
    bind! { "t", "watch it step by step",
        letter('t') => "stepping": Action::Draw(Draw::Stepping)
    },
    bind! { "s S", "next, previous shading",
        letter('s') => "next-shading": Action::Draw(Draw::Shading(Next));
        letter('S') => "previous-shading": Action::Draw(Draw::Shading(Previous))
    },
    bind! { "#", "edges: none, sharp or all",
        letter('#') => "edges": Action::Draw(Draw::Edges)
    },
    bind! { "d D", "next, previous display",
        letter('d') => "next-display": Action::Draw(Draw::Display(Next));
        letter('D') => "previous-display": Action::Draw(Draw::Display(Previous))
    },
    bind! { "c", "cull none, back or front", letter('c') => "cull": Action::Draw(Draw::Cull) },
    bind! { "W", "odd-even or non-zero", letter('W') => "fill": Action::Draw(Draw::Fill) },
    bind! { "V", "draw the normals", letter('V') => "normals": Action::Draw(Draw::Normals) },
    bind! { "G", "ground grid", letter('G') => "grid": Action::Draw(Draw::Grid) },
];

const FIELDS: &[Binding] = &[
    bind! { "b B", "next, previous field",
        letter('b') => "next-field": Action::Field(FieldAction::Choose(Next));
        letter('B') => "previous-field": Action::Field(FieldAction::Choose(Previous))
    },
    bind! { "M", "next colour map",
        letter('M') => "colormap": Action::Field(FieldAction::Colormap)
    },
    bind! { "C", "next component",
        letter('C') => "component": Action::Field(FieldAction::Component)
    },
    bind! { "{ }", "narrow the range",
        letter('{') => "raise-min": Action::Field(FieldAction::RaiseMin);
        letter('}') => "lower-max": Action::Field(FieldAction::LowerMax)
    },
    bind! { "\\", "the whole range",
        letter('\\') => "whole-range": Action::Field(FieldAction::WholeRange)
    },
    bind! { "^", "logarithmic or linear",
        letter('^') => "log": Action::Field(FieldAction::Logarithmic)
    },
    bind! { "~", "warp by a vector, or not",
        letter('~') => "warp": Action::Warp(WarpAction::Toggle)
    },
    bind! { "$ %", "halve, double the warp",
        letter('$') => "halve-warp": Action::Warp(WarpAction::Scale(Previous));
        letter('%') => "double-warp": Action::Warp(WarpAction::Scale(Next))
    },
    bind! { "Y", "list the labels", letter('Y') => "labels": Action::List(List::Labels) },
    bind! { "I U", "larger, smaller points",
        letter('I') => "larger-points": Action::Field(FieldAction::PointSize(Next));
        letter('U') => "smaller-points": Action::Field(FieldAction::PointSize(Previous))
    },
];

const INSPECTING: &[Binding] = &[
    bind! { "x", "crosshair", letter('x') => "crosshair": Action::Inspect(Inspect::Crosshair) },
    bind! { "m", "mark a point to measure",
        letter('m') => "measure": Action::Inspect(Inspect::Measure)
    },
    bind! { "O", "orbit the picked point",
        letter('O') => "pivot": Action::Inspect(Inspect::Pivot)
    },
    bind! { "X", "section: x, y, z, face",
        letter('X') => "section": Action::Inspect(Inspect::Section)
    },
    bind! { "( )", "slide the cut in, out",
        letter('(') => "section-in": Action::Inspect(Inspect::Slide(Previous));
        letter(')') => "section-out": Action::Inspect(Inspect::Slide(Next))
    },
    bind! { "|", "keep the other half",
        letter('|') => "flip-section": Action::Inspect(Inspect::Flip)
    },
    bind! { "p", "list the parts", letter('p') => "parts": Action::List(List::Parts) },
    bind! { "P", "list the parameters",
        letter('P') => "parameters": Action::List(List::Parameters)
    },
];

const TIME: &[Binding] = &[
    bind! { "Space", "play or pause", letter(' ') => "play": Action::Time(Time::Play) },
    bind! { ". ,", "next, previous step",
        letter('.') => "next-step": Action::Time(Time::Step(Next));
        letter(',') => "previous-step": Action::Time(Time::Step(Previous))
    },
    bind! { "> <", "a tenth of the whole",
        letter('>') => "jump-on": Action::Time(Time::Jump(Next));
        letter('<') => "jump-back": Action::Time(Time::Jump(Previous))
    },
    bind! { "Home End", "first, last step",
        key(KeyCode::Home) => "first-step": Action::Time(Time::End(Previous));
        key(KeyCode::End) => "last-step": Action::Time(Time::End(Next))
    },
    bind! { "' ;", "play faster, slower",
        letter('\'') => "faster": Action::Time(Time::Speed(Next));
        letter(';') => "slower": Action::Time(Time::Speed(Previous))
    },
    bind! { "/ *", "next, previous animation",
        letter('/') => "next-animation": Action::Time(Time::Clip(Next));
        letter('*') => "previous-animation": Action::Time(Time::Clip(Previous))
    },
    bind! { "\\", "rescale to this step",
        letter('\\') => "rescale": Action::Field(FieldAction::WholeRange)
    },
    bind! { "T", "spin", letter('T') => "spin-in-time": Action::Navigate(Navigate::Spin) },
];

const STEPPING: &[Binding] = &[
    bind! { "Space", "play or pause", letter(' ') => "stepping-play": Action::Draw(Draw::Play) },
    bind! { ". ,", "one step on, back",
        letter('.') => "stepping-on": Action::Draw(Draw::Step(Next));
        letter(',') => "stepping-back": Action::Draw(Draw::Step(Previous))
    },
    bind! { "> <", "a tenth of the run",
        letter('>') => "stepping-jump-on": Action::Draw(Draw::Jump(Next));
        letter('<') => "stepping-jump-back": Action::Draw(Draw::Jump(Previous))
    },
];

const CROSSHAIR: &[Binding] = &[
    bind! { "arrows hjkl", "move it",
        LEFT, letter('h') => "aim-left": aim(-1, 0); RIGHT, letter('l') => "aim-right": aim(1, 0);
        UP, letter('k') => "aim-up": aim(0, 1); DOWN, letter('j') => "aim-down": aim(0, -1)
    },
    bind! { "HJKL", "move it further",
        shift(LEFT), letter('H') => "aim-far-left": aim(-8, 0);
        shift(RIGHT), letter('L') => "aim-far-right": aim(8, 0);
        shift(UP), letter('K') => "aim-far-up": aim(0, 4);
        shift(DOWN), letter('J') => "aim-far-down": aim(0, -4)
    },
    bind! { "Enter", "select the face", ENTER => "select": Action::Inspect(Inspect::Choose) },
];

const PARTS: &[Binding] = &[
    CHOOSE_IN_LIST,
    bind! { "Space", "hide or show", letter(' ') => "hide": Action::List(List::TogglePart) },
    bind! { "Enter", "isolate", ENTER, letter('/') => "isolate": Action::List(List::Isolate) },
    bind! { "*", "show all", letter('*') => "show-all": Action::List(List::ShowAll) },
];

const PARAMETERS: &[Binding] = &[
    CHOOSE_IN_LIST,
    bind! { "← →  h l", "lower, raise",
        LEFT, letter('h') => "lower": adjust(-10); RIGHT, letter('l') => "raise": adjust(10)
    },
    bind! { "H L", "the same, finely",
        letter('H'), shift(LEFT) => "lower-finely": adjust(-1);
        letter('L'), shift(RIGHT) => "raise-finely": adjust(1)
    },
    bind! { "Enter", "back to the file's value", ENTER => "restore": Action::List(List::Restore) },
];

const POPUP: &[Binding] = &[bind! { "↑ ↓  k j", "turn the page",
    UP, PAGE_UP, letter('k') => "help-up": Action::ScrollPopup(Previous);
    DOWN, PAGE_DOWN, letter('j'), letter(' ') => "help-down": Action::ScrollPopup(Next)
}];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_is_bound_twice_in_one_context() {
        for group in GROUPS {
            let same = GROUPS.iter().filter(|other| other.context == group.context);
            let keys = Vec::from_iter(
                same.flat_map(|group| group.bindings).flat_map(|binding| binding.keys),
            );
            for (key, _) in &keys {
                assert_eq!(keys.iter().filter(|(other, _)| other == key).count(), 1, "{key:?}");
            }
        }
    }

    #[test]
    fn the_manual_lists_just_the_keys_of_the_table() {
        let manual = include_str!("../../docs/viewer.md");
        let keys = manual.split("\n## ").find(|section| section.starts_with("Keys")).unwrap();
        let listed: Vec<_> = keys.lines().filter(|line| line.starts_with("| `")).collect();
        let bindings = GROUPS.iter().flat_map(|group| group.bindings);
        let expected: Vec<_> = bindings
            .map(|binding| {
                let names =
                    Vec::from_iter(binding.names.iter().map(|(name, _)| format!("`{name}`")));
                format!(
                    "| `{}` | {} | {} |",
                    binding.label.replace('|', "\\|"),
                    binding.help,
                    names.join(" ")
                )
            })
            .collect();
        assert_eq!(listed, expected, "expected:\n{}", expected.join("\n"));
    }
}
