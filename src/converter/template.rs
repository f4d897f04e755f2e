//! A converter's command line, with places for the files of one run. No shell ever sees it.

use std::ffi::OsString;
use std::fmt;
use std::path::Path;
use std::str::FromStr;

#[derive(Clone, Debug, PartialEq, Eq)]
enum Piece {
    Text(String),
    Input,
    /// The extension has its dot, or is empty.
    Output(String),
    Dependencies,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Template {
    program: String,
    arguments: Vec<Vec<Piece>>,
}

/// The paths of one run. Each is absolute, so that none can be taken for an option.
pub(super) struct Paths<'a> {
    pub input: &'a Path,
    pub output: &'a Path,
    pub dependencies: &'a Path,
}

impl Template {
    pub(super) fn new<'a>(program: &str, arguments: impl IntoIterator<Item = &'a str>) -> Self {
        Self { program: program.into(), arguments: arguments.into_iter().map(pieces).collect() }
    }

    /// Adds an argument in which braces mean nothing.
    pub(super) fn push_text(&mut self, argument: String) {
        self.arguments.push(vec![Piece::Text(argument)]);
    }

    pub(super) fn program(&self) -> &str {
        &self.program
    }

    pub(super) fn names_input(&self) -> bool {
        self.arguments.iter().flatten().any(|piece| *piece == Piece::Input)
    }

    /// Returns the extension of `{out.EXT}` with its dot, or `None` if standard output is the model.
    pub(super) fn output_extension(&self) -> Option<&str> {
        self.output_extensions().next()
    }

    fn output_extensions(&self) -> impl Iterator<Item = &str> {
        self.arguments.iter().flatten().filter_map(|piece| match piece {
            Piece::Output(extension) => Some(extension.as_str()),
            _ => None,
        })
    }

    /// Returns an argument that was probably meant for a shell.
    pub(super) fn shell_operator(&self) -> Option<&'static str> {
        let is_argument = |word: &&str| self.arguments.contains(&pieces(word));
        ["|", ">", "<", "&&", ";"].into_iter().find(is_argument)
    }

    pub(super) fn arguments(&self, paths: &Paths) -> Vec<OsString> {
        let filled = |pieces: &Vec<Piece>| {
            OsString::from_iter(pieces.iter().map(|piece| match piece {
                Piece::Text(text) => text.as_ref(),
                Piece::Input => paths.input.as_os_str(),
                Piece::Output(_) => paths.output.as_os_str(),
                Piece::Dependencies => paths.dependencies.as_os_str(),
            }))
        };
        self.arguments.iter().map(filled).collect()
    }
}

/// Any other braces are text, since awk and Python have their own.
fn pieces(word: &str) -> Vec<Piece> {
    let (mut pieces, mut text_start) = (Vec::new(), 0);
    for (open, _) in word.match_indices('{') {
        let Some((name, _)) = word[open + 1..].split_once('}') else { break };
        if let Some(placeholder) = placeholder(name) {
            pieces.extend([Piece::Text(word[text_start..open].into()), placeholder]);
            text_start = open + name.len() + "{}".len();
        }
    }
    pieces.push(Piece::Text(word[text_start..].into()));
    pieces
}

fn placeholder(name: &str) -> Option<Piece> {
    let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '.');
    match name {
        "in" => Some(Piece::Input),
        "deps" => Some(Piece::Dependencies),
        _ if is_plain && (name == "out" || name.starts_with("out.")) => {
            Some(Piece::Output(name["out".len()..].into()))
        }
        _ => None,
    }
}

impl FromStr for Template {
    type Err = String;

    /// Words are split and quoted as in a POSIX shell, and nothing is expanded.
    fn from_str(text: &str) -> Result<Self, String> {
        let words = shell_words::split(text).map_err(|error| error.to_string())?;
        let Some((program, arguments)) = words.split_first() else {
            return Err("expected a command, such as 'python3 {in} {out.stl}'".into());
        };
        if program.is_empty() || pieces(program).len() > 1 {
            return Err("the first word must name a program, as in 'python3 {in}'".into());
        }
        let template = Self::new(program, arguments.iter().map(String::as_str));
        if template.output_extensions().any(|other| Some(other) != template.output_extension()) {
            return Err("only one file is read, so every {out.EXT} must be the same".into());
        }
        Ok(template)
    }
}

impl fmt::Display for Template {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let output = format!("{{out{}}}", self.output_extension().unwrap_or_default());
        let placeholders = Paths {
            input: "{in}".as_ref(),
            output: output.as_ref(),
            dependencies: "{deps}".as_ref(),
        };
        f.write_str(&shell_words::quote(&self.program))?;
        self.arguments(&placeholders)
            .iter()
            .try_for_each(|word| write!(f, " {}", shell_words::quote(&word.to_string_lossy())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_one_argument_and_is_never_expanded_again() {
        let text = r#"tool --from={in} "a b" $HOME '{print {in}}' {out.stl.gz} {out/x} {deps} ''"#;
        let template: Template = text.parse().unwrap();
        let name = "/x; rm {out.stl.gz}";
        let paths =
            Paths { input: name.as_ref(), output: "/o".as_ref(), dependencies: "/d".as_ref() };
        let (from, print) = (format!("--from={name}"), format!("{{print {name}}}"));
        let expected = [&from, "a b", "$HOME", &print, "/o", "{out/x}", "/d", ""];
        assert_eq!(template.arguments(&paths), expected);
        assert_eq!(template.output_extension(), Some(".stl.gz"));
        assert_eq!(template.to_string().parse(), Ok(template));
    }

    #[test]
    fn a_command_needs_a_program_of_its_own_and_one_output() {
        for text in ["", "''", "{in}", "./{in} a", "tool 'open", "tool {out.stl} {out.obj}"] {
            assert!(text.parse::<Template>().is_err(), "{text}");
        }
    }
}
