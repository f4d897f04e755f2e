//! One run of a converter, from its command line to its output or its failure.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};

use super::built_in::{BuiltIn, Isolation, NOT_INSTALLED_STATUS};
use super::listener::Listener;
use super::openscad::Definition;
use super::process::{POLL_INTERVAL, ProcessTree};
use super::template::{Paths, Template};
use super::workspace::Workspace;
use super::{makefile, messages, program};
use crate::progress::{Cancelled, Progress};

const MAX_MESSAGES: usize = 40;
const MAX_DEPENDENCY_BYTES: u64 = 1 << 20;

/// A program that has been found, with its arguments.
pub(crate) struct Converter {
    pub name: String,
    /// The user's own command has none.
    pub built_in: Option<&'static BuiltIn>,
    program: PathBuf,
    template: Template,
}

pub(crate) struct Job<'a> {
    /// The path is absolute.
    pub input: &'a Path,
    /// The most that the converter may write, as files and as messages.
    pub max_bytes: u64,
    pub progress: &'a Progress,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error("is not installed")]
    NotInstalled,
    #[error("could not be run: {0}")]
    System(#[from] io::Error),
    #[error("failed ({0})")]
    Status(ExitStatus),
    #[error("failed")]
    Reported,
    #[error("wrote nothing to standard output; a file is read only if {{out.EXT}} names it")]
    NothingPrinted,
    #[error("wrote no model")]
    NothingWritten,
    /// It had written this many bytes when it was stopped.
    #[error("wrote too much")]
    TooMuchOutput(u64),
    #[error("was cancelled")]
    Cancelled(#[from] Cancelled),
}

pub(crate) struct Outcome {
    /// The model is a file in the workspace.
    pub model: Result<PathBuf, Failure>,
    /// These are the converter's own lines, made printable.
    pub messages: Vec<String>,
    pub warnings: Vec<String>,
    /// The converter has said through `{deps}` that it read these files.
    pub dependencies: Vec<PathBuf>,
}

impl Converter {
    pub fn of_command(template: &Template) -> Result<Self, String> {
        let written = template.program();
        let program = program::find(written).ok_or_else(|| {
            if written.contains(std::path::is_separator) {
                format!("`{written}` is missing, or may not be executed")
            } else if Path::new(written).is_file() {
                format!("there is no `{written}` on the PATH; write `./{written}` for the one here")
            } else {
                format!("there is no `{written}` on the PATH")
            }
        })?;
        let name = Path::new(written).file_name().unwrap_or_default().to_string_lossy().into();
        Ok(Self { name, built_in: None, program, template: template.clone() })
    }

    /// Returns `None` if none of the built-in converter's programs is installed.
    pub fn of_built_in(built_in: &'static BuiltIn, definitions: &[Definition]) -> Option<Self> {
        let program = built_in.programs.iter().find_map(|name| program::find(name))?;
        let mut template = Template::new(built_in.name, built_in.arguments.iter().copied());
        if built_in.takes_parameters {
            for definition in definitions {
                template.push_text("-D".into());
                template.push_text(definition.assignment());
            }
        }
        Some(Self { name: built_in.name.into(), built_in: Some(built_in), program, template })
    }

    pub fn isolation(&self) -> Isolation {
        self.built_in.map_or(Isolation::None, |built_in| built_in.isolation)
    }

    /// Says what is odd in the command, to explain a failure.
    pub fn hint(&self) -> Option<String> {
        let operator = self.template.shell_operator()?;
        Some(format!("no shell is involved, so `{operator}` was an ordinary argument"))
    }

    /// The converter and its descendants have ended when this returns.
    pub fn run(&self, job: &Job, workspace: &mut Workspace) -> Outcome {
        let extension = self.template.output_extension().unwrap_or_default();
        let output = workspace.output_folder().join(format!("model{extension}"));
        let (status, text) = match self.start(job.input, &output, workspace) {
            Ok((process, listener)) => {
                (supervise(process, &listener, job, workspace), listener.finish())
            }
            Err(error) => (Err(error.into()), String::new()),
        };
        let lines = self.lines_to_show(&text, workspace);
        let warnings = lines.iter().filter_map(|line| messages::warning(line)).collect();
        Outcome {
            model: status.and_then(|status| self.check_result(status, &lines, output)),
            messages: messages::abridged(lines, MAX_MESSAGES, "…".into()),
            warnings,
            dependencies: dependencies(&workspace.dependency_file()),
        }
    }

    fn start(
        &self,
        input: &Path,
        output: &Path,
        workspace: &Workspace,
    ) -> io::Result<(ProcessTree, Listener)> {
        let mut command = Command::new(&self.program);
        let dependencies = &workspace.dependency_file();
        command.args(self.template.arguments(&Paths { input, output, dependencies }));
        match program::search_path() {
            Some(path) => command.env("PATH", path),
            None => command.env_remove("PATH"),
        };
        command.env(if cfg!(windows) { "TMP" } else { "TMPDIR" }, workspace.scratch_folder());
        if self.isolation() != Isolation::None {
            command.current_dir(workspace.scratch_folder());
        }
        if self.template.names_input() {
            command.stdin(Stdio::null());
        } else {
            command.stdin(File::open(input)?);
        }
        let (reader, writer) = io::pipe()?;
        match self.template.output_extension() {
            Some(_) => command.stdout(writer.try_clone()?),
            None => command.stdout(File::create(output)?),
        };
        command.stderr(writer);
        let listener = Listener::start(reader)?;
        Ok((ProcessTree::spawn(command)?, listener))
    }

    /// Leaves out the built-in converter's progress lines, and shortens the absolute paths that facetty gave.
    fn lines_to_show(&self, text: &str, workspace: &Workspace) -> Vec<String> {
        let folders = [Some(workspace.copies_folder()), std::env::current_dir().ok()];
        let mut text = text.to_owned();
        for folder in folders.into_iter().flatten().filter(|folder| folder.parent().is_some()) {
            text = text.replace(&*folder.join("").to_string_lossy(), "");
        }
        let mut lines = messages::lines(&text);
        if let Some(built_in) = self.built_in {
            lines.retain(|line| !starts_with_any(line, built_in.progress_lines));
        }
        lines
    }

    fn check_result(
        &self,
        status: ExitStatus,
        lines: &[String],
        output: PathBuf,
    ) -> Result<PathBuf, Failure> {
        if let Some(built_in) = self.built_in {
            if status.code() == Some(NOT_INSTALLED_STATUS) {
                return Err(Failure::NotInstalled);
            }
            if lines.iter().any(|line| starts_with_any(line, built_in.fatal_lines)) {
                return Err(Failure::Reported);
            }
        }
        if !status.success() {
            return Err(Failure::Status(status));
        }
        match (regular_size(&output), self.template.output_extension()) {
            (Some(1..), _) => Ok(output),
            (_, Some(_)) => Err(Failure::NothingWritten),
            (_, None) => Err(Failure::NothingPrinted),
        }
    }
}

fn supervise(
    mut process: ProcessTree,
    listener: &Listener,
    job: &Job,
    workspace: &mut Workspace,
) -> Result<ExitStatus, Failure> {
    workspace.set_converter(Some(process.id()));
    let status = wait(&mut process, || workspace.output_bytes() + listener.total_bytes(), job);
    drop(process);
    workspace.set_converter(None);
    status
}

fn wait(
    process: &mut ProcessTree,
    bytes_written: impl Fn() -> u64,
    job: &Job,
) -> Result<ExitStatus, Failure> {
    loop {
        job.progress.check()?;
        let (status, bytes) = (process.status()?, bytes_written());
        if bytes > job.max_bytes {
            return Err(Failure::TooMuchOutput(bytes));
        }
        match status {
            Some(status) => return Ok(status),
            None => std::thread::sleep(POLL_INTERVAL),
        }
    }
}

fn starts_with_any(line: &str, starts: &[&str]) -> bool {
    starts.iter().any(|start| line.starts_with(start))
}

/// A pipe in a file's place might never end.
fn regular_size(path: &Path) -> Option<u64> {
    path.metadata().ok().filter(fs::Metadata::is_file).map(|file| file.len())
}

fn dependencies(path: &Path) -> Vec<PathBuf> {
    if regular_size(path).is_none_or(|size| size > MAX_DEPENDENCY_BYTES) {
        return Vec::new();
    }
    makefile::prerequisites(&String::from_utf8_lossy(&fs::read(path).unwrap_or_default()))
}
