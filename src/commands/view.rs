//! `facetty` with no subcommand: the viewer.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use super::error::{CommandError, CommandResult};
use super::input::Numbered;
use super::render::{self, PictureFlags};
use super::{files, input, output};
use crate::formats::scene_file;
use crate::viewer::{self, Exit, ViewerOptions};

/// This gives a little over sixty frames a second, so that a 60 Hz screen never goes without one.
const FRAME_INTERVAL: Duration = Duration::from_millis(16);

#[derive(clap::Args)]
pub(super) struct Args {
    /// Files or folders to page through, HOST:PATH for one on another machine, or - for standard input [default: the built-in scenes]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Put all the files in one picture, in their own coordinates, each a part
    #[arg(long)]
    together: bool,
    /// Start spinning
    #[arg(long)]
    spin: bool,
    /// Most frames a second; 0 lifts the cap [default: about 60]
    #[arg(long, value_name = "N")]
    fps: Option<u16>,
    /// Do not reload the file when it is saved
    #[arg(long)]
    no_watch: bool,
    /// This flag is accepted only so that the error can point to `render`.
    #[arg(short, long, hide = true)]
    output: Option<PathBuf>,
    #[command(flatten)]
    flags: PictureFlags,
}

pub(super) fn run(mut args: Args, cli: &clap::Command) -> CommandResult {
    reject_misplaced_command(&args, cli)?;
    if args.files.is_empty() && args.flags.viewing.reading.via.is_some() {
        return Err(CommandError::Usage("--via needs a file to convert".into()));
    }
    args.flags.viewing.reading.note_files(&args.files);
    let (flags, interactive) = (&args.flags, io::stdout().is_terminal());
    let numbered = match (args.together, interactive) {
        (true, _) => Numbered::EachFile,
        (false, true) => Numbered::Series,
        (false, false) => Numbered::by_flags(&flags.viewing.reading),
    };
    let mut sources = input::sources(&args.files, &flags.viewing.reading, numbered)?;
    if args.together {
        sources = vec![files::together(sources)?];
    }
    if sources.is_empty() {
        sources.extend(scene_file::gallery().into_iter().take(if interactive {
            usize::MAX
        } else {
            1
        }));
    }
    if !interactive {
        return render::print(&sources, flags, None);
    }
    // A name that leads nowhere is more likely mistyped than about to be written.
    let reading = &flags.viewing.reading;
    let options = input::options(reading)?;
    let old = options.against.iter().map(|against| &against.source);
    let named = Vec::from_iter(sources.iter().chain(old).cloned());
    if let Some(missing) = input::first_missing(&named, reading) {
        input::load(missing, reading)?;
    }
    let launch = ViewerOptions {
        sources,
        options,
        view_options: flags.viewing.view_options(),
        settings: flags.settings(None),
        choices: flags.screen.choices(),
        spin: args.spin,
        frame_interval: args.fps.map_or(FRAME_INTERVAL, |fps| {
            Duration::from_secs(1).checked_div(fps.into()).unwrap_or_default()
        }),
        watch: !args.no_watch,
    };
    match viewer::run(launch)? {
        Exit::Quit { status, copied } => {
            copied.inspect(|command| output::print_stderr(format_args!("{command}\n")));
            Ok(ExitCode::from(status))
        }
        Exit::Failed(error) => Err(error.into()),
    }
}

/// A command that is mistyped, left out or put after its flags would pass for a file's name.
fn reject_misplaced_command(args: &Args, cli: &clap::Command) -> Result<(), CommandError> {
    let stray = args.files.first().filter(|path| !path.exists()).and_then(|path| path.to_str());
    let is_meant = |name: &&str| {
        stray.is_some_and(|word| word.len() > 2 && strsim::damerau_levenshtein(word, name) <= 1)
    };
    if let Some((word, name)) =
        stray.zip(cli.get_subcommands().map(clap::Command::get_name).find(is_meant))
    {
        return Err(CommandError::Usage(format!(
            "there is no file `{word}`; the command is `facetty {name} ...`, with its flags after it"
        )));
    }
    match args.output {
        Some(_) => {
            Err(CommandError::Usage("-o belongs to `facetty render FILE -o PICTURE`".into()))
        }
        None => Ok(()),
    }
}
