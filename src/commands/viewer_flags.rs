//! The viewer's flags.

use std::path::PathBuf;
use std::time::Duration;

use super::render::PictureFlags;

/// This gives a little over sixty frames a second, so that a 60 Hz screen never goes without one.
const FRAME_INTERVAL: Duration = Duration::from_millis(16);

#[derive(clap::Args)]
pub(super) struct Args {
    /// Files or folders to page through, HOST:PATH for one on another machine, or - for standard input [default: the built-in scenes]
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Put all the files in one picture, in their own coordinates, each a part
    #[arg(long)]
    pub together: bool,
    /// Start spinning
    #[arg(long)]
    pub spin: bool,
    /// Most frames a second; 0 lifts the cap [default: about 60]
    #[arg(long, value_name = "N")]
    fps: Option<u16>,
    /// Do not reload the file when it is saved
    #[arg(long)]
    pub no_watch: bool,
    /// This flag is accepted only so that the error can point to `render`.
    #[arg(short, long, hide = true)]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub flags: PictureFlags,
}

impl Args {
    pub fn frame_interval(&self) -> Duration {
        let of_rate = |fps: u16| Duration::from_secs(1).checked_div(fps.into()).unwrap_or_default();
        self.fps.map_or(FRAME_INTERVAL, of_rate)
    }
}
