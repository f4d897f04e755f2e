//! These tests copy the command that reproduces a view.

use super::*;

#[test]
fn the_copied_command_names_what_differs_from_the_defaults() {
    let mut cube = Driver::of("cube.obj", CUBE);
    let copied = &cube.press("1oacXy").copied;
    assert!(copied.starts_with("facetty - --theta 0 --phi 0 --rho "), "{copied}");
    assert!(
        copied
            .ends_with("--target 1,1,1 --algorithm painter --cull back --section 1,0,0,-1 --ortho"),
        "{copied}"
    );
}

#[test]
fn the_copied_command_overrides_the_scenes_projection_and_names_a_numbered_part() {
    let part = |name: &str| {
        format!(
            "[[object]]\nname = '{name}'\ntype = 'polygon'\nvertices = [[0, 0, 0], [1, 0, 0], [0, 1, 0]]\n"
        )
    };
    let mut scene =
        Driver::of("a.toml", &format!("[camera]\northo = true\n{}{}", part("2"), part("1")));
    let copied = &scene.press("op y").copied;
    assert!(copied.ends_with("--hide 01 --perspective"), "{copied}");
}
