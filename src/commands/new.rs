//! `facetty new`.

use std::io;
use std::path::PathBuf;

use super::error::CommandResult;
use super::output;
use crate::diagnostic::{Diagnostic, printable};
use crate::export::{self, Existing};
use crate::formats::scene_file::STARTER;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The scene file to create, such as scene.toml, or - for standard output
    file: PathBuf,
}

pub(super) fn run(args: Args) -> CommandResult {
    if args.file.as_os_str() == "-" {
        return output::print(|out| out.write_all(STARTER.as_bytes()));
    }
    let name = args.file.display().to_string();
    let refusal = |error: io::Error| {
        let cause = match error.kind() {
            io::ErrorKind::AlreadyExists => "already exists, and is left as it is".into(),
            io::ErrorKind::NotFound => "its folder does not exist".into(),
            _ => format!("cannot be written: {error}"),
        };
        Diagnostic::new(&name, cause)
    };
    export::write_whole(&args.file, STARTER.as_bytes(), Existing::Keep).map_err(refusal)?;
    let name = printable(&name);
    output::print(|out| writeln!(out, "Wrote {name}. Open it with `facetty {name}`, then edit it."))
}
