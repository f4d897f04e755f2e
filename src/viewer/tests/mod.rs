//! These tests drive the whole viewer by events, with no terminal and no threads.

mod animation;
mod camera;
mod changes;
mod copied_command;
mod files;
mod inspecting;
mod panels;
mod random;
mod series;

use std::sync::Arc;
use std::time::{Duration, Instant};

use crossterm::event::{
    Event as Input, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use glam::{DVec3, dvec3};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Size};

use super::analysis::Analysis;
use super::event::{Effect, Event};
use super::frames::FrameRenderer;
use super::key::Key;
use super::keys::GROUPS;
use super::panels::{Activity, draw};
use super::series_watch::Lister;
use super::state::{OpenFile, State};
use super::step_loading::{StepJob, StepLoader};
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

/// A solver writes its steps, and their list, in a folder.
struct Solver(tempfile::TempDir);

impl Solver {
    fn with_steps(count: usize) -> Self {
        let solver = Self(tempfile::tempdir().unwrap());
        (0..count).for_each(|step| solver.write_step(step));
        solver.write("run.pvd", &Self::list(count));
        solver
    }

    /// Step n is a rectangle n + 1 wide, on which T runs from 10n to 10n + 1.
    fn step(step: usize) -> String {
        let (width, low, high) = (step + 1, 10 * step, 10 * step + 1);
        format!(
            "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n\
             property float T\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n\
             0 0 0 {low}\n{width} 0 0 {high}\n{width} 1 0 {high}\n0 1 0 {low}\n4 0 1 2 3\n"
        )
    }

    /// Step n has the time n / 2.
    fn list(count: usize) -> String {
        let entry =
            |step| format!("<DataSet timestep='{}' file='steps/{step}.ply'/>\n", step as f64 / 2.0);
        format!(
            "<VTKFile type='Collection'><Collection>\n{}</Collection></VTKFile>\n",
            String::from_iter((0..count).map(entry))
        )
    }

    fn write_step(&self, step: usize) {
        self.write(&format!("steps/{step}.ply"), &Self::step(step));
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }

    fn source(&self, name: &str) -> Source {
        Source::File(self.0.path().join(name))
    }

    fn view(&self, name: &str) -> Driver {
        let mut driver = Driver::open(vec![self.source(name)]);
        driver.send(Event::Screen(Size::new(80, 24), LOOK));
        driver
    }
}

struct Driver {
    state: State,
    renderer: FrameRenderer,
    screen: Buffer,
    copied: String,
    lister: Option<Lister>,
    /// The lister goes by this clock.
    now: Instant,
    steps: StepLoader,
    /// A slow loader leaves its job here until `finish_load`.
    is_slow: bool,
    step_job: Option<Arc<StepJob>>,
}

impl Driver {
    fn open(sources: Vec<Source>) -> Self {
        Self::launch(ViewerOptions { sources, watch: true, ..ViewerOptions::default() })
    }

    fn launch(options: ViewerOptions) -> Self {
        let mut state = State::new(options, Size::new(140, 50), LOOK);
        update::start(&mut state);
        let mut driver = Self {
            state,
            renderer: FrameRenderer::default(),
            screen: Buffer::default(),
            copied: String::new(),
            lister: None,
            now: Instant::now(),
            steps: StepLoader::default(),
            is_slow: false,
            step_job: None,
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
        while !state.pending.effects.is_empty() {
            match state.pending.effects.remove(0) {
                Effect::Load(job) if job.opens_series() => {
                    update(state, Event::FoundSeries(job.index))
                }
                Effect::Load(job) => update(
                    state,
                    Event::Loaded(Box::new(loading::load(&mut Loader::default(), *job, progress))),
                ),
                Effect::Analyze(scene, search) => {
                    update(state, Event::Analyzed(Analysis::of(scene, search, progress).unwrap()))
                }
                Effect::MeasureVolumes(versions) => {
                    let volumes = versions.volumes();
                    update(state, Event::VolumesMeasured(versions, volumes))
                }
                Effect::Compare(versions) => {
                    let mesh = versions.compare(progress).unwrap();
                    update(state, Event::Compared(versions, mesh))
                }
                Effect::Copy(text) => self.copied = text,
                Effect::List(job) => {
                    self.lister = job.map(|job| Lister::new(*job));
                    if let Some(listed) =
                        self.lister.as_mut().and_then(|lister| lister.poll(self.now))
                    {
                        update(state, Event::Listed(state.current, listed));
                    }
                }
                Effect::Pose(job) => {
                    let mesh = super::posing::pose(&job);
                    update(state, Event::Posed(job, mesh));
                }
                Effect::LoadStep(job) if self.is_slow => self.step_job = Some(job),
                Effect::LoadStep(job) => update(
                    state,
                    Event::StepLoaded(
                        self.steps.load(&mut Loader::default(), job, progress).into(),
                    ),
                ),
                Effect::Watch(..)
                | Effect::SavePicture
                | Effect::CycleDisplay(_)
                | Effect::SetDisplay(_)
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

    /// Lets the slow loader finish the step in hand, if it has one.
    fn finish_load(&mut self) -> &mut Self {
        if let Some(job) = self.step_job.take() {
            let loaded = self.steps.load(&mut Loader::default(), job, &Progress::default());
            self.send(Event::StepLoaded(loaded.into()));
        }
        self
    }

    /// Polls the series after this many seconds.
    fn poll_after(&mut self, seconds: f64) -> &mut Self {
        self.now += Duration::from_secs_f64(seconds);
        if let Some(listed) = self.lister.as_mut().and_then(|lister| lister.poll(self.now)) {
            self.send(Event::Listed(self.state.current, listed));
        }
        self
    }

    fn press(&mut self, keys: &str) -> &mut Self {
        for key in keys.chars() {
            let code = match key {
                '\n' => KeyCode::Enter,
                '\x1b' => KeyCode::Esc,
                '\t' => KeyCode::Tab,
                '⇤' => KeyCode::Home,
                '⇥' => KeyCode::End,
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
