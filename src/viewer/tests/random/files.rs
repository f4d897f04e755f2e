//! A folder holds a model of each kind, which a stream may save, break and mend.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::super::{CUBE, SQUARE, Solver};

pub(super) const MODELS: [&str; 6] =
    ["clip.gltf", "cloud.ply", "cube.obj", "run.pvd", "square.toml", "volume.vtk"];
/// This file has a value for each point of the cloud.
pub(super) const VALUES: &str = "more/values.txt";
/// A playback may not keep so many steps.
pub(super) const STEPS: usize = 24;

const CLOUD: &str = include_str!("../../../../tests/data/clouds/cloud-labels.ply");
const CLIPS: [&str; 2] = [
    include_str!("../../../../tests/data/animated/triangle.gltf"),
    include_str!("../../../../tests/data/animated/arm-text.fbx"),
];
/// A triangle pierces the cube, so that there is a hole and an intersection to find.
const BLADE: &str = "v 1 1 1\nv 3 1 1\nv 3 1 3\no blade\nf 9 10 11\n";
const LATTICE: &str = "DATASET STRUCTURED_POINTS\nDIMENSIONS 3 2 2\nORIGIN 0 0 0\nSPACING 1 1 1";
const TETRAHEDRA: &str = "DATASET UNSTRUCTURED_GRID\nPOINTS 5 float\n0 0 0 2 0 0 0 2 0 0 0 2 2 2 2
CELLS 2 10\n4 0 1 2 3\n4 1 2 3 4\nCELL_TYPES 2\n10 10";

pub(super) struct Files {
    folder: Solver,
    changed: BTreeSet<String>,
}

impl Files {
    pub fn new() -> Self {
        let names = MODELS.into_iter().chain([VALUES]).map(String::from);
        let changed = names.chain((0..STEPS).map(step_name)).collect();
        let mut files = Self { folder: Solver(tempfile::tempdir().unwrap()), changed };
        files.mend();
        files
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.0.path().join(name)
    }

    pub fn write(&mut self, name: &str, text: &str) {
        self.folder.write(name, text);
        self.changed.insert(name.into());
    }

    pub fn remove(&mut self, name: &str) {
        self.write(name, "");
        std::fs::remove_file(self.path(name)).unwrap();
    }

    /// Puts every file back as it was at first.
    pub fn mend(&mut self) {
        for name in std::mem::take(&mut self.changed) {
            self.folder.write(&name, &text_of(&name, false));
        }
    }
}

pub(super) fn step_name(step: usize) -> String {
    format!("steps/{step}.vtk")
}

/// Each file has a first and an edited version, and both are sound.
pub(super) fn text_of(name: &str, is_edited: bool) -> String {
    let edit = |text: &str, old, new| if is_edited { text.replace(old, new) } else { text.into() };
    match name {
        "clip.gltf" => CLIPS[usize::from(is_edited)].into(),
        "cloud.ply" => edit(CLOUD, "4 3 2 1", "5 3 2 9"),
        "cube.obj" => edit(CUBE, "v 2 2 2", "v 2 2 3") + BLADE,
        "run.pvd" => Solver::list(if is_edited { STEPS / 3 } else { STEPS }).replace("ply", "vtk"),
        "square.toml" => edit(SQUARE, "w = 2", "w = 3\nh = 1"),
        "volume.vtk" if is_edited => volume(TETRAHEDRA, 5, 1),
        "volume.vtk" => volume(LATTICE, 12, 1),
        VALUES => "1\n2.5\n".repeat(100),
        _ if is_edited => volume(LATTICE, 12, 0),
        step => {
            volume(TETRAHEDRA, 5, step.trim_matches(|c: char| !c.is_numeric()).parse().unwrap())
        }
    }
}

/// The nodes have a scalar T and a vector U, which grow with `scale`, and the two cells have labels.
fn volume(grid: &str, nodes: usize, scale: usize) -> String {
    let scalars = String::from_iter((0..nodes).map(|node| format!("{}\n", node * scale)));
    let vectors = String::from_iter(scalars.lines().map(|value| format!("0 0 {value}e-2\n")));
    format!(
        "# vtk DataFile Version 4.2\n\nASCII\n{grid}\nPOINT_DATA {nodes}\n\
         SCALARS T float\nLOOKUP_TABLE default\n{scalars}VECTORS U float\n{vectors}\
         CELL_DATA 2\nSCALARS zone int\nLOOKUP_TABLE default\n1 2\n"
    )
}
