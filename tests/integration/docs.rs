//! The manual's commands are run, and what it says that they print is compared.
//!
//! In a `console` block, a line that begins with `$ ` is a command and the lines after it are its
//! output, where `...` stands for any lines.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn pages() -> Vec<(PathBuf, String)> {
    let docs = Path::new(ROOT).join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages
        .chain([Path::new(ROOT).join("README.md")])
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

fn matches(expected: &[&str], printed: &[&str]) -> bool {
    match expected {
        [] => printed.is_empty(),
        ["...", rest @ ..] => (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..])),
        [line, rest @ ..] => printed.first() == Some(line) && matches(rest, &printed[1..]),
    }
}

#[test]
fn every_console_example_prints_what_the_manual_says() {
    let binaries = Path::new(env!("CARGO_BIN_EXE_facetty")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let mut commands_run = 0;
    for (page, text) in pages() {
        let folder = tempfile::tempdir().unwrap();
        std::os::unix::fs::symlink(Path::new(ROOT).join("scenes"), folder.path().join("scenes"))
            .unwrap();
        let blocks = text.split("```console").skip(1).filter_map(|rest| rest.split("```").next());
        for example in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let lines: Vec<_> = example.trim_end().lines().collect();
            let mut shell = Command::new("sh");
            shell.arg("-c").arg(format!("exec 2>&1; {}", lines[0])).current_dir(&folder);
            let printed =
                String::from_utf8(shell.env_clear().env("PATH", &path).output().unwrap().stdout)
                    .unwrap();
            let same = matches(
                &lines[1..],
                &Vec::from_iter(printed.trim_end().lines().map(str::trim_end)),
            );
            assert!(same, "{}: `{}` printed\n{printed}", page.display(), lines[0]);
            commands_run += 1;
        }
    }
    assert!(commands_run >= 10);
}

#[test]
fn the_git_recipe_shows_a_change_and_fails_only_if_the_shape_has_changed() {
    if Command::new("git").arg("--version").output().is_err() {
        return eprintln!("skipped: git is not installed");
    }
    let manual = include_str!("../../docs/comparing.md");
    let recipe = manual.split("```sh\n").nth(1).unwrap().split("```").next().unwrap();
    let binaries = Path::new(env!("CARGO_BIN_EXE_facetty")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let stl = |corners: [&str; 3]| {
        let vertices = corners.map(|corner| format!("vertex {corner}\n")).concat();
        format!("solid\nfacet normal 0 0 1\nouter loop\n{vertices}endloop\nendfacet\nendsolid\n")
    };
    for (last, is_same) in [("0 0 0", true), ("0 0 2", false)] {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("part.stl"), stl(["0 0 0", "4 0 0", "0 3 0"])).unwrap();
        fs::write(folder.path().join("edited"), stl(["4 0 0", "0 3 0", last])).unwrap();
        let commit = "git -c user.name=A -c user.email=a@example.com commit -qm part";
        let script =
            format!("git init -q; git add part.stl; {commit}; mv edited part.stl\n{recipe}");
        let mut shell = Command::new("sh");
        shell.arg("-c").arg(script).current_dir(&folder).env_clear().env("PATH", &path);
        let output = shell.output().unwrap();
        let printed = String::from_utf8_lossy(&output.stdout);
        assert_eq!(output.status.success(), is_same, "{output:?}");
        // With no terminal the viewer prints its picture, which has a legend.
        assert!(printed.contains("distance") && printed.contains("to old"), "{output:?}");
    }
}

#[test]
fn every_link_leads_to_a_file() {
    for (page, text) in pages() {
        let targets = text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.contains("://")) {
            assert!(page.with_file_name(target).exists(), "{}: {target}", page.display());
        }
    }
}

#[test]
fn every_flag_in_the_help_is_in_the_manual() {
    let manual: String = pages().into_iter().map(|(_, text)| text).collect();
    for command in ["help", "render", "info", "faces", "check", "diff", "pick", "bench", "new"] {
        let arguments = if command == "help" { vec!["--help"] } else { vec![command, "--help"] };
        let help = String::from_utf8(
            Command::new(env!("CARGO_BIN_EXE_facetty")).args(arguments).output().unwrap().stdout,
        )
        .unwrap();
        let flags = help
            .split(|c: char| !c.is_alphabetic() && c != '-')
            .filter(|word| word.starts_with("--"));
        flags.for_each(|flag| assert!(manual.contains(flag), "{command} {flag}"));
    }
}
