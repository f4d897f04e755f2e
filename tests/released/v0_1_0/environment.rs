//! The environment variables that decide the size, the colours and the characters.

use super::folder::Folder;
use super::text::{assert_fits, colors, extent};

#[test]
fn the_size_comes_from_the_flag_then_from_fzf_then_from_the_shell() {
    let folder = Folder::new();
    let render =
        |variables: &str, flags: &str| folder.out(&format!("{variables} render cube.obj {flags}"));
    assert_fits(&render("COLUMNS=12 LINES=60", ""), 12, 60);
    assert_fits(&render("COLUMNS=90 LINES=6", ""), 90, 6);
    assert_fits(&render("FZF_PREVIEW_COLUMNS=12 COLUMNS=90 LINES=60", ""), 12, 60);
    assert_fits(&render("FZF_PREVIEW_LINES=6 COLUMNS=90 LINES=60", ""), 90, 6);
    let large = "FZF_PREVIEW_COLUMNS=60 FZF_PREVIEW_LINES=30 COLUMNS=12 LINES=6";
    let (columns, rows) = extent(&render(large, ""));
    assert!(columns > 12 && rows > 6);
    assert_fits(&render(large, "--size 10x5"), 10, 5);
}

#[test]
#[cfg(unix)]
fn the_terminal_variables_decide_the_colours_unless_the_flag_does() {
    let folder = Folder::new();
    let render = "render cube.obj --size 20x8 --display half";
    for (variables, expected) in [
        ("TERM=xterm-256color COLORTERM=truecolor NO_COLOR=1", "none"),
        ("TERM=dumb", "none"),
        ("TERM=vt100", "none"),
        ("TERM=linux", "16"),
        ("TERM=ansi", "16"),
        ("TERM=xterm-16color", "16"),
        ("TERM=screen", "16"),
        ("TERM=screen-256color", "256"),
        ("TERM=xterm-256color COLORTERM=truecolor", "truecolor"),
        ("TERM=xterm-256color COLORTERM=24bit", "truecolor"),
        ("TERM=tmux-256color", "truecolor"),
        ("TERM=xterm-kitty", "truecolor"),
        ("TERM=xterm-256color", "256"),
    ] {
        assert_eq!(colors(&folder.out(&format!("{variables} {render}"))), expected, "{variables}");
    }
    assert_eq!(colors(&folder.out(&format!("NO_COLOR=1 {render} --color 256"))), "256");
}

#[test]
fn the_first_locale_variable_that_is_set_decides_on_utf8() {
    let folder = Folder::new();
    for (variables, is_utf8) in [
        ("LANG=C", false),
        ("LANG=en_US.UTF-8", true),
        ("LANG=en_US.UTF-8 LC_CTYPE=C", false),
        ("LANG=C LC_CTYPE=en_US.UTF-8", true),
        ("LC_CTYPE=en_US.UTF-8 LC_ALL=C", false),
        ("LC_CTYPE=C LC_ALL=en_US.UTF-8", true),
    ] {
        let text = folder.out(&format!("{variables} render cube.obj --size 20x8 --color 256"));
        assert_eq!(!text.is_ascii(), is_utf8, "{variables}");
    }
}

#[test]
fn ssh_does_not_change_a_piped_picture() {
    let folder = Folder::new();
    let render = "render cube.obj --size 20x8";
    for variable in ["SSH_CONNECTION=set", "SSH_TTY=set"] {
        assert_eq!(folder.out(&format!("{variable} {render}")), folder.out(render));
    }
}
