//! A converter's process, which is ended together with all that it has started.

use std::io;
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

/// A converter that is asked to end has this long, in which a client can pass that on to its server.
const GRACE: Duration = Duration::from_millis(150);
pub(super) const POLL_INTERVAL: Duration = Duration::from_millis(5);

/// Dropping this ends the process and its descendants.
pub(super) struct ProcessTree(Child);

impl ProcessTree {
    pub fn spawn(mut command: Command) -> io::Result<Self> {
        set_own_group(&mut command);
        command.spawn().map(Self)
    }

    pub fn id(&self) -> u32 {
        self.0.id()
    }

    pub fn status(&mut self) -> io::Result<Option<ExitStatus>> {
        self.0.try_wait()
    }
}

impl Drop for ProcessTree {
    fn drop(&mut self) {
        end_tree(self.id(), || !matches!(self.0.try_wait(), Ok(None)));
        // Either fails only if the process is gone already.
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// Waits until a condition holds, but for no longer than the grace.
pub(super) fn wait_briefly(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() && start.elapsed() < GRACE {
        std::thread::sleep(POLL_INTERVAL);
    }
}

/// A process in a group of its own does not get the terminal's Ctrl-C.
#[cfg(unix)]
pub(super) fn set_own_group(command: &mut Command) {
    std::os::unix::process::CommandExt::process_group(command, 0);
}

#[cfg(windows)]
pub(super) fn set_own_group(command: &mut Command) {
    const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
    std::os::windows::process::CommandExt::creation_flags(command, CREATE_NEW_PROCESS_GROUP);
}

/// Ends the group of this leader, and every group that its members have started.
#[cfg(unix)]
pub(super) fn end_tree(leader: u32, leader_has_ended: impl FnMut() -> bool) {
    use rustix::process::{Pid, Signal, kill_process_group};

    let groups = groups_under(leader.cast_signed());
    let send = |signal| {
        let mut is_received = false;
        // To signal the group 1 would be to signal every process.
        for group in groups.iter().filter(|&&id| id > 1).filter_map(|&id| Pid::from_raw(id)) {
            is_received |= kill_process_group(group, signal).is_ok();
        }
        is_received
    };
    if send(Signal::TERM) {
        wait_briefly(leader_has_ended);
        send(Signal::KILL);
    }
}

#[cfg(windows)]
pub(super) fn end_tree(leader: u32, mut leader_has_ended: impl FnMut() -> bool) {
    if !leader_has_ended()
        && let Some(taskkill) = super::program::find("taskkill")
    {
        let _ = Command::new(taskkill).args(["/T", "/F", "/PID", &leader.to_string()]).output();
    }
}

#[cfg(unix)]
struct Relations {
    id: i32,
    parent: i32,
    group: i32,
}

/// Programs such as `timeout` leave their parent's group. Only a system with Linux's /proc shows them.
#[cfg(unix)]
fn groups_under(first: i32) -> Vec<i32> {
    let entries = std::fs::read_dir("/proc").into_iter().flatten().flatten();
    let ids = entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
    let mut others = Vec::from_iter(ids.filter_map(relations));
    let (mut groups, mut members) = (vec![first], Vec::new());
    while let Some(index) = others
        .iter()
        .position(|other| groups.contains(&other.group) || members.contains(&other.parent))
    {
        let Relations { id, group, .. } = others.swap_remove(index);
        members.push(id);
        // A group counts only if a descendant leads it, since one could join any other.
        if id == group && id != first {
            groups.push(group);
        }
    }
    groups
}

#[cfg(unix)]
fn relations(id: i32) -> Option<Relations> {
    let status = std::fs::read(format!("/proc/{id}/stat")).ok()?;
    // The program's name may hold anything. Its state, parent and group follow it.
    let after_name = status.rsplit(|&byte| byte == b')').next()?;
    let mut numbers = str::from_utf8(after_name).ok()?.split_whitespace().skip(1).map(str::parse);
    Some(Relations { id, parent: numbers.next()?.ok()?, group: numbers.next()?.ok()? })
}
