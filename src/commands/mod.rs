//! The command line: one file a subcommand.

mod bench;
mod check;
mod choices;
mod diff;
mod error;
mod faces;
mod field_flags;
mod files;
mod flag_words;
mod flags;
mod gif;
mod hosts;
mod info;
mod input;
mod live_flags;
mod manual;
mod new;
mod output;
mod pick;
mod progress_line;
mod render;
mod render_input;
mod settings;
mod short_help;
mod steps;
mod values;
mod view;
mod viewer_flags;

use std::ffi::OsString;
use std::io;
use std::process::ExitCode;

use clap::parser::ValueSource;
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser};

use self::error::{CommandError, ERROR_STATUS};
use crate::converter;
use crate::diagnostic::Diagnostic;
use crate::viewer::Keymap;

const EXAMPLES: &str = "\
Examples:
  facetty                                 Page through the built-in scenes
  facetty part.stl                        Orbit a model, and redraw it on every save
  facetty part.scad                       The same for an OpenSCAD source, or a STEP or COLLADA file
  facetty lab:part.stl                    The same for a file on another machine, through ssh
  facetty results.pvd                     Play a simulation's steps, and follow new ones
  facetty info part.stl                   Its size, area and volume, and whether it is closed
  facetty check part.stl                  What is wrong with it; exit status 1 if anything is
  facetty diff old.stl new.stl            How far apart two models are; --against shows where
  facetty render part.stl -o part.png     One picture
  facetty new torus.toml                  A scene file to edit

In the viewer, arrows orbit, ? lists the keys, : takes any flag and q quits.";

/// A 3D viewer for the terminal, which can say why each face is seen or not
#[derive(Parser)]
#[command(name = "facetty", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true, args_override_self = true, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    /// Threads to load and draw with [default: one a core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    #[command(flatten)]
    view: viewer_flags::Args,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Draw one picture, in the terminal or to a file
    Render(render::Args),
    /// Say what a file holds
    Info(info::Args),
    /// List each face's plane and visibility
    Faces(faces::Args),
    /// Say what is wrong with the polygons and the mesh
    Check(check::Args),
    /// Say how far apart two models are
    Diff(diff::Args),
    /// Say what a ray hits
    Pick(pick::Args),
    /// Time the loading, and the frames of one full orbit
    Bench(bench::Args),
    /// Write a starter scene file; never overwrites
    New(new::Args),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    Man,
}

/// Moves a subcommand ahead of any `--threads` before it. clap looks for no subcommand after a
/// flag, even a global one, because the viewer's flags conflict with subcommands.
fn subcommand_first(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let mut index = 1;
    while let Some(argument) = arguments.get(index).and_then(|argument| argument.to_str()) {
        if argument == "--threads" {
            index += 2;
        } else if argument.starts_with("--threads=") {
            index += 1;
        } else {
            if Cli::command().find_subcommand(argument).is_some() {
                arguments[1..=index].rotate_right(1);
            }
            break;
        }
    }
    arguments
}

/// Parses the arguments, with the settings as weaker flags for the viewer and for inline pictures.
/// A usage error or a request for help ends the process.
fn parse(mut arguments: Vec<OsString>) -> Result<(Cli, Keymap), Diagnostic> {
    /// `render` has no such flags, or has them for a GIF.
    const VIEWER_ONLY: [&str; 3] = ["spin", "fps", "no_watch"];
    let wants_short_help = arguments.iter().any(|argument| argument == "-h");
    let command =
        if wants_short_help { short_help::shortened(Cli::command()) } else { Cli::command() };
    let matches = command.get_matches_from(&arguments);
    let (given, place): (&ArgMatches, usize) = match matches.subcommand() {
        None => (&matches, 1),
        Some(("render", given)) if !given.contains_id("output") => (given, 2),
        Some(_) => {
            let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
            return Ok((cli, Keymap::default()));
        }
    };
    let mut preferences = settings::preferences(&Cli::command())?;
    preferences.flags.retain(|setting| {
        let id = setting.id.as_str();
        let applies = matches.subcommand().is_none() || !VIEWER_ONLY.contains(&id);
        applies && given.value_source(id) != Some(ValueSource::CommandLine)
    });
    arguments
        .splice(place..place, preferences.flags.into_iter().map(|setting| setting.argument.into()));
    Ok((Cli::parse_from(arguments), preferences.keymap))
}

/// Returns what the viewer is started with, given these arguments and no settings.
#[cfg(test)]
pub(crate) fn viewer_options(arguments: &[String]) -> crate::viewer::ViewerOptions {
    let mut args = Cli::try_parse_from([&["facetty".into()], arguments].concat()).unwrap().view;
    let sources = view::sources(&mut args, true).unwrap();
    let mut launch = view::options(&args, sources, Keymap::default()).unwrap();
    // The program that runs the tests cannot serve as a converter's cleaner.
    launch.options.converters.iter_mut().for_each(|converters| converters.cleaner = None);
    launch
}

/// Runs the `facetty` command with this process's arguments, and returns its exit status.
pub fn run() -> ExitCode {
    if converter::serve_as_cleaner() {
        return ExitCode::SUCCESS;
    }
    let (cli, keymap) = match parse(subcommand_first(std::env::args_os().collect())) {
        Ok(parsed) => parsed,
        Err(diagnostic) => {
            output::report(&diagnostic);
            return ExitCode::from(ERROR_STATUS);
        }
    };
    let threads = rayon::ThreadPoolBuilder::new().num_threads(cli.threads.map_or(0, usize::from));
    // Building the pool fails only where the embedding program has set up the pool, which then serves.
    let _ = threads.build_global();
    let result = match cli.command {
        None => view::run(cli.view, keymap, &Cli::command()),
        Some(Command::Render(args)) => render::run(args),
        Some(Command::Info(args)) => info::run(args),
        Some(Command::Faces(args)) => faces::run(args),
        Some(Command::Check(args)) => check::run(args),
        Some(Command::Diff(args)) => diff::run(args),
        Some(Command::New(args)) => new::run(args),
        Some(Command::Pick(args)) => pick::run(args),
        Some(Command::Bench(args)) => bench::run(args),
        Some(Command::Completions { shell }) => manual::completions(Cli::command(), shell),
        Some(Command::Man) => manual::man_page(Cli::command()),
    };
    hosts::disconnect_all();
    result.unwrap_or_else(|error| {
        match error {
            CommandError::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                return ExitCode::SUCCESS;
            }
            CommandError::File(diagnostic) => output::report(&diagnostic),
            other => output::print_stderr(format_args!("{other}\n")),
        }
        ExitCode::from(ERROR_STATUS)
    })
}
