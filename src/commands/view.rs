//! `facetty` with no subcommand: the viewer.

use std::io::{self, IsTerminal};

use std::process::ExitCode;

use super::error::{CommandError, CommandResult};
use super::input::Numbered;
use super::view_flags::Args;
use super::{files, input, live_flags, output, render};
use crate::formats::scene_file;
use crate::viewer::{self, Exit, Keymap, ViewerOptions};

pub(super) fn run(mut args: Args, keymap: Keymap, cli: &clap::Command) -> CommandResult {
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
        frame_interval: args.frame_interval(),
        watch: !args.no_watch,
        keymap,
        flags: live_flags::flags(),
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
