//! The packets of SFTP version 3 (draft-ietf-secsh-filexfer-02). No request here writes.

use std::ffi::OsString;
use std::io::{self, Read};
use std::path::Path;

use super::error::Error;

/// A request for version 3.
pub(super) const INIT: [u8; 9] = [0, 0, 0, 5, 1, 0, 0, 0, 3];

/// OpenSSH sends no packet of more than a quarter of this.
const MAX_LENGTH: u32 = 1 << 20;

#[derive(Clone, Copy, Debug)]
pub(super) enum Request<'a> {
    OpenToRead(&'a Path),
    Close { handle: &'a [u8] },
    Read { handle: &'a [u8], offset: u64, length: u32 },
    OpenFolder(&'a Path),
    ReadFolder { handle: &'a [u8] },
    RealPath(&'a Path),
    Stat(&'a Path),
    ReadLink(&'a Path),
}

impl Request<'_> {
    pub fn encode(self, id: u32) -> Vec<u8> {
        const READ_FLAG: u32 = 1;
        const NO_ATTRIBUTES: u32 = 0;
        let (code, subject) = match self {
            Self::OpenToRead(path) => (3, bytes_of(path)),
            Self::Close { handle } => (4, handle.into()),
            Self::Read { handle, .. } => (5, handle.into()),
            Self::OpenFolder(path) => (11, bytes_of(path)),
            Self::ReadFolder { handle } => (12, handle.into()),
            Self::RealPath(path) => (16, bytes_of(path)),
            Self::Stat(path) => (17, bytes_of(path)),
            Self::ReadLink(path) => (19, bytes_of(path)),
        };
        let rest = match self {
            Self::OpenToRead(_) => [READ_FLAG, NO_ATTRIBUTES].map(u32::to_be_bytes).concat(),
            Self::Read { offset, length, .. } => {
                [&offset.to_be_bytes()[..], &length.to_be_bytes()].concat()
            }
            _ => Vec::new(),
        };
        let length = |bytes: &[u8]| (bytes.len() as u32).to_be_bytes();
        let body = [&[code], &id.to_be_bytes()[..], &length(&subject), &subject, &rest].concat();
        [&length(&body)[..], &body].concat()
    }

    /// A server ends the connection at a path with a zero byte in it, or at a very long one. Both
    /// can come from a model, and name no file.
    pub fn has_impossible_path(self) -> bool {
        const MAX_PATH_LENGTH: usize = 4096;
        match self {
            Self::OpenToRead(path)
            | Self::OpenFolder(path)
            | Self::RealPath(path)
            | Self::Stat(path)
            | Self::ReadLink(path) => {
                let bytes = path.as_os_str().as_encoded_bytes();
                bytes.len() > MAX_PATH_LENGTH || bytes.contains(&0)
            }
            Self::Close { .. } | Self::Read { .. } | Self::ReadFolder { .. } => false,
        }
    }
}

/// SFTP parts a path with slashes, whatever this system joins it with.
fn bytes_of(path: &Path) -> Vec<u8> {
    let slash =
        |&byte: &u8| if char::from(byte) == std::path::MAIN_SEPARATOR { b'/' } else { byte };
    path.as_os_str().as_encoded_bytes().iter().map(slash).collect()
}

#[cfg(unix)]
pub(super) fn name_from(bytes: &[u8]) -> OsString {
    std::os::unix::ffi::OsStringExt::from_vec(bytes.into())
}

#[cfg(not(unix))]
pub(super) fn name_from(bytes: &[u8]) -> OsString {
    String::from_utf8_lossy(bytes).into_owned().into()
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    #[default]
    File,
    Folder,
    /// A pipe or a device.
    Special,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Attributes {
    pub kind: Kind,
    pub size: u64,
    /// The time of the last write, in whole seconds since 1970 by the server's clock.
    pub modified: u32,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Reply {
    Version,
    Done,
    End,
    Failed(Error),
    Handle(Vec<u8>),
    Data(Vec<u8>),
    Names(Vec<OsString>),
    Attributes(Attributes),
}

impl Reply {
    /// Reads one packet, and gives the id of the request that it answers.
    pub fn read(stream: &mut impl Read) -> io::Result<(u32, Self)> {
        let mut length = [0; 4];
        stream.read_exact(&mut length)?;
        let length = u32::from_be_bytes(length);
        if length > MAX_LENGTH {
            return Err(io::ErrorKind::InvalidData.into());
        }
        let mut body = vec![0; length as usize];
        stream.read_exact(&mut body)?;
        Fields(&body).reply().ok_or_else(|| io::ErrorKind::InvalidData.into())
    }
}

/// The unread rest of a packet.
struct Fields<'a>(&'a [u8]);

impl<'a> Fields<'a> {
    fn reply(mut self) -> Option<(u32, Reply)> {
        let ([code], id) = (self.array()?, self.u32()?);
        let reply = match code {
            2 => Reply::Version,
            101 => self.status()?,
            102 => Reply::Handle(self.string()?.into()),
            103 => Reply::Data(self.string()?.into()),
            104 => Reply::Names((0..self.u32()?).map(|_| self.name()).collect::<Option<_>>()?),
            105 => Reply::Attributes(self.attributes()?),
            _ => return None,
        };
        Some((id, reply))
    }

    fn status(&mut self) -> Option<Reply> {
        Some(match self.u32()? {
            0 => Reply::Done,
            1 => Reply::End,
            2 => Reply::Failed(Error::NoSuchFile),
            3 => Reply::Failed(Error::PermissionDenied),
            _ => {
                let message = String::from_utf8_lossy(self.string().unwrap_or(b"failure"));
                Reply::Failed(Error::Other(message.chars().take(200).collect()))
            }
        })
    }

    fn name(&mut self) -> Option<OsString> {
        let (name, _listing_line) = (self.string()?, self.string()?);
        self.attributes()?;
        Some(name_from(name))
    }

    fn attributes(&mut self) -> Option<Attributes> {
        const SIZE: u32 = 1;
        const OWNER: u32 = 2;
        const PERMISSIONS: u32 = 4;
        const TIMES: u32 = 8;
        const EXTENDED: u32 = 1 << 31;
        let (flags, mut attributes) = (self.u32()?, Attributes::default());
        if flags & SIZE != 0 {
            attributes.size = u64::from_be_bytes(self.array()?);
        }
        if flags & OWNER != 0 {
            let (_user, _group) = (self.u32()?, self.u32()?);
        }
        if flags & PERMISSIONS != 0 {
            // These are the type bits of a POSIX mode, which some servers leave out.
            attributes.kind = match self.u32()? & 0o170_000 {
                0 | 0o100_000 => Kind::File,
                0o040_000 => Kind::Folder,
                _ => Kind::Special,
            };
        }
        if flags & TIMES != 0 {
            let _accessed = self.u32()?;
            attributes.modified = self.u32()?;
        }
        if flags & EXTENDED != 0 {
            for _ in 0..self.u32()? {
                let (_name, _value) = (self.string()?, self.string()?);
            }
        }
        Some(attributes)
    }

    fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.0.split_off(..N)?.try_into().ok()
    }

    fn u32(&mut self) -> Option<u32> {
        self.array().map(u32::from_be_bytes)
    }

    fn string(&mut self) -> Option<&'a [u8]> {
        let length = self.u32()? as usize;
        self.0.split_off(..length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_opened_only_to_read() {
        let packet = b"\0\0\0\x14\x03\0\0\0\x07\0\0\0\x03a b\0\0\0\x01\0\0\0\0";
        assert_eq!(Request::OpenToRead("a b".as_ref()).encode(7), packet);
    }

    #[test]
    fn a_reply_that_is_cut_short_or_promises_too_much_is_an_error() {
        let words =
            |words: &[u32]| Vec::from_iter(words.iter().flat_map(|word| word.to_be_bytes()));
        let read =
            |body: &[u8]| Reply::read(&mut &[&words(&[body.len() as u32]), body].concat()[..]);
        let body =
            [vec![105], words(&[9, 0x8000_000F, 1, 2, 0, 0, 0o040_755, 5, 6, 1, 0, 0])].concat();
        let attributes = Attributes { kind: Kind::Folder, size: (1 << 32) + 2, modified: 6 };
        assert_eq!(read(&body).unwrap(), (9, Reply::Attributes(attributes)));
        assert!((0..body.len()).all(|length| read(&body[..length]).is_err()));
        for code in [102, 103, 104] {
            assert!(read(&[vec![code], words(&[9, u32::MAX])].concat()).is_err());
        }
        assert!(Reply::read(&mut &b"Welcome to the lab\n"[..]).is_err());
    }
}
