//! `-h` fits on a screen of 24 rows, and leaves the rest to `--help`.

use clap::{Arg, Command};

const OVERVIEW: &str = "\
{about}

{usage-heading} facetty [FLAGS] [FILE]...     Orbit a model; ? lists the keys
       facetty COMMAND [FLAGS] FILE
{subcommands}

Flags that are often wanted; --help has them all:
  --field NAME   Colour by a field      --section z=50%  Cut the model open
  --shading MODE Such as edges or wire  --against OLD    Show what has changed
  --time T       A step, or a pose      --via 'COMMAND'  Read a script's output
";
const SHARED: &str = "--help has more, with the flags that commands share.";
const MAX_LISTED_VALUES: usize = 6;

pub(super) fn shortened(cli: Command) -> Command {
    // The groups of flags that commands share have headings.
    let hide_shared = |flag: Arg| {
        let is_shared = flag.get_help_heading().is_some() || flag.get_id() == "together";
        let has_long_list = flag.get_possible_values().len() > MAX_LISTED_VALUES;
        flag.hide_short_help(is_shared).hide_possible_values(has_long_list)
    };
    let cli = cli.mut_arg("threads", |flag| flag.hide_short_help(true));
    cli.help_template(OVERVIEW).mut_subcommands(|command| {
        let has_shared = command.get_arguments().any(|flag| flag.get_help_heading().is_some());
        if has_shared { command.mut_args(hide_shared).after_help(SHARED) } else { command }
    })
}
