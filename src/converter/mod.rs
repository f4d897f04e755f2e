//! Converters: other programs that turn a file into a model that facetty reads.
//!
//! A command comes from the user or is built in, and never comes from a file. Each run has a
//! *workspace*, which is a temporary folder, and a *cleaner*, which is a process that tidies up if
//! facetty itself is killed.

mod built_in;
mod cleaner;
mod listener;
mod makefile;
mod messages;
pub(crate) mod openscad;
mod process;
mod program;
mod run;
mod template;
mod workspace;

pub(crate) use self::built_in::{BuiltIn, Isolation, built_ins_for};
pub(crate) use self::cleaner::serve_if_asked as serve_as_cleaner;
pub(crate) use self::messages::abridged;
pub(crate) use self::run::{Converter, Failure, Job};
pub(crate) use self::template::Template;
pub(crate) use self::workspace::Workspace;
