//! The ways in which a remote file cannot be had.

use crate::progress::Cancelled;

pub(super) type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Error {
    #[error("cannot connect: {0}")]
    Unreachable(String),
    /// The login or the host's key was refused, which trying again will not mend.
    #[error("cannot log in: {0}")]
    LoginFailed(String),
    #[error("the connection was lost: {0}")]
    Lost(String),
    #[error("no such file")]
    NoSuchFile,
    #[error("permission denied")]
    PermissionDenied,
    #[error("the file shrank while it was read")]
    Shrank,
    #[error("cannot be read: {0}")]
    Other(String),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl Error {
    /// What is wrong with the connection, if the error is not about one file.
    pub fn connection_fault(&self) -> Option<&str> {
        match self {
            Self::Unreachable(fault) | Self::LoginFailed(fault) | Self::Lost(fault) => Some(fault),
            _ => None,
        }
    }

    pub(super) fn malformed() -> Self {
        Self::Lost("the server's answer is not SFTP".into())
    }
}
