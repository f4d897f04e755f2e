//! The viewer's manners, seen from the terminal's side.

#![cfg(unix)]

pub mod support;

#[test]
fn the_harness_answers_a_cursor_query() {
    let script = r"stty raw -echo; printf '\033[3;7H\033[6n'; head -c 6 | tr '\033' E";
    let mut shell = support::shell(script).spawn();
    assert_eq!(shell.wait_for_exit(), 0);
    assert!(shell.text().contains("E[3;7R"), "{}", shell.text());
}
