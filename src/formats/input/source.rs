//! Where a model comes from.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::bytes::read_to_end;
use crate::formats::diagnostics::{Result, in_file};
use crate::formats::limits::Limits;
use crate::progress::Progress;
use crate::remote::Host;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// A regular file or a pipe.
    File(PathBuf),
    /// Its companions are looked for on the same host.
    Remote { host: Arc<Host>, path: PathBuf },
    /// Its companions are looked for in the current folder.
    Memory { name: String, bytes: Arc<[u8]> },
    /// Sources on one machine that make one model. The first stands for all where one is needed.
    Together(Arc<[Self]>),
}

impl Source {
    /// Reads standard input to its end.
    pub fn stdin(limits: &Limits) -> Result<Self> {
        const NAME: &str = "<stdin>";
        let bytes = read_to_end(&mut std::io::stdin().lock(), limits, &Progress::default())
            .map_err(|error| in_file(NAME, error))?;
        Ok(Self::Memory { name: NAME.into(), bytes: bytes.into() })
    }

    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::File(path) | Self::Remote { path, .. } => Some(path),
            Self::Memory { .. } => None,
            Self::Together(members) => members.first()?.path(),
        }
    }

    /// The sources that are read one by one.
    pub fn members(&self) -> &[Self] {
        match self {
            Self::Together(members) => members,
            single => std::slice::from_ref(single),
        }
    }

    pub fn host(&self) -> Option<&Arc<Host>> {
        match self {
            Self::Remote { host, .. } => Some(host),
            Self::File(_) | Self::Memory { .. } => None,
            Self::Together(members) => members.first()?.host(),
        }
    }

    pub fn name(&self) -> String {
        match self {
            Self::File(path) => path.display().to_string(),
            Self::Remote { host, path } => format!("{}:{}", host.login(), path.display()),
            Self::Memory { name, .. } => name.clone(),
            Self::Together(members) => match &members[..] {
                [first, rest @ ..] if !rest.is_empty() => {
                    format!("{} and {} more", first.name(), rest.len())
                }
                _ => members.first().map(Self::name).unwrap_or_default(),
            },
        }
    }
}
