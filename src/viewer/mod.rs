//! The viewer.

mod watch;
