//! `facetty` with no subcommand: the viewer.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use super::render::{self, Still};
use super::{Outcome, subject};
use crate::formats::{Source, scene_file};
use crate::viewer::{self, Ending, Launch};

/// A little over sixty frames a second, so that a 60 Hz screen never goes without one.
const FRAME_INTERVAL: Duration = Duration::from_millis(16);

#[derive(clap::Args)]
pub(super) struct Args {
    /// Files or folders to page through, or - for standard input [default: the built-in scenes]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Start spinning
    #[arg(long)]
    spin: bool,
    /// Most frames a second; 0 lifts the cap [default: about 60]
    #[arg(long, value_name = "N")]
    fps: Option<u16>,
    /// Do not reload the file when it is saved
    #[arg(long)]
    no_watch: bool,
    #[command(flatten)]
    still: Still,
}

pub(super) fn run(args: Args) -> Outcome {
    let (still, interactive) = (&args.still, io::stdout().is_terminal());
    let mut sources = subject::sources(&args.files, &still.viewing.reading)?;
    if sources.is_empty() {
        sources.extend(scene_file::gallery().into_iter().take(if interactive {
            usize::MAX
        } else {
            1
        }));
    }
    if !interactive {
        return render::print(&sources, still, None);
    }
    // A name that leads nowhere is more likely mistyped than about to be written.
    if let Some(missing) =
        sources.iter().find(|source| matches!(source, Source::File(path) if !path.exists()))
    {
        subject::load(missing, &still.viewing.reading)?;
    }
    let launch = Launch {
        sources,
        options: still.viewing.reading.options(),
        staging: still.viewing.staging(),
        settings: still.settings(None),
        choices: still.screen.choices(),
        spin: args.spin,
        frame_interval: args.fps.map_or(FRAME_INTERVAL, |fps| {
            Duration::from_secs(1).checked_div(fps.into()).unwrap_or_default()
        }),
        watch: !args.no_watch,
    };
    match viewer::run(launch)? {
        Ending::Status(status) => Ok(ExitCode::from(status)),
        Ending::Failed(error) => Err(error.into()),
    }
}
