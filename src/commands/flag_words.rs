//! One flag by its name and its value, as the settings file and the viewer's command line give it.

use std::error::Error;

use clap::{Arg, ArgAction, ArgMatches, Command};

use crate::diagnostic::printable;
use crate::parametric::parser::suggestion;

/// The flags that the help shows, less those that only print something.
pub(super) fn named(command: &Command) -> impl Iterator<Item = (&str, &Arg)> {
    let is_setting = |flag: &&Arg| {
        !flag.is_hide_set()
            && matches!(flag.get_action(), ArgAction::Set | ArgAction::Append | ArgAction::SetTrue)
    };
    command.get_arguments().filter(is_setting).filter_map(|flag| Some((flag.get_long()?, flag)))
}

pub(super) fn choices(flag: &Arg) -> Vec<String> {
    flag.get_possible_values().iter().map(|value| value.get_name().into()).collect()
}

/// Returns the name of the flag's value, as the help shows it. A switch has none.
pub(super) fn value_name(flag: &Arg) -> Option<String> {
    let names = if flag.get_action().takes_values() { flag.get_value_names() } else { None };
    names.map(|names| names.join(" "))
}

/// The value is joined to the name, so that it cannot be taken for another flag.
pub(super) fn argument(name: &str, value: Option<&str>) -> String {
    value.map_or_else(|| format!("--{name}"), |value| format!("--{name}={value}"))
}

/// Parses a command line of this one flag. An error is one line.
pub(super) fn parse(
    command: &Command,
    name: &str,
    value: Option<&str>,
) -> Result<ArgMatches, String> {
    let arguments = [command.get_name().into(), argument(name, value)];
    command.clone().try_get_matches_from(arguments).map_err(|error| {
        let flag = named(command).find(|&(own, _)| own == name).map(|(_, flag)| flag);
        let (value, choices) =
            (printable(value.unwrap_or_default()), flag.map(choices).unwrap_or_default());
        let reason = match error.source() {
            Some(cause) => format!(": {cause}"),
            None if flag.is_some_and(|flag| !flag.get_action().takes_values()) => {
                ": it takes no value".into()
            }
            None if choices.is_empty() => String::new(),
            None => suggestion(&value, choices.iter().map(String::as_str))
                .unwrap_or_else(|| format!("; expected one of {}", choices.join(", "))),
        };
        format!("`{name}` cannot be `{value}`{reason}")
    })
}
