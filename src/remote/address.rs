//! `[USER@]HOST:PATH`, as scp spells it.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::packet::name_from;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Address {
    /// The user and the host, as they were typed.
    pub login: String,
    /// A relative path starts in the user's home.
    pub path: PathBuf,
}

/// ssh would take such a name for an option.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("no such file, and a host or a user cannot begin with `-`")]
pub(crate) struct LeadingDash;

impl Address {
    /// Returns `None` for a name that can only be a local path.
    pub fn parse(name: &OsStr) -> Result<Option<Self>, LeadingDash> {
        let Some((login, path)) = split(name.as_encoded_bytes()) else { return Ok(None) };
        let (user, host) = match login.rsplit_once('@') {
            Some((user, host)) => (Some(user), host),
            None => (None, login),
        };
        let bracketed = host.strip_prefix('[').and_then(|host| host.strip_suffix(']'));
        if login.starts_with('-') || bracketed.unwrap_or(host).starts_with('-') {
            return Err(LeadingDash);
        }
        // ssh may hand the names to a shell, as in a ProxyCommand, so only plain ones will do.
        let is_host = match bracketed {
            Some(address) => is_made_of(address, ".:%"),
            None => is_made_of(host, "._-+") && !host.starts_with('.'),
        };
        let is_drive = matches!(login.as_bytes(), [letter] if letter.is_ascii_alphabetic());
        let is_url = path.starts_with(b"//");
        if !is_host || is_drive || is_url || user.is_some_and(|user| !is_made_of(user, "._-+@")) {
            return Ok(None);
        }
        let typed = PathBuf::from(name_from(path));
        let path = typed.strip_prefix("~").unwrap_or(&typed);
        let path = if path.as_os_str().is_empty() { Path::new(".") } else { path };
        Ok(Some(Self { login: login.into(), path: path.into() }))
    }
}

/// Splits at the first colon that is not in the brackets of an IPv6 address.
fn split(name: &[u8]) -> Option<(&str, &[u8])> {
    let mut colon = memchr::memchr(b':', name)?;
    if name[..colon].contains(&b'[') {
        colon = memchr::memmem::find(name, b"]:")? + 1;
    }
    Some((str::from_utf8(&name[..colon]).ok()?, &name[colon + 1..]))
}

fn is_made_of(name: &str, marks: &str) -> bool {
    !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || marks.contains(c))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_is_a_login_and_a_path_that_is_only_a_path() {
        for (name, login, path) in [
            ("lab:part.stl", "lab", "part.stl"),
            ("me@lab.example:/a b/$(c):[d]*", "me@lab.example", "/a b/$(c):[d]*"),
            ("me@corp@lab:-x", "me@corp@lab", "-x"),
            ("me@[::1]:a", "me@[::1]", "a"),
            ("me@c:a", "me@c", "a"),
            ("lab:", "lab", "."),
            ("lab:~", "lab", "."),
            ("lab:~/a", "lab", "a"),
            ("lab:~a", "lab", "~a"),
        ] {
            let address = Address { login: login.into(), path: path.into() };
            assert_eq!(Address::parse(name.as_ref()), Ok(Some(address)));
        }
    }

    #[test]
    fn a_drive_a_url_and_a_name_that_a_shell_would_act_on_are_no_hosts() {
        for name in [
            "part.stl",
            r"C:\part.stl",
            "c:/part.stl",
            "D:part.stl",
            r"\\?\C:\part.stl",
            "./a:b",
            "a/b:c",
            ":a",
            "@lab:a",
            "https://lab/part.stl",
            "$(id):a",
            "a b:c",
            "`id`@lab:a",
            "a[1]:b",
        ] {
            assert_eq!(Address::parse(name.as_ref()), Ok(None), "{name}");
        }
        for name in ["-oProxyCommand=id:a", "-F@lab:a", "me@-v:a", "[-v]:a"] {
            assert_eq!(Address::parse(name.as_ref()), Err(LeadingDash), "{name}");
        }
    }
}
