//! The built-in converters.

use super::openscad;
use crate::camera::Axis;

/// A program says by this status that the converter that it runs is missing, as a shell does.
pub(super) const NOT_INSTALLED_STATUS: i32 = 127;

/// How a converter is kept from running code that lies near the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Isolation {
    None,
    /// It runs in the workspace, since Python imports modules from the current folder.
    OwnFolder,
    /// It also gets a copy of the file, since Gmsh runs any script named FILE.opt.
    OwnCopy,
}

#[derive(Debug)]
pub(crate) struct BuiltIn {
    pub name: &'static str,
    /// The words that follow "install" in a refusal.
    pub install: &'static str,
    pub(super) extensions: &'static [&'static str],
    /// The first of these that exists is run.
    pub(super) programs: &'static [&'static str],
    pub(super) arguments: &'static [&'static str],
    pub isolation: Isolation,
    /// Whether `--set` reaches the program, as OpenSCAD's `-D`.
    pub takes_parameters: bool,
    /// Lines that start with one of these only tell of the program's progress.
    pub(super) progress_lines: &'static [&'static str],
    /// A line that starts with one of these is a failure, whatever the exit status.
    pub(super) fatal_lines: &'static [&'static str],
    /// The output times `scale` is in this unit, whatever its own format says.
    pub unit: Option<&'static str>,
    pub scale: f64,
    pub up: Axis,
}

/// Returns the built-in converters for a file with this extension in lower case, the best first.
pub(crate) fn built_ins_for(extension: &str) -> Vec<&'static BuiltIn> {
    BUILT_INS.iter().filter(|built_in| built_in.extensions.contains(&extension)).collect()
}

static BUILT_INS: &[BuiltIn] = &[
    BuiltIn {
        name: openscad::NAME,
        install: "OpenSCAD (openscad.org, or the package `openscad`)",
        extensions: &[openscad::EXTENSION],
        programs: &[
            "openscad",
            "openscad-nightly",
            #[cfg(target_os = "macos")]
            "/Applications/OpenSCAD.app/Contents/MacOS/OpenSCAD",
            #[cfg(windows)]
            r"C:\Program Files\OpenSCAD\openscad.com",
        ],
        arguments: &["-o", "{out.stl}", "-d", "{deps}", "{in}"],
        takes_parameters: true,
        progress_lines: &[
            "Geometries in cache",
            "Geometry cache size",
            "CGAL Polyhedrons in cache",
            "CGAL cache size",
            "Total rendering time",
            "Can't parse file",
            "   ",
        ],
        // After a syntax error in a file that is named by `use`, OpenSCAD goes on without it.
        // It also goes on without a body that is not closed, which must not pass for the part.
        fatal_lines: &["ERROR: Parser error", "ERROR: The given mesh is not closed"],
        ..CAD
    },
    BuiltIn {
        extensions: &["step", "stp"],
        arguments: &["-c", CASCADIO_STEP, "{in}", "{out.glb}"],
        scale: 1000.0,
        ..CASCADIO
    },
    // cascadio gives STEP in metres, but IGES in millimetres.
    BuiltIn {
        extensions: &["iges", "igs"],
        arguments: &["-c", CASCADIO_IGES, "{in}", "{out.glb}"],
        ..CASCADIO
    },
    BuiltIn {
        name: "gmsh",
        install: "Gmsh (the package `gmsh`)",
        extensions: &["step", "stp", "iges", "igs"],
        programs: &["gmsh"],
        arguments: &["{in}", "-2", "-clcurv", "12", "-v", "2", "-bin", "-o", "{out.stl}"],
        isolation: Isolation::OwnCopy,
        ..CAD
    },
    BuiltIn { extensions: &["dae", "zae", "x3d", "ifc"], unit: Some("meter"), ..ASSIMP },
    BuiltIn { extensions: &["amf"], up: Axis::Z, ..ASSIMP },
    BuiltIn { extensions: &["3ds", "ase", "dxf", "lwo", "x", "ac", "ms3d", "md2"], ..ASSIMP },
];

const CAD: BuiltIn = BuiltIn {
    name: "",
    install: "",
    extensions: &[],
    programs: &[],
    arguments: &[],
    isolation: Isolation::None,
    takes_parameters: false,
    progress_lines: &[],
    fatal_lines: &[],
    unit: Some("millimeter"),
    scale: 1.0,
    up: Axis::Z,
};

const CASCADIO: BuiltIn = BuiltIn {
    name: "cascadio",
    install: "cascadio (`pip install cascadio numpy`)",
    // Where Python is missing, Windows has a `python3` that only opens its store.
    programs: if cfg!(windows) { &["py", "python"] } else { &["python3", "python"] },
    isolation: Isolation::OwnFolder,
    ..CAD
};

const CASCADIO_STEP: &str = "\
import sys
try: from cascadio import step_to_glb
except ImportError: sys.exit(127)
sys.exit(step_to_glb(sys.argv[1], sys.argv[2]))";

const CASCADIO_IGES: &str = "\
import sys, pathlib
try: from cascadio import load
except ImportError: sys.exit(127)
source, output = map(pathlib.Path, sys.argv[1:])
output.write_bytes(load(source.read_bytes(), 'iges'))";

/// assimp turns a model so that y is up, and scales it to metres where the file has a unit.
const ASSIMP: BuiltIn = BuiltIn {
    name: "assimp",
    install: "assimp (the package `assimp-utils` or `assimp`)",
    programs: &["assimp"],
    arguments: &["export", "{in}", "{out.glb}", "-fglb2"],
    progress_lines: &[
        "param = ",
        "assimp export: select",
        "Launching ",
        "Validating ",
        "0 %",
        "50 %",
    ],
    unit: None,
    up: Axis::Y,
    ..CAD
};
