//! The tests that use facetty from outside, as a program or as a library.
//!
//! They are one crate, since each further crate would compile the same generic code again.

#![cfg(test)]

mod cases;
mod check;
mod commands;
mod corpus;
#[cfg(unix)]
mod docs;
mod formats;
mod golden;
mod layers;
#[cfg(unix)]
mod remote;
mod scene_files;
#[path = "../support/mod.rs"]
pub mod support;
mod svg;
#[cfg(unix)]
mod terminal;
mod viewer;
#[cfg(unix)]
mod watching;
