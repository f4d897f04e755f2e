//! Converters, in the viewer and in the other commands. Most are small scripts; a test of a real
//! one is skipped where that is not installed.

#[cfg(target_os = "linux")]
mod hanging;

use std::fs;
use std::io::Write;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use super::Hue::{Blue, Red};
use super::{Folder, wait_for};
use crate::support::{self, Pty};

const TRIANGLE: &str = "v 0 0 0\nv 4 0 0\nv 0 3 0\nf 1 2 3\n";
const FACET: &str = "solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 4 0 0\n\
                     vertex 0 3 0\nendloop\nendfacet\nendsolid\n";

/// A folder to work in, with `tmp` for temporary files and `bin` at the front of the PATH.
struct Project {
    folder: Folder,
    search_path: String,
}

impl Project {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Folder::with("bin/.keep", "");
        fs::create_dir(folder.path("tmp")).unwrap();
        files.iter().for_each(|(name, text)| folder.write(name, text));
        let search_path =
            format!("{}:{}", folder.path("bin").display(), std::env::var("PATH").unwrap());
        Self { folder, search_path }
    }

    fn without_installed_programs(self) -> Self {
        Self { search_path: self.folder.path("bin").display().to_string(), ..self }
    }

    fn add_program(&self, name: &str, script: &str) {
        // A file that this process wrote could still be open in another test's child.
        self.folder.write("script", &format!("#!/bin/sh\n{script}\n"));
        let [from, to] = ["script", name].map(|name| self.folder.path(name));
        assert!(Command::new("cp").args([&from, &to]).status().unwrap().success());
        fs::set_permissions(to, fs::Permissions::from_mode(0o755)).unwrap();
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_facetty"));
        command.args(arguments).current_dir(self.folder.path("")).stdin(Stdio::null());
        command.env("PATH", &self.search_path).env("TMPDIR", self.folder.path("tmp"));
        command
    }

    /// Returns standard output and standard error, and checks that no temporary file is left.
    #[track_caller]
    fn exits(&self, status: i32, arguments: &[&str]) -> (String, String) {
        let output = self.command(arguments).output().unwrap();
        let [printed, said] =
            [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        assert_eq!(output.status.code(), Some(status), "{arguments:?}: {said}");
        assert!(self.is_tidy(), "{arguments:?}");
        (printed, said)
    }

    #[track_caller]
    fn info(&self, arguments: &[&str]) -> Value {
        serde_json::from_str(&self.exits(0, &[&["info", "--json"], arguments].concat()).0).unwrap()
    }

    #[track_caller]
    fn refuses(&self, arguments: &[&str], words: &str) -> String {
        let (_, said) = self.exits(2, &[&["info"], arguments].concat());
        assert!(said.contains(words), "{arguments:?}: {said}");
        said
    }

    fn view(&self, arguments: &[&str]) -> Pty {
        support::facetty([arguments, &["--display", "half", "--color", "truecolor"]].concat())
            .directory(self.folder.path(""))
            .env("PATH", &self.search_path)
            .env("TMPDIR", self.folder.path("tmp"))
            .size(120, 40)
            .spawn()
    }

    /// Checks that a file is drawn as it is with this axis up.
    #[track_caller]
    fn assert_up(&self, file: &str, axis: &str) {
        let render = ["render", file, "--size", "24x12", "--display", "ascii"];
        let picture = |flags: &[&str]| self.exits(0, &[&render, flags].concat()).0;
        assert_eq!(picture(&[]), picture(&["--up", axis]));
    }

    fn is_tidy(&self) -> bool {
        self.folder.path("tmp").read_dir().unwrap().next().is_none()
    }
}

/// The harness hides what `eprintln!` prints, but not this.
fn say_skipped(missing: &str) {
    writeln!(std::io::stderr(), "skipped: {missing} is not installed").unwrap();
}

fn installed(program: &str) -> Option<PathBuf> {
    let search_path = std::env::var_os("PATH").unwrap();
    let found =
        std::env::split_paths(&search_path).map(|it| it.join(program)).find(|it| it.is_file());
    if found.is_none() {
        say_skipped(program);
    }
    found
}

#[track_caller]
fn assert_frame(info: &Value, far_corner: [f64; 3], unit: &str) {
    for (axis, expected) in far_corner.into_iter().enumerate() {
        assert!((info["bounds"]["max"][axis].as_f64().unwrap() - expected).abs() < 1e-4, "{info}");
    }
    assert_eq!(info["unit"], unit);
}

#[test]
fn every_command_reads_an_output_file_or_standard_output() {
    let project = Project::with(&[("a.src", TRIANGLE)]);
    for via in ["cp {in} {out.obj}", "cp {in} {out}", "cat {in}", "cat", "dd if={in} of={out.obj}"]
    {
        let info = project.info(&["a.src", "--via", via]);
        assert_eq!((&info["area"], &info["warnings"]), (&json!(6.0), &json!([])));
        assert_eq!(info["converter"], via.split(' ').next().unwrap());
    }
    for command in ["render", "faces", "pick --pixel 1,1", "check --allow open-edge"] {
        let run = |via| {
            let words = command.split(' ').chain(["a.src", "--via", via]);
            project.command(&Vec::from_iter(words)).output().unwrap().status.code()
        };
        assert_eq!([run("cat"), run("false")], [Some(0), Some(2)], "{command}");
    }
    let mut piped = project.command(&["info", "-", "--via", "cat {in}"]);
    let input = fs::File::open(project.folder.path("a.src")).unwrap();
    assert!(piped.stdin(input).output().unwrap().status.success());
}

#[test]
fn a_name_is_one_argument_and_never_an_option_or_a_command() {
    let names = ["--version", "a b; touch ran", "$(touch ran)", "{out.obj}", "'\"\n"];
    let project = Project::with(&names.map(|name| (name, TRIANGLE)));
    for name in names {
        assert_eq!(project.info(&["--via", "cp {in} {out.obj}", "--", name])["faces"], 1);
    }
    project.refuses(&[names[1], "--via", "cat {in} > ran"], "no shell");
    assert!(!project.folder.path("ran").exists());
}

#[test]
fn a_failure_has_the_converters_own_words_as_text() {
    let script = r"printf '\033[31mline 7:\033[0m no\033]0;x\007\n' >&2; cat ok.obj; exit 3";
    let project = Project::with(&[("a.sh", script), ("ok.obj", TRIANGLE)]);
    let said = project.refuses(&["a.sh", "--via", "sh {in}"], "");
    assert_eq!(said, "a.sh: sh failed (exit status: 3)\n    line 7: no]0;x\n");
    assert!(
        project.exits(2, &["check", "--json", "a.sh", "--via", "sh {in}"]).0.contains("line 7")
    );
    project.refuses(&["a.sh", "--via", "sh -c 'kill -SEGV $$'"], "SIGSEGV");
    let broken = r"printf 'v 0 0 0\nf 1 2 3'";
    project.refuses(&["a.sh", "--via", broken], "a.sh: the output of printf:2: ");
}

#[test]
fn a_converter_that_writes_nothing_or_is_missing_is_an_error() {
    let project = Project::with(&[("a.src", "x")]);
    for (via, words) in [
        ("true {in}", "true wrote nothing to standard output"),
        ("true {out.stl}", "true wrote no model"),
        ("touch {out.stl}", "touch wrote no model"),
        ("mkfifo {out.stl}", "mkfifo wrote no model"),
        ("no-such-converter {in}", "there is no `no-such-converter` on the PATH"),
        ("./a.src", "may not be executed"),
    ] {
        project.refuses(&["a.src", "--via", via], words);
    }
}

#[test]
fn a_flood_of_any_output_is_stopped_at_the_limit_on_data() {
    let project = Project::with(&[("a.src", "x")]);
    for via in [
        "yes",
        "yes {out.stl}",
        "sh -c 'yes >&2'",
        "sh -c 'yes > $0' {out.stl}",
        "sh -c 'yes > $0.beside' {out.stl}",
    ] {
        let said = project.refuses(&["a.src", "--max-data", "2", "--via", via], "--max-data");
        assert!(said.lines().count() <= 41, "{via}");
    }
    // Neither stream blocks the other, and a child that is left behind holds nothing up.
    project.folder.write("a.obj", TRIANGLE);
    let talkative = "sh -c 'seq 200000; seq 200000 >&2; cp a.obj $0; sleep 600 &' {out.obj}";
    assert_eq!(project.info(&["a.src", "--via", talkative])["faces"], 1);
}

#[test]
fn files_that_a_converter_lists_are_watched_and_those_that_it_writes_are_read() {
    let script = "cp square.obj $1; cp color $(dirname $1)/paint.mtl; echo \"x: color\" > $2";
    let files = [("a.sh", script), ("square.obj", super::SQUARE_OBJ), ("color", &Red.material())];
    let project = Project::with(&files);
    let viewer = project.view(&["a.sh", "--via", "sh {in} {out.obj} {deps}", "--root", "."]);
    wait_for(&viewer, Red);
    project.folder.write("color", &Blue.material());
    wait_for(&viewer, Blue);
}

#[test]
fn only_a_flag_or_a_built_in_for_a_named_file_runs_a_program() {
    let scene = super::including("a.scad");
    let files =
        [("a.scad", "solid = 1;"), ("a.py", TRIANGLE), ("s.toml", &scene), ("d/b.scad", "x")];
    let mut project = Project::with(&files).without_installed_programs();
    let converts = format!("echo > ran; echo '{FACET}' > \"$2\"");
    project.add_program("openscad", &converts);
    project.add_program("bin/tool", "openscad");
    project.search_path = format!(".::{}:d/..:", project.search_path);
    project.refuses(&["a.scad"], "install OpenSCAD");
    project.refuses(&["a.scad", "--via", "openscad"], "write `./openscad`");
    project.refuses(&["a.scad", "--via", "tool"], "tool failed");

    project.add_program("bin/openscad", &converts);
    project.refuses(&["a.py"], "--via");
    project.refuses(&["s.toml"], "only if a command line names it");
    project.refuses(&["a.scad", "--root", "."], "--root");
    project.refuses(&["a.py", "--root", "d", "--via", "./openscad -o {out.stl}"], "outside");
    project.refuses(&["d", "--together"], "need a converter");
    assert!(facetty::Model::load(project.folder.path("a.scad")).is_err());
    assert!(!project.folder.path("ran").exists());

    assert_eq!(project.info(&["a.scad"])["unit"], "millimeter");
    assert_eq!(
        project.info(&["a.scad", "--root", ".", "--via", "openscad -o {out.stl}"])["faces"],
        1
    );
}

#[test]
fn among_several_files_via_is_for_those_that_need_it() {
    let project = Project::with(&[("a.sh", "cat b.obj"), ("b.obj", TRIANGLE)]);
    assert_eq!(project.info(&["a.sh", "b.obj", "--together", "--via", "sh {in}"])["faces"], 2);
    project.exits(0, &["check", "b.obj", "a.sh", "--allow", "open-edge", "--via", "sh {in}"]);
    project.refuses(&["b.obj", "b.obj", "--together", "--via", "false"], "false failed");
}

#[test]
fn a_save_runs_only_the_built_in_of_the_file_that_was_saved() {
    let project = Project::with(&[("a.scad", FACET), ("b.scad", FACET)]);
    project.add_program("bin/openscad", "basename $5 >> runs; cp $5 $2");
    let viewer = project.view(&["a.scad", "b.scad", "--together"]);
    viewer.wait_for_text("4 × 3 × 0 mm");
    for (name, width) in [("b.scad", "8"), ("a.scad", "9")] {
        project.folder.write(name, &FACET.replace('4', width));
        viewer.wait_for_text(&format!("{width} × 3 × 0 mm"));
    }
    let runs = fs::read_to_string(project.folder.path("runs")).unwrap();
    assert_eq!(runs, "a.scad\nb.scad\nb.scad\na.scad\n");
}

#[test]
fn only_openscad_takes_a_value_that_is_no_number() {
    let project =
        Project::with(&[("a.obj", TRIANGLE), ("b.scad", FACET), ("s.toml", &Red.scene())]);
    project.add_program("bin/openscad", "cp $5 $2; echo \"warning: $6 $7\"");
    project.refuses(&["a.obj", "--set", "a=x"], "not a usable number");
    project.refuses(&["s.toml", "b.scad", "--together", "--set", "a=x"], "not a usable number");
    let info = project.info(&["a.obj", "b.scad", "--together", "--set", "loop=x"]);
    assert_eq!(info["warnings"], json!(["b.scad: -D loop=\"x\""]));
}

#[test]
fn step_goes_to_the_best_converter_that_is_installed_and_the_refusal_names_them() {
    let step = "ISO-10303-21;";
    let project = Project::with(&[("a.stp", step), ("misnamed.stl", step), ("a.dae", "<COLLADA>")]);
    let project = project.without_installed_programs();
    project.refuses(&["a.dae"], "install assimp");
    project.add_program("bin/python3", "exit 127");
    assert!(project.refuses(&["a.stp"], "pip install cascadio").contains("gmsh"));
    let writes_last = format!("for last; do :; done; echo '{FACET}' > \"$last\"");
    project.add_program("bin/gmsh", &format!("case $1 in *.step|*.stp) {writes_last};; esac"));
    project.refuses(&["misnamed.stl"], "as FILE.step");
    assert_frame(&project.info(&["a.stp"]), [4.0, 3.0, 0.0], "millimeter");
    assert!(
        Command::new("gzip")
            .arg("-k")
            .arg(project.folder.path("a.stp"))
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(project.info(&["a.stp.gz"])["converter"], "gmsh");
    // A script's STEP is handed on.
    assert_eq!(project.info(&["a.stp", "--via", "/bin/cp {in} {out.step}"])["unit"], "millimeter");
    project.add_program("bin/python3", &writes_last);
    assert_frame(&project.info(&["a.stp"]), [4000.0, 3000.0, 0.0], "millimeter");
}

#[test]
fn openscad_takes_parameters_and_gives_its_warnings_and_errors() {
    let Some(_) = installed("openscad") else { return };
    let source = "w = 1; lid = false; name = \"\"; v = [1];\n\
                  cube([w + v[0], len(name) + 1, lid ? 5 : 3]);";
    let project = Project::with(&[
        ("-a.scad", source),
        ("typo.scad", "cubee(1); cube(1);"),
        ("user.scad", "use <broken.scad>\ncube(1);"),
        ("broken.scad", "cube(;"),
        (
            "open.scad",
            "cube(1); polyhedron([[0,0,5], [1,0,5], [0,1,5], [0,0,6]], [[0,1,2], [0,3,1]]);",
        ),
    ]);
    assert_frame(&project.info(&["--", "-a.scad"]), [2.0, 1.0, 3.0], "millimeter");
    project.assert_up("./-a.scad", "z");
    let sets =
        ["w=x", "w=2.5", "lid=true", "name=a \"b\"", "v=[4]", "wide=1"].map(|it| ["--set", it]);
    let info = project.info(&[sets.as_flattened(), &["./-a.scad"]].concat());
    assert_frame(&info, [6.5, 6.0, 5.0], "millimeter");
    assert_eq!(info["warnings"], json!(["./-a.scad: --set: nothing here is named `wide`"]));
    project.refuses(&["typo.scad", "--set", "cube(9);a=1"], "no variable's name");
    assert!(project.info(&["typo.scad"])["warnings"][0].as_str().unwrap().contains("cubee"));
    assert!(!project.refuses(&["user.scad"], "broken.scad, line 1").contains("cache"));
    project.refuses(&["open.scad"], "not closed");
}

#[test]
fn all_that_openscad_includes_or_imports_is_watched_even_while_it_is_broken_or_missing() {
    let Some(_) = installed("openscad") else { return };
    let project = Project::with(&[
        ("a.scad", "include <lib/size.scad>\nh = 1;\ncube([w, 1, h]);"),
        ("lib/size.scad", "w = ;"),
    ]);
    let viewer = project.view(&["a.scad"]);
    viewer.wait_for_text("syntax error");
    project.folder.write("lib/size.scad", "w = 2;\ninclude <later one.scad>\n");
    viewer.wait_for_text("later one.scad");
    project.folder.write("lib/later one.scad", "w = 7;");
    viewer.wait_for_text("7 × 1 × 1 mm");
    viewer.send(format!("P{}", support::RIGHT));
    viewer.wait_for_text("1.1");
    viewer.send("P");
    viewer.wait_for_text("7 × 1 × 1.1 mm");
    project.folder.write("lib/later one.scad", "w = 8;");
    viewer.wait_for_text("8 × 1 × 1.1 mm");
    project.folder.write("a.scad", "h = 3;\ncube([1, 1, h]);");
    viewer.wait_for_text("1 × 1 × 3 mm");
    project.folder.write("f.stl", FACET);
    project.folder.write("a.scad", "import(str(\"f\", \".stl\"));");
    viewer.wait_for_text("4 × 3 × 0 mm");
    project.folder.write("f.stl", &FACET.replace('4', "9"));
    viewer.wait_for_text("9 × 3 × 0 mm");
}

#[test]
fn step_and_iges_come_out_in_millimetres_with_z_up_and_nothing_beside_them_is_run() {
    let Some(gmsh) = installed("gmsh") else { return };
    for has_only_gmsh in [true, false] {
        let mut project = Project::with(&[
            ("box.geo", "SetFactory(\"OpenCASCADE\"); Box(1) = {0, 0, 0, 10, 20, 30};\n"),
            ("inches.igs", include_str!("inches.igs")),
            ("cascadio.py", "raise SystemExit(9)"),
        ]);
        let mut export = Command::new(&gmsh);
        export.args(["box.geo", "-0", "-o", "box.step"]).current_dir(project.folder.path(""));
        assert!(export.output().unwrap().status.success());
        let ran = project.folder.path("ran");
        project
            .folder
            .write("box.step.opt", &format!("SystemCall \"echo > {}\";\n", ran.display()));
        if has_only_gmsh {
            symlink(&gmsh, project.folder.path("bin/gmsh")).unwrap();
            project = project.without_installed_programs();
        }
        let info = project.info(&["box.step"]);
        if !has_only_gmsh && info["converter"] != "cascadio" {
            say_skipped("cascadio");
        }
        assert_frame(&info, [10.0, 20.0, 30.0], "millimeter");
        assert_frame(&project.info(&["inches.igs"]), [25.4, 50.8, 76.2], "millimeter");
        project.assert_up("box.step", "z");
        assert!(!ran.exists());
    }
}

#[test]
fn collada_in_inches_with_z_up_comes_out_upright_in_metres() {
    let Some(_) = installed("assimp") else { return };
    let project = Project::with(&[("a.dae", include_str!("inches.dae"))]);
    // The file's z reaches 300 inches.
    assert_frame(&project.info(&["a.dae"]), [2.54, 7.62, 0.0], "meter");
    project.assert_up("a.dae", "y");
    project.folder.write("a.dae", "<COLLADA");
    assert!(!project.refuses(&["a.dae"], "ERROR").contains("param"));
}
