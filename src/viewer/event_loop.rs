//! The loop waits for events, updates the state, hands out work, and presents when the link has
//! room.

use std::io;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use crossterm::event::Event as Input;
use ratatui::buffer::Buffer;

use super::action::Direction;
use super::event::{Effect, Event};
use super::frames::Request;
use super::loading::LoadReason;
use super::options::ViewerOptions;
use super::panels::{self, Activity, Loading};
use super::state::State;
use super::update::{self, update};
use super::workers::{Load, Message, Workers};
use crate::choice::Choice;
use crate::diagnostic::Diagnostic;
use crate::display::DisplayOptions;
use crate::formats::Source;
use crate::mesh::Mesh;
use crate::shading::Shading;
use crate::shading::mode::Needs;
use crate::shading::picture::Picture;
use crate::terminal::{self, Motion, Notice, Terminal};
use crate::visibility::Algorithm;

/// A motion ends after this much idle time. It exceeds the gap between the repeats of a held key.
const REST_AFTER: Duration = Duration::from_millis(110);
/// Progress is shown for work that takes longer than this, and is refreshed at this interval.
const PROGRESS_EVERY: Duration = Duration::from_millis(120);

pub(crate) enum Exit {
    Quit {
        status: u8,
        copied: Option<String>,
    },
    /// No model was ever shown.
    Failed(Diagnostic),
}

/// The frame renderer has this request, and got it at this time.
struct Drawing {
    request: Request,
    since: Instant,
}

struct Viewer {
    state: State,
    terminal: Terminal,
    workers: Workers,
    screen: Buffer,
    drawing: Option<Drawing>,
    requests: u64,
    /// The frame in hand is the second try, after an algorithm proved too slow for motion.
    retried: bool,
    loading_since: Instant,
    preparing: (Weak<Mesh>, Needs),
    /// The screen may be behind the state, and it may be behind a finished frame.
    changed: bool,
    has_new_frame: bool,
    next_frame: Instant,
    last_tick: Option<Instant>,
    last_motion: Instant,
    last_present: Instant,
}

pub(crate) fn run(launch: ViewerOptions) -> io::Result<Exit> {
    let (sender, messages) = mpsc::channel();
    let workers = Workers::start(sender.clone(), &launch)?;
    let terminal =
        Terminal::open(launch.choices, move |event| drop(sender.send(Message::Terminal(event))))?;
    let now = Instant::now();
    let mut viewer = Viewer {
        state: State::new(launch, terminal.size(), terminal.profile(Motion::Resting)),
        terminal,
        workers,
        screen: Buffer::default(),
        drawing: None,
        requests: 0,
        retried: false,
        loading_since: now,
        preparing: (Weak::new(), Shading::default().needs()),
        changed: true,
        has_new_frame: false,
        next_frame: now,
        last_tick: None,
        last_motion: now,
        last_present: now,
    };
    update::start(&mut viewer.state);
    // An error in writing means that the terminal is gone, as after a hang-up.
    let status = viewer.run(&messages).unwrap_or(2);
    let Viewer { state, terminal, workers, .. } = viewer;
    drop(terminal);
    workers.finish();
    match state.error {
        Some(error) if status == 0 && state.shown.is_none() => Ok(Exit::Failed(error)),
        _ => Ok(Exit::Quit { status, copied: state.copied }),
    }
}

impl Viewer {
    fn run(&mut self, messages: &Receiver<Message>) -> io::Result<u8> {
        loop {
            if self.perform_effects()? || self.can_never_show_a_model() {
                return Ok(0);
            }
            self.show_hint();
            self.run_timers();
            self.cancel_slow_moving_frame();
            self.request_frame();
            self.present()?;
            let first = match self.deadline() {
                Some(deadline) => {
                    messages.recv_timeout(deadline.saturating_duration_since(Instant::now()))
                }
                None => messages.recv().map_err(RecvTimeoutError::from),
            };
            for message in first.into_iter().chain(messages.try_iter()) {
                if let Some(status) = self.receive(message) {
                    return Ok(status);
                }
            }
        }
    }

    /// A hint waits for the first picture, since loading clears the message.
    fn show_hint(&mut self) {
        if self.state.frame.is_some()
            && self.state.message.is_none()
            && let Some(hint) = self.terminal.take_hint()
        {
            self.state.set_message(hint);
            self.changed = true;
        }
    }

    /// A broken file that is not watched will stay broken.
    fn can_never_show_a_model(&self) -> bool {
        let State { launch, error, shown, .. } = &self.state;
        let may_be_mended = |source: &Source| launch.watch && source.path().is_some();
        error.is_some()
            && shown.is_none()
            && matches!(&launch.sources[..], [only] if !may_be_mended(only))
    }

    /// Returns an exit status if the viewer must end.
    fn receive(&mut self, message: Message) -> Option<u8> {
        let event = match message {
            Message::Viewer(event) => event,
            Message::Terminal(event) => match self.terminal.handle(event)? {
                Notice::Quit { status } => return Some(status),
                Notice::Redraw | Notice::Input(Input::Resize(..)) => self.screen_event(),
                Notice::Input(input) => Event::Input(input),
            },
        };
        match &event {
            Event::Converting(source, files) => self.workers.follow(source, files),
            Event::Loaded(result) => self.workers.follow(&result.job.source, &result.files),
            Event::Drawn(frame) => {
                self.drawing.take_if(|drawing| drawing.request.serial == frame.request.serial);
                (self.has_new_frame, self.retried) = (true, false);
                let wanted = (Arc::downgrade(&frame.mesh), frame.request.settings.needs());
                if frame.provisional
                    && !(self.preparing.0.ptr_eq(&wanted.0) && self.preparing.1 == wanted.1)
                {
                    self.workers.preparer.submit((frame.mesh.clone(), wanted.1));
                    self.preparing = wanted;
                }
            }
            _ => {}
        }
        update(&mut self.state, event);
        self.changed = true;
        None
    }

    fn screen_event(&self) -> Event {
        Event::Screen(self.terminal.size(), self.terminal.profile(Motion::Resting))
    }

    /// Carries out the pending effects, and says whether to quit.
    fn perform_effects(&mut self) -> io::Result<bool> {
        for effect in std::mem::take(&mut self.state.pending.effects) {
            match effect {
                Effect::Load(job) => {
                    self.loading_since = Instant::now();
                    // A held key would cancel every load before it could be seen.
                    if job.reason == LoadReason::Adjusted {
                        self.workers.loader.submit(Load::File(job))
                    } else {
                        self.workers.loader.replace(Load::File(job))
                    }
                }
                Effect::List(job) => self.workers.series.follow(job.map(|job| *job)),
                Effect::LoadStep(job) => self.workers.loader.replace(Load::Step(job)),
                Effect::Pose(job) => self.workers.poser.submit(job),
                Effect::Watch(source, files) => self.workers.follow(&source, &files),
                Effect::Analyze(scene, search) => self.workers.analyzer.replace((scene, search)),
                Effect::MeasureVolumes(versions) => self.workers.measurer.submit(versions),
                Effect::Compare(versions) => self.workers.comparer.replace(versions),
                Effect::SavePicture => {
                    if let Some(request) = self.state.request(self.state.profile) {
                        self.workers.save_picture(request);
                    }
                }
                Effect::Copy(text) => self.terminal.copy(&text)?,
                Effect::Repaint => self.terminal.repaint(),
                Effect::CycleDisplay(direction) => self.cycle_display(direction),
                Effect::SetDisplay(choices) => self.set_display(choices),
                Effect::Suspend => {
                    self.terminal.suspend()?;
                    let event = self.screen_event();
                    update(&mut self.state, event);
                }
                Effect::Quit => return Ok(true),
            }
        }
        Ok(false)
    }

    fn cycle_display(&mut self, direction: Direction) {
        let displays = self.terminal.displays(self.state.launch.choices.display);
        let current = displays.iter().position(|&display| display == self.state.choices.display);
        let Some(next) = direction.wrapping_step(current, displays.len()) else { return };
        self.state.set_message(format!("Display: {}", displays[next].name()));
        self.set_display(DisplayOptions { display: displays[next], ..self.state.choices });
    }

    fn set_display(&mut self, choices: DisplayOptions) {
        self.state.choices = choices;
        self.terminal.set_display(choices);
        let event = self.screen_event();
        update(&mut self.state, event);
    }

    /// A spin goes on only when its last frame has been sent, so it never outruns the link.
    fn tick_due(&self) -> Option<Instant> {
        if self.drawing.is_some() || self.has_new_frame || self.state.pending.frame {
            return None;
        }
        let interval = self.state.tick_interval()?;
        Some(self.last_tick.map_or(self.next_frame, |last| (last + interval).max(self.next_frame)))
    }

    fn rest_due(&self) -> Option<Instant> {
        let still = self.state.motion == Motion::Moving
            && !self.state.spinning
            && self.drawing.is_none()
            && !self.state.pending.frame;
        still.then_some(self.last_motion + REST_AFTER)
    }

    fn retry_due(&self) -> Option<Instant> {
        self.state.playback.as_ref()?.awaited().map(|(_, retry_at)| retry_at)
    }

    fn run_timers(&mut self) {
        let now = Instant::now();
        if self.state.tick_interval().is_none() {
            self.last_tick = None;
        }
        if self.tick_due().is_some_and(|due| due <= now) {
            let elapsed = self.last_tick.replace(now).map_or(Duration::ZERO, |last| now - last);
            update(&mut self.state, Event::Tick(elapsed));
        }
        if self.retry_due().is_some_and(|due| due <= now) {
            update(&mut self.state, Event::StepOverdue);
        }
        if std::mem::take(&mut self.state.pending.moved) {
            self.last_motion = now;
        }
        if self.rest_due().is_some_and(|due| due <= now) {
            update(&mut self.state, Event::Rested);
        }
    }

    /// The frame renderer learns from the cancelled run, and lets the z-buffer stand in.
    fn cancel_slow_moving_frame(&mut self) {
        let is_stuck = |Drawing { request, since }: &Drawing| {
            request.motion == Motion::Moving
                && request.settings.algorithm != Algorithm::Zbuffer
                && since.elapsed() >= PROGRESS_EVERY
        };
        if !self.retried && self.drawing.as_ref().is_some_and(is_stuck) {
            self.retried = true;
            self.workers.renderer.cancel();
            self.state.redraw();
        }
    }

    fn request_frame(&mut self) {
        let now = Instant::now();
        if !self.state.pending.frame || now < self.next_frame {
            return;
        }
        self.state.pending.frame = false;
        let Some(mut request) = self.state.request(self.terminal.profile(self.state.motion)) else {
            return;
        };
        // Counting from when the frame was due, not from when the timer fired, keeps the rate true.
        let interval = self.state.launch.frame_interval;
        self.next_frame =
            if now - self.next_frame < interval / 2 { self.next_frame } else { now } + interval;
        self.requests += 1;
        request.serial = self.requests;
        let mut since = now;
        if let Some(drawing) = self.drawing.take() {
            let is_outdated =
                request.motion == Motion::Moving || !drawing.request.has_same_visibility(&request);
            // Frames in motion are quick, and to drop each for the next would show none.
            if drawing.request.motion == Motion::Resting && is_outdated {
                self.workers.renderer.cancel();
            } else {
                since = drawing.since.max(self.last_present);
            }
        }
        self.workers.renderer.submit(request.clone());
        self.drawing = Some(Drawing { request, since });
    }

    /// Returns the time at which the oldest work in hand began.
    fn busy_since(&self) -> Option<Instant> {
        let loading = self.state.loading.then_some(self.loading_since);
        loading.into_iter().chain(self.drawing.as_ref().map(|drawing| drawing.since)).min()
    }

    /// A change that will bring a new frame in a moment waits for it, and is sent once.
    fn present_due(&self) -> Option<Instant> {
        let wanted = match self.busy_since() {
            _ if self.has_new_frame => Instant::now(),
            Some(since) if self.changed => since + PROGRESS_EVERY,
            Some(since) => since.max(self.last_present) + PROGRESS_EVERY,
            None if self.changed && self.state.pending.frame => self.next_frame + PROGRESS_EVERY,
            None => return self.terminal.deadline(self.changed),
        };
        self.terminal.deadline(true).map(|ready| ready.max(wanted))
    }

    fn deadline(&self) -> Option<Instant> {
        let frame = self.state.pending.frame.then_some(self.next_frame);
        // A timer may have asked for more work.
        let effects = (!self.state.pending.effects.is_empty()).then(Instant::now);
        [frame, effects, self.tick_due(), self.rest_due(), self.retry_due(), self.present_due()]
            .into_iter()
            .flatten()
            .min()
    }

    fn present(&mut self) -> io::Result<()> {
        if self.present_due().is_none_or(|due| due > Instant::now()) {
            return Ok(());
        }
        let slow = |since: Instant| since.elapsed() >= PROGRESS_EVERY;
        let activity = Activity {
            loading: (self.state.loading && slow(self.loading_since)).then(|| {
                match self.workers.loader.run() {
                    Some(run) => Loading::Converting(run),
                    None => Loading::Reading(self.workers.loader.fraction()),
                }
            }),
            drawing: self
                .drawing
                .as_ref()
                .filter(|drawing| slow(drawing.since))
                .map(|_| self.workers.renderer.fraction()),
            stats: self.terminal.stats(),
        };
        let area = panels::draw(&self.state, &activity, &mut self.screen);
        let (blank, frame) = (Picture::default(), self.state.frame.as_ref());
        self.terminal.present(&terminal::ScreenUpdate {
            screen: &self.screen,
            area,
            picture: frame.map_or(&blank, |frame| &frame.picture),
            motion: frame.map_or(Motion::Resting, |frame| frame.request.motion),
        })?;
        (self.changed, self.has_new_frame, self.last_present) = (false, false, Instant::now());
        Ok(())
    }
}
