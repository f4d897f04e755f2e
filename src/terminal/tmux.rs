//! What tmux knows of the terminals that it draws on. It answers queries for itself, and a reply
//! from beyond it would land in whichever pane is active, so its own command is asked instead.

use std::io;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use ratatui::layout::Size;

use super::identity::{Identity, Program};
use super::window;
use crate::display::CellSize;

const PANE_FORMAT: &str = "#{allow-passthrough}|#{window_active}|#{window_zoomed_flag}|\
    #{pane_active}|#{pane_in_mode}|#{SSH_CONNECTION}";
const CLIENT_FORMAT: &str = "#{client_pid}|#{client_discarded}|#{client_utf8}|\
    #{client_width}|#{client_height}|#{client_cell_width}|#{client_cell_height}|\
    #{client_termfeatures}|#{client_termtype}";

/// tmux tells a pane nothing when it is hidden or another terminal attaches, so it is polled. That
/// is done less often while no terminal could show pixels.
const POLL_INTERVAL: Duration = Duration::from_millis(400);
const IDLE_POLL_INTERVAL: Duration = Duration::from_secs(3);

/// Our pane, and what holds for all the terminals that are attached to its session.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Status {
    pub allows_passthrough: bool,
    /// tmux drops what a pane passes through while it is out of sight or in copy mode.
    pub is_visible: bool,
    /// Whether the session was last attached over SSH.
    pub is_remote: bool,
    pub has_placeholders: bool,
    pub has_sixel: bool,
    /// Whether a terminal has sixel that may not show the picture properly.
    pub has_doubtful_sixel: bool,
    pub cell: Option<CellSize>,
    /// The sum of the clients' process ids, which changes when a terminal comes or goes.
    pub clients: u64,
    /// The bytes that tmux has dropped because a terminal could not keep up.
    pub discarded: u64,
}

struct Client {
    id: u64,
    discarded: u64,
    utf8: bool,
    cell: Option<CellSize>,
    has_sixel: bool,
    terminal: Identity,
}

impl Status {
    /// None if the server is out of reach, as when ssh runs inside tmux.
    pub fn of_pane(pane: u32) -> Option<Self> {
        let target = format!("%{pane}");
        let output = Command::new("tmux")
            .args(["display-message", "-p", "-t", &target, PANE_FORMAT, ";"])
            .args(["list-clients", "-t", &target, "-F", CLIENT_FORMAT])
            .stdin(Stdio::null())
            .output();
        Self::parse(&String::from_utf8_lossy(&output.ok()?.stdout))
    }

    fn parse(text: &str) -> Option<Self> {
        let mut lines = text.lines();
        let [passthrough, window_active, zoomed, pane_active, in_mode, connection] =
            fields(lines.next()?)?;
        let clients: Vec<_> = lines.map(Client::parse).collect::<Option<_>>()?;
        let all = |test: fn(&Client) -> bool| !clients.is_empty() && clients.iter().all(test);
        let cell = clients.first().and_then(|client| client.cell);
        Some(Self {
            // Before 3.3 there is no such option, and everything passes.
            allows_passthrough: !matches!(passthrough, "0" | "off"),
            is_visible: window_active == "1"
                && (zoomed != "1" || pane_active == "1")
                && in_mode == "0",
            is_remote: !connection.is_empty(),
            has_placeholders: all(Client::has_placeholders),
            has_sixel: all(|client| client.has_sixel),
            has_doubtful_sixel: clients.iter().any(Client::has_doubtful_sixel),
            cell: if clients.iter().all(|client| client.cell == cell) { cell } else { None },
            clients: clients.iter().map(|client| client.id).sum(),
            discarded: clients.iter().map(|client| client.discarded).sum(),
        })
    }
}

impl Client {
    fn parse(line: &str) -> Option<Self> {
        let [id, discarded, utf8, columns, rows, width, height, features, name] = fields(line)?;
        let size = |width: &str, height: &str| {
            Size::new(width.parse().unwrap_or(0), height.parse().unwrap_or(0))
        };
        Some(Self {
            id: id.parse().ok()?,
            discarded: discarded.parse().unwrap_or(0),
            utf8: utf8 == "1",
            cell: window::believable_cell(size(width, height), size(columns, rows)),
            has_sixel: features.split(',').any(|feature| feature == "sixel"),
            terminal: Identity::parse(name),
        })
    }

    /// xterm has only 16 colour registers unless it is given more, and cannot be asked through tmux.
    /// Konsole keeps a sixel under the text that should wipe it out, and its older versions give no name.
    fn has_doubtful_sixel(&self) -> bool {
        matches!(self.terminal.program, Program::Xterm | Program::Konsole)
            || self.terminal == Identity::UNKNOWN
    }

    fn has_placeholders(&self) -> bool {
        let terminal = self.terminal;
        self.utf8
            && (terminal.is_at_least(Program::Kitty, [0, 28, 0])
                || terminal.program == Program::Ghostty)
    }
}

fn fields<const N: usize>(line: &str) -> Option<[&str; N]> {
    line.splitn(N, '|').collect::<Vec<_>>().try_into().ok()
}

/// Reports the status at once, and then whenever it changes, until it is dropped.
pub(super) struct Watcher {
    _alive: Sender<()>,
}

impl Watcher {
    pub fn start(pane: u32, report: impl Fn(Option<Status>) + Send + 'static) -> io::Result<Self> {
        let (alive, dropped) = mpsc::channel();
        thread::Builder::new().name("tmux".into()).spawn(move || {
            let mut last = Status::of_pane(pane);
            report(last);
            while let Some(status) = last {
                let may_show_pixels = status.has_placeholders || status.has_sixel;
                let interval = if may_show_pixels { POLL_INTERVAL } else { IDLE_POLL_INTERVAL };
                if dropped.recv_timeout(interval) != Err(RecvTimeoutError::Timeout) {
                    return;
                }
                if let Some(next) = Status::of_pane(pane).filter(|&next| next != status) {
                    last = Some(next);
                    report(last);
                }
            }
        })?;
        Ok(Self { _alive: alive })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const KITTY: &str = "7|0|1|200|50|9|18|RGB,title|kitty(0.41.1)";
    const FOOT: &str = "8|40|1|200|50|9|18|RGB,sixel,title|foot(1.21.0)";

    fn status(lines: &[&str]) -> Status {
        Status::parse(&lines.join("\n")).unwrap()
    }

    #[test]
    fn pixels_need_every_attached_terminal_to_show_them() {
        let abilities = |clients: &[&str]| {
            let status = status(&[&["on|1|0|1|0|"], clients].concat());
            (status.has_placeholders, status.has_sixel)
        };
        assert_eq!(abilities(&[KITTY, KITTY]), (true, false));
        assert_eq!(abilities(&[FOOT]), (false, true));
        for clients in [&[][..], &[KITTY, FOOT], &["7|0|1|200|50|9|18|RGB|kitty(0.26.5)"]] {
            assert_eq!(abilities(clients), (false, false));
        }
    }

    #[test]
    fn a_pane_is_hidden_in_another_window_behind_a_zoomed_pane_and_in_copy_mode() {
        for (pane, is_visible) in [
            ("1|1|0|0|0|", true),
            ("1|1|1|1|0|", true),
            ("1|0|0|1|0|", false),
            ("1|1|1|0|0|", false),
            ("1|1|0|1|1|", false),
        ] {
            assert_eq!(status(&[pane, KITTY]).is_visible, is_visible, "{pane}");
        }
        assert_eq!(Status::parse("no server running"), None);
    }
}
