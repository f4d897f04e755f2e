//! Help, the version, completions and the manual page.

use super::folder::Folder;

const COMMANDS: [&str; 9] =
    ["render", "info", "faces", "check", "pick", "bench", "new", "completions", "man"];

#[test]
fn every_command_has_help() {
    let folder = Folder::new();
    for command in COMMANDS.into_iter().chain([""]) {
        for line in
            [format!("{command} -h"), format!("{command} --help"), format!("help {command}")]
        {
            assert!(folder.out(&line).contains("facetty"), "{line}");
        }
    }
}

#[test]
fn the_version_follows_the_name() {
    let folder = Folder::new();
    for flag in ["-V", "--version"] {
        assert!(folder.out(flag).starts_with(concat!("facetty ", env!("CARGO_PKG_VERSION"))));
    }
}

#[test]
fn every_shell_has_completions() {
    let folder = Folder::new();
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(folder.out(&format!("completions {shell}")).contains("facetty"), "{shell}");
    }
}

#[test]
fn the_manual_page_is_roff_and_names_every_command() {
    let page = Folder::new().out("man");
    assert!(page.lines().any(|line| line.starts_with(".TH")));
    assert!(COMMANDS.iter().all(|command| page.contains(command)));
}
