//! The viewer shows a model in the terminal, and answers keys and the mouse.
//!
//! Everything that happens arrives as an event on one channel. `update` changes the state and
//! does no I/O; the loop hands the work that it asks for to workers, and presents what they draw.

mod action;
mod analysis;
mod change;
mod command_line;
mod event;
mod event_loop;
mod frames;
mod keys;
mod layout;
mod loading;
mod options;
mod panels;
mod playback;
mod player;
mod posing;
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
pub(crate) use self::options::ViewerOptions;
