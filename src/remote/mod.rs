//! Files on another machine. The user's own `ssh` makes the connection, and a read-only client
//! speaks SFTP version 3 over it.

mod address;
mod connection;
mod error;
mod file;
mod host;
mod lock;
mod packet;
mod record;
mod ssh;
mod transfer;

pub(crate) use self::address::Address;
pub(crate) use self::error::Error;
pub(crate) use self::file::RemoteFile;
pub(crate) use self::host::Host;
pub(crate) use self::packet::Kind;
pub(crate) use self::record::Version;
