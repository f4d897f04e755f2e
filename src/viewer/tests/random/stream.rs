//! A stream sends the viewer random events, and lets its workers answer late, as real ones do.

use std::sync::Weak;

use super::super::*;
use super::files::{self, Files, MODELS, STEPS, VALUES};
use crate::choice::Choice;
use crate::display::{CellSize, DisplayOptions};
use crate::formats::LoadOptions;
use crate::mesh::Mesh;
use crate::scene::Scene;
use crate::viewer::change::ChangeView;
use crate::viewer::flags::Flag;
use crate::viewer::keymap::Keymap;
use crate::viewer::state::{AnalysisState, Focus};

/// This terminal has room for the panels, and a picture that is quick to draw.
pub(super) const SMALL: Size = Size::new(72, 12);
const NUMBERS: [&str; 12] =
    ["0", "1", "2", "3", "-1", "0.5", "40", "1e-90", "1e100", "-1e100", "1e300", "é"];

/// This is Knuth's linear congruential generator, of which only the high bits are used.
pub(super) struct Random(pub u64);

impl Random {
    pub fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % count
    }

    pub fn choose<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    fn numbers(&mut self, count: usize) -> String {
        Vec::from_iter((0..count).map(|_| self.choose(&NUMBERS))).join(",")
    }
}

pub(super) struct Stream {
    pub driver: Driver,
    pub files: Files,
    pub random: Random,
    first_options: LoadOptions,
    /// The workers have yet to finish these jobs.
    jobs: Vec<Effect>,
    /// These have been shown, and are still in memory.
    meshes: Vec<Weak<Mesh>>,
    scenes: Vec<Weak<Scene>>,
    /// A failed test prints the end of this.
    log: Vec<String>,
}

impl Stream {
    /// In `arguments`, `./` stands for the folder of the files.
    pub fn new(arguments: &str, keymap: Keymap, seed: u64) -> Self {
        let files = Files::new();
        let word = |word: &str| match word.strip_prefix("./") {
            Some(name) => files.path(name).display().to_string(),
            None => word.into(),
        };
        let launch =
            crate::commands::viewer_options(&Vec::from_iter(arguments.split(' ').map(word)));
        let mut stream = Self {
            first_options: launch.options.clone(),
            driver: Driver::launch(ViewerOptions { keymap, ..launch }),
            files,
            random: Random(seed),
            jobs: Vec::new(),
            meshes: Vec::new(),
            scenes: Vec::new(),
            log: Vec::new(),
        };
        stream.resize(SMALL);
        stream
    }

    pub fn state(&self) -> &State {
        &self.driver.state
    }

    /// Changes the state, and leaves the jobs and the frame for later.
    pub fn post(&mut self, event: Event) {
        update(&mut self.driver.state, event);
        for effect in std::mem::take(&mut self.driver.state.pending.effects) {
            let choices = self.state().choices;
            match effect {
                Effect::SetDisplay(choices) => self.set_display(choices),
                Effect::CycleDisplay(direction) => self.set_display(DisplayOptions {
                    display: direction.cycle(choices.display),
                    ..choices
                }),
                job => {
                    // A worker has one job in hand, and keeps only the newest of the rest.
                    let mut own =
                        (0..self.jobs.len()).filter(|&at| share_a_worker(&self.jobs[at], &job));
                    if let Some(waiting) = own.nth(usize::from(!matches!(job, Effect::List(_)))) {
                        self.jobs.remove(waiting);
                    }
                    self.jobs.push(job);
                }
            }
        }
    }

    fn set_display(&mut self, choices: DisplayOptions) {
        self.driver.state.choices = choices;
        let profile = DisplayProfile::new(
            choices.display.named().unwrap_or(LOOK.display),
            choices.color.named().unwrap_or(LOOK.depth),
        );
        // Small cells keep real pixels cheap, and so does a coarse grid behind the blocks.
        let profile = DisplayProfile { cell: CellSize { width: 3, height: 6 }, ..profile };
        self.post(Event::Screen(self.state().size, profile.with_coarser_blocks(4)));
    }

    pub fn resize(&mut self, size: Size) {
        self.log.push(format!("resize to {size}"));
        self.post(Event::Screen(size, self.state().profile));
    }

    fn press(&mut self, Key(modifiers, code): Key) {
        self.post(Event::Input(Input::Key(KeyEvent::new(code, modifiers))));
    }

    pub fn mouse(&mut self, kind: MouseEventKind, Position { x, y }: Position) {
        self.log.push(format!("{kind:?} at {x}, {y}"));
        let event = MouseEvent { kind, column: x, row: y, modifiers: KeyModifiers::NONE };
        self.post(Event::Input(Input::Mouse(event)));
    }

    /// Presses the key of the action that the settings file knows by this name.
    pub fn act(&mut self, name: &str) {
        self.log.push(name.into());
        let keys = GROUPS.iter().flat_map(|group| {
            let names = group.bindings.iter().flat_map(|binding| binding.names);
            names.filter(|(own, _)| *own == name).map(|&(_, action)| (group.context, action))
        });
        let keymap = &self.state().launch.keymap;
        let key = keys.filter_map(|(context, action)| keymap.key_of(context, action)).next();
        self.press(key.unwrap());
    }

    /// Closes whatever takes the keys for itself.
    pub fn close(&mut self) {
        while self.state().focus != Focus::Observer || self.state().popup.is_some() {
            self.log.push("Esc".into());
            self.press(Key(KeyModifiers::NONE, KeyCode::Esc));
        }
    }

    /// Types after `:`, where a tab completes and a new line ends the line.
    pub fn type_line(&mut self, text: &str) {
        if matches!(self.state().focus, Focus::Prompt(_) | Focus::FaceNumber(_)) {
            self.close();
        }
        self.act("command-line");
        self.log.push(format!("{text:?}"));
        for letter in text.chars() {
            let code = match letter {
                '\t' => KeyCode::Tab,
                '\n' => KeyCode::Enter,
                _ => KeyCode::Char(letter),
            };
            self.press(Key(KeyModifiers::NONE, code));
        }
    }

    /// Types the flag with no value, with a completed one, or with one that may be extreme or wrong.
    pub fn type_flag(&mut self, Flag { name, value_name, .. }: &Flag) {
        let random = &mut self.random;
        let value = match (name.as_str(), random.below(6)) {
            _ if value_name.is_none() => String::new(),
            (_, 0) => String::new(),
            ("via", _) => random.choose(&[" cat", " false"]).into(),
            ("against", _) => format!(" {}", self.files.path(random.choose(&MODELS)).display()),
            ("values", _) => format!(" {}", self.files.path(VALUES).display()),
            ("set" | "section", 1..4) => {
                format!(" {}{}", "\t".repeat(1 + random.below(4)), random.numbers(1))
            }
            (_, 1..4) => format!(" {}", "\t".repeat(1 + random.below(12))),
            ("warp", _) => format!(" U={}", random.numbers(1)),
            ("range", _) => format!(" {}", random.numbers(2)),
            ("eye" | "target", _) => format!(" {}", random.numbers(3)),
            ("section", _) => format!(" {}", random.numbers(4)),
            _ => format!(" {}", random.numbers(1)),
        };
        self.type_line(&format!("{name}{value}\n"));
    }

    /// Returns the name of the file that should be shown, or of the step's file in a series.
    pub fn current_name(&self) -> String {
        let State { playback, launch, current, .. } = self.state();
        let path = launch.sources[*current].path().unwrap();
        match playback {
            Some(playback) => files::step_name(playback.wanted),
            None if path.is_dir() => files::step_name(0),
            None => path.file_name().unwrap().to_str().unwrap().into(),
        }
    }

    pub fn save(&mut self, name: &str, text: &str) {
        self.log.push(format!("save {name} as {} bytes of {:?}", text.len(), text.lines().next()));
        self.files.write(name, text);
        self.post(Event::FileSaved);
    }

    fn save_at_random(&mut self) {
        let name = match self.random.below(6) {
            0 => self.random.choose(&MODELS).into(),
            1 => files::step_name(self.random.below(STEPS)),
            2 => "run.pvd".into(),
            _ => self.current_name(),
        };
        let text = files::text_of(&name, self.random.below(2) == 0);
        match self.random.below(8) {
            0 => {
                self.log.push(format!("remove {name}"));
                self.files.remove(&name);
                self.post(Event::FileSaved);
            }
            1 => {
                let length = self.random.below(text.len());
                self.save(&name, &text[..length])
            }
            2 => {
                let other = files::text_of(self.random.choose(&MODELS), false);
                self.save(&name, &other)
            }
            _ => self.save(&name, &text),
        }
    }

    /// A key of an open list or a running series comes far more often than it would among all keys.
    fn random_key(&mut self) -> Key {
        if matches!(self.state().focus, Focus::Prompt(_)) && self.random.below(2) == 0 {
            let names = ["Tab", "Shift-Tab", "Up", "Down", "Backspace", "Ctrl-w", "Enter", "Esc"];
            return self.random.choose(&names).parse().unwrap();
        }
        let context = self.random.choose(&self.driver.state.contexts());
        self.random.choose(&self.driver.state.launch.keymap.keys_in(context)).0
    }

    fn post_at_random(&mut self) {
        let Size { width, height } = self.state().size;
        match self.random.below(40) {
            0..22 => {
                let key = self.random_key();
                let repeats = if self.random.below(12) == 0 { self.random.below(1200) } else { 1 };
                self.log.push(format!("press {key} × {repeats}"));
                (0..repeats).for_each(|_| self.press(key));
            }
            22..27 => {
                let button = self.random.choose(&[MouseButton::Left, MouseButton::Right]);
                let [down, drag, up] =
                    [MouseEventKind::Down, MouseEventKind::Drag, MouseEventKind::Up]
                        .map(|kind| kind(button));
                let (wheel_up, wheel_down) = (MouseEventKind::ScrollUp, MouseEventKind::ScrollDown);
                let gestures: [&[_]; 6] =
                    [&[down, up], &[down], &[drag], &[up], &[wheel_up], &[wheel_down]];
                let [x, y] =
                    [width, height].map(|side| self.random.below(usize::from(side) + 2) as u16);
                for &kind in self.random.choose(&gestures) {
                    self.mouse(kind, Position::new(x, y));
                }
            }
            27..31 => {
                let flag = self.random.choose(&self.driver.state.launch.flags.list);
                self.type_flag(&flag);
            }
            31..33 => {
                let most = self.random.choose(&[[4, 4], [90, 4], [4, 30], [90, 24]]);
                let [width, height] = most.map(|most| 1 + self.random.below(most) as u16);
                self.resize(Size::new(width, height));
            }
            33..36 => self.save_at_random(),
            36 => {
                self.log.push("a step is overdue".into());
                self.post(Event::StepOverdue);
            }
            _ => self.tick(),
        }
    }

    pub fn tick(&mut self) {
        self.log.push("tick".into());
        self.post(Event::Tick(Duration::from_millis(90)));
    }

    /// Sends a few events while a frame is being drawn, and then lets some or all of the work end.
    pub fn burst(&mut self) {
        let request = self.state().request(self.state().profile);
        (0..1 + self.random.below(5)).for_each(|_| self.post_at_random());
        if let Some(request) = request.filter(|_| self.random.below(4) == 0) {
            self.log.push("a late frame".into());
            let frame = self.driver.renderer.draw(request, &Progress::default()).unwrap();
            self.post(Event::Drawn(Box::new(frame)));
        }
        match self.random.below(4) {
            0 => self.settle(),
            1 => self.poll(),
            _ => self.finish_one_job(),
        }
    }

    fn finish_one_job(&mut self) {
        self.log.push("one job ends".into());
        if !self.jobs.is_empty() {
            let chosen = &self.jobs[self.random.below(self.jobs.len())];
            let first = self.jobs.iter().position(|job| share_a_worker(job, chosen)).unwrap();
            self.driver.state.pending.effects.push(self.jobs.remove(first));
        }
        self.driver.is_slow = true;
        self.driver.send(Event::Input(Input::FocusGained));
        self.check_bounds();
    }

    fn poll(&mut self) {
        self.settle();
        self.log.push("poll".into());
        self.driver.poll_after(1.0).poll_after(9.0);
        self.check_bounds();
    }

    /// Lets all work end, after which nothing may be awaited, and the frame must be up to date.
    pub fn settle(&mut self) {
        self.log.push("all jobs end".into());
        self.driver.is_slow = false;
        self.driver.state.pending.effects.append(&mut self.jobs);
        self.driver.send(Event::Input(Input::FocusGained));
        self.driver.finish_load();
        self.check_bounds();

        let state = &self.driver.state;
        assert!(!state.loading || state.is_series);
        assert!(state.player.as_ref().is_none_or(|player| player.posing.is_none()));
        assert!(state.playback.as_ref().is_none_or(|playback| playback.loading.is_none()));
        let Some(shown) = &state.shown else { return };
        assert!(!matches!(shown.analysis, AnalysisState::Requested { .. }));
        assert!(!matches!(shown.change_view, ChangeView::Requested));
        let drawn = &state.current_frame().unwrap().request;
        assert_eq!((drawn.camera, drawn.cells), (shown.camera, state.layout().picture.as_size()));

        // Beside the steps, there are the shown model, its cut or coloured copy, and the last save.
        let most = 4 + state.playback.as_ref().map_or(0, |playback| playback.loaded_count());
        assert!(self.meshes.len() <= most, "{} meshes are kept", self.meshes.len());
        assert!(self.scenes.len() <= most, "{} scenes are kept", self.scenes.len());
    }

    /// Undoes whatever keeps the models from loading.
    pub fn mend(&mut self) {
        self.log.push("mend".into());
        self.files.mend();
        self.driver.state.launch.options = self.first_options.clone();
        self.close();
        self.act("reload");
        self.poll();
    }

    fn check_bounds(&mut self) {
        let state = &self.driver.state;
        assert!(state.pending.effects.is_empty());
        assert!(state.history.len() <= 100);
        assert!(state.message.as_ref().is_none_or(|message| message.len() < 8192));
        assert!(state.playback.as_ref().is_none_or(|playback| playback.loaded_count() <= 16));
        let set = state.launch.options.all_definitions();
        assert!(
            set.iter().all(|one| set.iter().filter(|other| other.name == one.name).count() == 1)
        );
        let Some(shown) = &state.shown else { return };
        assert!(shown.camera.eye().is_finite() && shown.camera.rho > 0.0, "{:?}", shown.camera);
        assert!(shown.marks.len() <= 2 && shown.adjustments.len() <= 2);
        let parts = shown.scene().parts.len();
        assert!(shown.mesh_spec.cutaway.hidden_parts.iter().all(|&part| (part as usize) < parts));

        for mesh in state.frame.iter().map(|frame| &frame.mesh).chain([&shown.mesh_spec.whole]) {
            track(&mut self.meshes, mesh);
            track(&mut self.scenes, &mesh.scene);
        }
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let State { settings, profile, size, error, .. } = self.state();
            let (display, end) = (profile.display, &self.log[self.log.len().saturating_sub(60)..]);
            let (algorithm, shading) = (settings.algorithm.name(), settings.shading.name());
            eprintln!("{}\n{algorithm}, {shading}, {display:?}, {size}, {error:?}", end.join("; "));
        }
    }
}

fn share_a_worker(a: &Effect, b: &Effect) -> bool {
    let is_load = |job: &Effect| matches!(job, Effect::Load(_) | Effect::LoadStep(_));
    std::mem::discriminant(a) == std::mem::discriminant(b) || is_load(a) && is_load(b)
}

/// Adds a value to those that are tracked, and forgets those that have been freed.
fn track<T>(tracked: &mut Vec<Weak<T>>, value: &Arc<T>) {
    let value = Arc::downgrade(value);
    tracked.retain(|other| other.strong_count() > 0 && !other.ptr_eq(&value));
    tracked.push(value);
}
