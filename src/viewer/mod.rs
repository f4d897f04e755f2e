//! The viewer shows a model in the terminal, and answers keys and the mouse.
//!
//! Everything that happens arrives as an event on one channel. `update` changes the state and
//! does no I/O; the loop hands the work that it asks for to workers, and presents what they draw.

mod action;
mod analysis;
mod applicable;
mod change;
mod completion;
mod copied_command;
mod event;
mod event_loop;
mod flags;
mod frames;
mod key;
mod keymap;
mod keys;
mod layout;
mod loading;
mod maximum;
mod options;
mod panels;
mod playback;
mod player;
mod posing;
mod prompt;
mod quality;
mod remote_watch;
mod series_watch;
mod snapshot;
mod state;
mod step_loading;
mod table;
#[cfg(test)]
mod tests;
mod update;
mod watch;
mod worker;
mod workers;

pub(crate) use self::event_loop::{Exit, run};
pub(crate) use self::flags::{Change, Current, Flag, Flags};
pub(crate) use self::key::Key;
pub(crate) use self::keymap::Keymap;
pub(crate) use self::options::ViewerOptions;
