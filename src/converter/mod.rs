//! Converters: other programs that turn a file into a model that facetty reads.
//!
//! A command comes from the user or from a built-in *recipe*, and never from a file. Each run has a
//! *workspace*, which is a temporary folder, and a *cleaner*, which is a process that tidies up if
//! facetty itself is killed.

mod cleaner;
mod listener;
mod makefile;
mod messages;
pub(crate) mod openscad;
mod process;
mod program;
mod recipes;
mod run;
mod template;
mod workspace;

pub(crate) use self::cleaner::serve_if_asked as serve_as_cleaner;
pub(crate) use self::messages::abridged;
pub(crate) use self::recipes::{Isolation, Recipe, recipes_for};
pub(crate) use self::run::{Converter, Failure, Job};
pub(crate) use self::template::Template;
pub(crate) use self::workspace::Workspace;
