//! `facetty` with no subcommand: the viewer.

use std::path::PathBuf;

use super::render::{self, Still};
use super::{Outcome, subject};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Files or folders to page through, or - for standard input [default: the built-in scenes]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    still: Still,
}

pub(super) fn run(args: Args) -> Outcome {
    render::print(&subject::sources(&args.files, &args.still.viewing.reading)?, &args.still, None)
}
