//! Drives the real binary in a pseudo-terminal. Declare it as `pub mod support;`.
//!
//! ```text
//! let mut viewer = support::facetty(["model.obj"]).size(120, 40).spawn();
//! viewer.wait_for_text("Observer");
//! viewer.send(support::RIGHT);
//! viewer.send("q");
//! assert_eq!(viewer.wait_for_exit(), 0);
//! ```

#![cfg(test)]

pub mod blocks;
mod emulator;
mod graphics;
mod launch;
mod link;
mod pty;

pub use emulator::{Appearance, appearance};
pub use graphics::{Graphics, PLACEHOLDER, difference};
pub use launch::{Launch, facetty, shell};
pub use link::Link;
pub use pty::Pty;

/// The up arrow.
pub const UP: &str = "\x1b[A";
/// The down arrow.
pub const DOWN: &str = "\x1b[B";
/// The right arrow.
pub const RIGHT: &str = "\x1b[C";
/// The left arrow.
pub const LEFT: &str = "\x1b[D";
