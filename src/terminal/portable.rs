//! Where there is no Unix tty: crossterm reads the input, nothing is asked, and a timer paces.

use std::io;
use std::sync::{Arc, Weak};
use std::thread;

use crossterm::event::{self, Event};

use super::environment::Environment;
use super::event::EventKind;
use super::probe::Capabilities;
use super::session::Session;

/// There is no job control, so the viewer goes straight on.
pub(super) fn stop() -> io::Result<bool> {
    Ok(false)
}

pub(super) fn probe_once(_environment: &Environment) -> io::Result<Capabilities> {
    Ok(Capabilities::default())
}

pub(super) struct Listener {
    session: Weak<Session>,
}

impl Listener {
    pub fn new(session: &Arc<Session>) -> io::Result<Self> {
        Ok(Self { session: Arc::downgrade(session) })
    }

    pub fn start(&mut self) -> io::Result<()> {
        let session = self.session.clone();
        thread::Builder::new().name("input".into()).spawn(move || {
            while let (event, Some(session)) = (event::read(), session.upgrade()) {
                match event {
                    Ok(Event::Key(key)) if key.is_release() => {}
                    Ok(Event::Resize(..)) => session.report(EventKind::Resized),
                    Ok(input) => session.report(EventKind::Input(input)),
                    Err(_) => return session.report(EventKind::Quit { status: 2 }),
                }
            }
        })?;
        Ok(())
    }

    pub fn await_foreground(&self) -> io::Result<bool> {
        Ok(true)
    }
}
