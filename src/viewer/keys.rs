//! One table holds all the keys, and also makes the help.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::action::Direction::{Next, Previous};
use super::action::{Action, Draw, Inspect, List, Navigate, Panel, Select, Time};
use super::action::{FieldAction, WarpAction};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Key(pub KeyModifiers, pub KeyCode);

impl From<KeyEvent> for Key {
    fn from(event: KeyEvent) -> Self {
        // A capital says by itself that Shift was held.
        let implied = matches!(event.code, KeyCode::Char(_) | KeyCode::BackTab);
        Self(
            if implied { event.modifiers - KeyModifiers::SHIFT } else { event.modifiers },
            event.code,
        )
    }
}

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
}

pub(super) fn action(key: Key, contexts: &[Context]) -> Option<Action> {
    let groups = contexts
        .iter()
        .flat_map(|&context| GROUPS.iter().filter(move |group| group.context == context));
    let mut keys = groups.flat_map(|group| group.bindings).flat_map(|binding| binding.keys);
    keys.find(|(bound, _)| *bound == key).map(|&(_, action)| action)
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

/// A binding is written as its label, its help, and then `keys => action` for each action.
macro_rules! bind {
    ($label:literal, $help:literal, $($($key:expr),+ => $action:expr);+) => {
        Binding { label: $label, help: $help, keys: &[$($(($key, $action)),+),+] }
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
    UP, letter('k') => Action::List(List::Move(Previous));
    DOWN, letter('j') => Action::List(List::Move(Next))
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
        LEFT, letter('h') => orbit(-5, 0); RIGHT, letter('l') => orbit(5, 0);
        UP, letter('k') => orbit(0, 5); DOWN, letter('j') => orbit(0, -5)
    },
    bind! { "Ctrl-arrows", "orbit by 1°",
        control(LEFT) => orbit(-1, 0); control(RIGHT) => orbit(1, 0);
        control(UP) => orbit(0, 1); control(DOWN) => orbit(0, -1)
    },
    bind! { "HJKL", "pan (or Shift-arrows)",
        shift(LEFT), letter('H') => pan(-1, 0); shift(RIGHT), letter('L') => pan(1, 0);
        shift(UP), letter('K') => pan(0, 1); shift(DOWN), letter('J') => pan(0, -1)
    },
    bind! { "+ -", "zoom in, out",
        letter('+'), letter('=') => Action::Navigate(Navigate::Zoom(Next));
        letter('-'), letter('_') => Action::Navigate(Navigate::Zoom(Previous))
    },
    bind! { "z", "fit: view, strays, orbit", letter('z') => Action::Navigate(Navigate::Fit) },
    bind! { "Z", "zoom to the selection", letter('Z') => Action::Navigate(Navigate::ZoomToSelection) },
    bind! { "Space", "spin", letter(' ') => Action::Navigate(Navigate::Spin) },
    bind! { "r 0", "reset the view", letter('r'), letter('0') => Action::Navigate(Navigate::Reset) },
    bind! { "o 5", "perspective or parallel",
        letter('o'), letter('5') => Action::Navigate(Navigate::Projection)
    },
    bind! { "1 3 7", "from front, right, top",
        letter('1') => Action::Navigate(Navigate::Front); letter('3') => Action::Navigate(Navigate::Right);
        letter('7') => Action::Navigate(Navigate::Top)
    },
    bind! { "9", "from the opposite side", letter('9') => Action::Navigate(Navigate::Opposite) },
    bind! { "u", "change the up axis", letter('u') => Action::Navigate(Navigate::UpAxis) },
    bind! { "v", "next saved view", letter('v') => Action::Navigate(Navigate::SavedView) },
];

const GENERAL: &[Binding] = &[
    bind! { "n N", "next, previous file",
        letter('n') => Action::Page(Next); letter('N') => Action::Page(Previous)
    },
    bind! { "i", "size, volume, watertight", letter('i') => Action::Info },
    bind! { "Tab", "hide or show the panels", key(KeyCode::Tab) => Action::TogglePanels },
    bind! { "F2 to F6", "hide or show one panel",
        key(KeyCode::F(2)) => Action::Toggle(Panel::Observer);
        key(KeyCode::F(3)) => Action::Toggle(Panel::Algorithm);
        key(KeyCode::F(4)) => Action::Toggle(Panel::Faces);
        key(KeyCode::F(5)) => Action::Toggle(Panel::Face);
        key(KeyCode::F(6)) => Action::Toggle(Panel::Field)
    },
    bind! { "w", "write a PNG", letter('w') => Action::SavePicture },
    bind! { "y", "copy this view's command", letter('y') => Action::CopyCommand },
    bind! { "R", "read the file again", letter('R') => Action::Reload },
    bind! { "@", "what the last save changed", letter('@') => Action::ShowChange },
    bind! { "Esc", "close, clear, deselect", key(KeyCode::Esc) => Action::Back },
    bind! { "? F1", "this help", letter('?'), key(KeyCode::F(1)) => Action::Help },
    bind! { "Ctrl-L", "repaint the screen", control(letter('l')) => Action::Repaint },
    bind! { "Ctrl-Z", "suspend", control(letter('z')) => Action::Suspend },
    bind! { "q Ctrl-C", "quit", letter('q'), control(letter('c')) => Action::Quit },
];

const FACES: &[Binding] = &[
    bind! { "] [", "next, previous face",
        letter(']') => Action::Select(Select::Face(Next));
        letter('[') => Action::Select(Select::Face(Previous))
    },
    bind! { "PgDn PgUp", "a screenful of faces",
        PAGE_DOWN => Action::Select(Select::Screenful(Next));
        PAGE_UP => Action::Select(Select::Screenful(Previous))
    },
    bind! { "Home End", "first, last face",
        key(KeyCode::Home) => Action::Select(Select::End(Previous));
        key(KeyCode::End) => Action::Select(Select::End(Next))
    },
    bind! { "g :", "go to a face by number",
        letter('g'), letter(':') => Action::Select(Select::ByNumber)
    },
    bind! { "f", "filter by visibility", letter('f') => Action::Select(Select::Filter) },
    bind! { "F", "face on: front, back", letter('F') => Action::Navigate(Navigate::FaceOn) },
    bind! { "e E", "next, previous finding",
        letter('e') => Action::Select(Select::Finding(Next));
        letter('E') => Action::Select(Select::Finding(Previous))
    },
];

const PICTURE: &[Binding] = &[
    bind! { "a A", "next, previous algorithm",
        letter('a') => Action::Draw(Draw::Algorithm(Next));
        letter('A') => Action::Draw(Draw::Algorithm(Previous))
    },
    bind! { "t", "watch it step by step", letter('t') => Action::Draw(Draw::Stepping) },
    bind! { "s S", "next, previous shading",
        letter('s') => Action::Draw(Draw::Shading(Next));
        letter('S') => Action::Draw(Draw::Shading(Previous))
    },
    bind! { "#", "edges: none, sharp or all", letter('#') => Action::Draw(Draw::Edges) },
    bind! { "d D", "next, previous display",
        letter('d') => Action::Draw(Draw::Display(Next));
        letter('D') => Action::Draw(Draw::Display(Previous))
    },
    bind! { "c", "cull none, back or front", letter('c') => Action::Draw(Draw::Cull) },
    bind! { "W", "odd-even or non-zero", letter('W') => Action::Draw(Draw::Fill) },
    bind! { "V", "draw the normals", letter('V') => Action::Draw(Draw::Normals) },
    bind! { "G", "ground grid", letter('G') => Action::Draw(Draw::Grid) },
];

const FIELDS: &[Binding] = &[
    bind! { "b B", "next, previous field",
        letter('b') => Action::Field(FieldAction::Choose(Next));
        letter('B') => Action::Field(FieldAction::Choose(Previous))
    },
    bind! { "M", "next colour map", letter('M') => Action::Field(FieldAction::Colormap) },
    bind! { "C", "next component", letter('C') => Action::Field(FieldAction::Component) },
    bind! { "{ }", "narrow the range",
        letter('{') => Action::Field(FieldAction::RaiseMin);
        letter('}') => Action::Field(FieldAction::LowerMax)
    },
    bind! { "\\", "the whole range", letter('\\') => Action::Field(FieldAction::WholeRange) },
    bind! { "^", "logarithmic or linear", letter('^') => Action::Field(FieldAction::Logarithmic) },
    bind! { "~", "warp by a vector, or not", letter('~') => Action::Warp(WarpAction::Toggle) },
    bind! { "$ %", "halve, double the warp",
        letter('$') => Action::Warp(WarpAction::Scale(Previous));
        letter('%') => Action::Warp(WarpAction::Scale(Next))
    },
    bind! { "Y", "list the labels", letter('Y') => Action::List(List::Labels) },
    bind! { "I U", "larger, smaller points",
        letter('I') => Action::Field(FieldAction::PointSize(Next));
        letter('U') => Action::Field(FieldAction::PointSize(Previous))
    },
];

const INSPECTING: &[Binding] = &[
    bind! { "x", "crosshair", letter('x') => Action::Inspect(Inspect::Crosshair) },
    bind! { "m", "mark a point to measure", letter('m') => Action::Inspect(Inspect::Measure) },
    bind! { "O", "orbit the picked point", letter('O') => Action::Inspect(Inspect::Pivot) },
    bind! { "X", "section: x, y, z, face", letter('X') => Action::Inspect(Inspect::Section) },
    bind! { "( )", "slide the cut in, out",
        letter('(') => Action::Inspect(Inspect::Slide(Previous));
        letter(')') => Action::Inspect(Inspect::Slide(Next))
    },
    bind! { "|", "keep the other half", letter('|') => Action::Inspect(Inspect::Flip) },
    bind! { "p", "list the parts", letter('p') => Action::List(List::Parts) },
    bind! { "P", "list the parameters", letter('P') => Action::List(List::Parameters) },
];

const TIME: &[Binding] = &[
    bind! { "Space", "play or pause", letter(' ') => Action::Time(Time::Play) },
    bind! { ". ,", "next, previous step",
        letter('.') => Action::Time(Time::Step(Next));
        letter(',') => Action::Time(Time::Step(Previous))
    },
    bind! { "> <", "a tenth of the whole",
        letter('>') => Action::Time(Time::Jump(Next));
        letter('<') => Action::Time(Time::Jump(Previous))
    },
    bind! { "Home End", "first, last step",
        key(KeyCode::Home) => Action::Time(Time::End(Previous));
        key(KeyCode::End) => Action::Time(Time::End(Next))
    },
    bind! { "' ;", "play faster, slower",
        letter('\'') => Action::Time(Time::Speed(Next));
        letter(';') => Action::Time(Time::Speed(Previous))
    },
    bind! { "/ *", "next, previous animation",
        letter('/') => Action::Time(Time::Clip(Next));
        letter('*') => Action::Time(Time::Clip(Previous))
    },
    bind! { "\\", "rescale to this step", letter('\\') => Action::Field(FieldAction::WholeRange) },
    bind! { "T", "spin", letter('T') => Action::Navigate(Navigate::Spin) },
];

const STEPPING: &[Binding] = &[
    bind! { "Space", "play or pause", letter(' ') => Action::Draw(Draw::Play) },
    bind! { ". ,", "one step on, back",
        letter('.') => Action::Draw(Draw::Step(Next));
        letter(',') => Action::Draw(Draw::Step(Previous))
    },
    bind! { "> <", "a tenth of the run",
        letter('>') => Action::Draw(Draw::Jump(Next));
        letter('<') => Action::Draw(Draw::Jump(Previous))
    },
];

const CROSSHAIR: &[Binding] = &[
    bind! { "arrows hjkl", "move it",
        LEFT, letter('h') => aim(-1, 0); RIGHT, letter('l') => aim(1, 0);
        UP, letter('k') => aim(0, 1); DOWN, letter('j') => aim(0, -1)
    },
    bind! { "HJKL", "move it further",
        shift(LEFT), letter('H') => aim(-8, 0); shift(RIGHT), letter('L') => aim(8, 0);
        shift(UP), letter('K') => aim(0, 4); shift(DOWN), letter('J') => aim(0, -4)
    },
    bind! { "Enter", "select the face", ENTER => Action::Inspect(Inspect::Choose) },
];

const PARTS: &[Binding] = &[
    CHOOSE_IN_LIST,
    bind! { "Space", "hide or show", letter(' ') => Action::List(List::TogglePart) },
    bind! { "Enter", "isolate", ENTER, letter('/') => Action::List(List::Isolate) },
    bind! { "*", "show all", letter('*') => Action::List(List::ShowAll) },
];

const PARAMETERS: &[Binding] = &[
    CHOOSE_IN_LIST,
    bind! { "← →  h l", "lower, raise",
        LEFT, letter('h') => adjust(-10); RIGHT, letter('l') => adjust(10)
    },
    bind! { "H L", "the same, finely",
        shift(LEFT), letter('H') => adjust(-1); shift(RIGHT), letter('L') => adjust(1)
    },
    bind! { "Enter", "back to the file's value", ENTER => Action::List(List::Restore) },
];

const POPUP: &[Binding] = &[bind! { "↑ ↓  k j", "turn the page",
    UP, PAGE_UP, letter('k') => Action::ScrollPopup(Previous);
    DOWN, PAGE_DOWN, letter('j'), letter(' ') => Action::ScrollPopup(Next)
}];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_is_bound_twice_in_one_context() {
        for group in GROUPS {
            for &(key, bound) in group.bindings.iter().flat_map(|binding| binding.keys) {
                assert_eq!(action(key, &[group.context]), Some(bound), "{key:?}");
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
                format!("| `{}` | {} |", binding.label.replace('|', "\\|"), binding.help)
            })
            .collect();
        assert_eq!(listed, expected, "expected:\n{}", expected.join("\n"));
    }
}
