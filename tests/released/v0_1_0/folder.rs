//! A temporary folder that holds the frozen files, and the program run inside it.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// These flags look at `cube.obj` from +z, so that its second face fills the middle.
pub const FRONT: &str = "--theta 0 --phi 0 --rho 4";

/// The terminal of whoever runs the tests must not change their results.
const VARIABLES: &str = "TERM COLORTERM NO_COLOR TMUX STY LC_ALL LC_CTYPE LANG COLUMNS LINES \
    FZF_PREVIEW_COLUMNS FZF_PREVIEW_LINES SSH_CONNECTION SSH_TTY";

pub struct Folder(TempDir);

#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code(), out, err }
    }

    /// This fails unless all of standard output is one object.
    #[track_caller]
    pub fn json(&self) -> Value {
        let value = serde_json::from_str(&self.out).unwrap_or(Value::Null);
        assert!(value.is_object(), "{self:?}");
        value
    }
}

impl Folder {
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        let released = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released");
        let own = released.join("v0_1_0/files").read_dir().unwrap();
        let shared = ["version-1.toml", "triangle.obj"].map(|name| released.join(name));
        for file in own.map(|entry| entry.unwrap().path()).chain(shared) {
            fs::copy(&file, folder.0.path().join(file.file_name().unwrap())).unwrap();
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn read_text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    /// As in a shell, the line may start with `NAME=value`, and `<FILE` gives standard input.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_facetty"));
        command.current_dir(self.0.path()).stdin(Stdio::null());
        for name in VARIABLES.split_whitespace() {
            command.env_remove(name);
        }
        let mut words = line.split_whitespace().peekable();
        while let Some(setting) = words.next_if(|word| word.starts_with(char::is_uppercase)) {
            let (name, value) = setting.split_once('=').unwrap();
            command.env(name, value);
        }
        for word in words {
            match word.strip_prefix('<') {
                Some(name) => command.stdin(File::open(self.path(name)).unwrap()),
                None => command.arg(word),
            };
        }
        command
    }

    #[track_caller]
    pub fn exits(&self, status: i32, line: &str) -> Run {
        let run = Run::of(&mut self.command(line));
        assert_eq!(run.status, Some(status), "facetty {line}: {run:?}");
        run
    }

    /// This gives the standard output of a command that must succeed.
    #[track_caller]
    pub fn out(&self, line: &str) -> String {
        self.exits(0, line).out
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        self.exits(0, &format!("{line} --json")).json()
    }
}
