//! The folder of `--root`, outside which nothing is read.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use crate::remote::Address;

/// What is said of a path that leads out of the root, whether or not a file is there.
pub(crate) const OUTSIDE_ROOT: &str = "outside the folder that --root allows";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Root {
    /// The path has no links in it.
    Local(PathBuf),
    Remote(Address),
}

impl Root {
    /// A local folder of this name wins over `HOST:PATH`.
    pub fn new(name: &Path) -> io::Result<Self> {
        match (name.canonicalize(), Address::parse(name.as_os_str())) {
            (Ok(folder), _) if folder.is_dir() => Ok(Self::Local(folder)),
            (Ok(_), _) => Err(io::ErrorKind::NotADirectory.into()),
            (Err(_), Ok(Some(address))) => Ok(Self::Remote(address)),
            (Err(error), _) => Err(error),
        }
    }

    /// Whether the folder is on the host with this login.
    pub fn is_on(&self, login: &str) -> bool {
        matches!(self, Self::Remote(address) if address.login == login)
    }
}

impl fmt::Display for Root {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Local(folder) => folder.display().fmt(f),
            Self::Remote(Address { login, path }) => write!(f, "{login}:{}", path.display()),
        }
    }
}
