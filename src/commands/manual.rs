//! `facetty completions` and `facetty man`, made from the same definitions as `--help`.

use std::io::{self, Write};

use clap_mangen::Man;

use super::error::CommandResult;
use super::{flag_words, output};

pub(super) fn completions(mut cli: clap::Command, shell: clap_complete::Shell) -> CommandResult {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut cli, "facetty", &mut script);
    output::print(|out| out.write_all(&script))
}

pub(super) fn man_page(cli: clap::Command) -> CommandResult {
    output::print(|out| write_man_page(cli, out))
}

/// One page: the viewer and the shared flags, then what each subcommand adds.
fn write_man_page(cli: clap::Command, out: &mut dyn Write) -> io::Result<()> {
    let root = cli.disable_help_subcommand(true);
    let page = Man::new(root.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    writeln!(
        out,
        ".SH SYNOPSIS\n.B facetty\n[OPTIONS] [FILE|DIR|\\-]...\n.br\n.B facetty\nCOMMAND [OPTIONS] ..."
    )?;
    page.render_options_section(out)?;
    writeln!(out, ".SH COMMANDS")?;
    for command in root.get_subcommands() {
        let operands: String = command
            .get_positionals()
            .map(|operand| format!(" {}", operand.get_id().as_str().to_uppercase()))
            .collect();
        writeln!(
            out,
            ".SS facetty {}{operands}\n{}.",
            command.get_name(),
            command.get_about().unwrap_or_default()
        )?;
        let is_shared = |flag: &&clap::Arg| {
            root.get_arguments().any(|shared| {
                shared.get_id() == flag.get_id() && shared.get_help() == flag.get_help()
            })
        };
        for flag in command.get_arguments().filter(|flag| !is_shared(flag)) {
            let Some(long) = flag.get_long() else { continue };
            let text = format!(
                "\\fB--{long}\\fR {}\n{}",
                flag_words::value_name(flag).unwrap_or_default(),
                flag.get_help().unwrap_or_default()
            );
            writeln!(out, ".TP\n{}", text.replace('-', "\\-"))?;
        }
    }
    let examples = root.get_after_help().unwrap_or_default().to_string();
    let examples = examples.trim_start_matches("Examples:\n").replace('-', "\\-");
    writeln!(out, ".SH EXAMPLES\n.nf\n{examples}\n.fi")?;
    writeln!(
        out,
        ".SH EXIT STATUS\n0 if all is well, 1 if\n.B check\nhas findings or\n.B diff\na difference, and 2 on any error."
    )
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;
    use crate::commands::Cli;

    #[test]
    fn the_page_names_each_command_that_has_exit_statuses_of_its_own() {
        let mut page = Vec::new();
        write_man_page(Cli::command(), &mut page).unwrap();
        let page = String::from_utf8(page).unwrap();
        let (_, section) = page.split_once(".SH EXIT STATUS").unwrap();
        for command in Cli::command().get_subcommands() {
            let help = command.get_after_help().unwrap_or_default().to_string();
            let name = command.get_name();
            assert_eq!(
                section.contains(&format!(".B {name}\n")),
                help.contains("Exit status"),
                "{name}"
            );
        }
    }
}
