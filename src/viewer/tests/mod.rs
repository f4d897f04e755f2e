//! These tests drive the whole viewer by events, with no terminal and no threads.

mod camera;
mod command_line;
mod files;
mod inspecting;
mod panels;
mod random;

use std::time::Duration;

use crossterm::event::{
    Event as Input, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use glam::{DVec3, dvec3};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Size};

use super::event::{Effect, Event};
use super::frames::FrameRenderer;
use super::keys::{GROUPS, Key};
use super::panels::{Activity, draw};
use super::state::{OpenFile, State};
use super::update::{self, update};
use super::{ViewerOptions, loading};
use crate::display::{ColorDepth, Display, DisplayProfile};
use crate::formats::{Loader, Source, scene_file};
use crate::progress::Progress;

const HOUSE: &str = include_str!("../../../scenes/house.txt");
const CUBE: &str = "v 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\nv 0 0 2\nv 2 0 2\nv 2 2 2\nv 0 2 2
o lid\nf 5 6 7 8\no box\nf 4 3 2 1\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n";
const SQUARE: &str = "[params]\nw = 2\n[[object]]\ntype = 'polygon'
vertices = [[0, 0, 0], ['w', 0, 0], ['w', 1, 0], [0, 1, 0]]\n";
const LOOK: DisplayProfile = DisplayProfile::new(Display::Half, ColorDepth::Truecolor);

fn source(name: &str, text: &str) -> Source {
    Source::Memory { name: name.into(), bytes: text.as_bytes().into() }
}

struct Driver {
    state: State,
    renderer: FrameRenderer,
    screen: Buffer,
    copied: String,
}

impl Driver {
    fn open(sources: Vec<Source>) -> Self {
        let mut state = State::new(
            ViewerOptions { sources, ..ViewerOptions::default() },
            Size::new(140, 50),
            LOOK,
        );
        update::start(&mut state);
        let mut driver = Self {
            state,
            renderer: FrameRenderer::default(),
            screen: Buffer::default(),
            copied: String::new(),
        };
        driver.send(Event::Rested);
        driver
    }

    fn of(name: &str, text: &str) -> Self {
        Self::open(vec![source(name, text)])
    }

    /// Does at once all that the workers would.
    fn send(&mut self, event: Event) {
        let (state, progress) = (&mut self.state, &Progress::default());
        update(state, event);
        while let Some(effect) = state.pending.effects.pop() {
            match effect {
                Effect::Load(job) => update(
                    state,
                    Event::Loaded(Box::new(loading::load(&mut Loader::default(), *job, progress))),
                ),
                Effect::Analyze(scene, fill) => {
                    update(state, Event::Analyzed(loading::analyze(scene, fill)))
                }
                Effect::Copy(text) => self.copied = text,
                Effect::SavePicture
                | Effect::CycleDisplay(_)
                | Effect::Repaint
                | Effect::Suspend
                | Effect::Quit => {}
            }
        }
        // The screen may be drawn before the new frame comes, as well as after.
        draw(state, &Activity::default(), &mut self.screen);
        if let Some(request) = state.request(state.profile)
            && std::mem::take(&mut state.pending.frame)
        {
            update(state, Event::Drawn(Box::new(self.renderer.draw(request, progress).unwrap())));
            draw(state, &Activity::default(), &mut self.screen);
        }
    }

    fn press(&mut self, keys: &str) -> &mut Self {
        for key in keys.chars() {
            let code = match key {
                '\n' => KeyCode::Enter,
                '\x1b' => KeyCode::Esc,
                '\t' => KeyCode::Tab,
                other => KeyCode::Char(other),
            };
            self.send(Event::Input(Input::Key(code.into())));
        }
        self.send(Event::Rested);
        self
    }

    fn mouse(&mut self, kind: MouseEventKind, Position { x, y }: Position) {
        self.send(Event::Input(Input::Mouse(MouseEvent {
            kind,
            column: x,
            row: y,
            modifiers: KeyModifiers::NONE,
        })));
    }

    fn click(&mut self, button: MouseButton, point: DVec3) -> &mut Self {
        let at = self
            .state
            .cell_view()
            .unwrap()
            .project(self.shown().mesh_spec.whole.space.to_mesh(point));
        let cell = Position::new(at.x as u16, at.y as u16);
        [MouseEventKind::Down(button), MouseEventKind::Up(button)]
            .into_iter()
            .for_each(|kind| self.mouse(kind, cell));
        self
    }

    fn save(&mut self, text: &str) -> &mut Self {
        let name = self.state.launch.sources[0].name();
        self.state.launch.sources[0] = source(&name, text);
        self.send(Event::FileSaved);
        self
    }

    fn shown(&self) -> &OpenFile {
        self.state.shown.as_ref().unwrap()
    }

    fn text(&self) -> String {
        let rows = self.screen.content.chunks(self.screen.area.width.into());
        rows.map(|row| row.iter().map(|cell| cell.symbol()).collect::<String>() + "\n").collect()
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        let squeezed =
            self.text().split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
        assert!(squeezed.contains(text), "no `{text}` in\n{}", self.text());
        self
    }

    fn listed_faces(&self) -> Vec<usize> {
        self.state.frame.as_ref().unwrap().table.rows.iter().map(|row| row.0 + 1).collect()
    }
}
