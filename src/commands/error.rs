//! The ways in which a command fails.

use std::io;
use std::process::ExitCode;

use crate::diagnostic::{Diagnostic, printable};
use crate::visibility::budget::Stopped;

/// An error that ends a command with exit status 2.
#[derive(Debug, thiserror::Error)]
pub(super) enum CommandError {
    #[error(transparent)]
    File(#[from] Diagnostic),
    #[error("facetty: {}", printable(.0))]
    Usage(String),
    #[error("facetty: {0}")]
    Output(#[from] io::Error),
    #[error("facetty: {0}")]
    Stopped(#[from] Stopped),
}

pub(super) type CommandResult = Result<ExitCode, CommandError>;

pub(super) const ERROR_STATUS: u8 = 2;
