//! `facetty` with no subcommand: the viewer.

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use super::error::{CommandError, CommandResult};
use super::input::Numbered;
use super::viewer_flags::Args;
use super::{files, input, live_flags, output, render};
use crate::diagnostic::Diagnostic;
use crate::formats::{Source, scene_file};
use crate::viewer::{self, Exit, Keymap, ViewerOptions};

pub(super) fn run(mut args: Args, keymap: Keymap, cli: &clap::Command) -> CommandResult {
    reject_misplaced_command(&args, cli)?;
    let is_interactive = io::stdout().is_terminal();
    let sources = sources(&mut args, is_interactive)?;
    if !is_interactive {
        return render::print(&sources, &args.flags, None);
    }
    match viewer::run(options(&args, sources, keymap)?)? {
        Exit::Quit { status, copied } => {
            copied.inspect(|command| output::print_stderr(format_args!("{command}\n")));
            Ok(ExitCode::from(status))
        }
        Exit::Failed(error) => Err(error.into()),
    }
}

/// Returns the models to page through or to print. With no file they are the built-in scenes.
pub(super) fn sources(args: &mut Args, is_interactive: bool) -> Result<Vec<Source>, CommandError> {
    let reading = &mut args.flags.viewing.reading;
    if args.files.is_empty() && reading.via.is_some() {
        return Err(CommandError::Usage("--via needs a file to convert".into()));
    }
    reading.note_files(&args.files);
    if args.together {
        return Ok(vec![files::together(&args.files, reading)?]);
    }
    if args.files.is_empty() {
        let mut gallery = scene_file::gallery();
        if !is_interactive {
            gallery.truncate(1);
        }
        return Ok(gallery);
    }
    let numbered = if is_interactive { Numbered::Series } else { Numbered::by_flags(reading) };
    Ok(input::sources(&args.files, reading, numbered)?)
}

pub(super) fn options(
    args: &Args,
    sources: Vec<Source>,
    keymap: Keymap,
) -> Result<ViewerOptions, Diagnostic> {
    let (flags, reading) = (&args.flags, &args.flags.viewing.reading);
    let options = input::options(reading)?;
    let old = options.against.iter().map(|against| &against.source);
    let named = Vec::from_iter(sources.iter().chain(old).cloned());
    // A name that leads nowhere is more likely mistyped than about to be written.
    if let Some(missing) = input::first_missing(&named, reading) {
        input::load(missing, reading)?;
    }
    Ok(ViewerOptions {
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
    })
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
