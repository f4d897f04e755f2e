//! What to run, and in what kind of terminal.

use std::ffi::OsStr;
use std::path::Path;

use portable_pty::CommandBuilder;
use vt100::Screen;

use super::emulator::Answerer;
use super::link::Link;
use super::pty::Pty;

const BINARY: &str = env!("CARGO_BIN_EXE_facetty");

/// By default an 80×24 truecolor UTF-8 terminal that answers DA1 and cursor queries, with none
/// of the test's own environment but PATH.
pub struct Launch {
    pub(super) command: CommandBuilder,
    pub(super) size: (u16, u16),
    pub(super) cell: Option<(u16, u16)>,
    pub(super) link: Link,
    pub(super) answerer: Answerer,
}

/// The binary with these arguments.
pub fn facetty(arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Launch {
    let mut command = CommandBuilder::new(BINARY);
    command.args(arguments);
    Launch::new(command)
}

/// A script for `sh`, in which `$FACETTY` is the binary.
pub fn shell(script: &str) -> Launch {
    let mut command = CommandBuilder::new("sh");
    command.args(["-c", script]);
    Launch::new(command).env("FACETTY", BINARY)
}

impl Launch {
    fn new(mut command: CommandBuilder) -> Self {
        command.env_clear();
        Self {
            command,
            size: (80, 24),
            cell: None,
            link: Link::DIRECT,
            answerer: Answerer::default(),
        }
        .attributes("\x1b[?62;22c")
        .directory(env!("CARGO_MANIFEST_DIR"))
        .env("PATH", std::env::var_os("PATH").unwrap_or_default())
        .env("TERM", "xterm-256color")
        .env("COLORTERM", "truecolor")
        .env("LANG", "C.UTF-8")
    }

    /// In cells.
    pub fn size(mut self, columns: u16, rows: u16) -> Self {
        self.size = (columns, rows);
        self
    }

    /// Sets a variable.
    pub fn env(mut self, name: &str, value: impl AsRef<OsStr>) -> Self {
        self.command.env(name, value);
        self
    }

    /// Runs there, and not in the project's root.
    pub fn directory(mut self, path: impl AsRef<Path>) -> Self {
        self.command.cwd(path.as_ref());
        self
    }

    /// Answers DA1 with this, which may begin with the answers to other queries.
    pub fn attributes(mut self, reply: &str) -> Self {
        self.answerer.attributes = Some(reply.into());
        self
    }

    /// Answers XTVERSION with this.
    pub fn named(mut self, name: &str) -> Self {
        self.answerer.name = Some(name.into());
        self
    }

    /// Gives the tty this cell size in pixels, and decodes images.
    pub fn cell(mut self, width: u16, height: u16) -> Self {
        self.cell = Some((width, height));
        self
    }

    /// Answers no query.
    pub fn silent(mut self) -> Self {
        self.answerer.attributes = None;
        self
    }

    /// Puts a simulated link between the program and the terminal.
    pub fn behind(mut self, link: Link) -> Self {
        self.link = link;
        self
    }

    /// Shows the screen to `watch` at each cursor query, which is how the viewer ends a frame.
    pub fn on_frame(mut self, watch: impl FnMut(&Screen) + Send + 'static) -> Self {
        self.answerer.on_frame = Some(Box::new(watch));
        self
    }

    /// Starts it. It is killed when the result is dropped.
    #[track_caller]
    pub fn spawn(self) -> Pty {
        Pty::spawn(self)
    }
}
