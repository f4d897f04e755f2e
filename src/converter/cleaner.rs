//! A second facetty process waits beside each converter, on a pipe that closes however the first
//! ends. It then ends the converter and removes its folder. No signal handler could do that after
//! SIGKILL, which is how file managers end a previewer.

use std::io::{self, BufRead, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use super::process;

/// This variable makes the process a cleaner, and names its folder. Unlike an argument, it cannot
/// come from a file's name.
const FOLDER_VARIABLE: &str = "FACETTY_CLEANER_FOLDER";
pub(super) const FOLDER_PREFIX: &str = "facetty-run-";

/// Dropping this dismisses the process.
pub(super) struct Cleaner(Child);

impl Cleaner {
    pub fn start(facetty: &Path, folder: &Path) -> io::Result<Self> {
        let mut command = Command::new(facetty);
        // Standard error is kept, so that whoever reads it to its end finds the folder gone.
        command.env(FOLDER_VARIABLE, folder).stdin(Stdio::piped()).stdout(Stdio::null());
        process::set_own_group(&mut command);
        command.spawn().map(Self)
    }

    /// Says which process is running, if any is.
    pub fn set_converter(&mut self, id: Option<u32>) {
        let line = id.map_or("\n".into(), |id| format!("{id}\n"));
        if let Some(pipe) = &mut self.0.stdin {
            // A cleaner that is gone costs only the safeguard.
            let _ = pipe.write_all(line.as_bytes());
        }
    }
}

impl Drop for Cleaner {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// Does a cleaner's work if this process was started as one, and says whether it was.
pub(crate) fn serve_if_asked() -> bool {
    let Some(folder) = std::env::var_os(FOLDER_VARIABLE).map(PathBuf::from) else { return false };
    #[cfg(all(unix, feature = "cli"))]
    ignore_requests_to_end();
    let last_line = io::stdin().lock().lines().map_while(Result::ok).last();
    if let Some(id) = last_line.and_then(|line| line.parse().ok()) {
        // The converter is no child of this process, so its end cannot be waited for.
        process::end_tree(id, || false);
    }
    if folder.file_name().is_some_and(|name| name.to_string_lossy().starts_with(FOLDER_PREFIX)) {
        remove_folder(&folder);
    }
    true
}

/// `pkill facetty` signals the cleaner too.
#[cfg(all(unix, feature = "cli"))]
fn ignore_requests_to_end() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

    let unread = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(false));
    for signal in [SIGHUP, SIGINT, SIGQUIT, SIGTERM] {
        let _ = signal_hook::flag::register(signal, unread.clone());
    }
}

/// A process that has been killed may still add a file, so one try may not be enough.
pub(super) fn remove_folder(folder: &Path) {
    process::wait_briefly(|| std::fs::remove_dir_all(folder).is_ok() || !folder.exists());
}
