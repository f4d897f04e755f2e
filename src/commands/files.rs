//! The files of a command that works on one picture: a single file, or several with `--together`.

use std::path::PathBuf;

use super::error::CommandError;
use super::flags::LoadFlags;
use super::input::{self, Numbered};
use crate::formats::Source;

#[derive(clap::Args)]
pub(super) struct Files {
    /// A model or scene file, or - for standard input; several with --together
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Put all the files in one picture, in their own coordinates, each a part
    #[arg(long)]
    together: bool,
}

impl Files {
    pub fn source(&self, reading: &LoadFlags) -> Result<Source, CommandError> {
        match &self.files[..] {
            files if self.together => together(files, reading),
            [file] => Ok(input::source(file, reading)?),
            _ => Err(CommandError::Usage("several files need --together, to be one model".into())),
        }
    }
}

pub(super) fn together(paths: &[PathBuf], reading: &LoadFlags) -> Result<Source, CommandError> {
    let sources = input::sources(paths, reading, Numbered::EachFile)?;
    if sources.is_empty() {
        return Err(CommandError::Usage("--together needs files".into()));
    }
    if sources.iter().any(|source| source.host() != sources[0].host()) {
        return Err(CommandError::Usage("the files of --together must be on one machine".into()));
    }
    Ok(Source::Together(sources.into()))
}
