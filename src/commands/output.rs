//! Standard output and standard error, without the panics of `println!` on a closed pipe.

use std::fmt;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use super::error::CommandResult;
use crate::diagnostic::{Diagnostic, reorders};
use crate::scene::Scene;
use crate::visibility::job::Report;

/// Ends a command by writing its result.
pub(super) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> CommandResult {
    let mut out = BufWriter::new(io::stdout().lock());
    write(&mut out)?;
    out.flush()?;
    Ok(ExitCode::SUCCESS)
}

pub(super) fn print_json(value: &impl serde::Serialize) -> CommandResult {
    print(|out| {
        write_json(out, value)?;
        writeln!(out)
    })
}

/// Writes JSON that is safe to show on a terminal.
pub(super) fn write_json(out: &mut dyn Write, value: &impl serde::Serialize) -> io::Result<()> {
    Ok(value.serialize(&mut serde_json::Serializer::with_formatter(out, TerminalSafe))?)
}

/// JSON itself asks only for the C0 controls to be escaped.
struct TerminalSafe;

impl serde_json::ser::Formatter for TerminalSafe {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        mut text: &str,
    ) -> io::Result<()> {
        let is_unsafe =
            |c: char| c.is_control() || reorders(c) || matches!(c, '\u{2028}' | '\u{2029}');
        while let Some((at, character)) = text.char_indices().find(|&(_, c)| is_unsafe(c)) {
            write!(out, "{}\\u{:04x}", &text[..at], u32::from(character))?;
            text = &text[at + character.len_utf8()..];
        }
        out.write_all(text.as_bytes())
    }
}

/// Ends a command with a list of labelled values.
pub(super) fn print_rows(rows: &[(&str, String)]) -> CommandResult {
    print(|out| rows.iter().try_for_each(|(label, value)| writeln!(out, "{label:<10} {value}")))
}

/// Writes to standard error. A failure is ignored, as there is nowhere left to report it.
pub(super) fn print_stderr(text: fmt::Arguments) {
    let _ = io::stderr().write_fmt(text);
}

pub(super) fn report(diagnostic: &Diagnostic) {
    print_stderr(format_args!("{diagnostic}\n"));
    for line in diagnostic.excerpt_lines().iter().flatten().chain(&diagnostic.output) {
        print_stderr(format_args!("    {line}\n"));
    }
}

/// Warns that the algorithm's picture of this scene may be wrong.
pub(super) fn report_caveat(scene: &Scene, visibility: &Report) {
    if let Some(caveat) = visibility.caveat {
        report(&Diagnostic::new(&scene.name, caveat));
    }
}
