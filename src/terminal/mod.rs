//! The terminal: set-up and restore, probing, input, the frame encoder and pacing.
//!
//! The viewer runs one loop, on one channel:
//!
//! ```text
//! let mut terminal = Terminal::open(choices, move |event| send(Message::Terminal(event)))?;
//! loop {
//!     // Wait for a message or `terminal.deadline(changed)`, then take all that have come.
//!     match terminal.handle(event) {
//!         Some(Notice::Input(input)) => update(&mut state, input),
//!         Some(Notice::Redraw) => changed = true,
//!         Some(Notice::Quit { .. }) => break,
//!         None => {}
//!     }
//!     // Render the newest state at `terminal.profile(motion).raster(..)`, whatever the link is doing.
//!     if terminal.deadline(changed).is_some_and(|due| due <= Instant::now()) {
//!         display::draw(&picture, &its_profile, area, &mut screen);
//!         // Then the panels, and any overlays.
//!         terminal.present(&ScreenUpdate { screen: &screen, area, picture, motion })?;
//!         changed = false;
//!     }
//! }
//! ```

#[cfg_attr(not(unix), path = "portable_console.rs")]
#[cfg_attr(unix, path = "unix_console.rs")]
mod console;
mod environment;
#[cfg_attr(not(unix), allow(dead_code, reason = "replies and signals come only from a Unix tty"))]
mod event;
mod glyphs;
#[cfg_attr(not(unix), allow(dead_code, reason = "replies and signals come only from a Unix tty"))]
mod identity;
mod inline;
#[cfg(unix)]
mod input;
mod output;
mod pacer;
#[cfg_attr(not(unix), path = "portable.rs")]
#[cfg_attr(unix, path = "unix.rs")]
mod platform;
mod probe;
mod queries;
#[cfg_attr(not(unix), allow(dead_code, reason = "replies and signals come only from a Unix tty"))]
mod replies;
mod session;
mod stats;
mod throttle;
mod tmux;
mod window;

use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use crossterm::event::Event;
use ratatui::layout::Size;

use self::environment::Environment;
use self::event::{EventKind, Reply};
pub(crate) use self::event::{Notice, TerminalEvent};
pub(crate) use self::inline::{InlineTarget, inline_target};
use self::output::FrameEncoder;
pub(crate) use self::output::{Motion, ScreenUpdate};
use self::pacer::Pacer;
use self::platform::Listener;
use self::probe::Capabilities;
use self::queries::Probe;
use self::session::Session;
pub(crate) use self::stats::LinkStats;
use self::stats::StatsMeter;
use self::throttle::Throttle;
use self::window::Window;
use crate::choice::Choice;
use crate::display::{DisplayChoice, DisplayOptions, DisplayProfile};

/// How long the first frame waits for the probe. Later answers still count, and cause a redraw.
const PROBE_WAIT: Duration = Duration::from_millis(250);

/// A write has failed, so the terminal is no longer there.
const GONE: Notice = Notice::Quit { status: 2 };

/// The whole screen, until it is dropped.
pub(crate) struct Terminal {
    session: Arc<Session>,
    listener: Listener,
    choices: DisplayOptions,
    environment: Environment,
    probe: Probe,
    capabilities: Capabilities,
    opened: Instant,
    window: Window,
    profile: DisplayProfile,
    output: FrameEncoder,
    pacer: Pacer,
    meter: StatsMeter,
    tmux: TmuxLink,
    throttle: Throttle,
    /// The hints that have been given, each of which is given once.
    hints: Vec<&'static str>,
    /// Set by our own suspension, which needs nothing more when its SIGCONT is reported.
    expects_continue: bool,
}

/// Whether a tmux on this machine is being followed.
enum TmuxLink {
    None,
    Watched { _watcher: tmux::Watcher, has_reported: bool },
}

impl Terminal {
    /// Returns at once, unless the job is in the background. `on_event` is called from other threads, with events for [`Self::handle`].
    pub fn open(
        choices: DisplayOptions,
        on_event: impl Fn(TerminalEvent) + Send + Sync + 'static,
    ) -> io::Result<Self> {
        let environment = Environment::of_process();
        let session = Session::new(move |kind| on_event(TerminalEvent(kind)))?;
        let listener = Listener::new(&session)?;
        let is_shown = listener.await_foreground()?;
        if is_shown {
            session.enter()?;
        }
        let (capabilities, window, opened) =
            (Capabilities::default(), Window::measure(), Instant::now());
        let mut terminal = Self {
            profile: capabilities.profile(choices, &environment, window),
            output: FrameEncoder::default(),
            pacer: Pacer::new(opened, environment.remote),
            meter: StatsMeter::default(),
            probe: Probe::default(),
            tmux: TmuxLink::None,
            throttle: Throttle::default(),
            hints: Vec::new(),
            expects_continue: false,
            session,
            listener,
            choices,
            environment,
            capabilities,
            opened,
            window,
        };
        if !is_shown {
            // The signal that ends the job is already among the events.
            return Ok(terminal);
        }
        terminal.listener.start()?;
        if console::READS_REPLIES {
            terminal.send(Vec::new())?;
            terminal.session.ask(Probe::first_queries(&terminal.environment).as_bytes())?;
        }
        Ok(terminal)
    }

    /// Takes in replies, and returns what the viewer must act on.
    pub fn handle(&mut self, event: TerminalEvent) -> Option<Notice> {
        match event.0 {
            EventKind::Input(input) => Some(Notice::Input(event::without_alt_gr(input))),
            EventKind::Reply(Reply::Cursor { column }, at) => {
                self.pacer.answered(column, at);
                None
            }
            EventKind::Reply(reply, _) => self.take_reply(reply).unwrap_or(Some(GONE)),
            EventKind::Tmux(status) => self.take_tmux_status(status),
            EventKind::Stop => Some(self.suspend().map_or(GONE, |()| Notice::Redraw)),
            EventKind::Resized => {
                // A change of font also comes as a resize.
                let query = [queries::CELL_PIXELS, queries::LAST_QUERY].concat();
                if self.capabilities.reports_cell_size()
                    && self.session.ask(query.as_bytes()).is_err()
                {
                    return Some(GONE);
                }
                self.reset();
                Some(Notice::Input(Event::Resize(self.size().width, self.size().height)))
            }
            EventKind::Continued if std::mem::take(&mut self.expects_continue) => None,
            EventKind::Continued => Some(self.resume().map_or(GONE, |()| Notice::Redraw)),
            EventKind::Quit { status } => Some(Notice::Quit { status }),
        }
    }

    fn take_reply(&mut self, reply: Reply) -> io::Result<Option<Notice>> {
        let Some(queries) = self.probe.receive(reply, &mut self.capabilities, &self.environment)
        else {
            return Ok(self.redraw_if_changed());
        };
        self.session.ask(queries.as_bytes())?;
        if let Some(pane) = self.capabilities.tmux_pane(&self.environment) {
            let session = Arc::downgrade(&self.session);
            let watcher = tmux::Watcher::start(pane, move |status| {
                session.upgrade().inspect(|session| session.report(EventKind::Tmux(status)));
            })?;
            self.tmux = TmuxLink::Watched { _watcher: watcher, has_reported: false };
        }
        // The queries change the colours, and may have been printed.
        self.output.invalidate();
        Ok(Some(Notice::Redraw))
    }

    fn take_tmux_status(&mut self, status: Option<tmux::Status>) -> Option<Notice> {
        if let TmuxLink::Watched { has_reported, .. } = &mut self.tmux {
            *has_reported = true;
        }
        let before = std::mem::replace(&mut self.capabilities.tmux, status);
        let may_lack_images = before.zip(status).is_some_and(|(before, now)| {
            now.clients != before.clients
                || (now.discarded > before.discarded && self.throttle.record_loss(Instant::now()))
        });
        if may_lack_images && self.profile.display.has_pixels() {
            self.reset();
            return Some(Notice::Redraw);
        }
        self.redraw_if_changed()
    }

    fn redraw_if_changed(&mut self) -> Option<Notice> {
        let profile = self.capabilities.profile(self.choices, &self.environment, self.window);
        if self.is_probing() || profile == self.profile {
            return None;
        }
        self.reset();
        Some(Notice::Redraw)
    }

    fn is_probing(&self) -> bool {
        let awaits_tmux = matches!(self.tmux, TmuxLink::Watched { has_reported: false, .. });
        console::READS_REPLIES && (!self.capabilities.complete || awaits_tmux)
    }

    /// Why there are no real pixels, if the user should know and has not been told.
    pub fn take_hint(&mut self) -> Option<&'static str> {
        let hint = self.capabilities.hint(self.choices, &self.environment, self.window)?;
        if self.is_probing() || self.hints.contains(&hint) {
            return None;
        }
        self.hints.push(hint);
        Some(hint)
    }

    pub fn size(&self) -> Size {
        self.window.cells
    }

    /// How to render and draw the picture now. Pixels and blocks give way to something cheaper while
    /// the camera moves, if the link needs it.
    pub fn profile(&self, motion: Motion) -> DisplayProfile {
        match motion {
            Motion::Moving => self.output.moving_profile(&self.profile),
            Motion::Resting => self.profile,
        }
    }

    /// The displays to offer: `auto`, the one that the user named, and the others that are sure to work.
    pub fn displays(&self, named: DisplayChoice) -> Vec<DisplayChoice> {
        let profile = |display| {
            let choices = DisplayOptions { display, ..self.choices };
            self.capabilities.profile(choices, &self.environment, self.window)
        };
        let auto = profile(DisplayChoice::Auto);
        let is_offered = |&choice: &DisplayChoice| match choice.named() {
            Some(display) if choice != named => {
                let works = glyphs::can_show(display, &auto, self.environment.is_console);
                works && profile(choice) != auto && profile(choice).display == display
            }
            _ => true,
        };
        DisplayChoice::ALL.iter().copied().filter(is_offered).collect()
    }

    /// The screen must then be presented anew.
    pub fn set_display(&mut self, choices: DisplayOptions) {
        self.choices = choices;
        self.reset();
    }

    /// False while the last frame, if at rest, is on the screen only roughly or in part.
    fn is_exact(&self) -> bool {
        !self.output.is_unfinished()
    }

    /// When the link can take a frame with no queue, or None if there is nothing to present.
    pub fn deadline(&self, has_new_frame: bool) -> Option<Instant> {
        (has_new_frame || !self.is_exact()).then(|| self.ready_at(Instant::now()))
    }

    /// Sends as much of the frame as the link carries in one frame's time. An error means that
    /// the terminal is gone.
    pub fn present(&mut self, frame: &ScreenUpdate) -> io::Result<()> {
        if frame.screen.area.as_size() != self.size() {
            // Laid out before a resize, of which the viewer has been told.
            return Ok(());
        }
        let now = Instant::now();
        let mut quiet_until = now;
        if self.pacer.wants_ping(now) {
            self.send(Vec::new())?;
            quiet_until += self.pacer.ping_gap();
        }
        let mut allowance = self.pacer.allowance();
        let has_images = self.profile.display.has_pixels() && frame.motion == Motion::Resting;
        let throttled = if has_images { self.capabilities.tmux } else { None };
        if let Some(tmux) = throttled {
            allowance = self.throttle.limit(allowance, tmux.is_remote || self.environment.remote);
        }
        let mut bytes = self.output.encode(frame, &self.profile, allowance);
        if bytes.is_empty() {
            return Ok(());
        }
        self.meter.count(now, frame.motion, self.is_exact(), self.pacer.measured());
        if throttled.is_some() {
            self.throttle.sent(bytes.len(), allowance, now);
        }
        self.session.set_clean_up(self.output.clean_up());
        if self.capabilities.synchronized {
            bytes = [b"\x1b[?2026h", &bytes[..], b"\x1b[?2026l"].concat();
        }
        std::thread::sleep(quiet_until.saturating_duration_since(Instant::now()));
        self.send(bytes)
    }

    /// The statistics for the status line. They hold still at rest, so showing them never causes a frame.
    pub fn stats(&self) -> LinkStats {
        self.meter.stats()
    }

    /// Makes the next frame clear the screen and send everything.
    pub fn repaint(&mut self) {
        self.output.invalidate();
    }

    /// Stops the process, as Ctrl-Z does, and returns once it is in the foreground again. The
    /// size may have changed, and the screen must be presented anew.
    pub fn suspend(&mut self) -> io::Result<()> {
        self.session.leave();
        self.expects_continue = platform::stop()?;
        self.resume()
    }

    /// Puts text on the clipboard of the machine where the terminal is, if the terminal allows.
    pub fn copy(&mut self, text: &str) -> io::Result<()> {
        self.session.write(format!("\x1b]52;c;{}\x07", STANDARD.encode(text)).as_bytes())
    }

    fn resume(&mut self) -> io::Result<()> {
        if self.listener.await_foreground()? {
            self.session.enter()?;
        }
        self.reset();
        Ok(())
    }

    fn reset(&mut self) {
        self.window = Window::measure();
        self.profile = self.capabilities.profile(self.choices, &self.environment, self.window);
        self.output.invalidate();
    }

    fn ready_at(&self, now: Instant) -> Instant {
        let probed = if self.is_probing() { self.opened + PROBE_WAIT } else { now };
        self.pacer.ready_at(now).max(probed).max(self.throttle.ready_at().unwrap_or(now))
    }

    /// Ends the bytes with a cursor query, whose answer tells that they have been shown.
    fn send(&mut self, mut bytes: Vec<u8>) -> io::Result<()> {
        let tag = self.pacer.sent(bytes.len(), self.size().width, Instant::now());
        match tag {
            Some(column) if console::READS_REPLIES => {
                bytes.extend(format!("\x1b[1;{column}H\x1b[6n").bytes());
                self.session.ask(&bytes)
            }
            _ => self.session.write(&bytes),
        }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.session.leave();
    }
}
